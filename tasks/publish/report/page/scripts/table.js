// A table that sorts, searches and grows on request.
//
// A column has a `label`, an optional `unit`, `value(row)` to sort by and `cell(row)` to show.

const FIRST_ROWS = 10;
const MORE_ROWS = 100;
const PRINTED_ROWS = 300;
const NATURAL_ORDER = new Intl.Collator("en", { numeric: true });

class Table {
  /**
   * `source` names the published table that holds every row. `detail(row)` is a sentence shown
   * under its row.
   */
  constructor(list, columns, { title, source, detail, first = FIRST_ROWS }) {
    Object.assign(this, { list, columns, source, detail, query: "", limit: first });
    this.headers = columns.map((column) => this.header(column));
    this.grid = withAttributes(el("table", el("thead", el("tr", this.headers))), {
      "aria-label": title,
    });
    this.status = withAttributes(el("p"), { role: "status" });
    this.more = button("Show more", () => this.update({ limit: this.limit + MORE_ROWS }));
    this.search = list.rows.length > FIRST_ROWS && this.searchBox(title);
    this.node = el(
      "div.table",
      el("div.scroll", this.grid),
      el("div.foot", this.status, this.more),
    );
    this.node.addEventListener("printing", ({ detail: isPrinting }) => this.update({ isPrinting }));
    this.update();
  }

  header(column) {
    const label = [el("span.label", column.label), column.unit && el("span.unit", column.unit)];
    const sort = () => {
      const isDescending = this.sorted === column ? !this.isDescending : column.isNumber;
      this.update({ sorted: column, isDescending });
    };
    const node = el(column.isNumber ? "th.number" : "th", button(label, sort));
    return withAttributes(node, { scope: "col" });
  }

  searchBox(title) {
    const box = withAttributes(el("input"), {
      type: "search",
      placeholder: "Search this list",
      "aria-label": `Search: ${title}`,
    });
    box.addEventListener("input", () => this.update({ query: box.value }));
    return box;
  }

  update(changes = {}) {
    Object.assign(this, changes);
    const rows = this.ordered(this.matching());
    const shown = rows.slice(0, Math.max(this.limit, this.isPrinting ? PRINTED_ROWS : 0));
    // The headings stay in place, and so keep the keyboard's focus.
    for (const group of [...this.grid.tBodies]) group.remove();
    this.grid.append(...shown.map((row) => this.rowGroup(row)));
    this.headers.forEach((header, place) => {
      const direction = this.isDescending ? "descending" : "ascending";
      header.ariaSort = this.columns[place] === this.sorted ? direction : null;
    });
    this.more.hidden = shown.length === rows.length;
    this.status.textContent = this.describe(shown.length, rows.length);
  }

  matching() {
    const terms = this.query.toLowerCase().split(/\s+/).filter(Boolean);
    if (!terms.length) return this.list.rows;
    this.texts ??= this.list.rows.map((row) => this.textOf(row));
    return this.list.rows.filter((_, i) => terms.every((term) => this.texts[i].includes(term)));
  }

  textOf(row) {
    const cells = this.columns.filter((column) => !column.isNumber).flatMap((c) => c.cell(row));
    const texts = [...cells, this.detail?.(row)].map((cell) => cell?.textContent ?? (cell || ""));
    return texts.join(" ").toLowerCase();
  }

  /** Missing values go last in either direction. */
  ordered(rows) {
    if (!this.sorted) return rows;
    const sign = this.isDescending ? -1 : 1;
    return [...rows].sort((one, other) => {
      const [a, b] = [this.sorted.value(one), this.sorted.value(other)];
      if (a == null || b == null) return (a == null) - (b == null);
      return sign * (typeof a === "string" ? NATURAL_ORDER.compare(a, b) : a - b);
    });
  }

  rowGroup(row) {
    const cells = this.columns.map((column) => {
      const cell = el(column.isNumber ? "td.number" : "td", column.cell(row));
      cell.dataset.label = column.unit ? `${column.label}, ${column.unit}` : column.label;
      return cell;
    });
    const sentence = this.detail?.(row);
    const under = sentence && withAttributes(el("td", sentence), { colspan: cells.length });
    return el("tbody", el("tr", cells), under && el("tr.detail", under));
  }

  describe(shown, matching) {
    const { rows, total } = this.list;
    const sentences = [];
    if (this.query.trim()) {
      const found = count(matching, "row matches", "rows match");
      sentences.push(`${found} “${this.query.trim()}”.`);
    }
    if (shown < matching) sentences.push(`Showing ${whole(shown)} of ${whole(matching)}.`);
    if (rows.length < total) {
      sentences.push(
        `This page holds the first ${whole(rows.length)} of ${whole(total)}, and sorts and ` +
          `searches only those. All are in ${this.source}, in railcast.duckdb.`,
      );
    }
    return sentences.join(" ");
  }
}

function tellOfPrinting(isPrinting) {
  for (const node of document.querySelectorAll(".table, .sheets")) {
    node.dispatchEvent(new CustomEvent("printing", { detail: isPrinting }));
  }
}

addEventListener("beforeprint", () => tellOfPrinting(true));
addEventListener("afterprint", () => tellOfPrinting(false));
