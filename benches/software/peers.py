"""Times the Python package and other monitors on one formula, and prints their rates as JSON.

rhomon depends on none of the others. To run the comparison:

    python3 -m venv target/peers
    target/peers/bin/pip install ./python mstlo-python==0.2.2 rtamt==0.4.10 reelay==25.0.0
    PATH="$PWD/target/peers/bin:$PATH" scripts/bench peers

Only speed is compared: mstlo's until differs from the paper's at the switch point.
"""

import csv
import json
import re
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from typing import Any, NamedTuple

try:
    import mstlo_python
    import numpy as np
    import reelay
    import rhomon
    import rtamt
except ImportError as missing:
    sys.exit(f"{missing}\n\n{__doc__}")

Sample = tuple[int, float, float]
Job = Callable[[], object]

RUNS = 3
# The fastest monitor gets the samples this many times, and the slow ones only the first few.
REPEATS = 20
FEW_SAMPLES = 20_000


class Case(NamedTuple):
    inputs: str
    formula: str
    samples: list[Sample]


def rate(count: int, prepare: Callable[[], Job], runs: int = RUNS) -> float:
    """Samples a CPU second in the best run. Preparing a run is not timed."""
    best = float("inf")
    for _ in range(runs):
        job = prepare()
        start = time.process_time()
        job()
        best = min(best, time.process_time() - start)
    return count / best


def rate_of_calls(rows: list[Any], new_step: Callable[[], Callable[[Any], object]]) -> float:
    """As `rate`, with a call for each row, whose result is dropped."""

    def run(step: Callable[[Any], object]) -> None:
        for row in rows:
            step(row)

    return rate(len(rows), lambda: partial(run, new_step()))


def rhomon_arrays(case: Case, step: float | None = None, period: str | None = None) -> float:
    """With `step`, there is a time column that grows by that much."""
    _, x, y = np.tile(np.array(case.samples, float).T, REPEATS)
    columns = {"x": x.copy(), "y": y.copy()}
    if step is not None:
        columns["time"] = np.arange(len(x)) * step
    formula = re.sub(r"(\d+)\]", r"\1 samples]", case.formula)
    spec = rhomon.Spec(case.inputs + formula, period=period)
    return rate(len(x), lambda: lambda: spec.eval(columns))


def rhomon_steps(case: Case, mode: str) -> float:
    spec = rhomon.Spec(case.inputs + case.formula)
    rows = [{"x": x, "y": y} for _, x, y in case.samples]
    return rate_of_calls(rows, lambda: spec.monitor(mode=mode).step)


def mstlo_monitor(formula: str) -> Any:
    text = formula.replace("eventually", "F").replace("until", "U")
    return mstlo_python.Monitor(mstlo_python.parse_formula(text))


def mstlo_batch(case: Case) -> float:
    batch = [(name, v, float(t)) for t, x, y in case.samples for name, v in (("x", x), ("y", y))]
    return rate(len(case.samples), lambda: partial(mstlo_monitor(case.formula).update_batch, batch))


def mstlo_steps(case: Case) -> float:
    def prepare() -> Callable[[Sample], object]:
        update = mstlo_monitor(case.formula).update
        return lambda row: (update("x", row[1], row[0]), update("y", row[2], row[0]))

    return rate_of_calls(case.samples[:FEW_SAMPLES], prepare)


def rtamt_offline(case: Case) -> float:
    # Its until takes time quadratic in the window for each sample.
    samples = case.samples[: 100 if "until" in case.formula else FEW_SAMPLES]

    def prepare() -> Job:
        monitor = rtamt.StlDiscreteTimeSpecification()
        monitor.declare_var("x", "float")
        monitor.declare_var("y", "float")
        monitor.spec = case.formula
        monitor.parse()
        columns = dict(zip(("time", "x", "y"), map(list, zip(*samples))))
        return lambda: monitor.evaluate(columns)

    return rate(len(samples), prepare, runs=1)


def reelay_steps(case: Case) -> float:
    text = case.formula.replace("eventually", "once").replace("until", "since").replace(",", ":")
    text = re.sub(r"\((\w [<>] \d+)\)", r"{\1}", text)
    rows = [{"x": x, "y": y} for _, x, y in case.samples[:FEW_SAMPLES]]
    monitor = partial(reelay.discrete_timed_monitor, text, semantics="robustness", condense=False)
    return rate_of_calls(rows, lambda: monitor().update)


MONITORS: list[tuple[str, Callable[[Case], float], str]] = [
    ("rhomon", rhomon_arrays, "One call, on arrays"),
    ("rhomon", partial(rhomon_arrays, step=0.01, period="10ms"), "With a time column and a period"),
    ("rhomon", partial(rhomon_arrays, step=0.01), "With a time column and no period"),
    ("mstlo-python", mstlo_batch, "One call, on a list"),
    ("rtamt", rtamt_offline, "One call, on lists"),
    ("rhomon", partial(rhomon_steps, mode="exact"), "A call for each sample"),
    ("rhomon", partial(rhomon_steps, mode="now"), "A call for each sample, in now mode"),
    ("mstlo-python", mstlo_steps, "A call for each signal of each sample"),
    ("reelay", reelay_steps, "A call for each sample, on the past-time mirror of the formula"),
]


def main(inputs: str, formula: str, path: str) -> None:
    with open(path, newline="") as file:
        samples = [(int(r["time"]), float(r["x"]), float(r["y"])) for r in csv.DictReader(file)]
    case = Case(inputs, formula, samples)
    rows = [(f"{name} {version(name)}", run(case), how) for name, run, how in MONITORS]
    json.dump(rows, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
