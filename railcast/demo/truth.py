"""The laws that the synthetic network obeys. Every figure is invented, at a realistic level."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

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
STATION_FAMILY_SHAPE = 2.5

# Rail defects go as a power of the curve's radius, and one maker's rails are worse.
USUAL_RADIUS_M, STRAIGHT_RADIUS_M, CURVE_EXPONENT = 1500.0, 2500.0, 0.7
MAKER_EFFECTS = {"Mock Steel": 0.85, "Fable Forge": 0.85, "Sham Rolling": 1.3}
# One station in four, from the fourth on, has this much more corrugation.
CORRUGATED_STATION_EFFECT = 30.0
# A rate with a winter swing s is 1 + s times its mean on this day of the year.
COLDEST_DAY = 15

# A defect is detectable for a Weibull tonnage before it breaks; a test finds it or misses it.
DELAY_SHAPE = 2.0
DELAY_SCALE_MT = 16.0
DETECTION_PROBABILITY = 0.85

# The chance that a defect reaches its next stage before it is logged.
PROGRESSION_PROBABILITY = 0.4

# Damage per tonne grows as this power of the axle load.
WEAR_EXPONENT = 2.0


def multipliers(rng: np.random.Generator, shape: float, size: int | tuple[int, int]) -> Floats:
    return rng.gamma(shape, 1 / shape, size)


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
    """One way for an R65 rail to fail, over Mt of ordinary traffic.

    With no test at all, the share `break_chance` of its defects would break the rail.
    """

    name: str
    codes: tuple[str, ...]
    stages: int
    ends_in_limit_state: bool
    law: CumulativeHazard
    break_chance: float = 1.0
    delay_scale_mt: float = DELAY_SCALE_MT
    winter_swing: float = 0.0


_fatigue = partial(truncated_normal, scale=1000)
_CRACKS, _WELDS = ("21.2", "20.2", "30В.2", "30Г.1"), ("53.1", "26.3", "56.3")

# Together about 1 failure per km by 500 Mt and 4 by 1200 Mt, as at Bilajari station.
RAIL_DEFECTS = (
    DefectFamily("wheel_burns", ("14.2", "14.1"), 5, True, exponential(140_000), 0.3, 30),
    DefectFamily("rolling_stock_breaks", ("24.2", "74.2"), 1, True, exponential(450_000), 1, 5),
    DefectFamily("shelling", ("11.1", "11.2", "10.2"), 5, False, _fatigue(3500), 0.02),
    DefectFamily("spalling", ("17.1", "17.2", "18.2"), 4, False, _fatigue(3750), 0),
    DefectFamily("hidden_cracks", ("21.2Н",), 2, True, _fatigue(3950), winter_swing=0.7),
    DefectFamily("cracks", _CRACKS, 1, True, _fatigue(3650), winter_swing=0.7),
    DefectFamily("weld_and_bolt_hole_cracks", _WELDS, 1, True, _fatigue(3800), 1, 10, 0.9),
    DefectFamily("side_wear", ("44.0",), 3, True, weibull(2.0, 19_000), 0.05),
    DefectFamily("corrugation", ("49.0", "40.0"), 5, False, weibull(1.6, 50_000), 0),
    DefectFamily("head_crushing", ("41.2", "43.0", "47.1"), 4, False, weibull(2.2, 17_000), 0),
    DefectFamily("weld_crushing", ("46.3",), 4, False, weibull(1.8, 42_000), 0.05),
    DefectFamily("mechanical_damage", ("25.2", "65.2"), 1, True, exponential(500_000)),
    DefectFamily("other", ("69.2", "79.2"), 1, True, weibull(1.5, 95_000)),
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
# One station in three renews half of the crossings that are past this age, each New Year.
CROSSING_RENEWAL_MT = 70.0
# The mean count of a turnout's faults, of its drive or its setting. Each is repaired.
TURNOUT_FAULTS = weibull(1.9, 480)
TURNOUT_WINTER_SWING = 0.5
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

# Of all that is replaced when it fails.
LAWS = {**TURNOUT_ELEMENTS, **MACHINE_PARTS, "device": DETECTOR}
