import numpy as np
import pytest

from railcast.demo.known_truth import Scenario
from tests.tasks.forecast.scoring import score_known_truth

SCENARIOS = [Scenario(), Scenario(), Scenario(asset=0.7, persistence=0.7), Scenario(years=3)]


@pytest.fixture(scope="module")
def figures(tmp_path_factory):
    return [
        score_known_truth(tmp_path_factory.mktemp("truth"), scenario, seed, (365, 1825), runs=30)
        for seed, scenario in enumerate(SCENARIOS, start=100)
    ]


def test_stations_have_under_065_of_the_error_of_last_years_count(figures):
    assert max(network[365]["rmse_ratio"] for network in figures) <= 0.65


@pytest.mark.parametrize("days", [365, 1825])
def test_stations_bounds_cover_87_to_98_percent(figures, days):
    assert 0.87 <= np.mean([network[days]["station_coverage"] for network in figures]) <= 0.98


@pytest.mark.parametrize("days", [365, 1825])
def test_the_networks_total_is_unbiased(figures, days):
    ratio = np.mean([network[days]["forecast_over_truth"] for network in figures])
    assert ratio == pytest.approx(1, abs=0.07)
