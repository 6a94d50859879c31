// The stations and assets whose names hold what was typed.

async function searchView(text) {
  const stations = DATA.stations.rows.filter((row) =>
    row.station.toLowerCase().includes(text.toLowerCase()),
  );
  const { assets, searched } = await findAssets(text);
  const found = `${count(stations.length, "station")} and ${count(assets.length, "asset")}`;
  const cut =
    searched < COUNTS.assets &&
    ` This page holds ${whole(searched)} of ${whole(COUNTS.assets)} assets; ` +
      "all are in marts.asset_status.";
  return [
    heading(
      `Search: ${text}`,
      `Found ${found}. Parts of turnouts and machines are not searched.`,
      cut,
    ),
    stationsPanel(listOf(stations), { title: "Stations", note: null }),
    tablePanel(listOf(assets), [ASSET, STATION, ...ASSET_OUTLOOK], { title: "Assets" }),
  ];
}
