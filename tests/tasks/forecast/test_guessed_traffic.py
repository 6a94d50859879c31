from dataclasses import replace

import polars as pl
import pytest

from railcast.demo import record_keeping as kinds
from schemas.settings import Settings
from tasks.forecast.step import fit_laws, predict
from tests.workspaces import history_of


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    """Half of the crossings have no tonnage, and many quiet yards pull the guess far down."""
    records, yards = kinds.crossings(1), [f"Y{n}" for n in range(2000)]
    tonnage = records.files["tonnage"]
    is_kept = pl.col("track_id").is_in([f"W{n}" for n in range(20)])
    thinned = replace(records, files=records.files | {"tonnage": tonnage.filter(is_kept)}).plus(
        assets=pl.DataFrame({"asset_id": yards, "asset_type": "rail", "track_id": yards}),
        tonnage=pl.DataFrame({"track_id": yards, "year": 2025, "gross_mt": 4.0}),
    )
    history = history_of(thinned.write(tmp_path_factory.mktemp("guessed")), kinds.AS_OF)
    prediction = predict(history, fit_laws(history, Settings(), map), (365, 1825))
    assets = history.assets.with_columns(
        factor=prediction.traffic_over_guess,
        **{str(days): coming.mean for days, coming in prediction.coming.items()},
    )
    return records, assets.join(tonnage.filter(year=2025), "track_id")


@pytest.mark.parametrize("days", [365, 1825])
def test_a_busy_track_with_no_tonnage_is_forecast_near_its_truth(outcome, days):
    records, assets = outcome
    guessed = assets.filter("is_usage_assumed")
    truth = sum(records.expected[days][name] for name in guessed["asset_id"])
    assert guessed[str(days)].sum() == pytest.approx(truth, rel=0.15)


def test_its_failures_tell_its_traffic_and_recorded_traffic_stands(outcome):
    guessed, recorded = (outcome[1].filter(is_usage_assumed=flag) for flag in (True, False))
    assert (guessed["annual_usage"] < guessed["gross_mt"] / 4).all()
    over_truth = guessed["annual_usage"] * guessed["factor"] / guessed["gross_mt"]
    assert over_truth.median() == pytest.approx(1, abs=0.15)
    assert set(recorded["factor"]) == {1}
