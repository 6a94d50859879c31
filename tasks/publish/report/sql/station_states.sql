SELECT
    station, horizon_days, sound_probability, evidence,
    COLUMNS('^(degraded|limit)_probability')
FROM marts.station_rail_states
ORDER BY station, horizon_days
