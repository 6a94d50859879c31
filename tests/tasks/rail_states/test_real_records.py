"""One railway with a lost year of log, relaid sections, and a yard whose tonnage is unknown."""

from datetime import date

import numpy as np
import polars as pl
import pytest

from tests.tasks.rail_steps import EVERY_FAMILY, run_rail_steps
from tests.workspaces import write

SECTIONS, ANNUAL_MT, RELAID_ON = 40, 40, date(2019, 1, 1)
# Of one rail: cracks come at a rate in proportion to its age, and wheel burns at a constant one.
CRACKS_AT_1000_MT, WHEEL_BURNS = 2e-4, 3e-5


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    rng, day = np.random.default_rng(0), np.arange(3653)
    days = np.datetime64("2015-01-01") + day
    # A quarter of the sections are relaid; half of those are known only by today's installed_on.
    is_relaid, number = np.arange(SECTIONS) % 4 == 0, pl.int_range(SECTIONS, eager=True)
    age = 500 + ANNUAL_MT * day / 365.25 + np.zeros((SECTIONS, 1))
    since = (days - np.datetime64(RELAID_ON)).astype(int)
    age[is_relaid] = np.where(since >= 0, ANNUAL_MT * since / 365.25, age[0])
    ids, logs = "R" + number.cast(pl.String), []
    for code, hazard in ("21.2", CRACKS_AT_1000_MT * age / 1000), ("14.2", WHEEL_BURNS + 0 * age):
        section, on = np.nonzero(rng.random(age.shape) < 400 * hazard * ANNUAL_MT / 365.25)
        logs.append(
            pl.DataFrame({"asset_id": ids[section], "failed_on": days[on], "defect_code": code})
        )
    yard = {"asset_id": "yard", "failed_on": days[::10], "defect_code": "21.2"}
    failures = pl.concat([*logs, pl.DataFrame(yard)]).filter(pl.col("failed_on").dt.year() != 2021)
    is_redated = pl.lit(number % 8 == 0)
    assets = pl.DataFrame({"asset_id": ids}).with_columns(
        station=pl.format("S{}", number % 4),
        track_id=pl.lit("main"),
        installed_on=pl.when(is_redated).then(RELAID_ON).otherwise(date(2000, 1, 1)),
        prior_mt=pl.when(~is_redated).then(500),
    )
    unmetered = {
        "asset_id": "yard",
        "station": "Yard",
        "track_id": "yard",
        "installed_on": date(2000, 1, 1),
    }
    root = write(
        tmp_path_factory.mktemp("records"),
        "[states]" + EVERY_FAMILY,
        assets=pl.concat([assets, pl.DataFrame(unmetered)], how="diagonal").with_columns(
            asset_type=pl.lit("rail"), length_km=5
        ),
        tonnage=pl.DataFrame(
            {"track_id": "main", "year": range(2015, 2025), "gross_mt": ANNUAL_MT}
        ),
        renewals=pl.DataFrame({"asset_id": ids[4::8], "renewed_on": RELAID_ON}),
        failures=failures,
    )
    return run_rail_steps(root)


def entry(outcome, family):
    edges = outcome.tables["rail_intensities"].filter(kind="entry", defect_family=family)
    return edges.to_dicts()[0]


def test_a_lost_year_and_rails_of_no_known_date_count_as_unwatched(outcome):
    burns = entry(outcome, "wheel_burns")
    # Nine years of each section, less four of the five predecessors with no date of laying.
    rail_mt = 400 * ANNUAL_MT * (9 * SECTIONS - 4 * 5)
    assert burns["n_defects"] == pytest.approx(WHEEL_BURNS * rail_mt, abs=3 * 13)
    assert burns["intensity"] == pytest.approx(burns["n_defects"] / rail_mt, rel=0.01)


def test_neither_relaying_nor_a_guessed_tonnage_bends_the_law_of_cracks(outcome):
    cracks = entry(outcome, "cracks")
    true = CRACKS_AT_1000_MT * cracks["tonnage_mt"] / 1000
    assert cracks["intensity"] == pytest.approx(true, rel=0.1)


def test_relaid_rails_have_the_mix_of_young_ones(outcome):
    rate = pl.col("defects_per_km_year")
    rows = outcome.tables["rail_defect_risks"].with_columns(share=rate / rate.sum().over("station"))
    shares = dict(rows.filter(defect_family="cracks")["station", "share"].rows())
    for station, mt in ("S0", 260), ("S1", 920):
        cracks = CRACKS_AT_1000_MT * mt / 1000
        assert shares[station] == pytest.approx(cracks / (cracks + WHEEL_BURNS), abs=0.06)
