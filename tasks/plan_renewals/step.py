"""Decides when to renew each asset, by the rules and by cost, and joins rail into projects."""

import polars as pl

from schemas.asset_types import RAIL
from schemas.evidence import ASSUMED
from schemas.results.decisions import RENEWAL_PLAN
from schemas.results.plans import COST_PLAN, RENEWAL_PROJECTS
from tasks.by_asset import beside, columns_of, is_law_sure
from tasks.cohort_laws import CohortLaws
from tasks.declaration import step
from tasks.defect_mix import DefectMix
from tasks.history import History
from tasks.impact import Impact
from tasks.inspection_plan import InspectionPlan
from tasks.outlook import Outlook
from tasks.plan_renewals.costs import cost_rows
from tasks.plan_renewals.due import renewal_rows, with_due_dates
from tasks.plan_renewals.projects import join_projects
from tasks.plan_renewals.stretches import by_stretch
from tasks.plan_renewals.wear import rail_limit, service_life
from tasks.run import Run
from tasks.wording import count

_NEEDED = (
    *("asset_no", "asset_id", "station", "asset_type", "cohort_no", "unit", "size", "failures"),
    *("track_id", "km_from", "km_to", "is_age_known", "is_assembly", "is_usage_assumed"),
    *("entry", "exit", "now", "age", "usage", "annual_usage", "annual_equivalent_usage"),
    *("estimated_share", "planned_renewal_on", "length_km"),
)


@step(
    reads=(History, CohortLaws, Outlook, DefectMix, Impact, InspectionPlan),
    writes=(RENEWAL_PLAN, RENEWAL_PROJECTS, COST_PLAN),
)
def plan_renewals(
    run: Run,
    history: History,
    laws: CohortLaws,
    outlook: Outlook,
    mix: DefectMix,
    impact: Impact,
    plan: InspectionPlan,
) -> None:
    """Date each renewal. A rail goes by the families of defects that count towards it."""
    if plan.rows.is_empty():
        run.say("Skipped renewals: no single asset is known to be in service")
        return
    settings, wearing = run.settings, mix.wearing
    known = plan.rows.with_columns(
        is_over_stress=impact.is_over_stress,
        stress_evidence=impact.factor_evidence,
        axle_load_t=impact.axle_load_t,
        all_failures=outlook.annual_failures,
    )
    rails = _assets(run, known, wearing.history, wearing.laws, wearing.outlook, are_rails=True)
    rails = by_stretch(rails, wearing.laws)
    rails = rails.with_columns(**rail_limit(rails, wearing.laws, settings))
    units = _assets(run, known, history, laws, outlook, are_rails=False)
    units = units.with_columns(**service_life(units, laws, settings))
    rails, units = (with_due_dates(rows, settings, run.as_of) for rows in (rails, units))

    projects, sections = join_projects(rails, wearing.laws, settings, run.as_of)
    rails = rails.join(sections, "asset_no", "left", maintain_order="left")
    renewals = renewal_rows(pl.concat([rails, units], how="diagonal_relaxed"), settings)
    run.write(RENEWAL_PLAN, renewals)
    run.write(RENEWAL_PROJECTS, projects)
    if settings.costs.priced_types:
        groups = ((rails, wearing.laws), (units, laws))
        costs = pl.concat(
            cost_rows(rows, its_laws, settings, run.as_of) for rows, its_laws in groups
        )
        run.write(COST_PLAN, costs.sort("asset_id"))
    dated = count(renewals["due_on"].count(), "asset")
    run.say(f"Dated the renewal of {dated}, with {count(len(projects), 'rail project')}")


def _assets(
    run: Run,
    known: pl.DataFrame,
    history: History,
    laws: CohortLaws,
    outlook: Outlook,
    are_rails: bool,
) -> pl.DataFrame:
    """The rails in service, or all else, under the forecast that is theirs."""
    watched = pl.col("exit") - pl.col("entry")
    assets = history.assets.select(
        *_NEEDED,
        observed_share=pl.when(watched > 0).then(pl.col("exposure") / watched).otherwise(1),
    )
    rows = beside(assets, columns_of(outlook), known)
    rows = rows.filter("is_active", (pl.col("asset_type") == RAIL) == are_rails)
    return rows.with_columns(
        is_law_sure=is_law_sure(rows, laws, run.settings.fit.min_failures),
        other_failures=(pl.col("all_failures") - pl.col("annual_failures")).clip(0),
        grounds=pl.when("is_usage_assumed").then(pl.lit(ASSUMED)).otherwise("evidence"),
    )
