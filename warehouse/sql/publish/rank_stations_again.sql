UPDATE draft.marts.station_summary AS summary SET risk_rank = ranked.risk_rank
FROM (
    SELECT station, row_number() OVER (ORDER BY expected_failures DESC, station) AS risk_rank
    FROM draft.marts.station_summary
    WHERE expected_failures IS NOT NULL
) AS ranked
WHERE summary.station = ranked.station;
