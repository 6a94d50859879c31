// What the diagram's lanes are drawn with. A `view` is a range of km laid over a width in pixels.

const LETTER_WIDTH = 5.7;
const SAME_KM = 0.0005;

/** A stretch that only touches the range is not within it, but a spot at its end is. */
function liesWithin({ km_from, km_to }, from, to) {
  return km_to > km_from ? km_to > from && km_from < to : from <= km_from && km_from <= to;
}

function viewOf(from, to, width) {
  const x = (km) => ((km - from) / (to - from)) * width;
  return {
    from,
    to,
    width,
    x,
    within: (rows) => rows.filter((row) => liesWithin(row, from, to)),
    /** The part of a stretch that shows, never too thin to see. */
    extent({ km_from, km_to }) {
      const left = x(Math.max(km_from, from));
      return { x: left, width: Math.max(x(Math.min(km_to, to)) - left, 1) };
    },
  };
}

function label(text, x, y, kind = "") {
  return shape(kind ? `text.${kind}` : "text", { x, y }, text);
}

function tooltip(...lines) {
  return shape("title", {}, lines.filter(Boolean).join("\n"));
}

/** The first of `texts` that fits across the extent, in its middle. */
function fittingLabel({ x, width }, y, texts) {
  const text = texts.find((text) => text && text.length * LETTER_WIDTH + 1 <= width);
  return text && label(text, x + width / 2, y, "middle");
}

/** Joins stretches that touch and have the same `key`. Those with no key are left out. */
function joinedBy(stretches, key) {
  const joined = [];
  for (const row of stretches.filter((row) => key(row) != null)) {
    const last = joined.at(-1);
    if (last && key(last) === key(row) && row.km_from <= last.km_to + SAME_KM) {
      last.km_to = Math.max(last.km_to, row.km_to);
    } else joined.push({ ...row });
  }
  return joined;
}

/** A lane of boxes. `describe(row)` gives a `tone`, and `texts` from long to short. */
function bandLane(title, stretches, describe) {
  const draw = (view) =>
    view.within(stretches).map((row) => {
      const { texts, tone = "plain" } = describe(row);
      const extent = view.extent(row);
      return shape(
        `g.box.${tone}`,
        {},
        shape("rect", { ...extent, y: 3, height: 20 }),
        fittingLabel(extent, 17, texts),
      );
    });
  return stretches.length > 0 && { title, height: 26, draw };
}

/** A lane of bars on one scale for the whole track, so that any two views of it compare. */
function barLane(sections, { value, tone, texts, reference, unknown, ...lane }) {
  const known = sections.filter((row) => value(row) != null);
  const most = known.reduce((top, row) => Math.max(top, value(row)), 0);
  if (!(most > 0)) return null;
  const gaps = joinedBy(sections, (row) => (value(row) == null ? true : null));
  const height = 58;
  const top = Math.max(most, reference?.value || 0);
  const y = (amount) => height - (amount / top) * (height - 17);
  const bar = (view, row) => {
    const [extent, at] = [view.extent(row), y(value(row))];
    return shape(
      `g.bar.${tone?.(row) || "plain"}`,
      {},
      tone?.(row) === "urgent" && shape("rect.backdrop", { ...extent, height }),
      shape("rect", { ...extent, y: at, height: height - at }),
    );
  };
  const named = (view, row) =>
    shape("g.bar", {}, fittingLabel(view.extent(row), y(value(row)) - 3, texts(row)));
  const level = (view) => shape("path.reference", { d: `M0 ${y(reference.value)}H${view.width}` });
  return {
    ...lane,
    height,
    remark: reference?.value > 0 && `┄ ${reference.text}`,
    ticks: [{ y: y(top), text: figure(top) }],
    draw: (view) => [
      view.within(known).map((row) => bar(view, row)),
      reference?.value > 0 && level(view),
      view.within(known).map((row) => named(view, row)),
      view.within(gaps).map((row) => fittingLabel(view.extent(row), height - 5, [unknown, "?"])),
    ],
  };
}

/** The least of 1, 2, 5, 10, 20… that is no less than `size`. */
function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * [1, 2, 5, 10].find((times) => times * power >= size);
}

function multiplesOf(step, from, to) {
  const first = Math.ceil(from / step - 1e-9);
  const length = Math.max(Math.floor(to / step + 1e-9) - first + 1, 0);
  return Array.from({ length }, (_, place) => (first + place) * step);
}
