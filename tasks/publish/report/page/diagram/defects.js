// The diagram's lanes of logged failures.

const FAILURE_MARKS = {
  uncounted: ["Logged, not counted", "m-1.5 0a1.5 1.5 0 1 0 3 0a1.5 1.5 0 1 0-3 0"],
  other: ["Failure of a turnout or the like", "m0-3l3 5.5h-6z"],
  found: ["Defect", "m-2.5 0a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0"],
  broken: ["Break in service", "m-3.5-3.5l7 7m0-7l-7 7"],
};

function markOf(failure) {
  if (!failure.is_counted) return "uncounted";
  if (!failure.is_of_section) return "other";
  return failure.found_by === "service" ? "broken" : "found";
}

/** Each failure at its km and its date, the latest at the top: a cluster shows as a column. */
function failuresLane(title, failures, height) {
  if (!failures.length) return null;
  const [first, last] = [failures[0].failed_on, RUN.as_of].map((iso) => Number(iso.slice(0, 4)));
  const start = `${first}-01-01`;
  const days = Math.max(daysBetween(start, RUN.as_of), 1);
  const y = (iso) => height - 7 - ((height - 14) * daysBetween(start, iso)) / days;
  const years = multiplesOf(
    roundStep(Math.max(((last - first + 1) * 16) / height, 1)),
    first,
    last,
  );
  const ticks = years.map((year) => ({ y: y(`${year}-01-01`), text: String(year), isRuled: true }));
  const draw = (view) => {
    // Marks that would cover each other exactly are drawn once.
    const drawn = new Map();
    for (const row of view.within(failures)) {
      const { x, width } = view.extent(row);
      const [kind, middle, level] = [markOf(row), width > 1 ? x + width / 2 : x, y(row.failed_on)];
      const reach = width > 8 ? `M${x} ${level}h${width}` : "";
      drawn.set(`${kind} ${Math.round(middle)} ${Math.round(level)}`, {
        row,
        kind,
        reach,
        middle,
        level,
      });
    }
    const mark = ({ row, kind, reach, middle, level }) => [
      reach && shape("path.reach", { d: reach }),
      shape(
        `path.failure.${kind}`,
        { d: `M${middle} ${level}${FAILURE_MARKS[kind][1]}` },
        failureTooltip(row),
      ),
    ];
    const marks = [...drawn.values()];
    return Object.keys(FAILURE_MARKS).map((kind) =>
      marks.filter((one) => one.kind === kind).map(mark),
    );
  };
  return { title, unit: "by date", height, ticks, draw };
}

function failureTooltip(row) {
  return tooltip(
    `${day(row.failed_on)}, km ${kmRange(row)}`,
    [row.defect_code, row.family && words(row.family)].filter(Boolean).join(", "),
    row.found_by && FOUND_BY[row.found_by],
    row.count > 1 && count(row.count, "failure"),
    row.why_not_counted && `Not counted: ${words(row.why_not_counted)}`,
  );
}
