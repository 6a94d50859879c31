// Failures over time, with the forecast beside them.

const IN_SERVICE_COLOUR = "#14283c";

/** Bars of what was logged, with those that failed in service apart where the log tells. */
function loggedBars(x, rows, style) {
  const inService = rows.map((row) => row.in_service);
  const others = rows.map((row) => row.failures - row.in_service);
  const isSplit = inService.some(Boolean);
  const opacity = rows.map((row) => (row.isPartial ? 0.4 : 1));
  return [
    isSplit && bars("Failed in service", x, inService, IN_SERVICE_COLOUR),
    (!isSplit || others.some(Boolean)) &&
      bars(isSplit ? "Others logged" : "Logged", x, others, LIGHT_BLUE),
  ]
    .filter(Boolean)
    .map((trace) => ({ ...trace, ...style, marker: { ...trace.marker, opacity } }));
}

/** The silences of the log that touch a type of asset, or a station. */
function gapsOf({ asset_type, station }) {
  const touches = (given, wanted) => given == null || wanted == null || given === wanted;
  return DATA.log_gaps.rows.filter(
    (gap) => touches(gap.asset_type, asset_type) && touches(gap.station, station),
  );
}

function monthsPanel(options) {
  return typePanel({ title: "Failures by month", ...options }, DATA.months.rows, monthsChart);
}

function monthsChart(rows, type) {
  const thisMonth = `${RUN.as_of.slice(0, 8)}01`;
  const isMonthOver = daysAfter(RUN.as_of, 1).endsWith("01");
  const past = rows
    .filter((row) => row.failures != null)
    .map((row) => ({ ...row, isPartial: row.month === thisMonth && !isMonthOver }));
  const ahead = rows.filter((row) => row.expected_failures != null);
  const x = ahead.map((row) => daysAfter(row.month, 14));
  const monthly = { xperiod: "M1", xperiodalignment: "middle" };
  const forecast = {
    ...line("Forecast", x, pluck(ahead, "expected_failures")),
    customdata: ahead.map((row) => bounds(row.failures_lo, row.failures_hi)),
    hovertemplate: "%{y:.3~r} (%{customdata})",
  };
  const gaps = gapsOf({ asset_type: type === ALL_TYPES ? null : type });
  const years = innerWidth < NARROW_WIDTH ? 3 : 10;
  const start = [rows[0].month, daysAfter(thisMonth, -365 * years)].sort()[1];
  const isShaded = gaps.some((gap) => gap.to_on >= start);
  const picture = chart(
    `Failures of ${typeName(type).toLowerCase()} in each month, and the forecast`,
    [
      ...loggedBars(pluck(past, "month"), past, monthly),
      band(BOUNDS, x, pluck(ahead, "failures_lo"), pluck(ahead, "failures_hi")),
      forecast,
    ],
    {
      height: 280,
      barmode: "stack",
      bargap: 0.15,
      hovermode: "x unified",
      shapes: [
        ...gaps.map((gap) => shade(gap.from_on, daysAfter(gap.to_on, 1))),
        { ...guide(), yref: "paper", y0: 0, y1: 1, x0: RUN.as_of, x1: RUN.as_of },
      ],
      xaxis: axis("", {
        type: "date",
        hoverformat: "%b %Y",
        showgrid: false,
        range: [start, daysAfter(rows.at(-1).month, 31)],
      }),
      yaxis: axis("Failures a month"),
    },
  );
  const notes = [
    isShaded &&
      "Shaded: the log is silent there, wholly or in part, and that is not taken for zero.",
    past.at(-1)?.isPartial && "The pale bar is this month so far.",
  ];
  return [picture, notes.some(Boolean) && el("p.note", notes.filter(Boolean).join(" "))];
}

function guide() {
  return { type: "line", line: { color: MUTED, width: 1, dash: "dot" } };
}

function shade(x0, x1) {
  const style = { fillcolor: "#fdf1dc", line: { width: 0 }, layer: "below" };
  return { x0, x1, yref: "paper", y0: 0, y1: 1, ...style };
}

/** One row for each 12 months back from as_of, as far as `place` has been observed. */
function wholeYears(years, place) {
  const observed = place.observed_from ? daysBetween(place.observed_from, RUN.as_of) + 1 : 0;
  const logged = Math.max(0, ...years.map((row) => row.years_back + 1));
  const length = Math.max(logged, Math.min(Math.ceil((observed - 30) / 365), 15));
  const gaps = gapsOf(place);
  return Array.from({ length }, (_, at) => {
    const back = length - 1 - at;
    const [from, to] = [daysAfter(RUN.as_of, -365 * back - 364), daysAfter(RUN.as_of, -365 * back)];
    const isPartial =
      (observed > 0 && observed < 365 * back + 335) ||
      gaps.some((gap) => gap.from_on <= to && gap.to_on >= from);
    const row = years.find((year) => year.years_back === back);
    return { failures: 0, in_service: 0, ...row, name: RUN.as_of.slice(0, 4) - back, isPartial };
  });
}

/** `place` is an asset or a station, with its forecast. */
function yearsPanel(years, place) {
  const past = wholeYears(years, place);
  const names = past.map((row) => (row.isPartial ? `${row.name}*` : `${row.name}`));
  const gap = innerWidth < NARROW_WIDTH ? " " : "<br>";
  const ahead = [
    { ...place, name: `next${gap}year` },
    { name: `5-year${gap}mean`, expected_failures: (place.expected_in_five_years ?? NaN) / 5 },
  ].filter((row) => Number.isFinite(row.expected_failures));
  if (!years.length && !(past.length && ahead.length)) return null;
  const forecast = {
    ...bars("Forecast", pluck(ahead, "name"), pluck(ahead, "expected_failures"), null, "%{y:.3~r}"),
    marker: { color: PALE_BLUE, line: { color: BLUE, width: 1.5 } },
    error_y: whiskers(ahead, "expected_failures", "failures_lo", "failures_hi"),
  };
  const most = Math.max(...pluck(past, "failures"), place.failures_hi ?? 0, ...forecast.y);
  const note =
    `Each year runs to ${day(RUN.as_of).slice(0, -5)}. The whisker gives the ${BOUNDS}.` +
    (past.some((row) => row.isPartial) ? " * The log covers only part of it, or none." : "");
  return panel(
    { title: "Failures, past and to come", note },
    chart("Failures in each past year, and the forecast", [...loggedBars(names, past), forecast], {
      height: 300,
      barmode: "stack",
      bargap: 0.3,
      xaxis: axis("", { type: "category", showgrid: false }),
      yaxis: axis(
        "Failures a year",
        most <= 6 ? { dtick: 1, range: [0, Math.max(most, 1) * 1.1] } : {},
      ),
    }),
  );
}
