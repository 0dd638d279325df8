// The report's numbers: unpacking them, and their extremes over a run of points.

const report = JSON.parse(document.getElementById("description").textContent);
const sampleCount = report.summary.samples;
const pointCount = Math.ceil(sampleCount / report.stride);

/** The bits of a monitor's marks. */
const MARKS = { violated: 1, undecided: 2, mismatch: 4, excused: 8, lost: 16 };
/** Extremes are kept for groups of this many points, so that a frame reads few of them. */
const GROUP = 64;

async function unpack(id) {
  const { textContent, dataset } = document.getElementById(id);
  const text = atob(textContent);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const inflater = new DecompressionStream("deflate");
  const writer = inflater.writable.getWriter();
  writer.write(bytes);
  writer.close();
  const buffer = await new Response(inflater.readable).arrayBuffer();
  return new { 1: Uint8Array, 4: Float32Array, 8: Float64Array }[dataset.width](buffer);
}

/** The least and greatest value, and the same of the finite ones. NaN is no value. */
class Extremes {
  low = Infinity;
  high = -Infinity;
  finiteLow = Infinity;
  finiteHigh = -Infinity;

  add(value) {
    if (value < this.low) this.low = value;
    if (value > this.high) this.high = value;
    if (value < this.finiteLow && value > -Infinity) this.finiteLow = value;
    if (value > this.finiteHigh && value < Infinity) this.finiteHigh = value;
  }

  join(other) {
    this.low = Math.min(this.low, other.low);
    this.high = Math.max(this.high, other.high);
    this.finiteLow = Math.min(this.finiteLow, other.finiteLow);
    this.finiteHigh = Math.max(this.finiteHigh, other.finiteHigh);
    return this;
  }

  get isEmpty() {
    return this.low > this.high;
  }
}

class Series {
  static #loaded = new Map();

  static load(id) {
    if (!this.#loaded.has(id)) this.#loaded.set(id, unpack(id).then((values) => new Series(values)));
    return this.#loaded.get(id);
  }

  constructor(values) {
    this.lows = values.subarray(0, pointCount);
    this.highs = values.subarray(values.length - pointCount);
    this.groups = [];
    for (let from = 0; from + GROUP <= pointCount; from += GROUP) {
      this.groups.push(this.extremes(from, from + GROUP));
    }
  }

  /** Over the points from `from` up to `to`. */
  extremes(from, to) {
    const found = new Extremes();
    for (let at = from; at < to; ) {
      const group = at % GROUP === 0 && at + GROUP <= to && this.groups[at / GROUP];
      if (group) {
        found.join(group);
        at += GROUP;
      } else {
        found.add(this.lows[at]);
        found.add(this.highs[at++]);
      }
    }
    return found;
  }
}

/** The marks that any of the points from `from` up to `to` has. */
function marksIn(marks, from, to) {
  let found = 0;
  for (let at = from; at < to; at++) found |= marks[at];
  return found;
}

const pointOf = (sample) => Math.min(Math.floor(sample / report.stride), pointCount - 1);
