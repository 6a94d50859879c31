import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from railmath import Lives, kaplan_meier


def test_the_estimate_and_its_error_agree_with_scipy():
    rng = np.random.default_rng(0)
    time, event = rng.integers(1, 30, 60).astype(float), rng.random(60) < 0.6
    curve = stats.ecdf(stats.CensoredData.right_censored(time, ~event)).sf
    usage = np.array([5.0, 10.5, 20.0])
    reliability, error = kaplan_meier(Lives(time, event)).at(usage)
    with np.errstate(all="ignore"):
        upper = curve.confidence_interval(0.5).high.evaluate(usage)
    assert reliability == pytest.approx(curve.evaluate(usage))
    assert reliability + stats.norm.ppf(0.75) * error == pytest.approx(upper)


row = st.tuples(
    st.integers(0, 2), st.integers(0, 6), st.integers(1, 6), st.booleans(), st.integers(1, 3)
)


@given(st.lists(row, min_size=1, max_size=25))
def test_late_entry_matches_a_count_of_each_risk_set(rows):
    cohort, entry, length, event, weight = np.array(rows).T
    time = entry + length
    lives = Lives(time, event, entry=entry, weight=weight, cohort=cohort, n_cohorts=3)
    estimate = kaplan_meier(lives)
    for code in np.unique(cohort):
        expected, own = 1.0, weight * (cohort == code)
        for usage in range(1, time[cohort == code].max() + 1):
            at_risk = own @ ((entry < usage) & (usage <= time))
            expected *= 1 - own @ (event & (time == usage)) / max(at_risk, 1)
            assert estimate.at(usage, code)[0] == pytest.approx(expected)


def test_a_unit_that_fails_as_it_enters_was_at_risk():
    assert kaplan_meier(Lives([5, 9], [1, 0], entry=[5, 0])).at(6)[0] == pytest.approx(0.5)


def test_grouped_failures_are_known_at_the_ends_of_their_intervals_only():
    lives = Lives([0, 10, 20], [1, 1, 0], time_to=[10, 20, np.nan], weight=[1, 3, 6])
    reliability, _ = kaplan_meier(lives).at([10, 15, 20, 25])
    assert reliability == pytest.approx([0.9, np.nan, 0.6, np.nan], nan_ok=True)


def test_overlapping_intervals_give_no_estimate():
    lives = Lives([0, 0, 20], [1, 1, 0], time_to=[10, 20, np.nan])
    assert np.isnan(kaplan_meier(lives).at(20)[0])
