"""Compares `rhomon eval` with STLRom and with R2U2 on random formulas and traces.

    pip install stlrom==0.3.0       # builds with bison, flex and a C++ compiler
    cargo install r2u2_cli@4.2.4    # links with Python
    python scripts/compare_dialects.py stlrom --formulas 500 --rhomon target/debug/rhomon
    python scripts/compare_dialects.py r2u2 --formulas 500 --rhomon target/debug/rhomon

Both tools get the same text. What docs/dialects.md lists as a difference is not generated.
"""

import argparse
import csv
import random
import re
import subprocess
import sys
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

Trace = dict[str, list[float]]
# What both tools say of one formula. The other tool's is None where it gives nothing.
Outcome = tuple[str, list[float], list[float] | None]

FORMULAS_A_TRACE = 10
SAMPLES = 40


@dataclass
class Tool(ABC):
    random: random.Random
    options: argparse.Namespace

    @abstractmethod
    def batch(self, folder: Path) -> Iterator[Outcome]:
        """Gives both tools some formulas on one trace."""

    def interval(self, lengths: int = 4) -> str:
        low = self.random.choice([0, 0, 1, 2, 3])
        return f"[{low},{low + self.random.randrange(lengths)}]"

    def column(self, low: int, high: int) -> list[float]:
        return [self.random.randint(low, high) for _ in range(SAMPLES)]

    def run_rhomon(self, spec: Path, trace: Trace, flags: list[str]) -> list[dict[str, str]]:
        command = [self.options.rhomon, "eval", str(spec), "-", *flags]
        done = subprocess.run(command, input=as_csv(trace), capture_output=True, text=True, check=False)
        if done.returncode != 0:
            sys.exit(done.stderr)
        return list(csv.DictReader(done.stdout.splitlines()))


