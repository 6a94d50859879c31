// A range of a track as one straight-line diagram: km along the page, and a lane for each subject.

const NARROW_WIDTH = 640;
const RULER_HEIGHT = 24;
const PRINTED_SHEET_WIDTH = 1010;
const SECTIONS_ON_A_SHEET = 25;
const MOST_SHEETS = 40;

/** Sorts a track's assets into the sections that make up its length, and what stands at a spot. */
function layOutTrack(row, { assets, failures, runs, projects }) {
  const placed = assets.filter((asset) => asset.km_from != null);
  const stretches = placed.filter(
    (asset) => asset.km_to > asset.km_from && asset.asset_type === row.section_type,
  );
  const sections = new Set(stretches);
  const spots = placed
    .filter((asset) => !sections.has(asset))
    .map((asset) => ({ ...asset, km_to: asset.km_to ?? asset.km_from }));
  const track = { ...row, assets, sections: stretches, spots, failures, runs, projects };
  return { ...track, lanes: lanesOf(track) };
}

function svgLink(asset, content) {
  const facts = tooltip(
    `${asset.asset_id}: ${assetKind(asset)}, km ${kmRange(asset)}`,
    asset.expected_failures != null &&
      `${expectation(asset.expected_failures)} failures expected in 12 months`,
    asset.interval_days != null && `Inspect every ${count(asset.interval_days, "day")}`,
  );
  // The table under the diagram has the same links, for the keyboard.
  return shape("a", { href: address("asset", asset.asset_id), tabindex: -1 }, facts, content);
}

/** On a narrow screen each title stands above its lane, and otherwise in a column to the left. */
function sheet(track, from, to, width) {
  const isNarrow = width < NARROW_WIDTH;
  const [left, above] = isNarrow ? [34, 17] : [148, 0];
  const view = viewOf(from, to, width - left - 1);
  const posts = multiplesOf(roundStep(((to - from) * 56) / view.width), from, to);
  let height = RULER_HEIGHT;
  const lanes = track.lanes.map((lane) => {
    const top = height + above;
    height = top + lane.height;
    const grid = [
      ...posts.map((km) => `M${view.x(km)} 0v${lane.height}`),
      ...(lane.ticks ?? []).filter((tick) => tick.isRuled).map(({ y }) => `M0 ${y}H${view.width}`),
    ];
    return shape(
      "g.lane",
      { transform: `translate(0 ${top})`, "data-title": lane.title },
      shape("path.rule", { d: `M0 ${-above}H${width}` }),
      laneHeading(lane, isNarrow),
      lane.ticks?.map(({ y, text }) => label(text, left - 5, y + 3.5, "faint.end")),
      shape(
        "svg",
        { x: left, width: view.width, height: lane.height },
        shape("path.grid", { d: grid.join("") }),
        lane.draw(view),
      ),
    );
  });
  const column = (row) =>
    svgLink(
      row,
      shape("rect.target", { ...view.extent(row), y: RULER_HEIGHT, height: height - RULER_HEIGHT }),
    );
  const node = shape(
    "svg.sheet",
    {
      viewBox: `0 0 ${width} ${height + 1}`,
      role: "img",
      "aria-label": `Diagram of track ${track.track_id}, km ${kmPost(from)} to ${kmPost(to)}`,
    },
    label("km", 0, 14, "title"),
    shape(
      "g",
      { transform: `translate(${left} 0)` },
      ruler(view, posts),
      view.within(track.sections).map(column),
    ),
    lanes,
    shape("path.rule", { d: `M0 ${height}H${width}` }),
  );
  return Object.assign(node, { view, left });
}

function laneHeading({ title, unit, remark }, isNarrow) {
  if (isNarrow) {
    const rest = [unit, remark].filter(Boolean).join("  ");
    return shape("text.title", { x: 0, y: -4 }, title, shape("tspan.faint", { dx: 6 }, rest));
  }
  return [
    label(title, 0, 17, "title"),
    unit && label(unit, 0, 31, "faint"),
    remark && label(remark, 0, 45, "faint"),
  ];
}

function ruler(view, posts) {
  const step = posts.length > 1 ? posts[1] - posts[0] : view.to - view.from;
  const small = multiplesOf(roundStep(step / 10), view.from, view.to);
  const strokes = (kms, length) =>
    kms.map((km) => `M${view.x(km)} ${RULER_HEIGHT}v-${length}`).join("");
  const named = (km) => {
    const x = view.x(km);
    return label(kmPost(km), x, 12, x > view.width - 18 ? "end" : "middle");
  };
  return [shape("path.joint", { d: strokes(posts, 8) + strokes(small, 3) }), posts.map(named)];
}

function diagramKey({ failures, sections }) {
  const kinds = new Set(failures.map(markOf));
  const sample = (content, text) =>
    el("li", shape("svg.sample", { viewBox: "-8 -7 16 14", "aria-hidden": true }, content), text);
  const swatch = (tone) =>
    shape(`g.box.${tone}`, {}, shape("rect", { x: -7, y: -5, width: 14, height: 10 }));
  const isAdvised = sections.some((row) => row.interval_days != null);
  return el(
    "ul.key",
    Object.entries(FAILURE_MARKS)
      .filter(([kind]) => kinds.has(kind))
      .reverse()
      .map(([kind, [text, d]]) => sample(shape(`path.failure.${kind}`, { d: `M0 0${d}` }), text)),
    failures.some((row) => row.km_to > row.km_from) &&
      sample(shape("path.reach", { d: "M-8 0H8" }), "No km logged: somewhere along this"),
    isAdvised && [
      sample(swatch("caution"), "Over twice the mean risk, shortened, or due within a year"),
      sample(swatch("urgent"), "Overdue, unscheduled, or recent breaks"),
      el("li", "Risk is that with tests at the interval shown"),
    ],
  );
}

/** The range in equal parts, one to a page of A4, each with few enough sections to be read. */
function printedSheets(track, from, to) {
  const sections = track.sections.filter((row) => liesWithin(row, from, to)).length;
  const sheets = Math.min(Math.ceil(sections / SECTIONS_ON_A_SHEET) || 1, MOST_SHEETS);
  const length = (to - from) / sheets;
  return Array.from({ length: sheets }, (_, place) => {
    const [km_from, km_to] = [from + place * length, from + (place + 1) * length];
    const facts = [
      `km ${kmRange({ km_from, km_to })}`,
      `railcast, as of ${day(RUN.as_of)}`,
      RUN.is_synthetic && "synthetic data",
      RUN.scenario && "a what-if, not advice",
      COUNTS.serious > 0 && count(COUNTS.serious, "serious data problem"),
      `sheet ${place + 1} of ${sheets}`,
    ];
    return el(
      "section",
      el("header", el("h2", `Track ${track.track_id}`), facts.filter(Boolean).join(" · ")),
      sheet(track, km_from, km_to, PRINTED_SHEET_WIDTH),
      diagramKey(track),
    );
  });
}
