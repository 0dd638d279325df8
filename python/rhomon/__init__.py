"""Temporal-logic requirements: evaluated on traces, and compiled to FPGA monitors.

>>> import rhomon
>>> spec = rhomon.Spec("input int x in [0, 99]; eventually[0,2] x > 5")
>>> spec.eval({"x": [9, 2, 3, 4, 7]})["out"].tolist()
[4.0, -1.0, 2.0, 2.0, 2.0]
"""

# The command starts through this package, so NumPy is imported only where it is used.
from ._errors import Error, InputWarning, Violation
from ._native import VERSION as _VERSION
from ._native import Monitor
from ._results import Comparison, Design, Record, Results, Verdicts
from ._spec import Spec

__version__: str = _VERSION
__all__ = [
    "Comparison",
    "Design",
    "Error",
    "InputWarning",
    "Monitor",
    "Record",
    "Results",
    "Spec",
    "Verdicts",
    "Violation",
]
