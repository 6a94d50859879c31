// Draws with plotly.js, which is kept as inert text until the first chart needs it.

const INK = "#17212b";
const MUTED = "#566370";
const GRID = "#e6eaee";
const BLUE = "#1c5a96";
const PALE_BLUE = "rgba(28, 90, 150, 0.15)";
const AMBER = "#a85d00";
const GREY = "#b9c2cb";
const LIGHT_BLUE = "#8fb4d6";
const RED = "#b3261e";
const PRINTED_WIDTH = 680;

function plotly() {
  if (!window.Plotly) {
    document.head.append(el("script", document.getElementById("plotly").textContent));
  }
  return window.Plotly;
}

/** Plotly reads tags and entities in labels, so users' text goes through this. */
function chartText(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function axis(title, options = {}) {
  return {
    title: { text: chartText(title), standoff: 8 },
    gridcolor: GRID,
    zerolinecolor: "#b9c2cb",
    automargin: true,
    ticklabelstandoff: 4,
    fixedrange: true,
    rangemode: "tozero",
    exponentformat: "SI",
    separatethousands: true,
    ...options,
  };
}

/** `description` stands in for the picture in a screen reader. */
function chart(description, traces, layout) {
  const node = withAttributes(el("div.chart"), { role: "img", "aria-label": description });
  const style = {
    height: 340,
    margin: { t: 8, r: 12, b: 40, l: 48 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: MUTED },
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", traceorder: "normal" },
    hovermode: "closest",
    hoverlabel: { bgcolor: "#fff", font: { color: INK } },
    dragmode: false,
    ...layout,
  };
  node.style.minHeight = `${style.height}px`;
  node.draw = () => plotly().newPlot(node, traces, style, { displayModeBar: false });
  return node;
}

/** Charts need their width, so they are drawn once in the page, after its text has shown. */
function drawCharts(root) {
  for (const node of root.querySelectorAll(".chart")) {
    setTimeout(() => node.isConnected && node.draw());
  }
}

function eraseCharts(root) {
  for (const node of root.querySelectorAll(".chart.js-plotly-plot")) plotly().purge(node);
}

function resizeCharts(fixedWidth) {
  for (const node of document.querySelectorAll(".chart.js-plotly-plot")) {
    plotly().relayout(node, { width: fixedWidth ?? node.clientWidth });
  }
}

function line(name, x, y, style = {}) {
  return { name, x, y, mode: "lines", line: { color: BLUE, width: 2, ...style } };
}

function dots(name, x, y, marker = {}) {
  return { name, x, y, mode: "markers", marker: { color: INK, size: 7, ...marker } };
}

function bars(name, x, y, color, hovertemplate = "%{y:,}") {
  return { name, type: "bar", x, y, marker: { color }, hovertemplate };
}

/** Whiskers from each row's `name` to its bounds. */
function whiskers(rows, name, lo = `${name}_lo`, hi = `${name}_hi`) {
  const reach = (bound, sign) =>
    rows.map((row) => (row[bound] == null ? 0 : Math.max(sign * (row[bound] - row[name]), 0)));
  const style = { color: BLUE, thickness: 1.5, width: 5 };
  return {
    type: "data",
    symmetric: false,
    array: reach(hi, 1),
    arrayminus: reach(lo, -1),
    ...style,
  };
}

/** The shaded area between two bounds, where both exist. */
function band(name, x, lo, hi) {
  const places = [...x.keys()].filter((place) => lo[place] != null && hi[place] != null);
  const back = [...places].reverse();
  return {
    name,
    x: [...places, ...back].map((place) => x[place]),
    y: [...places.map((place) => hi[place]), ...back.map((place) => lo[place])],
    mode: "none",
    fill: "toself",
    fillcolor: PALE_BLUE,
    hoverinfo: "skip",
  };
}

addEventListener("resize", () => resizeCharts());
addEventListener("beforeprint", () => resizeCharts(PRINTED_WIDTH));
addEventListener("afterprint", () => resizeCharts());
