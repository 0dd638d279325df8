"""Checking a specification against a design's signals in a cocotb test.

    async with Watch(spec, dut, dut.clk, reset=dut.rst):
        await drive(dut)

It works with cocotb 1.9 and 2.
"""

from __future__ import annotations

import logging
import warnings
from array import array
from asyncio import CancelledError
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import partial
from types import TracebackType
from typing import Any, Self

import cocotb
from cocotb.triggers import FallingEdge, NullTrigger, RisingEdge
from cocotb.utils import get_sim_time

from ._errors import Error, InputWarning, Violation, refusal
from ._options import Option
from ._results import Record, Verdicts
from ._spec import Spec

__all__ = ["Bits", "Watch"]

_LOG = logging.getLogger("cocotb.rhomon")
_WEAK_LEVELS = str.maketrans("LHlh", "0101")
# What `cocotb.pass_test` and its like raise. Each version of cocotb has them in another place.
_PASSES = ("TestSuccess", "EndTest")


@dataclass(frozen=True)
class Bits:
    """How a vector carries a number: its code is the value times 2 ** frac_bits.

    Attributes:
        source: A handle, or a function that gives a value.
        signed: Whether the code is in two's complement. By default it is if the signal's
            declared range has negative values.
        frac_bits: The position of the binary point. It may be negative.
    """

    source: Any
    _: KW_ONLY
    signed: bool | None = None
    frac_bits: int = 0


class Watch:
    """Takes a sample at each clock edge of an `async with` block, and fails on a violation.

    A sample has the values from just before the edge, as a register would see them. A reset and
    the end of the block each end a trace, and the results that were pending are then judged.

    Attributes:
        traces: The verdicts of each trace that has ended.
    """

    def __init__(
        self,
        spec: Spec,
        dut: Any,
        clock: Any,
        *,
        signals: Mapping[str, Any] | None = None,
        reset: Any = None,
        reset_n: Any = None,
        enable: Any = None,
        falling: bool = False,
        skip_unset: bool = False,
        fail_on_undecided: bool = False,
        fail_on_vacuous: bool = False,
        **options: Option,
    ) -> None:
        """Finds the signals. Nothing is sampled before `async with`.

        Args:
            spec: The requirements.
            dut: The scope that has a signal of each name in `spec.signals`.
            clock: Its rising edges take the samples, or with `falling` its falling edges.
            signals: For a signal that is elsewhere or scaled: a handle, a function or a `Bits`.
            reset: An edge with this high, or `reset_n` low, takes no sample and ends the trace.
            enable: Only an edge with this high takes a sample. A handle or a function.
            skip_unset: Whether a trace starts at the first edge without an X or a Z.
                Otherwise they fail the test.
            fail_on_undecided: Whether to fail, and not warn, if a trace ends before a deadline.
            fail_on_vacuous: Whether to fail, and not warn, if a monitor is vacuous in every trace.
            options: Those of `Spec.monitor`, such as `mode="early"` and `set={"limit": 5}`.
        """
        if reset is not None and reset_n is not None:
            raise refusal("both `reset` and `reset_n` are given", "give one of them")
        self._new_monitor = partial(spec.monitor, **options)
        self._monitor = self._new_monitor()
        self._probes = _probes(self._monitor.signals, self._monitor._signed, dut, signals or {})
        self._edge = (FallingEdge if falling else RisingEdge)(clock)
        self._reset_is_low = reset_n is not None
        self._reset = _control("reset_n", reset_n) or _control("reset", reset)
        self._reset_was_known = False
        self._enable = _control("enable", enable)
        self._skip_unset = skip_unset
        self._fails_on = {"undecided": fail_on_undecided, "vacuous": fail_on_vacuous}
        # When each sample of this trace was taken, in nanoseconds.
        self._times = array("d")
        self._doubts: list[tuple[str, str]] = []
        self.traces: list[Verdicts] = []
        self._task: Any = None
        self._has_failed = False

    async def __aenter__(self) -> Self:
        if self._task is not None:
            raise refusal("this `Watch` was used before", "make a new one for each block")
        self._task = cocotb.start_soon(self._sample())
        return self

    async def __aexit__(
        self, kind: type[BaseException] | None, error: object, traceback: TracebackType | None
    ) -> None:
        # A test that fails for another reason keeps that reason.
        passes = kind is None or kind.__name__ in _PASSES
        if passes:
            # The edge that ended the block may not have reached the sampling task yet.
            await NullTrigger()
        if cocotb.__version__.startswith("1."):
            self._task.kill()
        else:
            self._task.cancel()
        if passes:
            self._end_trace()
            self._conclude()
        elif isinstance(error, CancelledError | GeneratorExit) and not self._has_failed:
            self._stop_from_outside(can_fail=isinstance(error, CancelledError))

    def __del__(self) -> None:
        if getattr(self, "_task", True) is None:
            text = "a `Watch` checked nothing: it must stand after `async with`"
            warnings.warn(text, InputWarning, stacklevel=2)

    def _stop_from_outside(self, can_fail: bool) -> None:
        """cocotb 1 kills a task after the test is decided. cocotb 2 lets it fail the test."""
        if not can_fail:
            _LOG.warning("a `Watch` was killed, so its pending results are not judged")
            return
        try:
            self._end_trace()
            self._conclude()
        except Violation as violation:
            # cocotb shows only the type of what a cancelled task raises.
            _LOG.error("%s", violation)
            raise

    async def _sample(self) -> None:
        while True:
            await self._edge
            try:
                self._take_edge()
            except _Unknown as unknown:
                if self._skip_unset and not self._times:
                    continue
                self._has_failed = True
                hint = "" if self._times else "; `skip_unset=True` waits until all are known"
                raise Violation(f"{unknown} at {_now()}{hint}") from None
            except Exception as error:
                self._has_failed = True
                if isinstance(error, Error):
                    error.add_note(f"  at {_now()}")
                raise

    def _take_edge(self) -> None:
        if self._reset is not None:
            try:
                is_active = bool(self._reset.read()) != self._reset_is_low
            except _Unknown:
                # A test often starts its clock before it drives the reset.
                if self._reset_was_known:
                    raise
                return
            self._reset_was_known = True
            if is_active:
                self._end_trace()
                return
        if self._enable is None or self._enable.read():
            self._monitor.step({name: probe.read() for name, probe in self._probes.items()})
            self._times.append(get_sim_time("ns"))
            if self._monitor.violated:
                self._fail_on_violations(self._monitor.verdicts)

    def _end_trace(self) -> None:
        if not self._times:
            return
        verdicts = self._monitor.finish().verdicts
        self.traces.append(verdicts)
        self._fail_on_violations(verdicts, ended=True)
        for found in verdicts.values():
            if found.verdict == "undecided":
                text = f"{self._describe(found, found.undecided)}: the trace ended at {_now()}"
                self._doubts.append(("undecided", text))
        self._monitor, self._times = self._new_monitor(), array("d")

    def _fail_on_violations(self, verdicts: Verdicts, ended: bool = False) -> None:
        when = f"found at {_now()}" + (", where the trace ended" if ended else "")
        lines = [
            f"{self._describe(found, found.violations)}; {when}"
            for found in verdicts.values()
            if found.verdict == "violated" and (ended or not found.only_last_counts)
        ]
        if lines:
            raise Violation("\n".join(lines))

    def _describe(self, found: Record, stretches: Record) -> str:
        stretch = stretches.first[0]
        first, last = stretch["from"].sample, stretch.to.sample
        place = f"at {_ns(self._times[first])} (sample {first}), with robustness"
        if last != first:
            times = f"from {_ns(self._times[first])} to {_ns(self._times[last])}"
            place = f"{times} (samples {first} to {last}), with robustness down to"
        return f"`{found.name}` is {found.verdict} {place} {stretch.min_robustness:.15g}"

    def _conclude(self) -> None:
        if not self.traces:
            cause = "no clock edge came out of reset, with the enable high and the signals known"
            raise Violation(f"no sample was taken, so nothing was checked: {cause}")
        for name, found in self.traces[0].items():
            if all(trace[name].vacuous for trace in self.traces):
                rules = ", or of ".join(f"`{it.text}`" for it in found.implications if it.outermost)
                text = f"`{name}` is vacuous: the left side of {rules} never held"
                self._doubts.append(("vacuous", text))
        for kind, text in self._doubts:
            if not self._fails_on[kind]:
                _LOG.warning("%s", text)
        if failures := [text for kind, text in self._doubts if self._fails_on[kind]]:
            raise Violation("\n".join(failures))


