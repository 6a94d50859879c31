"""Finds the pauses in a log of events that are too long to be chance.

A pause is judged against the time around it, up to three times as long on each side. The count
that it should have held is negative binomial: as uncertain as that time's rate, and as uneven as
that time's counts or the whole log's. Days are whole numbers, and an event is a day on which
anything was logged, so that a burst counts once.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from railmath.arrays import FloatArray, IntArray

# All assumed. FALSE_ALARM is the chance that honest logs, all together, are given a silence.
FALSE_ALARM = 0.003
LEAST_EXPECTED = 8.0
LEAST_DAYS = 28
_YEAR = 365.25
_REACH = 3
_WINDOWS = 12
# More pauses of about one length than this are the log's habit, as with yearly test campaigns.
_MOST_ALIKE = 3


@dataclass(frozen=True)
class Silence:
    """It runs from `start` up to, but not into, `stop`. `rate` is of the events around it."""

    start: int
    stop: int
    rate: float


@dataclass(frozen=True)
class EventLog:
    """Sorted distinct `days`, and the spells of service [first, last) of what could give them.

    `may_start_new`: the equipment may have been new at the start, and so slow to begin failing.
    """

    days: IntArray
    first: IntArray
    last: IntArray
    weight: FloatArray
    may_start_new: bool = True

    def in_service(self, since: float, until: float) -> float:
        return float(self.weight[(self.first <= since) & (self.last > until)].sum())


def find_silences(log: EventLog, n_logs: int = 1, dispersion: float = 0.0) -> list[Silence]:
    """The silences of one of `n_logs` logs, whose rates vary at least by `dispersion`, as CV².

    A few stray days long before the rest are taken for mistyped dates, and lie within a silence.
    """
    start, stop = int(log.first.min()), int(log.last.max())
    days = log.days[(log.days >= start) & (log.days < stop)]
    long_before = np.flatnonzero(np.diff(days[: 2 + len(days) // 100]) > _YEAR)
    n_strays = int(long_before.max(initial=-1)) + 1
    days = days[n_strays:]
    starts, stops = np.append(start, days + 1), np.append(days, stop)
    lengths = stops - starts
    rough = len(days) * lengths / np.maximum(stop - start - lengths, 1)
    found: list[Silence] = []
    # A pause may lie where the rate is well above its mean, so the first sieve is a wide one.
    for i in np.flatnonzero((lengths >= LEAST_DAYS) & (rough >= LEAST_EXPECTED / 2)).tolist():
        length = int(lengths[i])
        is_alike = lengths >= length / 2
        if _is_habit(starts, stops, i):
            continue
        clock = days - np.cumsum(lengths * is_alike)[:-1]
        end = stop - int(lengths[is_alike].sum())
        at = int(starts[i] - lengths[:i][is_alike[:i]].sum())
        low, high = max(start, at - _REACH * length), min(end, at + _REACH * length)
        near = clock[(clock >= low) & (clock < high)]
        if high - low < LEAST_DAYS or not len(near):
            continue
        rate = len(near) / (high - low)
        expected = rate * length * _share_at_risk(log, starts[i], stops[i], i == 0)
        if i in (0, len(days)):
            is_new = i == 0 and log.may_start_new
            expected *= _fading(np.abs(near + 0.5 - at), length, high - low, is_new=is_new)
        else:
            # Earlier pauses that passed for chance show how quiet that side is.
            quiet = starts[i] - at - sum(silence.stop - silence.start for silence in found)
            days_beside = at - low + max(quiet, 0) * (low == start), high - at
            expected *= _quieter_side(near, at, days_beside, rate)
        variation = 1 / len(near) + max(
            dispersion,
            _unevenness(near, low, high, _WINDOWS),
            *(_unevenness(clock, start, end, (end - start) // span) for span in (length, 365)),
        )
        chance = special.betainc(
            1 / variation, 1 + n_strays * (i == 0), 1 / (1 + variation * expected)
        )
        tries = (stop - start) / length * max(expected / (1 + variation * expected), 1)
        if expected >= LEAST_EXPECTED and chance * tries * n_logs < FALSE_ALARM:
            found.append(Silence(int(starts[i]), int(stops[i]), rate))
    return found


def yearly_dispersion(counts: FloatArray) -> float:
    """The CV² of rates from year to year, by the median change. Rows are logs, columns years."""
    a, b = counts[:, 1:].ravel(), counts[:, :-1].ravel()
    total = (a + b)[is_telling := (a > 0) & (b > 0) & (a + b >= 10)]
    if len(total) < 30:
        return 0.0
    ratio = np.median(np.square(a - b)[is_telling] / total) / special.chdtri(1, 0.5)
    return float(max(ratio - 1, 0) / np.median(total / 2))


def _is_habit(starts: IntArray, stops: IntArray, i: int) -> bool:
    """Pauses like it are common, or one falls in the same season of most years."""
    lengths = stops - starts
    is_alike = lengths >= lengths[i] / 2
    if is_alike.sum() > _MOST_ALIKE + (is_alike[0] and i != 0):
        return True
    years = np.arange(-_MOST_ALIKE - 1, _MOST_ALIKE + 2)
    same_day = (starts[i] + stops[i]) / 2 + _YEAR * years[years != 0]
    same_day = same_day[(same_day >= starts[0]) & (same_day < stops[-1])]
    pause = np.searchsorted(starts, same_day, side="right") - 1
    return bool(lengths[i] < _YEAR and 2 * is_alike[pause].sum() >= max(len(pause), 1))


def _share_at_risk(log: EventLog, start: int, stop: int, is_first: bool) -> float:
    """What was laid or removed meanwhile, or just before, owes the pause no events."""
    middle, step = (start + stop) / 2, min((stop - start) / 2, _YEAR)
    if is_first:
        beside = min(stop + step, log.last.max() - 1)
        return min(log.in_service(middle, middle) / max(log.in_service(beside, beside), 1), 1)
    beside = max(start - step, log.first.min())
    return log.in_service(beside, min(middle, start + step)) / max(
        log.in_service(beside, beside), 1
    )


def _quieter_side(near: IntArray, at: int, days: tuple[int, int], rate: float) -> float:
    """The share of the mean rate that a pause's quieter side allows, at two standard errors."""
    counts = np.array([(near < at).sum(), (near >= at).sum()])
    most = (counts + 2 * np.sqrt(counts) + 1) / np.maximum(days, 1)
    return float(min(most.min() / rate, 1))


