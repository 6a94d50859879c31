"""Speed and attained likelihood of Weibull and lognormal fits, beside three other libraries.

The peers are no dependencies of railcast. From the checkout, in an environment of their own:

    pip install relife surpyval lifelines
    python -m benchmarks.fits
"""

import argparse
import time
import warnings
from collections.abc import Callable
from importlib import import_module, metadata, util

import numpy as np
from scipy import stats

from railmath import Lives, Lognormal, Weibull, fit_law
from railmath.arrays import BoolArray, FloatArray

UNITS = 200
CENSORED_SHARE = 0.85
REPEATS = 5
ONE_BY_ONE = 500

# Each gives (shape, scale) for the Weibull and (location, scale) for the lognormal.
Fitter = Callable[[str, FloatArray, BoolArray], tuple[float, float]]


def simulate(family: str, n_cohorts: int) -> tuple[FloatArray, BoolArray]:
    """Cohorts of different laws, whose units are each censored at a usage of their own."""
    rng = np.random.default_rng(1)
    shape, scale = rng.uniform([[1.0], [200.0]], [[4.0], [3000.0]], (2, n_cohorts))[..., None]
    size = (n_cohorts, UNITS)
    lives = rng.weibull(shape, size) if family == "weibull" else rng.lognormal(0, 1 / shape, size)
    watched = rng.uniform(0.2, 1.0, size)
    watched *= np.quantile(lives / watched, 1 - CENSORED_SHARE, axis=1, keepdims=True)
    return scale * np.minimum(lives, watched), lives <= watched


def with_railmath(family: str, usage: FloatArray, failed: BoolArray) -> FloatArray:
    """From raw arrays to estimates with standard errors."""
    lives = Lives(usage.ravel(), failed.ravel(), cohort=np.repeat(np.arange(len(usage)), UNITS))
    fit = fit_law(Weibull if family == "weibull" else Lognormal, lives)
    assert np.isfinite(list(fit.standard_errors.values())).all()
    return np.column_stack(list(fit.law.parameters.values()))


def with_relife(family: str, usage: FloatArray, failed: BoolArray) -> tuple[float, float]:
    shape, rate = import_module("relife.lifetime_models").Weibull().fit(usage, failed).get_params()
    return shape, 1 / rate


def with_surpyval(family: str, usage: FloatArray, failed: BoolArray) -> tuple[float, float]:
    surpyval = import_module("surpyval")
    if family == "weibull":
        return tuple(surpyval.Weibull.fit(usage, (~failed).astype(int)).params[::-1])
    return tuple(surpyval.LogNormal.fit(usage, (~failed).astype(int)).params)


def with_lifelines(family: str, usage: FloatArray, failed: BoolArray) -> tuple[float, float]:
    lifelines = import_module("lifelines")
    if family == "weibull":
        fit = lifelines.WeibullFitter().fit(usage, failed)
        return fit.rho_, fit.lambda_
    fit = lifelines.LogNormalFitter().fit(usage, failed)
    return fit.mu_, fit.sigma_


# relife has no lognormal law.
PEERS: dict[str, dict[str, Fitter]] = {
    "weibull": {"relife": with_relife, "surpyval": with_surpyval, "lifelines": with_lifelines},
    "lognormal": {"surpyval": with_surpyval, "lifelines": with_lifelines},
}


def log_likelihood(
    family: str, estimates: FloatArray, usage: FloatArray, failed: BoolArray
) -> FloatArray:
    """By SciPy, so that no library marks its own work."""
    first, second = estimates.T[..., None]
    if family == "weibull":
        law = stats.weibull_min(first, scale=second)
    else:
        law = stats.lognorm(second, scale=np.exp(first))
    return np.where(failed, law.logpdf(usage), law.logsf(usage)).sum(axis=1)


def compare(family: str, n_cohorts: int, n_for_lifelines: int) -> None:
    usage, failed = simulate(family, n_cohorts)
    seconds = []
    for _ in range(REPEATS):
        start = time.process_time()
        estimates = with_railmath(family, usage, failed)
        seconds.append(time.process_time() - start)
    ours = float(np.median(seconds)) / n_cohorts
    attained = log_likelihood(family, estimates, usage, failed)
    print(f"| {family} | railmath | {n_cohorts} | {1e3 * ours:.3f} | 1 | | |", flush=True)

    # The peers fit one cohort a call, so railmath is timed that way too.
    start, n = time.process_time(), min(n_cohorts, ONE_BY_ONE)
    for i in range(n):
        fit = fit_law(Weibull if family == "weibull" else Lognormal, Lives(usage[i], failed[i]))
        assert np.isfinite(list(fit.standard_errors.values())).all()
    alone = (time.process_time() - start) / n
    print(f"| {family} | railmath, one a call | {n} | {1e3 * alone:.2f} | {alone / ours:.0f} | | |")

    for name, fitter in PEERS[family].items():
        if util.find_spec(name) is None:
            print(f"| {family} | {name} is not installed | | | | | |")
            continue
        n = min(n_cohorts, n_for_lifelines) if name == "lifelines" else n_cohorts
        fitter(family, usage[0], failed[0])
        start = time.process_time()
        estimates = np.array([fitter(family, usage[i], failed[i]) for i in range(n)])
        theirs = (time.process_time() - start) / n
        lead = log_likelihood(family, estimates, usage[:n], failed[:n]) - attained[:n]
        print(
            f"| {family} | {name} {metadata.version(name)} | {n} | {1e3 * theirs:.1f} "
            f"| {theirs / ours:.0f} | {np.nanmax(lead):.0e} | {(~(lead > -0.01)).sum()} |",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cohorts", type=int, default=2000)
    parser.add_argument("--lifelines", type=int, default=2000, help="cohorts for the slowest peer")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    print("| Law | Library | Cohorts | CPU ms a fit | Ratio | Best ℓ over ours | 0.01 below ours |")
    print("|---|---|---|---|---|---|---|")
    for family in PEERS:
        compare(family, options.cohorts, options.lifelines)


if __name__ == "__main__":
    main()
