SELECT asset_type, station, from_on, to_on
FROM marts.log_gaps
ORDER BY station NULLS FIRST, asset_type NULLS FIRST, from_on
