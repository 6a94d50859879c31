// The stations and assets whose names hold what was typed.

async function searchView(text) {
  const stations = DATA.stations.rows.filter((row) => row.station.toLowerCase().includes(text.toLowerCase()));
  const assets = await findAssets(text);
  const found = `${count(stations.length, "station")} and ${count(assets.length, "asset")}`;
  return [
    heading(`Search: ${text}`, `Found ${found}. A part is listed with its turnout or machine.`),
    stationsPanel(listOf(stations), { title: "Stations", note: null }),
    tablePanel(listOf(assets), [ASSET, STATION, ...ASSET_OUTLOOK], { title: "Assets" }),
  ];
}
