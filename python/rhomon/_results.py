"""What the calls give."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._notebook import framed

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import NDArray


class Record(dict[str, Any]):
    """An object of the command's JSON. `record.name` is `record["name"]`."""

    __module__ = "rhomon"

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"there is no field {name!r}, only {', '.join(self)}") from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


class Verdicts(dict[str, Record]):
    """Each monitor's findings by its name, such as `verdict`, `min_robustness` and `violations`.

    It prints as the command's summary.
    """

    __module__ = "rhomon"

    def __init__(self, findings: Mapping[str, Record], text: str) -> None:
        super().__init__(findings)
        self._text = text

    def __str__(self) -> str:
        return self._text.rstrip()


class Results(dict[str, "NDArray[Any]"]):
    """NumPy arrays under the names of the command's CSV columns, with one row for each sample.

    `time` is first. Then each monitor has its robustness `NAME`, its verdict `NAME_ok`, and
    `NAME_partial`, which is true where the horizon ran past the end of the trace.
    `pandas.DataFrame(results)` makes a frame of them.

    Attributes:
        name: The specification's name.
        monitors: The monitors' names.
        has_time: Whether `time` is in seconds. Otherwise it is the sample's index.
        verdicts: What the trace says of each requirement.
    """

    __module__ = "rhomon"

    def __init__(
        self, arrays: Mapping[str, NDArray[Any]], name: str, has_time: bool, verdicts: Verdicts
    ) -> None:
        super().__init__(arrays)
        self.name, self.has_time, self.verdicts = name, has_time, verdicts
        self.monitors = tuple(verdicts)

    def plot(self, *monitors: str, axes: Axes | Iterable[Axes] | None = None) -> list[Axes]:
        """Draws the robustness of these monitors, or of all, with matplotlib, and gives the axes.

        Each monitor has its own axes: those given, or those of a new figure.
        """
        from ._plot import plot

        return plot(self, monitors, axes)


class Comparison(Record):
    """The fields of `rhomon compare --json`, such as `mismatches`, `samples` and `monitors`.

    It prints as the command's summary, and a notebook shows its report.

    Attributes:
        html: The self-contained report, unless `report=False` left it out.
    """

    __module__ = "rhomon"

    def __init__(self, summary: Mapping[str, Any], text: str, html: str | None) -> None:
        super().__init__(summary)
        self._text, self.html = text, html

    def __str__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str | None:
        return None if self.html is None else framed(self.html)


@dataclass(frozen=True)
class Design:
    """What `Spec.compile` wrote.

    Attributes:
        files: The path of each file.
        manifest: The ports and the timing, as in the manifest's file.
        verilog: The text of the monitor.
    """

    files: tuple[Path, ...]
    manifest: Record
    verilog: str = field(repr=False)


def read_json(text: str) -> Any:
    """The command's JSON, with records for objects."""

    def record(fields: list[tuple[str, Any]]) -> Record:
        # JSON has only finite numbers, so these two may be the strings `inf`, `-inf` and `nan`.
        extended = ("min_robustness", "error_bound")
        return Record(
            (name, float(value) if name in extended and isinstance(value, str) else value)
            for name, value in fields
        )

    return json.loads(text, object_pairs_hook=record)


def read_verdicts(findings: str, text: str) -> Verdicts:
    """Verdicts from a JSON list of findings."""
    return Verdicts({found.name: found for found in read_json(findings)}, text)
