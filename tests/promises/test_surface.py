from pathlib import Path

import pytest

from tests.promises.surface import surface

RELEASES = sorted(Path(__file__).parent.glob("*/surface.txt"))


@pytest.mark.parametrize("recorded", RELEASES, ids=lambda path: path.parent.name)
def test_each_released_name_argument_flag_setting_and_column_is_still_there(recorded):
    released = set(recorded.read_text(encoding="utf-8").splitlines())
    assert {line.split()[0] for line in released} == {
        "command",
        "setting",
        "column",
        "value",
        "name",
    }
    assert sorted(released - surface("railcast.cli")) == []
