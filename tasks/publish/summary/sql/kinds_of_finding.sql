-- A row for each kind of finding, with its weightiest message. Those to show come first.
WITH findings AS (
    SELECT
        *,
        -- These two checks cover many causes, told apart by the words that follow the place.
        if(
            check_name IN ('reading_note', 'file_refused'),
            message.replace(coalesce(subject, ''), '')
                .regexp_replace('^.*?: |"[^"]*"|[^\pL"]', '', 'g'),
            ''
        ) AS cause,
        severity = 'serious' OR list_contains($always, check_name) OR $with_warnings
        OR (check_name = 'reading_note' AND subject IN (
            SELECT file FROM ops.files WHERE run_id = $run_id
        )) IS TRUE AS is_shown
    FROM ops.data_quality
    WHERE severity != 'info' AND NOT list_contains($elsewhere, check_name)
)
SELECT
    check_name, is_shown,
    count(*) AS findings,
    first(message ORDER BY severity, affected DESC, subject, message) AS message,
    first(subject ORDER BY severity, affected DESC, subject, message) AS subject,
    list(DISTINCT subject ORDER BY subject) FILTER (subject IS NOT NULL) AS subjects
FROM findings
GROUP BY check_name, cause, is_shown
ORDER BY
    is_shown DESC, check_name != 'file_refused', min(severity), check_name,
    min(findings.subject), cause
