// The pieces that views are made of.

function heading(title, ...lead) {
  return el("header", el("h1", title), lead.length > 0 && el("p", lead));
}

/** `control` sits beside the title. A link can lead to a panel that has an `id`. */
function panel({ title, note, control, id }, ...content) {
  const header = el("header", el("div", el("h2", title), note && el("p.note", note)), control);
  return withAttributes(el("section.panel", header, content), id ? { id } : {});
}

/** A list with no rows shows the `empty` sentence, or nothing at all if there is none. */
function tablePanel(list, columns, options) {
  if (!list.rows.length) {
    return options.empty && panel({ ...options, note: null }, el("p.empty", options.empty));
  }
  const table = new Table(
    list,
    columns.filter((column) => isFilled(column, list)),
    options,
  );
  return panel({ ...options, control: table.search }, table.node);
}

/** A column that this workspace has no data for is left out. */
function isFilled(column, list) {
  return list.rows.some((row) => column.value(row) != null);
}

/** A panel that shows `show(choice)`, for the choice picked from a menu. */
async function choicePanel({ label, ...options }, choices, show) {
  const content = el("div.stack", await show(choices[0]));
  if (choices.length === 1) return panel({ ...options, control: mark(choices[0]) }, content);
  const menu = el(
    "select",
    choices.map((choice) => el("option", choice)),
  );
  menu.addEventListener("change", async () => {
    const choice = menu.selectedIndex;
    const shown = await show(choices[choice]);
    if (choice !== menu.selectedIndex) return;
    eraseCharts(content);
    drawCharts(fill(content, shown));
  });
  return panel({ ...options, control: withAttributes(menu, { "aria-label": label }) }, content);
}

/** A panel for one type of asset at a time: `show` is given that type's rows, and the type. */
function typePanel(options, rows, show) {
  const all = distinct(rows, "asset_type");
  // With one type of asset, its rows would only repeat the total.
  const types = all.length === 2 && all.includes(ALL_TYPES) ? [ALL_TYPES] : all;
  const named = new Map(types.map((type) => [typeName(type), type]));
  const of = (type) =>
    show(
      rows.filter((row) => row.asset_type === type),
      type,
    );
  const menu = { ...options, label: `Type of asset: ${options.title}` };
  return rows.length > 0 && choicePanel(menu, [...named.keys()], (name) => of(named.get(name)));
}

/** Says which input a view lacks. */
function nothingYet(title, why) {
  return [heading(title), el("section.panel", el("p.empty", why))];
}

/** A headline figure. `tone` colours it, and `to` is the address that explains it. */
function tile(label, value, { under, tone, to }) {
  const node = el(to ? "a.tile" : "div.tile", el("span", label), el("strong", value));
  if (under) node.append(el("small", under));
  if (value.length > 9) node.classList.add("wordy");
  if (tone) node.classList.add(tone);
  return withAttributes(node, to ? { href: to } : {});
}

function mark(text, tone) {
  return el(tone ? `span.mark.${tone}` : "span.mark", text);
}

function small(text) {
  return text && el("small", text);
}

function rangeBar(lo, value, hi, most) {
  const share = (amount) => `${(100 * amount) / (most || 1)}%`;
  const [within, at] = [el("span.within"), el("span.at")];
  Object.assign(within.style, { left: share(lo), width: share(hi - lo) });
  at.style.left = share(value);
  return el("span.range", within, at);
}
