// Numbers, times and elements as people read them. The user's text only ever becomes text nodes.

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** JSON carries infinities as `inf` and `-inf`. */
const toNumber = (value) => ({ inf: Infinity, "-inf": -Infinity })[value] ?? value;

function formatNumber(value, digits = 6) {
  value = toNumber(value);
  if (Math.abs(value) === Infinity) return value > 0 ? "+∞" : "−∞";
  const rounded = Number.isSafeInteger(value) ? value : Number(value.toPrecision(digits));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e12);
  return (isPlain ? String(rounded) : rounded.toExponential()).replaceAll("-", "−");
}

const counted = (count, one, many = `${one}s`) =>
  `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

/** About `count` round numbers from `low` to `high`, at least `finest` apart. */
function roundNumbers(low, high, count, finest = 0) {
  const rough = Math.max(high / count - low / count, finest);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough * 0.999);
  const first = Math.ceil(low / step);
  const length = Math.min(Math.floor(high / step) - first + 1, 2 * count) || 0;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(14)));
}

/** The time of each sample. Charts are spaced by sample, as the monitor sees them. */
const clock = {
  offsets: report.time?.offsets && (await unpack(report.time.offsets)),
  /** Epoch times would make labels too long, so those count from the first sample. */
  isRelative: Math.abs(Number(report.time?.origin)) >= 1e6,

  get origin() {
    return this.isRelative ? 0 : Number(report.time.origin);
  },

  seconds(seconds) {
    return `${this.isRelative ? "+" : ""}${formatNumber(seconds, 13)} s`;
  },

  label(sample) {
    if (!report.time) return sample.toLocaleString("en");
    const offset = this.offsets ? this.offsets[pointOf(sample)] : sample * report.time.step;
    return this.seconds(Number((this.origin + offset).toFixed(15)));
  },

  describe(sample) {
    const isKnown = report.time && (!this.offsets || sample < sampleCount);
    return `sample ${sample.toLocaleString("en")}${isKnown ? ` (${this.label(sample)})` : ""}`;
  },

  /** Places on the axis, in samples, with their labels. */
  ticks(from, to, count) {
    const step = report.time?.step;
    if (!step) {
      return roundNumbers(from, to - 0.5, count, 1).map((at) => ({ at, label: this.label(at) }));
    }
    const times = roundNumbers(this.origin + from * step, this.origin + to * step, count, step);
    return times.map((time) => ({ at: (time - this.origin) / step, label: this.seconds(time) }));
  },
};
