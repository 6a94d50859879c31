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
function boundedColumn(label, unit, name, missing = MISSING) {
  return numberColumn(label, unit, name, (value, row) => [
    value == null ? missing : figure(value),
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

function assetLink(id) {
  return link(id, "asset", id);
}

/** Leads to the diagram, zoomed to the row's stretch and some way to either side. */
function trackLink(row, text = row.track_id) {
  if (!TRACKS.get(row.track_id)?.is_drawn) return text;
  const [from, to] = [row.km_from, row.km_to ?? row.km_from];
  const margin = Math.max(to - from, 2);
  const href = trackAddress(row.track_id, from != null && [from - margin, to + margin]);
  return withAttributes(el("a", text), { href });
}

function trackAddress(id, range) {
  return address("track", id) + (range ? `?km=${range.map(kmPost)}` : "");
}

function place(row) {
  const stretch = kmRange(row);
  const text = [row.track_id && `track ${row.track_id}`, stretch && `km ${stretch}`];
  return trackLink(row, text.filter(Boolean).join(", "));
}

function assetKind({ asset_type, design, is_stand_in }) {
  if (is_stand_in) return `the whole station, ${words(asset_type)} failures`;
  return [words(asset_type), design].filter(Boolean).join(" ");
}

const ASSET = textColumn("Asset", "asset_id", (id, row) => [
  assetLink(id),
  small(dotted(assetKind(row), place(row))),
]);

const STRETCH = {
  label: "Stretch",
  value: (row) => `${row.track_id} ${row.km_from}`,
  cell: (row) => place(row),
};

const STATION = {
  ...textColumn("Station", "station", stationLink),
  value: (row) => (HAS_STATIONS ? row.station : null),
};
const COHORT = textColumn("Cohort", "cohort", cohortLink);
const USAGE = numberColumn("Usage so far", null, "usage", (usage, row) =>
  withUnit(usage, row.unit),
);

const EVIDENCE = textColumn("Evidence", "evidence", (evidence, row) =>
  evidence ? mark(evidenceOf(row), evidence === WEAKEST_EVIDENCE && "caution") : MISSING,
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
  numberColumn("Failures per km", "towards renewal", "failures_per_km"),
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
    typeName(name),
    row.assets_without_forecast > 0 &&
      small(`leaves out ${count(row.assets_without_forecast, "asset")} with no failure law`),
  ]);
  // With one type of asset, the total would only repeat it.
  return tablePanel(listOf(rows.length === 2 ? rows.slice(1) : rows), [type, ...columns], {
    title: "Failures to come",
    note: `Expected number, with its ${BOUNDS}. A part's failures count under its own type.`,
    first: 15,
  });
}
