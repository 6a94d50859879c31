// The stations, tracks and assets whose names hold what was typed.

async function searchView(text) {
  const holds = (name) => name.toLowerCase().includes(text.toLowerCase());
  const stations = DATA.stations.rows.filter((row) => holds(row.station));
  const tracks = DATA.tracks.rows.filter((row) => holds(row.track_id));
  const { assets, searched } = await findAssets(text);
  const found =
    `${count(stations.length, "station")}, ${count(tracks.length, "track")} and ` +
    count(assets.length, "asset");
  const cut =
    searched < COUNTS.assets &&
    ` This page holds ${whole(searched)} of ${whole(COUNTS.assets)} assets; ` +
      "all are in marts.asset_status.";
  return [
    heading(
      `Search: ${text}`,
      `Found ${found}. A part is listed on its turnout's or machine's page.`,
      cut,
    ),
    stationsPanel(listOf(stations), { title: "Stations", note: null }),
    tracksPanel(listOf(tracks), { title: "Tracks" }),
    tablePanel(listOf(assets), [ASSET, STATION, ...ASSET_OUTLOOK], { title: "Assets" }),
  ];
}
