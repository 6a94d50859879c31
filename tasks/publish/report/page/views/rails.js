// Rails over the whole network: curves, norms and states.

const DEFECT_COLOURS = ["#1c5a96", "#6ea3d3", "#3b8272", "#9cc7ae", "#c99a45", "#b9c2cb"];

async function railsView() {
  const cohorts = DATA.cohorts.rows.filter((row) => row.has_per_km);
  if (!cohorts.length && !DATA.rail.total) {
    return nothingYet(
      "Rails",
      "No rail section is in service, and no curve of failure counts is loaded.",
    );
  }
  const options = { title: "Failures per km against tonnage", label: "Cohort of rails" };
  return [
    heading("Rails"),
    cohorts.length > 0 && (await choicePanel(options, pluck(cohorts, "cohort"), railCohort)),
    normsPanel(),
    riskiestPanel(DATA.rail, "Riskiest sections", "By expected failures."),
    breakRiskPanel(),
    axleLoadPanels("rail"),
    scenariosPanel(),
  ];
}

async function railCohort(name) {
  const cohort = COHORTS.get(name);
  const { curve, states } = await unpack("cohort", cohort);
  return [
    perKmChart(cohort, curve),
    normSentence(cohort),
    states.length > 0 && statesChart(cohort, states),
  ];
}

/** The commonest families of defect, and the rest as one. */
function statesChart({ cohort, to_gross }, states) {
  const tonnages = distinct(states, "tonnage_mt").sort((a, b) => a - b);
  const chance = (rows) => sum(rows, "probability");
  const of = (families) => states.filter((row) => families.includes(row.defect_family));
  const families = distinct(states, "defect_family");
  families.sort((a, b) => chance(of([b])) - chance(of([a])));
  const rest = families.splice(DEFECT_COLOURS.length - 1);
  const layers = families.map((family) => [capital(words(family)), of([family])]);
  if (rest.length) layers.push(["Other defects", of(rest)]);
  const traces = layers.map(([label, rows], place) => ({
    name: chartText(label),
    x: tonnages.map((mt) => mt * to_gross),
    y: tonnages.map((mt) => 1e4 * chance(rows.filter((row) => row.tonnage_mt === mt))),
    mode: "none",
    stackgroup: "defects",
    fillcolor: DEFECT_COLOURS[place],
    hovertemplate: "%{y:.2~r}",
  }));
  const beyond = pluck(
    states.filter((row) => row.is_extrapolated),
    "tonnage_mt",
  );
  return [
    el("h2", "The mix of rail states"),
    chart(`Rails of ${cohort} that have a defect, against tonnage`, traces, {
      hovermode: "x unified",
      shapes: beyond.length
        ? [veil(to_gross * Math.min(...beyond), to_gross * Math.max(...beyond))]
        : [],
      xaxis: axis("Gross tonnage since laying, Mt"),
      yaxis: axis("Rails with a defect, of 10,000"),
    }),
  ];
}

function veil(x0, x1) {
  const label = { text: "Beyond the data", textposition: "top left" };
  return { x0, x1, yref: "paper", y0: 0, y1: 1, fillcolor: "#ffffff80", line: { width: 0 }, label };
}

function normsPanel() {
  const remarks = textColumn(
    "Remark",
    "is_extrapolated",
    (is) => is && mark("beyond the data", "caution"),
  );
  const columns = [
    COHORT,
    LAW,
    numberColumn("Limit", "failures per km", "limit_per_km", brief),
    boundedColumn("Reached at", "Mt gross", "tonnage_mt", NOT_REACHED),
    numberColumn("Times the fixed norm", `of ${brief(RUN.norm_mt)} Mt`, "ratio_to_norm"),
    EVIDENCE,
    remarks,
  ];
  return tablePanel(DATA.norms, columns, { title: "Tonnage norms", source: "marts.tonnage_norms" });
}

function breakRiskPanel() {
  const columns = [
    textColumn("Family", "family", (name) =>
      name === ALL_TYPES ? "All defects" : capital(words(name)),
    ),
    numberColumn("Expected", "next 12 months", "expected_defects", expectation),
    countColumn("Found by inspection", "logged", "found_by_inspection"),
    countColumn("Broke in service", "logged", "found_in_service"),
    numberColumn("Would break", "if never found", "break_chance", percent),
    numberColumn("Can be found for", "Mt, on average", "delay_mean_mt"),
    textColumn("Rests on", "is_calibrated", (is) =>
      is ? mark("the log") : mark("assumed", "caution"),
    ),
  ];
  return tablePanel(DATA.break_risk, columns, {
    title: "Which defects break rails",
    source: "marts.break_risk",
  });
}

function scenariosPanel() {
  const [baseline, ...others] = DATA.scenarios.rows;
  if (!others.length) return null;
  const columns = [
    textColumn("Maintenance", "scenario", (name) => (name === "baseline" ? "As at present" : name)),
    numberColumn("Rails that stop traffic", "a year", "limit_entries"),
    numberColumn("Rails ground", "a year", "grinding"),
    numberColumn("Weld repairs", "a year", "weld_repairs"),
    numberColumn("Rails replaced", "a year", "replacements"),
  ];
  return tablePanel(DATA.scenarios, columns, {
    title: "Maintenance scenarios",
    note: `The whole network, averaged over the next ${horizon(baseline.horizon_days)}.`,
    source: "marts.rail_scenarios",
  });
}
