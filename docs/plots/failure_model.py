"""Draws the plots of the lifetime and forecast pages: `python -m docs.plots.failure_model`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

from railcast.demo.papers import BILAJARI_FAILURES_PER_KM
from railmath import Weibull, fit_law, fit_seasons, mean_cumulative_count, repaired_lives
from railmath.forecasting.pooling import pool
from railmath.forecasting.seasons import MONTH_DAYS
from railmath.laws.published import BILAJARI

INK, LIGHT = "#222222", "#9db4cc"
plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "railcast", "font.size": 9})


@contextmanager
def plot(name: str, **labels: Any) -> Iterator[Any]:
    figure, axes = plt.subplots(figsize=(6.4, 2.6), layout="constrained")
    yield axes
    axes.set(**labels)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    figure.savefig(Path(__file__).with_name(f"{name}.svg"), metadata={"Date": None})


with plot("rail-law", xlabel="Mt carried", ylabel="failures per km so far") as axes:
    tonnage = np.linspace(0, 1600, 40)
    axes.plot(
        np.arange(500, 1600, 100), BILAJARI_FAILURES_PER_KM, "o", color=LIGHT, label="observed"
    )
    axes.plot(tonnage, 80 * BILAJARI.failure_probability(tonnage), color=INK, label="the law")
    for limit in (4, 6):
        due = BILAJARI.gamma_percent_life(1 - limit / 80)
        axes.plot([0, due, due], [limit, limit, 0], ":", color=INK)
        axes.text(due + 10, 0.2, f"{due:,.0f}")

with plot("repaired", xlabel="Mt carried", ylabel="failures of a turnout so far") as axes:
    rng = np.random.default_rng(1)
    watched = rng.uniform(200, 600, 30)
    owner = np.repeat(np.arange(30), rng.poisson((watched / 250) ** 2))
    lives = repaired_lives(watched[owner] * np.sqrt(rng.random(len(owner))), watched)
    tonnage = np.linspace(0, watched.max(), 60)
    axes.step(tonnage, mean_cumulative_count(lives, tonnage), color=LIGHT, lw=3, label="observed")
    law = fit_law(Weibull, lives).law
    axes.plot(tonnage, law.cumulative_hazard(tonnage), color=INK, label="the law")

with plot("pooling", xlabel="failures expected of it so far", ylabel="its multiplier") as axes:
    expected = np.geomspace(0.1, 200, 40)
    for times, style in ((2.0, "-"), (0.5, "--")):
        multiplier = pool(times * expected, expected, [], [0.1])[0].mean
        axes.semilogx(expected, multiplier, style, color=INK, label=f"{times:g} times as many came")
    axes.set_xticks([0.1, 1, 10, 100], ["0.1", "1", "10", "100"])

with plot("seasons", ylabel="rate over the year's", ylim=(0, 2.6)) as axes:
    days, month = np.tile(MONTH_DAYS, 6), np.arange(12)
    truth = np.tile(1 + 0.5 * np.cos(2 * np.pi * month / 12), 6)
    failures = np.random.default_rng(1).poisson(0.2 * days * truth)
    seen = failures.reshape(6, 12).sum(axis=0) / MONTH_DAYS / (failures.sum() / 365.25)
    axes.bar(month, seen, color=LIGHT, label="observed")
    axes.plot(month, fit_seasons(failures, days).factor, "o-", color=INK, label="the factor")
    axes.set_xticks(month, list("JFMAMJJASOND"))
