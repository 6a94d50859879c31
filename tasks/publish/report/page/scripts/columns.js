// Columns for Table: the general kinds, then those that several views share.

function textColumn(label, name, show = (value) => value ?? MISSING) {
  return { label, value: (row) => row[name], cell: (row) => show(row[name], row) };
}

function numberColumn(label, unit, name, show = figure) {
  return { ...textColumn(label, name, show), unit, isNumber: true };
}

function proseColumn(label, name) {
  return textColumn(label, name, (text) => el("span.prose", text));
}

/** An estimate, with `name`_lo and `name`_hi under it. */
function boundedColumn(label, unit, name) {
  return numberColumn(label, unit, name, (value, row) => [
    figure(value),
    small(bounds(row[`${name}_lo`], row[`${name}_hi`], figure)),
  ]);
}

function countColumn(label, unit, name) {
  return numberColumn(label, unit, name, (value) =>
    value === 0 ? el("span.empty", "0") : whole(value),
  );
}

function withUnit(value, unit) {
  return value == null ? MISSING : `${figure(value)} ${unit ?? ""}`;
}

function date(iso) {
  return el("time", day(iso));
}

function stationLink(name) {
  return STATIONS.has(name) ? link(name, "station", name) : (name ?? MISSING);
}

function cohortLink(name) {
  return COHORTS.has(name) ? link(name, "law", name) : name;
}

function place({ track_id, km_from, km_to }) {
  const ends = [...new Set([km_from, km_to])].filter((km) => km != null);
  const stretch = ends.map((km) => +km.toFixed(3)).join("–");
  return [track_id && `track ${track_id}`, stretch && `km ${stretch}`].filter(Boolean).join(", ");
}

const ASSET = textColumn("Asset", "asset_id", (id, row) => {
  const kind = [words(row.asset_type), row.design].filter(Boolean).join(" ");
  return [id, small([kind, place(row)].filter(Boolean).join(" · "))];
});

const STATION = textColumn("Station", "station", stationLink);
const COHORT = textColumn("Cohort", "cohort", cohortLink);
const USAGE = numberColumn("Usage so far", null, "usage", (usage, row) =>
  withUnit(usage, row.unit),
);

const EVIDENCE = textColumn("Evidence", "evidence", (evidence) =>
  evidence ? mark(words(evidence), evidence === WEAKEST_EVIDENCE && "caution") : MISSING,
);

const EXPECTED = numberColumn(
  "Expected failures",
  "next 12 months",
  "expected_failures",
  (n, row) => [expectation(n), small(bounds(row.failures_lo, row.failures_hi))],
);

const INTERVAL = numberColumn("Inspect every", null, "interval_days", (days, row) => {
  if (days == null) return MISSING;
  if (days === row.base_interval_days) return count(days, "day");
  const why = row.binding_rule ? ` · ${term(INTERVAL_RULES, row.binding_rule)}` : "";
  return [el("strong", count(days, "day")), small(`base ${whole(row.base_interval_days)}${why}`)];
});

const NEXT_INSPECTION = textColumn("Next inspection", "next_due_on", (due, row) => {
  if (!row.is_overdue) return date(due);
  const late = daysBetween(due, RUN.as_of);
  return mark(late ? `${count(late, "day")} overdue` : "overdue: none on record", "urgent");
});

function renewalDate(due) {
  return due != null && due <= RUN.as_of ? mark("due now", "caution") : date(due);
}

const RENEWAL = textColumn("Renewal", "renew_on", (due, row) => [
  renewalDate(due),
  row.renew_part && small(words(row.renew_part)),
]);

const ASSET_OUTLOOK = [
  USAGE,
  countColumn("Failures logged", null, "failures"),
  numberColumn("Failures per km", "since laying", "failures_per_km"),
  EXPECTED,
  INTERVAL,
  NEXT_INSPECTION,
  RENEWAL,
  EVIDENCE,
];

/** The assets of one type with the most expected failures, over the whole network. */
function riskiestPanel(list, title, note) {
  const options = { title, note, source: "marts.failure_forecast" };
  return tablePanel(list, [ASSET, STATION, ...ASSET_OUTLOOK], options);
}

function forecastPanel(rows) {
  const columns = [30, 90, 365, 1825].map((days, at) => ({
    label: `Within ${horizon(days)}`,
    isNumber: true,
    value: (row) => row.expected[at],
    cell: (row) => [expectation(row.expected[at]), small(bounds(row.lo[at], row.hi[at]))],
  }));
  const type = textColumn("Type of asset", "asset_type", (name, row) => [
    name === ALL_TYPES ? "All assets" : capital(words(name)),
    row.assets_without_forecast > 0 &&
      small(`leaves out ${count(row.assets_without_forecast, "asset")} with no failure law`),
  ]);
  return tablePanel(listOf(rows), [type, ...columns], {
    title: "Failures to come",
    note: `Expected number, with its ${BOUNDS}. A part's failures count under its own type.`,
    first: 15,
  });
}
