SELECT station, defect_family, defects_per_km_year, limit_entries_per_km_year
FROM marts.rail_defect_risks
WHERE defects_per_km_year > 0
ORDER BY station, limit_entries_per_km_year DESC, defects_per_km_year DESC, defect_family
