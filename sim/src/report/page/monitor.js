// One monitor's part of the page: its card, its charts, its violations, its implications and its subformulas.

const VERDICT_MARKS = ["undecided", "violated", "lost"];
const modeName = report.summary.early ? "early" : report.summary.mode;

class MonitorSection {
  constructor(index, marks) {
    this.found = report.summary.monitors[index];
    this.timing = report.manifest.monitors[index];
    this.data = report.monitors[index];
    this.marks = marks;
    /** The subformulas' lanes by their indices, made when they are first shown. */
    this.lanes = new Map();
    this.subformulas = this.#subformulas();
    const heading = element("div", { className: "heading" });
    heading.append(element("h2", {}, this.found.name), element("code", {}, report.formulas[this.data.formula].text));
    const charts = this.#charts().map((lane) => lane.element);
    this.element = element("section", {}, heading, ...charts, this.#violations(), this.#implications(), this.subformulas);
  }

  card() {
    const { name, verdict, vacuous, only_last_counts, min_robustness, min_robustness_at, lost } = this.found;
    const least = min_robustness_at ? formatNumber(min_robustness, 4) : lost ? "unknown" : "all partial";
    const errors = [this.found.largest_error, this.found.error_bound].map((error) => formatNumber(error, 2));
    const facts = [
      [only_last_counts ? "Final robustness" : "Least robustness", least],
      ["Error / bound", errors.join(" / ")],
      report.summary.engine
        ? ["Lost", counted(lost?.samples ?? 0, "result")]
        : ["Latency", counted(this.timing.result_clocks ?? this.timing.latency, "clock")],
    ].map(([term, value]) => element("div", {}, element("dt", {}, term), element("dd", {}, value)));
    const title = element("div", {}, element("h2", {}, name), pill(verdict), vacuous ? pill("vacuous") : "");
    const card = element("div", { className: "card" }, title, element("dl", {}, ...facts));
    return activated(card, () => this.element.scrollIntoView({ behavior: "smooth" }));
  }

  #charts() {
    const { formula, hardware, difference } = this.data;
    const robustness = new Lane({
      curves: [
        { id: report.formulas[formula].series, name: "software", colour: "software", width: 4.5 },
        { id: hardware, name: "hardware", colour: "hardware", width: 1.25 },
      ],
      height: 104,
      marks: this.marks,
      kinds: [...VERDICT_MARKS, "mismatch"],
      robustness: true,
    });
    const error = new Lane({
      curves: [{ id: difference, name: "difference", colour: "difference", width: 1 }],
      height: 46,
      marks: this.marks,
      kinds: ["excused", "mismatch"],
      bound: toNumber(this.found.error_bound),
    });
    return [robustness, error];
  }

