// How the forecasts of past years compare with what came, and with two simple rules.

const MODELS = {
  railcast: ["railcast", BLUE],
  last_year: ["Last year's count", "#8a97a3"],
  network_rate: ["The network's rate", "#c9d1d9"],
};
const LEVELS = { station: "Each station", asset: "Each asset", network: "The whole network" };

async function backtestView() {
  if (!DATA.backtest.total) {
    return nothingYet("Backtest", "There is no backtest: it needs a failure log of several years.");
  }
  const types = new Map(
    distinct(DATA.backtest.rows, "asset_type").map((type) => [
      type === ALL_TYPES ? "All assets" : capital(words(type)),
      type,
    ]),
  );
  const options = {
    title: "Error in a year's failures",
    note: "The typical error is the root mean square. Lower is better.",
    label: "Type of asset",
  };
  const show = (name) =>
    backtestOf(DATA.backtest.rows.filter((row) => row.asset_type === types.get(name)));
  return [
    heading("Backtest", "Each past year was forecast from only what was known before it."),
    await choicePanel(options, [...types.keys()], show),
  ];
}

function backtestOf(rows) {
  const at = (level) => rows.filter((row) => row.level === level);
  const levels = Object.keys(LEVELS).filter((level) => at(level).length);
  const columns = [
    textColumn("Counted for", "level", (level) => LEVELS[level]),
    textColumn("Year from", "origin", (origin) => date(dayAfter(origin))),
    textColumn("Forecast by", "model", (model) => MODELS[model][0]),
    countColumn("Failures that came", null, "observed_failures"),
    numberColumn("Typical error", "failures", "rmse"),
    numberColumn("Forecast too high by", "failures, on average", "bias"),
    numberColumn("Within bounds", `should be ${LEVEL} or more`, "coverage", percent),
  ];
  const ordered = listOf(levels.flatMap(at));
  return [
    el(
      "div.tiles",
      levels.map((level) => verdictTile(level, at(level))),
    ),
    at("station").length > 0 && errorChart(at("station")),
    new Table(ordered, columns, { title: "Scores", first: 9 }).node,
  ];
}

/** Compares over the years that both have a score for, against the better of the simple rules. */
function verdictTile(level, rows) {
  const scored = rows.filter((row) => row.rmse != null);
  const isFull = (origin) =>
    scored.filter((row) => row.origin === origin).length === distinct(scored, "model").length;
  const of = (model) => scored.filter((row) => row.model === model && isFull(row.origin));
  const error = (model) => Math.hypot(...pluck(of(model), "rmse")) / Math.sqrt(of(model).length);
  const [rival] = distinct(scored, "model")
    .filter((model) => model !== "railcast")
    .sort((a, b) => error(a) - error(b));
  if (!rival || !of("railcast").length) return null;
  const [ours, years] = [error("railcast"), of("railcast")];
  const total = (weight) => years.reduce((sum, row) => sum + row.entities * weight(row), 0);
  const covered = total((row) => row.coverage) / total(() => 1);
  return tile(`Typical error for ${LEVELS[level].toLowerCase()}`, `${figure(ours)} failures`, {
    under:
      `${MODELS[rival][0]} errs by ${figure(error(rival))}. Over ${count(years.length, "year")}, ` +
      `${percent(covered)} of counts fell within railcast's ${BOUNDS}.`,
    tone: ours > error(rival) && "caution",
  });
}

function errorChart(rows) {
  const traces = Object.entries(MODELS).map(([model, [name, color]]) => {
    const own = rows.filter((row) => row.model === model).reverse();
    const years = own.map((row) => dayAfter(row.origin));
    return {
      name,
      type: "bar",
      x: years.map(day),
      y: pluck(own, "rmse"),
      marker: { color },
      hovertemplate: "%{y:.3~r}",
    };
  });
  return chart("The typical error at a station, by year and by way of forecasting", traces, {
    height: 280,
    bargap: 0.45,
    xaxis: axis("The year from", { type: "category", showgrid: false }),
    yaxis: axis("Error at a station, failures"),
  });
}
