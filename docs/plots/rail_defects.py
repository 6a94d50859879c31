"""Draws defect-mix.svg and rail-states.svg: `python -m docs.plots.rail_defects DEMO`.

DEMO is a folder in which `railcast demo` has run.
"""

import sys
from pathlib import Path

import duckdb
import matplotlib.pyplot as plt
import numpy as np

published = duckdb.connect(Path(sys.argv[1]) / "published" / "railcast.duckdb", read_only=True)
plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "railcast", "font.size": 9})
plt.rcParams.update({"axes.spines.top": False, "axes.spines.right": False})

KINDS = {
    "cracks of all kinds": ("defect_family LIKE '%cracks'", "#b3261e"),
    "others that can break": ("can_break AND defect_family NOT LIKE '%cracks'", "#e8a09a"),
    "corrugation": ("defect_family = 'corrugation'", "#4a6f96"),
    "other harmless": ("NOT can_break AND defect_family != 'corrugation'", "#b9cadc"),
}
sums = ", ".join(f"sum(rail_km * defects_per_km_year) FILTER ({c})" for c, _ in KINDS.values())
rows = published.sql(
    f"""SELECT station, {sums} FROM marts.rail_defect_risks GROUP BY station
    ORDER BY sum(rail_km * defects_per_km_year) DESC LIMIT 10"""
).fetchall()[::-1]
stations, *kinds = zip(*rows, strict=True)
figure, axes = plt.subplots(figsize=(6.4, 2.9), layout="constrained")
left = np.zeros(len(stations))
for (label, (_, colour)), defects in zip(KINDS.items(), kinds, strict=True):
    axes.barh(stations, defects, left=left, color=colour, label=label)
    left += defects
axes.set(xlabel="rail defects expected in the next year (synthetic demo)")
axes.legend(frameon=False, loc="lower right")
figure.savefig(Path(__file__).with_name("defect-mix.svg"), metadata={"Date": None})

figure, pair = plt.subplots(1, 2, figsize=(6.4, 2.5), layout="constrained")
for axes, is_limit, title, colour in zip(
    pair,
    (False, True),
    ("with a defect, traffic running", "in a limit state, traffic stopped"),
    ("#4a6f96", "#b3261e"),
    strict=True,
):
    curve = published.execute(
        """SELECT tonnage_mt, 8000 * sum(probability) FROM marts.rail_states
        WHERE cohort = 'rail R65' AND state > 0 AND is_limit_state = ? AND tonnage_mt <= 1100
        GROUP BY ALL ORDER BY ALL""",
        [is_limit],
    ).fetchall()
    axes.plot(*zip(*curve, strict=True), color=colour)
    axes.set(title=title, xlabel="Mt since laying", xlim=(0, 1100), ylim=0)
pair[0].set(ylabel="rails in 100 km, at any moment")
figure.savefig(Path(__file__).with_name("rail-states.svg"), metadata={"Date": None})
