"""Asset status, forecasts and their backtest."""

from dataclasses import replace
from functools import partial

from schemas.results.columns import ASSET_ID, ASSET_TYPE, COHORT, DESIGN, EVIDENCE, STATION, UNIT
from schemas.table import BOOLEAN, DATE, INTEGER, NUMBER, TEXT, Column, mart, not_above

ALL_TYPES = "(all)"
NETWORK = "(network)"
HORIZONS_DAYS = (30, 90, 365, 1825)
MODEL = "railcast"
BASELINES = {
    "last_year": "last year's count",
    "own_mean": "each place's own mean",
    "three_year_mean": "each place's three-year mean",
    "network_rate": "the network's rate",
}
BETTER, LEVEL, WORSE = VERDICTS = ("better", "level", "worse")

_amount = partial(Column, type=NUMBER, at_least=0)
_share = partial(_amount, at_most=1)
_flag = partial(Column, type=BOOLEAN, required=True)
_count = partial(Column, type=INTEGER, required=True, at_least=0)
_TYPE_OR_ALL = replace(ASSET_TYPE, comment="The type of asset, or (all) for the total.")
_BOUNDS = (
    _amount("failures_lo", comment="Lower bound on the count, a whole number."),
    _amount("failures_hi", comment="Upper bound on the count, a whole number."),
)

ASSET_STATUS = mart(
    "asset_status",
    "An asset, with its usage and reliability.",
    ("asset_id",),
    ASSET_ID,
    STATION,
    ASSET_TYPE,
    DESIGN,
    COHORT,
    Column("track_id", TEXT, "Its track."),
    Column("km_from", NUMBER, "Where it starts on the track, km."),
    Column("km_to", NUMBER, "Where it ends, km."),
    _amount("length_km", comment="Its length, km."),
    Column("parent_id", TEXT, "The turnout, machine or other assembly that it is a part of."),
    _flag("is_assembly", comment="Whether it has parts."),
    Column(
        "is_active", BOOLEAN, "Whether it is in service. A removed asset has no reliability.", True
    ),
    Column(
        "is_age_known",
        BOOLEAN,
        "If not, usage counts from observed_from.",
        True,
    ),
    Column("is_stand_in", BOOLEAN, "It stands for all the assets of its type at a station."),
    Column("installed_on", DATE, "When it was last laid or renewed, as far as the records say."),
    Column("observed_from", DATE, "The first day on which its failures count as logged."),
    UNIT,
    _amount(
        "usage",
        comment="Usage of the unit in place. That of a rail section or a repaired unit goes on.",
    ),
    _amount("equivalent_usage", comment="The usage at the reference axle load that wears as much."),
    _share("estimated_share", comment="The share of usage that no record supports."),
    _amount("annual_usage", comment="Usage expected in a year."),
    _count(
        "failures",
        comment="Failures counted at it and its predecessors, without those of its parts.",
    ),
    _share(
        "reliability",
        comment="Chance that a unit of its cohort lasts to this usage. An assembly's is the "
        "product over its parts.",
    ),
    _share(
        "reliability_next_year",
        comment="Chance of no failure in the next 365 days, in it or any of its parts.",
    ),
    Column(
        "hazard_multiplier",
        NUMBER,
        "Its hazard over its cohort's, by its own record, its station's, its risk factors "
        "and the recent level.",
        above=0,
    ),
    Column("risk_ratio", NUMBER, "The part of that which its risk factors give.", above=0),
    EVIDENCE,
)

FAILURE_FORECAST = mart(
    "failure_forecast",
    "The failures to come at one place within one horizon.",
    ("level", "entity_id", "asset_type", "horizon_days"),
    Column(
        "level",
        TEXT,
        "An asset row leaves out the asset's parts, so that asset rows add up to stations. "
        "A turnout row, or an assembly row for a machine or the like, includes them.",
        required=True,
        one_of=("asset", "turnout", "assembly", "station", "network"),
    ),
    Column("entity_id", TEXT, "The asset, the station, or (network).", required=True),
    _TYPE_OR_ALL,
    Column("horizon_days", INTEGER, "Days after as_of: 30, 90, 365 or 1825.", required=True),
    _amount("expected_failures", comment="The mean count. NULL where no law supports one."),
    *_BOUNDS,
    _count("assets_without_forecast", comment="Assets that the figures omit for want of a law."),
    rules=(
        not_above("failures_lo", "expected_failures"),
        not_above("expected_failures", "failures_hi"),
    ),
)

