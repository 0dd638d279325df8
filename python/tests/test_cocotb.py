"""The cocotb helper, in one run of real cocotb and Icarus on `cocotb_bench/`."""

import re
import sys
from importlib.metadata import version
from pathlib import Path
from xml.etree import ElementTree

import pytest

BENCH = Path(__file__).with_name("cocotb_bench")

# Whether each case passes, and what its log must say. Times count from the case's start.
ENDINGS = {
    "an_undriven_reset_and_its_unknown_registers_are_passed_over": (True, None),
    "a_violation_stops_the_test": (
        False,
        "Violation: `low` is violated at 45 ns (sample 2), with robustness -3; found at 45 ns",
    ),
    "the_last_edge_counts": (False, "`low` is violated at 35 ns"),
    "the_only_edge_counts": (False, "`low` is violated at 35 ns"),
    "nothing_counts_after_the_block": (True, None),
    "a_missed_deadline": (False, "at 45 ns (sample 2), with robustness -inf; found at 75 ns"),
    "a_pending_violation_at_the_end": (
        False,
        "`calm` is violated from 25 ns to 35 ns (samples 0 to 1), with robustness down to -10",
    ),
    "a_pending_violation_at_a_forced_pass": (False, "-10; found at 35 ns, where the trace ended"),
    "a_watch_in_a_task_that_outlives_the_test": (
        (True, "pending results are not judged")
        if version("cocotb").startswith("1.")
        else (False, "`calm` is violated at 25 ns")
    ),
    "a_pending_violation_at_a_reset": (False, "-10; found at 45 ns, where the trace ended"),
    "early_mode_does_not_wait": (False, "at 35 ns (sample 1), with robustness -10; found at 35 ns"),
    "a_reset_forgets_the_past": (True, "`answered` is undecided at 25 ns"),
    "an_undecided_result_may_fail": (False, "Violation: `answered` is undecided at 35 ns"),
    "a_vacuous_monitor_warns": (True, "`request -> eventually[1,3] grant` never held"),
    "a_vacuous_monitor_may_fail": (False, "Violation: `answered` is vacuous"),
    "a_whole_trace_is_judged_at_its_end": (False, "Violation: `b` is violated at 45 ns"),
    "only_enabled_edges_count": (False, "at 65 ns (sample 2), with robustness -1;"),
    "no_sample_is_no_pass": (False, "no sample was taken"),
    "falling_edges_and_parameters": (False, "at 30 ns (sample 1), with robustness -2;"),
    "each_kind_of_signal_has_its_value": (True, None),
    "a_sign_is_not_guessed": (False, "`level` is 11111001, and nothing says"),
    "an_unknown_bit_fails": (False, "`level` is 0000X0Z1 at 35 ns; `skip_unset=True`"),
    "unknown_bits_are_skipped_only_at_the_start": (False, "`level` is ZZZZZZZZ at 55 ns\n"),
    "a_reset_that_becomes_unknown_fails": (False, "`reset` is X at 35 ns"),
    "another_failure_keeps_its_reason": (False, "RuntimeError: the test's own reason"),
    "mistakes_are_explained": (True, "a `Watch` checked nothing"),
}


@pytest.fixture(scope="module")
def endings(tmp_path_factory):
    try:
        from cocotb_tools.runner import get_runner
    except ImportError:
        with pytest.warns(UserWarning, match="experimental"):
            from cocotb.runner import get_runner

    folder, runner = tmp_path_factory.mktemp("cocotb"), get_runner("icarus")
    where = {"hdl_toplevel": "device", "build_dir": folder}
    with pytest.MonkeyPatch.context() as patch:
        # Otherwise the runner raises at a case that fails.
        patch.delenv("PYTEST_CURRENT_TEST")
        patch.setattr(sys, "path", [str(BENCH), *sys.path])
        patch.setenv("PYTHONDONTWRITEBYTECODE", "1")
        runner.build(sources=[BENCH / "device.v"], timescale=("1ns", "1ps"), **where)
        results = runner.test("cases", log_file=folder / "log", **where)

    cases = ElementTree.parse(results).iter("testcase")
    passed = {case.get("name"): case.find("failure") is None for case in cases}
    assert list(passed) == list(ENDINGS)
    log = (folder / "log").read_text()
    _, *parts = re.split(r"running (?:cases\.)?(\w+) \(", log)
    logs = dict(zip(parts[::2], parts[1::2]))
    return {name: (passed[name], from_its_start(logs[name])) for name in ENDINGS}


def from_its_start(log):
    start = float(re.search(r"started at ([\d.]+)", log)[1])
    return re.sub(r"([\d.]+) ns", lambda time: f"{round(float(time[1]) - start, 3):g} ns", log)


@pytest.mark.parametrize("case", ENDINGS)
def test_each_case_ends_as_it_must(endings, case):
    (passed, log), (passes, words) = endings[case], ENDINGS[case]
    assert passed == passes, log
    assert words in log if words else "WARNING" not in log, log
    assert log.count("is violated") <= 1 and "RuntimeError: the test went on" not in log
