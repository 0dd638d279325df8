"""Drives the engine four ways, and shows what each alarm does for it."""

import argparse
from pathlib import Path
from typing import NamedTuple

from engine import STEP
from loop import FAULT_TIME, Sample, drive, load

TOLERANCE = 0.1


class Run(NamedTuple):
    name: str
    label: str
    monitor: str
    forecast: bool = False
    fall_back: bool = True


RUNS = [
    Run("none", "No fallback", "phi_pt", fall_back=False),
    Run("past", "phi_pt", "phi_pt"),
    Run("hold", "phi_ft, no forecast", "phi_ft"),
    Run("forecast", "phi_ft, with forecast", "phi_ft", forecast=True),
]


def summary(run: Run, samples: list[Sample]) -> str:
    alarms = [f"{it.time:.2f} s" for it in samples if run.fall_back and not it.verdict.ok]
    lean = sum(it.time >= FAULT_TIME and it.reading > 1 + TOLERANCE for it in samples) * STEP
    return f"{run.label:<24}{alarms[0] if alarms else '-':>12}{lean:>22.2f} s"


def plot(results: dict[Run, list[Sample]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 5.5), layout="constrained")
    rows = figure.subplots(3, 2, sharex="col", sharey="row", width_ratios=[5, 2])
    styles = [("#999999", "-"), ("#e69f00", "-"), ("#009e73", "--"), ("#0055aa", "-")]
    for (ratio, robustness, throttle), limits in zip(rows.T, [(0, 35), (19.7, 21.8)]):
        ratio.axhspan(1 - TOLERANCE, 1 + TOLERANCE, color="#f0f0f0")
        robustness.axhline(0, color="black", linewidth=0.6)
        for (run, samples), (colour, dashes) in zip(results.items(), styles):
            style = {"color": colour, "linestyle": dashes, "linewidth": 1.1}
            times = [it.time for it in samples]
            ratio.plot(times, [it.reading for it in samples], label=run.label, **style)
            robustness.plot(times, [it.verdict.robustness for it in samples], **style)
            throttle.plot(times, [it.throttle for it in samples], **style)
        throttle.set(xlim=limits, xlabel="Time (s)")
    for axes, label in zip(rows[:, 0], ["Air-fuel ratio λ", "Robustness", "Throttle"]):
        axes.set_ylabel(label)
    rows[0, 0].set_title("The whole drive", fontsize=10)
    rows[0, 1].set_title(f"The fuel pump fails at {FAULT_TIME:.0f} s", fontsize=10)
    handles, labels = rows[0, 0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper center", ncols=len(RUNS), frameon=False)
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("unit", help="air_fuel.stl, built with --mode predict --ahead 200")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draws the runs, with matplotlib")
    parser.add_argument("--traces", type=Path, metavar="DIR", help="writes each run's readings as CSV")
    arguments = parser.parse_args()

    results = {}
    print(f"{'Alarm':<24}{'Falls back':>12}{'Lean after the fault':>24}")
    for run in RUNS:
        with load(arguments.unit, run.monitor) as block:
            results[run] = drive(block.judge, forecast=run.forecast, fall_back=run.fall_back)
        print(summary(run, results[run]))
        if arguments.traces:
            rows = "".join(f"{it.time:.2f},{it.reading}\n" for it in results[run])
            arguments.traces.mkdir(parents=True, exist_ok=True)
            (arguments.traces / f"{run.name}.csv").write_text("time,lambda\n" + rows)
    if arguments.plot:
        plot(results, arguments.plot)


if __name__ == "__main__":
    main()
