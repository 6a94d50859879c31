-- Before the records begin, prior_mt is spread evenly over the time since installation.
CREATE MACRO usage.with_prior(reading, day, prior, anchor, anchored_at, installed_on) AS
    if(
        prior IS NOT NULL AND day < anchored_at AND installed_on < anchored_at,
        anchor - prior * (anchored_at - day) / (anchored_at - installed_on),
        reading
    );

CREATE TABLE usage.anchors AS
SELECT spans.*, prior_mt / share AS prior, reading AS anchor, estimated AS estimated_at_anchor
FROM usage.spans
JOIN usage.readings ON readings.meter_no = spans.meter_no AND day = anchored_at;

CREATE TABLE usage.failures AS
SELECT
    logged.* EXCLUDE (meter_no, day, is_observed),
    usage.with_prior(reading, logged.day, prior, anchor, anchored_at, installed_on) AS reading,
    if(prior IS NULL, estimated, greatest(estimated, estimated_at_anchor)) AS estimated
FROM usage.logged
JOIN usage.readings USING (meter_no, day)
JOIN usage.anchors USING (asset_no)
WHERE is_observed;

-- A failure replaces a single unit. A rail section, or an asset of unknown age, just goes on.
CREATE TABLE usage.assets AS
WITH failed AS (
    SELECT asset_no, count(*) AS failures, max(reading) AS reading, max(estimated) AS estimated
    FROM usage.failures
    GROUP BY asset_no
),

read AS (
    SELECT
        asset_no, anchors.meter_no, observed_from, coalesce(failures, 0) AS failures,
        usage.with_prior(entry.reading, entered_at, prior, anchor, anchored_at, anchors.installed_on)
            AS entry_reading,
        usage.with_prior(exit.reading, left_at, prior, anchor, anchored_at, anchors.installed_on)
            AS exit_reading,
        now.reading AS now_reading,
        anchor - coalesce(prior, 0) AS new_reading,
        failures > 0 AND asset_type != 'rail' AND anchors.installed_on IS NOT NULL AS is_replaced,
        if(is_replaced, failed.reading, new_reading) AS unit_reading,
        now.estimated - if(is_replaced, failed.estimated, estimated_at_anchor) AS estimated_usage
    FROM usage.anchors
    JOIN usage.register USING (asset_no)
    LEFT JOIN failed USING (asset_no)
    JOIN usage.readings AS entry ON entry.meter_no = anchors.meter_no AND entry.day = entered_at
    JOIN usage.readings AS exit ON exit.meter_no = anchors.meter_no AND exit.day = left_at
    JOIN usage.readings AS now
        ON now.meter_no = anchors.meter_no AND now.day = anchors.served_until
)

SELECT
    asset_no, meter_no, observed_from, failures, entry_reading, exit_reading, now_reading,
    if(installed_on IS NULL, entry_reading, new_reading) AS origin_reading, unit_reading,
    round(share * (now_reading - unit_reading), 7) AS usage,
    coalesce(
        round(least(1, estimated_usage / nullif(now_reading - unit_reading, 0)), 9)
            * sign(now_reading - unit_reading),
        0
    ) AS estimated_share,
    share * per_year * if(meters.unit = 'Mt', 1 + $traffic_growth, 1) AS annual_usage,
    is_assumed AS is_usage_assumed,
    coalesce($as_of - records_until >= $stale_after_days, false) AS is_usage_stale
FROM read
JOIN usage.register USING (asset_no)
JOIN usage.meters USING (meter_no);
