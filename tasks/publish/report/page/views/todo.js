// The opening view: what needs doing, most urgent first.

function todoView() {
  if (!COUNTS.assets) return noAssetsView();
  return [
    heading("What to do", networkSentence()),
    seriousAlert(),
    todoTiles(),
    overduePanel(),
    shortenedPanel(),
    stationsPanel(DATA.stations, { title: "Riskiest stations", id: "todo-stations" }),
    renewalsPanel(),
    changesPanel(),
    problemsPanel(),
  ];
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
      { title: "To get inspection advice" },
      el("p.note", "Put files of assets, failures and tonnage in the inbox folder, and run again."),
    ),
    problemsPanel(),
  ];
}

function networkSentence() {
  const total = (name) => DATA.stations.rows.reduce((sum, row) => sum + row[name], 0);
  const stock = [
    count(DATA.stations.total, "station"),
    total("rail_km") > 0 && `${figure(total("rail_km"))} km of track`,
    ...pluck(DATA.main_types.rows, "name")
      .filter((type) => type !== "rail" && DATA[type].total > 0)
      .map((type) => count(DATA[type].total, words(type))),
    DATA.other.total > 0 &&
      count(DATA.other.total, DATA.other.total < COUNTS.assets ? "other asset" : "asset"),
  ];
  return stock.filter(Boolean).join(" · ");
}

function seriousAlert() {
  const { serious } = COUNTS;
  const problems = link(count(serious, "serious data problem"), "data");
  return serious > 0 && el("p.alert", problems, " may make these results wrong.");
}

function todoTiles() {
  const { serious, warnings } = COUNTS;
  const network = DATA.forecasts.rows.find((row) => row.asset_type === ALL_TYPES);
  const [expected, lo, hi] = ["expected", "lo", "hi"].map((name) => network?.[name][2]);
  const counted = (label, panelName, number, tone, under) =>
    tile(label, whole(number), { under, tone: number > 0 && tone, to: address("todo", panelName) });
  const isKnown = COUNTS.without_inspections < COUNTS.assets;
  const unknown = isKnown
    ? `${whole(COUNTS.without_inspections)} more have no record`
    : "no inspections on record";
  return el(
    "div.tiles",
    counted(
      "Overdue inspections",
      "overdue",
      isKnown ? DATA.overdue.total : null,
      "urgent",
      COUNTS.without_inspections ? unknown : `of ${count(COUNTS.assets, "asset")}`,
    ),
    counted(
      "Shortened intervals",
      "shortened",
      DATA.shortened.total,
      "caution",
      "to inspect more often",
    ),
    tile("Failures in 12 months", expectation(expected), {
      under: expected == null ? "no forecast" : `expected, ${bounds(lo, hi)}`,
      to: address("todo", "stations"),
    }),
    counted(
      "Renewals due",
      "renewals",
      RUN.has_renewal_plan ? DATA.renewals.total : null,
      null,
      renewalsCaption(),
    ),
    counted(
      "Problems found",
      "problems",
      serious + warnings,
      serious > 0 && "urgent",
      `${serious ? whole(serious) : "none"} serious, ${count(DATA.rejected.total, "row")} rejected`,
    ),
  );
}

function renewalsCaption() {
  return RUN.has_renewal_plan ? "now or within 12 months" : "no renewal can be dated";
}

function overduePanel() {
  const unknown = COUNTS.without_inspections;
  const caveat = unknown
    ? ` For ${count(unknown, "asset")}, no inspection is on record to judge by.`
    : "";
  const last = textColumn("Last inspected", "last_inspected_on", date);
  return tablePanel(DATA.overdue, [ASSET, STATION, NEXT_INSPECTION, last, INTERVAL, EXPECTED], {
    id: "todo-overdue",
    title: "Overdue inspections",
    note: `Furthest past their interval first. A turnout or machine stands for its parts.${caveat}`,
    empty:
      unknown === COUNTS.assets
        ? "Not known: no inspection is on record. Add a file of inspections to the inbox."
        : `No inspection is overdue.${caveat}`,
    source: "marts.inspection_intervals",
    first: 5,
  });
}

function shortenedPanel() {
  const why = textColumn("Because of", "binding_rule", (rule, row) => [
    term(INTERVAL_RULES, rule),
    row.is_target_missed && [" ", mark("target still missed", "urgent")],
  ]);
  const days = (label, name) => numberColumn(label, null, name, (value) => count(value, "day"));
  const intervals = [
    days("Inspect every", "interval_days"),
    days("Instead of", "base_interval_days"),
  ];
  return tablePanel(
    DATA.shortened,
    [ASSET, STATION, ...intervals, why, NEXT_INSPECTION, EVIDENCE],
    {
      id: "todo-shortened",
      title: "Shortened intervals",
      note: "Assets to inspect more often than their base interval. Deepest cut first.",
      empty: "No interval is shorter than its base.",
      detail: (row) => row.reason,
      source: "marts.inspection_intervals",
      first: 5,
    },
  );
}

function renewalsPanel() {
  const due = textColumn("Due", "due_on", (on, row) => [
    renewalDate(on),
    row.due_on_lo !== row.due_on_hi &&
      small(`${day(row.due_on_lo)} to ${row.due_on_hi ? day(row.due_on_hi) : "over 100 years on"}`),
  ]);
  return tablePanel(DATA.renewals, [ASSET, STATION, due, USAGE, EVIDENCE], {
    id: "todo-renewals",
    title: "Renewals due",
    note: "Now or within 12 months. Earliest first.",
    empty: RUN.has_renewal_plan
      ? "No renewal is known to fall due within 12 months."
      : "No renewal can be dated: that needs assets that wear, with their dates of installation.",
    detail: (row) => row.reason,
    source: "marts.renewal_plan",
    first: 5,
  });
}

function changesPanel() {
  const amount = (label, prefix) => {
    const [days, failures] = [`${prefix}interval_days`, `${prefix}expected_failures`];
    const show = (row) =>
      row[days] != null ? count(row[days], "day") : withUnit(row[failures], "failures a year");
    return { label, isNumber: true, value: (row) => row[days] ?? row[failures], cell: show };
  };
  const columns = [
    textColumn("Asset or station", "entity_id"),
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
