import numpy as np
import polars as pl
import pytest

from railmath import Exponential

LAW = Exponential(1e5)
# Half of each log is dated a month ago.
NO_CLUSTERS = {"recent_days": 7}
# Tests come every 20 days, or 10 Mt. With a mean delay of 30 Mt, 5.76% of defects then break.
TONNAGE = "track_id,year,gross_mt\n1,2023,182.5\n1,2024,183\n"
LOGS = {"rail": (303, 697), "long": (16, 984), "thin": (3, 4), "lucky": (1, 999), "tests": (0, 500)}
LOGS["breaks"] = (24, 0)


@pytest.fixture(scope="module")
def bench(bench_of):
    names, labels = list(LOGS), ["service", "inspection"]
    counts = np.array(list(LOGS.values()))
    assets = {"asset_id": names, "asset_type": names, "track_id": 1, "base_interval_days": 20}
    failures = pl.DataFrame(
        {
            "asset_id": np.repeat(names, counts.sum(axis=1)),
            "found_by": np.repeat(labels * len(names), counts.ravel()),
            "failed_on": np.resize(["2023-03-01", "2024-12-01"], counts.sum()),
        }
    )
    return bench_of(assets=pl.DataFrame(assets), tonnage=TONNAGE, failures=failures)


def delays(intervals):
    return {
        name: (row["delay_mean_mt"], row["is_delay_calibrated"]) for name, row in intervals.items()
    }


def test_found_by_calibrates_the_mean_delay(bench):
    found = delays(bench.decide(LAW))
    # A share of 0.303 breaks at a spacing of one mean delay, and 0.0158 at a sixth of one.
    assert found["rail"] == (pytest.approx(10, rel=0.02), True)
    assert found["long"] == (pytest.approx(60, rel=0.02), True)


def test_a_thin_log_can_shorten_the_delay_but_never_lengthen_it(bench):
    found = delays(bench.decide(LAW))
    assert found["thin"][0] < 12
    assert found["lucky"] == found["tests"] == (30, False)


def test_future_traffic_does_not_change_what_the_log_showed(bench):
    busier = bench.history.assets.with_columns(pl.col("^annual_.*$") * 3)
    assert delays(bench.decide(LAW, assets=busier)) == delays(bench.decide(LAW))


def extended(bench, defects, is_age_known=True, **more):
    assets = bench.history.assets.with_columns(is_age_known=is_age_known)
    limits = {"allow_extension": True, "max_interval_days": {"thin": 90}, **NO_CLUSTERS}
    return bench.decide(LAW, defects=defects, assets=assets, inspection=limits, **more)


def test_extension_needs_a_calibrated_delay_and_a_statutory_maximum(bench):
    found = extended(bench, 0.001)
    assert [found[name]["interval_days"] for name in ("rail", "long", "thin")] == [90, 20, 20]
    assert "long" in bench.findings["extension_withheld"]
    assert bench.decide(LAW, defects=0.001, inspection=NO_CLUSTERS)["rail"]["interval_days"] == 20


@pytest.mark.parametrize(
    "missing", [{"is_age_known": False}, {"is_network_mix": True}, {"is_log_live": False}]
)
def test_extension_is_withheld_without_an_age_weighings_or_a_live_log(bench, missing):
    assert extended(bench, 0.001, **missing)["rail"]["interval_days"] == 20


def test_an_extended_interval_meets_the_target_at_the_upper_bound_of_the_forecast(bench):
    row = extended(bench, 0.05)["rail"]
    assert 20 < row["interval_days"] < 90
    assert 2 * row["expected_service_failures_per_year"] <= 0.05


def test_a_log_of_breaks_alone_calibrates_nothing_and_its_breaks_are_taken_to_go_on(bench):
    row = bench.decide(LAW, defects=0.04, inspection=NO_CLUSTERS)["breaks"]
    assert (row["delay_mean_mt"], row["is_delay_calibrated"], row["interval_days"]) == (
        30,
        False,
        20,
    )
    assert row["expected_service_failures_per_year"] == pytest.approx(0.04, rel=0.01)
    assert "24 breaks failures found in service and 0" in bench.findings["delay_not_calibrated"]
