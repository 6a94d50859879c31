UPDATE draft.marts.station_summary AS summary
SET risk_rank = ranked.risk_rank, break_rank = ranked.break_rank
FROM (
    SELECT
        station,
        if(expected_failures IS NULL, NULL, row_number() OVER by_failures) AS risk_rank,
        if(expected_service_failures_per_year IS NULL, NULL, row_number() OVER by_breaks)
            AS break_rank
    FROM draft.marts.station_summary
    WINDOW
        by_failures AS (ORDER BY expected_failures DESC NULLS LAST, station),
        by_breaks AS (ORDER BY expected_service_failures_per_year DESC NULLS LAST, station)
) AS ranked
WHERE summary.station = ranked.station;
