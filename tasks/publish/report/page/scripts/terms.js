// Plain words for the values in the result tables.

const ALL_TYPES = "(all)";
const NO_STATION = "(no station)";
const HAS_STATIONS = STATIONS.size > Number(STATIONS.has(NO_STATION));
const NOT_REACHED = "not reached in the data";
const WEAKEST_EVIDENCE = DATA.evidence.rows.at(-1).level;
const LEVEL = `${+(100 * RUN.confidence).toFixed(1)}%`;
const BOUNDS = `${LEVEL} bounds`;

const HOW_TO_READ =
  `Small figures under an estimate are its ${BOUNDS}. Mt is million gross tonnes. ` +
  "Evidence says what a figure rests on: " +
  DATA.evidence.rows.map(({ level, meaning }) => `${words(level)}, ${meaning}`).join("; ") +
  ". An asset's name leads to the reasons behind its figures.";

const INTERVAL_RULES = {
  statutory_maximum: "statutory maximum",
  heavy_axle_load: "heavy axles",
  service_failure_target: "risk of a break",
  gamma_percent_life: "risk of a failure",
  device_test: "hidden faults",
  recent_breaks: "recent breaks",
  budget_plan: "the budget policy",
  cost_plan: "the cost policy",
};

const FOUND_BY = { inspection: "found by inspection", service: "failed in service" };

const FAMILIES = {
  weibull: "Weibull",
  exponential: "constant rate",
  exponential_normal_mixture: "sudden and wear, mixed",
  exponential_normal_competing: "sudden and wear, competing",
};

const METHODS = {
  mle: "maximum likelihood",
  quantile_regression: "quantile method",
  borrowed: "borrowed",
};

const FIT_STATUSES = {
  no_exposure: "no usage observed",
  no_finite_maximum: "the data fix no such law",
  not_converged: "the fit did not converge",
};

function horizon(days) {
  return { 365: "12 months", 1825: "5 years" }[days] ?? count(days, "day");
}

function typeName(type) {
  return type === ALL_TYPES ? "All assets" : capital(words(type));
}

/** A curve of counts may be anyone's, such as a paper's, so it is not called the user's own. */
function evidenceOf({ evidence, cohort }) {
  const isGiven = COHORTS.get(cohort)?.dataset === "failure_counts";
  return evidence && (isGiven ? "a given curve" : words(evidence));
}

/** A value with no term of its own reads as its name. */
function term(terms, value) {
  return Object.hasOwn(terms, value) ? terms[value] : words(value);
}
