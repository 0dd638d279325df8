"""Results as matplotlib charts."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._errors import refusal

try:
    from matplotlib import pyplot, ticker
    from matplotlib.axes import Axes
    from matplotlib.collections import PolyCollection
except ModuleNotFoundError as error:
    if error.name != "matplotlib":
        raise
    _HELP = "plotting needs matplotlib: install it with `pip install matplotlib`"
    raise ModuleNotFoundError(_HELP, name=error.name) from None

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ._results import Record, Results

    Array = NDArray[Any]

# More rows than this are drawn as the extremes of this many slices of the view.
SLICES = 2000
# Up to this many rows each get a dot.
DOTS = 60
CURVE = "#1f5fa8"
SHADES = {"lost": "#d9d9d9", "undecided": "#fbdf9d", "violated": "#f5a9a4"}


def plot(
    results: Results, monitors: Sequence[str], axes: Axes | Iterable[Axes] | None
) -> list[Axes]:
    """Draws one chart for each monitor, and gives their axes."""
    names = monitors or results.monitors
    for name in names:
        if name not in results.monitors:
            known = ", ".join(f"`{it}`" for it in results.monitors)
            raise refusal(f"there is no monitor `{name}`", f"choose from {known}")
    if axes is None:
        size = (9, 0.6 + 1.9 * len(names))
        _, grid = pyplot.subplots(
            len(names), sharex=True, squeeze=False, figsize=size, layout="constrained"
        )
        axes = grid.flat
    panels = [axes] if isinstance(axes, Axes) else list(axes)
    if len(panels) != len(names):
        cause = f"there are {len(names)} monitors to plot, on {len(panels)} axes"
        raise refusal(cause, 'give axes for each, or name the monitors, as in `plot("a", axes=ax)`')
    for panel, name in zip(panels, names):
        _Chart(panel, results, name)
    panels[-1].set_xlabel("time (s)" if results.has_time else "sample")
    return panels


class _Chart:
    """One monitor's robustness. It draws the rows in view again after each zoom."""

    def __init__(self, axes: Axes, results: Results, name: str) -> None:
        self.axes, self.times = axes, results["time"]
        found = results.verdicts[name]
        self.heights = _put_on_rails(axes, results[name])
        # The partial rows are the last ones.
        self.first_partial = len(self.times) - int(results[f"{name}_partial"].sum())
        self.whole = axes.plot([], [], color=CURVE, lw=1.2, ms=5, drawstyle="steps-post")[0]
        self.partial = axes.plot([], [], ":", color=CURVE, lw=1.2, ms=5, drawstyle="steps-post")[0]
        if self.first_partial < len(self.times):
            self.partial.set_label("partial")

        self.shades = []
        for kind, rows in _classify(results, name).items():
            if rows.any():
                # The outline keeps a stretch in sight when it is narrower than a pixel.
                shade = PolyCollection([], color=SHADES[kind], linewidth=1.5, label=kind, zorder=0)
                shade.set_transform(axes.get_xaxis_transform())
                axes.add_collection(shade, autolim=False)
                self.shades.append((shade, rows))

        verdict = found.verdict + (", but vacuous" if found.get("vacuous") else "")
        axes.set_title(f"{name}: {verdict}", loc="left", parse_math=False)
        axes.set_ylabel("robustness")
        if axes.get_legend_handles_labels()[0]:
            axes.legend(
                loc="lower right", bbox_to_anchor=(1, 1), ncols=4, frameon=False, borderaxespad=0
            )
        if len(self.times):
            axes.update_datalim([(self.times[0], 0), (self.times[-1], 0)])
            axes.margins(x=0.01)
        if not results.has_time:
            axes.xaxis.set_major_locator(ticker.MaxNLocator(6, integer=True, min_n_ticks=1))
            axes.xaxis.set_major_formatter("{x:,.0f}")
        self.draw()
        # matplotlib would hold a method only weakly.
        axes.callbacks.connect("xlim_changed", lambda _: self.draw())

    def draw(self) -> None:
        times, view = self.times, sorted(self.axes.get_xlim())
        first, last = np.searchsorted(times, view).tolist()
        start, stop = max(first - 1, 0), min(last + 1, len(times))
        # The row at which each slice starts.
        starts = np.arange(start, stop)
        if len(starts) > SLICES:
            edges = np.searchsorted(times, np.linspace(view[0], view[1], SLICES))
            starts = np.unique(np.clip([start, *edges, self.first_partial], start, stop - 1))

        split = min(max(self.first_partial, start), stop)
        for line, low, high in (self.whole, start, split), (self.partial, split, stop):
            x, y = _outline(times, self.heights, starts[(low <= starts) & (starts < high)], high)
            dots = slice(len(x))
            if len(x) and high < stop:
                x, y = np.append(x, times[high]), np.append(y, y[-1])
            line.set_data(x, y)
            line.set_marker("." if stop - start <= DOTS else "")
            line.set_markevery(dots)

        # A row lasts until the next one.
        bounds = times[np.append(starts, min(stop, len(times) - 1))] if len(starts) else times
        for shade, rows in self.shades:
            marked = np.logical_or.reduceat(rows[:stop], starts)
            spans = bounds[np.flatnonzero(np.diff(marked, prepend=False, append=False))]
            shade.set_verts([[(a, 0), (b, 0), (b, 1), (a, 1)] for a, b in spans.reshape(-1, 2)])


