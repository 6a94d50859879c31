"""Runs the decisions on a real store, under laws and forecasts that the test chooses."""

from contextlib import ExitStack
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from flows import graph
from flows.session import start_run
from schemas.results import decisions, plans
from schemas.settings import Settings
from tasks.cohort_laws import N_DRAWS, CohortLaw, CohortLaws
from tasks.defect_families.step import defect_families
from tasks.device_tests import DeviceTests
from tasks.impact import Impact
from tasks.outlook import Outlook
from tasks.plan_renewals.step import plan_renewals
from tasks.plan_tests.step import plan_tests
from tasks.recommend.step import recommend
from tasks.usage.step import usage
from tests.workspaces import AS_OF, write

TABLES = (*decisions.TABLES, *plans.TABLES)
DEVICE_TESTS = {
    "asset_no": pl.Int64,
    "test_interval_days": pl.Float64,
    "is_target_met": pl.Boolean,
    "evidence": pl.String,
    "reason": pl.String,
}


class Bench:
    def __init__(self, run):
        graph.load(run)
        self.run, self.history = run, usage(run)

    def decide(self, law=None, *, defects=np.nan, factor=1.0, n_failures=100, **more):
        """`more`: what is popped below, then sections of settings."""
        assets = more.pop("assets", self.history.assets)
        assets = assets.with_columns(is_observed_today=more.pop("is_log_live", True))
        history, each = replace(self.history, assets=assets), np.ones(len(assets))
        evidence = "assumed" if law is None else "own_data"
        parameters = () if law is None else law.parameters.values()
        certain = None if law is None else type(law)(*(np.full(N_DRAWS, p) for p in parameters))
        cohort = CohortLaw(law, more.pop("draws", certain), evidence, n_failures, "", np.inf)
        laws = CohortLaws((replace(cohort, **more.pop("cohort", {})),) * len(history.cohorts))
        outlook = Outlook(
            *(each * multiplier for multiplier in more.pop("multipliers", (1, 1, 1))),
            each * defects,
            each * defects * 2,
            pl.Series(more.pop("evidence", np.full(len(each), evidence))),
            age=assets["age"].to_numpy(),
            station_variation=0 * each,
        )
        tests = pl.DataFrame(more.pop("device_tests", []), DEVICE_TESTS, orient="row")
        impact = Impact(
            axle_load_t=25 * each,
            inspection_factor=factor * each,
            is_network_mix=np.full(len(each), more.pop("is_network_mix", False)),
            is_far_extrapolated=each < 0,
            is_over_stress=np.full(len(each), more.pop("is_over_stress", False)),
            factor_evidence=pl.Series(["published"] * len(each)),
        )
        as_of, steps = more.pop("as_of", AS_OF), more.pop("then", ())
        run = replace(self.run, settings=Settings(**more), as_of=as_of, findings=[])
        run.writer.finish()
        run.store.execute(";".join(f"TRUNCATE {table.full_name}" for table in TABLES))
        mix = defect_families(run, history, laws, outlook)
        plan = recommend(run, history, laws, outlook, mix, impact, DeviceTests(tests))
        if "renewals" in steps:
            plan_renewals(run, history, laws, outlook, mix, impact, plan)
        if "schedule" in steps:
            plan_tests(run, history, plan)
        run.writer.finish()
        self.findings = {finding.check_name: finding.message for finding in run.findings}
        return self.table("inspection_intervals")

    def frame(self, name):
        return self.run.store.frame(f"FROM marts.{name} ORDER BY ALL")

    def table(self, name):
        return {row["asset_id"]: row for row in self.run.store.rows(f"FROM marts.{name}")}


@pytest.fixture(scope="module")
def bench_of(tmp_path_factory):
    with ExitStack() as stack:

        def build(**files):
            root = write(tmp_path_factory.mktemp("bench"), **files)
            return Bench(stack.enter_context(start_run(root, as_of=AS_OF, say=lambda line: None)))

        yield build
