SELECT
    station, horizon_days, sound_probability, degraded_probability, limit_probability, evidence
FROM marts.station_rail_states
ORDER BY station, horizon_days
