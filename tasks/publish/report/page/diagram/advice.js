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

/** The first scheduled run over a section, and otherwise the day on which it is due. */
function nextTestLane(sections, runs) {
  const dated = sections.map((row) => {
    const middle = (row.km_from + row.km_to) / 2;
    const run = runs.find(({ km_from, km_to }) => km_from <= middle && middle <= km_to);
    return { ...row, on: run?.planned_on ?? row.next_due_on, isPlanned: run != null };
  });
  const key = (row) => row.on && `${row.on} ${row.is_overdue} ${row.isPlanned}`;
  return bandLane("Next test", joinedBy(dated, key), ({ on, is_overdue, isPlanned }) => {
    const [long, short] = [day(on), day(on).slice(0, -5)];
    if (is_overdue) {
      const texts = isPlanned ? [`overdue; planned ${short}`, short] : ["overdue"];
      return { texts: [...texts, "!"], tone: "urgent" };
    }
    return { texts: isPlanned ? [long, short] : [`due ${long}`, `due ${short}`, short] };
  });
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
