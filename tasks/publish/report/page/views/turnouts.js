// Turnouts over the whole network, and what heavier axles do to them.

function turnoutsView() {
  const note = "By expected failures of all their elements. Renewal names the element due first.";
  return [
    DATA.turnout.total ? heading("Turnouts") : nothingYet("Turnouts", "No turnout is in service."),
    riskiestPanel(DATA.turnout, "Riskiest turnouts", note),
    axleLoadPanels("turnout"),
  ];
}

function axleLoadPanels(type) {
  const rows = DATA.axle_loads.rows.filter((row) => row.asset_type === type);
  return [
    axleLoadsPanel(rows, "observed", "Under the axle loads weighed"),
    axleLoadsPanel(rows, "planned", "Under planned axle loads"),
  ];
}

function axleLoadsPanel(all, scenario, title) {
  const overLimit = (number, row) => {
    if (row.stress_known == null) return el("span.empty", "not known");
    return number ? mark(count(number, "asset"), "urgent") : "none";
  };
  const columns = [
    textColumn(
      "Assets",
      "asset_type",
      (type, row) => `${capital(words(type))} ${row.design ?? ""}`,
    ),
    numberColumn(
      "Axle load",
      scenario === "observed" ? "t, at most" : "t",
      "load_t",
      (load, row) => [figure(load), row.is_extrapolated && small("beyond the stress measurements")],
    ),
    countColumn("How many", null, "assets"),
    numberColumn("Life", `of that at ${brief(RUN.reference_t)} t`, "life_ratio", percent),
    numberColumn("Inspect", "times as often", "inspection_factor", brief),
    numberColumn("Over the stress limit", null, "over_stress_limit", overLimit),
  ];
  const rows = all.filter((row) => row.scenario === scenario);
  return tablePanel(listOf(rows), columns, {
    title,
    note:
      "Each group counts by its worst asset, or worst element." +
      (scenario === "observed"
        ? " The load is that of the heaviest traffic; life allows for all of it."
        : ""),
  });
}
