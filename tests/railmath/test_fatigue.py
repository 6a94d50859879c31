import numpy as np
import pytest
from scipy import integrate, stats

from railmath import Normal, Weibull
from railmath.fatigue import Fatigue, RescaledLaw, Stresses, life_variation

# Glyuzberg et al.: mean stress, its s.d. and life at 25 t over those at 23.5 t, for R65 and R50.
PRINTED = {
    "switch blade": ((1.08, 1.02, 0.90), (1.12, 1.02, 0.85), 2.25),
    "stock rail": ((1.08, 1.04, 0.91), (1.10, 1.03, 0.87), 2.07),
    "crossing casting": ((1.11, 1.08, 0.86), (1.15, 1.05, 0.80), 2.06),
    "closure rail": ((1.10, 1.04, 0.94), (1.12, 1.16, 0.91), 1.31),
    "guard rail": ((1.05, 1.00, 1.00), (1.05, 0.97, 1.00), 1.28),
}


def stresses(mean, deviation, *_):
    return Stresses((23.5, 25), (1, mean), (0.2, 0.2 * deviation))


@pytest.mark.parametrize("element", PRINTED)
def test_a_slope_calibrated_on_r65_alone_predicts_the_r50_life(element):
    r65, r50, expected_slope = PRINTED[element]
    slope = Fatigue(stresses(*r65), 1).calibrated(r65[2], 25, 23.5).slope
    assert slope == pytest.approx(expected_slope, abs=0.006)
    assert Fatigue(stresses(*r50), slope).life_ratio(25, 23.5) == pytest.approx(r50[2], abs=0.02)


@pytest.mark.parametrize("endurance_limit", [0, 150, 260])
def test_the_damage_integral_agrees_with_adaptive_quadrature(endurance_limit):
    fatigue = Fatigue(Stresses((20, 25), (160, 200), (30, 35)), 3.5, endurance_limit)
    expected, _ = integrate.quad(
        lambda s: stats.norm.pdf(s, 200, 35) * s**3.5, endurance_limit, 900
    )
    assert fatigue.damage_per_cycle(25) == pytest.approx(expected, rel=1e-8)


def test_a_tonne_on_heavier_axles_is_fewer_cycles():
    in_proportion = Stresses((10, 20), (100, 200), (20, 40))
    loads = np.array([5, 15, 20, 40])
    assert Fatigue(in_proportion, 3).life_ratio(loads, 20) == pytest.approx((20 / loads) ** 2)


def test_the_probable_stress_lies_two_and_a_half_deviations_above_the_mean():
    measured = Stresses((20, 25), (160, 200), (30, 35))
    assert measured.quantile(25, 0.994) == pytest.approx(200 + 2.512 * 35, abs=0.01)


def test_a_rescaled_weibull_law_keeps_its_shape():
    rescaled = RescaledLaw(Weibull(3.0, 100.0), np.array(0.8))
    expected = stats.weibull_min(3, scale=80)
    assert rescaled.reliability(70) == pytest.approx(expected.sf(70))
    assert rescaled.hazard(70) == pytest.approx(expected.pdf(70) / expected.sf(70))
    assert rescaled.hazard_ratio(70) == pytest.approx(0.8**-3)


@pytest.mark.parametrize(("life", "reliability", "ratio"), [(0.90, 0.29, 1.64), (0.86, 0.18, 2.12)])
def test_the_printed_reliability_implies_a_lower_hazard_ratio_than_printed(
    life, reliability, ratio
):
    rescaled = RescaledLaw(Normal(1.0, life_variation(life, reliability)), np.array(life))
    assert rescaled.reliability(1) == pytest.approx(reliability)
    assert rescaled.hazard_ratio(1) == pytest.approx(ratio, abs=0.01)
