import re
import shlex
from pathlib import Path

from railcast.cli import main
from tests.workspaces import query

GUIDE = Path(__file__).parents[3] / "docs" / "guide.md"
RESULTS = """
    SELECT asset_id, status.unit, usage, failures, status.evidence, expected_failures, is_overdue
    FROM marts.asset_status AS status
    JOIN marts.failure_forecast ON entity_id = asset_id AND level = 'asset' AND horizon_days = 1825
    LEFT JOIN marts.inspection_intervals USING (asset_id)
    ORDER BY asset_id
"""


def test_the_guide_works_as_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runs, blocks = [], r"(?:`([^`]+)`:\n\n)?```\w+\n(.*?)```"
    for file, content in re.findall(blocks, GUIDE.read_text(encoding="utf-8"), re.DOTALL):
        if file:
            with Path(file).open("a", encoding="utf-8") as added_to:
                added_to.write(content)
            continue
        assert {main(shlex.split(line)[1:]) for line in content.splitlines()} == {0}
        if "railcast run" in content:
            runs.append(query(tmp_path / "railway", RESULTS))

    log_alone, registered, with_traffic, whole = runs
    assert (len(log_alone), log_alone["failures"].sum()) == (13, 4)
    assert (log_alone["expected_failures"] > 0).all()
    assert registered["asset_id", "unit", "failures"].rows() == [
        ("N-1", "hours", 3),
        ("S-1", "hours", 1),
    ]
    assert with_traffic["usage", "evidence"].rows() == [(805, "published"), (295, "published")]
    assert whole["is_overdue"].to_list() == [True, False]
    assert whole["expected_failures"][0] < with_traffic["expected_failures"][0] / 2
