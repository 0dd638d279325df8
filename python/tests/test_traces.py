"""Each kind of column gives the right result, or an error that names it."""

import array
import re
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import rhomon

X = np.array([3, 0, 7, 1])
NAN = float("nan")
WIDE = "input int x in [0, 18446744073709551615]; x > 9007199254740992"


def robustness(trace, text="x > 0", **options):
    return rhomon.Spec(text).eval(trace, **options)["out"].tolist()


def unaligned(values):
    return np.frombuffer(b"\0" + values.tobytes(), values.dtype, offset=1)


@pytest.mark.parametrize(
    "column",
    [
        *(X.astype(kind) for kind in "bBhIlLqefdgO"),
        *(X.astype(kind) for kind in (">f8", ">i8", ">u8", ">i2")),
        X.astype(float).repeat(2)[::2],
        X[::-1].copy()[::-1],
        np.column_stack([X, X]).astype(float)[:, 1],
        unaligned(X.astype(float)),
        unaligned(X),
        X.astype(np.dtype(float).newbyteorder().newbyteorder()),
        np.ma.masked_array(X),
        [3, False, 7.0, True],
        (np.float32(3), np.False_, np.uint64(7), Fraction(1)),
        array.array("h", X.tolist()),
        pd.Series(X, index=[9, 8, 7, 6]),
        pd.array(X, dtype="Int64"),
        pd.Categorical(X),
    ],
    ids=lambda column: f"{type(column).__name__}-{getattr(column, 'dtype', '')}",
)
def test_any_type_and_layout(column):
    assert robustness({"x": column}) == [3, 0, 7, 1]
    assert robustness({"x": column, "time": range(4)}, period=1) == [3, 0, 7, 1]


@pytest.mark.parametrize(
    "column", [[True, False], np.array([True, False]), pd.array([True, False])]
)
def test_booleans(column):
    assert robustness({"x": column}, "input bool x; x") == [np.inf, -np.inf]


@pytest.mark.parametrize("kind", [list, np.array, pd.Series, pd.Categorical, np.bytes_])
def test_names_of_an_enum(kind):
    names = ["park", "Drive"]
    column = np.array(names, kind) if kind is np.bytes_ else kind(names)
    text = "input enum gear {park, reverse, drive}; gear == drive"
    assert robustness({"gear": column}, text) == robustness({"gear": [0, 2]}, text)
    assert robustness({"gear": ["drive", 0]}, text) == [np.inf, -np.inf]
    with pytest.raises(rhomon.Error, match="(?s)`gear`, index 1: `driv` is no name.*`drive`?"):
        robustness({"gear": ["park", "driv"]}, text)


@pytest.mark.parametrize("kind", [list, np.array, lambda values: np.array(values, np.uint64)])
def test_integers_beyond_53_bits_are_exact_or_refused(kind):
    trace = {"x": kind([2**53, 2**53 + 1])}
    assert robustness(trace, WIDE, fixed=True) == [0, 1]
    with pytest.raises(rhomon.Error, match="(?s)`x`, index 1: 9007199254740993 has more.*--fixed"):
        robustness(trace, WIDE)


def test_integers_beyond_63_bits_do_not_wrap():
    text = f"input int x in [0, {2**64 - 1}]; x > {2**64 - 3}"
    assert robustness({"x": np.array([2**64 - 1], np.uint64)}, text, fixed=True) == [2]
    assert robustness({"x": [2**70, 0.5]}) == [2**70, 0.5]


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (np.array([1, NAN, 3]), "`y`, index 1: `NaN` is not a finite number"),
        ([1, 2, np.inf], "`y`, index 2: `inf` is not a finite number"),
        ([1, None, 3], "`y`: at index 1, the value is missing"),
        (np.ma.masked_array([1, 2, 3], [0, 0, 1]), "`y`: at index 2, the value is missing"),
        (pd.array([1, None, 3], dtype="Int64"), "`y`, index 1: `NaN`"),
        (pd.array([True, None, True]), "`y`: at index 1, the value is missing"),
        ([1, 2], "column `y` has length 2, but `x` has 3"),
        (np.ones((3, 2)), "`y`: it has the shape (3, 2)"),
        ([[1], [2], [3]], "`y`: at index 0, a `list` is no number"),
        (np.ones(3, complex), "`y`: its values are of the type complex128"),
        ([1, 2, np.complex64(1)], "`y`: at index 2, a `complex64` is no number"),
        (["1", "2", "3"], "`y`, index 0: `1` is text, and `y` is no enum"),
        (np.arange(3).astype("m8[s]"), "`y`: it has dates or durations"),
        ([1, 2, 2**200], "`y`: at index 2, the number is wider than 128 bits"),
        ("abc", "column `y` is a `str`"),
        ({1, 2, 3}, "column `y` is a `set`"),
        (np.array(1.0), "column `y` is a `ndarray`"),
        (5, "column `y` is a `int`"),
    ],
)
def test_a_bad_column_is_named(column, message):
    with pytest.raises(rhomon.Error, match=re.escape(message)):
        robustness({"x": [1, 2, 3], "y": column}, "x > y")


