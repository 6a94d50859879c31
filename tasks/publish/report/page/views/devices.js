// Devices: what their parts lists predict, and what their failure log shows.

const WHOLE_DEVICE = "(system)";
const BLOCK_COLOURS = ["#6ea3d3", "#3b8272", "#c99a45", "#8a97a3"];
const VERDICTS = {
  more_failures: "more than predicted",
  as_predicted: "as predicted",
  fewer_failures: "fewer than predicted",
};

async function devicesView() {
  if (!DATA.device.total && !DATA.device_blocks.total) {
    const needs = "They need assets of type device, or a file of components.";
    return nothingYet("Devices", `No device is in service, and no parts list is loaded. ${needs}`);
  }
  const designs = distinct(DATA.device_curves.rows, "design");
  const options = { title: "Reliability with no repair", label: "Design" };
  return [
    heading("Devices"),
    blocksPanel(),
    designs.length > 0 &&
      el("div.pair", await choicePanel(options, designs, deviceChart), partsPanel()),
    deviceFailuresPanel(),
    riskiestPanel(DATA.device, "Riskiest devices", "By expected failures."),
  ];
}

function blockName(block) {
  return block === WHOLE_DEVICE ? "whole device" : block;
}

function blocksPanel() {
  const bothWays = (label, unit, name, independent) =>
    numberColumn(label, unit, name, (value, row) => [
      figure(value),
      row[independent] != null && small(`${figure(row[independent])} if independent`),
    ]);
  const columns = [
    textColumn("Design", "design"),
    textColumn("Block", "block", blockName),
    countColumn("Channels", null, "channels"),
    numberColumn("Failures of a channel", "per million hours", "channel_failure_rate_per_1e6h"),
    numberColumn("Repair", "hours", "mttr_hours"),
    numberColumn("Mean life", "hours, no repair", "mttf_hours"),
    bothWays("Mean life", "hours, with repair", "mttf_repaired_hours", "mttf_independent_hours"),
    bothWays("Out of service", "share of time", "unavailability", "unavailability_independent"),
  ];
  return tablePanel(DATA.device_blocks, columns, {
    title: "By the parts list",
    note:
      "With repair, the main figure is the cautious one. It lets the channels fail together, " +
      "so it can fall below the life with no repair.",
    source: "marts.system_reliability",
  });
}

function deviceChart(design) {
  const traces = DATA.device_curves.rows
    .filter((row) => row.design === design)
    .map(({ block, hours, reliability }, place) => {
      const style = place && {
        color: BLOCK_COLOURS[(place - 1) % BLOCK_COLOURS.length],
        width: 1.5,
      };
      const trace = line(chartText(capital(blockName(block))), hours, reliability, style);
      return { ...trace, hovertemplate: "%{y:.1%} at %{x:,.0f} hours<extra></extra>" };
    });
  return chart(`The chance that ${design} still works, against hours in service`, traces, {
    xaxis: axis("Hours in service"),
    yaxis: axis("Chance that it still works", { tickformat: ".0%", range: [0, 1.02] }),
  });
}

function partsPanel() {
  const columns = [
    textColumn("Part", "component", (name, row) => [name, small(`${row.design}, ${row.block}`)]),
    numberColumn("Share of its channel's failures", null, "channel_share", percent),
    numberColumn("Weight in the device's life", null, "importance", percent),
  ];
  return tablePanel(DATA.device_parts, columns, {
    title: "Parts that matter most",
    source: "marts.device_parts",
    first: 5,
  });
}

function deviceFailuresPanel() {
  const columns = [
    textColumn("Station", "station", (name) =>
      name === "(network)" ? "All stations" : stationLink(name),
    ),
    textColumn("Design", "design"),
    countColumn("Devices", null, "devices"),
    countColumn("Failures logged", null, "failures"),
    numberColumn("Failures predicted", null, "predicted_failures"),
    boundedColumn("Logged over predicted", null, "failure_ratio"),
    textColumn("Verdict", "verdict", (verdict) =>
      verdict ? mark(term(VERDICTS, verdict), verdict === "more_failures" && "caution") : MISSING,
    ),
    numberColumn("Test every", "days, at most", "test_interval_days", whole),
  ];
  return tablePanel(DATA.device_failures, columns, {
    title: "The failure log against the parts list",
    note: "Among many stations, a few will fall outside their bounds by chance.",
    source: "marts.device_failures",
  });
}
