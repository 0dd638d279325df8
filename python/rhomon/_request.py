"""What the native module needs for one call."""

from __future__ import annotations

import os
from dataclasses import dataclass, field

from ._trace import Column, Trace, columns


@dataclass
class Request:
    text: str
    path: str | None
    flags: list[str]
    # The notices that the user has had already.
    known_notices: list[str] = field(default_factory=list)
    trace: str | None = None
    columns: list[Column] | None = None
    expected_rows: int = 0
    report: bool = False

    def on(self, trace: Trace) -> Request:
        """Adds the trace."""
        if isinstance(trace, str | os.PathLike):
            self.trace = os.fsdecode(trace)
        else:
            self.columns = columns(trace)
            self.expected_rows = max((column.rows for column in self.columns), default=0)
        return self
