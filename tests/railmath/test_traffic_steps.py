import numpy as np
import pytest

from railmath.traffic_steps import MONTHS, level_after_step

MONTH = np.arange(MONTHS)


def levels(rates, noise=0.1):
    rates = rates * np.random.default_rng(0).lognormal(0, noise, (300, MONTHS))
    return level_after_step(30.4 * rates, np.full(rates.shape, 30.4))


@pytest.mark.parametrize("ratio", [3, 0.4])
@pytest.mark.parametrize("months", [3, 7])
def test_a_step_that_has_lasted_a_quarter_gives_the_new_level(ratio, months):
    assert levels(np.where(months > MONTH, ratio, 1)).mean() == pytest.approx(ratio, rel=0.02)


@pytest.mark.parametrize(
    "rates",
    [
        np.ones(MONTHS),
        np.where(MONTH < 1, 5, 1),
        np.where(MONTH < 2, 3, 1),
        np.where(MONTH % 12 < 3, 3, 1),
        np.where(MONTH < 4, 0, 1),
    ],
    ids=["noise", "one month", "two months", "every harvest", "not yet reported"],
)
def test_what_does_not_last_is_no_step(rates):
    assert np.isfinite(levels(rates)).mean() < 0.01
