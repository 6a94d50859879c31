from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from tests.tasks.publish.report.reader import (
    DESKTOP,
    ODD_DESIGN,
    ODD_ID,
    ODD_STATIONS,
    PHONE,
    TABS,
    number,
)
from tests.workspaces import AS_OF, query

WHOLES = """
    FROM marts.inspection_intervals JOIN marts.asset_status USING (asset_id)
    WHERE parent_id IS NULL
"""
CURVE = "Rail failures per km against tonnage"


@pytest.mark.parametrize("width", [DESKTOP, PHONE])
def test_every_view_draws_and_fits_its_screen(open_report, report, width):
    reader = open_report(report, "data").resize(width)
    assert reader.page.locator("nav a").count() == len(TABS)
    pages = [("station", "Узловая"), ("law", "turnout R65"), ("asset", "S001-M1")]
    for view in [(tab,) for tab in TABS] + pages:
        reader.go(*view).assert_is_whole()
        assert reader.page.locator("table").count() > 0, view


def test_it_opens_on_what_to_do_with_the_published_figures(open_report, report, network):
    reader = open_report(report)
    assert reader.text("h1") == "What to do"
    assert "Synthetic data" in reader.text("#banners")
    counted = {
        "Overdue inspections": f"SELECT count(*) {WHOLES} AND is_overdue",
        "Shortened intervals": f"SELECT count(*) {WHOLES} AND interval_days < base_interval_days",
        "Renewals due": "SELECT count(*) FROM marts.renewal_plan WHERE due_on <= as_of + 365",
        "Failures in 12 months": """SELECT expected_failures FROM marts.failure_forecast
            WHERE level = 'network' AND asset_type = '(all)' AND horizon_days = 365""",
    }
    for label, sql in counted.items():
        assert 0 < number(reader.tile(label)) == pytest.approx(query(network, sql).item(), abs=0.5)

    due = dict(query(network, f"SELECT asset_id, next_due_on {WHOLES} AND is_overdue").rows())
    for row in reader.rows("Overdue inspections"):
        assert row["Next inspection"] == [f"{(AS_OF - due[row['Asset'][0]]).days} days overdue"]
    ranked = query(network, "SELECT station FROM marts.station_summary ORDER BY risk_rank")
    assert reader.column("Riskiest stations", "Station") == ranked["station"].to_list()


def test_a_station_s_sections_stand_on_a_curve_that_meets_the_norm(open_report, report, network):
    station = ODD_STATIONS[0]
    traces = open_report(report, "station", station).traces(CURVE)
    sections = query(
        network,
        """SELECT usage, failures_per_km FROM marts.asset_status AS status
        JOIN marts.renewal_plan USING (asset_id)
        WHERE status.station = $station AND cohort = 'rail R65' ORDER BY usage""",
        station=station,
    )
    shown = [traces["Sections here"], traces["Over the limit"]]
    points = sorted(point for trace in shown for point in zip(trace["x"], trace["y"], strict=True))
    assert np.array(points) == pytest.approx(sections.to_numpy(), rel=1e-5)

    x, y = (traces["Fit"][axis] + traces["Beyond the data"][axis] for axis in "xy")
    norm = """SELECT tonnage_mt FROM marts.tonnage_norms
        WHERE cohort = 'rail R65' AND is_selected AND limit_per_km = 4"""
    assert np.interp(4, y, x) == pytest.approx(query(network, norm).item(), rel=0.005)
    assert min(traces["90% bounds"]["y"]) < min(y) < max(y) < max(traces["90% bounds"]["y"])


def test_a_turnout_is_shown_with_its_parts_taken_together(open_report, report, network):
    reader = open_report(report, "turnouts")
    for row in reader.rows("Riskiest turnouts")[:3]:
        failures, expected, due = query(
            network,
            """SELECT sum(failures)::INT, sum(expected_failures), min(due_on)
            FROM marts.asset_status LEFT JOIN marts.renewal_plan USING (asset_id)
            JOIN marts.failure_forecast ON entity_id = asset_id
            WHERE $id IN (asset_id, parent_id) AND level = 'asset' AND horizon_days = 365""",
            id=row["Asset"][0],
        ).row(0)
        assert number(row["Failures logged"][0]) == failures
        assert number(row["Expected failures"][0]) == pytest.approx(expected, abs=0.051)
        assert row["Renewal"][0] == ("due now" if due == AS_OF else f"{due.day} {due:%b %Y}")


