import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from railmath.defects.mix import pooled_mix

STATIONS, SECTIONS = 40, 8
STATION = np.repeat(np.arange(STATIONS), SECTIONS)
RATES = np.array([0.5, 0.25, 0.15, 0.05])


def railway(kind, seed):
    """Ten years of four families, each a Poisson process of its own. No mix is ever drawn."""
    rng, n = np.random.default_rng(seed), len(STATION)
    rate = RATES * rng.lognormal(0, 0.5, (n, 1)) * np.ones((11, 1, 1))
    age = rng.uniform(50, 900, n) + 30 * np.arange(11)[:, None]
    bunch = np.ones(4, int)
    if kind != "alike":
        rate *= rng.lognormal(0, 0.7, (STATIONS, 4))[STATION] * rng.lognormal(0, 0.3, (n, 4))
    if kind == "patchy":
        rate[..., 3] *= np.where(rng.random(n) < 0.3, 60, 0)
    if kind == "ageing":
        rate[..., 0] *= np.exp(age / 300 - 2)
    if kind == "drifting":
        rate *= np.exp(rng.normal(0, 0.15, (11, STATIONS, 4)).cumsum(axis=0))[:, STATION]
    if kind == "bunched":
        bunch[2] = 6
    finds = rng.poisson(rate[:10])
    year, section, family = np.repeat(np.indices(finds.shape).reshape(3, -1), finds.ravel(), axis=1)
    days_ago = 365 * (9 - year) + rng.integers(365, size=len(year))
    year, section, family, days_ago = np.repeat([year, section, family, days_ago], bunch[family], 1)
    mix = pooled_mix(
        family, section, STATION, np.ones(4),
        days_ago=days_ago, age=age[year, section], coming_age=age[10],
    )  # fmt: skip
    counts = np.zeros((n, 4))
    np.add.at(counts, (section, family), 1)
    return mix, rate[10] * bunch, counts


def shares(counts):
    return counts / counts.sum(axis=-1, keepdims=True)


KINDS = ["differing", "patchy", "ageing", "drifting", "bunched"]


@pytest.mark.parametrize("kind", KINDS)
def test_the_pooled_mix_beats_a_sections_own_and_the_networks(kind):
    mix, rate, counts = railway(kind, 0)
    network = shares(counts.sum(axis=0))

    def error(share):
        return np.square(share - shares(rate)).sum()

    assert error(mix.share) < 0.7 * min(error(network), error(shares(counts + network)))


def test_where_all_are_alike_pooling_invents_no_differences():
    mix, rate, _ = railway("alike", 0)
    assert np.abs(mix.share - shares(rate)).mean() < 0.02


def coverages(kind):
    mix, rate, _ = railway(kind, 1)
    by_station = mix.of_stations(STATION, rate.sum(axis=1))
    for found, truth in (mix, rate), (by_station, rate.reshape(STATIONS, -1, 4).sum(axis=1)):
        low, high = found.bounds(0.9)
        yield np.mean((low <= shares(truth)) & (shares(truth) <= high))


@pytest.mark.parametrize("kind", ["differing", "ageing"])
def test_the_bounds_hold_a_lasting_mix_about_nine_times_in_ten(kind):
    assert list(coverages(kind)) == pytest.approx([0.9, 0.9], abs=0.07)


def test_finds_that_come_in_bunches_do_not_narrow_the_bounds():
    assert min(coverages("bunched")) >= 0.9


@pytest.mark.parametrize("kind", KINDS)
def test_each_family_keeps_its_total(kind):
    mix, rate, _ = railway(kind, 2)
    assert rate.sum(axis=1) @ mix.share == pytest.approx(rate.sum(axis=0), rel=0.15)


def test_with_no_defects_the_assumed_shares_stand():
    assert pooled_mix([], [], [0, 1], [3, 1]).share == pytest.approx(np.array([[0.75, 0.25]] * 2))


@given(
    st.lists(st.tuples(st.integers(0, 2), st.integers(0, 3), st.integers(0, 9000))), st.randoms()
)
def test_any_log_gives_shares_within_their_bounds_in_any_order(defects, random):
    def mix_of(rows):
        family, section, day = np.array(rows, int).reshape(-1, 3).T
        ages = {"age": 9000.0 - day, "coming_age": [0, 50, np.nan, 1e6], "cohort": [0, 0, 1, 2]}
        return pooled_mix(family, section, [0, 0, 1, 1], [1, 2, 1e-3], days_ago=day, **ages)

    mix = mix_of(defects)
    low, high = mix.bounds()
    assert mix.share.sum(axis=1) == pytest.approx(1)
    assert ((low >= 0) & (low <= mix.share) & (mix.share <= high) & (high <= 1)).all()
    assert (mix_of(random.sample(defects, len(defects))).share == mix.share).all()


@pytest.mark.parametrize(("family", "section"), [([2], [0]), ([0], [1]), ([0, 1], [0])])
def test_a_defect_that_has_no_place_is_refused(family, section):
    with pytest.raises(ValueError, match="needs"):
        pooled_mix(family, section, [0], [1, 1])
