import pytest

from flows import graph
from flows.session import start_run
from tasks.usage.step import usage
from tests.workspaces import AS_OF, write

ASSETS = """
    asset_id,asset_type,parent_id,track_id,km_from,km_to,installed_on
    R1,rail,,1,0,2,2022-06-01
    R2,rail,,2,0,2,2020-01-01
"""
TONNAGE = "track_id,year,gross_mt\n" + "".join(
    f"{track},{year},40\n" for track in (1, 2) for year in (2022, 2023, 2024)
)
FAILURES = "failed_on,asset_id\n2022-08-01,R1\n2024-12-01,R2\n"


def findings(root, **files):
    write(root, **{"assets": ASSETS, "tonnage": TONNAGE, "failures": FAILURES, **files})
    with start_run(root, as_of=AS_OF, say=lambda line: None) as run:
        graph.load(run)
        usage(run)
    return [finding for finding in run.findings if finding.severity != "info"]


@pytest.fixture(scope="module")
def troubled(tmp_path_factory):
    return findings(
        tmp_path_factory.mktemp("troubled"),
        assets_removed="asset_id,asset_type,removed_on\nR4,crossing,2023-01-01\n",
        assets=ASSETS + "    R3,rail,,3,,,\n    X,crossing,gone,1,,,\n    M,machine,,,,,\n",
        tonnage="track_id,year,gross_mt\n1,2020,40\n1,2022,40\n2,2022,900\n2,2021,9\n2,2021,8\n",
        tonnage_months="track_id,year,month,gross_mt\n1,2022,5,3\n",
        failures=FAILURES + "2022-08-01,R1\n2022-01-05,R1\n2023-07-01,R4\nnever,R1\n",
        mileage="asset_id,read_on,odometer_km\nM,2024-12-01,100\nM,2024-12-02,900000\n",
    )


def test_healthy_data_raises_no_alarm(tmp_path):
    assert findings(tmp_path) == []


@pytest.mark.parametrize(
    ("check_name", "severity", "subject"),
    [
        ("stale_feed", "serious", "tonnage"),
        ("tonnage_gap", "warning", "1"),
        ("tonnage_overlap", "warning", "1"),
        ("repeated_key", "serious", "tonnage.csv"),
        ("wrong_unit", "serious", "tonnage.csv"),
        ("wrong_unit", "serious", "M"),
        ("failure_outside_life", "serious", "R4"),
        ("likely_duplicates", "warning", "failures"),
        ("too_many_rejected_rows", "serious", "failures.csv"),
        ("unknown_parent", "warning", "X"),
        ("rail_without_length", "serious", "R3"),
        ("usage_assumed", "serious", "R3"),
        ("usage_stale", "warning", "R1"),
    ],
)
def test_each_fault_is_found(troubled, check_name, severity, subject):
    assert (check_name, severity, subject) in {
        (finding.check_name, finding.severity, finding.subject) for finding in troubled
    }


def test_kilonewtons_and_tonnes_are_serious_and_name_the_setting(tmp_path):
    found = findings(
        tmp_path,
        axle_loads="track_id,measured_on,axle_load_t\n1,2024-12-01,230\n1,2024-12-01,215\n",
        tonnage_new="track_id,year,gross_mt\n1,2021,40000000\n",
    )
    serious = " ".join(finding.message for finding in found if finding.severity == "serious")
    assert 'axle_load_t = "kN"' in serious
    assert 'gross_mt = "tonne"' in serious


def test_a_log_that_stops_is_not_taken_for_a_railway_without_failures(tmp_path):
    weekly = "".join(f"2022-{m:02}-{d:02},R2\n" for m in range(1, 13) for d in (1, 8, 15, 22))
    found = findings(tmp_path, failures=f"failed_on,asset_id\n{weekly}")
    assert any("stops on 2022-12-22" in f.message and f.severity == "serious" for f in found)


def test_a_log_that_begins_late_in_its_year_is_serious(tmp_path):
    autumn = "".join(f"2024-{m}-{d:02},R2\n" for m in (10, 11, 12) for d in (1, 8, 15, 22, 28))
    found = findings(tmp_path, failures=f"failed_on,asset_id\n{autumn}")
    assert ("log_start", "serious") in {(f.check_name, f.severity) for f in found}
