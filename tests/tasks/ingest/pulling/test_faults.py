import logging
import os
import sys
import warnings

import pytest

from schemas.errors import UsageError
from schemas.settings.loading import load_settings
from tasks.ingest.pulling.redaction import conceal, redact
from tests.tasks.ingest.pulling.places import defect, entry, pull, refusals, rows_in_use
from tests.workspaces import run, write

LOG = [defect(n) for n in range(1, 4)]
SECRET = "Tr0ub4dor"


@pytest.mark.parametrize("kind", ["postgres", "sftp"])
def test_a_silent_source_times_out_and_a_wrong_password_is_tried_once(
    kind, root, request, monkeypatch
):
    place = request.getfixturevalue(kind)
    place.fill(LOG)
    place.network.faults, place.network.stalls = [1, 1], True
    pull(write(root, entry(**place.settings, timeout_seconds=0.2)))
    assert "eam could not be pulled" in refusals(root)[0]
    assert place.network.n_connections == 2
    monkeypatch.setenv("EAM_URL", os.environ["EAM_URL"].replace(place.password, SECRET))
    pull(write(root, entry(**place.settings)))
    assert "authentication failed" in refusals(root)[0].lower()
    assert place.network.n_connections == 3


def test_a_query_that_never_ends_times_out(root, postgres):
    settings = {"query": "SELECT pg_sleep(60)", "cursor": None, "retry_after_seconds": []}
    pull(write(root, entry(**postgres.settings | settings, timeout_seconds=1)))
    assert "no answer in 1 s" in refusals(root)[0]


def test_a_secret_that_the_driver_repeats_reaches_no_file_log_or_summary(
    root, postgres, caplog, capfd
):
    postgres.fill(LOG)
    postgres.connection.execute(
        "CREATE OR REPLACE FUNCTION tell() RETURNS int LANGUAGE plpgsql AS $$ BEGIN "
        f"RAISE NOTICE 'hello {postgres.password}'; RAISE 'no use for {postgres.password}'; END $$"
    )
    caplog.set_level(logging.DEBUG, "sqlalchemy")
    query = {"query": "SELECT *, tell() FROM defects"}
    summary = run(write(root, entry(**postgres.settings | query)))
    assert summary.exit_status == 1
    assert "no use for ***" in refusals(root)[0]
    assert postgres.password not in "".join([summary.text, caplog.text, *capfd.readouterr()])
    files = [file for file in root.rglob("*") if file.is_file()]
    assert [file for file in files if postgres.password.encode() in file.read_bytes()] == []


@pytest.mark.parametrize(
    ("address", "said"),
    [
        (f"mysql://u:{SECRET}%21@h/d", f"denied for {SECRET}! and {SECRET}%21"),
        (f"mysql://u:a@{SECRET}/b@h/d", f"unknown host '{SECRET.lower()}'"),
        (f"mssql:///?odbc_connect=UID%3Du%3BPWD%3D{SECRET}", f"bad value {SECRET}"),
        (f"https://h/log.csv?sig={SECRET}", f"403, url='/log.csv?sig={SECRET}'"),
        (f"https://{SECRET}@h/log.csv", f"who is {SECRET}?"),
        ("s3://bucket/", "key Corr3ct-horse is not valid"),
    ],
)
def test_a_secret_is_hidden_in_whatever_form_a_driver_quotes_it(address, said, monkeypatch, caplog):
    monkeypatch.setattr("tasks.ingest.pulling.redaction._secrets", set())
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "Corr3ct-horse")
    conceal(address)
    logging.getLogger("driver").error("%s", said, exc_info=ValueError(said))
    warning = warnings.formatwarning(said, UserWarning, "driver.py", 1)
    shown = f"{redact(said)} {caplog.text} {warning}".lower()
    assert "***" in shown and SECRET.lower() not in shown and "horse" not in shown


def test_each_source_that_cannot_be_pulled_is_refused_with_the_remedy(root, sqlite, monkeypatch):
    cases = [
        ({"url": "sqlite:///elsewhere.db"}, "there is no file"),
        ({"query": "SELECT * FROM faults"}, "no such table: faults"),
        ({"query": "DELETE FROM defects", "cursor": None}, "readonly"),
        ({"query": "SELECT km, * FROM defects", "cursor": None}, 'two columns called "km"'),
        ({"cursor": "changed"}, "Name one of failure_id, failed_on"),
        ({"url": None, "url_env": "NOT_SET"}, "NOT_SET is not set"),
        ({"url": "nodb://127.0.0.1/eam"}, 'no driver called "nodb"'),
        ({"url": "postgresql://127.0.0.1/eam"}, "pip install 'railcast[postgres]'"),
        ({"url": "mysql+pymysql://127.0.0.1/eam"}, "Install the package that provides pymysql"),
        ({"query": None, "cursor": None}, "For a database, add a query"),
    ]
    for driver in ("psycopg", "pymysql"):
        monkeypatch.setitem(sys.modules, driver, None)
    sqlite.fill(LOG)
    faulty = [entry(**sqlite.settings | case, name=f"s{n}") for n, (case, _) in enumerate(cases)]
    pull(write(root, "".join([*faulty, entry(**sqlite.settings)])))
    for message, (_, remedy) in zip(sorted(refusals(root)), cases, strict=True):
        assert remedy in message
    assert (len(rows_in_use(root)), [file.name for file in root.glob("*.db")]) == (3, ["eam.db"])


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        (entry(url=f"sftp://u:{SECRET}@h/"), "as url_env"),
        (entry(url=f"https://h/a.csv?token={SECRET}"), "as url_env"),
        (entry(url_env=f"sftp://u:{SECRET}@h/"), "name of a variable"),
        (entry(url="sqlite:///a", query="SELECT 1", name=None), "a query needs a name"),
        (entry(query="SELECT 1"), "query needs url or url_env"),
        (entry(url="sftp://h/", cursor="no"), "cursor needs a query"),
        (entry(url="sftp://h/") + entry(url="sftp://i/"), 'two entries are called "eam"'),
    ],
)
def test_a_faulty_entry_is_explained_without_its_secret(tmp_path, text, remedy):
    with pytest.raises(UsageError, match=remedy) as refusal:
        load_settings(write(tmp_path, text) / "railcast.toml")
    assert SECRET not in str(refusal.value)
