"""How the guards change the selected law, against known truth: `python -m benchmarks.selection`.

Every cohort is synthetic.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from railmath import Exponential, Law, Lives, Lognormal, TruncatedNormal, Weibull, select_law
from railmath.arrays import FloatArray

COHORTS = 200
FAMILIES = (Exponential, Weibull, TruncatedNormal, Lognormal)
TRUTHS = {
    "exponential": Exponential(100.0),
    "Weibull, shape 0.7": Weibull(0.7, 100.0),
    "Weibull, shape 1.5": Weibull(1.5, 100.0),
    "Weibull, shape 3": Weibull(3.0, 100.0),
    "truncated normal": TruncatedNormal(100.0, 35.0),
    "lognormal, scale 0.5": Lognormal(4.5, 0.5),
    "lognormal, scale 1": Lognormal(4.5, 1.0),
}
# About how many units fail, and what share of the cohort they are.
SIZES = ((12, 0.1), (12, 0.5), (40, 0.1), (40, 0.5), (200, 0.3))


def simulate(truth: Law, failures: int, share: float, rng: np.random.Generator) -> Lives:
    cohort = np.repeat(np.arange(COHORTS), round(failures / share))
    life = truth.inverse_cumulative_hazard(rng.exponential(size=len(cohort)))
    end = rng.uniform(0.5, 1.5, len(cohort)) * truth.gamma_percent_life(1 - share)
    return Lives(np.minimum(life, end), life <= end, cohort=cohort)


def hazard_ahead(law: Law, lives: Lives) -> FloatArray:
    """That of a typical survivor, as it goes on by half the oldest usage."""
    start, end = law.cumulative_hazard(np.outer([2 / 3, 7 / 6], lives.last_usage))
    return np.asarray(end - start)


def errors(truth: Law, lives: Lives) -> Iterator[dict[str, Any]]:
    selection = select_law(lives, FAMILIES)
    fits = selection.fits.values()
    life = [fit.law.mean_life() / truth.mean_life() for fit in fits]
    ahead = [hazard_ahead(fit.law, lives) / hazard_ahead(truth, lives) for fit in fits]
    choices = {
        "AIC alone": np.nanargmin([fit.aic for fit in fits], axis=0),
        "guarded": np.argmax([selection.family == name for name in selection.fits], axis=0),
    }
    for rule, choice in choices.items():
        yield {
            "rule": rule,
            "life_5_times_too_long": np.mean(np.choose(choice, life) > 5),
            "log_hazard_ratio": np.log(np.choose(choice, ahead)).mean(),
            "its_square": np.square(np.log(np.choose(choice, ahead))).mean(),
        }


if __name__ == "__main__":
    rng = np.random.default_rng(1)
    rows = pl.DataFrame(
        {"truth": name, **row}
        for name, truth in TRUTHS.items()
        for size in SIZES
        for row in errors(truth, simulate(truth, *size, rng))
    )
    table = rows.group_by("truth", "rule", maintain_order=True).agg(
        pl.col("life_5_times_too_long").mean(),
        hazard_over_truth=pl.col("log_hazard_ratio").mean().exp(),
        rms_log_error=pl.col("its_square").mean().sqrt(),
    )
    with pl.Config(tbl_rows=-1, tbl_width_chars=140, float_precision=3):
        print(table)
