"""Exceptions, warnings and notices."""

from __future__ import annotations

import inspect
import logging
import warnings
from typing import Literal


class Error(Exception):
    """Why a call could not finish. Its text is the command's message.

    Attributes:
        kind: "input" for a wrong specification, trace or option; "tool" for an outside tool
            that is missing or failed; "hardware" for a design that broke the rules of its ports.
        code: A stable name for this kind of message, such as "missing-column".
        help: The fix. It may be empty.
    """

    __module__ = "rhomon"

    def __init__(
        self,
        text: str,
        kind: Literal["input", "tool", "hardware"] = "input",
        code: str = "usage",
        help: str = "",
    ) -> None:
        super().__init__(text)
        self.kind, self.code, self.help = kind, code, help


class KeywordError(Error, TypeError):
    """A keyword that the call does not have, or one whose value has the wrong type."""


class Violation(AssertionError):
    """A requirement failed, and an option such as `fail_on_violation` asked for an exception."""

    __module__ = "rhomon"


class InputWarning(UserWarning):
    """One of the command's warnings, such as for a value that saturated."""

    __module__ = "rhomon"


def refusal(cause: str, help: str, kind: type[Error] = Error) -> Error:
    """An error in the form of the command's."""
    return kind(f"error: {cause}\n  help: {help}", help=help)


def tell(severity: str, text: str) -> None:
    """Logs a notice, or warns at the line of the user's code that called us."""
    if severity == "notice":
        logging.getLogger("rhomon").info("%s", text)
        return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text.removeprefix(f"{severity}: "), InputWarning, stacklevel=level)
