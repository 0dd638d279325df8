// One chart: curves over the samples in view, with their names and values beside it.

/** The pixels between an infinite value and the finite ones. */
const RAIL = 15;
const MARGIN = 8;

/** Maps values to heights. An infinity that is in view gets a rail of its own. */
class Scale {
  constructor(extremes, height) {
    const { finiteLow, finiteHigh } = extremes;
    const [low, high] = finiteLow <= finiteHigh ? [finiteLow, finiteHigh] : [0, 0];
    const room = low === high ? Math.abs(low) / 10 || 1 : 0;
    Object.assign(this, { low: low - room, high: high + room, height, isFlat: low === high });
    this.rails = [extremes.high, extremes.low].filter((end, at) => end === [Infinity, -Infinity][at]);
    this.top = MARGIN + (this.rails.includes(Infinity) ? RAIL : 0);
    this.bottom = height - MARGIN - (this.rails.includes(-Infinity) ? RAIL : 0);
  }

  y(value) {
    if (Math.abs(value) === Infinity) return value > 0 ? MARGIN : this.height - MARGIN;
    // Halving first keeps the span finite.
    const share = (value / 2 - this.low / 2) / (this.high / 2 - this.low / 2);
    return this.bottom + share * (this.top - this.bottom);
  }

  ticks() {
    if (this.isFlat) return [...this.rails, this.low / 2 + this.high / 2];
    const pixels = this.bottom - this.top;
    if (pixels < 30) return [...this.rails, this.low, this.high];
    const count = Math.max(pixels / 17, 2);
    return [...this.rails, ...roundNumbers(this.low, this.high, count)];
  }
}

class Lane {
  /**
   * `curves` have an `id`, a `name`, a `colour` and a line `width`, and are drawn in that order.
   * `marks` are shaded where they have any of `kinds`. A `robustness` chart has its zero in view
   * and its negative side tinted. A `bound` is drawn as a band around zero.
   */
  constructor({ curves, height, title, marks, kinds, robustness, bound }) {
    Object.assign(this, { curves, marks, kinds, robustness, bound });
    const ariaLabel = title?.textContent ?? curves.map((curve) => curve.name).join(" and ");
    this.canvas = element("canvas", { role: "img", ariaLabel });
    this.outputs = curves.map(() => element("output"));
    const readings = curves.map(({ name, colour, width }, index) => {
      const swatch = element("i", { style: `height: ${Math.ceil(width)}px; background: var(--${colour})` });
      const text = element("span", { title: name }, name);
      return element("div", { className: "reading" }, swatch, text, this.outputs[index]);
    });
    const label = element("div", { className: "label" }, title ?? "", ...readings.reverse());
    if (bound !== undefined) {
      label.append(element("div", { className: "reading" }, element("i", { className: "band" }), "error bound"));
    }
    this.element = element("div", { className: "lane", style: `--height: ${height}px` }, label, this.canvas);
    addChartGestures(this.canvas);
    view.charts.push(this);
  }

  draw() {
    const { top, bottom, width } = this.canvas.getBoundingClientRect();
    if (!width || bottom < -innerHeight / 2 || top > innerHeight * 1.5) return;
    if (this.series) return this.#paint(new Frame(this.canvas, view));
    this.loading ??= Promise.all(this.curves.map(({ id }) => Series.load(id))).then((series) => {
      this.series = series;
      view.redraw();
    });
  }

  #paint(frame) {
    const curves = this.series.map((series) => frame.columns.map(({ from, to }) => series.extremes(from, to)));
    const all = curves.flat().reduce((joined, next) => joined.join(next), new Extremes());
    if (this.robustness) all.add(0);
    if (this.bound !== undefined) [this.bound, -this.bound].forEach((end) => all.add(end));
    const scale = new Scale(all, frame.height);

    if (this.marks) frame.shade(this.marks, this.kinds, 0, frame.height, 0.13);
    this.#paintGrid(frame, scale);
    const place = (extremes, heights) =>
      frame.columns.map((column, at) => (extremes[at].isEmpty ? column : { ...column, ...heights(extremes[at]) }));
    if (this.robustness) {
      const below = ({ low }) => ({ top: scale.y(0), bottom: scale.y(Math.min(low, 0)) });
      frame.band(place(curves.at(-1), below), "violated", { alpha: 0.35 });
    }
    this.curves.forEach(({ colour, width }, index) => {
      const between = ({ low, high }) => ({ top: scale.y(high), bottom: scale.y(low) });
      frame.band(place(curves[index], between), colour, { width });
    });
    this.#paintPointers(frame);
    this.series.forEach((series, index) => (this.outputs[index].textContent = reading(series)));
  }

  #paintGrid(frame, scale) {
    viewTicks(frame).forEach(({ at }) => frame.upright(at, "rule", 0.7));
    const hasBand = this.bound > 0 && this.bound < Infinity;
    if (hasBand) frame.box(GUTTER, scale.y(this.bound), frame.width, scale.y(-this.bound), "difference", 0.1);
    for (const tick of hasBand ? [this.bound, -this.bound] : scale.ticks()) {
      frame.level(scale.y(tick), hasBand ? "difference" : "rule", hasBand ? 0.45 : 1);
      const isCrowded = hasBand && tick < 0 && scale.y(tick) - scale.y(-tick) < 11;
      if (!isCrowded) frame.text(formatNumber(tick, hasBand ? 2 : 9), GUTTER - 7, scale.y(tick), "right");
    }
    if (this.robustness) frame.level(scale.y(0), "muted", 0.7);
  }

  #paintPointers(frame) {
    if (view.witness !== null) frame.upright(view.witness + 0.5, "undecided");
    if (view.cursor !== null) frame.upright(view.cursor + 0.5, "ink", 0.5);
    if (view.selection) {
      frame.box(frame.x(view.selection[0]), 0, frame.x(view.selection[1]), frame.height, "hardware", 0.12);
    }
  }
}

/** A series' value under the pointer, or else where the chosen violation was decided. */
function reading(series) {
  const sample = view.cursor ?? view.witness;
  if (sample === null) return "";
  const { low, high, isEmpty } = series.extremes(pointOf(sample), pointOf(sample) + 1);
  if (isEmpty) return "–";
  return low === high ? formatNumber(low) : `${formatNumber(low, 3)}…${formatNumber(high, 3)}`;
}
