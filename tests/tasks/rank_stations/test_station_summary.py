import pytest

from tests.workspaces import query, run, write


def test_failures_per_km_leave_out_the_rail_whose_length_is_unknown(tmp_path):
    rows = [f"{name},{year}-06-01\n" for name in ("known", "not") for year in range(2015, 2025)]
    write(
        tmp_path,
        assets="asset_id,asset_type,station,length_km\nknown,rail,A,2\nnot,rail,A,\n",
        failures="asset_id,failed_on\n" + "".join(rows),
    )
    run(tmp_path)
    known = query(
        tmp_path,
        "SELECT expected_failures FROM marts.failure_forecast "
        "WHERE entity_id = 'known' AND horizon_days = 365",
    ).item()
    per_km = query(tmp_path, "SELECT expected_rail_failures_per_km FROM marts.station_summary")
    assert per_km.item() == pytest.approx(known / 2)
