// The law that each cohort's lives follow, and the laws that were passed over.

const LAW = textColumn("Law", "family", (family, row) =>
  family
    ? [capital(term(FAMILIES, family)), small(term(METHODS, row.method))]
    : el("span.empty", "no law"),
);

function lawsView() {
  if (!COHORTS.size) {
    const needs = "It needs assets with their failures and usage, life data, or failure counts.";
    return nothingYet("Life laws", `There is no cohort to fit. ${needs}`);
  }
  return [
    heading(
      "Life laws",
      "A cohort is a group of like assets. Its law says when one unit of it fails. " +
        (DATA.cohorts.rows.some((row) => row.unit === "Mt")
          ? `On the track, Mt are equivalent to those under ${brief(RUN.reference_t)} t axles.`
          : ""),
    ),
    cohortsPanel(DATA.cohorts, { title: "Cohorts", first: 25 }),
  ];
}

/** A life far beyond the data has no figure, but may have a lower bound. */
function lifeColumn(label, name) {
  const hasLaw = (row) => (row.status ? row.status === "ok" : row.is_selected);
  return numberColumn(label, null, name, (life, row) => [
    life == null && hasLaw(row) ? el("span.empty", NOT_REACHED) : withUnit(life, row.unit),
    small(bounds(row[`${name}_lo`], row[`${name}_hi`], figure)),
  ]);
}

function cohortsPanel(list, options) {
  const columns = [
    COHORT,
    LAW,
    textColumn("After a failure", "after_failure"),
    countColumn("Units observed", null, "n_units"),
    countColumn("Failures", null, "n_failures"),
    lifeColumn("90% last to", "b10_life"),
    lifeColumn("Mean life", "mean_life"),
    EVIDENCE,
  ];
  return tablePanel(list, columns, {
    note: "Lives are those to a first failure. One that lies far beyond the data is not given.",
    source: "marts.lifetime_fits",
    ...options,
  });
}

async function lawView(name) {
  const cohort = COHORTS.get(name);
  if (!cohort) {
    return nothingYet("No such cohort", [
      `“${name}” is not in this report. `,
      link("All cohorts", "laws"),
    ]);
  }
  const { curve, fits } = await unpack("cohort", cohort);
  const observed =
    cohort.n_units == null
      ? "Fitted to a curve of failure counts given in a file, not to the failure log"
      : `${count(cohort.n_failures, "failure")} among ${count(Math.round(cohort.n_units), "unit")}`;
  return [
    heading(name, observed, cohort.evidence && ` · Evidence: ${evidenceOf(cohort)}`),
    cohort.has_per_km &&
      panel(
        { title: "Failures per km against tonnage" },
        perKmChart(cohort, curve),
        normSentence(cohort),
      ),
    !cohort.has_per_km &&
      curve.some((point) => point.mean_count != null) &&
      panel(
        {
          title: "Failures so far",
          note: "A repair leaves a unit as old as it was, so its failures add up.",
        },
        meanCountChart(cohort, curve),
      ),
    curve.length > 0 && panel({ title: "Reliability" }, reliabilityChart(cohort, curve)),
    fitsPanel(fits),
  ];
}

function fitsPanel(fits) {
  const outcome = (status, row) => {
    if (row.is_selected) return el("strong", "selected");
    return status === "ok" ? "passed over" : el("span.empty", term(FIT_STATUSES, status));
  };
  const columns = [
    LAW,
    textColumn("Outcome", "status", outcome),
    numberColumn("Location", null, "location"),
    numberColumn("Scale", null, "scale"),
    numberColumn("Shape", null, "shape", (shape) => shape?.toFixed(2) ?? MISSING),
    lifeColumn("Mean life", "mean_life"),
    numberColumn("AIC", "above the best", "aic_behind"),
    numberColumn("Pearson's test", "p; a poor fit is under 0.05", "chi_square_p"),
  ];
  return tablePanel(listOf(fits), columns, {
    title: "Laws tried",
    detail: (row) => row.status === "ok" && row.selection && `${capital(row.selection)}.`,
    first: 20,
  });
}
