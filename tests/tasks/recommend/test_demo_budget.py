from benchmarks.budget import race


def test_the_budget_plan_cuts_the_demos_breaks_by_30_percent_at_no_more_test_km(tmp_path):
    outcome = race(tmp_path, stations=24, seed=1)
    assert outcome.defects > 100
    assert outcome.breaks <= 0.7
    assert outcome.test_km <= 1 + 1e-9
