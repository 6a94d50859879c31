// All stations, ranked.

function stationsView() {
  if (!STATIONS.size) {
    return nothingYet("Stations", "No asset is in service. Put a log of failures in the inbox.");
  }
  return [
    heading(HAS_STATIONS ? "Stations" : "Assets", networkSentence()),
    HAS_STATIONS && stationsPanel(DATA.stations, { title: "By expected failures", first: 25 }),
    riskiestPanel(
      DATA.other,
      DATA.other.total < COUNTS.assets ? "Riskiest assets of other types" : "Riskiest assets",
      "By expected failures.",
    ),
    forecastPanel(DATA.forecasts.rows),
  ];
}

function stationsPanel(list, options) {
  const most = list.rows.reduce((top, row) => Math.max(top, row.failures_hi), 0);
  const range = numberColumn(BOUNDS, null, "failures_hi", (hi, row) =>
    hi == null ? null : rangeBar(row.failures_lo, row.expected_failures, hi, most),
  );
  const columns = [
    textColumn("Station", "station", stationLink),
    EXPECTED,
    range,
    countColumn("Failures", "last 12 months", "failures_last_year"),
    numberColumn("Rail failures", "per km, next 12 months", "expected_rail_failures_per_km"),
    numberColumn(
      "Missed by inspection",
      "failures a year",
      "expected_service_failures_per_year",
      expectation,
    ),
    countColumn("Overdue inspections", null, "overdue_inspections"),
    countColumn("Shortened intervals", null, "shortened_intervals"),
    countColumn("Renewals due", null, "renewals_due"),
  ];
  return tablePanel(list, columns, {
    note:
      DATA.rail.total > 0 &&
      "Large stations have more failures. To compare track, sort by failures per km.",
    source: "marts.station_summary",
    ...options,
  });
}