class _Unknown(Exception):
    """A value has an X or a Z."""


class _Probe:
    """Reads one number from the design."""

    def __init__(self, name: str, source: Any, signed: bool | None) -> None:
        bits = source if isinstance(source, Bits) else Bits(source)
        self._name, self._frac_bits = name, bits.frac_bits
        self._signed = signed if bits.signed is None else bits.signed
        self._get: Callable[[], Any]
        if callable(bits.source):
            self._get = bits.source
        elif hasattr(type(bits.source), "value") and hasattr(bits.source, "_path"):
            self._get = lambda: bits.source.value
        else:
            cause = f"`{name}` cannot be read from a `{type(bits.source).__name__}`"
            raise refusal(cause, "give a signal such as `dut.x`, without `.value`, or a function")

    def read(self) -> Any:
        value = self._get()
        # cocotb's types for bits differ between its versions, but all print as their levels.
        if type(value).__name__ in ("BinaryValue", "LogicArray", "Logic", "Bit"):
            value = self._decode(str(value))
        return value * 2.0**-self._frac_bits if self._frac_bits else value

    def _decode(self, levels: str) -> int:
        digits = levels.translate(_WEAK_LEVELS)
        if digits.strip("01"):
            raise _Unknown(f"`{self._name}` is {levels.upper()}")
        code = int(digits, 2)
        if digits[0] == "0":
            return code
        if self._signed is None and len(digits) > 1:
            cause = f"`{self._name}` is {levels}, and nothing says whether its top bit is a sign"
            raise refusal(cause, "declare its range, or give `Bits(handle, signed=...)`")
        return code - (1 << len(digits)) if self._signed else code


def _control(name: str, source: Any) -> _Probe | None:
    return None if source is None else _Probe(name, source, signed=False)


def _probes(
    names: tuple[str, ...], signed: Mapping[str, bool], dut: Any, given: Mapping[str, Any]
) -> dict[str, _Probe]:
    for name in given:
        if name not in names:
            known = ", ".join(f"`{it}`" for it in names)
            raise refusal(f"no monitor reads a signal `{name}`", f"`signals` may have {known}")
    sources = {name: given[name] if name in given else _find(dut, name) for name in names}
    return {name: _Probe(name, source, signed.get(name)) for name, source in sources.items()}


def _find(scope: Any, name: str) -> Any:
    """The handle for a name such as `speed`, `motor.speed` or `cell[3]`."""
    try:
        for part in name.replace("]", "").replace("[", ".").split("."):
            scope = scope[int(part)] if part.isdigit() else getattr(scope, part)
    except (AttributeError, LookupError, TypeError):
        help = f'say where it is, as in `signals={{"{name}": dut.other}}`'
        raise refusal(f"the design has no signal `{name}`", help) from None
    return scope


def _ns(time: float) -> str:
    return f"{time:.15g} ns"


def _now() -> str:
    return _ns(get_sim_time("ns"))
