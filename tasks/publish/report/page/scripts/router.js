// Shows the view that the address names, as #/view or #/view/argument, and starts the page.

// A tab is offered only if it has something to show. Its address then says what it would need.
const TABS = {
  todo: ["To do", todoView, true],
  tracks: ["Tracks", tracksView, TRACKS.size],
  stations: [HAS_STATIONS ? "Stations" : "Assets", stationsView, HAS_STATIONS || DATA.other.total],
  plan: ["Plan", planView, DAYS.size + DATA.policies.total + DATA.projects.total],
  forecast: ["Forecast", forecastView, DATA.months.total],
  backtest: ["Backtest", backtestView, DATA.backtest.total],
  rails: ["Rails", railsView, DATA.rail.total + DATA.norms.total],
  turnouts: ["Turnouts", turnoutsView, DATA.turnout.total],
  machines: ["Machines", machinesView, DATA.machine.total],
  devices: ["Devices", devicesView, DATA.device.total + DATA.device_blocks.total],
  laws: ["Life laws", lawsView, COHORTS.size],
  data: ["Data", dataView, true],
};
// Each of these belongs under the tab that lists them.
const PAGES = {
  station: ["stations", stationView],
  track: ["tracks", trackView],
  asset: ["stations", assetView],
  search: ["stations", searchView],
  law: ["laws", lawView],
};

const STALE_AFTER_DAYS = 2;
const MAIN = document.querySelector("main");

function route() {
  const [name, ...rest] = location.hash.slice(2).replace(KM_RANGE, "").split("/");
  const argument = decoded(rest.join("/"));
  if (Object.hasOwn(PAGES, name)) return { tab: PAGES[name][0], view: PAGES[name][1], argument };
  const tab = Object.hasOwn(TABS, name) ? name : "todo";
  return { tab, view: TABS[tab][1], argument };
}

/** An address typed by hand may hold a bare per cent sign. */
function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** A view that fails must not leave the last one standing under its address. */
async function contentOf(view, argument) {
  try {
    return await view(argument);
  } catch (error) {
    reportError(error);
    return nothingYet("This view cannot be shown", `Try a newer browser. It said: ${error}`);
  }
}

async function show() {
  const { hash } = location;
  const { tab, view, argument } = route();
  const content = await contentOf(view, argument);
  if (hash !== location.hash) return;
  eraseCharts(MAIN);
  drawCharts(fill(MAIN, content));
  MAIN.dataset.address = hash;
  document.title = `${MAIN.querySelector("h1").textContent} · railcast, ${day(RUN.as_of)}`;
  for (const node of document.querySelectorAll("nav a")) {
    node.ariaCurrent = node.hash === address(tab) ? "page" : null;
  }
}

/** Leads the eye and the keyboard to the new view, or to the panel that the address names. */
async function follow() {
  await show();
  const { tab, argument } = route();
  const target = document.getElementById(`${tab}-${argument}`);
  withAttributes(target ?? MAIN, { tabindex: -1 }).focus({ preventScroll: true });
  if (target) target.scrollIntoView();
  else scrollTo(0, 0);
}

/** Due dates mislead a reader who takes an old page for today's. */
function ageBanners() {
  const age = Math.floor(
    (Date.now() - Date.parse(`${RUN.started_at.replace(" ", "T")}Z`)) / DAY_MS,
  );
  const others = DATA.stations.rows.filter((row) => row.as_of !== RUN.as_of).length;
  return [
    age >= STALE_AFTER_DAYS &&
      `This report is ${count(age, "day")} old. More may be overdue by now.`,
    others > 0 &&
      `The last run left out ${count(others, "station")}, whose results are of another day.`,
  ]
    .filter(Boolean)
    .map((text) => el("p.banner", text));
}

function startFinder(form) {
  const box = form.querySelector("input");
  const find = () => {
    const text = box.value.trim();
    const pages = { station: STATIONS, track: TRACKS, asset: EXPLAINED };
    const page = Object.keys(pages).find((name) => pages[name].has(text)) ?? "search";
    if (text) location.hash = address(page, text);
    box.value = "";
  };
  const offer = () =>
    [...STATIONS.keys()].sort(NATURAL_ORDER.compare).map((name) => new Option(name, name));
  form.hidden = STATIONS.size === 0;
  box.addEventListener("focus", () => fill(box.list, offer()), { once: true });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    find();
  });
  box.addEventListener("input", ({ inputType }) => {
    const isPicked = !inputType || inputType === "insertReplacementText";
    if (isPicked && STATIONS.has(box.value)) find();
  });
}

fill(
  document.querySelector("nav"),
  Object.entries(TABS).map(([name, [title, , rows]]) => rows > 0 && link(title, name)),
);
fill(document.getElementById("as-of"), `As of ${day(RUN.as_of)}`);
fill(document.getElementById("reading"), HOW_TO_READ);
document.getElementById("banners").append(...ageBanners());
document.getElementById("print").addEventListener("click", () => print());
startFinder(document.getElementById("finder"));
addEventListener("hashchange", follow);
show();
