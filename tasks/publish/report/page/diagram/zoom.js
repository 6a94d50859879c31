// The diagram on a screen. It zooms by its buttons, by a drag, or by Ctrl and the wheel.

const SHORTEST_VIEW_KM = 0.1;
const SHORTEST_DRAG = 6;

class Diagram {
  /** `onMove(from, to)` hears of each new range. */
  constructor(track, range, onMove) {
    const margin = Math.max(SHORTEST_VIEW_KM - (track.km_to - track.km_from), 0) / 2;
    Object.assign(this, {
      track,
      onMove,
      start: track.km_from - margin,
      end: track.km_to + margin,
    });
    this.picture = el("div.diagram");
    this.ends = ["From km", "To km"].map((name) => this.input(name, "number", "change"));
    this.slider = this.input("Move along the track", "range", "input");
    this.controls = el(
      "span.controls",
      el("span", "km ", this.ends[0], " to ", this.ends[1]),
      withAttributes(
        button("−", () => this.zoom(2)),
        { "aria-label": "Zoom out" },
      ),
      withAttributes(
        button("+", () => this.zoom(0.5)),
        { "aria-label": "Zoom in" },
      ),
      button("Whole track", () => this.move(this.start, this.end)),
    );
    this.node = el("div", this.picture, this.slider, diagramKey(track));
    this.clamp(...(range ?? [this.start, this.end]));
    new ResizeObserver(() => requestAnimationFrame(() => this.fitWidth())).observe(this.picture);
    this.listen();
  }

  input(name, type, event) {
    const node = withAttributes(el("input"), { type, step: "any", "aria-label": name });
    node.addEventListener(event, () => {
      if (type === "number") this.move(...this.ends.map((box) => box.valueAsNumber));
      else this.move(node.valueAsNumber, node.valueAsNumber + this.to - this.from);
    });
    return node;
  }

  /** Keeps the range on the track. One that makes no sense gives the whole track. */
  clamp(one, other) {
    const whole = this.end - this.start;
    const asked = Math.max(Math.abs(other - one), SHORTEST_VIEW_KM);
    const length = Math.min(asked || whole, whole);
    this.from = Math.min(Math.max(Math.min(one, other) || 0, this.start), this.end - length);
    this.to = this.from + length;
  }

  move(from, to) {
    this.clamp(from, to);
    this.draw();
    this.onMove(this.from, this.to);
  }

  zoom(factor, about = (this.from + this.to) / 2) {
    this.move(about + (this.from - about) * factor, about + (this.to - about) * factor);
  }

  fitWidth() {
    const width = this.picture.clientWidth;
    if (width && width !== this.width) Object.assign(this, { width }).draw();
  }

  draw() {
    const { from, to, start, end } = this;
    this.sheet = sheet(this.track, from, to, this.width);
    fill(this.picture, this.sheet);
    [this.ends[0].value, this.ends[1].value] = [from, to].map(kmPost);
    Object.assign(this.slider, { min: start, max: end - (to - from), value: from });
    this.slider.hidden = to - from >= end - start - SAME_KM;
  }

  kmAt({ clientX }) {
    const x = clientX - this.picture.getBoundingClientRect().left - this.sheet.left;
    const share = Math.min(Math.max(x / this.sheet.view.width, 0), 1);
    return this.from + share * (this.to - this.from);
  }

  listen() {
    const { picture } = this;
    picture.addEventListener("dragstart", (event) => event.preventDefault());
    picture.addEventListener("mousedown", (event) => event.button === 0 && this.select(event));
    picture.addEventListener(
      "wheel",
      (event) => {
        if (!event.ctrlKey) return;
        event.preventDefault();
        this.zoom(event.deltaY > 0 ? 1.25 : 0.8, this.kmAt(event));
      },
      { passive: false },
    );
  }

  /** A drag zooms to the range crossed. A mere click follows the link under it. */
  select(press) {
    const [veil, drag] = [shape("rect.selection", {}), new AbortController()];
    const range = (event) => [this.kmAt(press), this.kmAt(event)].sort((a, b) => a - b);
    const isDrag = (event) => Math.abs(event.clientX - press.clientX) >= SHORTEST_DRAG;
    const follow = (event) => {
      const [km_from, km_to] = range(event);
      const { x, width } = this.sheet.view.extent({ km_from, km_to });
      withAttributes(veil, { x: x + this.sheet.left, width, height: "100%" });
      if (isDrag(event)) this.sheet.append(veil);
    };
    const release = (event) => {
      drag.abort();
      veil.remove();
      if (isDrag(event)) this.move(...range(event));
    };
    addEventListener("mousemove", follow, { signal: drag.signal });
    addEventListener("mouseup", release, { signal: drag.signal });
  }
}
