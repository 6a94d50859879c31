// Reads what write_report put into the page.

/** Lists are stored by column. */
function toRows(columns, isWanted = () => true) {
  const names = Object.keys(columns);
  const places = [...(columns[names[0]] ?? []).keys()].filter(isWanted);
  return places.map((at) => Object.fromEntries(names.map((name) => [name, columns[name][at]])));
}

/** A list's `rows` may be only the first part of `total`. */
function toLists(stored) {
  return Object.fromEntries(
    Object.entries(stored).map(([name, { columns, total }]) => [
      name,
      { rows: toRows(columns), total },
    ]),
  );
}

function listOf(rows) {
  return { rows, total: rows.length };
}

const STORED = document.getElementById("data");
const DATA = toLists(JSON.parse(STORED.textContent));
const RUN = DATA.run.rows[0];
const COUNTS = DATA.counts.rows[0];
const TRACK_TYPES = DATA.main_types.rows.filter((row) => row.is_track).map((row) => row.name);
const STATIONS = numbered(DATA.stations, "station");
const COHORTS = numbered(DATA.cohorts, "cohort");
const TRACKS = numbered(DATA.tracks, "track_id");
const EXPLAINED = numbered(DATA.explained, "asset_id");
const DAYS = numbered(DATA.days, "planned_on");

function numbered(list, key) {
  return new Map(list.rows.map((row, number) => [row[key], Object.assign(row, { number })]));
}

const OWNERS_PER_BLOCK = Number(STORED.dataset.ownersPerBlock);

async function storedBlock(kind, block) {
  const packed = atob(document.getElementById(`${kind}-${block}`).textContent);
  const bytes = new Uint8Array(packed.length).map((_, place) => packed.charCodeAt(place));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).json();
}

/** The lists of one station, track or the like. Only the block that holds them is unpacked. */
async function unpack(kind, { number }) {
  const lists = Object.entries(await storedBlock(kind, Math.floor(number / OWNERS_PER_BLOCK)));
  return Object.fromEntries(
    lists.map(([name, columns]) => [
      name,
      toRows(columns, (at) => columns.owner_no[at] === number),
    ]),
  );
}

/** The assets, of any station, whose id holds `text`, and how many were `searched`. */
async function findAssets(text) {
  const wanted = text.toLowerCase();
  const found = [];
  let searched = 0;
  for (let block = 0; block * OWNERS_PER_BLOCK < STATIONS.size; block++) {
    const columns = (await storedBlock("station", block)).assets;
    searched += columns.owner_no.length;
    found.push(toRows(columns, (at) => columns.asset_id[at].toLowerCase().includes(wanted)));
  }
  const withStation = (row) => ({ ...row, station: DATA.stations.rows[row.owner_no].station });
  return { assets: found.flat().map(withStation), searched };
}

function pluck(rows, name) {
  return rows.map((row) => row[name]);
}

function sum(rows, name) {
  return rows.reduce((total, row) => total + row[name], 0);
}

function distinct(rows, name) {
  return [...new Set(pluck(rows, name))];
}
