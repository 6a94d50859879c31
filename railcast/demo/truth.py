"""The laws that the synthetic network obeys. Every figure is invented, at a realistic level."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr

Floats = NDArray[np.float64]
CumulativeHazard = Callable[[Floats], Floats]

RAILS_PER_KM = 80

# Shapes of the gamma multipliers on the hazard, each with mean 1 and variance 1 / shape.
STATION_EFFECT_SHAPE = 6.0
ASSET_EFFECT_SHAPE = 5.0
NETWORK_YEAR_SHAPE = 100.0
STATION_YEAR_SHAPE = 30.0

# A defect is detectable for a Weibull tonnage before it breaks; a test finds it or misses it.
DELAY_SHAPE = 2.0
DELAY_SCALE_MT = 16.0
DETECTION_PROBABILITY = 0.85

# The chance that a defect reaches its next stage before it is logged.
PROGRESSION_PROBABILITY = 0.4

# Damage per tonne grows as this power of the axle load.
WEAR_EXPONENT = 2.0


def exponential(mean: float) -> CumulativeHazard:
    return lambda usage: usage / mean


def weibull(shape: float, scale: float) -> CumulativeHazard:
    return lambda usage: (usage / scale) ** shape


def truncated_normal(location: float, scale: float) -> CumulativeHazard:
    return lambda usage: log_ndtr(location / scale) - log_ndtr((location - usage) / scale)


def mixture(share: float, first: CumulativeHazard, second: CumulativeHazard) -> CumulativeHazard:
    return lambda usage: (
        -np.logaddexp(np.log(share) - first(usage), np.log1p(-share) - second(usage))
    )


@dataclass(frozen=True)
class DefectFamily:
    """One way for an R65 rail to fail, over Mt of ordinary traffic."""

    codes: tuple[str, ...]
    stages: int
    ends_in_limit_state: bool
    law: CumulativeHazard


# Together about 1 failure per km by 500 Mt and 4 by 1200 Mt, as at Bilajari station.
RAIL_DEFECTS = (
    DefectFamily(("14.2", "14.1"), 5, True, exponential(140_000)),
    DefectFamily(("24.2", "74.2"), 1, True, exponential(450_000)),
    DefectFamily(("11.1", "11.2", "10.2"), 5, False, truncated_normal(3500, 1000)),
    DefectFamily(("17.1", "17.2", "18.2"), 4, False, truncated_normal(3750, 1000)),
    DefectFamily(("21.2Н",), 2, True, truncated_normal(3950, 1000)),
    DefectFamily(("21.2", "20.2", "30В.2", "30Г.1"), 1, True, truncated_normal(3650, 1000)),
    DefectFamily(("53.1", "26.3", "56.3"), 1, True, truncated_normal(3800, 1000)),
    DefectFamily(("44.0",), 3, True, weibull(2.0, 19_000)),
    DefectFamily(("49.0", "40.0"), 5, False, weibull(1.6, 50_000)),
    DefectFamily(("41.2", "43.0", "47.1"), 4, False, weibull(2.2, 17_000)),
    DefectFamily(("46.3",), 4, False, weibull(1.8, 42_000)),
    DefectFamily(("25.2", "65.2"), 1, True, exponential(500_000)),
    DefectFamily(("69.2", "79.2"), 1, True, weibull(1.5, 95_000)),
)


def rail_law(usage: Floats) -> Floats:
    """The defect families compete, so their hazards add."""
    return np.sum([family.law(usage) for family in RAIL_DEFECTS], axis=0)


# An R50 rail or element lasts this share of an R65 one's life.
R50_LIFE_RATIO = 0.55

TURNOUT_ELEMENTS = {
    "switch_blade": weibull(2.6, 270),
    "stock_rail": weibull(2.8, 330),
    "crossing": weibull(2.4, 95),
    "closure_rail": weibull(2.2, 560),
    "guard_assembly": weibull(2.0, 320),
}
ELEMENT_DEFECT_CODES = {
    "switch_blade": "ДО.11.2",
    "stock_rail": "ДР.11.2",
    "crossing": "ДУ.22.2",
}

# Over km run. Motors fail both suddenly and by wear.
MACHINE_PARTS = {
    "generator": exponential(380_000),
    "clutch": weibull(1.8, 260_000),
    "motor": mixture(0.4, exponential(150_000), truncated_normal(170_000, 30_000)),
}

# Over hours, to a failure of any part: about what the parts list predicts. Detectors are all
# alike, except that at one station in 24, from the eighth on, they fail this much more often.
DETECTOR = exponential(7_000)
DAMP_STATION_EFFECT = 3.5

LAWS = {"rail": rail_law, **TURNOUT_ELEMENTS, **MACHINE_PARTS, "device": DETECTOR}
