// Which samples are in view, and the gestures that change that.

/** The pixels left of each plot, for its scale. */
const GUTTER = 62;
const NARROWEST = Math.min(sampleCount, 8 * report.stride);

const view = {
  from: 0,
  to: sampleCount,
  /** The sample under the pointer. */
  cursor: null,
  /** Both ends of a drag. */
  selection: null,
  /** The sample that decided the chosen violation. */
  witness: null,
  /** Everything with a `draw` method. */
  charts: [],
  isStale: false,

  get span() {
    return this.to - this.from;
  },

  show(from, to) {
    const span = Math.min(Math.max(to - from, NARROWEST), sampleCount);
    this.from = Math.min(Math.max((from + to - span) / 2, 0), sampleCount - span);
    this.to = this.from + span;
    this.redraw();
  },

  /** Shows some samples with room around them. */
  frame(first, last) {
    const room = Math.max((last - first) * 0.6, 20 * report.stride);
    this.show(first - room, last + 1 + room);
  },

  zoom(factor, centre = this.from + this.span / 2) {
    factor = Math.max(factor, NARROWEST / this.span);
    this.show(centre + (this.from - centre) * factor, centre + (this.to - centre) * factor);
  },

  pan(spans) {
    this.show(this.from + spans * this.span, this.to + spans * this.span);
  },

  redraw() {
    if (this.isStale) return;
    this.isStale = true;
    requestAnimationFrame(() => {
      this.isStale = false;
      this.charts.forEach((chart) => chart.draw());
    });
  },
};

/** How far along a canvas's plot the pointer is, from 0 to 1. */
function pointerShare(event) {
  const { left, width } = event.currentTarget.getBoundingClientRect();
  return Math.min(Math.max((event.clientX - left - GUTTER) / (width - GUTTER), 0), 1);
}

function listen(target, handlers) {
  for (const [type, handler] of Object.entries(handlers)) {
    target.addEventListener(type, (event) => {
      handler(event);
      view.redraw();
    });
  }
}

/** Lets a chart be pointed at, dragged across and scrolled. */
function addChartGestures(canvas) {
  const place = (event) => view.from + pointerShare(event) * view.span;
  listen(canvas, {
    pointerdown(event) {
      if (event.button !== 0) return;
      view.selection = [place(event), place(event)];
      if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
    },
    pointermove(event) {
      view.cursor = Math.min(Math.floor(place(event)), sampleCount - 1);
      if (view.selection) view.selection[1] = place(event);
    },
    pointerup() {
      const [from, to] = view.selection?.toSorted((a, b) => a - b) ?? [0, 0];
      if (((to - from) / view.span) * canvas.clientWidth > 4) view.show(from, to);
      view.selection = null;
    },
    pointercancel: () => (view.selection = null),
    pointerleave: () => (view.cursor = null),
    dblclick: () => view.show(0, sampleCount),
    wheel(event) {
      const sideways = event.deltaX || (event.shiftKey ? event.deltaY : 0);
      if (event.ctrlKey || event.metaKey) {
        view.zoom(Math.exp(Math.min(Math.max(event.deltaY, -30), 30) / 100), place(event));
      } else if (Math.abs(sideways) >= Math.abs(event.deltaY)) {
        view.pan(sideways / canvas.clientWidth);
      } else {
        return;
      }
      event.preventDefault();
    },
  });
}

function addPageGestures() {
  const centre = (event) => {
    if (event.buttons !== 1) return;
    if (event.isTrusted) event.currentTarget.setPointerCapture(event.pointerId);
    const at = pointerShare(event) * sampleCount;
    view.show(at - view.span / 2, at + view.span / 2);
  };
  listen(document.getElementById("overview"), { pointerdown: centre, pointermove: centre });

  const keys = {
    "+": () => view.zoom(0.5),
    "=": () => view.zoom(0.5),
    "-": () => view.zoom(2),
    0: () => view.show(0, sampleCount),
    ArrowLeft: () => view.pan(-0.2),
    ArrowRight: () => view.pan(0.2),
  };
  for (const [id, key] of [["zoom-in", "+"], ["zoom-out", "-"], ["zoom-all", "0"]]) {
    document.getElementById(id).onclick = keys[key];
  }
  listen(window, {
    keydown: (event) => event.ctrlKey || event.metaKey || event.altKey || keys[event.key]?.(),
    resize() {},
    scroll() {},
  });
  listen(matchMedia("(prefers-color-scheme: dark)"), { change() {} });
}
