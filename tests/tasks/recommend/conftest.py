"""Runs the decisions on a real store, under laws and forecasts that the test chooses."""

from contextlib import ExitStack
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from flows import graph
from flows.session import start_run
from schemas.results.decisions import TABLES
from schemas.settings import Settings
from tasks.cohort_laws import CohortLaw, CohortLaws
from tasks.device_tests import DeviceTests
from tasks.impact import Impact
from tasks.outlook import Outlook
from tasks.recommend.step import recommend
from tasks.usage.step import measure
from tests.workspaces import AS_OF, write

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
        self.run, self.history = run, measure(run.store, run.settings, AS_OF)

    def decide(self, law=None, *, defects=np.nan, factor=1.0, n_failures=100, **more):
        """`more`: what is popped below, then sections of settings."""
        assets, log_end = more.pop("assets", self.history.assets), more.pop("log_end", AS_OF)
        history = replace(self.history, assets=assets, log_end=log_end)
        each = np.ones(len(history.assets))
        evidence = "assumed" if law is None else "own_data"
        cohort = CohortLaw(law, more.pop("draws", None), evidence, n_failures, "", np.inf)
        outlook = Outlook(
            *(each * multiplier for multiplier in more.pop("multipliers", (1, 1, 1))),
            each * defects,
            each * defects * 2,
            more.pop("evidence", np.full(len(each), evidence)),
        )
        tests = pl.DataFrame(more.pop("device_tests", []), DEVICE_TESTS, orient="row")
        is_network_mix = np.full(len(each), more.pop("is_network_mix", False))
        run = replace(self.run, settings=Settings(**more), findings=[])
        for table in TABLES:
            run.store.execute(f"TRUNCATE {table.full_name}")
        impact = Impact(
            25 * each, factor * each, is_network_mix, each < 0, pl.Series(["published"] * len(each))
        )
        recommend(
            run,
            history,
            CohortLaws((cohort,) * len(history.cohorts)),
            outlook,
            impact,
            DeviceTests(tests),
        )
        self.findings = {finding.check_name: finding.message for finding in run.findings}
        return self.table("inspection_intervals")

    def table(self, name):
        return {row["asset_id"]: row for row in self.run.store.rows(f"FROM marts.{name}")}


@pytest.fixture(scope="module")
def bench_of(tmp_path_factory):
    with ExitStack() as stack:

        def build(**files):
            root = write(tmp_path_factory.mktemp("bench"), **files)
            return Bench(stack.enter_context(start_run(root, as_of=AS_OF, say=lambda line: None)))

        yield build
