"""Each call gives what the command gives."""

import io
import json
import logging
import pickle
import re
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rhomon

SOON = "input int x in [0,99]; eventually[0,2] x > 5"
XS = [9, 2, 3, 4, 7, 1]
ICARUS = {"simulator": "icarus"}


def assert_as_printed(results, printed):
    assert printed.returncode == 0, printed.stderr
    rows = pd.read_csv(io.StringIO(printed.stdout))
    pd.testing.assert_frame_equal(pd.DataFrame(results).astype(float), rows.astype(float))


def test_results_are_arrays_under_the_names_of_the_csv():
    results = rhomon.Spec(SOON).eval({"x": XS}, mode="exact", fixed=False)
    assert {name: (array.dtype, array.tolist()) for name, array in results.items()} == {
        "time": (float, [0, 1, 2, 3, 4, 5]),
        "out": (float, [4, -1, 2, 2, 2, -4]),
        "out_ok": (bool, [1, 0, 1, 1, 1, 0]),
        "out_partial": (bool, [0, 0, 0, 0, 1, 1]),
    }
    assert (results.monitors, results.has_time) == (("out",), False)
    found = results.verdicts["out"]
    assert (found.verdict, found.violations.first[0].to.sample) == ("violated", 1)
    assert "violated at sample 1" in str(results.verdicts)


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, ""),
        ({"mode": "now", "fixed": True}, "--mode now --fixed"),
        ({"mode": "early", "monitor": ["phi_ft"]}, "--mode early --monitor phi_ft"),
        ({"mode": "predict", "predictor": "linear"}, "--mode predict --predictor linear"),
        ({"bits": np.int64(6), "changes": np.True_}, "--bits 6 --changes"),
        ({"deadband": {"lambda": 0.01}, "resample": None}, "--deadband lambda=0.01"),
        ({"period": timedelta(milliseconds=5)}, "--period 5ms"),
    ],
)
def test_a_file_and_a_frame_give_the_commands_rows(checkout, command, options, flags):
    spec, trace = checkout / "examples/air_fuel.stl", Path("start.csv")
    lines = (checkout / "examples/air_fuel.csv").read_text().splitlines(keepends=True)
    trace.write_text("".join(lines[:700]))
    printed = command("eval", spec, trace, *flags.split())
    for given in (trace, pd.read_csv(trace, comment="#")):
        assert_as_printed(rhomon.Spec.from_file(spec).eval(given, **options), printed)


@pytest.mark.parametrize(
    ("dialect", "file", "text", "monitor"),
    [
        ("breach", "a.stl", "phi := ev_[0,1] (x[t] > 5)", "phi"),
        ("c2po", "a.c2po", "INPUT x: int; FTSPEC phi: F[0,1] x > 5;", "phi"),
        ("smv", "a.smv", "MODULE main VAR x: 0..99; LTLSPEC F x > 5", "out"),
    ],
)
def test_dialects(command, dialect, file, text, monitor):
    Path(file).write_text(text)
    printed = command("eval", file, "-", "--period=1s", stdin="x\n1\n9\n2\n")
    for spec in (
        rhomon.Spec(text, dialect=dialect, period=1),
        rhomon.Spec.from_file(file, period="1s"),
    ):
        assert (spec.signals, spec.monitors) == (("x",), (monitor,))
        assert_as_printed(spec.eval({"x": [1, 9, 2]}), printed)


def test_a_calls_options_join_those_of_the_spec():
    text = "param int a = 0; param int b = 0; param bool on = false; on and x > a + b"
    spec = rhomon.Spec(text, set={"a": 1, "on": True})
    assert spec.eval({"x": [10]}, set={"b": 2})["out"] == 7
    assert spec.eval({"x": [10]})["out"] == 9


def test_a_spec_and_its_results_can_go_to_another_process():
    Path("soon.stl").write_text(SOON)
    spec = rhomon.Spec.from_file("soon.stl")
    Path("soon.stl").unlink()
    results = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(spec)).eval({"x": XS})))
    assert (results.name, results["out"][0], results.verdicts["out"].min_robustness) == (
        "soon",
        4,
        -1,
    )


