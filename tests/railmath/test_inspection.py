from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.special import gamma

from railmath.inspection.calibration import FoundDefects
from railmath.inspection.clusters import cluster_chance
from railmath.inspection.delay import DelayTime
from railmath.inspection.intervals import Sections, spread_tests

DELAY = DelayTime(shape=2, detection=0.85)


def simulate_breaks(delay, spacing, rng):
    """Follows each defect from test to test."""
    breaks_at = rng.weibull(delay.shape, len(spacing)) / gamma(1 + 1 / delay.shape)
    test_at, is_hidden = rng.random(len(spacing)) * spacing, np.ones(len(spacing), bool)
    while (is_tested := is_hidden & (test_at < breaks_at)).any():
        is_hidden &= ~(is_tested & (rng.random(len(spacing)) < delay.detection))
        test_at += spacing
    return is_hidden.sum()


def test_the_break_shares_for_a_mean_delay_of_thirty():
    shares = DELAY.break_share(np.array([2, 5, 10, 30]) / 30)
    assert shares == pytest.approx([0.0026, 0.0158, 0.0576, 0.303], rel=0.01)


@pytest.mark.parametrize(("shape", "detection"), [(2, 0.85), (0.7, 0.5), (4, 1)])
@pytest.mark.parametrize("spacing", [0.2, 1, 5])
def test_the_formula_agrees_with_a_defect_by_defect_simulation(shape, detection, spacing):
    delay, defects = DelayTime(shape, detection), 200_000
    breaks = simulate_breaks(delay, np.full(defects, float(spacing)), np.random.default_rng(1))
    expected = defects * delay.break_share(spacing)
    assert abs(breaks - expected) < 3.5 * np.sqrt(expected)


def test_perfect_tests_on_an_exponential_delay_have_a_closed_form():
    x = np.array([1e-3, 0.1, 1, 20])
    assert DelayTime(1, 1).break_share(x) == pytest.approx(1 + np.expm1(-x) / x, rel=1e-5)


@given(st.floats(1e-8, 0.99))
def test_the_longest_spacing_just_meets_the_share(share):
    assert DELAY.break_share(DELAY.longest_spacing(share)) == pytest.approx(share)


def test_no_traffic_breaks_nothing_and_a_loose_target_allows_any_spacing():
    assert DELAY.break_share(0) == 0
    assert DELAY.longest_spacing(1) == np.inf


def test_calibration_recovers_the_mean_delay_of_a_simulated_log():
    rng = np.random.default_rng(2)
    between = rng.uniform(1, 8, 60_000)
    breaks = simulate_breaks(DELAY, between / 12, rng)
    assert DELAY.calibrated_mean(between, breaks, (0.1, 1000)) == pytest.approx(12, rel=0.03)
    assert DELAY.calibrated_mean(between, len(between), (0.1, 1000)) == 0.1


def test_the_spread_of_tests_is_as_good_as_an_exhaustive_search():
    length, defects = np.array([1.0, 4, 2]), np.array([3.0, 0.5, 1])
    daily = np.array([0.01, 0.004, 0.02])
    sections = Sections(length, defects, daily, np.full(3, 3.0), np.full(3, 45.0))
    days = spread_tests(DELAY, sections, 7 / 20)
    spent = (length / days).sum()
    plans = np.array(list(product(range(3, 46), repeat=3)))
    affordable = plans[(length / plans).sum(axis=1) <= spent]
    best = (DELAY.break_share(daily * affordable) @ defects).min()
    assert 0.9 * 7 / 20 < spent <= 7 / 20
    assert DELAY.break_share(daily * days) @ defects == pytest.approx(best, rel=0.005)


@given(st.integers(0, 1000), st.floats(0.01, 100))
def test_a_plan_keeps_to_its_limits_and_overspends_only_when_they_force_it(seed, budget):
    rng = np.random.default_rng(seed)
    length, longest = rng.uniform(0.1, 5, 20), rng.integers(3, 91, 20).astype(float)
    defects, daily = rng.choice([0, 0.01, 5], 20), rng.choice([0, 1e-4, 0.02, 3], 20)
    days = spread_tests(DELAY, Sections(length, defects, daily, np.full(20, 3.0), longest), budget)
    assert ((days >= 3) & (days <= longest)).all()
    assert (length / days).sum() <= max(budget, (length / longest).sum()) * (1 + 1e-9)


def test_families_get_their_own_chance_and_delay_and_a_thin_one_those_of_the_others():
    rng = np.random.default_rng(3)
    chance, mean = np.array([1, 1, 0.2, 0, 0, 1]), np.array([6.0, 12, 8, 8, 8, 8])
    family = np.repeat(np.arange(6), [20_000] * 5 + [3])
    between = rng.choice([2.0, 8, 30], len(family))
    found_after = (rng.random(len(family)) + rng.geometric(0.85, len(family)) - 1) * between
    is_late = found_after > mean[family] / gamma(1.5) * rng.weibull(2, len(family))
    is_break = is_late & (rng.random(len(family)) < chance[family])
    can_break = np.array([True, True, False, False, True, True])
    found = FoundDefects(DELAY, family, between, is_break, can_break, np.zeros(6, bool))
    chances, means = found.pooled(found.common_mean())
    assert chances == pytest.approx(chance, abs=0.02) and chances[3] == 0
    assert means[:3] == pytest.approx(mean[:3], rel=0.1) and 6 < means[5] < 12


def test_a_clusters_chance_is_the_tail_of_a_negative_binomial():
    found = cluster_chance(np.array([3, 5]), np.array([0.05, 2.0]))
    assert found == pytest.approx(stats.nbinom.sf([2, 4], 4, 4 / (4 + np.array([0.05, 2.0]))))
