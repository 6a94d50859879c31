// The lanes of a track's diagram, from top to bottom. A lane with nothing to show is left out.
//
// A lane has a `title`, a `height` and `draw(view)`; and may have a `unit`, a `remark` and `ticks`.

const SYMBOL_WIDTH = 18;
const TIMES_THE_MEAN_TO_MARK = 2;

function lanesOf(track) {
  const { sections, runs, projects } = track;
  const isRail = track.section_type === "rail";
  return [
    bandLane(
      "Station",
      joinedBy(sections, (row) => (row.station === NO_STATION ? null : row.station)),
      (row) => ({ texts: [row.station, `${row.station.slice(0, 3)}…`], tone: "place" }),
    ),
    trackLane(track),
    breakRiskLane(sections, isRail),
    barLane(sections, {
      title: "Failures expected",
      unit: "per km, 12 months",
      value: (row) => perKm(row, "expected_failures"),
      texts: (row) => [figure(perKm(row, "expected_failures"))],
    }),
    failuresLane(
      "Logged defects",
      track.failures.filter((row) => row.is_of_section),
      120,
    ),
    failuresLane(
      track.spots.every((row) => row.asset_type === "turnout")
        ? "Turnout failures"
        : "Other failures",
      track.failures.filter((row) => !row.is_of_section),
      sections.length ? 60 : 120,
    ),
    ageLane(sections, isRail ? "Rail age" : "Age"),
    intervalLane(sections),
    nextTestLane(sections, isRail ? runs : null),
    renewalLane(sections),
    bandLane(
      "Renewal projects",
      projects.filter((row) => row.km_to != null),
      (row) => ({
        texts: [
          row.failures_avoided != null &&
            `No. ${row.project_rank}, avoids ${figure(row.failures_avoided)} failures`,
          `No. ${row.project_rank}`,
          `${row.project_rank}`,
        ],
        tone: "project",
      }),
    ),
  ].filter(Boolean);
}

function perKm(section, name) {
  return section[name] == null ? null : section[name] / (section.km_to - section.km_from);
}

/** The line itself, with a tick at each end of a section and a branch at each turnout. */
function trackLane({ track_id, sections, spots }) {
  const section = (view, row) => {
    const { x, width } = view.extent(row);
    const ends = width > 4 ? `M${view.x(row.km_from)} 24v10M${view.x(row.km_to)} 24v10` : "";
    return [shape("path.rail", { d: `M${x} 29h${width}` }), shape("path.joint", { d: ends })];
  };
  const draw = (view) => [
    shape("path.unregistered", { d: `M0 29H${view.width}` }),
    view.within(sections).map((row) => section(view, row)),
    spotSymbols(view, view.within(spots), track_id),
  ];
  return { title: "Track", unit: spots.length > 0 && "and turnouts", height: 42, draw };
}

/** Assets too close to tell apart share a symbol, which zooms to them. */
function spotSymbols(view, spots, track_id) {
  const groups = [];
  for (const row of spots) {
    const last = groups.at(-1);
    if (last && view.x(row.km_from) - view.x(last[0].km_from) < SYMBOL_WIDTH) last.push(row);
    else groups.push([row]);
  }
  let free = 0;
  return groups.map((group) => {
    const [first, last] = [group[0], group.at(-1)];
    const x = Math.min(view.x(first.km_from), view.width - 12);
    const isTurnouts = group.every((row) => row.asset_type === "turnout");
    const name =
      first === last ? first.asset_id : count(group.length, isTurnouts ? "turnout" : "asset");
    const width = name.length * LETTER_WIDTH;
    const left = Math.min(x, view.width - width);
    const isNamed = left >= free;
    if (isNamed) free = left + width + 8;
    const branches = `M${x} 29l9-11h6${first === last ? "" : `M${x} 29l9 11h6`}`;
    const symbol = [
      shape("rect.target", { x: x - 2, y: 14, width: SYMBOL_WIDTH, height: 28 }),
      shape(group.some((row) => row.is_overdue) ? "path.spot.urgent" : "path.spot", {
        d: isTurnouts ? branches : `M${x} 29v-6h-3v-6h6v6h-3`,
      }),
      isNamed && label(name, left, 12, "faint"),
    ];
    if (first === last) return svgLink(first, symbol);
    const margin = Math.max((last.km_from - first.km_from) / 4, SHORTEST_VIEW_KM / 2);
    const href = trackAddress(track_id, [first.km_from - margin, last.km_from + margin]);
    return shape("a", { href, tabindex: -1 }, tooltip(`${name}: zoom in`), symbol);
  });
}

function breakRiskLane(sections, isRail) {
  const risk = (row) =>
    row.service_failures == null ? null : 100 * perKm(row, "service_failures");
  const mean = (isRail && 100 * COUNTS.service_failures_per_km) || undefined;
  return barLane(sections, {
    title: isRail ? "Break risk" : "Failures in service",
    unit: "per 100 km a year",
    value: risk,
    tone: (row) =>
      row.recent_breaks ? "urgent" : risk(row) > TIMES_THE_MEAN_TO_MARK * mean && "caution",
    texts: (row) => [row.recent_breaks && "recent breaks", figure(risk(row))],
    reference: { value: mean, text: "network's mean" },
  });
}

/** In tonnage, which is what wears rail; in years where no tonnage is known. */
function ageLane(sections, title) {
  const laid = (row) => row.installed_on?.slice(0, 4);
  if (sections.some((row) => row.unit === "Mt" && row.usage > 0)) {
    return barLane(sections, {
      title,
      unit: "Mt since laying",
      unknown: "age unknown",
      value: (row) => (row.unit === "Mt" ? row.usage : null),
      tone: () => "age",
      texts: (row) => [
        [row.design, laid(row), `${whole(row.usage)} Mt`].filter(Boolean).join(" · "),
        laid(row) && `${laid(row)} · ${whole(row.usage)}`,
        whole(row.usage),
      ],
      reference: sections[0].asset_type === "rail" && {
        value: RUN.norm_mt,
        text: `norm, ${brief(RUN.norm_mt)} Mt`,
      },
    });
  }
  return barLane(sections, {
    title,
    unit: "years",
    unknown: "age unknown",
    value: (row) => row.installed_on && daysBetween(row.installed_on, RUN.as_of) / 365.25,
    tone: () => "age",
    texts: (row) => [`laid ${laid(row)}`, laid(row)],
  });
}
