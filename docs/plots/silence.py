"""Draws silence.svg: `python -m docs.plots.silence`."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from railmath.silences import EventLog, find_silences

day = np.arange(6 * 365)
is_logged = np.random.default_rng(1).random(len(day)) < 40 / 365
days = day[is_logged & (day // 365 != 3)]
(silence,) = find_silences(EventLog(days, np.array([0]), np.array([len(day)]), np.ones(1)))

plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "railcast", "font.size": 9})
figure, axes = plt.subplots(figsize=(6.4, 2.4), layout="constrained")
quarters = np.linspace(2019, 2025, 25)
axes.hist(2019 + days / 365, quarters, color="#9db4cc", rwidth=0.85)
axes.axvspan(2019 + silence.start / 365, 2019 + silence.stop / 365, color="#eeeeee")
axes.text(2022.5, 2, "not observed", ha="center")
for observed, style, label in (
    (len(day) - (silence.stop - silence.start), "-", "the rate, with the silence left out"),
    (len(day), ":", "the rate, if the silence counted"),
):
    axes.axhline(len(days) / observed * 365 / 4, color="#222222", linestyle=style, label=label)
axes.set(ylabel="failures a quarter", ylim=(0, 22), xlim=(2019, 2025))
axes.spines[["top", "right"]].set_visible(False)
axes.legend(frameon=False, ncols=2, loc="upper center")
figure.savefig(Path(__file__).with_suffix(".svg"), metadata={"Date": None})