@pytest.mark.parametrize(
    ("trace", "message"),
    [
        ({}, "there are no columns"),
        ({"x": np.array([])}, "column `x` has no values"),
        ({"speed": [1]}, "no column `x`"),
        (pd.DataFrame([[1, 2]], columns=["x", "x"]), "two columns are named `x`"),
        ([1, 2], "a `list` is no trace"),
        ("missing.csv", "cannot read missing.csv"),
        ({"x": [1, 2], "time": [1, 0]}, "`time`, index 1: time goes backwards"),
        ({"x": [1, 2], "time": np.array([0, "NaT"], "M8[s]")}, "`time`: at index 1, the value is"),
        ({"x": [1, 2], "time": np.array([0, 1], "m8[ps]")}, "`time`: its times do not fit"),
    ],
)
def test_a_bad_trace(trace, message):
    with pytest.raises(rhomon.Error, match=re.escape(message)):
        robustness(trace)


def test_columns_that_are_not_read_may_hold_anything():
    frame = pd.DataFrame({"Speed": X, "note": ["a", None, 1j, []], 7: NAN})
    assert robustness(frame, map={"x": "Speed"}) == [3, 0, 7, 1]
    assert robustness(frame.to_records(index=False), map={"x": "Speed"}) == [3, 0, 7, 1]


SECONDS = pd.to_timedelta([0, 10, 30], unit="ms")
DATES = pd.Timestamp("2024-03-31 00:59:59.990", tz="Europe/London") + SECONDS


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"time": [0, 0.01, 0.03]}),
        pd.DataFrame({"Time [ms]": [0, 10, 30]}),
        pd.DataFrame({"timestamp": DATES}),
        pd.DataFrame({"t": SECONDS}),
        pd.DataFrame(index=DATES),
        pd.DataFrame(index=DATES.tz_convert(None).rename("when")),
        pd.DataFrame(index=DATES.tz_convert(None).to_period("ms")),
        pd.DataFrame(index=SECONDS),
        pd.DataFrame(index=[0, 0.01, 0.03]),
        pd.DataFrame(index=pd.Index([0, 10, 30], name="time_ms")),
        pd.DataFrame(index=pd.MultiIndex.from_arrays([list("aab"), SECONDS], names=["run", "t"])),
        pd.DataFrame({"time": [0, 0.01, 0.03]}, index=[9.0, 8.0, 7.0]),
        pd.DataFrame({"time": [0, 0.01, 0.03]}).set_index("time", drop=False),
    ],
)
def test_the_time_of_a_frame(frame):
    results = rhomon.Spec("period 10ms; x > 0").eval(frame.assign(x=[1, 2, 3]))
    assert results["time"].tolist() == [0, 0.01, 0.02, 0.03]
    assert results["out"].tolist() == [1, 2, 2, 3]


def test_an_index_of_row_numbers_is_no_time_and_any_index_can_be_left_out():
    spec = rhomon.Spec("period 1s; x > 0")
    assert spec.eval(pd.DataFrame({"x": [1, 2]}, index=[5, 9]))["time"].tolist() == [0, 1]
    frame = pd.DataFrame({"x": [1, 2]}, index=[5.0, 9.0])
    assert spec.eval(frame, map={"time": ""})["time"].tolist() == [0, 1]


def test_times_come_back_as_they_were_given():
    times = np.concatenate([np.arange(2, 5000) * 0.01, 1.7e9 + np.arange(99) / 7])
    results = rhomon.Spec("x > 0").eval({"time": times, "x": times})
    assert (results["time"] == times).all() and results.has_time


def test_results_own_their_memory():
    trace = {"x": np.arange(600_000.0)}
    out = rhomon.Spec("x > 0").eval(trace)["out"]
    trace["x"][:] = 0
    out += 1
    assert (out == np.arange(1, 600_001)).all()


def test_series_bring_their_index_and_must_agree_on_it():
    spec = rhomon.Spec("period 1s; x > y")
    x = pd.Series([1, 2], index=pd.to_timedelta([0, 2], unit="s"))
    assert spec.eval({"x": x, "y": -x})["out"].tolist() == [2, 2, 4]
    with pytest.raises(rhomon.Error, match="column `y` has another index than `x`"):
        spec.eval({"x": x, "y": x[::-1]})
