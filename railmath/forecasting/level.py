"""The failure level of a whole network, which drifts and has good and bad years."""

from dataclasses import dataclass

import numpy as np

from railmath.arrays import FloatArray

# A change is as likely to pass as to last, so both deviations have one lognormal prior: its median,
# and the deviation of its logarithm.
_CHANGE_PRIOR = (0.05, 1.0)
# The deviation of a steady trend, as a share of the level a year. Both are assumed.
_TREND_PRIOR = 0.03
_DEVIATIONS = np.geomspace(0.004, 1.0, 14)
_UNKNOWN = 1e4
_LOWEST_LEVEL = 0.05


@dataclass(frozen=True)
class NetworkLevel:
    """One item for each series. Variances are relative to the square of `level`.

    Attributes:
        level: The coming year's rate over the mean rate of the record.
        level_variance: Its uncertainty, beyond that of the mean rate.
        shock_variance: Of one year about the level.
        drift_variance: Of the level's change in a year.
        past: The multiplier that each past year had, (years back, series).
    """

    level: FloatArray
    level_variance: FloatArray
    shock_variance: FloatArray
    drift_variance: FloatArray
    past: FloatArray

    def lasting_variance(self, years: float) -> FloatArray:
        """Of the mean level over the coming years: (n + 1)(2n + 1)/6n steps of a random walk."""
        n = max(years, 1.0)
        return self.level_variance + self.drift_variance * (n + 1) * (2 * n + 1) / (6 * n)

    def variance(self, years: float) -> FloatArray:
        """The same with the shocks, which average out only beyond a year."""
        return self.lasting_variance(years) + self.shock_variance / max(years, 1.0)


def network_level(failures: FloatArray, expected: FloatArray, since: float = 0) -> NetworkLevel:
    """A local-level model of failures / expected, both (years back, series).

    The ratio is a random walk with a trend, plus a yearly shock, plus Poisson noise. A few years
    cannot fix those three, so a Kalman filter runs for each point of a grid and the results are
    averaged over the posterior. The trend is carried one year on, and no further. The record ended
    `since` years ago.
    """
    total = failures.sum(axis=0)
    expected = expected * total / np.maximum(expected.sum(axis=0), 1e-300)
    grids = np.meshgrid(_DEVIATIONS, _DEVIATIONS, np.linspace(-3, 3, 9))
    shock, drift, trend = (grid.reshape(-1, 1) for grid in grids)
    log_weight = _log_prior(shock) + _log_prior(drift) - 0.5 * trend**2 + 0 * total
    growth = np.exp(_TREND_PRIOR * trend)
    level, variance = np.ones_like(log_weight), np.full_like(log_weight, _UNKNOWN)
    for n, e in zip(failures[::-1], expected[::-1], strict=True):
        variance = variance + drift**2
        # The variance of n − e·level, over e, which stays finite in a year with no exposure.
        spread = 1 + e * (variance + shock**2)
        surprise = n - e * level
        log_weight -= 0.5 * (np.log(spread) + surprise**2 / (spread * np.maximum(e, 1e-300)))
        level = level + variance * surprise / spread
        variance = variance * (1 + e * shock**2) / spread
        level = level * np.where(e > 0, growth, 1)
    weight = np.exp(log_weight - log_weight.max(axis=0))

    def averaged(values: FloatArray) -> FloatArray:
        return np.sum(weight * values, axis=0) / weight.sum(axis=0)

    now = np.maximum(averaged(level), _LOWEST_LEVEL)
    unsure = averaged(variance + np.square(level - now)) - 1 / np.maximum(total, 1)
    unsure = np.where(total > 0, np.maximum(unsure, 0), 0)
    shocks, drifts = averaged(shock**2), averaged(drift**2)
    between_years = shocks + drifts * len(failures) / 6
    past = (1 + between_years * failures) / (1 + between_years * expected)
    return NetworkLevel(
        now, (unsure + since * drifts) / now**2, shocks / now**2, drifts / now**2, past
    )


def _log_prior(deviation: FloatArray) -> FloatArray:
    median, width = _CHANGE_PRIOR
    return -0.5 * np.square(np.log(deviation / median) / width)
