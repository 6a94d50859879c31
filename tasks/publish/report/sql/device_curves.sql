SELECT
    design,
    block,
    list(hours::FLOAT ORDER BY hours) AS hours,
    list(reliability::FLOAT ORDER BY hours) AS reliability
FROM marts.device_curves
GROUP BY design, block
ORDER BY design, block <> '(system)', block
