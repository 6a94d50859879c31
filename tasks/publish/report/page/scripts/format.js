// Numbers and dates as a person reads them. A missing value is a dash, never a zero.

const MISSING = "–";
const DAY_MS = 86_400_000;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const WHOLE = new Intl.NumberFormat("en-GB", { maximumFractionDigits: 0 });
const TWO_DIGITS = new Intl.NumberFormat("en-GB", {
  minimumSignificantDigits: 2,
  maximumSignificantDigits: 2,
});

function whole(value) {
  return value == null ? MISSING : WHOLE.format(value);
}

/** No more digits than an estimate deserves: 1,234, 12.3, 1.2, 0.012, 1.2×10⁻⁵. */
function figure(value) {
  if (value == null) return MISSING;
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size < 0.001 || size >= 1e8) return scientific(value);
  if (size >= 99.95) return WHOLE.format(value);
  return size >= 0.995 ? value.toFixed(1) : TWO_DIGITS.format(value);
}

function scientific(value) {
  const [digits, exponent] = value.toExponential(1).split("e");
  const raised = [...String(Math.abs(exponent))].map((digit) => SUPERSCRIPTS[digit]).join("");
  return `${digits}×10${exponent < 0 ? "⁻" : ""}${raised}`;
}

/** Fewer failures than this are none, for any practical purpose. */
function expectation(value) {
  return value > 0 && value < 0.01 ? "<0.01" : figure(value);
}

function tenths(value) {
  return value.toLocaleString("en-GB", { minimumFractionDigits: 1, maximumFractionDigits: 1 });
}

/** A count or a setting, as it was given. */
function brief(value) {
  return value == null ? MISSING : value.toLocaleString("en-GB", { maximumFractionDigits: 2 });
}

/** Only certainty is shown as 0% or 100%. */
function percent(share) {
  if (share == null) return MISSING;
  if (share > 0 && share < 0.01) return `${figure(100 * share)}%`;
  if (share >= 0.995 && share < 1) return ">99%";
  return `${whole(100 * share)}%`;
}

function bounds(lo, hi, format = brief) {
  if (lo == null) return hi == null ? "" : `at most ${format(hi)}`;
  return hi == null ? `at least ${format(lo)}` : `${format(lo)} to ${format(hi)}`;
}

function count(number, noun, plural = `${noun}s`) {
  return `${brief(number)} ${number === 1 ? noun : plural}`;
}

function day(iso) {
  if (iso == null) return MISSING;
  const [year, month, date] = iso.slice(0, 10).split("-").map(Number);
  return `${date} ${MONTHS[month - 1]} ${year}`;
}

function month(iso) {
  return day(iso).replace(/^\d+ /, "");
}

function daysAfter(iso, days) {
  return new Date(Date.parse(iso) + days * DAY_MS).toISOString().slice(0, 10);
}

function daysBetween(from, to) {
  return Math.round((Date.parse(to) - Date.parse(from)) / DAY_MS);
}

/** To the metre. */
function kmPost(km) {
  return String(+km.toFixed(3));
}

function kmRange({ km_from, km_to }) {
  const ends = [km_from, km_to].filter((km) => km != null).map(kmPost);
  return [...new Set(ends)].join("–");
}

/** The facts that there are, on one line. */
function dotted(...facts) {
  return facts.filter(Boolean).flatMap((fact, place) => (place ? [" · ", fact] : [fact]));
}

/** A name from the tables, such as switch_blade, as words. */
function words(name) {
  return name == null ? MISSING : name.replaceAll("_", " ");
}

function capital(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
