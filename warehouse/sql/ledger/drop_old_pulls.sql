-- A month of a query's earlier pulls shows what has been changing. ops.runs counts the rest.
DELETE FROM ops.files
WHERE load_id IN (
    SELECT load_id
    FROM ops.files
    WHERE file = $name AND status IN ('replaced', 'forgotten')
    ORDER BY modified_at DESC, load_id DESC
    OFFSET 30
)
