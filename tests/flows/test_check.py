from railcast.cli import main
from tests.workspaces import write

LOG = "WHEN;asset_id;remark\n01/02/2024;A;\nnever;B;\n"
SETTINGS = """
[[sources]]
files = "depot/*.csv"
dataset = "failures"
date_format = "%d/%m/%Y"
columns = { failed_on = "{WHEN}" }
"""


def _log(root):
    (root / "inbox" / "depot").mkdir(parents=True)
    write(root, SETTINGS, **{"depot/log": LOG})
    return str(root / "inbox" / "depot" / "log.csv")


def test_check_uses_the_settings_of_the_files_workspace_and_writes_nothing(tmp_path, capsys):
    path = _log(tmp_path)
    before = sorted(tmp_path.rglob("*"))
    assert main(["check", path]) == 0
    shown = capsys.readouterr().out
    assert "2 rows read: 1 accepted, 1 rejected" in shown and 'not read: "remark"' in shown
    assert 'line 3: failed_on "never" is not a date' in shown
    assert sorted(tmp_path.rglob("*")) == before


def test_print_gives_rows_on_stdout_and_problems_on_stderr(tmp_path, capsys):
    assert main(["check", _log(tmp_path), "--print"]) == 0
    out, err = capsys.readouterr()
    assert out.splitlines()[1:] == ["2024-02-01,A,,,,,,,,1,,"]
    assert "never" in err


def test_print_keeps_each_axle_and_the_other_columns_of_assets(tmp_path, capsys):
    axles = "track_id,measured_on,axle_load_t\n" + "1,2024-01-01,20\n" * 2
    write(tmp_path, axle_loads=axles, assets="asset_id,asset_type,curve\nA,rail,600\n")
    main(["check", str(tmp_path / "inbox" / "axle_loads.csv"), "--print"])
    assert capsys.readouterr().out.splitlines()[1:] == ["1,2024-01-01,20.0,1.0"] * 2
    main(["check", str(tmp_path / "inbox" / "assets.csv"), "--print"])
    assert [line.split(",")[-1] for line in capsys.readouterr().out.split()] == ["curve", "600"]


def test_a_refused_file_is_status_1_and_an_absent_one_status_2(tmp_path, capsys):
    write(tmp_path, failures="asset_id\nA\n")
    assert main(["check", str(tmp_path / "inbox" / "failures.csv")]) == 1
    assert "failed_on" in capsys.readouterr().err
    assert main(["check", str(tmp_path / "absent.csv")]) == 2
