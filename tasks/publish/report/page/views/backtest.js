// Can the forecast be trusted? What it said of past years, beside what came and simple rules.

const LEVELS = { station: "Each station", asset: "Each asset", network: "The whole network" };
const BASELINE_COLOURS = ["#7d8a97", "#a3aeb9", "#c3cbd3", "#dde2e7"];
const BACKTEST_VERDICTS = {
  better: ["Yes", "good"],
  level: ["About as good"],
  worse: ["No", "caution"],
};

async function backtestView() {
  if (!DATA.backtest.total) {
    return nothingYet("Backtest", "There is no backtest: it needs a failure log of several years.");
  }
  return [
    heading("Can I trust this?", "Each past year was forecast from only what was known before it."),
    await typePanel({ title: "Past forecasts against what came" }, DATA.backtest.rows, backtestOf),
  ];
}

function modelName(model) {
  const baseline = DATA.baselines.rows.find((row) => row.model === model);
  return baseline ? capital(baseline.name) : model;
}

function yearName({ origin }) {
  return origin.endsWith("12-31")
    ? daysAfter(origin, 1).slice(0, 4)
    : `from ${month(daysAfter(origin, 1))}`;
}

function backtestOf(rows, type) {
  const at = (level) => rows.filter((row) => row.level === level);
  const verdict = DATA.verdicts.rows.find((row) => row.asset_type === type);
  const totals = at("network").filter((row) => row.model === "railcast");
  const level = verdict?.level ?? "station";
  const figures = (title, picture) => el("div", el("h3", title), picture);
  const columns = [
    textColumn("Counted for", "level", (name) => LEVELS[name]),
    textColumn("Year from", "origin", (origin) => date(daysAfter(origin, 1))),
    textColumn("Forecast by", "model", modelName),
    countColumn("Failures that came", null, "observed_failures"),
    numberColumn("Failures forecast", null, "expected_failures"),
    numberColumn("Typical error", "root mean square", "rmse"),
    numberColumn("Deviance", "lower is better", "deviance"),
    numberColumn("On the riskiest fifth", null, "top_fifth_share", percent),
    numberColumn("Within bounds", `should be near ${LEVEL}`, "calibrated_coverage", percent),
  ];
  const ordered = [...new Set([level, ...Object.keys(LEVELS)])].flatMap(at);
  return [
    verdict && verdictTiles(verdict),
    el(
      "div.pair",
      totals.length > 0 && figures("The network's total", totalsChart(totals.toReversed())),
      at(level).length > 0 &&
        figures(`Typical error for each ${level}: lower is better`, errorChart(at(level))),
    ),
    new Table(listOf(ordered), columns, { title: "Scores", first: 5 }).node,
  ];
}

function verdictTiles(row) {
  if (row.verdict == null)
    return el("p.empty", el("strong", "No verdict. "), `${capital(row.why_none)}.`);
  const [answer, tone] = BACKTEST_VERDICTS[row.verdict];
  const rival = modelName(row.best_baseline).toLowerCase();
  const { calibrated_coverage: within, top_fifth_share: share } = row;
  return el(
    "div.tiles.answers",
    tile("Does it beat the best simple rule?", answer, {
      under:
        `Over ${count(row.years, "year")}, it erred by ${figure(row.rmse)} failures for each ` +
        `${row.level}; the best rule, ${rival}, by ${figure(row.baseline_rmse)}.`,
      tone,
    }),
    within != null &&
      tile("Do its bounds hold?", percent(within), {
        under: `of the counts fell within them. It should be near ${LEVEL}.`,
        tone: within < RUN.confidence - 0.1 && "caution",
      }),
    share != null &&
      tile("Does it find the worst places?", percent(share), {
        under: "of the failures came on the fifth that it ranked riskiest. Chance gives 20%.",
      }),
  );
}

function totalsChart(rows) {
  const years = rows.map(yearName);
  const forecast = {
    ...dots(`Forecast, with ${BOUNDS}`, years, pluck(rows, "expected_failures"), {
      color: BLUE,
      size: 10,
    }),
    error_y: whiskers(rows, "expected_failures", "failures_lo", "failures_hi"),
    hovertemplate: "%{y:,.3~r}",
  };
  const came = bars("What came", years, pluck(rows, "observed_failures"), "#c9dbec");
  return chart("The failures forecast for each past year, and those that came", [came, forecast], {
    height: 320,
    bargap: 0.5,
    xaxis: axis("", { type: "category", showgrid: false }),
    yaxis: axis("Failures in the year"),
  });
}

function errorChart(rows) {
  const traces = ["railcast", ...pluck(DATA.baselines.rows, "model")].map((model, place) => {
    const own = rows.filter((row) => row.model === model).reverse();
    const colour = place ? BASELINE_COLOURS[(place - 1) % BASELINE_COLOURS.length] : BLUE;
    return bars(modelName(model), own.map(yearName), pluck(own, "rmse"), colour, "%{y:.3~r}");
  });
  return chart("The typical error, by year and by way of forecasting", traces, {
    height: 320,
    bargap: 0.3,
    xaxis: axis("", { type: "category", showgrid: false }),
    yaxis: axis("Failures"),
  });
}
