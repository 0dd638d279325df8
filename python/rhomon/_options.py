"""From keywords to the command's flags. The command itself says which there are."""

from __future__ import annotations

import difflib
import functools
import numbers
import os
from collections.abc import Iterable, Iterator, Mapping
from datetime import timedelta
from typing import NamedTuple, TypeAlias

from . import _native
from ._errors import KeywordError, refusal

Path: TypeAlias = str | os.PathLike[str]
Option: TypeAlias = object
"""A flag's value: a bool for a switch, a list for a flag that repeats, or a dict for NAME=VALUE."""

# The flags that choose what the command reads or prints, and what Python has in their place.
REPLACED = {
    "formula": "give the text to `rhomon.Spec`",
    "json": "the result has the same fields",
    "output": "give the folder as the first argument",
    "summary": "print the result's `verdicts`",
    "table": "call `Spec.table`",
}
# Calls that are no command take these of `eval`'s flags, by their heading or by their name.
PART_OF_EVAL = {
    "Spec": {"Specification"},
    "monitor": {"Specification", "Hardware", "Engine", "fixed", "predictor", "deadband"},
}
CALLS = ("Spec", "eval", "sim", "compare", "compile", "monitor")


class Flag(NamedTuple):
    name: str
    group: str | None
    takes_value: bool
    repeats: bool


@functools.cache
def keywords(call: str) -> dict[str, Flag]:
    """The keywords of a call, and their flags."""
    part = PART_OF_EVAL.get(call)
    flags = (Flag(*flag) for flag in _native.flags("eval" if part else call))
    return {
        flag.name.replace("-", "_"): flag
        for flag in flags
        if flag.name not in REPLACED and (not part or part & {flag.name, flag.group})
    }


def merged(earlier: Mapping[str, Option], later: Mapping[str, Option]) -> dict[str, Option]:
    """Both sets of options. A later value replaces an earlier one, but two dicts are joined."""
    options = dict(earlier)
    for keyword, value in later.items():
        before = options.get(keyword)
        if isinstance(before, Mapping) and isinstance(value, Mapping):
            value = {**before, **value}
        if value is not None or keyword not in options:
            options[keyword] = value
    return options


def to_flags(call: str, options: Mapping[str, Option]) -> list[str]:
    """The command line that these keywords stand for."""
    line: list[str] = []
    for keyword, value in options.items():
        flag = keywords(call).get(keyword)
        if flag is None:
            cause = f"`{call}` has no option `{keyword}`"
            raise refusal(cause, _advice(call, keyword), KeywordError)
        if value is None:
            continue
        if flag.takes_value:
            line += [f"--{flag.name}={text}" for text in _texts(keyword, flag, value)]
        elif not _is_bool(value):
            cause = f"`{keyword}` is a switch, and cannot be {value!r}"
            raise refusal(cause, f"write {keyword}=True or {keyword}=False", KeywordError)
        elif value:
            line.append(f"--{flag.name}")
    return line


def _advice(call: str, keyword: str) -> str:
    if keyword in REPLACED:
        return REPLACED[keyword]
    if others := [f"`{other}`" for other in CALLS if keyword in keywords(other)]:
        return f"it is an option of {', '.join(others)}"
    if near := difflib.get_close_matches(keyword, keywords(call), n=1):
        return f"did you mean `{near[0]}`?"
    return f"its options are {', '.join(sorted(keywords(call)))}"


def _texts(keyword: str, flag: Flag, value: object) -> Iterator[str]:
    if flag.repeats and isinstance(value, Mapping):
        for name, each in value.items():
            text = str(bool(each)).lower() if _is_bool(each) else _text(keyword, each)
            yield f"{name}={text}"
    elif flag.repeats and isinstance(value, Iterable) and not isinstance(value, str | bytes):
        yield from (_text(keyword, each) for each in value)
    else:
        yield _text(keyword, value)


def _text(keyword: str, value: object) -> str:
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, timedelta):
        return str(value.total_seconds())
    if isinstance(value, numbers.Number) and not _is_bool(value) and _kind(value) != "m":
        return str(value)
    cause = f"`{keyword}` cannot be a `{type(value).__name__}`"
    help = f"give a string, a number or a path, as for --{keyword.replace('_', '-')}"
    raise refusal(cause, help, KeywordError)


def _is_bool(value: object) -> bool:
    return isinstance(value, bool) or (_kind(value) == "b" and not isinstance(value, Iterable))


def _kind(value: object) -> str | None:
    """NumPy's letter for the type of one of its values."""
    return getattr(getattr(value, "dtype", None), "kind", None)
