// All stations, ranked.

const NO_ASSETS = "Put a file of assets in the inbox, with their failures and tonnage.";

function stationsView(query) {
  if (!STATIONS.size) return nothingYet("Stations", `No station has an asset in service. ${NO_ASSETS}`);
  return [
    heading("Stations", networkSentence()),
    stationsPanel({ title: "By expected failures", first: 25, query }),
    forecastPanel(DATA.forecasts.rows),
  ];
}

function stationsPanel(options) {
  const most = DATA.stations.rows.reduce((top, row) => Math.max(top, row.failures_hi), 0);
  const range = numberColumn(BOUNDS, null, "failures_hi", (hi, row) =>
    hi == null ? null : rangeBar(row.failures_lo, row.expected_failures, hi, most),
  );
  const columns = [
    STATION,
    EXPECTED,
    range,
    countColumn("Failures", "last 12 months", "failures_last_year"),
    numberColumn("Rail failures", "per km, next 12 months", "expected_rail_failures_per_km"),
    numberColumn("Missed by inspection", "failures a year", "expected_service_failures_per_year"),
    countColumn("Overdue", "inspections", "overdue_inspections"),
    countColumn("Shortened", "intervals", "shortened_intervals"),
    countColumn("Renewals", "due", "renewals_due"),
  ];
  return tablePanel(DATA.stations, columns, {
    note: "A large station has more failures: sort by rail failures per km to compare track.",
    source: "marts.station_summary",
    ...options,
  });
}
