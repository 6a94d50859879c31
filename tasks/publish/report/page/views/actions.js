// The opening view's lists of what to act on.

function recentBreaksPanel() {
  const where = textColumn("Where", "asset_id", (id, row) => [
    assetLink(id),
    row.assets > 1 && ` and ${whole(row.assets - 1)} next to it`,
    small(dotted(words(row.asset_type), place(row))),
  ]);
  const columns = [
    where,
    STATION,
    numberColumn("Breaks", null, "breaks", (breaks, row) => [
      el("strong", whole(breaks)),
      small(`${expectation(row.expected_breaks)} expected`),
    ]),
    textColumn("First", "first_break_on", date),
    textColumn("Latest", "last_break_on", date),
    numberColumn("Inspect every", null, "interval_days", (days) =>
      days ? count(days, "day") : MISSING,
    ),
  ];
  const node = tablePanel(DATA.recent_breaks, columns, {
    id: "todo-breaks",
    title: "Recent breaks",
    note: "More failures in service than chance explains. Look for a cause on the ground.",
    source: "marts.recent_breaks",
    first: 5,
  });
  node?.classList.add("urgent");
  return node;
}

function overduePanel() {
  const unknown = COUNTS.advised - COUNTS.with_inspections;
  const caveat = unknown
    ? ` For ${count(unknown, "asset")}, no inspection is on record to judge by.`
    : "";
  const last = textColumn("Last inspected", "last_inspected_on", date);
  return tablePanel(DATA.overdue, [ASSET, STATION, NEXT_INSPECTION, last, INTERVAL, EXPECTED], {
    id: "todo-overdue",
    title: "Overdue inspections",
    note: `Furthest past their interval first. A turnout or machine stands for its parts.${caveat}`,
    empty: COUNTS.with_inspections > 0 && `No inspection is overdue.${caveat}`,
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
      empty: COUNTS.advised > 0 && "No interval is shorter than its base.",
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
    empty: RUN.has_renewal_plan && "No renewal is known to fall due within 12 months.",
    detail: (row) => row.reason,
    source: "marts.renewal_plan",
    first: 5,
  });
}
