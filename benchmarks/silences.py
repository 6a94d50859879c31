"""How often silences and traffic steps are found, rightly or not: `python -m benchmarks.silences`.

Every log is synthetic: ten years of days, with the stated mean number of failures a year.
"""

from collections.abc import Callable

import numpy as np

from railmath.arrays import FloatArray
from railmath.silences import EventLog, find_silences
from railmath.traffic_steps import MONTHS, level_after_step

DRAWS = 200
DAY = np.arange(3650)
RATES: dict[str, Callable[[np.random.Generator], FloatArray]] = {
    "steady": lambda _: np.ones(len(DAY)),
    "winter 10 times summer": lambda _: np.exp(1.15 * np.cos(2 * np.pi * DAY / 365)),
    "winter only": lambda _: 1.0 * (np.cos(2 * np.pi * DAY / 365) > 0.5),
    "years swing twofold": lambda rng: rng.gamma(4, size=10)[DAY // 365],
    "months swing threefold": lambda rng: rng.gamma(1, size=122)[DAY // 30],
    "new and wearing out": lambda _: (DAY + 1.0) ** 2,
    "two test weeks a year": lambda rng: 1.0 * (rng.integers(26) == DAY // 7 % 26),
}
LOSSES = {
    "a missing year": DAY // 365 == 6,
    "two missing years": np.isin(DAY // 365, (3, 7)),
    "a start 3 years late": DAY < 1095,
    "a stop a year ago": DAY >= 3285,
}


def share_flagged(shape: str, per_year: int, is_lost: np.ndarray | bool = False) -> float:
    rng, flagged = np.random.default_rng(per_year), 0
    for _ in range(DRAWS):
        rate = RATES[shape](rng)
        days = DAY[(rng.poisson(rate / rate.mean() * per_year / 365) > 0) & ~np.asarray(is_lost)]
        log = EventLog(days, np.array([0]), np.array([len(DAY)]), np.ones(1))
        flagged += bool(find_silences(log))
    return flagged / DRAWS


def share_of_steps(noise: float, ratio: float, months: int, season: float = 0) -> float:
    rng, month = np.random.default_rng(0), np.arange(MONTHS)
    phase = rng.uniform(0, 2 * np.pi, (20 * DRAWS, 1))
    amount = np.exp(season * np.cos(phase + month * np.pi / 6))
    amount *= rng.lognormal(0, noise, amount.shape) * np.where(month < months, ratio, 1)
    return float(np.isfinite(level_after_step(amount, np.full(amount.shape, 30.4))).mean())


def main() -> None:
    sizes = (3, 12, 30, 300)
    print("| Failures a year |", " | ".join(map(str, sizes)), "|\n|---|---|---|---|---|")
    rows = [(f"honest: {shape}", shape, np.False_) for shape in RATES]
    for name, shape, is_lost in (*rows, *((name, "steady", x) for name, x in LOSSES.items())):
        print(
            f"| {name} |", " | ".join(f"{share_flagged(shape, n, is_lost):.1%}" for n in sizes), "|"
        )
    noises = (0.05, 0.1, 0.2)
    print("\n| Monthly noise |", " | ".join(f"{n:.0%}" for n in noises), "|\n|---|---|---|---|")
    for name, *case in (
        ("no step", 1, 0),
        ("no step, strong seasons", 1, 0, 0.5),
        ("one month tripled", 3, 1),
        ("tripled 3 months ago", 3, 3),
        ("halved 3 months ago", 0.5, 3),
        ("up 50% 3 months ago", 1.5, 3),
    ):
        print(f"| {name} |", " | ".join(f"{share_of_steps(n, *case):.1%}" for n in noises), "|")


if __name__ == "__main__":
    main()
