SELECT design, block, component, channel_share, importance
FROM marts.device_parts
ORDER BY importance_rank, design, block, component
