import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from railmath.silences import EventLog, find_silences, yearly_dispersion

DAY = np.arange(3650)


def log_of(rate, seed=0, first=(0,), last=(3650,), weight=(1,)):
    days = DAY[np.random.default_rng(seed).poisson(rate / 365, len(DAY)) > 0]
    return EventLog(days, *map(np.array, (first, last, weight)))


def spans(log):
    return [(silence.start, silence.stop) for silence in find_silences(log)]


@given(st.integers(0, 3650 - 365), st.integers(0, 99))
def test_a_lost_year_is_found_wherever_it_lies(start, seed):
    log = log_of(100.0 * ((start > DAY) | (start + 365 <= DAY)), seed)
    assert spans(log) == [pytest.approx((start, start + 365), abs=40)]


def test_two_lost_years_do_not_hide_each_other():
    found = spans(log_of(60.0 * ~np.isin(DAY // 365, (3, 5))))
    assert np.round(np.array(found) / 365).tolist() == [[3, 4], [5, 6]]


def test_stray_early_days_lie_within_the_silence():
    log = log_of(100.0 * (DAY >= 2500))
    with_strays = EventLog(np.r_[40, 900, log.days], log.first, log.last, log.weight)
    assert spans(with_strays) == [(0, log.days[0])]


@pytest.mark.parametrize(
    "rate",
    [
        np.full(len(DAY), 1.0),
        np.full(len(DAY), 30.0),
        200.0 * (np.cos(2 * np.pi * DAY / 365) > 0.5),
        2000.0 * (DAY % 730 < 14),
        90 * (DAY / 3650) ** 2,
    ],
    ids=["sparse", "steady", "winter only", "campaigns", "new and wearing out"],
)
def test_an_honest_log_has_no_silence(rate):
    assert sum(bool(spans(log_of(rate, seed))) for seed in range(20)) <= 1


def test_time_before_most_assets_were_laid_is_no_silence():
    rate = 60.0 * (DAY >= 1800)
    assert spans(log_of(rate))
    assert not spans(log_of(rate, first=(0, 1800), last=(3650, 3650), weight=(1, 200)))


def test_the_dispersion_of_gamma_years_is_recovered():
    rng = np.random.default_rng(0)
    counts = rng.poisson(50 * rng.gamma(10, 1 / 10, (500, 10)))
    assert yearly_dispersion(counts) == pytest.approx(1 / 10, rel=0.15)
