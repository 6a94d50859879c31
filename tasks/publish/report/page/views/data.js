// What was loaded, what was rejected and what had to be assumed.

const SEVERITIES = {
  serious: ["serious", "urgent"],
  warning: ["warning", "caution"],
  info: ["note"],
};

function dataView() {
  return [
    heading("Data", "What this report rests on."),
    findingsPanel(DATA.findings, { title: "Findings", empty: "Nothing was noticed in the data." }),
    filesPanel(),
    rejectedPanel(),
  ];
}

function findingsPanel(list, options) {
  const order = Object.keys(SEVERITIES);
  const severity = {
    ...textColumn("Severity", "severity", (name) => mark(...SEVERITIES[name])),
    value: (row) => order.indexOf(row.severity),
  };
  const columns = [
    textColumn("Finding", "check_name", (name, row) => [capital(words(name)), small(row.subject)]),
    severity,
    proseColumn("What was found, and the remedy", "message"),
  ];
  return tablePanel(list, columns, { source: "ops.data_quality", ...options });
}

const FILE = textColumn("File", "file", (file, row) => [
  file,
  small(row.sheet && `sheet ${row.sheet}`),
]);

function filesPanel() {
  const columns = [
    FILE,
    textColumn("Read as", "dataset", words),
    textColumn("Status", "status", (status) => mark(status, status !== "loaded" && "urgent")),
    ...["read", "loaded", "rejected", "filtered", "superseded"].map((fate) =>
      countColumn(capital(fate), "rows", `rows_${fate}`),
    ),
  ];
  return tablePanel(DATA.files, columns, {
    title: "Files",
    note: "Each row read is loaded, rejected, filtered out, or superseded by a newer one.",
    empty: "No file is loaded. Put your files in the inbox folder, and run again.",
    detail: (row) => row.message ?? row.warnings,
    source: "ops.files",
    first: 15,
  });
}

function rejectedPanel() {
  const columns = [
    FILE,
    numberColumn("Row", null, "line", (line) => String(line ?? MISSING)),
    textColumn("Column", "column"),
    textColumn("Value", "value"),
    proseColumn("What is wrong", "reason"),
  ];
  return tablePanel(DATA.rejected, columns, {
    title: "Rejected rows",
    note: "These rows are not in use. Correct them in the file, and the next run takes them in.",
    empty: DATA.files.total > 0 && "No row was rejected.",
    source: "ops.rejected_rows",
  });
}