MONTHLY_FORECAST = mart(
    "monthly_forecast",
    "The network's failures in one of the twelve calendar months that begin after as_of.",
    ("asset_type", "month"),
    _TYPE_OR_ALL,
    Column("month", DATE, "Its first day.", required=True),
    _amount("expected_failures", comment="The mean count.", required=True),
    *_BOUNDS,
)

ASSEMBLY_CURVES = mart(
    "assembly_curves",
    "A point on a machine's own reliability curve, from the ages that it and its parts have today.",
    ("asset_id", "days_ahead"),
    ASSET_ID,
    _count("days_ahead", comment="Days after as_of."),
    _amount("usage_ahead", comment="Its usage in those days."),
    UNIT,
    _share("reliability", comment="Chance of no failure by then, in it or any of its parts."),
)

_CALIBRATED_COVERAGE = _share(
    "calibrated_coverage",
    comment="Coverage by the randomised PIT, which whole counts cannot flatter. It should be near "
    "the confidence.",
)
_TOP_FIFTH_SHARE = _share(
    "top_fifth_share",
    comment="Share of the failures on the fifth forecast as riskiest: of the length, for "
    "stretches. By chance it is 0.2.",
)

BACKTEST = mart(
    "backtest",
    "How one model's forecast of a past year compares with the failures that came.",
    ("origin", "level", "asset_type", "model"),
    Column("origin", DATE, "The last day that the forecast saw.", required=True),
    Column("level", TEXT, "What is counted.", True, one_of=("asset", "station", "network")),
    _TYPE_OR_ALL,
    Column(
        "model",
        TEXT,
        f"{MODEL}, or a baseline: {', '.join(BASELINES.values())} per unit of usage.",
        required=True,
        one_of=(MODEL, *BASELINES),
    ),
    _count("entities", comment="Assets or stations scored."),
    _count("observed_failures", comment="Their failures in the year after the origin."),
    _amount("expected_failures", comment="Those that the model forecast."),
    *(replace(bound, comment=f"{bound.comment} For the network only.") for bound in _BOUNDS),
    _amount("rmse", comment="Root mean square error, in failures."),
    Column("bias", NUMBER, "Mean of forecast less observed failures."),
    _amount("deviance", comment="Mean Poisson deviance. It weighs errors on small counts fairly."),
    _TOP_FIFTH_SHARE,
    _share("coverage", comment="Share of the counts that fell within their bounds."),
    _CALIBRATED_COVERAGE,
    _amount("interval_score", comment="Mean width of the bounds plus a penalty for each miss."),
)

BACKTEST_VERDICT = mart(
    "backtest_verdict",
    "The forecast against the best baseline, over all the years of the backtest.",
    ("level", "asset_type"),
    Column("level", TEXT, "What is counted.", True, one_of=("asset", "station")),
    _TYPE_OR_ALL,
    _flag("is_headline", comment="The one row that the summary and the report lead with."),
    _count("years", comment="Years scored."),
    _count("observed_failures", comment="Failures in them."),
    Column("best_baseline", TEXT, "The one with the least RMSE.", True, one_of=tuple(BASELINES)),
    _amount("rmse", comment="The forecast's root mean square error, in failures."),
    _amount("baseline_rmse", comment="That of the best baseline."),
    _CALIBRATED_COVERAGE,
    _TOP_FIFTH_SHARE,
    Column("verdict", TEXT, "Empty where there are no grounds for one.", one_of=VERDICTS),
    Column("why_none", TEXT, "Why there are none."),
)

TABLES = (
    *(ASSET_STATUS, FAILURE_FORECAST, MONTHLY_FORECAST, ASSEMBLY_CURVES),
    *(BACKTEST, BACKTEST_VERDICT),
)
