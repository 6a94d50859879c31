"""The straight-line diagram, and the page of an asset that it leads to."""

import re

import pytest

from railcast.explain import explain
from tests.tasks.publish.report.reader import DESKTOP, ODD_ID, ODD_STATIONS, ODD_TRACK, PHONE
from tests.workspaces import query
from warehouse.workspace import Workspace

CENTRES = "marks => marks.map(mark => (box => box.x + box.width / 2)(mark.getBBox()))"


def lane(reader, title):
    return reader.page.locator(f".diagram .lane[data-title='{title}']")


def km_shown(reader):
    return [float(reader.page.get_by_label(end).input_value()) for end in ("From km", "To km")]


@pytest.mark.parametrize("width", [DESKTOP, PHONE])
@pytest.mark.parametrize("workspace", ["network", "log_alone"])
def test_the_front_page_leads_to_a_track_a_section_and_its_reason(
    open_report, request, workspace, width
):
    root = request.getfixturevalue(workspace)
    reader = open_report(root / "published" / "report.html").resize(width)
    reader.follow(reader.panel("Riskiest tracks").get_by_role("link", name=ODD_TRACK))
    assert reader.text("h1") == f"Track {ODD_TRACK}"
    assert ODD_STATIONS[0][:3] in lane(reader, "Station").text_content()
    reader.assert_is_whole()

    asset_id, reason = query(
        root,
        """SELECT asset_id, reason FROM marts.asset_status AS status
        JOIN marts.inspection_intervals USING (asset_id)
        WHERE track_id = $track AND status.asset_type = 'rail' ORDER BY km_from LIMIT 1""",
        track=ODD_TRACK,
    ).row(0)
    reader.page.locator(".diagram a").first.click(position={"x": 2, "y": 8})
    assert reader.settle().text("h1") == asset_id
    assert reason in reader.panel("Why").inner_text()
    reader.assert_is_whole()
    assert reader.page.evaluate("window.ran") is None


def test_each_defect_is_drawn_at_its_km_in_any_range(open_report, log_alone):
    reader = open_report(log_alone / "published" / "report.html", "track", ODD_TRACK)
    logged = query(log_alone, "FROM marts.failures WHERE track_id = $track", track=ODD_TRACK)["km"]
    for _ in range(2):
        start, end = km_shown(reader)
        plot = lane(reader, "Logged defects").locator("svg")
        per_pixel = (end - start) / float(plot.get_attribute("width"))
        drawn = [start + x * per_pixel for x in plot.locator(".failure").evaluate_all(CENTRES)]
        expected = logged.filter(logged.is_between(start, end))
        assert sorted(drawn) == pytest.approx(sorted(expected), abs=0.005)
        reader.page.get_by_label("Zoom in").click()
    assert ODD_ID in plot.locator(".failure title").first.text_content()


def test_a_drag_zooms_and_the_address_keeps_the_range(open_report, report):
    reader = open_report(report, "track", ODD_TRACK)
    whole = km_shown(reader)
    box = lane(reader, "Break risk").locator(".grid").bounding_box()
    reader.page.mouse.move(box["x"] + 2, box["y"] + 5)
    reader.page.mouse.down()
    reader.page.mouse.move(box["x"] + 200, box["y"] + 5)
    reader.page.mouse.up()
    zoomed = km_shown(reader)
    assert 0.15 < (zoomed[1] - zoomed[0]) / (whole[1] - whole[0]) < 0.25
    assert {row["Station"][0] for row in reader.rows("Sections")} == {ODD_STATIONS[0]}

    reader.page.reload()
    assert km_shown(reader.settle()) == zoomed
    reader.page.get_by_role("button", name="Whole track").click()
    assert km_shown(reader) == whole


def test_the_diagram_has_every_lane_and_prints_alone_on_a4_landscape(open_report, report):
    reader = open_report(report, "track", ODD_TRACK)
    titles = reader.page.locator(".diagram .lane > .title").all_text_contents()
    wanted = {"Station", "Track", "Break risk", "Logged defects", "Rail age", "Next test"}
    assert wanted | {"Renewal projects"} <= set(titles)
    printed = reader.page.pdf(prefer_css_page_size=True)
    pages = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", printed)
    assert [[round(float(side) / 72 * 25.4) for side in page] for page in pages] == [[297, 210]]


@pytest.mark.parametrize("asset_id", [ODD_ID, "S001-T1-P1", "S001-T1-P1-crossing"])
def test_an_asset_s_page_says_all_that_explain_says(open_report, report, network, asset_id):
    reader = open_report(report, "asset", asset_id)
    page = " ".join(reader.panel("Why").inner_text().split())
    _, *sections = explain(Workspace(network), asset_id).split("\n\n")
    assert len(sections) > 4
    for section in sections:
        assert " ".join(section.split()) in page


def test_a_turnout_s_years_count_its_parts_failures_beside_its_forecast(
    open_report, report, network
):
    reader = open_report(report, "asset", "S001-T1-P1")
    traces = reader.traces("Failures, past and to come")
    forecast = traces.pop("Forecast")
    logged, expected = query(
        network,
        """SELECT sum(failures)::INT, sum(expected_failures)
        FROM marts.asset_status JOIN marts.failure_forecast ON entity_id = asset_id
        WHERE 'S001-T1-P1' IN (asset_id, parent_id) AND level = 'asset' AND horizon_days = 365""",
    ).row(0)
    assert sum(sum(trace["y"]) for trace in traces.values()) == logged
    assert forecast["y"][0] == pytest.approx(expected, rel=1e-4)
    assert "S001-T1-P1-crossing" in reader.column("Its parts", "Asset")


def test_a_log_alone_has_no_empty_tab_or_tile_and_says_what_would_add(open_report, log_alone):
    reader = open_report(log_alone / "published" / "report.html")
    assert "A register of assets" in reader.panel("What more data would add").inner_text()
    assert "–" not in reader.page.locator(".tile strong").all_inner_texts()
    tabs = reader.page.locator("nav a")
    assert not {"Turnouts", "Machines", "Devices"} & set(tabs.all_inner_texts())
    for tab in tabs.all():
        reader.follow(tab).assert_is_whole()
        assert reader.page.locator("table").count() > 0, reader.page.url
