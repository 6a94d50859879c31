import numpy as np
import pytest

from railmath import (
    Exponential,
    ExponentialNormalCompeting,
    ExponentialNormalMixture,
    Lives,
    Lognormal,
    TruncatedNormal,
    Weibull,
    select_law,
)
from railmath.lifetimes.credibility import (
    credible_multiplier,
    variance_between,
    with_hazard_times,
)


def simulate(truth, n_cohorts, n_units, longest):
    rng, n = np.random.default_rng(0), n_cohorts * n_units
    life = truth.inverse_cumulative_hazard(rng.exponential(size=n))
    end = rng.uniform(0.2, 1, n) * longest
    return Lives(np.minimum(life, end), life <= end, cohort=np.repeat(range(n_cohorts), n_units))


@pytest.mark.parametrize(
    "truth",
    [
        Exponential(100.0),
        Weibull(0.6, 100.0),
        Lognormal(4.5, 0.6),
        ExponentialNormalCompeting(150.0, 15.0, 200.0),
        ExponentialNormalMixture(110.0, 15.0, 150.0, 0.4),
    ],
    ids=lambda law: law.family,
)
def test_the_true_family_is_selected_most_of_the_time(truth):
    assert np.mean(select_law(simulate(truth, 12, 500, 300)).family == truth.family) > 0.6


def test_selected_laws_stay_near_the_truth_half_as_far_again_as_the_data():
    truth = Weibull(2.0, 200.0)
    selection = select_law(simulate(truth, 60, 500, 100))
    laws = [selection.fits[name].law[i] for i, name in enumerate(selection.family)]
    ahead = [np.diff(law.cumulative_hazard([100, 150]))[0] for law in (truth, *laws)]
    assert np.abs(np.log(np.divide(ahead[1:], ahead[0]))).max() < np.log(4)


def test_a_dozen_random_failures_seldom_give_a_wild_mean_life():
    selection = select_law(
        simulate(Exponential(100.0), 300, 120, 18), [Exponential, Weibull, Lognormal]
    )
    fits = selection.fits.values()
    lives = np.array([fit.law.mean_life() for fit in fits])
    by_aic_alone = np.choose(np.nanargmin([fit.aic for fit in fits], axis=0), lives)
    selected = [selection.fits[name].law[i].mean_life() for i, name in enumerate(selection.family)]
    assert np.mean(by_aic_alone > 500) > 0.05
    assert np.mean(np.greater(selected, 500)) < 0.02


def test_a_lognormal_must_clearly_beat_the_weibull():
    selection = select_law(simulate(Weibull(3.0, 100.0), 100, 30, 130), [Weibull, Lognormal])
    gain = selection.fits["weibull"].aic - selection.fits["lognormal"].aic
    assert np.mean(gain > 0) > 0.3
    assert gain[selection.family == "lognormal"].min() >= 2


def test_a_flexible_law_that_dooms_the_survivors_is_passed_over_despite_its_aic():
    ends = np.arange(100.0, 1100, 100)
    failures = [20, 20, 20, 20, 20, 20, 20, 20, 30, 120]
    lives = Lives(
        [0, *ends], [*np.ones(10), 0], time_to=[*ends, np.nan], weight=[*failures, 10_000]
    )
    selection = select_law(lives)
    name = ExponentialNormalCompeting.family
    assert selection.fits[name].aic < selection.fits[selection.family].aic - 50
    assert selection.fits[name].law.reliability(1500) < 0.1
    assert "departs too far" in selection.verdicts[name]
    assert selection.fits[selection.family].law.reliability(1500) > 0.85


def test_one_bad_section_is_not_taken_for_a_law_of_wear():
    rng = np.random.default_rng(0)
    time = np.concatenate([rng.uniform(0, 1000, 60), rng.normal(400, 40, 40), [1000]])
    selection = select_law(Lives(time, time < 1000, weight=np.where(time < 1000, 1, 5000)))
    name = ExponentialNormalMixture.family
    assert selection.fits[name].aic < selection.fits[selection.family].aic - 10
    assert "cluster" in selection.verdicts[name]


def test_clear_wear_is_selected_however_far_it_departs_from_a_constant_rate():
    lives = Lives([88, 91, 93, 95, 96, 97, 99, 100], [*np.ones(7), 0], weight=[*np.ones(7), 200])
    assert select_law(lives, [Exponential, Weibull]).family == "weibull"


def test_two_failures_are_too_few_to_select_a_shape():
    selection = select_law(Lives([98, 99, 100], [1, 1, 0]))
    assert selection.fits["weibull"].aic < selection.fits["exponential"].aic
    assert selection.family == "exponential"


def test_the_variance_between_cohorts_is_recovered():
    rng = np.random.default_rng(0)
    expected = rng.uniform(0.5, 10, 4000)
    failures = rng.poisson(expected * rng.gamma(5, 1 / 5, 4000))
    assert variance_between(failures, expected) == pytest.approx(0.2, rel=0.15)


def test_a_multiplier_is_the_gamma_mean_unless_the_failures_refute_it():
    mean, _ = credible_multiplier(np.array([0.0, 3.0, 9.0]), np.array([0.0, 2.0, 0.01]), 0.5)
    # 8.231 is the 2.5% point of χ² with 18 degrees of freedom.
    assert mean == pytest.approx([1, (2 + 3) / (2 + 2), 8.231 / 2 / 0.01], rel=1e-4)


@pytest.mark.parametrize("law", [Exponential(9.0), Weibull(2.0, 9.0), TruncatedNormal(20.0, 6.0)])
def test_a_multiplied_law_has_the_multiplied_hazard(law):
    factors = np.array([0.01, 1.0, 30.0])
    assert with_hazard_times(law, factors, 7.0).hazard(7.0) == pytest.approx(
        factors * law.hazard(7.0), rel=1e-4
    )
