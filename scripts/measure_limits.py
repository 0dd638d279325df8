"""Measures `rhomon compile` on growing specifications, and on ones past a limit.

    cargo build --release && python3 scripts/measure_limits.py target/release/rhomon

It prints the tables of docs/limits.md. It needs GNU time, and reports the least of three runs.
"""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

SIGNALS = "input int x in [-16000,16000]\ninput int y in [-16000,16000]\n"


def conjunction(count: int) -> str:
    """A third each are predicates, windows and conjunctions."""
    return SIGNALS + " and ".join(f"once[0,{n % 50 + 1}] (x > {n})" for n in range(count // 3 + 1))


def definitions(first: str, later: str, count: int) -> str:
    """In `later`, `@` stands for the definition before."""
    lines = (f"d{n + 1} = {later.replace('@', f'd{n}')}\n" for n in range(count))
    return f"{SIGNALS}d0 = {first}\n{''.join(lines)}"


GROWING: dict[str, Callable[[int], str]] = {
    "n subformulas": conjunction,
    "n formulas, each `d or once[1,3] d`": lambda n: definitions("x > y", "@ or once[1,3] @", n),
    "n numbers, each `min(d, max(d, y))`": lambda n: definitions("x", "min(@, max(@, y))", n),
}
SIZES = [100, 1_000, 10_000]
REFUSED = {
    "A file of 50 MB": "x > 1 and " * 5_000_000,
    "500,000 terms": "x+" * 250_000 + "x",
    "A million `(`": "(" * 1_000_000,
    "`1e999999999`": "x > 1e999999999",
    "A constant squared 100 times": definitions("3", "@ * @", 100),
    "A signal squared 100 times": definitions("x", "@ * @", 100),
    "`pow(x, 1000000)`": "pow(x, 1000000) > 1",
    "A window of 10¹² samples": "once[0,1e12] x > 1",
}


def measure(program: str, text: str, status: int) -> str:
    """Processor time and peak memory."""
    runs = []
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "spec.stl").write_text(text)
        command = ["time", "-f", "%U %S %M", program, "compile", "spec.stl", "-o", "out"]
        for _ in range(3):
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
            if done.returncode != status:
                sys.exit(f"exit status {done.returncode}, not {status}:\n{done.stderr}")
            user, system, kilobytes = map(float, done.stderr.splitlines()[-1].split())
            runs.append((user + system, kilobytes / 1024))
    seconds, megabytes = min(runs)
    return f"{seconds:.2f} s, {megabytes:.0f} MB"


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    program = str(Path(sys.argv[1]).resolve())
    print("| Specification |", " | ".join(f"n = {size:,}" for size in SIZES), "|")
    print("|---" * (1 + len(SIZES)) + "|")
    for name, make in GROWING.items():
        print(f"| {name} |", " | ".join(measure(program, make(n), 0) for n in SIZES), "|", flush=True)
    print("\n| Refused input | Cost |\n|---|---|")
    for name, text in REFUSED.items():
        print(f"| {name} | {measure(program, text, 2)} |", flush=True)


if __name__ == "__main__":
    main()
