// All tracks, ranked, and the diagram of one.

const KM_RANGE = /\?km=([^,/]*),([^,/]*)$/;

function tracksView() {
  if (!TRACKS.size) {
    const needs = "A diagram needs track_id and km, in the register or in the log.";
    return nothingYet("Tracks", `No asset has a place on a track. ${needs}`);
  }
  const drawn = DATA.tracks.rows.filter((row) => row.is_drawn).length;
  const cut =
    drawn < DATA.tracks.total &&
    ` To open quickly, this report draws the ${whole(drawn)} riskiest of ` +
      `${whole(DATA.tracks.total)}. The others' assets are under their stations.`;
  return [
    heading("Tracks", "A track's name leads to its straight-line diagram.", cut),
    tracksPanel(DATA.tracks, { title: "Riskiest first", first: 25 }),
  ];
}

function trackRoute({ first_station, last_station, stations }) {
  const ends = [...new Set([first_station, last_station])].filter((name) => name !== NO_STATION);
  return ends.length > 0 && ends.join(" to ") + (stations > 2 ? `, ${stations} stations` : "");
}

function tracksPanel(list, options) {
  const track = textColumn("Track", "track_id", (id, row) => [
    trackLink({ track_id: id }),
    row.with_recent_breaks > 0 && [" ", mark("recent breaks", "urgent")],
    small(dotted(`km ${kmRange(row)}`, trackRoute(row))),
  ]);
  const columns = [
    track,
    numberColumn("Length", "km", "length_km"),
    numberColumn("Breaks expected", "a year", "breaks", expectation),
    numberColumn("Expected failures", "next 12 months", "expected_failures", expectation),
    countColumn("Failures", "last 12 months", "failures_last_year"),
    countColumn("Overdue inspections", null, "overdue"),
    countColumn("Shortened intervals", null, "shortened"),
  ];
  return tablePanel(list, columns, { source: "marts.asset_status", ...options });
}

async function trackView(id) {
  const row = TRACKS.get(id);
  if (!row?.is_drawn) {
    const why = row
      ? "is not among the riskiest, which this report draws"
      : "is not in this report";
    const all = link("All tracks", "tracks");
    return nothingYet(row ? `Track ${id}` : "No such track", [`“${id}” ${why}. `, all]);
  }
  const track = layOutTrack(row, await unpack("track", row));
  const [lists, sheets] = [el("div.stack"), el("div.sheets")];
  const range = location.hash.match(KM_RANGE)?.slice(1).map(Number);
  const diagram = new Diagram(track, range, (from, to) => {
    history.replaceState(null, "", trackAddress(id, !diagram.slider.hidden && [from, to]));
    fill(lists, trackLists(track, diagram));
  });
  sheets.addEventListener("printing", ({ detail: isPrinting }) =>
    fill(sheets, isPrinting && printedSheets(track, diagram.from, diagram.to)),
  );
  const note =
    "Drag across it to zoom, and pick a section for its reasons. Print gives sheets of A4.";
  const unplaced = track.assets.filter((asset) => asset.km_from == null).length;
  return [
    heading(`Track ${id}`, dotted(`km ${kmRange(row)}`, trackRoute(row))),
    panel(
      { title: "Straight-line diagram", note, control: diagram.controls },
      diagram.node,
      unplaced > 0 && el("p.note", `Not drawn, for want of a km: ${count(unplaced, "asset")}.`),
    ),
    fill(lists, trackLists(track, diagram)),
    sheets,
  ];
}

/** What lies within the diagram's range, and what has no km. */
function trackLists({ track_id, assets, sections, runs, projects }, { from, to }) {
  const within = (rows) =>
    listOf(
      rows
        .filter((row) => row.km_from == null || liesWithin(row, from, to))
        .map((row) => ({ ...row, track_id })),
    );
  const isSection = new Set(sections);
  const columns = [ASSET, STATION, ...ASSET_OUTLOOK];
  const note = "Within the range shown, in order of km.";
  return [
    tablePanel(within(sections), columns, { title: "Sections", note }),
    tablePanel(within(assets.filter((row) => !isSection.has(row))), columns, {
      title: "Turnouts and other assets",
      note,
      first: 5,
    }),
    runsPanel(within(runs), { title: "Tests planned", first: 5 }),
    projectsPanel(within(projects), { first: 5 }),
  ];
}