def as_csv(trace: Trace) -> str:
    rows = [trace, *zip(*trace.values(), strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


class Stlrom(Tool):
    """Compares the robustness at time 0, on signals that hold each value until the next sample."""

    def number(self) -> str:
        a, b = (self.random.choice(["x[t]", "y[t]"]) for _ in range(2))
        return self.random.choice([a, a, f"{a} + 2 * {b}", f"abs({a} - k)", f"{a} - {b} - 1"])

    def formula(self, depth: int) -> str:
        pick = self.random.choice
        if depth == 0:
            return f"{self.number()} {pick(['<', '<=', '>', '>='])} {pick(['0', '3', 'k'])}"
        p, q = f"({self.formula(depth - 1)})", f"({self.formula(self.random.randrange(depth))})"
        return pick([
            f"{pick(['not', '!'])} {p}",
            f"{p} {pick(['and', '&', 'or', '|', '=>', '->'])} {q}",
            f"{pick(['alw_', 'G', '[]_', 'ev_', 'F_', '<>'])}{self.interval()} {p}",
            f"{pick(['alw_', 'ev_'])}{self.interval()} {p} {pick(['and', 'or', '=>'])} {q}",
            f"{p} {pick(['until_', 'U'])}{self.interval()} {q}",
        ])  # fmt: skip

    def batch(self, folder: Path) -> Iterator[Outcome]:
        # Each child process then has it already.
        import stlrom  # noqa: F401

        formulas = [self.formula(1 + index % 3) for index in range(FORMULAS_A_TRACE)]
        text = "signal x, y\nparam k = 2\n" + "".join(f"m{n} := {it}\n" for n, it in enumerate(formulas))
        trace = {"x": self.column(-20, 20), "y": self.column(-20, 20)}
        spec = folder / "random.stl"
        spec.write_text(text)
        chosen = [f"--monitor=m{n}" for n in range(len(formulas))]
        last = self.run_rhomon(spec, trace, ["--period=1", *chosen])[-1]
        for n, formula in enumerate(formulas):
            # STLRom can crash, so each formula gets a process of its own.
            with ProcessPoolExecutor(1) as process:
                try:
                    theirs = process.submit(run_stlrom, text, f"m{n}", trace).result()
                except BrokenExecutor:
                    theirs = None
            yield f"{formula}\n  trace: {trace}", [float(last[f"m{n}"])], theirs


def run_stlrom(text: str, name: str, trace: Trace) -> list[float]:
    import stlrom

    driver = stlrom.STLDriver()
    driver.set_interpol("PREVIOUS")
    driver.parse_string(text)
    for time, row in enumerate(zip(*trace.values(), strict=True)):
        driver.add_sample([time, *row])
    # For time 0 alone, STLRom can miss the sample at the end of the horizon.
    return [driver.get_monitor(name).eval_rob(0, 10)]


class R2u2(Tool):
    """Compares each verdict that R2U2 gives, which it does only once the trace has settled it."""

    HEAD = """STRUCT Pair: {on: bool; level: int;};
        INPUT p, q: bool; i, j: int; f: float;
        DEFINE pairs := {Pair(p, i), Pair(q, j)};
    """

    def number(self, depth: int) -> str:
        pick = self.random.choice
        if depth == 0:
            return pick(["i", "j", "i", "j", "3", "-2"])
        a, b = pick("ij"), self.number(depth - 1)
        return pick([
            f"{a} {pick('+-*')} {b}",
            f"{b} {pick('+-')} {a} {pick('/%')} {pick(['2', '3', '-4'])}",
            f"({a} {pick('&|^')} {pick(['5', '6', '-3'])})",
            f"abs({a} - {b})",
            f"prev(1, {a})",
            f"~{a}",
        ])  # fmt: skip

    def predicate(self) -> str:
        pick = self.random.choice
        comparison = pick(["<", "<=", ">", ">=", "==", "!="])
        return pick([
            pick(["p", "q", "prev(true, p)", "prev(false, q)"]),
            pick("pq"),
            f"({self.number(pick([1, 2]))} {comparison} {self.number(0)})",
            f"(f {comparison} {0.5 if comparison in ['==', '!='] else 0.25})",
            f"{pick(['foreach', 'forsome'])}(x: pairs)(x.on || x.level > 0)",
            f"{pick(['forexactly', 'foratleast', 'foratmost'])}(x: {{i, j}}, 1)(x > 0)",
        ])  # fmt: skip

    def formula(self, depth: int, letters: str) -> str:
        pick = self.random.choice
        if depth == 0:
            return self.predicate()
        # Leaving parentheses out compares how the tools group operators too.
        operands = (self.formula(it, letters) for it in (depth - 1, self.random.randrange(depth)))
        p, q = (pick([it, f"({it})"]) for it in operands)
        return pick([
            f"!{p}",
            f"{p} {pick(['&&', '||', '->', '<->', 'xor'])} {q}",
            f"{pick(letters[:2])}{self.interval()} {p}",
            f"{p} {pick(letters[2:])}{self.interval(2 if 'S' in letters else 4)} {q}",
        ])  # fmt: skip

    def run_r2u2(self, spec: Path, trace: Trace) -> list[float] | None:
        samples = spec.with_suffix(".csv")
        samples.write_text("# " + as_csv(trace))
        command = [self.options.r2u2, "run", spec.name, samples.name]
        done = subprocess.run(command, cwd=spec.parent, capture_output=True, text=True, check=False)
        verdicts: list[float] = []
        # A verdict covers every sample up to its own.
        for until, truth in re.findall(r"^0:(\d+),([TF])$", done.stdout, re.MULTILINE):
            verdicts += [float(truth == "T")] * (min(int(until) + 1, SAMPLES) - len(verdicts))
        return verdicts or None

    def batch(self, folder: Path) -> Iterator[Outcome]:
        trace = {name: self.column(0, 1) for name in "pq"} | {name: self.column(-9, 9) for name in "ij"}
        trace["f"] = [self.random.choice([0.25, 0.5, 0.500001, 0.75]) for _ in range(SAMPLES)]
        spec = folder / "random.c2po"
        for index in range(FORMULAS_A_TRACE):
            section, letters = self.random.choice([("FTSPEC", "GFUR"), ("PTSPEC", "HOST")])
            formula = self.formula(index % 4, letters)
            spec.write_text(f"{self.HEAD}{section} {formula};\n")
            theirs = self.run_r2u2(spec, trace)
            ours = [float(row["out_ok"]) for row in self.run_rhomon(spec, trace, [])]
            yield f"{formula}\n  trace: {trace}", ours[: len(theirs or [])], theirs


def main() -> int:
    tools = {"stlrom": Stlrom, "r2u2": R2u2}
    parser = argparse.ArgumentParser(description="Compares `rhomon eval` with STLRom or R2U2.")
    parser.add_argument("tool", choices=tools)
    parser.add_argument("--formulas", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rhomon", default="rhomon", help="the program to run")
    parser.add_argument("--r2u2", default="r2u2_cli", help="R2U2's program")
    options = parser.parse_args()

    tool = tools[options.tool](random.Random(options.seed), options)
    same = different = refused = 0
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(0, options.formulas, FORMULAS_A_TRACE):
            for about, ours, theirs in tool.batch(Path(folder)):
                if theirs is None:
                    refused += 1
                elif ours == theirs:
                    same += 1
                else:
                    different += 1
                    print(f"{about}\n  rhomon: {ours}\n  {options.tool}: {theirs}")
    print(f"{same} agree, {different} differ, and {options.tool} gives no result for {refused}")
    return 1 if different or not same else 0


if __name__ == "__main__":
    sys.exit(main())
