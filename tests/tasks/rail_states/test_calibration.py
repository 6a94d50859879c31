import numpy as np
import polars as pl
import pytest

from railmath.defects.grids import running_mean
from railmath.markov.chain import MarkovChain
from schemas.settings import Settings
from schemas.settings.states import Scenario
from tasks.rail_states.model import calibrate
from tasks.rail_states.outlook import DAYS, MEASURES, look_ahead
from tasks.rail_states.rails import gather_rails
from tests.tasks.rail_states.simulated import (
    FAMILIES,
    REPAIR_DAYS,
    entry_law,
    simulate,
    true_intensity,
)
from tests.tasks.rail_steps import EVERY_FAMILY, run_rail_steps
from tests.workspaces import write

SETTINGS = "[states]" + EVERY_FAMILY


@pytest.fixture(scope="module")
def railway():
    return simulate(designs=10)


@pytest.fixture(scope="module")
def outcome(tmp_path_factory, railway):
    return run_rail_steps(write(tmp_path_factory.mktemp("simulated"), SETTINGS, **railway))


@pytest.fixture(scope="module")
def rails(outcome):
    return gather_rails(outcome.history, outcome.mix, Settings())


@pytest.fixture(scope="module")
def model(rails):
    return calibrate(rails, Settings().states)


def network_total(outcome, column, scenario="baseline", horizon_days=0):
    rows = outcome.tables["rail_scenarios"].filter(scenario=scenario, horizon_days=horizon_days)
    return (rows[column] * rows["rail_km"]).sum()


def true_defects(railway, years):
    """Each family's defects a year, in the years after the log."""
    annual = railway["tonnage"].filter(year=2024).join(railway["assets"], "track_id")
    now = (annual["prior_mt"] + 8 * annual["gross_mt"]).to_numpy()
    then = now + years * annual["gross_mt"].to_numpy()
    laws = {family.name: entry_law(family.name) for family in FAMILIES}
    return {k: 800 * (law.logsf(now) - law.logsf(then)).sum() / years for k, law in laws.items()}


@pytest.mark.parametrize("kind", ["entry", "progression", "repair"])
def test_the_bounds_cover_the_true_intensities_nine_times_in_ten(outcome, kind):
    edges = outcome.tables["rail_intensities"].filter(kind=kind, evidence="own_data")
    truth = pl.Series([true_intensity(edge) for edge in edges.to_dicts()])
    covered = ((edges["intensity_lo"] <= truth) & (truth <= edges["intensity_hi"])).mean()
    assert len(edges) >= 130
    assert covered == pytest.approx(0.9, abs=3 * np.sqrt(0.09 / len(edges)))
    assert abs((edges["intensity"] / truth).log().mean()) < 0.03


@pytest.mark.parametrize("days", [365, 1825])
def test_the_cohorts_intensities_give_the_true_defects(rails, model, railway, days):
    expected = sum(true_defects(railway, days / 365.25).values())
    defects = look_ahead(rails, model, [Scenario(name="any")])[MEASURES.index("defects")]
    total = running_mean(defects, DAYS)[..., DAYS.tolist().index(days)].sum()
    assert total == pytest.approx(expected, rel=0.03)


def test_each_family_gets_its_true_part_of_the_defects(outcome, railway):
    risks = outcome.tables["rail_defect_risks"]
    true, total = true_defects(railway, 1), risks["defects_per_km_year"].dot(risks["rail_km"])
    for family, expected in true.items():
        rows = risks.filter(defect_family=family)
        share = rows["defects_per_km_year"].dot(rows["rail_km"]) / total
        assert share == pytest.approx(expected / sum(true.values()), rel=0.08)
    assert risks.group_by("station").agg(pl.sum("risk_share"))[
        "risk_share"
    ].to_list() == pytest.approx([1] * 8)
    assert set(risks.filter(risk_rank=1)["defect_family"]) == {"cracks"}


