// The work ahead: the schedule of tests, the policies that it could follow, and renewal projects.

const WEEKDAYS = "Mon Tue Wed Thu Fri Sat Sun".split(" ");

async function planView() {
  const panels = [await schedulePanel(), policiesPanel(), projectsPanel(DATA.projects)];
  if (!panels.some(Boolean)) {
    return nothingYet("Plan", "There is nothing to plan: that needs rail sections with their km.");
  }
  return [heading("Plan", "Which stretch to test on which day, and which to renew."), panels];
}

async function schedulePanel() {
  const days = DATA.days.rows;
  if (!days.length) return null;
  const chosen = el("div");
  const buttons = new Map();
  const choose = async (on) => {
    const { runs } = await unpack("day", DAYS.get(on));
    const list = { rows: runs, total: runs[0].total };
    for (const [other, node] of buttons) node.ariaPressed = other === on;
    fill(chosen, runsPanel(list, { title: `Tests on ${day(on)}`, id: "plan-day" }));
  };
  const most = Math.max(RUN.km_per_day ?? 0, ...pluck(days, "km"));
  for (const row of days) {
    const pick = () =>
      choose(row.planned_on).then(() => chosen.scrollIntoView({ block: "nearest" }));
    buttons.set(row.planned_on, dayButton(row, most, pick));
  }
  await choose(days[0].planned_on);
  const months = new Set(days.map((row) => row.planned_on.slice(0, 7)));
  const late = sum(days, "late_runs");
  const note =
    `${count(sum(days, "runs"), "run")} over ${whole(sum(days, "km"))} km. Each day gives its km` +
    (RUN.km_per_day ? `, of the ${brief(RUN.km_per_day)} that the crews can test.` : ".");
  return [
    panel(
      { title: "Schedule of tests", note, id: "plan-schedule" },
      shortfallAlert(),
      el(
        "div.months",
        [...months].map((name) => monthGrid(name, buttons)),
      ),
      late > 0 &&
        el(
          "p.note",
          `A red outline marks a day with runs past their due date: ${whole(late)} in all.`,
        ),
    ),
    chosen,
  ];
}

function shortfallAlert() {
  const lead = () => link("The schedule falls short.", "plan");
  return DATA.shortfalls.rows.slice(0, 1).map((row) => el("p.alert", lead(), " ", row.message));
}

function dayButton({ planned_on, km, runs, late_runs }, most, onClick) {
  const node = button(
    [el("span", String(Number(planned_on.slice(8)))), el("b", whole(km))],
    onClick,
  );
  const text = `${day(planned_on)}: ${count(runs, "run")}, ${figure(km)} km`;
  node.style.setProperty("--load", km / (most || 1));
  node.classList.toggle("late", late_runs > 0);
  return withAttributes(node, { "aria-label": text, title: text });
}

/** `name` is as in 2025-01. Weeks start on Monday. */
function monthGrid(name, buttons) {
  const first = `${name}-01`;
  const dates = Array.from({ length: 31 }, (_, at) => daysAfter(first, at));
  const cells = dates
    .filter((on) => on.startsWith(name))
    .map((on, at) => buttons.get(on) ?? el("div", el("span", String(at + 1))));
  cells[0].style.gridColumnStart = new Date(first).getUTCDay() || 7;
  return el(
    "div",
    el("h3", month(first)),
    el(
      "div.days",
      WEEKDAYS.map((weekday) => el("i", weekday)),
      cells,
    ),
  );
}

const LENGTH = numberColumn("Length", "km", "length_km");

function runsPanel(list, options) {
  const due = textColumn("Due by", "due_on", (on, { days_late }) => [
    date(on),
    days_late > 0 && [" ", mark(`${count(days_late, "day")} late`, "urgent")],
  ]);
  const planned = textColumn("Day", "planned_on", date);
  const columns = [STRETCH, STATION, LENGTH, planned, due, proseColumn("Why", "reason")];
  return tablePanel(list, columns, { source: "marts.inspection_schedule", ...options });
}

function projectsPanel(list, options = {}) {
  const columns = [
    textColumn("Project", "project_rank", (rank, row) => [
      `No. ${rank}`,
      small(dotted(place(row), ["from ", assetLink(row.project_id)])),
    ]),
    STATION,
    LENGTH,
    textColumn("Due", "due_on", (on, row) => [renewalDate(on), row.is_planned && small("planned")]),
    numberColumn("Failures avoided", "in 5 years", "failures_avoided"),
    numberColumn("Cost", list.rows[0]?.currency, "cost", whole),
  ];
  return tablePanel(list, columns, {
    title: "Renewal projects",
    note: "Neighbouring sections that fall due together. No. 1 gains the most.",
    source: "marts.renewal_projects",
    id: "plan-projects",
    ...options,
  });
}
