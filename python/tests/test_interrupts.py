"""Long calls let other threads run, stop on Ctrl-C, and leave nothing behind."""

import contextlib
import os
import signal
import subprocess
import threading
import time
from pathlib import Path

import pytest

import rhomon

SPEC = "period 1us; input int x in [0,99]; eventually[0,20us] x > 5"
# Far more samples than any test could wait for.
ENDLESS = {"time": [row / 2 for row in range(100_000)], "x": [1] * 100_000}


def processes():
    """Each live process's id, parent and name."""
    for path in Path("/proc").glob("[0-9]*/stat"):
        try:
            start, _, rest = path.read_text().rpartition(") ")
        except OSError:
            continue
        state, parent = rest.split()[:2]
        if state != "Z":
            yield int(path.parent.name), int(parent), start.partition("(")[2]


def children():
    return [name for _, parent, name in processes() if parent == os.getpid()]


def workers():
    names = []
    for path in Path("/proc/self/task").glob("*/comm"):
        with contextlib.suppress(OSError):
            names.append(path.read_text())
    return names.count("rhomon\n")


def caught_signals():
    status = Path("/proc/self/status").read_text()
    mask = int(status.partition("SigCgt:")[2].split()[0], 16)
    return [number for number in range(1, 32) if mask >> (number - 1) & 1]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def interrupt(call, once):
    """Sends Ctrl-C from a thread, which runs only if the call has released the interpreter."""

    def send():
        try:
            wait_until(once)
        finally:
            os.kill(os.getpid(), signal.SIGINT)

    # A shell ignores the signal for a job in the background.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    handlers, sender = caught_signals(), threading.Thread(target=send)
    with pytest.raises(KeyboardInterrupt):
        sender.start()
        call()
    sender.join()
    wait_until(lambda: not workers())
    assert (children(), caught_signals()) == ([], handlers)
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The folder for temporary files, with a cache of the test's own beside it."""
    (tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "scratch"))
    monkeypatch.setenv("RHOMON_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "scratch"


@pytest.fixture
def stuck_compiler(tmp_path, monkeypatch):
    """Stands in for Icarus, and starts a child that never ends. Gives that child's id, once known."""
    script, found = tmp_path / "stuck", tmp_path / "pid"
    script.write_text(
        f'#!/bin/sh\nsleep 1000 &\necho $! >"{found}.new"\nmv "{found}.new" "{found}"\nwait\n'
    )
    script.chmod(0o755)
    monkeypatch.setenv("RHOMON_IVERILOG", str(script))
    return lambda: found.exists() and int(found.read_text())


def wait_for_end_of(pid):
    wait_until(lambda: all(other != pid for other, _, _ in processes()))


@pytest.mark.parametrize("options", [{"mode": "now"}, {"mode": "predict", "predictor": "linear"}])
def test_eval(options):
    spec = rhomon.Spec(SPEC)
    interrupt(lambda: spec.eval(ENDLESS, time_unit="s", changes=True, **options), once=workers)
    assert spec.eval({"x": [9]})["out"] == 4


@pytest.mark.parametrize("name", ["sim", "compare"])
def test_a_running_simulator(scratch, name):
    call = getattr(rhomon.Spec(SPEC), name)
    interrupt(
        lambda: call(ENDLESS, time_unit="s", simulator="icarus"), once=lambda: "vvp" in children()
    )
    assert not list(scratch.iterdir())


def test_a_build_that_does_not_end(scratch, stuck_compiler):
    spec = rhomon.Spec(SPEC)
    interrupt(lambda: spec.compare({"x": [1]}, simulator="icarus"), once=stuck_compiler)
    wait_for_end_of(stuck_compiler())
    assert not list(scratch.iterdir())


def test_the_command_ends_its_tools_and_dies_of_the_signal(scratch, stuck_compiler):
    Path("x.csv").write_text("x\n1\n")
    line = ["rhomon", "sim", "--formula", SPEC, "x.csv", "--simulator", "icarus"]
    with subprocess.Popen(line, stderr=subprocess.PIPE) as running:
        wait_until(stuck_compiler)
        running.send_signal(signal.SIGINT)
        assert (running.communicate()[1], running.returncode) == (b"", -signal.SIGINT)
    wait_for_end_of(stuck_compiler())
    assert not list(scratch.iterdir())
