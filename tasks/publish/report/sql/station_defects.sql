SELECT
    station, defect_family, limit_entries_per_km_year,
    defects_per_km_year, defects_per_km_year_lo, defects_per_km_year_hi
FROM marts.rail_defect_risks
WHERE defects_per_km_year > 0
ORDER BY station, limit_entries_per_km_year DESC, defects_per_km_year DESC, defect_family
