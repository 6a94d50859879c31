"""A whole run on turnouts with weighings and no failure history."""

import polars as pl
import pytest

from tests.workspaces import query, run, write

PRINTED_LIVES = {
    "switch_blade": (0.90, 0.85),
    "stock_rail": (0.91, 0.87),
    "switch": (0.90, 0.86),
    "crossing_casting": (0.86, 0.80),
    "crossing": (0.88, 0.83),
    "closure_rail": (0.94, 0.91),
    "guard_rail": (1.00, 1.00),
    "guard_assembly": (0.82, 0.80),
}
TRACKS = ("heavy", "usual", "unweighed")


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    rows = [("odd", "turnout", "UIC60", None, "usual")]
    for design in ("R65", "R50"):
        for track in TRACKS:
            name = f"{design}-{track}"
            rows.append((name, "turnout", design, None, track))
            rows += [(f"{name}-{kind}", kind, None, name, None) for kind in PRINTED_LIVES]
    columns = ["asset_id", "asset_type", "design", "parent_id", "track_id"]
    root = write(
        tmp_path_factory.mktemp("impact"),
        settings="axle_loads.planned_t = [20, 23.5, 25, 27]",
        assets=pl.DataFrame(rows, columns, orient="row"),
        tonnage=pl.DataFrame({"track_id": TRACKS, "year": 2024, "gross_mt": 10}),
        axle_loads="""
            track_id,measured_on,axle_load_t,axles
            heavy,2024-12-01,25,1000
            heavy,2024-12-01,6,1000
            usual,2024-12-01,23.5,1000
        """,
    )
    run(root)
    return root


@pytest.fixture(scope="module")
def impact(root):
    rows = query(root, "FROM marts.axle_load_impact")

    def row(asset_id, load=None):
        chosen = {"scenario": "planned", "axle_load_t": load} if load else {"scenario": "observed"}
        (found,) = rows.filter(asset_id=asset_id, **chosen).to_dicts()
        return found

    return row


def test_every_printed_life_ratio_is_published(impact):
    for kind, lives in PRINTED_LIVES.items():
        found = [impact(f"{design}-usual-{kind}", 25)["life_ratio"] for design in ("R65", "R50")]
        assert found == pytest.approx(lives, abs=0.001)


def test_a_turnout_lives_as_long_as_its_worst_element(impact):
    assert impact("R65-usual", 25)["life_ratio"] == pytest.approx(0.82)


@pytest.mark.parametrize(("design", "factor"), [("R65", 2), ("R50", 2.5)])
def test_the_published_factor_holds_at_25_t_and_none_at_the_reference(impact, design, factor):
    found = [impact(f"{design}-usual", load)["inspection_factor"] for load in (20, 23.5, 25, 27)]
    assert found[:3] == [1, 1, factor]
    assert found[3] > factor


def test_observed_25_t_traffic_cuts_the_interval_by_the_factor(root):
    rows = query(
        root, "SELECT asset_id, interval_days, binding_rule FROM marts.inspection_intervals"
    )
    found = {asset_id: tuple(rest) for asset_id, *rest in rows.rows()}
    assert found["R65-usual"] == found["R50-usual"] == (30, "base_interval")
    assert found["R65-heavy"] == (15, "heavy_axle_load")
    assert found["R50-heavy"] == (12, "heavy_axle_load")


def test_r50_is_over_the_stress_limit_and_r65_is_not(impact):
    assert impact("R50-heavy")["exceeds_stress_limit"] is True
    assert "strengthen" in impact("R50-heavy")["advice"]
    assert impact("R50-usual-crossing", 25)["stress_to_limit"] == pytest.approx(1.22)
    assert impact("R65-heavy")["exceeds_stress_limit"] is False
    assert impact("R50-usual", 20)["exceeds_stress_limit"] is False


def test_nothing_is_claimed_above_the_measured_loads(impact):
    above = impact("R65-usual", 27)
    assert (above["is_extrapolated"], above["exceeds_stress_limit"]) == (True, None)
    assert not impact("R65-usual", 25)["is_extrapolated"]


def test_a_track_with_no_weighings_takes_the_networks_mix_and_is_flagged(root, impact):
    borrowed = impact("R65-unweighed")
    assert (borrowed["is_network_mix"], borrowed["axle_load_t"]) == (True, 25)
    assert not impact("R65-heavy")["is_network_mix"]
    found = query(root, "FROM ops.data_quality WHERE check_name = 'network_axle_mix'")
    assert found["affected"].to_list() == [18]


def test_an_unknown_design_takes_the_cautious_figures_and_says_so(impact):
    odd = impact("odd", 25)
    assert (odd["inspection_factor"], odd["evidence"]) == (2.5, "assumed")
    assert odd["is_design_assumed"] and "design is unknown" in odd["advice"]


def test_a_part_over_its_stress_limit_on_its_own_weighings_is_due_for_renewal(root):
    plan = query(root, "FROM marts.renewal_plan WHERE binding_rule = 'stress_limit'")
    assert plan["asset_id"].str.starts_with("R50-heavy-").all() and len(plan) == len(PRINTED_LIVES)
    assert (plan["due_on"] == plan["as_of"]).all()


def test_with_no_traffic_there_is_no_advice_and_with_no_design_either_no_figures(tmp_path):
    run(write(tmp_path, assets="asset_id,asset_type,design\nknown,turnout,R50\nblank,turnout,\n"))
    (row,) = query(tmp_path, "FROM marts.axle_load_impact").to_dicts()
    assert row["asset_id"] == "known" and "there is no advice" in row["advice"]
