// Plain words for the values in the result tables.

const ALL_TYPES = "(all)";
const WEAKEST_EVIDENCE = DATA.evidence.rows.at(-1).level;
const LEVEL = `${+(100 * RUN.confidence).toFixed(1)}%`;
const BOUNDS = `${LEVEL} bounds`;

const HOW_TO_READ =
  `Small figures under an estimate are its ${BOUNDS}. Mt is million gross tonnes. ` +
  "Evidence says what a figure rests on: " +
  DATA.evidence.rows.map(({ level, meaning }) => `${words(level)}, ${meaning}`).join("; ") +
  ". For the reasons behind any one asset, run railcast explain.";

const INTERVAL_RULES = {
  statutory_maximum: "statutory maximum",
  heavy_axle_load: "heavy axles",
  service_failure_target: "risk of a break",
  gamma_percent_life: "risk of a failure",
  device_test: "hidden faults",
};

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

/** A value with no term of its own reads as its name. */
function term(terms, value) {
  return Object.hasOwn(terms, value) ? terms[value] : words(value);
}
