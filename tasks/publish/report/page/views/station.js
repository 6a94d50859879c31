// One station: its rails, turnouts and other assets.

async function stationView(name) {
  const station = STATIONS.get(name);
  if (!station) {
    return nothingYet("No such station", [
      `“${name}” is not in this report. `,
      link("All stations", "stations"),
    ]);
  }
  const { assets, forecasts, states, defects } = await unpack("station", station);
  const rails = assets.filter((row) => row.asset_type === "rail");
  const turnouts = assets.filter((row) => row.asset_type === "turnout");
  const others = assets.filter((row) => !TRACK_TYPES.includes(row.asset_type));
  return [
    heading(name, stationSentence(station)),
    seriousAlert(),
    stationTiles(station),
    await stationCurvePanel(rails),
    assetsPanel(rails, "Rail sections"),
    assetsPanel(turnouts, "Turnouts"),
    states.length > 0 &&
      el("div.pair", stateMixPanel(states), defectsPanel(defects, states[0].evidence)),
    assetsPanel(others, others.length < assets.length ? "Other assets" : "Assets"),
    forecastPanel(forecasts),
  ];
}

function stationSentence({ risk_rank, rail_km, turnouts, as_of }) {
  const facts = [
    risk_rank && `Ranks ${whole(risk_rank)} of ${whole(DATA.stations.total)} by expected failures`,
    rail_km > 0 && `${figure(rail_km)} km of track`,
    turnouts > 0 && count(turnouts, "turnout"),
    as_of !== RUN.as_of && `results as of ${day(as_of)}`,
  ];
  return facts.filter(Boolean).join(" · ");
}

function stationTiles(station) {
  const counted = (label, name, tone, under) =>
    tile(label, whole(station[name]), { under, tone: station[name] > 0 && tone });
  const range = bounds(station.failures_lo, station.failures_hi);
  return el(
    "div.tiles",
    counted(
      "Overdue inspections",
      "overdue_inspections",
      "urgent",
      station.overdue_inspections == null && "no inspections on record",
    ),
    counted("Shortened intervals", "shortened_intervals", "caution", "to inspect more often"),
    tile("Failures in 12 months", expectation(station.expected_failures), {
      under: range ? `expected, ${range}` : "no forecast",
    }),
    counted("Failures last year", "failures_last_year", null, "logged in the last 12 months"),
    counted("Renewals due", "renewals_due", null, renewalsCaption()),
  );
}

function assetsPanel(rows, title) {
  return tablePanel({ rows, total: rows[0]?.total }, [ASSET, ...ASSET_OUTLOOK], {
    title,
    note: "Overdue first, then by expected failures.",
    source: "marts.asset_status",
  });
}

function stationCurvePanel(rails) {
  const title = "Rail failures per km against tonnage";
  const aged = rails.filter((row) => row.usage != null && COHORTS.get(row.cohort)?.has_per_km);
  if (!aged.length) {
    const why =
      "There is no curve: it needs rail sections with a date of laying, and their tonnage.";
    return rails.length > 0 && panel({ title }, el("p.empty", why));
  }
  const note =
    "A section's count is its logged failures, plus those expected before the log began. " +
    "The curve is that of its whole cohort, under the cohort's axle loads.";
  const cohorts = [...COHORTS.keys()].filter((name) => aged.some((row) => row.cohort === name));
  return choicePanel({ title, note, label: "Cohort of rails" }, cohorts, async (name) => {
    const cohort = COHORTS.get(name);
    const { curve } = await unpack("cohort", cohort);
    const sections = aged.filter((row) => row.cohort === name && row.failures_per_km != null);
    const drawn = `${whole(sections.length)} of the station's ${count(rails[0].total, "section")}`;
    return [
      perKmChart(cohort, curve, sections),
      normSentence(cohort),
      sections.length < rails[0].total &&
        el("p.note", `The filled dots are ${drawn}: those of this cohort whose age is known.`),
    ];
  });
}

function stateMixPanel(states) {
  const inTenThousand = (label, name, show = figure) =>
    numberColumn(label, "of 10,000", name, (share) =>
      share == null ? MISSING : show(1e4 * share),
    );
  const columns = [
    textColumn("When", "horizon_days", (days) => (days ? `In ${horizon(days)}` : "Now")),
    inTenThousand("Sound", "sound_probability", tenths),
    inTenThousand("With a defect", "degraded_probability"),
    inTenThousand("Stopping traffic", "limit_probability"),
  ];
  return tablePanel(listOf(states), columns, {
    title: "The mix of rail states",
    note:
      "Rails in each state on any one day, under present maintenance. " +
      `Evidence: ${words(states[0].evidence)}.`,
  });
}

function defectsPanel(defects, evidence) {
  if (!defects.length) return null;
  const names = defects.map((row) => chartText(capital(words(row.defect_family))));
  const bars = (name, color, column) => ({
    name,
    type: "bar",
    orientation: "h",
    y: names,
    x: defects.map((row) => 100 * row[column]),
    marker: { color },
    hovertemplate: "%{y}: %{x:.2~r}<extra></extra>",
  });
  const traces = [
    bars("New defects", "#a9c4de", "defects_per_km_year"),
    { ...bars("Rails that stop traffic", INK, "limit_entries_per_km_year"), width: 0.35 },
  ];
  return panel(
    { title: "Which defects carry the risk", note: `Evidence: ${words(evidence)}.` },
    chart("New defects, and rails that stop traffic, by family of defects", traces, {
      height: 90 + 22 * defects.length,
      barmode: "overlay",
      xaxis: axis("Per 100 km, next 12 months"),
      yaxis: axis("", { type: "category", autorange: "reversed", showgrid: false }),
    }),
  );
}
