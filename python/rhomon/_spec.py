"""A specification, and the commands as its methods."""

from __future__ import annotations

import copy
import os
from collections.abc import Callable, Mapping
from typing import Self

from . import _native
from ._errors import KeywordError, Violation, refusal, tell
from ._options import Option, Path, merged, to_flags
from ._request import Request
from ._results import Comparison, Design, Results, read_json, read_verdicts
from ._trace import Trace


class Spec:
    """A checked specification.

    Its methods are the commands of the same name, and take their options as keywords:
    `--time-unit ms` is `time_unit="ms"`, `--fixed` is `fixed=True`, and `--set a=1` is
    `set={"a": 1}`. `rhomon COMMAND --help` lists them. Bad input raises `rhomon.Error`.

    A trace is a dictionary of sequences, a pandas frame, or the path of a CSV, VCD or FST file.

    Attributes:
        text: The specification as written.
        name: Its name, which is the Verilog module's.
        signals: The signals that a trace must have.
        monitors: The monitors' names.
    """

    __module__ = "rhomon"

    def __init__(self, text: str, **options: Option) -> None:
        """Reads a specification's text.

        `period`, `set`, `dialect`, `monitor` and `declare` hold for each later call that does
        not give them again.
        """
        if not isinstance(text, str):
            cause = f"a specification's text cannot be a `{type(text).__name__}`"
            raise refusal(cause, "give a string, or call `Spec.from_file`", KeywordError)
        self._parse(text, None, options)

    @classmethod
    def from_file(cls, path: Path, **options: Option) -> Self:
        """Reads a specification's file, once. Its name may choose the dialect."""
        spec = cls.__new__(cls)
        spec._parse(_native.read(path), os.fsdecode(path), options)
        return spec

    def eval(self, trace: Trace, **options: Option) -> Results:
        """Runs the software reference, on real numbers or with `fixed=True` as the hardware does.

        It needs no outside tool. `fail_on_violation=True` raises `rhomon.Violation`.
        """
        return self._run(_native.eval, self._request("eval", options).on(trace))

    def sim(self, trace: Trace, **options: Option) -> Results:
        """Runs the Verilog clock by clock, in Verilator or with `simulator="icarus"`."""
        return self._run(_native.sim, self._request("sim", options).on(trace))

    def compare(self, trace: Trace, *, report: Path | bool = True, **options: Option) -> Comparison:
        """Checks the Verilog against both software models. A mismatch is counted, not raised.

        `report` is a file to write the HTML report to, or False to save the time of making it.
        """
        if not isinstance(report, bool):
            options = {**options, "report": report}
        request = self._request("compare", options).on(trace)
        request.report = report is not False
        summary, text, html, fails, loss = _native.compare(request)
        _conclude(text, fails, loss)
        return Comparison(read_json(summary), text, html)

    def compile(self, output: Path, *, testbench: Trace | None = None, **options: Option) -> Design:
        """Writes the Verilog and its manifest to a folder, and replaces only rhomon's own files.

        With the trace `testbench`, it adds a self-checking Verilog test bench.
        """
        request = self._request("compile", options)
        request.flags.append(f"--output={os.fsdecode(output)}")
        if testbench is not None:
            request.flags.append(f"--testbench={request.on(testbench).trace or '-'}")
        files, manifest, verilog = _native.compile(request)
        return Design(tuple(files), read_json(manifest), verilog)

    def monitor(self, **options: Option) -> _native.Monitor:
        """Starts the software reference on a trace that comes sample by sample.

        It takes the options of the specification and the hardware, such as `mode`, and `fixed`,
        `predictor` and `deadband`.
        """
        return _native.monitor(self._request("monitor", options))

    def table(self, trace: Trace, sample: int, **options: Option) -> str:
        """The on-line algorithm's robustness table at one step, as `eval --table` prints it."""
        request = self._request("eval", options).on(trace)
        request.flags.append(f"--table={sample}")
        return _native.table(request)

    def __repr__(self) -> str:
        return f"<rhomon.Spec {self.name}: {', '.join(self.monitors)}>"

    def _parse(self, text: str, path: str | None, options: Mapping[str, Option]) -> None:
        request = Request(text, path, to_flags("Spec", options))
        self.name, signals, monitors, self._notices = _native.describe(request)
        self.text, self._path, self._options = text, path, copy.deepcopy(options)
        self.signals, self.monitors = tuple(signals), tuple(monitors)

    def _request(self, call: str, options: Mapping[str, Option]) -> Request:
        flags = to_flags(call, merged(self._options, options))
        return Request(self.text, self._path, flags, self._notices)

    def _run(self, command: Callable[[Request], _native._Run], request: Request) -> Results:
        arrays, has_time, (findings, text), fails, loss = command(request)
        _conclude(text, fails, loss)
        return Results(arrays, self.name, has_time, read_verdicts(findings, text))


def _conclude(summary: str, fails: bool, loss: str | None) -> None:
    if loss:
        tell("error", loss)
    if fails:
        raise Violation(summary.rstrip())
