from types import SimpleNamespace

import pytest

from flows import graph
from flows.session import start_run
from schemas.checking import checked
from schemas.results.fits import TABLES
from tasks.fit.step import fit
from tasks.usage.step import measure
from tests.workspaces import AS_OF, write


@pytest.fixture(scope="session")
def fit_files(tmp_path_factory):
    """Loads files and runs the fit step alone. Gives its tables, laws by cohort, and messages."""

    def fitted(settings=None, **files):
        root, said = write(tmp_path_factory.mktemp("fit"), settings, **files), []
        with start_run(root, as_of=AS_OF, say=said.append) as run:
            graph.load(run)
            history = measure(run.store, run.settings, AS_OF)
            laws = fit(run, history)
            tables = {table.name: run.store.frame(f"FROM {table.full_name}") for table in TABLES}
            for table in TABLES:
                checked(table, tables[table.name])
                assert not tables[table.name].select(table.key).is_duplicated().any()
        return SimpleNamespace(
            **tables,
            history=history,
            settings=run.settings,
            laws=laws,
            law=dict(zip(history.cohorts["cohort"], laws, strict=True)),
            findings={finding.check_name: finding.message for finding in run.findings},
            said=said[-1],
        )

    return fitted