def test_predictions_from_a_file():
    predictions = {"sample": [1, 1], "ahead": [1, 2], "x": [3, 50]}
    pd.DataFrame(predictions).to_csv("ahead.csv", index=False)
    results = rhomon.Spec(SOON).eval({"x": [9, 2]}, mode="predict", predictions=Path("ahead.csv"))
    assert results["out"].tolist() == [4, 45]


def test_the_table(command):
    printed = command("eval", "--formula", SOON, "-", "--table", 1, stdin="x\n9\n2\n")
    assert rhomon.Spec(SOON).table({"x": [9, 2]}, 1) == printed.stdout != ""


def test_compile_writes_the_commands_files(command):
    Path("soon.stl").write_text(SOON)
    design = rhomon.Spec.from_file("soon.stl").compile("rtl", lanes=8, reset="async", clock="50MHz")
    command("compile", "soon.stl", "-o", "again", "--lanes=8", "--reset=async", "--clock=50MHz")
    assert {path.name: path.read_text() for path in design.files} == {
        path.name: path.read_text() for path in Path("again").iterdir()
    }
    assert (design.manifest.lanes, design.manifest.inputs[0].width) == (8, 7)
    assert design.verilog == Path("rtl/soon.v").read_text()


def test_a_test_bench_from_arrays_is_that_of_the_file():
    pd.DataFrame({"x": XS}).to_csv("x.csv", index=False)
    spec = rhomon.Spec(SOON)
    arrays, file = spec.compile("a", testbench={"x": XS}), spec.compile("b", testbench="x.csv")
    assert len(arrays.files) > len(spec.compile("c").files)
    assert [path.read_text() for path in arrays.files] == [path.read_text() for path in file.files]


@pytest.mark.parametrize("options", [{}, {"mode": "early"}, {"lanes": 2}, {"engine": True}])
def test_the_hardware_gives_the_fixed_point_results(options):
    spec = rhomon.Spec(SOON)
    expected = spec.eval({"x": XS}, fixed=True, **options)
    np.testing.assert_equal(dict(spec.sim({"x": XS}, **ICARUS, **options)), dict(expected))


def test_a_comparison_has_the_fields_of_the_json(command):
    Path("x.csv").write_text("x\n" + "\n".join(map(str, XS)))
    line = ["compare", "--formula", SOON, "x.csv", "--simulator=icarus"]
    comparison = rhomon.Spec(SOON).compare({"x": XS}, report="page.html", junit="a.xml", **ICARUS)
    assert (comparison.mismatches, comparison.monitors[0].verdict) == (0, "violated")
    assert comparison == json.loads(command(*line, "--json").stdout)
    assert str(comparison) == command(*line).stdout.rstrip()
    assert comparison.html == Path("page.html").read_text()
    assert "<failure" in Path("a.xml").read_text()


def test_a_mismatch_is_counted():
    other = rhomon.Spec(SOON.replace("> 5", "> 6")).compile("rtl")
    Path("other.v").write_text(other.verilog)
    comparison = rhomon.Spec(SOON).compare({"x": XS}, verilog="other.v", report=False, **ICARUS)
    assert comparison.mismatches > 0 and comparison.html is None


def test_results_that_the_engine_lost_give_a_warning():
    spec = rhomon.Spec("input int x in [0,99]; eventually[0,9] x > 5")
    with pytest.warns(rhomon.InputWarning, match="capacity"):
        results = spec.sim({"x": range(30, 10, -1)}, engine=True, capacity=2, **ICARUS)
    assert np.isnan(results["out"]).any()


def test_a_violation_raises_only_on_request():
    spec = rhomon.Spec(SOON)
    assert spec.eval({"x": [9]}, fail_on_violation=True)["out_ok"].all()
    with pytest.raises(rhomon.Violation, match="violated at sample 1"):
        spec.eval({"x": XS}, fail_on_violation=True, junit="a.xml")
    assert "<failure" in Path("a.xml").read_text()


