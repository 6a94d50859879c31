import shutil
import subprocess

import pytest

from railcast.cli import main
from tests.workspaces import write


def test_systemd_accepts_the_unit_whatever_the_workspace_is_called(tmp_path, capsys):
    if not shutil.which("systemd-analyze"):
        pytest.skip("systemd is not installed")
    root = write(tmp_path / "north 100% $HOME")
    assert main(["deploy", str(root), "--systemd", "--name", "north"]) == 0
    unit = tmp_path / "railcast.service"
    unit.write_text(capsys.readouterr().out)
    verified = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    assert (verified.returncode, unit.name in verified.stderr) == (0, False), verified.stderr
    assert f'"serve" "{tmp_path}/north 100%% $$HOME" "--name=north"' in unit.read_text()
