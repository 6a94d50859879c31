"""Failures that leave an asset as old as it was: a rail section's defects, a turnout's faults."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from railcast.demo import truth
from railcast.demo.meters import Indices, Meters
from railcast.demo.truth import CumulativeHazard, Floats

_AGES = np.linspace(0, 4000, 2001)


@dataclass(frozen=True)
class Ageing:
    """Installations through the years of the log. `ages[i, k]` is that of i as year k begins."""

    row: Indices
    meter: Indices
    new_at: Floats
    pace: Floats
    ages: Floats

    @classmethod
    def of(cls, assets: pl.DataFrame, meters: Meters) -> "Ageing":
        """Today's installations, and after them those that they took the place of."""
        today = assets.with_columns(lifted_day=meters.edges[-1])
        earlier = assets.drop_nulls("first_laid_day").with_columns(
            laid_day="first_laid_day", lifted_day="laid_day"
        )
        rows = pl.concat([today, earlier])
        row, meter, pace, laid, lifted = (
            rows[name].to_numpy() for name in ("row", "meter", "pace", "laid_day", "lifted_day")
        )
        days = np.clip(meters.years, laid[:, None], lifted[:, None])
        new_at = meters.reading(meter, laid)
        ages = (meters.reading(meter[:, None], days) - new_at[:, None]) * pace[:, None]
        return cls(row, meter, new_at, pace, ages)

    def failures(
        self,
        law: CumulativeHazard,
        effects: Floats,
        winter_swing: float,
        meters: Meters,
        rng: np.random.Generator,
    ) -> pl.DataFrame:
        """A Poisson process, thinned from its winter peak. `effects` go by asset's row and year."""
        hazards = law(_AGES)
        spent = np.interp(self.ages, _AGES, hazards)
        counts = rng.poisson(effects[self.row] * np.diff(spent) * (1 + winter_swing))
        item, year = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), counts.shape[1])
        age = np.interp(rng.uniform(spent[item, year], spent[item, year + 1]), hazards, _AGES)
        day = meters.day(self.meter[item], self.new_at[item] + age / self.pace[item])
        season = 1 + winter_swing * np.cos(2 * np.pi * (day - truth.COLDEST_DAY) / 365.25)
        is_kept = rng.random(len(day)) * (1 + winter_swing) < season
        return pl.DataFrame({"row": self.row[item], "day": day}).filter(is_kept)


def simulate_turnout_faults(
    assets: pl.DataFrame, meters: Meters, shocks: Floats, rng: np.random.Generator
) -> pl.DataFrame:
    """The asset's `row` and the `day` of each fault that belongs to none of a turnout's parts."""
    own = truth.multipliers(rng, truth.ASSET_EFFECT_SHAPE, (len(assets), 1))
    effects = shocks[assets["station_number"].to_numpy(), 1:] * own
    ageing = Ageing.of(assets.filter(asset_type="turnout"), meters)
    return ageing.failures(truth.TURNOUT_FAULTS, effects, truth.TURNOUT_WINTER_SWING, meters, rng)


def simulate_rail_defects(
    assets: pl.DataFrame,
    meters: Meters,
    lasting: Floats,
    shocks: Floats,
    rng: np.random.Generator,
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Each defect's `row`, `day` and `family`; and each section's true defects in the next year.

    The rail sections are the first rows of `assets`. `lasting` is each station's effect, and
    `shocks` the same with its good and bad years.
    """
    rails = assets.filter(asset_type="rail")
    station, ageing = rails["station_number"].to_numpy(), Ageing.of(rails, meters)
    radius_m = rails["radius_m"].fill_null(truth.STRAIGHT_RADIUS_M).to_numpy()
    own = rails["units"].to_numpy() * truth.multipliers(rng, truth.ASSET_EFFECT_SHAPE, len(rails))
    own *= (truth.USUAL_RADIUS_M / radius_m) ** truth.CURVE_EXPONENT
    own *= rails["maker"].replace_strict(truth.MAKER_EFFECTS).to_numpy()
    now = ageing.ages[: len(rails), -1]
    next_year = now + (rails["annual_mt"] * rails["pace"]).to_numpy()

    defects, coming = [], {}
    for number, family in enumerate(truth.RAIL_DEFECTS):
        effect = own * truth.multipliers(rng, truth.STATION_FAMILY_SHAPE, len(lasting))[station]
        if family.name == "corrugation":
            effect *= np.where(station % 4 == 3, truth.CORRUGATED_STATION_EFFECT, 1)
        yearly = effect[:, None] * shocks[station, 1:]
        found = ageing.failures(family.law, yearly, family.winter_swing, meters, rng)
        defects.append(found.with_columns(family=number))
        coming[family.name] = effect * lasting[station] * (family.law(next_year) - family.law(now))
    place = ("asset_id", "track_id", "km_from", "km_to")
    sections = rails.select(*place, mt_per_day=pl.col("annual_mt") / 365.25)
    return pl.concat(defects), sections.with_columns(**coming)
