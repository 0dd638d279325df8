// Puts the page together.

const byId = (id) => document.getElementById(id);

function fillHeader() {
  const { module, mismatches, first_mismatch } = report.summary;
  const { period } = report.manifest;
  const name = report.summary.engine?.program.replace(/\.hex$/, "") ?? module;
  document.title = `${name} · rhomon report`;
  byId("name").textContent = name;
  byId("facts").textContent = [
    report.trace,
    counted(sampleCount, "sample"),
    period && `period ${formatNumber(period)} s`,
    `${modeName} mode`,
    report.summary.engine && `on ${module}`,
    report.summary.tolerances && `error bounds widened for ${report.summary.tolerances}`,
    clock.isRelative && `times count from ${report.time.origin} s`,
    ...report.params.map(([name, value]) => `${name} = ${formatNumber(value, 15)}`),
  ].filter(Boolean).join(" · ");

  byId("agreement").classList.add(mismatches ? "mismatch" : "satisfied");
  byId("agreement").textContent = mismatches ? counted(mismatches, "mismatch", "mismatches") : "Hardware agrees with software";
  if (first_mismatch) {
    const { sample, message } = first_mismatch;
    const show = element("button", { onclick: () => view.frame(sample, sample) }, "Show");
    Object.assign(byId("mismatch"), { hidden: false, className: "mismatch" });
    byId("mismatch").append(`First at ${clock.describe(sample)}: ${message}.`, show);
  }
  const loss = report.summary.engine?.loss;
  if (loss) {
    const cause = `The engine lost ${counted(loss.results, "result")}, as a queue overflowed.`;
    const misfit = loss.misfit ? `, but then ${loss.misfit.replaceAll("`", "")}` : "";
    const textContent = `${cause} With --capacity ${loss.capacity}, this trace loses none${misfit}.`;
    Object.assign(byId("loss"), { hidden: false, className: "lost", textContent });
    byId("lost-key").hidden = false;
  }
  const thinning = report.stride > 1 ? ` Each point shows the least and the greatest of ${counted(report.stride, "sample")}.` : "";
  byId("colophon").textContent = `Software is the real-number model.${thinning} Written by rhomon ${report.version}.`;
}

async function fillCharts() {
  const marks = await Promise.all(report.monitors.map((monitor) => unpack(monitor.marks)));
  const anyMarks = marks.reduce((all, own) => all.map((mark, at) => mark | own[at]));
  view.charts.push(ruler(marks));
  for (const { name, isBool, series } of report.signals) {
    const curves = [{ id: series, name, colour: "signal", width: 1.5 }];
    const lane = new Lane({ curves, height: isBool ? 38 : 96, marks: anyMarks, kinds: ["violated"] });
    byId("signals").append(lane.element);
  }
  marks.forEach((own, index) => {
    const section = new MonitorSection(index, own);
    byId("cards").append(section.card());
    document.querySelector("main").append(section.element);
  });
  addPageGestures();
  view.redraw();
}

fillHeader();
if (sampleCount) await fillCharts();