def test_odd_names_stay_text_in_lists_links_and_charts(open_report, report):
    reader = open_report(report, "stations")
    for name in ODD_STATIONS:
        reader.go("stations").page.get_by_role("link", name=name, exact=True).click()
        assert reader.settle().text("h1") == name
        assert reader.page.title().startswith(name)

    chart = reader.go("station", ODD_STATIONS[0]).panel(CURVE).locator(".chart")
    chart.evaluate("""chart => chart.data.forEach((trace, curveNumber) => {
        const pointNumber = trace.text?.findIndex(text => text.includes("href")) ?? -1;
        if (pointNumber >= 0) Plotly.Fx.hover(chart, [{ curveNumber, pointNumber }]);
    })""")
    assert ODD_ID in chart.locator(".hovertext").text_content()
    assert ODD_ID in reader.go("devices").page.locator(".legendtext").all_text_contents()
    assert ODD_DESIGN in reader.column("By the parts list", "Design")
    assert ODD_STATIONS[0] in reader.go("data").column("Rejected rows", "Value")
    assert reader.page.evaluate("window.ran") is None


def test_the_browser_is_told_to_refuse_other_scripts_and_all_fetching(open_report, report):
    reader = open_report(report, "data")
    outcome = reader.page.evaluate("""async () => {
        const script = document.createElement("script");
        script.textContent = "window.ran = 1";
        document.body.append(script);
        return [window.ran, await fetch("data:,x").then(() => "fetched", () => "refused")];
    }""")
    assert outcome == [None, "refused"]
    assert all("Content Security Policy" in complaint for complaint in reader.complaints)
    reader.complaints.clear()


def test_a_list_is_sorted_searched_and_lengthened_from_the_keyboard(open_report, report):
    reader, title = open_report(report, "turnouts"), "Riskiest turnouts"
    panel, keyboard = reader.panel(title), reader.page.keyboard
    panel.get_by_role("button", name="Show more").press("Enter")
    assert len(reader.rows(title)) == 110

    panel.get_by_role("button", name="Usage so far").focus()
    for direction, sign in (("descending", -1), ("ascending", 1)):
        keyboard.press("Enter")
        usage = [sign * number(text.split()[0]) for text in reader.column(title, "Usage so far")]
        assert usage == sorted(usage)
        assert panel.locator("th[aria-sort]").get_attribute("aria-sort") == direction

    panel.get_by_role("searchbox").fill("узловая r50")
    assert {(row["Station"][0], row["Asset"][1][:11]) for row in reader.rows(title)} == {
        ("Узловая", "turnout R50")
    }


def test_the_finder_opens_a_station_or_lists_matching_assets(open_report, report):
    reader = open_report(report, "data")
    finder = reader.page.get_by_label("Find a station, track or asset")
    finder.fill("s006-t4-p")
    finder.press("Enter")
    assert set(reader.settle().column("Assets", "Asset")) == {f"S006-T4-P{n}" for n in (1, 2, 3)}
    assert set(reader.column("Assets", "Station")) == {"Узловая"}
    finder.fill("=1+1")
    finder.press("Enter")
    assert reader.settle().text("h1") == "=1+1"


def test_a_wrong_address_leads_somewhere(open_report, report):
    reader = open_report(report, "constructor")
    assert reader.text("h1") == "What to do"
    assert reader.go("station", "Nowhere").text("h1") == "No such station"
    reader.page.goto(f"{reader.url}#/law/100%")
    assert reader.settle().text("h1") == "No such cohort"


def test_a_printed_list_is_not_cut_at_its_first_rows(open_report, report):
    reader = open_report(report, "turnouts")
    reader.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert len(reader.rows("Riskiest turnouts")) == 20 * len(ODD_STATIONS)
    reader.page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert len(reader.rows("Riskiest turnouts")) == 10


def test_an_old_report_says_so(open_report, report):
    reader = open_report(report, "data")
    assert "days old" not in reader.text("#banners")
    reader.page.clock.set_fixed_time(datetime.now(UTC) + timedelta(days=9))
    reader.page.reload()
    assert "9 days old" in reader.settle().text("#banners")
