"""The views of breaks, months, plans and the backtest, against the published tables."""

import pytest

from tasks.publish.summary import summarise
from tests.tasks.publish.report.reader import ODD_DESIGN, number
from tests.workspaces import query


def test_recent_breaks_head_the_report_and_the_summary(open_report, report, network):
    reader = open_report(report)
    assert reader.page.locator("main > header + *").locator("h2").inner_text() == "Recent breaks"
    assert "S003-T2-R4" in reader.column("Recent breaks", "Where")[0]
    assert reader.page.locator(".alert", has_text="data problem").count() == 0
    assert summarise(report.parent).text.split("\n\n")[1].startswith("RECENT BREAKS")


def test_months_seasons_and_risk_factors_show_the_published_figures(open_report, report, network):
    reader = open_report(report, "forecast")
    months = reader.traces("Failures by month")
    logged = query(network, "SELECT sum(count)::INT FROM marts.failures WHERE is_counted").item()
    assert sum(months["Failed in service"]["y"] + months["Others logged"]["y"]) == logged
    ahead = query(network, "FROM marts.monthly_forecast WHERE asset_type = '(all)' ORDER BY month")
    assert months["Forecast"]["y"] == pytest.approx(ahead["expected_failures"].to_list())

    reader.panel("Seasons").get_by_role("combobox").select_option("Rail")
    season = query(network, "FROM marts.seasons WHERE asset_type = 'rail' ORDER BY month")
    assert reader.settle().traces("Seasons")["Rate"]["y"] == pytest.approx(list(season["factor"]))
    factors = reader.panel("Risk factors").locator(".chart").text_content()
    assert f"maker: {ODD_DESIGN}" in factors


def test_the_plan_shows_each_day_s_runs_and_the_policy_in_force(open_report, report, network):
    reader = open_report(report, "plan")
    runs = query(network, "FROM marts.inspection_schedule ORDER BY planned_on")
    assert reader.page.locator(".days button").count() == runs["planned_on"].n_unique()
    last = runs.filter(runs["planned_on"] == runs["planned_on"].max())
    day = f"{last['planned_on'][0].day} {last['planned_on'][0]:%b %Y}"
    reader.page.locator(".days button").last.click()
    lengths = [number(km) for km in reader.column(f"Tests on {day}", "Length")]
    assert sorted(lengths) == pytest.approx(sorted(last["length_km"]), abs=0.051)

    chosen = query(network, "FROM marts.policy_comparison WHERE is_chosen")
    assert reader.page.locator(".policy").count() == 4
    figures = reader.page.locator(".policy.chosen strong").all_inner_texts()
    expected = chosen.select("test_km", "rail_breaks", "annual_cost").row(0)
    assert list(map(number, figures)) == pytest.approx(expected, rel=0.03)


def test_the_backtest_sets_the_forecast_beside_what_came(open_report, report, network):
    reader = open_report(report, "backtest")
    year = query(
        network,
        """FROM marts.backtest
        WHERE level = 'network' AND asset_type = '(all)' AND model = 'railcast'""",
    )
    traces = reader.traces("Past forecasts")
    assert traces["What came"]["y"] == year["observed_failures"].to_list()
    assert traces["Forecast, with 90% bounds"]["y"] == pytest.approx(
        list(year["expected_failures"])
    )
    verdict = query(network, "SELECT verdict FROM marts.backtest_verdict WHERE is_headline").item()
    answers = {"better": "Yes", "level": "About as good", "worse": "No", None: "No verdict"}
    assert reader.tile("beat the best simple rule") == answers[verdict]


def test_a_published_curve_is_not_called_the_user_s_own_data(open_report, report):
    reader = open_report(report, "rails")
    papers = [row for row in reader.rows("Tonnage norms") if "Bilajari" in row["Cohort"][0]]
    assert {row["Evidence"][0] for row in papers} == {"a given curve"}
    assert "own data" not in reader.go("law", papers[0]["Cohort"][0]).text()
