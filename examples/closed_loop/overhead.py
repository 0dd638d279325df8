"""Measures the block as the paper does: its time in each step, and whole runs with and without it."""

import argparse
from collections.abc import Callable
from statistics import NormalDist, fmean, stdev, variance
from time import perf_counter
from typing import ParamSpec, TypeVar

from loop import Judge, drive, load, no_monitor

P = ParamSpec("P")
T = TypeVar("T")


def timed(function: Callable[P, T], seconds: list[float]) -> Callable[P, T]:
    def call(*arguments: P.args, **keywords: P.kwargs) -> T:
        start = perf_counter()
        result = function(*arguments, **keywords)
        seconds.append(perf_counter() - start)
        return result

    return call


def run(judge: Judge) -> None:
    """With no fallback, the engine does the same work with and without the block."""
    drive(judge, forecast=True, fall_back=False)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("unit", help="air_fuel.stl, built with --mode predict --ahead 200")
    parser.add_argument("--runs", type=int, default=30, help="at least 2; the default is 30")
    arguments = parser.parse_args()
    if arguments.runs < 2:
        parser.error("a deviation needs at least 2 runs")

    without: list[float] = []
    with_block: list[float] = []
    steps: list[float] = []
    calls: list[float] = []
    for _ in range(arguments.runs):
        timed(run, without)(no_monitor)
        with load(arguments.unit, "phi_ft") as block:
            block.fmu.doStep = timed(block.fmu.doStep, steps)
            timed(run, with_block)(timed(block.judge, calls))

    print(f"{'Each step':<28}{'Mean (ms)':>10}{'Variance (ms^2)':>17}")
    for label, seconds in [("fmi2DoStep", steps), ("With inputs and outputs", calls)]:
        print(f"{label:<28}{1e3 * fmean(seconds):>10.4f}{1e6 * variance(seconds):>17.6f}")

    print(f"\n{'Each run':<28}{'Mean (s)':>10}{'Deviation':>11}{'95 %':>16}{'99 %':>16}")
    for label, seconds in [("Without the block", without), ("With the block", with_block)]:
        mean, deviation = fmean(seconds), stdev(seconds)
        line = f"{label:<28}{mean:>10.3f}{deviation:>11.3f}"
        for level in [0.95, 0.99]:
            margin = NormalDist().inv_cdf((1 + level) / 2) * deviation / len(seconds) ** 0.5
            line += f"{mean - margin:.3f}-{mean + margin:.3f}".rjust(16)
        print(line)
    print(f"\nThe block adds {100 * (fmean(with_block) / fmean(without) - 1):.1f} %.")


if __name__ == "__main__":
    main()
