"""Times other monitors on one formula, and prints their rates as JSON.

rhomon depends on none of them. To run the comparison:

    python3 -m venv target/peers
    target/peers/bin/pip install mstlo-python==0.2.2 rtamt==0.4.10 reelay==25.0.0
    PATH="$PWD/target/peers/bin:$PATH" scripts/bench peers

Only speed is compared: mstlo's until differs from the paper's at the switch point.
"""

import csv
import json
import re
import sys
import time
from collections.abc import Callable
from importlib.metadata import version

try:
    import mstlo_python
    import reelay
    import rtamt
except ImportError as missing:
    sys.exit(f"{missing}\n\n{__doc__}")

Sample = tuple[int, float, float]
Job = Callable[[], object]

RUNS = 3


def rate(count: int, prepare: Callable[[], Job], runs: int = RUNS) -> float:
    """Samples a CPU second in the best run. Preparing a run is not timed."""
    best = float("inf")
    for _ in range(runs):
        job = prepare()
        start = time.process_time()
        job()
        best = min(best, time.process_time() - start)
    return count / best


def time_mstlo(formula: str, samples: list[Sample]) -> float:
    text = formula.replace("eventually", "F").replace("until", "U")
    batch = [(name, value, float(t)) for t, x, y in samples for name, value in (("x", x), ("y", y))]

    def prepare() -> Job:
        monitor = mstlo_python.Monitor(mstlo_python.parse_formula(text))
        return lambda: monitor.update_batch(batch)

    return rate(len(samples), prepare)


def time_rtamt(formula: str, samples: list[Sample]) -> float:
    # Its until takes time quadratic in the window for each sample.
    samples = samples[: 100 if "until" in formula else 20_000]

    def prepare() -> Job:
        monitor = rtamt.StlDiscreteTimeSpecification()
        monitor.declare_var("x", "float")
        monitor.declare_var("y", "float")
        monitor.spec = formula
        monitor.parse()
        columns = dict(zip(("time", "x", "y"), map(list, zip(*samples))))
        return lambda: monitor.evaluate(columns)

    return rate(len(samples), prepare, runs=1)


def time_reelay(formula: str, samples: list[Sample]) -> float:
    text = formula.replace("eventually", "once").replace("until", "since").replace(",", ":")
    text = re.sub(r"\((\w [<>] \d+)\)", r"{\1}", text)
    rows = [{"x": x, "y": y} for _, x, y in samples[:20_000]]

    def prepare() -> Job:
        monitor = reelay.discrete_timed_monitor(text, semantics="robustness", condense=False)
        return lambda: [monitor.update(row) for row in rows]

    return rate(len(rows), prepare)


PEERS = [
    ("mstlo-python", time_mstlo, "One Python call for the whole trace, which converts each sample"),
    ("rtamt", time_rtamt, "Pure Python, off-line, with one call for the whole trace"),
    ("reelay", time_reelay, "Past-time mirror of the formula, with a Python call for each sample"),
]


def main(formula: str, path: str) -> None:
    with open(path, newline="") as file:
        samples = [(int(r["time"]), float(r["x"]), float(r["y"])) for r in csv.DictReader(file)]
    rows = [(f"{name} {version(name)}", run(formula, samples), how) for name, run, how in PEERS]
    json.dump(rows, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
