from tasks.publish.summary.advice import describe_actions, describe_policies
from tasks.publish.summary.results import describe_fits, describe_forecast

NETWORK = {"level": "network", "asset_type": "(all)", "horizon_days": 365}
FORECAST = NETWORK | {"expected_failures": 12, "failures_lo": 7, "failures_hi": 18}


def test_the_backtest_s_verdict_names_the_best_baseline(published):
    published.add("failure_forecast", FORECAST)
    published.add(
        "backtest_verdict",
        {"is_headline": False, "level": "asset", "verdict": "better", "rmse": 1.0},
        {"is_headline": True, "level": "station", "verdict": "worse", "rmse": 3.5},
        years=3,
        best_baseline="own_mean",
        baseline_rmse=3.0,
    )
    assert published.words(describe_forecast)[-1] == (
        "- Backtest over 3 years: WORSE than the best baseline, each place's own mean. "
        "The typical error for each station was 3.5 failures, against 3."
    )


def test_a_backtest_with_no_grounds_gives_no_verdict_and_says_why(published):
    published.add("failure_forecast", FORECAST)
    published.add("backtest_verdict", {"is_headline": True, "why_none": "only 1 asset was scored"})
    assert published.words(describe_forecast)[-1] == (
        "- Backtest: no verdict. Only 1 asset was scored."
    )


def test_a_life_beyond_the_data_has_no_figure_and_a_given_curve_no_failures(published):
    published.add(
        "lifetime_fits",
        {"cohort": "young", "dataset": "assets", "n_failures": 9, "b10_life": None},
        {"cohort": "paper", "dataset": "failure_counts", "n_failures": 80, "b10_life": 1500},
        family="weibull",
        unit="Mt",
        is_selected=True,
        evidence="own_data",
    )
    assert published.words(describe_fits)[2:] == [
        "young weibull Mt 9 not reached in the data",
        "paper weibull Mt given curve 1,500",
    ]


def test_the_policies_are_compared_in_test_km_breaks_and_cost(published):
    published.add(
        "policy_comparison",
        {"policy": "budget", "is_chosen": True, "rail_breaks": 2.5, "annual_cost": 8000},
        {"policy": "base", "is_chosen": False, "rail_breaks": 4.0, "annual_cost": 9000},
        test_km=1200,
        currency="EUR",
    )
    assert published.words(describe_policies)[1:] == [
        "policy test-km breaks cost, EUR",
        "base 1,200 4 9,000",
        "budget (in force) 1,200 2.5 8,000",
    ]


def test_the_schedule_s_shortfall_is_among_the_things_to_do(published):
    published.add("asset_status", {"asset_id": "R1"})
    published.add("inspection_intervals", {"asset_id": "R1"})
    published.add(
        "data_quality", {"check_name": "schedule_shortfall", "message": "40 km are late."}
    )
    assert published.words(describe_actions)[-1] == "- SHORTFALL: 40 km are late."
