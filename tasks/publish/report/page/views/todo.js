// The opening view: what needs doing, most urgent first.

async function todoView() {
  if (!COUNTS.assets) return noAssetsView();
  return [
    heading("What to do", networkSentence()),
    recentBreaksPanel(),
    seriousAlert(),
    shortfallAlert(),
    todoTiles(),
    await monthsPanel(),
    DATA.overdue.total > 0 && overduePanel(),
    tracksPanel(DATA.tracks, { title: "Riskiest tracks", first: 5 }),
    STATIONS.size > 1
      ? stationsPanel(DATA.stations, { title: "Riskiest stations", id: "todo-stations" })
      : riskiestPanel(DATA[commonestKind()], "Riskiest assets", "By expected failures."),
    !DATA.overdue.total && overduePanel(),
    shortenedPanel(),
    renewalsPanel(),
    changesPanel(),
    moreDataPanel(),
    problemsPanel(),
  ];
}

function commonestKind() {
  const kinds = [...pluck(DATA.main_types.rows, "name"), "other"];
  return kinds.sort((a, b) => DATA[b].total - DATA[a].total)[0];
}

function noAssetsView() {
  const results = [
    DATA.cohorts.total > 0 && link(`Life laws of ${count(DATA.cohorts.total, "cohort")}`, "laws"),
    DATA.norms.total > 0 && link("Rail failures per km, and tonnage norms", "rails"),
    DATA.device_blocks.total > 0 && link("Reliability of devices, by their parts lists", "devices"),
  ].filter(Boolean);
  return [
    heading("What to do", "No asset is in service, so there is nothing to inspect or renew."),
    seriousAlert(),
    results.length > 0 &&
      panel(
        { title: "What this report holds" },
        results.map((result) => el("p", result)),
      ),
    panel(
      { title: "To get a forecast" },
      el("p.note", "Put a log of failures in the inbox folder, and run again."),
    ),
    problemsPanel(),
  ];
}

function networkSentence() {
  const km = sum(DATA.stations.rows, "rail_km");
  const assets = COUNTS.assets - COUNTS.stand_ins;
  return dotted(
    HAS_STATIONS && count(DATA.stations.total - STATIONS.has(NO_STATION), "station"),
    km > 0 && `${figure(km)} km of track`,
    ...pluck(DATA.main_types.rows, "name")
      .filter((type) => type !== "rail" && DATA[type].total > 0)
      .map((type) => count(DATA[type].total, words(type))),
    DATA.other.total > 0 &&
      count(DATA.other.total, DATA.other.total < assets ? "other asset" : "asset"),
  );
}

function seriousAlert() {
  const { serious } = COUNTS;
  const problems = link(count(serious, "serious data problem"), "data");
  return serious > 0 && el("p.alert", problems, " may make these results wrong.");
}

function expectedTile(title, expected, lo, hi, to) {
  const under = expected == null ? "no forecast" : `expected, ${bounds(lo, hi)}`;
  return tile(title, expectation(expected), { under, to });
}

/** A figure that the data cannot give has no tile, and leaves room for more of the forecast. */
function todoTiles() {
  const { serious, warnings, advised, with_inspections: known, failures_last_year } = COUNTS;
  const network = DATA.forecasts.rows.find((row) => row.asset_type === ALL_TYPES);
  const ahead = (title, at) => {
    const figures = ["expected", "lo", "hi"].map((name) => network?.[name][at]);
    return expectedTile(title, ...figures, DATA.months.total > 0 && address("forecast"));
  };
  const counted = (title, panelName, number, tone, under) =>
    tile(title, whole(number), { under, tone: number > 0 && tone, to: address("todo", panelName) });
  const among =
    known < advised
      ? `${whole(advised - known)} more have no record`
      : `of ${count(known, "asset")}`;
  const rejected = `${count(DATA.rejected.total, "row")} rejected`;
  return el(
    "div.tiles",
    known > 0 && counted("Overdue inspections", "overdue", DATA.overdue.total, "urgent", among),
    advised > 0 &&
      counted(
        "Shortened intervals",
        "shortened",
        DATA.shortened.total,
        "caution",
        "to inspect more often",
      ),
    !known && network?.expected[1] != null && ahead("Failures in 90 days", 1),
    ahead("Failures in 12 months", 2),
    RUN.has_renewal_plan
      ? counted("Renewals due", "renewals", DATA.renewals.total, null, "now or within 12 months")
      : failures_last_year != null && lastYearTile(failures_last_year),
    counted(
      "Problems found",
      "problems",
      serious + warnings,
      serious > 0 && "urgent",
      `${serious ? whole(serious) : "none"} serious, ${rejected}`,
    ),
  );
}

function lastYearTile(failures) {
  return tile("Failures last year", whole(failures), { under: "logged in the last 12 months" });
}

function moreDataPanel() {
  const sentences = DATA.more_data.rows.map((row) => el("li", row.sentence));
  return sentences.length > 0 && panel({ title: "What more data would add" }, el("ul", sentences));
}

function changesPanel() {
  const amount = (label, prefix) => {
    const [days, failures] = [`${prefix}interval_days`, `${prefix}expected_failures`];
    const show = (row) =>
      row[days] != null ? count(row[days], "day") : withUnit(row[failures], "failures a year");
    return { label, isNumber: true, value: (row) => row[days] ?? row[failures], cell: show };
  };
  const columns = [
    textColumn("Asset or station", "entity_id", (id, row) =>
      row.interval_days == null ? id : assetLink(id),
    ),
    STATION,
    textColumn("Change", "change", words),
    amount("Before", "previous_"),
    amount("Now", ""),
  ];
  return tablePanel(DATA.changes, columns, {
    title: `Changed since the results of ${day(DATA.changes.rows[0]?.previous_as_of)}`,
    detail: (row) => row.reason,
    source: "marts.changes",
    first: 5,
  });
}

function problemsPanel() {
  const { serious, warnings } = COUNTS;
  const rows = DATA.findings.rows.filter((row) => row.severity !== "info");
  const more = ["Files, rejected rows and what was assumed are under ", link("Data", "data"), "."];
  return findingsPanel(
    { rows, total: serious + warnings },
    {
      id: "todo-problems",
      title: "Data problems and warnings",
      note: more,
      empty: ["No problem was found. ", more],
      first: 5,
    },
  );
}
