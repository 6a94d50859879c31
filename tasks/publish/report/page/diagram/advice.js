// The diagram's lanes of advice: how often to test, when next, and when to renew.

const YEARS_DATED = 15;

function intervalLane(sections) {
  const isShortened = (row) => row.interval_days < row.base_interval_days;
  const key = (row) => row.interval_days && `${row.interval_days} ${isShortened(row)}`;
  return bandLane("Test every", joinedBy(sections, key), (row) => ({
    texts: [count(row.interval_days, "day"), `${row.interval_days} d`, `${row.interval_days}`],
    tone: isShortened(row) ? "caution" : "plain",
  }));
}

/** The first scheduled run over a section, or else its due date. Only rail has `runs`. */
function nextTestLane(sections, runs) {
  const lastDay = DATA.shortfalls.total > 0 && runs && DATA.days.rows.at(-1)?.planned_on;
  const describe = (row) => {
    const middle = (row.km_from + row.km_to) / 2;
    const run = runs?.find(({ km_from, km_to }) => km_from <= middle && middle <= km_to);
    const on = run?.planned_on ?? row.next_due_on;
    const [long, short] = [day(on), day(on).slice(0, -5)];
    if (row.is_overdue) {
      const texts = run ? [`overdue; planned ${short}`, short] : ["overdue"];
      return { texts: [...texts, "!"], tone: "urgent" };
    }
    if (!run && lastDay && row.interval_days && (on ?? RUN.as_of) <= lastDay) {
      return { texts: ["left out of the schedule", "left out", "!"], tone: "urgent" };
    }
    return on && { texts: run ? [long, short] : [`due ${long}`, `due ${short}`, short] };
  };
  const described = sections.map((row) => ({ ...row, next: describe(row) }));
  const stretches = joinedBy(described, (row) => row.next?.texts[0]);
  return bandLane("Next test", stretches, (row) => row.next);
}

function renewalLane(sections) {
  const far = daysAfter(RUN.as_of, 365 * YEARS_DATED).slice(0, 4);
  const when = ({ renew_on }) => {
    if (renew_on == null) return null;
    const year = renew_on.slice(0, 4);
    return renew_on <= RUN.as_of ? "now" : year > far ? `after ${far}` : year;
  };
  return bandLane("Renewal due", joinedBy(sections, when), (row) => ({
    texts: [
      when(row),
      when(row)
        .replace(/^after.*/, "later")
        .replace(/^\d\d/, "’"),
    ],
    tone: daysBetween(RUN.as_of, row.renew_on) <= 365 ? "caution" : "plain",
  }));
}
