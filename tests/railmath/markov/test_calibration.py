import numpy as np
import pytest

from railmath.markov.calibration import Outcomes, Waits, growth_intensity, repair_intensity


@pytest.mark.parametrize("written", [1.0, 0.5])
def test_open_and_unrecorded_repairs_leave_the_mean_wait_unbiased(written):
    rng, n = np.random.default_rng(0), 40_000
    age, wait = rng.uniform(0, 730, n), rng.exponential(180, n)
    is_mended = (wait < age) & (rng.random(n) < written)
    waits = Waits(np.where(is_mended, wait, age), is_mended * 1.0, np.ones(n))
    found = repair_intensity(waits, np.zeros(n, dtype=int), 2)
    assert wait[is_mended].mean() < 130
    assert 1 / found.intensity[0] == pytest.approx(180, rel=0.04)
    assert np.isnan(found.intensity[1])


def test_growth_against_one_repair_rate_is_that_rate_times_the_odds():
    outcomes = Outcomes(np.array([2.0, 5.0]), np.array([99.0, 9.0]), np.array([24.5, 0.0]))
    found = growth_intensity(outcomes, np.arange(2), 2)
    assert found.intensity == pytest.approx([2 * 25 / 75, 5 * 0.5 / 9.5])


def test_growth_is_recovered_across_very_different_traffic():
    repair, count = np.array([0.01, 1.0, 1000.0]), np.full(3, 1e6)
    outcomes = Outcomes(repair, count, count * 0.3 / (0.3 + repair))
    assert growth_intensity(outcomes, np.zeros(3, dtype=int), 1).intensity == pytest.approx(
        0.3, 1e-4
    )
