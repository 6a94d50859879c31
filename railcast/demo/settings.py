"""The settings of the synthetic railway."""

from railcast.demo.traffic import Traffic

_SETTINGS = """\
# Settings of the synthetic demo network. `railcast init` writes a file that lists them all.

[forecast]
risk_factors = ["radius_m", "maker"]

[inspection]
# The test crews can do half as much again as the base intervals take.
km_per_day = {km_per_day:.0f}
min_run_km = 10

[renewal]
# This railway keeps a part in service until nine in ten of its kind would have failed.
survival = 0.1

[costs]
# These prices are invented. Do not copy them.
currency = "EUR"
discount_rate = 0.04
inspection = {{ rail = 20, turnout = 60 }}
failure = {{ rail = 6000, crossing = 12000, switch_blade = 9000, stock_rail = 7000 }}
service_failure = {{ rail = 150000, crossing = 60000, switch_blade = 80000, stock_rail = 60000 }}
renewal = {{ rail = 60000, crossing = 6000, switch_blade = 4500, stock_rail = 3500 }}
"""


def settings_text(traffic: Traffic) -> str:
    """The content of railcast.toml."""
    tracks = traffic.tracks
    base_km_per_day = ((tracks["km_to"] - tracks["km_from"]) / tracks["test_days"]).sum()
    return _SETTINGS.format(km_per_day=max(1.5 * float(base_km_per_day), 10))
