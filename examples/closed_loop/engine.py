"""A small port-injected engine, and a forecast of its air-fuel ratio. Flows are 1 when it cruises."""

from copy import copy
from dataclasses import dataclass

STEP = 0.01  # Seconds, and the period of air_fuel.stl.


@dataclass(slots=True)
class Engine:
    """The intake, a slow air sensor, the fuel film on the port's wall, and an integral fuel trim."""

    air: float = 1.0
    sensed_air: float = 1.0
    film: float = 1.0
    trim: float = 0.0
    ratio: float = 1.0  # Lambda. Above 1, the mixture is lean.

    def step(self, throttle: float, reading: float, pump: float = 2.0) -> None:
        """Runs for one period. `reading` is the measured ratio, and `pump` the most fuel there is."""
        self.trim = max(-0.08, min(self.trim + 0.8 * (reading - 1) * STEP, 0.08))
        self.air += (throttle - self.air) * STEP / 0.08
        self.sensed_air += (self.air - self.sensed_air) * STEP / 0.12
        injected = min(self.sensed_air * (1 + self.trim), pump)
        self.film += (injected - self.film) * STEP / 0.25
        self.ratio += (self.air / (0.7 * injected + 0.3 * self.film) - self.ratio) * STEP / 0.05


class Forecaster:
    """Runs a healthy engine beside the real one. It learns of a fault only from the readings."""

    def __init__(self) -> None:
        self.model = Engine()
        self.mismatch = 1.0  # The measured ratio over the model's, smoothed.

    def step(self, throttle: float, reading: float) -> None:
        self.mismatch += (reading / self.model.ratio - self.mismatch) * STEP / 0.05
        self.model.step(throttle, reading)

    def forecast(self, throttle: float, samples: int) -> list[float]:
        """The next readings, if the throttle and the mismatch stay as they are."""
        model, readings = copy(self.model), []
        reading = model.ratio * self.mismatch
        for _ in range(samples):
            readings.append(reading)
            model.step(throttle, reading)
            reading = model.ratio * self.mismatch
        return readings
