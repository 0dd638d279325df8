// Drawing samples on a canvas, in CSS pixels.

const palette = getComputedStyle(document.documentElement);
const colour = (name) => palette.getPropertyValue(`--${name}`);

/** One frame of one canvas, which shows the samples from `from` up to `to`. */
class Frame {
  constructor(canvas, { from, to }) {
    Object.assign(this, { from, to, width: canvas.clientWidth, height: canvas.clientHeight });
    canvas.width = Math.round(this.width * devicePixelRatio);
    canvas.height = Math.round(this.height * devicePixelRatio);
    this.pen = canvas.getContext("2d");
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.font = `11px ${getComputedStyle(document.body).fontFamily}`;
    this.pen.textBaseline = "middle";
    this.pen.lineJoin = "round";
    this.columns = this.#columns();
  }

  x(sample) {
    return GUTTER + ((sample - this.from) / (this.to - this.from)) * (this.width - GUTTER - 1);
  }

  /** Splits the points in view into runs of about a pixel. Each is in one, so no spike is lost. */
  #columns() {
    const [first, end] = [pointOf(this.from), Math.ceil(this.to / report.stride)];
    const pixels = Math.max((this.width - GUTTER) * devicePixelRatio, 1);
    const run = Math.ceil((end - first) / pixels);
    const edge = (point) => this.x(Math.min(Math.max(point * report.stride, this.from), this.to));
    const columns = [];
    for (let from = first; from < Math.min(end, pointCount); from += run) {
      const to = Math.min(from + run, end, pointCount);
      columns.push({ from, to, left: edge(from), right: edge(to) });
    }
    return columns;
  }

  #ink(name, alpha) {
    this.pen.fillStyle = this.pen.strokeStyle = colour(name);
    this.pen.globalAlpha = alpha;
  }

  box(left, top, right, bottom, name, alpha = 1) {
    this.#ink(name, alpha);
    this.pen.fillRect(left, top, right - left, bottom - top);
  }

  level(y, name, alpha = 1) {
    this.box(GUTTER, Math.floor(y), this.width, Math.floor(y) + 1, name, alpha);
  }

  upright(sample, name, alpha = 1) {
    const x = Math.floor(this.x(sample));
    if (x >= GUTTER) this.box(x, 0, x + 1, this.height, name, alpha);
  }

  text(text, x, y, align, name = "muted") {
    this.#ink(name, 1);
    this.pen.textAlign = align;
    this.pen.fillText(text, x, y, align === "right" ? GUTTER - 8 : undefined);
  }

  /** Fills and strokes the band between two staircases. A column without `top` is a gap. */
  band(columns, name, { width = 0, alpha = 1 }) {
    const path = new Path2D();
    for (const run of runsOf(columns, (column) => column.top !== undefined)) {
      path.moveTo(run[0].left, run[0].top);
      for (const { left, right, top } of run) {
        path.lineTo(left, top);
        path.lineTo(right, top);
      }
      for (const { left, right, bottom } of run.reverse()) {
        path.lineTo(right, bottom);
        path.lineTo(left, bottom);
      }
      path.closePath();
    }
    this.#ink(name, alpha);
    this.pen.fill(path);
    this.pen.lineWidth = width;
    if (width) this.pen.stroke(path);
  }

  /** Shades the samples that have marks of these kinds, never thinner than two pixels. */
  shade(marks, kinds, top, bottom, alpha) {
    const marked = this.columns.map((column) => ({ ...column, marks: marksIn(marks, column.from, column.to) }));
    for (const kind of kinds) {
      for (const run of runsOf(marked, (column) => column.marks & MARKS[kind])) {
        const left = Math.min(run[0].left, this.width - 2);
        this.box(left, top, Math.max(run.at(-1).right, left + 2), bottom, kind, alpha);
      }
    }
  }
}

/** The runs of neighbours that pass a test. */
function runsOf(items, passes) {
  const runs = [[]];
  for (const item of items) {
    if (passes(item)) runs.at(-1).push(item);
    else if (runs.at(-1).length) runs.push([]);
  }
  return runs.filter((run) => run.length);
}

const viewTicks = (frame) => clock.ticks(view.from, view.to, Math.max(frame.width / 120, 2));

/** The strip with every monitor's violations over the whole trace, and the time axis below it. */
function ruler(marks) {
  const [overview, axis] = ["overview", "axis"].map((id) => document.getElementById(id));
  addChartGestures(axis);
  return {
    draw() {
      const whole = new Frame(overview, { from: 0, to: sampleCount });
      const row = (whole.height - 4) / marks.length;
      whole.box(GUTTER, 0, whole.width, whole.height, "page");
      marks.forEach((own, index) => {
        const top = 2 + index * row;
        const bottom = top + Math.max(row - 1, 1);
        whole.shade(own, ["excused"], top, bottom, 0.25);
        whole.shade(own, ["undecided", "violated", "lost", "mismatch"], top, bottom, 0.85);
      });
      if (view.span < sampleCount) {
        const [left, right] = [whole.x(view.from), whole.x(view.to)];
        whole.box(left, 0, right, whole.height, "hardware", 0.15);
        [view.from, view.to].forEach((end) => whole.upright(end, "hardware"));
      }

      const frame = new Frame(axis, view);
      for (const { at, label } of viewTicks(frame)) {
        const half = frame.pen.measureText(label).width / 2;
        frame.text(label, Math.min(frame.x(at), frame.width - half), 13, "center");
      }
      const range = `${clock.label(Math.floor(view.from))} to ${clock.label(Math.ceil(view.to) - 1)}`;
      document.getElementById("cursor").textContent = view.cursor === null ? range : clock.describe(view.cursor);
    },
  };
}