def test_vacuity():
    spec = rhomon.Spec("x > 50 -> eventually[0,2] x < 5")
    found = spec.eval({"x": XS}).verdicts["out"]
    assert (found.verdict, found.vacuous, found.implications[0].held) == ("satisfied", True, 0)
    with pytest.raises(rhomon.Violation, match="never held in 6 samples"):
        spec.eval({"x": XS}, fail_on_vacuous=True)


def test_an_error_is_the_commands_with_its_excerpt(command):
    Path("bad.stl").write_text("input int x\nalways[0,1s] x > 3\n")
    with pytest.raises(rhomon.Error) as raised:
        rhomon.Spec.from_file("bad.stl")
    error = pickle.loads(pickle.dumps(raised.value))
    assert str(error) == command("check", "bad.stl").stderr.rstrip()
    assert "always[0,1s] x > 3" in str(error) and "period" in error.help and error.kind == "input"


def test_a_missing_tool_is_an_error_of_its_own_kind(monkeypatch):
    monkeypatch.setenv("RHOMON_IVERILOG", "no-such-program")
    with pytest.raises(rhomon.Error, match="no-such-program") as raised:
        rhomon.Spec(SOON).sim({"x": XS}, **ICARUS)
    assert raised.value.kind == "tool"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mdoe": "now"}, "`eval` has no option `mdoe`\n  help: did you mean `mode`?"),
        ({"simulator": "icarus"}, "it is an option of `sim`, `compare`"),
        ({"table": 3}, "call `Spec.table`"),
        ({"fixed": "no"}, "`fixed` is a switch, and cannot be 'no'"),
        ({"bits": True}, "`bits` cannot be a `bool`"),
        ({"mode": ["now"]}, "`mode` cannot be a `list`"),
        ({"period": np.timedelta64(10, "ns")}, "`period` cannot be a `timedelta64`"),
        ({"mode": "soon"}, "invalid value 'soon' for '--mode <MODE>'\n  [possible values: exact,"),
        ({"capacity": 4}, "--engine"),
        ({"mode": "predict"}, "--mode predict needs predictions"),
        ({"junit": "x.csv"}, "writing x.csv would overwrite the input x.csv"),
    ],
)
def test_wrong_options(options, message):
    Path("x.csv").write_text("x\n1\n")
    with pytest.raises(rhomon.Error, match=re.escape(message)) as raised:
        rhomon.Spec(SOON).eval("x.csv", **options)
    assert "--help" not in str(raised.value)


@pytest.mark.parametrize("name", ["eval", "sim", "compare", "compile"])
def test_every_option_of_the_command_is_a_keyword(command, name):
    flags = set(
        re.findall(r"^ +(?:-\w, )?--([\w-]+)", command(name, "--help").stdout, re.MULTILINE)
    )
    unlike = {"formula", "help", "json", "output", "summary", "table"}
    assert {flag.replace("-", "_") for flag in flags - unlike} == set(
        rhomon._options.keywords(name)
    )


def test_warnings_point_at_the_caller_and_notices_are_logged(caplog):
    with pytest.warns(rhomon.InputWarning, match="column `x`, index 1: `x` is 500") as caught:
        rhomon.Spec(SOON).eval({"x": [1, 500]}, fixed=True)
    assert [warning.filename for warning in caught] == [__file__]
    with caplog.at_level(logging.INFO, "rhomon"):
        spec = rhomon.Spec("period 10ms; eventually[0,25ms] x > 0")
        spec.eval({"x": [1]})
    assert len(caplog.messages) == 1 and "25ms" in caplog.messages[0]


def test_the_command_keeps_its_exit_statuses_and_starts_without_numpy(command):
    assert command("--version").stdout == f"rhomon {rhomon.__version__}\n"
    line = ["eval", "--formula", "x > 0", "-"]
    assert command(*line, "--fail-on-violation", stdin="x\n0\n").returncode == 1
    assert command(*line, stdin="y\n0\n").returncode == 2
    script = "import sys, rhomon.__main__; sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)
