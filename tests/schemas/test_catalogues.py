import re
import shutil
import subprocess
import sys
from pathlib import Path

from schemas.findings import FINDINGS
from tests.small_network import write_network
from tests.workspaces import AS_OF, query

ROOT = Path(__file__).parents[2]
PACKAGES = ("railcast", "flows", "tasks", "warehouse", "schemas", "railmath")


def _source():
    files = [file for name in PACKAGES for file in (ROOT / name).rglob("*.*")]
    return "".join(
        file.read_text(encoding="utf-8") for file in files if file.suffix in (".py", ".sql")
    )


def test_the_catalogue_has_each_finding_that_is_raised_and_no_other():
    source = _source()
    flagged = re.findall(r'\.flag\(\s*"(\w+)"', source)
    selected = re.findall(r"'(\w+)',\s*'(?:serious|warning|info)',", source)
    assert {*flagged, *selected} - {"serious", "refused"} - FINDINGS.keys() == set()
    assert [name for name in FINDINGS if not re.search(f"['\"]{name}['\"]", source)] == []


def test_a_new_kind_of_turnout_element_is_one_line_in_one_file(tmp_path):
    for name in PACKAGES:
        shutil.copytree(ROOT / name, tmp_path / name)
    catalogue = tmp_path / "schemas/asset_types.py"
    opening = "TURNOUT_ELEMENTS = {"
    catalogue.write_text(
        catalogue.read_text().replace(opening, opening + '"wing_rail": "crossing",')
    )
    root = write_network(tmp_path / "workspace", "[axle_loads]\nplanned_t = [25]")
    (root / "inbox/parts.csv").write_text(
        "asset_id,asset_type,design,track_id,installed_on\n"
        "X,crossing,R65,T,2020-01-01\nW,wing_rail,R65,T,2020-01-01\n"
    )
    command = ("-m", "railcast.cli", "run", root, "--direct", "--as-of", str(AS_OF))
    subprocess.run([sys.executable, *command], cwd=tmp_path, check=True)
    sql = """
        SELECT life_ratio, inspection_factor, unit, usage, interval_days
        FROM marts.axle_load_impact JOIN marts.asset_status USING (asset_id)
        JOIN marts.inspection_intervals USING (asset_id) WHERE asset_id = $id
    """
    assert query(root, sql, id="W").row(0) == query(root, sql, id="X").row(0)
