import numpy as np
import pytest

from railmath import fit_seasons
from railmath.forecasting.seasons import MONTH_DAYS

DAYS = np.tile(MONTH_DAYS, 8)
WINTER = np.array([2, 2, *[2 / 3] * 9, 2])


def log(seed, season, daily=1.0, growth=0.0, weather=0.0):
    rng = np.random.default_rng(seed)
    rate = daily * np.tile(season, 8) * np.exp(growth * np.arange(96) / 12)
    return rng.poisson(DAYS * rate * rng.lognormal(0, weather, 96))


def test_a_sharp_winter_is_found_whichever_month_the_log_starts_in():
    found = [fit_seasons(log(s, WINTER)[s:], DAYS[s:], first_month=s + 1).factor for s in range(8)]
    assert np.mean(found, axis=0) == pytest.approx(WINTER, rel=0.07)
    assert np.average(found, axis=1, weights=MONTH_DAYS) == pytest.approx(1)


@pytest.mark.parametrize("trouble", [{}, {"growth": 0.3}, {"weather": 0.4}, {"daily": 0.01}])
def test_a_trend_or_storms_or_chance_make_no_season(trouble):
    found = np.array([fit_seasons(log(s, np.ones(12), **trouble), DAYS).factor for s in range(20)])
    assert np.abs(found - 1).mean() < 0.03


def test_under_a_year_of_log_shows_no_season():
    assert fit_seasons([50, 40, 2, 1, 0, 1], MONTH_DAYS[:6]).is_flat


def test_the_mean_factor_of_a_span_weighs_its_months_by_their_days():
    seasons = fit_seasons(log(0, WINTER), DAYS)
    february, march = seasons.factor[1:3]
    assert seasons.mean("2023-02-19", "2023-03-06") == pytest.approx(
        (10 * february + 5 * march) / 15
    )
