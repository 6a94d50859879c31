UPDATE draft.marts.station_summary AS summary SET risk_rank = ranked.risk_rank
FROM (
    SELECT station, row_number() OVER (ORDER BY expected_failures DESC NULLS LAST, station)
        AS risk_rank
    FROM draft.marts.station_summary
) AS ranked
WHERE summary.station = ranked.station;
