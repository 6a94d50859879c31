// Reads what write_report put into the page.

/** A list is stored by column, and may be the first part of `total` rows. */
function toList({ columns, total }) {
  const names = Object.keys(columns);
  const rows = columns[names[0]].map((_, place) => {
    const row = {};
    for (const name of names) row[name] = columns[name][place];
    return row;
  });
  return { rows, total };
}

function toLists(stored) {
  return Object.fromEntries(Object.entries(stored).map(([name, list]) => [name, toList(list)]));
}

function listOf(rows) {
  return { rows, total: rows.length };
}

const STORED = document.getElementById("data");
const DATA = toLists(JSON.parse(STORED.textContent));
const RUN = DATA.run.rows[0];
const STATIONS = numbered(DATA.stations, "station");
const COHORTS = numbered(DATA.cohorts, "cohort");

function numbered(list, key) {
  return new Map(list.rows.map((row, number) => [row[key], Object.assign(row, { number })]));
}

/** The rows of a station's or a cohort's own lists. Only the block that holds them is unpacked. */
async function unpack(kind, { number }) {
  const block = Math.floor(number / STORED.dataset.ownersPerBlock);
  const packed = atob(document.getElementById(`${kind}-${block}`).textContent);
  const bytes = new Uint8Array(packed.length).map((_, place) => packed.charCodeAt(place));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const lists = Object.entries(toLists(await new Response(stream).json()));
  return Object.fromEntries(
    lists.map(([name, { rows }]) => [name, rows.filter((row) => row.owner_no === number)]),
  );
}

function pluck(rows, name) {
  return rows.map((row) => row[name]);
}

function distinct(rows, name) {
  return [...new Set(pluck(rows, name))];
}
