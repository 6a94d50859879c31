SELECT asset_id, defect_family, can_break, n_defects, share, share_lo, share_hi, expected_defects
FROM marts.defect_mix
SEMI JOIN listed USING (asset_id)
WHERE share >= 0.03 OR n_defects > 0
ORDER BY asset_id, share DESC, defect_family
