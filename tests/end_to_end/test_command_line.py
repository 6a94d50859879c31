import shutil
import subprocess
import sys

import pytest

from railcast.cli import main
from schemas.results import MARTS
from tests.workspaces import query, write


@pytest.fixture
def railcast(capsys):
    def command(*arguments):
        status = main(list(map(str, arguments)))
        printed = capsys.readouterr()
        return status, " ".join((printed.out + printed.err).split())

    return command


def test_an_empty_inbox_gets_a_plain_message_and_empty_tables(railcast, tmp_path):
    assert railcast("init", tmp_path)[0] == 0
    assert "There has been no run" in railcast("status", tmp_path)[1]
    status, text = railcast("run", tmp_path, "--direct")
    assert (status, "The inbox is empty" in text) == (0, True)
    assert all(query(tmp_path, f"FROM {table.full_name}").is_empty() for table in MARTS)


def test_the_templates_load_as_they_are_and_init_overwrites_nothing(railcast, tmp_path):
    railcast("init", write(tmp_path, "confidence = 0.8"))
    shutil.copytree(tmp_path / "templates", tmp_path / "inbox", dirs_exist_ok=True)
    assert railcast("run", tmp_path, "--direct")[0] == 0
    assert query(tmp_path, "FROM ops.files WHERE status = 'loaded'")["dataset"].n_unique() == 10
    assert (tmp_path / "railcast.toml").read_text() == "confidence = 0.8"


def test_a_missing_column_refuses_its_file_and_the_rest_is_published(railcast, tmp_path):
    write(tmp_path, assets="asset_id,asset_type\nA,crossing\n", failures="asset_id,stage\nA,1\n")
    status, text = railcast("run", tmp_path, "--direct")
    assert status == 1
    assert "failures.csv" in text.split("Needs attention")[1]
    assert "failed_on" in text.split("Needs attention")[1]
    assert "failed_on" in railcast("status", tmp_path)[1]
    assert query(tmp_path, "FROM marts.inspection_intervals")["asset_id"].to_list() == ["A"]


def test_a_mistyped_setting_is_wrong_usage(railcast, tmp_path):
    status, text = railcast("run", write(tmp_path, "confidance = 0.8"))
    assert (status, 'Did you mean "confidence"?' in text) == (2, True)


def test_a_folder_that_is_no_workspace_is_wrong_usage(railcast, tmp_path):
    status, text = railcast("run", tmp_path / "nowhere")
    assert (status, "railcast init" in text) == (2, True)
    assert not (tmp_path / "nowhere").exists()


def test_help_imports_no_heavy_library():
    script = "import sys, railcast.cli; railcast.cli._parser(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"prefect", "polars", "duckdb", "numpy", "pydantic"} & set(loaded)
