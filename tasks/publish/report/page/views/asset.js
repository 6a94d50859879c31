// One asset: its figures, the reasons for them in the words of railcast explain, and its failures.

async function assetView(id) {
  if (!EXPLAINED.has(id)) return unexplainedView(id);
  const lists = await unpack("asset", EXPLAINED.get(id));
  const [asset] = lists.facts;
  return [
    assetHeading(asset),
    seriousAlert(),
    asset.is_active && assetTiles(asset),
    el("div.pair", storyPanel(lists.story), el("div.stack.top", assetCharts(asset, lists))),
    tablePanel(listOf(lists.parts), [ASSET, ...ASSET_OUTLOOK], { title: "Its parts" }),
    loggedPanel(lists.failures),
  ];
}

/** In a large network, most assets have only the figures that their station lists. */
async function unexplainedView(id) {
  const isCut = EXPLAINED.size < DATA.explained.total;
  const asset = isCut && (await findAssets(id)).assets.find((row) => row.asset_id === id);
  const rest =
    isCut &&
    `To open quickly, this report gives the reasons for the ${whole(EXPLAINED.size)} most ` +
      `urgent of ${whole(DATA.explained.total)} assets. railcast explain gives them for any.`;
  if (!asset) return nothingYet("No such asset", [`“${id}” is not in this report. `, rest]);
  return [
    assetHeading(asset),
    seriousAlert(),
    assetTiles(asset),
    panel({ title: "Why" }, el("p.empty", rest)),
  ];
}

function assetHeading(asset) {
  return heading(
    asset.asset_id,
    dotted(
      capital(assetKind(asset)),
      asset.station !== NO_STATION && stationLink(asset.station),
      asset.parent_id && ["part of ", assetLink(asset.parent_id)],
      place(asset),
      COHORTS.has(asset.cohort) && ["cohort ", cohortLink(asset.cohort)],
    ),
  );
}

function assetTiles(asset) {
  const { interval_days: days, base_interval_days: base, next_due_on: due, renew_on } = asset;
  const rule = days === base ? "the base interval" : `base ${whole(base)}`;
  const cause = days !== base && asset.binding_rule && term(INTERVAL_RULES, asset.binding_rule);
  const late = due && daysBetween(due, RUN.as_of);
  return el(
    "div.tiles",
    asset.recent_breaks > 0 &&
      tile("Recent breaks", whole(asset.recent_breaks), {
        under: "more than chance explains",
        tone: "urgent",
      }),
    days != null &&
      tile("Inspect every", count(days, "day"), {
        under: dotted(rule, cause),
        tone: days < base && "caution",
      }),
    due &&
      tile("Next inspection", asset.is_overdue ? "Overdue" : day(due), {
        under:
          late > 0
            ? `by ${count(late, "day")}`
            : asset.last_inspected_on && `last on ${day(asset.last_inspected_on)}`,
        tone: asset.is_overdue && "urgent",
      }),
    expectedTile(
      "Failures in 12 months",
      asset.expected_failures,
      asset.failures_lo,
      asset.failures_hi,
    ),
    tile("Failures logged", whole(asset.failures), {
      under: asset.observed_from && `since ${day(asset.observed_from)}`,
    }),
    renew_on &&
      tile("Renewal", renew_on <= RUN.as_of ? "Due now" : month(renew_on), {
        under: asset.renew_part && `${words(asset.renew_part)} first`,
        tone: daysBetween(RUN.as_of, renew_on) <= 365 && "caution",
      }),
  );
}

/** The interval comes first, since that is what a reader came for. Indented lines are a list. */
function storyPanel(story) {
  const keepingDatesWhole = (text) =>
    text.split(/(\d{4}-\d\d-\d\d)/).map((piece, at) => (at % 2 ? el("time", piece) : piece));
  const line = (text) => el(text.startsWith("  ") ? "p.item" : "p", keepingDatesWhole(text.trim()));
  const isLeading = ({ title }) => ["Breaks", "Interval", "Due"].includes(title);
  const sections = story
    .toSorted((a, b) => isLeading(b) - isLeading(a))
    .map(({ title, text }) => [el("dt", title), el("dd", text.split("\n").map(line))]);
  return panel({ title: "Why" }, el("dl.story", sections));
}

function assetCharts(asset, { years, curve, mix, attributes }) {
  const share = numberColumn("Share", null, "share", (value, row) => [
    percent(value),
    small(bounds(row.share_lo, row.share_hi, percent)),
  ]);
  const mixColumns = [
    textColumn("Family", "defect_family", (name, row) => [
      capital(words(name)),
      row.can_break === false && small("breaks no rail"),
    ]),
    countColumn("Logged", null, "n_defects"),
    share,
    numberColumn("Expected", "next 12 months", "expected_defects", expectation),
  ];
  return [
    yearsPanel(years, asset),
    curve.length > 0 && panel({ title: "Chance of no failure, from today" }, lastingChart(curve)),
    tablePanel(listOf(mix), mixColumns, { title: "Main defects to expect", first: 5 }),
    attributes.length > 0 &&
      panel(
        { title: "In the register" },
        el(
          "dl.story",
          attributes.map(({ name, value }) => [el("dt", name), el("dd", value)]),
        ),
      ),
  ];
}

function lastingChart(curve) {
  const trace = line("Chance", pluck(curve, "days_ahead"), pluck(curve, "reliability"));
  const hovertemplate = "%{y:.0%} after %{x:,} days<extra></extra>";
  return chart("The chance of no failure in it or its parts", [{ ...trace, hovertemplate }], {
    height: 240,
    xaxis: axis("Days from now"),
    yaxis: axis("", { tickformat: ".0%", range: [0, 1.02] }),
  });
}

function loggedPanel(failures) {
  const columns = [
    textColumn("Date", "failed_on", date),
    textColumn("Part", "part_id", (id) => (id ? assetLink(id) : MISSING)),
    numberColumn("Km", null, "km", (km) => (km == null ? MISSING : kmPost(km))),
    textColumn("Code", "defect_code"),
    textColumn("Family", "family", words),
    textColumn("How", "found_by", (how) =>
      how === "service" ? el("strong", FOUND_BY[how]) : (FOUND_BY[how] ?? MISSING),
    ),
    failures.some((row) => row.count !== 1) && countColumn("Failures", null, "count"),
    textColumn("Not counted", "why_not_counted", (why) => why && mark(words(why))),
  ];
  return tablePanel({ rows: failures, total: failures[0]?.total }, columns.filter(Boolean), {
    title: "Its entries in the log",
    note: "Latest first.",
    source: "marts.failures",
  });
}