def test_repairs_and_limit_states_match_the_last_year_of_the_log(outcome, railway):
    steps = [
        (code, stage, repair, family.ends_in_limit_state and stage == len(family.states))
        for family in FAMILIES
        for code in family.codes
        for stage, repair in enumerate(family.repairs, start=1)
    ]
    meaning = pl.DataFrame(steps, ["defect_code", "stage", "repair", "is_limit"], orient="row")
    log = railway["failures"].filter(pl.col("failed_on").dt.year() == 2024)
    log = log.join(meaning, ["defect_code", "stage"])
    # The intensities rise by about 6% from the middle of that year to its end.
    growth = network_total(outcome, "defects_per_km_year") / len(log)
    assert 1 < growth < 1.1
    for column, logged in {
        "grinding_per_km_year": (log["repair"] == "grinding").sum(),
        "weld_repairs_per_km_year": (log["repair"] == "weld_repair").sum(),
        "replacements_per_km_year": log["repair"].str.ends_with("replacement").sum(),
        "limit_entries_per_km_year": log["is_limit"].sum(),
    }.items():
        assert network_total(outcome, column) == pytest.approx(growth * logged, rel=0.06), column
    stopped = growth * log["is_limit"].sum() * REPAIR_DAYS["immediate_replacement"] / 365.25
    assert 80 * network_total(outcome, "limit_probability") == pytest.approx(stopped, rel=0.08)


def test_more_grinding_saves_replacements_and_slower_replacement_stops_more_traffic(outcome):
    def ratio(column, scenario):
        return network_total(outcome, column, scenario) / network_total(outcome, column)

    assert ratio("replacements_per_km_year", "grinding twice as often") < 0.99
    assert ratio("degraded_probability", "grinding twice as often") < 0.9
    assert ratio("defects_per_km_year", "grinding twice as often") == pytest.approx(1, abs=1e-3)
    assert 2 < ratio("limit_probability", "replacement twice as slow") < 2.3


def test_probabilities_are_a_distribution_up_to_2000_mt(outcome):
    states = outcome.tables["rail_states"]
    sums = states.group_by("cohort", "tonnage_mt").agg(pl.sum("probability"), pl.len())
    assert states["probability"].min() >= 0
    assert (sums["probability"] - 1).abs().max() < 1e-9
    assert (set(sums["len"]), sums["tonnage_mt"].max()) == ({36}, 2000)


def test_the_published_curve_agrees_with_the_error_controlled_solver(outcome, model):
    curve = outcome.tables["rail_states"].filter(cohort="rail D0").sort("tonnage_mt", "state")
    grid, hazards = model.record.grid, model.entries.hazard[0]
    intensities = [
        *(lambda t, hazard=hazard: np.interp(t, grid, hazard) for hazard in hazards),
        *model.progressions.intensity[0],
        *model.repairs.intensity[0] * 365.25 / curve["annual_mt"][0],
    ]
    edges = [(*edge, rate) for edge, rate in zip(model.graph.edges, intensities, strict=True)]
    exact = MarkovChain(edges).transient(np.arange(0, 601, 50))
    published = curve["probability"].to_numpy().reshape(-1, 36)[: len(exact)]
    np.testing.assert_allclose(published, exact, rtol=0.005)


def test_a_log_with_no_codes_keeps_its_total_and_says_what_was_assumed(tmp_path):
    railway = simulate(sections=300)
    railway["failures"] = railway["failures"].select("asset_id", "failed_on")
    outcome = run_rail_steps(write(tmp_path, **railway))
    total = network_total(outcome, "defects_per_km_year", horizon_days=365)
    assert total == pytest.approx(sum(true_defects(railway, 1).values()), rel=0.05)
    assert set(outcome.tables["rail_intensities"]["evidence"]) == {"assumed"}
    assert set(outcome.tables["station_rail_states"]["evidence"]) == {"assumed"}
    assert "in assumed shares" in outcome.message("no_defect_code")
    assert "30 Mt" in outcome.message("rail_progression_assumed")
    assert "[states.repair_days]" in outcome.message("rail_repair_assumed")
    assert outcome.lines[-1].endswith("70 of 70 intensities assumed")
