SELECT
    count(*) FILTER (severity = 'serious') AS serious,
    count(*) FILTER (severity = 'warning') AS warnings
FROM ops.data_quality
