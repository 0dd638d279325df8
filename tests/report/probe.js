// Uses a report as a reader would, and writes what it sees into the page for `tests/report.rs`.

// A headless browser on virtual time has no frames to wait for.
window.requestAnimationFrame = (draw) => setTimeout(draw);
const seen = { errors: [] };
addEventListener("error", (event) => seen.errors.push(event.message));
addEventListener("unhandledrejection", (event) => seen.errors.push(String(event.reason)));

const pause = () => new Promise((resolve) => setTimeout(resolve, 200));
const texts = (selector) => [...document.querySelectorAll(selector)].map((found) => found.textContent);

/** The share of a chart's height that its curve of this colour covers. */
function extent(canvas, isColour) {
  const { data, width, height } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const rows = new Set();
  for (let at = 0; at < data.length; at += 4) {
    if (data[at + 3] > 128 && isColour(...data.subarray(at, at + 3))) rows.add(Math.floor(at / 4 / width));
  }
  return rows.size / height;
}

async function probe() {
  await pause();
  const [signal, robustness] = document.querySelectorAll("section canvas");
  const point = (type, share) => {
    const { left, width } = signal.getBoundingClientRect();
    signal.dispatchEvent(new PointerEvent(type, { clientX: left + 62 + share * (width - 62) }));
  };
  const range = async () => (await pause(), texts("#cursor")[0]);

  seen.whole = await range();
  seen.header = texts("#facts, #agreement, .card .pill");
  seen.implications = texts(".implications li > *");
  seen.loss = texts("#loss")[0];
  seen.rows = [...document.querySelectorAll("tbody tr")].map((row) => [...row.cells].map((cell) => cell.textContent));
  seen.signalExtent = extent(signal, (red, green) => red < 40 && green > 120);
  seen.hardwareExtent = extent(robustness, (red, green, blue) => red < 100 && blue > 170);
  seen.requests = performance.getEntriesByType("resource").length;

  point("pointerdown", 0);
  point("pointermove", 0.5);
  point("pointerup", 0.5);
  point("pointerleave", 0.5);
  seen.dragged = await range();
  signal.dispatchEvent(new MouseEvent("dblclick"));
  seen.reset = await range();

  document.querySelector("tbody tr").click();
  seen.chosen = await range();
  seen.deciding = texts(".deciding code, .deciding output");
}

addEventListener("load", async () => {
  await probe().catch((error) => seen.errors.push(String(error)));
  const bytes = new TextEncoder().encode(JSON.stringify(seen));
  document.documentElement.replaceChildren(`SEEN[${bytes}]`);
});
