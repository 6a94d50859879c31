// The network's failures, past and to come, and what moves them.

async function forecastView() {
  if (!DATA.months.total) {
    return nothingYet("Forecast", "There is no forecast. Put a log of failures in the inbox.");
  }
  const seasons = {
    title: "Seasons",
    note: `Each month's rate over the year's mean, with its ${BOUNDS}.`,
  };
  const factors = {
    title: "Risk factors",
    note:
      "How many times as often an asset fails, other things equal. " +
      `Where the ${BOUNDS} cross the dotted line, the data show no effect.`,
  };
  return [
    heading("Forecast", networkSentence()),
    await monthsPanel(),
    el(
      "div.pair",
      await typePanel(seasons, DATA.seasons.rows, seasonsChart),
      await typePanel(factors, DATA.risk_factors.rows, riskFactorsChart),
    ),
    forecastPanel(DATA.forecasts.rows),
  ];
}

function seasonsChart(rows, type) {
  const names = rows.map((row) => MONTHS[row.month - 1]);
  const byFactor = rows.toSorted((a, b) => a.factor - b.factor);
  const [low, high] = [byFactor[0], byFactor.at(-1)];
  const sentence =
    high.factor_lo > 1 || low.factor_hi < 1
      ? `${MONTHS[high.month - 1]} brings ${figure(high.factor / low.factor)} times the ` +
        `failures of ${MONTHS[low.month - 1]}, day for day.`
      : "The log shows no clear season.";
  const factor = { ...line("Rate", names, pluck(rows, "factor")), hovertemplate: "%{x}: %{y:.2f}" };
  const range = band(BOUNDS, names, pluck(rows, "factor_lo"), pluck(rows, "factor_hi"));
  return [
    chart(`The rate of ${words(type)} failures through the year`, [range, factor], {
      height: 280,
      showlegend: false,
      shapes: [{ ...guide(), xref: "paper", x0: 0, x1: 1, y0: 1, y1: 1 }],
      xaxis: axis("", { type: "category", showgrid: false }),
      yaxis: axis("Times the mean rate", { range: [0, 1.15 * Math.max(...range.y, 1.2)] }),
    }),
    el("p", sentence),
  ];
}

const MOST_FACTOR_LEVELS = 30;

/** Of a factor with very many levels, those furthest from having no effect. */
function riskFactorsChart(all, type) {
  const effect = (row) => Math.abs(Math.log(row.rate_ratio));
  const kept = new Set(all.toSorted((a, b) => effect(b) - effect(a)).slice(0, MOST_FACTOR_LEVELS));
  const rows = all.filter((row) => kept.has(row));
  const names = rows.map((row) => `${row.factor}: ${row.level}`);
  const isClear = (row) => row.rate_ratio_lo > 1 || row.rate_ratio_hi < 1;
  const ratios = {
    ...dots("Rate ratio", pluck(rows, "rate_ratio"), [...rows.keys()], {
      color: BLUE,
      size: 9,
      symbol: rows.map((row) => (isClear(row) ? "circle" : "circle-open")),
    }),
    error_x: whiskers(rows, "rate_ratio"),
    text: rows.map((row, at) => chartText(`${names[at]}, against ${row.against}`)),
    hovertemplate: "%{text}: %{x:.2f} times<extra></extra>",
  };
  const shortened = (name) => chartText(name.length > 32 ? `${name.slice(0, 31)}…` : name);
  return [
    chart(`What raises or lowers the rate of ${words(type)} failures`, [ratios], {
      height: Math.max(70 + 40 * rows.length, 180),
      shapes: [{ ...guide(), yref: "paper", y0: 0, y1: 1, x0: 1, x1: 1 }],
      xaxis: axis("Times as many failures", {
        type: "log",
        tickvals: [0.01, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 4, 10, 100],
      }),
      yaxis: axis("", {
        tickvals: [...rows.keys()],
        ticktext: rows.map(
          (row, at) => `${shortened(names[at])}<br><sub>against ${shortened(row.against)}</sub>`,
        ),
        range: [rows.length - 0.5, -0.5],
        zeroline: false,
      }),
    }),
    rows.length < all.length &&
      el("p.note", `The ${rows.length} largest effects. All are in marts.risk_factors.`),
  ];
}
