"""Workspaces that are sparse, large, or not the current results."""

import shutil

import pytest

from railcast.demo import papers
from schemas.settings import Settings
from tasks.publish.report import blocks, content, document, packing, write_report
from tests.tasks.publish.report.reader import ODD_ID, ODD_STATIONS, TABS
from tests.workspaces import query, run, write
from warehouse.database import Database


def rewritten(network, folder, change="", settings=None):
    """The report on a copy of the network's results, after one statement has changed them."""
    copy = shutil.copy(network / "published" / "railcast.duckdb", folder)
    with Database(copy) as results:
        results.execute(change)
        write_report(results, folder / "report.html", settings or Settings())
    return folder / "report.html"


def test_the_demo_raises_what_was_planted_in_it_and_nothing_else_serious(network):
    overdue = query(network, "FROM marts.inspection_intervals WHERE is_overdue")["asset_id"]
    assert set(overdue.str.slice(0, 7)) == {"S002-T3", "S005-M1"}
    heavy = query(network, "FROM marts.inspection_intervals WHERE binding_rule LIKE 'heavy%'")
    heavy = heavy.filter(heavy["asset_id"] != ODD_ID)
    assert set(heavy["asset_id"].str.slice(0, 7)) == {"S001-T1", "S002-T1", "S003-T1", "S002-T3"}
    assert len(query(network, "FROM ops.rejected_rows")) == 5
    serious = query(network, "FROM ops.data_quality WHERE severity = 'serious'")
    assert serious["check_name"].to_list() == ["recent_breaks"]


def test_an_empty_workspace_says_what_each_view_lacks(open_report, tmp_path):
    run(write(tmp_path))
    reader = open_report(tmp_path / "published" / "report.html")
    assert "nothing to inspect or renew" in reader.text()
    assert reader.text("#banners") == ""
    assert reader.page.locator("nav a").all_inner_texts() == ["To do", "Data"]
    for tab in TABS[1:]:
        assert reader.go(tab).page.locator(".empty").count() > 0, tab


def test_the_papers_alone_give_their_published_figures(open_report, tmp_path):
    files = {"failure_counts": papers.bilajari_curve(), "components": papers.detector_parts_list()}
    run(write(tmp_path, **files))
    reader = open_report(tmp_path / "published" / "report.html", "rails")
    norms = [row for row in reader.rows("Tonnage norms") if row["Law"][1] == "quantile method"]
    assert {"1,216", "1,420"} <= {row["Reached at"][0] for row in norms}
    observed = reader.traces("Failures per km against tonnage")["Observed"]
    assert observed["y"] == pytest.approx(papers.BILAJARI_FAILURES_PER_KM)
    assert "23,815" in reader.go("devices").text()


def test_what_is_not_known_is_not_shown_as_zero(open_report, tmp_path):
    run(write(tmp_path, assets="asset_id,asset_type,station\nB1,bridge,A\n"))
    reader = open_report(tmp_path / "published" / "report.html")
    for view in (["todo"], ["station", "A"]):
        assert reader.go(*view).tile("Failures in 12 months") == "–"
        assert not {"Overdue inspections", "Renewals due"} & set(reader.text().splitlines())
    assert reader.column("Assets", "Asset") == ["B1"]


def test_a_list_that_is_cut_says_so_and_where_the_rest_is(
    open_report, network, tmp_path, monkeypatch
):
    monkeypatch.setattr(content, "LIST_ROWS", 50)
    # Twelve of each station's 20 sections and 20 turnouts, and its three other assets.
    monkeypatch.setattr(blocks, "ASSETS_OF_ALL_STATIONS", len(ODD_STATIONS) * 27 + 1)
    monkeypatch.setattr(content, "MARKS_OF_ALL_DIAGRAMS", 1)
    monkeypatch.setattr(content, "ALL_EXPLAINED_UP_TO", 100)
    monkeypatch.setattr(content, "MOST_URGENT_EXPLAINED", 5)
    for module in (packing, document):
        monkeypatch.setattr(module, "OWNERS_PER_BLOCK", 4)
    reader = open_report(rewritten(network, tmp_path), "turnouts")
    assert "first 50 of 120" in reader.text()
    assert "marts.failure_forecast" in reader.text()
    for number, name in enumerate(ODD_STATIONS, 1):
        assert "first 12 of 20" in reader.go("station", name).panel("Turnouts").inner_text()
        assert {asset[:4] for asset in reader.column("Turnouts", "Asset")} == {f"S00{number}"}
    turnout = reader.rows("Turnouts")[0]
    assert "the 5 most urgent of 900 assets" in reader.go("asset", turnout["Asset"][0]).text()
    assert reader.tile("Inspect every") == turnout["Inspect every"][0]
    assert "draws the 1 riskiest of 16" in reader.go("tracks").text()
    assert reader.panel("Riskiest first").get_by_role("link").count() == 1


def test_changes_are_listed_with_shortened_intervals_first_and_no_parts(
    open_report, network, tmp_path
):
    changes = """DELETE FROM marts.changes;
        INSERT INTO marts.changes BY NAME SELECT *, DATE '2024-12-30' AS previous_as_of FROM (VALUES
            ('forecast_fell', '=1+1', NULL, NULL, 12.5, 9.5),
            ('interval_shortened', 'S001-T1-P1-crossing', 30, 12, NULL, NULL),
            ('interval_shortened', 'S001-T1-P1', 30, 12, NULL, NULL)
        ) AS given (change, entity_id, previous_interval_days, interval_days,
            previous_expected_failures, expected_failures)"""
    rows = open_report(rewritten(network, tmp_path, changes)).rows("results of 30 Dec 2024")
    assert [row["Asset or station"] + row["Before"] + row["Now"] for row in rows] == [
        ["S001-T1-P1", "30 days", "12 days"],
        ["=1+1", "12.5 failures a year", "9.5 failures a year"],
    ]


def test_a_part_of_a_part_counts_towards_the_whole(open_report, tmp_path):
    assets = """
        asset_id,asset_type,station,parent_id,track_id,installed_on
        T,turnout,A,,1,2020-01-01
        S,switch,,T,,
        B,switch_blade,,S,,
        C,crossing,,T,,
    """
    failures = "asset_id,failed_on\nB,2024-03-01\nB,2024-09-01\nC,2024-10-01\nT,2024-12-01\n"
    tonnage = "track_id,year,gross_mt\n1,2024,50\n"
    run(write(tmp_path, assets=assets, failures=failures, tonnage=tonnage))
    rows = open_report(tmp_path / "published" / "report.html", "turnouts").rows("Riskiest turnouts")
    assert [(row["Asset"][0], row["Failures logged"]) for row in rows] == [("T", ["4"])]


def test_a_scenario_a_serious_finding_and_the_level_of_bounds_are_stated(
    open_report, network, tmp_path
):
    findings = """INSERT INTO ops.data_quality (check_name, severity, message)
        VALUES ('what_if', 'warning', 'Axles of <25> t.'), ('wrong_units', 'serious', 'Tonnes?')"""
    reader = open_report(rewritten(network, tmp_path, findings, Settings(confidence=0.8)))
    assert "What if. Axles of <25> t." in reader.text("#banners")
    assert reader.text(".alert") == "1 serious data problem may make these results wrong."
    assert "80% bounds" in reader.text()
    assert "90% bounds" not in reader.text("body")
