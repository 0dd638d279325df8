"""Compares `rhomon eval` with the RTAMT package on random formulas and traces.

    pip install rtamt==0.4.10
    python scripts/compare_rtamt.py --formulas 2000 --rhomon target/debug/rhomon

Both tools get the same text. Parentheses are left out at random, so this compares how they group
operators too. What docs/language.md lists as a difference from RTAMT is not generated.
"""

import argparse
import csv
import logging
import math
import random
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import rtamt

Trace = dict[str, list[float]]

SIGNALS = ["x", "y", "z"]
FORMULAS_A_TRACE = 50
LITERALS = ["0", "1", "3", "0.5", ".25", "2.", "1e1", "15e-1", "1_0"]
COMPARISONS = ["<", "<=", ">", ">=", "==", "!=="]
STEPS = ["next", "X", "s_prev", "sY", "s_next", "sX"]
PAST = ["historically", "H", "once", "O"]
FUTURE = ["always", "G", "eventually", "F"]
# Tightest first.
INFIX = [["until", "U"], ["unless", "W"], ["since", "S"], ["and", "&"], ["or", "|"], ["implies", "->"]]


@dataclass
class Generator:
    random: random.Random

    def number(self, depth: int) -> str:
        pick = self.random.choice
        if depth == 0:
            return pick(SIGNALS * 3 + LITERALS)
        a, b = self.number(depth - 1), self.number(self.random.randrange(depth))
        forms = [f"({a} {operator} {b})" for operator in "+-*"]
        forms += [f"({a} + {b} * 2)", f"({a} - {b} - 1)", f"({a} / 4)", f"({a} * -2)"]
        return pick([*forms, f"abs({a})", f"sqrt(abs({a}))", f"pow({a}, 2)"])

    def interval(self, optional: bool) -> str:
        if optional and self.random.random() < 0.3:
            return ""
        low = self.random.randrange(4)
        return f"[{low}{self.random.choice(',:')}{low + self.random.randrange(5)}]"

    def operand(self, depth: int) -> str:
        text = self.formula(self.random.randrange(depth))
        # rhomon asks for parentheses in `a -> b -> c`.
        may_be_bare = "->" not in text and "implies" not in text
        return text if may_be_bare and self.random.random() < 0.5 else f"({text})"

    def formula(self, depth: int) -> str:
        pick = self.random.choice
        if depth == 0:
            left, right = (self.number(self.random.randrange(3)) for _ in range(2))
            return f"{left} {pick(COMPARISONS)} {right}"
        p, q = self.operand(depth), self.operand(depth)
        level = self.random.randrange(len(INFIX))
        window = self.interval(optional=level == 2) if level <= 2 else ""
        infix = f"{p} {pick(INFIX[level])}{window} {q}"
        prefixed = [
            f"{pick(['not', '!'])} {p}",
            f"{pick(['prev', 'Y', 'rise', 'fall'])}({p})",
            f"{pick(STEPS)} {p}",
            f"{pick(PAST)}{self.interval(optional=True)} {p}",
            f"{pick(FUTURE)}{self.interval(optional=False)} {p}",
        ]
        return infix if self.random.random() < 0.5 else pick(prefixed)

    def trace(self) -> Trace:
        length = self.random.randrange(20, 40)
        return {name: [self.random.randint(-20, 20) / 4 for _ in range(length)] for name in SIGNALS}


def run_rtamt(formula: str, trace: Trace) -> list[float] | None:
    """The robustness at each sample, or None if RTAMT refuses the formula."""
    spec = rtamt.StlDiscreteTimeOfflineSpecification()
    for name in SIGNALS:
        spec.declare_var(name, "float")
    spec.spec = f"out = {formula}"
    try:
        spec.parse()
    except rtamt.RTAMTException:
        return None
    times = list(range(len(trace["x"])))
    return [value for _, value in spec.evaluate({"time": times, **trace})]


def run_rhomon(program: str, formulas: list[str], trace: Trace) -> list[list[float]]:
    """For each formula, the robustness at each sample."""
    rows = [SIGNALS, *([str(value) for value in row] for row in zip(*trace.values(), strict=True))]
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder, "random.stl")
        spec.write_text("".join(f"monitor m{n} = {text}\n" for n, text in enumerate(formulas)))
        text = "".join(",".join(row) + "\n" for row in rows)
        command = [program, "eval", str(spec), "-"]
        done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(done.stderr)
    results = list(csv.DictReader(done.stdout.splitlines()))
    return [[float(row[f"m{n}"]) for row in results] for n in range(len(formulas))]


def agree(ours: list[float], theirs: list[float]) -> bool:
    return len(ours) == len(theirs) and all(
        math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-9) for a, b in zip(ours, theirs, strict=True)
    )


def main() -> int:
    parser = argparse.ArgumentParser(description="Compares `rhomon eval` with RTAMT.")
    parser.add_argument("--formulas", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rhomon", default="rhomon", help="the program to run")
    options = parser.parse_args()
    logging.disable(logging.WARNING)

    generator = Generator(random.Random(options.seed))
    same = different = refused = 0
    for first in range(0, options.formulas, FORMULAS_A_TRACE):
        count = min(FORMULAS_A_TRACE, options.formulas - first)
        formulas = [generator.formula(1 + index % 4) for index in range(count)]
        trace = generator.trace()
        for formula, ours in zip(formulas, run_rhomon(options.rhomon, formulas, trace), strict=True):
            theirs = run_rtamt(formula, trace)
            if theirs is None:
                refused += 1
            elif agree(ours, theirs):
                same += 1
            else:
                different += 1
                print(f"{formula}\n  trace:  {trace}\n  rhomon: {ours}\n  RTAMT:  {theirs}")
    print(f"{same} agree, {different} differ, and RTAMT refuses {refused}")
    return 1 if different or not same else 0


if __name__ == "__main__":
    sys.exit(main())
