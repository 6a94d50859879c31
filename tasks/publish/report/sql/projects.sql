SELECT * EXCLUDE (run_id, as_of)
FROM marts.renewal_projects
ORDER BY project_rank, project_id