def _outline(times: Array, heights: Array, starts: Array, stop: int) -> tuple[Array, Array]:
    """The first, least, greatest and last height of each slice, so that no spike is lost."""
    if len(starts) == 0 or len(starts) == stop - starts[0]:
        return times[starts], heights[starts]
    lasts = np.append(starts[1:], stop) - 1
    least, greatest = (fold.reduceat(heights[:stop], starts) for fold in (np.fmin, np.fmax))
    x = np.column_stack([times[starts], times[starts], times[starts], times[lasts]])
    return x.ravel(), np.column_stack([heights[starts], least, greatest, heights[lasts]]).ravel()


def _put_on_rails(axes: Axes, values: Array) -> Array:
    """Sets up the vertical axis, with a rail for each infinity, and gives the heights to draw."""
    finite = np.isfinite(values)
    low, high = (float(fold(values, where=finite, initial=0)) for fold in (np.min, np.max))
    span = (high - low) or 1.0
    bottom, top = low - 0.25 * span, high + 0.25 * span
    infinities = (bottom, -np.inf, "\N{MINUS SIGN}∞"), (top, np.inf, "+∞")
    rails = {height: label for height, value, label in infinities if (values == value).any()}

    axes.axhline(0, color="0.3", lw=0.6, zorder=1)
    for height in rails:
        axes.axhline(height, color="0.6", lw=0.6, linestyle="--", zorder=1)
    axes.set_ylim(min([low, *rails]) - 0.08 * span, max([high, *rails]) + 0.08 * span)
    if rails:
        axes.yaxis.set_major_locator(_RailLocator(low, high, list(rails)))
        axes.yaxis.set_major_formatter(
            lambda height, _: rails.get(height) or ticker.Formatter.fix_minus(f"{height:.10g}")
        )
    heights: Array = np.clip(values, bottom, top)
    return heights


class _RailLocator(ticker.AutoLocator):
    """The usual ticks among the finite values, and one on each rail."""

    def __init__(self, low: float, high: float, rails: list[float]) -> None:
        super().__init__()
        self.low, self.high, self.rails = low, high, rails

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        ticks = super().tick_values(vmin, vmax)
        return sorted([*(tick for tick in ticks if self.low <= tick <= self.high), *self.rails])


def _classify(results: Results, name: str) -> dict[str, Array]:
    """The rows of each shade. Only the verdicts know which partial results are violations."""
    found, times = results.verdicts[name], results["time"]

    def listed(stretches: Record) -> Array:
        rows, key = np.zeros(len(times), bool), "time" if results.has_time else "sample"
        for stretch in stretches.first:
            start, stop = np.searchsorted(times, [stretch["from"][key], stretch.to[key]], "right")
            rows[max(start - 1, 0) : stop] = True
        return rows

    lost = np.isnan(results[name])
    false = ~results[f"{name}_ok"] & ~lost
    if found.only_last_counts:
        false[:-1] = False
    # Each list stops at a thousand stretches.
    if len(found.undecided.first) == found.undecided.stretches:
        undecided = listed(found.undecided)
    else:
        undecided = results[f"{name}_partial"]
    undecided = false & undecided & ~listed(found.violations)
    return {"lost": lost, "undecided": undecided, "violated": false & ~undecided}
