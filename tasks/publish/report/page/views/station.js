// One station: its rails, turnouts and other assets.

async function stationView(name) {
  const station = STATIONS.get(name);
  if (!station) {
    return nothingYet("No such station", [
      `“${name}” is not in this report. `,
      link("All stations", "stations"),
    ]);
  }
  const { assets, forecasts, years, states, defects } = await unpack("station", station);
  const listed = (type) => {
    const number = TRACK_TYPES.indexOf(type) + 1 || null;
    return assets.filter((row) => row.list_no === number);
  };
  const [rails, turnouts, others] = [listed("rail"), listed("turnout"), listed("other")];
  const total = forecasts.find((row) => row.asset_type === ALL_TYPES);
  return [
    heading(name, stationSentence(station)),
    seriousAlert(),
    stationTiles(station),
    el(
      "div.pair",
      el(
        "div.stack.top",
        yearsPanel(years, { ...station, expected_in_five_years: total?.expected[3] }),
        stationTracksPanel(assets),
      ),
      await stationCurvePanel(rails),
    ),
    assetsPanel(rails, "Rail sections"),
    assetsPanel(turnouts, "Turnouts"),
    states.length > 0 &&
      el("div.pair", stateMixPanel(states), defectsPanel(defects, states[0].evidence)),
    assetsPanel(others, others.length < assets.length ? "Other assets" : "Assets"),
    forecastPanel(forecasts),
  ];
}

function stationSentence({ risk_rank, break_rank, rail_km, turnouts, as_of }) {
  const facts = [
    risk_rank &&
      `Ranks ${whole(risk_rank)} of ${whole(DATA.stations.total)} by expected failures` +
        (break_rank ? `, and ${whole(break_rank)} by those in service` : ""),
    rail_km > 0 && `${figure(rail_km)} km of track`,
    DATA.turnout.total > 0 && turnouts > 0 && count(turnouts, "turnout"),
    as_of !== RUN.as_of && `results as of ${day(as_of)}`,
  ];
  return facts.filter(Boolean).join(" · ");
}

function stationTiles(station) {
  const counted = (title, name, tone, under) =>
    station[name] != null &&
    tile(title, whole(station[name]), { under, tone: station[name] > 0 && tone });
  const { expected_failures, failures_lo, failures_hi } = station;
  return el(
    "div.tiles",
    counted("Overdue inspections", "overdue_inspections", "urgent"),
    counted("Shortened intervals", "shortened_intervals", "caution", "to inspect more often"),
    expectedTile("Failures in 12 months", expected_failures, failures_lo, failures_hi),
    lastYearTile(station.failures_last_year),
    counted("Renewals due", "renewals_due", null, "now or within 12 months"),
  );
}

function stationTracksPanel(assets) {
  const placed = assets.filter((row) => row.km_from != null && TRACKS.get(row.track_id)?.is_drawn);
  const stretch = (track_id) => {
    const own = placed.filter((row) => row.track_id === track_id);
    const ends = own.flatMap((row) => [row.km_from, row.km_to ?? row.km_from]);
    return el("li", place({ track_id, km_from: Math.min(...ends), km_to: Math.max(...ends) }));
  };
  const tracks = distinct(placed, "track_id").sort(NATURAL_ORDER.compare);
  return tracks.length > 0 && panel({ title: "On the diagrams" }, el("ul", tracks.map(stretch)));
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
  if (!aged.length) return null;
  const note =
    "A section's dot counts the defects that count towards renewal, with those expected before " +
    "the log began. The curve is its whole cohort's, and counts harmless defects too.";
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
    numberColumn(label, "of 10,000", name, (share, row) => [
      share == null ? MISSING : show(1e4 * share),
      small(bounds(row[`${name}_lo`], row[`${name}_hi`], (bound) => show(1e4 * bound))),
    ]);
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
  const across = (name, color, column) => ({
    name,
    type: "bar",
    orientation: "h",
    y: names,
    x: defects.map((row) => 100 * row[column]),
    marker: { color },
    hovertemplate: "%{y}: %{x:.2~r}<extra></extra>",
  });
  const range = whiskers(defects, "defects_per_km_year");
  for (const side of ["array", "arrayminus"]) range[side] = range[side].map((reach) => 100 * reach);
  const traces = [
    { ...across("New defects", "#a9c4de", "defects_per_km_year"), error_x: range },
    { ...across("Rails that stop traffic", INK, "limit_entries_per_km_year"), width: 0.35 },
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
