// A cohort's fitted curves, against what was observed.

/** The fit with its bounds. It is dashed where it passes the end of the cohort's data. */
function fitTraces(curve, name, hovertemplate) {
  const x = pluck(curve, "usage");
  const y = pluck(curve, name);
  const within = curve.filter((point) => !point.is_extrapolated).length;
  const from = Math.max(within - 1, 0);
  return [
    band(BOUNDS, x, pluck(curve, `${name}_lo`), pluck(curve, `${name}_hi`)),
    within > 1 && { ...line("Fit", x.slice(0, within), y.slice(0, within)), hovertemplate },
    within < x.length && {
      ...line("Beyond the data", x.slice(from), y.slice(from), { dash: "dash" }),
      hovertemplate,
    },
  ].filter(Boolean);
}

function observedTrace(curve, name, hovertemplate) {
  const seen = curve.filter((point) => point[name] != null);
  const marker = { color: MUTED, size: 6, symbol: "circle-open" };
  return { ...dots("Observed", pluck(seen, "usage"), pluck(seen, name), marker), hovertemplate };
}

function sectionTraces(sections) {
  const trace = (name, color, rows) => ({
    ...dots(name, pluck(rows, "usage"), pluck(rows, "failures_per_km"), {
      color,
      size: 9,
      line: { color: "#fff", width: 1 },
    }),
    text: rows.map((row) => chartText(row.asset_id)),
    hovertemplate: "%{text}<br>%{y:.1f} per km at %{x:,.0f} Mt<extra></extra>",
    cliponaxis: false,
  });
  const isOver = (row) => row.failures_per_km >= RUN.limit_per_km;
  return [
    trace(
      "Sections here",
      INK,
      sections.filter((row) => !isOver(row)),
    ),
    trace("Over the limit", RED, sections.filter(isOver)),
  ];
}

function limitMarks() {
  const { limit_per_km: limit, norm_mt: norm } = RUN;
  const rule = (color) => ({ type: "line", line: { color, width: 1.2, dash: "dot" } });
  const label = (text, color) => ({
    text,
    font: { color },
    showarrow: false,
    xanchor: "left",
    xshift: 4,
  });
  return {
    shapes: [
      { ...rule(AMBER), xref: "paper", x0: 0, x1: 1, y0: limit, y1: limit },
      { ...rule(MUTED), yref: "paper", y0: 0, y1: 1, x0: norm, x1: norm },
    ],
    annotations: [
      {
        ...label(`Limit, ${brief(limit)} per km`, AMBER),
        xref: "paper",
        x: 0,
        y: limit,
        yanchor: "bottom",
      },
      {
        ...label(`Fixed norm, ${brief(norm)} Mt`, MUTED),
        yref: "paper",
        y: 1,
        x: norm,
        yanchor: "top",
      },
    ],
  };
}

/** Shows the data and the limits, and not the far end of the curve, which would flatten them. */
function perKmRanges(curve, sections) {
  const observed = curve.filter((point) => point.observed_per_km != null);
  const counts = [...pluck(observed, "observed_per_km"), ...pluck(sections, "failures_per_km")];
  const top = 1.1 * Math.max(1.5 * RUN.limit_per_km, ...counts);
  const leaves = curve.find((point) => point.failures_per_km > top) ?? curve.at(-1);
  const tonnages = [...pluck(observed, "usage"), ...pluck(sections, "usage")];
  const right = Math.max(leaves.usage, 1.3 * RUN.norm_mt, 1.03 * Math.max(0, ...tonnages));
  return { x: [0, right], y: [0, top] };
}

/** `sections` are a station's own, to set against their cohort. */
function perKmChart(cohort, equivalentCurve, sections = []) {
  const curve = equivalentCurve.map((point) => ({
    ...point,
    usage: point.usage * cohort.to_gross,
  }));
  const hover = "%{y:.2f} per km at %{x:,.0f} Mt<extra></extra>";
  const ranges = perKmRanges(curve, sections);
  return chart(
    `Failures per km against tonnage for ${cohort.cohort}`,
    [
      ...fitTraces(curve, "failures_per_km", hover),
      observedTrace(curve, "observed_per_km", hover),
      ...sectionTraces(sections),
    ],
    {
      height: 380,
      xaxis: axis("Gross tonnage since laying, Mt", { range: ranges.x }),
      yaxis: axis("Failures per km since laying", { range: ranges.y }),
      ...limitMarks(),
    },
  );
}

/** Where the cohort reaches each limit, in a sentence. */
function normSentence({ cohort }) {
  const norms = DATA.norms.rows.filter((row) => row.cohort === cohort && row.is_selected);
  const reached = norms
    .filter((row) => row.tonnage_mt != null)
    .map((row) => {
      const range = bounds(row.tonnage_mt_lo, row.tonnage_mt_hi, whole);
      const remarks = [range, row.is_extrapolated && "beyond the data"].filter(Boolean).join("; ");
      const at = `${brief(row.limit_per_km)} failures per km at ${whole(row.tonnage_mt)} Mt`;
      return remarks ? `${at} (${remarks})` : at;
    });
  if (!reached.length) return null;
  const evidence = ` Evidence: ${evidenceOf(norms[0])}.`;
  return el("p.note", cohortLink(cohort), ` reaches ${reached.join(" and ")}.`, evidence);
}

function usageLabel({ dataset, unit }) {
  if (dataset === "assets" && unit === "Mt")
    return `Equivalent Mt, as under ${brief(RUN.reference_t)} t axles`;
  return unit ? `Usage, ${unit}` : "Usage";
}

function reliabilityChart(cohort, curve) {
  const hover = "%{y:.1%} last to %{x:,.4~r}<extra></extra>";
  return chart(
    `The share of ${cohort.cohort} that lasts, against usage`,
    [
      ...fitTraces(curve, "reliability", hover),
      observedTrace(curve, "observed_reliability", hover),
    ],
    {
      xaxis: axis(usageLabel(cohort)),
      yaxis: axis("Share that has not failed", { tickformat: ".3~%", rangemode: "normal" }),
    },
  );
}

function meanCountChart(cohort, curve) {
  const hover = "%{y:.3~r} failures by %{x:,.4~r}<extra></extra>";
  return chart(
    `The mean count of failures of ${cohort.cohort}, against usage`,
    [...fitTraces(curve, "mean_count", hover), observedTrace(curve, "observed_mean_count", hover)],
    { xaxis: axis(usageLabel(cohort)), yaxis: axis("Mean failures so far, for a unit or a km") },
  );
}
