import shutil
import sqlite3
from contextlib import closing
from functools import partial
from types import SimpleNamespace
from urllib.parse import quote, urlsplit

import pytest

from tests.postgres_server import PASSWORD
from tests.tasks.ingest.pulling.places import ASSETS, fill_csv, fill_postgres, fill_sqlite
from tests.workspaces import load, write

QUERY = {"query": "SELECT * FROM defects", "cursor": "changed_at"}


@pytest.fixture(scope="session")
def register_alone(tmp_path_factory):
    root = write(tmp_path_factory.mktemp("register"), assets=ASSETS)
    load(root)
    return root


@pytest.fixture
def root(register_alone, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    return shutil.copytree(register_alone, tmp_path / "pulled")


@pytest.fixture
def sqlite(root):
    settings = {"url": "sqlite:///eam.db", **QUERY}

    def execute(sql):
        with closing(sqlite3.connect(root / "eam.db")) as database:
            database.executescript(sql)

    fill = partial(fill_sqlite, root / "eam.db")
    return SimpleNamespace(fill=fill, settings=settings, execute=execute)


@pytest.fixture
def postgres(postgres_server, monkeypatch):
    import psycopg

    servers = pytest.importorskip("tests.tasks.ingest.pulling.servers")
    network = servers.Network(urlsplit(postgres_server).port)
    with (
        psycopg.connect(
            f"{postgres_server}/postgres", password=PASSWORD, autocommit=True
        ) as connection,
        servers.listening(network) as port,
    ):
        monkeypatch.setenv("EAM_URL", f"postgresql://bi:{PASSWORD}@127.0.0.1:{port}/postgres")
        yield SimpleNamespace(
            fill=partial(fill_postgres, connection),
            settings={"url_env": "EAM_URL", **QUERY},
            network=network,
            password=PASSWORD,
            connection=connection,
        )


@pytest.fixture
def sftp(root, tmp_path, monkeypatch):
    servers = pytest.importorskip("tests.tasks.ingest.pulling.servers")
    with servers.sftp_server(tmp_path) as own_port:
        network = servers.Network(own_port)
        with servers.listening(network) as port:
            password = quote(servers.PASSWORD, safe="")
            monkeypatch.setenv("EAM_URL", f"sftp://depot:{password}@127.0.0.1:{port}/exports/")
            yield SimpleNamespace(
                fill=partial(fill_csv, tmp_path / "exports" / "log.csv"),
                settings={"url_env": "EAM_URL", "files": "*.csv"},
                network=network,
                password=password,
                folder=tmp_path / "exports",
                port=port,
            )
