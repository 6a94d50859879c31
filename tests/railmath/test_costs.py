import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize

from railmath.costs import cost_curves, trial_ages


def cheapest(shape, ratio, discount, is_replaced, oldest):
    ages, one = trial_ages(oldest), np.ones(1)
    return cost_curves(
        ages, ages**shape, one, ratio * one, one, discount * one, is_replaced
    ).cheapest_age()[0]


@given(st.floats(1.3, 6), st.floats(0.1, 30))
def test_a_repaired_power_law_has_its_closed_form(shape, ratio):
    exact = (1 / ratio / (shape - 1)) ** (1 / shape)
    assert cheapest(shape, ratio, 0, False, oldest=40) == pytest.approx(exact, rel=0.01)


@given(st.floats(1.6, 6), st.floats(3, 100), st.floats(0, 1))
def test_a_replaced_unit_agrees_with_quadrature(shape, ratio, discount):
    def left(t):
        return np.exp(-(t**shape) - discount * t)

    def cost(age):
        failures = integrate.quad(lambda t: shape * t ** (shape - 1) * left(t), 0, age)[0]
        return (left(age) + ratio * failures) / integrate.quad(left, 0, age)[0]

    exact = optimize.minimize_scalar(cost, bounds=(0.01, 2.0), method="bounded").x
    assert cheapest(shape, ratio, discount, True, 20 ** (1 / shape)) == pytest.approx(
        exact, rel=0.01
    )


def test_no_age_pays_without_wear_or_when_a_failure_costs_no_more_than_a_renewal():
    assert cheapest(1, 50, 0, True, 20) == cheapest(3, 1, 0, True, 3) == np.inf
