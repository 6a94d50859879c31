"""The README's example and its table of commands, run as written."""

import re
from pathlib import Path

from railcast.cli import _COMMANDS, main
from tests.workspaces import query

README = (Path(__file__).parents[1] / "README.md").read_text(encoding="utf-8")
PLACEHOLDERS = {
    "DIR": "railway",
    "FILE": "railway/inbox/failures.csv",
    "ASSET_ID": "Alder (turnout)",
    "START": "2024-12-30",
    "END": "2024-12-30",
}
# Prefect's start-up is paid once, by tests/flows, which also has `serve`.
ADDED = {
    **dict.fromkeys(("run", "what-if", "load", "backfill"), ("--direct",)),
    "demo": ("--stations", "1", "--no-run"),
    "serve": ("--help",),
}


def _exit_status(arguments):
    try:
        return main(arguments)
    except SystemExit as stop:
        return stop.code


def test_the_example_and_each_command_work_as_written(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    example = README.split("## With only a failure log")[1].split("\n## ")[0]
    for file, content in re.findall(r"(?:`([^`]+)`:\n\n)?```\w+\n(.*?)```", example, re.DOTALL):
        if file:
            Path(file).write_text(content, encoding="utf-8")
        else:
            assert main(content.split()[1:]) == 0
    assert "What more data would add" in capsys.readouterr().out
    ranked = "SELECT station FROM marts.station_summary ORDER BY risk_rank"
    assert query(tmp_path / "railway", ranked)["station"].to_list() == ["Alder", "Birch"]

    commands = [line.split() for line in re.findall(r"^\| `railcast (.*?)`", README, re.MULTILINE)]
    assert {name for name, *_ in commands} == set(_COMMANDS)
    for name, *words in commands:
        values = PLACEHOLDERS | ({"DIR": name} if name in ("init", "demo") else {})
        arguments = [name, *(values.get(word, word) for word in words), *ADDED.get(name, ())]
        assert _exit_status(arguments) == 0, arguments
