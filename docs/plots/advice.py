"""Draws the plots of the pages on advice: `python -m docs.plots.advice`."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from railmath.costs import cost_curves, trial_ages
from railmath.inspection.delay import DelayTime
from railmath.inspection.intervals import Balance, Sections, spread_tests
from railmath.inspection.runs import Lines, firsts
from railmath.inspection.schedule import Runs
from railmath.redundancy import Blocks
from schemas.settings.decisions import AxleLoadSettings
from tasks.axle_loads.effects import effects_on
from tasks.axle_loads.mixes import Mixes

INK, BLUE, PALE, RED = "#222222", "#2f6497", "#9db4cc", "#b3402e"
DELAY = DelayTime(shape=2, detection=0.85)
# An invented line of 2 km sections at 50 Mt a year, with a mean delay of 10 Mt.
KM = np.arange(0, 62, 2.0)
DEFECTS = np.random.default_rng(4).gamma(2, 0.1, 30) * np.where((KM[1:] > 22) & (KM[1:] < 36), 9, 1)
EACH = np.ones(30)
SECTIONS = Sections(2 * EACH, DEFECTS, 50 / 365.25 / 10 * EACH, 3 * EACH, 90 * EACH)


def break_share(axes):
    between = np.linspace(0, 20, 81)
    for mean, colour in ((6, RED), (30, BLUE)):
        share = 100 * DELAY.break_share(between / mean)
        axes.plot(between, share, color=colour, label=f"can be found for {mean} Mt on average")
    axes.set(xlabel="Mt between tests", ylabel="defects that break, %", xlim=(0, 20), ylim=(0, 90))


def planned_runs():
    lines = Lines(np.zeros(30, int), KM[:-1], KM[1:])
    price = Balance(DELAY, SECTIONS).price_for(60 / 15)
    run = lines.runs(10, SECTIONS.longest_days, SECTIONS.breaks(DELAY, 15 * EACH) / 15**2 / price)
    return lines, run, spread_tests(DELAY, SECTIONS.joined(DELAY, run, 15 * EACH), 60 / 15)


def budget(axes):
    _, run, days = planned_runs()
    axes.bar(KM[:-1], 5 * DEFECTS, 1.8, align="edge", color=PALE, label="defects in five years")
    axes.stairs(days[run], KM, baseline=None, color=BLUE, linewidth=2, label="days, by the budget")
    axes.axhline(15, color=INK, linestyle=":", label="days, base")
    axes.set(xlabel="km", xlim=(0, 60), ylim=(0, 36))


def schedule(axes):
    lines, run, days = planned_runs()
    start, end = lines.spans(run)
    room = np.where(np.arange(120) % 7 < 5, 25.0, -1)
    found = Runs(end - start, days - 3, days, np.add.reduceat(DEFECTS, firsts(run))).book(room)
    for saturday in range(5, 56, 7):
        axes.axvspan(saturday + 0.5, saturday + 2.5, color="#eeeeee")
    axes.vlines(found.day + 1, start[found.run], end[found.run], BLUE, linewidth=4, label="run")
    middle = (start + end)[found.run] / 2
    axes.plot(found.due + 1, middle, "x", color=RED, markersize=4, label="due by")
    axes.set(xlabel="days ahead (weekends shaded)", ylabel="km", xlim=(0, 56), ylim=(0, 74))


def renewal_cost(axes):
    ages, one = trial_ages(800), np.ones(1)
    delta = np.log(1.04) / 25 * one
    curves = cost_curves(ages, (ages / 250) ** 2.5, one, 5000 * one, 1000 * one, delta, True)
    best = curves.cheapest_age()
    axes.plot(ages, 25 * curves.rates[:, 0], color=BLUE, label="renewed at that age")
    axes.axhline(25 * curves.never[0], color=INK, linestyle=":", label="run to failure")
    axes.plot(best, 25 * curves.at(best), "o", color=RED, label=f"cheapest: {best[0]:.0f} Mt")
    axes.set(xlabel="age, Mt", ylabel="cost a year", xlim=(0, 500), ylim=(0, 900))


def axle_factor(axes):
    loads, settings = np.arange(22, 26.01, 0.1).round(1), AxleLoadSettings()
    for kind, design, colour in (
        ("turnout", "R50", RED),
        ("turnout", "R65", BLUE),
        ("rail", "R65", PALE),
    ):
        found = (effects_on(settings, kind, design, Mixes.pure(t), np.zeros(1, int)) for t in loads)
        axes.plot(
            loads,
            [f["inspection_factor"][0] for f in found],
            color=colour,
            label=f"{design} {kind}",
        )
    axes.axvspan(25, 26, color="#eeeeee")
    axes.text(25.5, 0.3, "not measured", ha="center")
    axes.set(xlabel="governing axle load, t", ylabel="times as often", xlim=(22, 26), ylim=(0, 4.4))


def device_life(axes):
    hours, rates = np.linspace(0, 8, 81) * 8766, np.array([26.392e-6, 49.43e-6])
    for channels, colour, label in ((1, PALE, "one channel"), (2, BLUE, "two channels")):
        working = Blocks(rates, np.full(2, channels)).reliability(hours)
        axes.plot(hours / 8766, 100 * working, color=colour, label=label)
    axes.set(xlabel="years with no repair", ylabel="still working, %", xlim=(0, 8), ylim=(0, 115))


if __name__ == "__main__":
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "railcast", "font.size": 9})
    for draw in (break_share, budget, schedule, renewal_cost, axle_factor, device_life):
        figure, axes = plt.subplots(figsize=(6.4, 2.6), layout="constrained")
        draw(axes)
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(frameon=False, ncols=3, loc="upper center")
        name = f"{draw.__name__.replace('_', '-')}.svg"
        figure.savefig(Path(__file__).with_name(name), metadata={"Date": None})
