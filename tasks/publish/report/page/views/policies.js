// The ways to set the intervals, side by side, each against the base intervals.

const POLICIES = {
  base: ["Base intervals", "Your own, or those of each traffic band, with no advice."],
  rules: ["Rules", "Shortens an interval wherever a rule asks for it."],
  budget: ["Budget", "Spends the test-km where breaks are likeliest."],
  cost: ["Cost", "The cheapest interval for each asset, at your prices."],
};

function policiesPanel() {
  const { rows } = DATA.policies;
  if (!rows.length) return null;
  const base = rows.find((row) => row.policy === "base");
  const measures = [
    ["test_km", "km of rail tested"],
    ["rail_breaks", "rail breaks"],
    ["annual_cost", `${rows.find((row) => row.currency)?.currency ?? ""} in tests and failures`],
  ].filter(([name]) => rows.some((row) => row[name] > 0));
  const measure = (row, [name, unit]) => {
    const meter = el("span.meter");
    meter.style.width = `${(100 * row[name]) / Math.max(...pluck(rows, name))}%`;
    const change =
      row !== base && base?.[name] > 0 && row[name] != null && changeFrom(base[name], row[name]);
    const amount = name === "rail_breaks" ? figure(row[name]) : whole(row[name]);
    return el("div", el("strong", amount), " ", change && mark(change), small(unit), meter);
  };
  const card = (row) => {
    const [name, meaning] = POLICIES[row.policy];
    return el(
      row.is_chosen ? "div.policy.chosen" : "div.policy",
      el("h3", name, row.is_chosen && [" ", mark("in force")]),
      el("p.note", meaning),
      measures.map((one) => measure(row, one)),
    );
  };
  const note =
    "For the next 12 months, with the change from the base intervals. The setting " +
    "inspection.policy chooses one." +
    (rows.some((row) => row.policy === "cost")
      ? ""
      : " Prices under [costs] would add the cheapest.");
  return panel(
    { title: "Policies compared", note, id: "plan-policies" },
    el("div.policies", rows.map(card)),
  );
}

function changeFrom(before, after) {
  const change = Math.round(100 * (after / before - 1));
  return change === 0 ? "the same" : `${change > 0 ? "+" : "−"}${whole(Math.abs(change))}%`;
}
