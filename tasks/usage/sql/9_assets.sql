-- Before the records begin, prior_mt is spread evenly over the time since installation.
CREATE MACRO usage.with_prior(reading, day, prior, anchor, anchored_at, installed_on) AS
    if(
        prior IS NOT NULL AND day < anchored_at AND installed_on < anchored_at,
        anchor - prior * (anchored_at - day) / (anchored_at - installed_on),
        reading
    );

-- Every mark exists. The joins are outer only to keep them in this order, which is the quick one.
CREATE TABLE usage.anchors AS
WITH marks AS (
    SELECT meter_no, day, reading, estimated FROM usage.readings WHERE purpose = 'span'
)

SELECT
    spans.*, start.reading AS anchor, start.estimated AS estimated_at_anchor,
    usage.with_prior(entry.reading, entered_at, prior, anchor, anchored_at, installed_on)
        AS entry_reading,
    usage.with_prior(exit.reading, left_at, prior, anchor, anchored_at, installed_on)
        AS exit_reading,
    now.reading AS now_reading, now.estimated AS estimated_now
FROM usage.spans
LEFT JOIN marks AS start ON start.meter_no = spans.meter_no AND start.day = anchored_at
LEFT JOIN marks AS entry ON entry.meter_no = spans.meter_no AND entry.day = entered_at
LEFT JOIN marks AS exit ON exit.meter_no = spans.meter_no AND exit.day = left_at
LEFT JOIN marks AS now ON now.meter_no = spans.meter_no AND now.day = served_until;

CREATE TABLE usage.failures AS
SELECT
    asset_no, failed_on, defect_code, found_by, stage,
    if(restored_on <= $as_of, restored_on, NULL) AS restored_on,
    usage.with_prior(reading, day, prior, anchor, anchored_at, installed_on) AS reading,
    if(prior IS NULL, estimated, greatest(estimated, estimated_at_anchor)) AS estimated
FROM core.failures
JOIN usage.anchors USING (asset_no)
JOIN usage.readings ON readings.meter_no = anchors.meter_no AND day = failed_on + 1
WHERE purpose = 'failure' AND failed_on >= entered_at AND failed_on < left_at;

-- A failure replaces a single unit. A rail section, or an asset of unknown age, just goes on.
CREATE TABLE usage.assets AS
WITH failed AS (
    SELECT asset_no, count(*) AS failures, max(reading) AS reading, max(estimated) AS estimated
    FROM usage.failures
    GROUP BY asset_no
),

units AS (
    SELECT
        anchors.*, coalesce(failures, 0) AS n_failures, anchor - coalesce(prior, 0) AS new_reading,
        n_failures > 0 AND NOT is_rail AND installed_on IS NOT NULL AS is_replaced,
        if(is_replaced, failed.reading, new_reading) AS unit_reading,
        estimated_now - if(is_replaced, failed.estimated, estimated_at_anchor) AS estimated_usage
    FROM usage.anchors
    LEFT JOIN failed USING (asset_no)
)

SELECT
    asset_no, meter_no, unit, share, n_failures AS failures,
    if($log_end::DATE IS NULL, NULL, observed_from) AS observed_from,
    if(installed_on IS NULL, entry_reading, new_reading) AS origin_reading,
    entry_reading, exit_reading, now_reading, unit_reading,
    round(share * (now_reading - unit_reading), 7) AS usage,
    if(usage > 0, round(least(1, estimated_usage / (now_reading - unit_reading)), 9), 0)
        AS estimated_share,
    share * per_year * if(unit = 'Mt', 1 + $traffic_growth, 1) AS annual_usage,
    is_assumed AS is_usage_assumed,
    coalesce($as_of - next_record_due >= $stale_after_days, false) AS is_usage_stale
FROM units
JOIN usage.meters USING (meter_no);
