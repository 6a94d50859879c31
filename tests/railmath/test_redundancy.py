import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from railmath.redundancy import Blocks, independent_graph, khidirov_graph

devices = st.lists(st.tuples(st.floats(-9, -2), st.integers(1, 16)), min_size=1, max_size=5).map(
    lambda rows: Blocks(10 ** np.array([r for r, _ in rows]), np.array([n for _, n in rows]))
)


def block(rate, channels):
    return Blocks(np.array([rate]), np.array([channels]))


@pytest.mark.parametrize("channels", [1, 2, 3, 16])
def test_mean_life_is_the_harmonic_sum_over_the_rate(channels):
    expected = sum(1 / k for k in range(1, channels + 1)) / 2e-5
    assert block(2e-5, channels).mean_life() == pytest.approx(expected, rel=1e-10)
    unrepaired = independent_graph(2e-5, 0.0, channels)
    assert unrepaired.mean_time_to_absorption([channels]) == pytest.approx(expected)


def test_two_independent_channels_with_repair_follow_the_textbook():
    rate, repair = 3e-5, 0.5
    life = independent_graph(rate, repair, 2).mean_time_to_absorption([2])
    assert life == pytest.approx((3 * rate + repair) / (2 * rate**2), rel=1e-12)


@pytest.mark.parametrize("graph", [khidirov_graph, independent_graph])
def test_one_channel_is_a_plain_repairable_unit(graph):
    assert graph(0.01, 0.5, 1).steady_state()[1] == pytest.approx(0.01 / 0.51)
    assert graph(0.01, 0.5, 1).mean_time_to_absorption([1]) == pytest.approx(100)


@pytest.mark.parametrize("channels", [2, 3, 16])
def test_with_quick_repair_the_papers_graph_gains_nothing_over_no_repair(channels):
    life = khidirov_graph(2e-5, 1.0, channels).mean_time_to_absorption([channels])
    assert life == pytest.approx(block(2e-5, channels).mean_life(), rel=1e-4)


@given(devices)
def test_importance_is_the_elasticity_of_mean_life(device):
    better = Blocks(device.rate * np.exp(-1e-6 * np.eye(len(device.rate))[0]), device.channels)
    elasticity = np.log(better.mean_life() / device.mean_life()) / 1e-6
    assert device.importance()[0] == pytest.approx(elasticity, abs=1e-5)


@pytest.mark.parametrize("channels", [1, 2, 3])
def test_a_short_test_interval_follows_the_power_rule(channels):
    expected = (1e-12 * (channels + 1)) ** (1 / channels) / 2e-5
    assert block(2e-5, channels).test_interval(1e-12) == pytest.approx(expected, rel=1e-3)


def test_the_test_interval_gives_the_target_in_simulation():
    device = Blocks(np.array([2e-5, 5e-5]), np.array([2, 3]))
    interval, rng = device.test_interval(0.05), np.random.default_rng(0)
    first, second = rng.exponential(5e4, (2, 400_000)), rng.exponential(2e4, (3, 400_000))
    life = np.minimum(first.max(axis=0), second.max(axis=0))
    assert np.maximum(1 - life / interval, 0).mean() == pytest.approx(0.05, rel=0.015)


@given(devices, st.floats(1e-12, 0.5))
def test_another_channel_never_shortens_the_test_interval(device, target):
    spare = Blocks(device.rate, device.channels + 1)
    assert spare.test_interval(target) >= device.test_interval(target) > 0