  #violations() {
    const { violations, undecided } = this.found;
    const { listed } = this.data;
    if (!listed.length) return "";
    const counts = [
      violations.stretches && counted(violations.stretches, "violation"),
      undecided.stretches && counted(undecided.stretches, "undecided stretch", "undecided stretches"),
    ];
    const titles = ["Verdict", "When", "Samples", "Least in software"];
    if (report.hasWitnesses) titles.push("Decided by", "At");
    const head = element("thead", {}, element("tr", {}, ...titles.map((title) => element("th", {}, title))));
    const table = element("table", {}, head, element("tbody", {}, ...listed.map((one) => this.#row(one))));
    const unlisted = violations.stretches + undecided.stretches - listed.length;
    const note = unlisted ? element("p", { className: "note" }, `The charts show ${unlisted.toLocaleString("en")} more.`) : "";
    const summary = element("summary", {}, counts.filter(Boolean).join(", "));
    return element("details", { open: true, ontoggle: () => view.redraw() }, summary, element("div", { className: "scroll" }, table, note));
  }

  #row(violation) {
    const { from, to, undecided, worst, robustness, witness } = violation;
    const [predicate, sample] = witness ?? [];
    const origin = sample > worst && { predict: ", as predicted", now: ", as held" }[modeName];
    const cells = [
      pill(undecided ? "undecided" : "violated"),
      from === to ? clock.label(from) : `${clock.label(from)} to ${clock.label(to)}`,
      (to - from + 1).toLocaleString("en"),
      `${formatNumber(robustness, 4)} at ${clock.label(worst)}`,
      witness ? element("code", {}, report.formulas[predicate].text) : "a constant, or an empty window",
      witness ? clock.describe(sample) + (origin || "") : "",
    ].slice(0, report.hasWitnesses ? 6 : 4);
    const row = element("tr", {}, ...cells.map((cell) => element("td", {}, cell)));
    return activated(row, () => this.#choose(row, violation));
  }

  /** Zooms to a violation, and points out the predicate and the sample that decided it. */
  #choose(row, { from, to, witness }) {
    const [predicate, sample = from] = witness ?? [];
    document.querySelectorAll(".chosen, .deciding").forEach((old) => old.classList.remove("chosen", "deciding"));
    row.classList.add("chosen");
    this.subformulas.open = true;
    this.#fillSubformulas();
    this.lanes.get(predicate)?.element.classList.add("deciding");
    view.witness = witness && sample < sampleCount ? sample : null;
    view.frame(Math.min(from, sample), Math.max(to, sample));
  }

  #implications() {
    const { implications } = this.found;
    if (!implications.length) return "";
    const items = implications.map((implication) => {
      const className = implication.exact && !implication.held ? "vacuous" : "";
      return element("li", {}, element("code", {}, implication.text), element("span", { className }, leftSide(implication)));
    });
    const summary = element("summary", {}, counted(implications.length, "implication"));
    return element("details", { open: true }, summary, element("ul", { className: "scroll implications" }, ...items));
  }

  #subformulas() {
    const hidden = !report.formulas[this.data.formula].operands.length;
    const ontoggle = () => this.#fillSubformulas();
    return element("details", { hidden, ontoggle }, element("summary", {}, "Subformulas"));
  }

  /** Adds a lane for each subformula, indented under the first formula that uses it. */
  #fillSubformulas() {
    const operands = (id, depth) => report.formulas[id].operands.map((operand) => [operand, depth]).reverse();
    const waiting = operands(this.data.formula, 0);
    while (waiting.length) {
      const [id, depth] = waiting.pop();
      if (this.lanes.has(id)) continue;
      const { name, text, isJudged, series } = report.formulas[id];
      const label = [name, isJudged && "at sample 0, on the trace so far"].filter(Boolean).join(" ");
      const lane = new Lane({
        curves: [{ id: series, name: label, colour: "hardware", width: 1.25 }],
        height: 68,
        title: element("code", { title: text }, text),
        robustness: true,
      });
      lane.element.firstChild.style.paddingLeft = `${Math.min(depth, 6) * 8}px`;
      this.lanes.set(id, lane);
      this.subformulas.append(lane.element);
      waiting.push(...operands(id, depth + 1));
    }
    view.redraw();
  }
}

/** How often an implication's left side held, in the words of the summary. */
function leftSide({ samples, held, undecided, exact }) {
  const all = counted(samples, "sample");
  if (!samples) return "left side is read at no sample";
  if (!exact) return held ? `left side held at least once in ${all}` : "left side is too large to count";
  const often = held ? `held at ${held.toLocaleString("en")} of ${all}` : `never held in ${all}`;
  return `left side ${often}${undecided ? `, and is undecided at ${undecided.toLocaleString("en")}` : ""}`;
}

const pill = (verdict) => element("span", { className: `pill ${verdict}` }, verdict);

/** Makes an element answer a click and the Enter key. */
function activated(target, action) {
  const onkeydown = (event) => event.key === "Enter" && action();
  return Object.assign(target, { tabIndex: 0, onclick: action, onkeydown });
}
