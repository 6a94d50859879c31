// Track machines and their parts.

const MACHINE_UNIT = "km";

async function machinesView() {
  if (!DATA.machine.total) {
    const needs = "They need assets of type machine, with their failures and mileage.";
    return nothingYet("Machines", `No machine is in service. ${needs}`);
  }
  const parts = DATA.cohorts.rows.filter(
    (row) => row.dataset === "assets" && row.unit === MACHINE_UNIT && row.is_selected,
  );
  const options = { title: "How far a part runs", label: "Cohort" };
  const show = async (name) => {
    const cohort = COHORTS.get(name);
    return reliabilityChart(cohort, (await unpack("cohort", cohort)).curve);
  };
  return [
    heading("Machines", "A machine fails when any one of its parts does."),
    riskiestPanel(DATA.machine, "Riskiest machines", "By expected failures of all their parts."),
    cohortsPanel(listOf(parts), { title: "Lives of their parts" }),
    parts.length > 0 && (await choicePanel(options, pluck(parts, "cohort"), show)),
  ];
}
