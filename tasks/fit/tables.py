"""A batch's rows of lifetime_fits, reliability_curves and tonnage_norms."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from railmath import Exponential
from railmath.arrays import FloatArray
from railmath.lifetimes.fit import OK
from railmath.lifetimes.reach import within_reach
from schemas.results.fits import (
    LIFETIME_FITS,
    RELIABILITY_CURVES,
    REPAIRED,
    REPLACED,
    TONNAGE_NORMS,
)
from tasks.cohort_laws import CohortLaw
from tasks.fit.batches import Batch
from tasks.fit.estimates import Estimate, estimates_of
from tasks.fit.observed import Observed, observe
from tasks.fit.selecting import Fitted, fit_batch

# An upper bound this far above its estimate means that the data set none.
_NO_BOUND = 1e4


@dataclass(frozen=True)
class Tabulated:
    """`rows` is by table name."""

    laws: list[CohortLaw]
    rows: dict[str, pl.DataFrame]


def tabulate(batch: Batch) -> Tabulated:
    fitted = fit_batch(batch)
    observed = observe(batch, fitted)
    parts = [_Rows(batch, fitted, observed, e) for e in estimates_of(batch, fitted, observed)]
    frames = {
        LIFETIME_FITS.name: [part.fits() for part in parts],
        RELIABILITY_CURVES.name: [part.curves() for part in parts],
        TONNAGE_NORMS.name: [part.norms() for part in parts],
    }
    rows = {name: pl.concat(pieces, how="diagonal") for name, pieces in frames.items()}
    return Tabulated(fitted.laws, rows)


def _with_bounds(name: str, value: FloatArray, low: FloatArray, high: FloatArray) -> dict[str, Any]:
    return {name: value.ravel(), f"{name}_lo": low.ravel(), f"{name}_hi": high.ravel()}


def _life(
    name: str, figures: Iterable[FloatArray], reach: FloatArray, scale: FloatArray | float = 1.0
) -> dict[str, Any]:
    # The normal law alone reaches below zero usage, where a life has no meaning.
    value, low, high = (np.maximum(values, 0.0) for values in figures)
    high = np.where(high / _NO_BOUND > value, np.nan, high)
    value, low, high = within_reach(value, low, high, reach)
    return _with_bounds(name, scale * value, scale * low, scale * high)


class _Rows:
    """The rows of one estimate."""

    def __init__(self, batch: Batch, fitted: Fitted, observed: Observed, estimate: Estimate):
        self._settings, self._lives = batch.settings.fit, fitted.likelihood.lives
        self._observed, self._estimate = observed, estimate
        self._cohorts = batch.sample.cohorts[estimate.cohorts].with_columns(
            family=pl.lit(estimate.law.family),
            method=pl.lit(estimate.method),
            oldest_usage=self._lives.last_usage[estimate.cohorts],
            after_failure=pl.when(pl.col("dataset") == "assets").then(
                pl.lit(REPAIRED if batch.is_repaired else REPLACED)
            ),
            **estimate.columns,
        )
        self._goes_on = batch.is_repaired or not batch.has_ages
        self._has_mean_count = batch.is_repaired
        behind = [fitted.laws[i].oldest_usage for i in estimate.cohorts]
        own = self._lives.last_usage[estimate.cohorts]
        self._reach = np.where(estimate.method == "borrowed", np.maximum(behind, own), own)[:, None]
        self._ok = np.flatnonzero(estimate.columns["status"] == OK)
        self._rails_per_km = self._cohorts["rails_per_km"].to_numpy()[:, None]

    def fits(self) -> pl.DataFrame:
        estimate, lives = self._estimate, self._lives
        survival = np.array([0.9, self._settings.gamma_percent / 100.0])
        outlived = np.array(estimate.bounded(lambda law: law.gamma_percent_life(survival)))
        mean_life = estimate.bounded(lambda law: law.mean_life())
        columns = {
            "n_units": (lives.n_units - self._goes_on * lives.n_failures)[estimate.cohorts].round(
                9
            ),
            "n_failures": lives.n_failures[estimate.cohorts],
            "exposure": lives.exposure[estimate.cohorts],
            "mean_error": self._mean_error(),
            **estimate.law.parameters,
            **_life("mean_life", mean_life, self._reach),
            **_life("b10_life", outlived[..., :1], self._reach),
            **_life("gamma_life", outlived[..., 1:], self._reach),
        }
        if isinstance(estimate.law, Exponential):
            columns |= _with_bounds("failure_rate", *estimate.bounded(lambda law: law.hazard(0.0)))
        rows = self._cohorts.with_columns(**columns).fill_nan(None)
        return rows.select(name for name in LIFETIME_FITS.names if name in rows)

    def curves(self) -> pl.DataFrame:
        estimate, ok, observed = self._estimate, self._ok, self._observed
        usage, seen = observed.usage[estimate.cohorts[ok]], observed.hazard[estimate.cohorts[ok]]
        hazard, least, most = np.maximum(
            estimate.bounded(lambda law: law.cumulative_hazard(usage), ok), 0.0
        )

        def per_km(hazard: FloatArray) -> FloatArray:
            # With no first rails to run out of, the count just goes on.
            return self._rails_per_km[ok] * (hazard if self._goes_on else -np.expm1(-hazard))

        with np.errstate(all="ignore"):
            columns = {
                "usage": usage.ravel(),
                "hazard": estimate.law[ok, None].hazard(usage).ravel(),
                "observed_reliability": np.exp(-seen).ravel(),
                "observed_per_km": per_km(seen).ravel(),
                **_with_bounds("reliability", np.exp(-hazard), np.exp(-most), np.exp(-least)),
                **_with_bounds("failures_per_km", per_km(hazard), per_km(least), per_km(most)),
            }
        if self._has_mean_count:
            columns |= _with_bounds("mean_count", hazard, least, most)
            columns |= {"observed_mean_count": seen.ravel(), "observed_reliability": np.nan}
        labels = self._cohorts.select("cohort", "family", "method", "unit", "is_selected")
        oldest = self._cohorts["oldest_usage"].to_numpy()[ok, None]
        columns["is_extrapolated"] = (usage > oldest * (1.0 + 1e-9)).ravel()
        rows = labels[np.repeat(ok, usage.shape[1])].with_columns(**columns)
        return rows.filter(pl.col("usage").is_not_nan())

    def norms(self) -> pl.DataFrame:
        """Equivalent tonnage turns back into gross at the ratio of the cohort's own past."""
        is_rail = self._cohorts["rails_per_km"].is_not_null() & self._cohorts["is_age_known"]
        ok, limits = self._ok[is_rail.to_numpy()[self._ok]], np.unique(self._settings.limits_per_km)
        survival = 1.0 - limits / self._rails_per_km[ok]
        survival[survival <= 0] = np.nan
        reached = self._estimate.bounded(lambda law: law.gamma_percent_life(survival), ok)
        gross = self._cohorts["gross_per_equivalent"].to_numpy()[ok, None]
        oldest = self._cohorts["oldest_usage"].to_numpy()[ok, None]
        labels = self._cohorts.select("cohort", "family", "method", "is_selected", "evidence")
        rows = labels[np.repeat(ok, len(limits))].with_columns(
            limit_per_km=np.tile(limits, len(ok)),
            norm_mt=float(self._settings.norm_mt),
            is_extrapolated=(reached[0] > oldest).ravel(),
            **_life("tonnage_mt", reached, self._reach[ok], gross),
        )
        return rows.with_columns(ratio_to_norm=pl.col("tonnage_mt") / pl.col("norm_mt"))

    def _mean_error(self) -> FloatArray:
        observed, cohorts = self._observed, self._estimate.cohorts
        is_point = observed.is_point[cohorts] & np.isfinite(self._rails_per_km)
        with np.errstate(all="ignore"):
            failed = self._estimate.law[:, None].failure_probability(observed.usage[cohorts])
            error = np.abs(failed / observed.failed_share[cohorts] - 1.0)
            return error.sum(axis=1, where=is_point) / is_point.sum(axis=1)
