"""The closed loop: a driver, the engine, the monitor's unit, and a fallback on its alarm."""

import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import fmpy
from engine import STEP, Engine, Forecaster

STEPS = 3500
AHEAD = 200
FAULT_TIME = 20.0
SAFE_THROTTLE = 1.0


class Verdict(NamedTuple):
    robustness: float
    ok: bool


class Sample(NamedTuple):
    time: float
    throttle: float
    reading: float
    verdict: Verdict


# From the time, the reading and its predictions, to a verdict.
Judge = Callable[[float, float, list[float]], Verdict]


class Block:
    """One instance of the unit, of which the loop follows one monitor."""

    def __init__(self, fmu: Any, references: dict[str, int], monitor: str) -> None:
        names = ["lambda", *(f"lambda_ahead[{ahead}]" for ahead in range(1, AHEAD + 1))]
        self.fmu = fmu
        self.inputs = [references[name] for name in names]
        self.robustness, self.ok = [references[monitor]], [references[f"{monitor}_ok"]]

    def judge(self, time: float, reading: float, predictions: list[float]) -> Verdict:
        self.fmu.setReal(self.inputs, [reading, *predictions])
        self.fmu.doStep(time, STEP)
        return Verdict(self.fmu.getReal(self.robustness)[0], bool(self.fmu.getBoolean(self.ok)[0]))


@contextmanager
def load(path: str, monitor: str) -> Iterator[Block]:
    description = fmpy.read_model_description(path)
    references = {variable.name: variable.valueReference for variable in description.modelVariables}
    with TemporaryDirectory() as folder:
        fmu: Any = fmpy.instantiate_fmu(fmpy.extract(path, folder), description)
        try:
            fmu.setupExperiment(startTime=0.0)
            fmu.enterInitializationMode()
            fmu.exitInitializationMode()
            yield Block(fmu, references, monitor)
            fmu.terminate()
        finally:
            fmu.freeInstance()


def no_monitor(_time: float, _reading: float, _predictions: list[float]) -> Verdict:
    return Verdict(float("inf"), True)


def pedal(time: float) -> float:
    """The driver speeds up twice. Each change upsets the mixture for a moment, which is allowed."""
    return 1.4 if 4 <= time < 9 or 14 <= time < 30 else 1.0


def pump(time: float) -> float:
    """A failing pump has fuel enough to cruise, and no more."""
    return 2.0 if time < FAULT_TIME else 1.1


def drive(judge: Judge, *, forecast: bool, fall_back: bool) -> list[Sample]:
    """Without `forecast`, the reading is predicted to stay. A fallback lasts to the end."""
    engine, forecaster, noise = Engine(), Forecaster(), random.Random(1)
    is_limited, samples = False, []
    for index in range(STEPS):
        time = index * STEP
        reading = engine.ratio + 0.01 * (noise.random() - 0.5)
        throttle = min(pedal(time), SAFE_THROTTLE) if is_limited else pedal(time)
        engine.step(throttle, reading, pump(time))
        forecaster.step(throttle, reading)
        predictions = forecaster.forecast(throttle, AHEAD) if forecast else [reading] * AHEAD
        verdict = judge(time, reading, predictions)
        is_limited |= fall_back and not verdict.ok
        samples.append(Sample(time, throttle, reading, verdict))
    return samples
