"""Measures the events that a deadband or a gap saves, against the error that it costs.

    python3 scripts/measure_events.py target/release/rhomon vehicle_attitude.csv

It prints the table of docs/events.md. The trace is the topic `vehicle_attitude` of a PX4 log, as
pyulog's `ulog2csv` writes it.
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

SIGNALS = ["q1", "q2"]
SPECIFICATION = """period 4ms
input float q1 in [-1, 1]
input float q2 in [-1, 1]
monitor levels = norm(q1, q2) > 0.1 -> eventually[0,500ms] norm(q1, q2) < 0.08
"""
DEADBANDS = ["0.00001", "0.0001", "0.001", "0.01"]
GAPS_MS = [80, 160]
# Just above the fastest step of each signal in the sample log.
RATES = ["--rate", "q1=1.27", "--rate", "q2=0.79"]


def run(command: str, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
    words = [sys.argv[1], command, "--formula", SPECIFICATION, *arguments]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    if done.returncode or "the error bound does not hold" in done.stderr:
        sys.exit(done.stderr)
    return done


def evaluate(trace: Path, *flags: str) -> tuple[list[float], int]:
    """Each sample's robustness, and the changes that the deadbands let through."""
    done = run("eval", trace, "--time-unit", "us", *flags)
    counts = re.findall(r"ignored (\d+) of (\d+) change", done.stderr)
    events = sum(int(changes) - int(ignored) for ignored, changes in counts)
    return [float(row.split(",")[1]) for row in done.stdout.splitlines()[1:]], events


def with_gaps(trace: Path, gap_ms: int) -> str:
    """The fewest rows that leave no longer gap."""
    header, *rows = trace.read_text().splitlines()
    stamps = [int(row.split(",")[0]) for row in rows]
    kept = [0]
    for row in range(1, len(rows) - 1):
        if stamps[row + 1] - stamps[kept[-1]] > 1000 * gap_ms:
            kept.append(row)
    return "\n".join([header, *(rows[row] for row in kept), rows[-1], ""])


def deadbands(width: str) -> list[str]:
    return [word for signal in SIGNALS for word in ("--deadband", f"{signal}={width}")]


def main() -> None:
    dense = Path(sys.argv[2])
    # A deadband of 0 ignores nothing, and counts the changes.
    truth, all_events = evaluate(dense, *deadbands("0"))
    print("| Thinning | Events | Saved | Error bound | Largest error |\n|---|---|---|---|---|")

    def report(name: str, trace: Path, flags: list[str]) -> None:
        found, events = evaluate(trace, "--fixed", *flags)
        error = max(abs(a - b) for a, b in zip(found, truth, strict=True) if a != b)
        bound = json.loads(run("check", "--json", *flags).stdout)["monitors"][0]["error_bound"]
        saved = 100 * (1 - events / all_events)
        print(f"| {name} | {events:,} | {saved:.0f} % | {bound:.5f} | {error:.5f} |")

    report("None", dense, deadbands("0"))
    for width in DEADBANDS:
        report(f"Deadband {width}", dense, deadbands(width))
    with tempfile.TemporaryDirectory() as folder:
        sparse = Path(folder, "sparse.csv")
        for gap in GAPS_MS:
            sparse.write_text(with_gaps(dense, gap))
            report(f"Gap {gap} ms", sparse, [*deadbands("0"), *RATES, "--max-gap", f"{gap}ms"])


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main()