def _fading(distances: FloatArray, length: int, reach: int, *, is_new: bool) -> float:
    """The share of the mean rate that is left in a pause at the log's edge, if it falls that way.

    New equipment starts to fail slowly. So the events' `distances` from the pause, up to `reach`,
    are fitted with a power law that is zero at the edge. What may be new is given the steepest
    law within one standard error. Elsewhere it is the flattest, as a missed silence is unsafe.
    """
    shapes, near = np.linspace(1, 8, 71), length / (length + reach)
    logs = np.log((length + distances) / (length + reach))
    fit = len(logs) * np.log(shapes / (1 - near**shapes)) + shapes * logs.sum()
    shape = shapes[fit >= fit.max() - 0.5][-1 if is_new else 0]
    return float(near**shape / (1 - near**shape) * reach / length)


def _unevenness(clock: IntArray, start: int, end: int, n_windows: int) -> float:
    """The CV² beyond Poisson's, from the changes between equal windows, which a trend barely moves.

    Half a standard error is taken off, so that small counts do not feign it.
    """
    if n_windows < 4:
        return 0.0
    counts = np.histogram(clock + 0.5, n_windows, (start, end))[0]
    ratio = np.square(np.diff(counts)).mean() / 2 / counts.mean()
    return float(max(ratio - 1 - np.sqrt(3 / n_windows) / 2, 0) / counts.mean())
