"""Cohorts that arrive as ready-made lifetimes, or as a curve of failures per km."""

from collections.abc import Iterable

import polars as pl

from tasks.fit.sample import Sample
from tasks.run import Run
from tasks.wording import count, some

_NO_NUMBER = pl.lit(None, pl.Float64)


def ready_made_samples(run: Run, taken: Iterable[str]) -> list[Sample]:
    """No two cohorts share a name, nor take one of `taken`."""
    names = set(taken)
    return [_named_apart(run, read(run), names) for read in (_life_data, _failure_counts)]


def _life_data(run: Run) -> Sample:
    rows = run.store.frame(
        "SELECT cohort, unit, usage, failed, usage_to, coalesce(entry, 0) AS entry, "
        "count AS weight FROM core.life_data ORDER BY ALL"
    )
    unit, spelling = pl.col("unit"), pl.col("unit").str.to_lowercase()
    is_mixed = spelling.drop_nulls().n_unique().over("cohort") > 1
    rows = rows.with_columns(
        is_mixed=is_mixed,
        unit=pl.when(is_mixed)
        .then(unit.min().over("cohort", spelling))
        .otherwise(unit.min().over("cohort")),
    )
    for name in rows.filter("is_mixed")["cohort"].unique().sort():
        message = (
            f'The lifetimes of "{name}" come in several units, so each unit was fitted apart. '
            "Convert them to one unit to fit them together."
        )
        run.flag("mixed_life_units", "warning", name, message)

    cohorts = rows.select("cohort", "unit", "is_mixed").unique().sort("cohort", "unit")
    cohorts = cohorts.with_row_index("cohort_no")
    lives = rows.join(cohorts, on=["cohort", "unit"], nulls_equal=True, maintain_order="left")
    cohorts = cohorts.with_columns(
        cohort=pl.when("is_mixed")
        .then(pl.format("{} ({})", "cohort", unit.fill_null("no unit")))
        .otherwise("cohort"),
        rails_per_km=_NO_NUMBER,
        gross_per_equivalent=_NO_NUMBER,
    )
    return _sample("life_data", cohorts, lives)


def _failure_counts(run: Run) -> Sample:
    """Each step of a curve is a group of failures in an interval, among the rails of its length."""
    rails = float(run.settings.usage.rails_per_km)
    points = run.store.frame(
        "SELECT cohort, tonnage_mt, failures_per_km, length_km "
        "FROM core.failure_counts WHERE tonnage_mt > 0 ORDER BY ALL"
    )
    points = _possible_curves(run, points, rails)
    _flag_assumed_lengths(run, points)
    failed = pl.col("failures_per_km")
    length = pl.col("length_km").forward_fill().backward_fill()
    points = points.with_columns(
        cohort_no=pl.col("cohort").rank("dense") - 1,
        # Track can leave a cumulative curve as tonnage grows, but cannot join it.
        length_km=length.fill_null(run.settings.fit.curve_length_km).cum_min().over("cohort"),
    )
    length = pl.col("length_km")
    failures = points.select(
        "cohort_no",
        usage=pl.col("tonnage_mt").shift(1, fill_value=0).over("cohort"),
        usage_to="tonnage_mt",
        failed=True,
        weight=length * (failed - failed.shift(1, fill_value=0).over("cohort")),
    )
    survivors = points.select(
        "cohort_no",
        usage="tonnage_mt",
        usage_to=_NO_NUMBER,
        failed=False,
        weight=(length - length.shift(-1, fill_value=0).over("cohort")) * (rails - failed),
    )
    cohorts = points.unique("cohort", maintain_order=True).with_columns(
        unit=pl.lit("Mt"), rails_per_km=rails, gross_per_equivalent=1.0
    )
    lives = pl.concat([failures, survivors]).with_columns(entry=0.0)
    return _sample("failure_counts", cohorts, lives)


def _possible_curves(run: Run, points: pl.DataFrame, rails: float) -> pl.DataFrame:
    failed = pl.col("failures_per_km")
    faults = {
        "falls. Give the failures so far, not those of each step": failed.diff().over("cohort") < 0,
        f"exceeds the {rails:g} rails in a km. Give failures per km, not in all": failed > rails,
    }
    for fault, holds in faults.items():
        first = points.filter(holds).unique("cohort", keep="first", maintain_order=True)
        for name, tonnage in first.select("cohort", "tonnage_mt").rows():
            message = (
                f'The curve "{name}" was not fitted: at {tonnage:g} Mt failures_per_km {fault}.'
            )
            run.flag("impossible_failure_curve", "serious", name, message)
        points = points.join(first, on="cohort", how="anti", maintain_order="left")
    return points


def _flag_assumed_lengths(run: Run, points: pl.DataFrame) -> None:
    bare = points.filter(pl.col("length_km").is_null().all().over("cohort"))
    if names := bare["cohort"].unique().sort().to_list():
        message = (
            f"failure_counts gives no length_km for {some(names)}, so bounds and the choice of law "
            f"assume {run.settings.fit.curve_length_km:g} km of track."
        )
        run.flag("assumed_curve_length", "info", None, message, len(names))


def _sample(dataset: str, cohorts: pl.DataFrame, lives: pl.DataFrame) -> Sample:
    cohorts = cohorts.select(
        "cohort",
        "unit",
        "rails_per_km",
        "gross_per_equivalent",
        dataset=pl.lit(dataset),
        asset_type=pl.lit(None, pl.String),
        is_age_known=True,
        is_repaired=False,
        steady_from=float("inf"),
        after_failure_basis=pl.lit(None, pl.String),
        horizon=_NO_NUMBER,
    )
    columns = ("usage", "usage_to", "failed", "entry", "weight")
    return Sample(cohorts, lives.select(pl.col("cohort_no").cast(pl.Int64), *columns))


def _named_apart(run: Run, sample: Sample, taken: set[str]) -> Sample:
    names, renamed = [], []
    for given, dataset in sample.cohorts.select("cohort", "dataset").rows():
        name = given
        while name in taken:
            name += f" ({dataset})"
        taken.add(name)
        names.append(name)
        if name != given:
            renamed.append(name)
    if renamed:
        message = f"Renamed {count(len(renamed), 'cohort')} whose name was taken: {some(renamed)}."
        run.flag("cohort_renamed", "info", None, message, len(renamed))
    return Sample(
        sample.cohorts.with_columns(cohort=pl.Series(names, dtype=pl.String)), sample.lives
    )
