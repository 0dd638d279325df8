"""What a unit must do. ../fmu.rs builds it, and runs one of these classes in its folder."""

import ctypes
import math
import random
import shutil
import subprocess
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import fmpy
import numpy as np
from fmpy.validation import validate_fmu
from simulator import DISCARD, ERROR, OK, WARNING, Instance, Unit, evaluate, write_csv

PERIOD = 0.01
HORIZONS = {"below": 0, "soon": 3, "huge": 1, "flag": 0}


def signals(rng):
    """Half of `x` lies between two codes, and some of each number is past the ends of its port."""
    return {
        "x": rng.choice([rng.randint(-80, 80) / 8, rng.uniform(-5, 5), 1e300]),
        "n": rng.randint(-20, 150),
        "b": rng.randint(0, 1),
        "gear": rng.randint(-1, 4),
        "big": rng.choice([rng.randint(-20, 20) / 2, rng.uniform(-2e12, 2e12)]),
    }


def trace(seed, length=300):
    rng = random.Random(seed)
    rows = [signals(rng) for _ in range(length)]
    for index, row in enumerate(rows):
        row.update(limit=[1.3, 0.125, 0.375, 9][index // 20 % 4], armed=int(index % 50 < 40))
    return rows


def settled(results, horizons, time_of):
    """What `exact` mode shows after each sample."""
    for index in range(len(results)):
        outputs = {}
        for name, horizon in horizons.items():
            sample = index - horizon
            result = results[sample] if sample >= 0 else {name: math.inf, f"{name}_ok": True}
            outputs[name], outputs[f"{name}_ok"] = result[name], result[f"{name}_ok"]
            outputs[f"{name}_time"] = time_of(max(sample, -1))
        yield outputs


class Case(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.unit = Unit()

    def assert_rows(self, found, expected):
        for index, (row, wanted) in enumerate(zip(found, expected, strict=True)):
            self.assertEqual(row, {name: wanted[name] for name in row}, f"in step {index}")

    def assert_fails(self, instance, status, message):
        self.assertEqual(status, ERROR)
        self.assertEqual(instance.messages[-1][:2], (ERROR, "logStatusError"))
        self.assertIn(message, instance.messages[-1][2])

    def test_it_is_valid(self):
        self.assertEqual(validate_fmu(self.unit.path), [])


class Exact(Case):
    def expected(self, rows, start=0.0):
        return list(settled(evaluate(rows), HORIZONS, lambda sample: start + sample / 100))

    def test_its_variables(self):
        found = {
            name: (it.type, it.causality, it.variability, it.start)
            for name, it in self.unit.variables.items()
            if not name.startswith(("soon", "huge", "flag"))
        }
        expected = {
            "x": ("Real", "input", "continuous", "0.0"),
            "n": ("Integer", "input", "discrete", "10"),
            "b": ("Boolean", "input", "discrete", "false"),
            "gear": ("Enumeration", "input", "discrete", "0"),
            "big": ("Real", "input", "continuous", "0.0"),
            "idle": ("Real", "input", "continuous", "0.0"),
            "limit": ("Real", "parameter", "tunable", "1.3"),
            "armed": ("Boolean", "parameter", "tunable", "true"),
            "below": ("Real", "output", "discrete", None),
            "below_ok": ("Boolean", "output", "discrete", None),
            "below_time": ("Real", "output", "discrete", None),
        }
        self.assertEqual(found, expected)
        items = self.unit.variables["gear"].declaredType.items
        self.assertEqual([f"{it.name}={it.value}" for it in items], ["park=0", "reverse=1", "drive=2"])
        self.assertEqual(float(self.unit.description.defaultExperiment.stepSize), PERIOD)

    def test_results_are_those_of_eval_also_after_a_reset(self):
        instance = Instance(self.unit)
        for seed, start in enumerate([0.0, -2.5, 1.7e9]):
            rows = trace(seed)
            self.assert_rows(instance.play(rows, PERIOD, start), self.expected(rows, start))
            instance.fmu.reset()
            instance.initialize([-2.5, 1.7e9, 0.0][seed])
            found = [instance.get(name) for name in ["n", "limit", "armed", "soon", "soon_ok"]]
            self.assertEqual(found, [10, 1.3, True, math.inf, True])

    def test_fmpy_simulates_it(self):
        rows = [{**row, "limit": 0.5, "armed": 1} for row in trace(3, 50)]
        names = list(signals(random))
        table = np.array(
            [(index * PERIOD, *(row[name] for name in names)) for index, row in enumerate(rows)],
            dtype=[(name, float) for name in ["time", *names]],
        )
        result = fmpy.simulate_fmu(
            self.unit.path, stop_time=0.5, input=table, start_values={"limit": 0.5}, logger=lambda *_: None
        )
        found = [{name: row[name] for name in self.unit.outputs} for row in result[1:]]
        self.assert_rows(found, self.expected(rows))

    def test_a_step_of_any_length_takes_the_samples_within_it(self):
        rng, instance = random.Random(4), Instance(self.unit)
        milliseconds, rows, seen = 0, [], []
        for row in trace(4):
            length = rng.choice([1, 3, 7, 10, 10, 25, 120])
            instance.set(row)
            self.assertLessEqual(instance.step(milliseconds / 1000, length / 1000), WARNING)
            milliseconds += length
            rows += [row] * (math.ceil(milliseconds / 10) - len(rows))
            seen.append((len(rows) - 1, {name: instance.get(name) for name in self.unit.outputs}))
        expected = self.expected(rows)
        self.assert_rows([outputs for _, outputs in seen], [expected[index] for index, _ in seen])
        self.assertEqual(sum("all get the same inputs" in it[2] for it in instance.messages), 1)

    def test_a_simulator_whose_time_drifts_gets_a_sample_in_each_step(self):
        # So late a start rounds each sum as a hundred million steps would.
        keep_time(self, start=1e6, steps=3000)

    def test_instances_in_threads_share_nothing(self):
        traces = [trace(seed, 150) for seed in range(4)]

        def play(rows):
            instance = Instance(self.unit)
            return instance, list(instance.play(rows, PERIOD))

        with ThreadPoolExecutor(4) as pool:
            runs = list(pool.map(play, traces))
        for rows, (instance, found) in zip(traces, runs):
            self.assert_rows(found, self.expected(rows))
            instance.fmu.freeInstance()

    def test_each_function_is_allowed_in_just_its_states(self):
        none = (None, 0, None)
        real, flag = ctypes.byref(ctypes.c_double()), ctypes.byref(ctypes.c_int())
        # The statuses when instantiated, initializing, stepping, terminated and failed.
        table = [
            ("fmi2SetDebugLogging", (1, 0, None), "00000"),
            ("fmi2Reset", (), "00000"),
            ("fmi2SetupExperiment", (0, 0.0, 0.0, 0, 0.0), "03333"),
            ("fmi2EnterInitializationMode", (), "03333"),
            ("fmi2ExitInitializationMode", (), "30333"),
            ("fmi2DoStep", (0.0, PERIOD, 1), "33033"),
            ("fmi2Terminate", (), "33033"),
            *((f"fmi2Get{kind}", none, "30000") for kind in ["Real", "Integer", "Boolean", "String"]),
            *((f"fmi2Set{kind}", none, "00033") for kind in ["Real", "Integer", "Boolean", "String"]),
            ("fmi2GetRealStatus", (2, real), "33003"),
            ("fmi2GetBooleanStatus", (3, flag), "33003"),
            *((f"fmi2Get{kind}Status", (0, None), "33223") for kind in ["", "Real", "Integer", "String"]),
            ("fmi2CancelStep", (), "33333"),
            ("fmi2GetFMUstate", (None,), "33333"),
            ("fmi2SetRealInputDerivatives", (*none, None), "33333"),
        ]
        path = ["fmi2EnterInitializationMode", "fmi2ExitInitializationMode", *["fmi2Terminate"] * 2]
        instance = Instance(self.unit)
        for function, arguments, expected in table:
            found = ""
            for state in range(5):
                for call in ["fmi2Reset", *path[:state]]:
                    instance.status(call)
                found += str(instance.status(function, *arguments))
            self.assertEqual(found, expected, function)
        self.assertEqual(instance.fmu.dll.fmi2Terminate(None), ERROR)
        instance.fmu.dll.fmi2FreeInstance(None)

    def test_bad_steps_are_errors(self):
        for time, length, message in [
            (2.0, 0.0, "must be above 0"),
            (2.0, -PERIOD, "must be above 0"),
            (2.0, math.nan, "must be above 0"),
            (1.99, PERIOD, "starts at 1.99 s, but the unit is at 2 s"),
            (2.01, PERIOD, "cannot go back or skip time"),
            (math.inf, PERIOD, "cannot go back or skip time"),
            (2.0, 1.01, "after the stop time of 3 s"),
        ]:
            instance = Instance(self.unit, start=2.0, stop=3.0)
            self.assert_fails(instance, instance.step(time, length), message)
            self.assert_fails(instance, instance.step(2.0, PERIOD), "not allowed after an error")
        instance = Instance(self.unit)
        self.assert_fails(instance, instance.step(0.0, 1e300), "more than 2^32 samples")

    def test_bad_references_are_errors(self):
        value = ctypes.byref(ctypes.c_double())
        for function, reference, message in [
            ("fmi2SetReal", self.unit.variables["soon"].valueReference, "`soon` cannot be set"),
            ("fmi2SetReal", self.unit.variables["n"].valueReference, "no variable of this type"),
            ("fmi2GetReal", 4294967295, "the value reference 4294967295"),
        ]:
            instance = Instance(self.unit)
            status = instance.status(function, ctypes.byref(ctypes.c_uint(reference)), 1, value)
            self.assert_fails(instance, status, message)

    def test_a_value_out_of_range_warns_once_and_nan_is_an_error(self):
        instance = Instance(self.unit)
        instance.set({"idle": math.nan})
        statuses = []
        for index, x in enumerate([4.0, 5.0, 6.0, -math.inf, 99.0]):
            instance.set({"x": x})
            statuses.append(instance.step(index * PERIOD, PERIOD))
        self.assertEqual(statuses, [OK, WARNING, OK, WARNING, OK])
        expected = [
            "`x` is 5 at 0.01 s, outside its range [-4, 4]",
            "`x` is -inf at 0.03 s, which its port cannot carry, so it saturates at -8",
        ]
        self.assertEqual(instance.messages, [(WARNING, "logStatusWarning", it) for it in expected])
        instance.set({"x": math.nan})
        self.assert_fails(instance, instance.step(0.05, PERIOD), "`x` is NaN at 0.05 s")

    def test_log_categories_choose_the_messages(self):
        instance = Instance(self.unit)
        declared = [it.name for it in self.unit.description.logCategories]
        choices = [(1, ["logEvents"]), (1, ["logStatusDiscard"]), (1, declared), (0, ["logAll"])]
        for index, (is_on, categories) in enumerate(choices):
            instance.fmu.setDebugLogging(is_on, categories)
            instance.set({"b": index % 2})
            instance.step(index * PERIOD, PERIOD)
            instance.status("fmi2GetIntegerStatus", 0, None)
        instance.fmu.setDebugLogging(1, ["100%s #r1#"])
        discarded = (DISCARD, "logStatusDiscard", "fmi2GetIntegerStatus: the unit has no such status")
        expected = [
            (OK, "logEvents", "`flag` is false from 0 s"),
            discarded,
            (OK, "logEvents", "`flag` is false from 0.02 s"),
            discarded,
            (WARNING, "logStatusWarning", "there is no log category `100%%s ##r1##`"),
        ]
        self.assertEqual([it for it in instance.messages if "`huge`" not in it[2]], expected)

    def test_a_wrong_guid_name_or_interface_gives_no_instance(self):
        instance, guid = Instance(self.unit), self.unit.description.guid.encode()
        for name, interface, given, message in [
            (b"one", 1, b"{0}", "the GUID is `{0}`"),
            (b"one", 1, None, "the GUID is ``"),
            (b"one", 0, guid, "for co-simulation only"),
            (b" ", 1, guid, "has no name"),
        ]:
            callbacks = ctypes.byref(instance.callbacks)
            made = instance.fmu.dll.fmi2Instantiate(name, interface, given, None, callbacks, 0, 0)
            self.assertIsNone(made)
            self.assert_fails(instance, ERROR, message)

    def test_it_can_be_unloaded(self):
        instance = Instance(Unit(shutil.copy("unit.fmu", "copy.fmu")))
        self.assertEqual(instance.step(0.0, PERIOD), OK)
        self.assertIn("copy.fmu.files", Path("/proc/self/maps").read_text())
        instance.fmu.freeInstance()
        self.assertNotIn("copy.fmu.files", Path("/proc/self/maps").read_text())

    def test_it_shows_only_the_standard_and_needs_only_the_c_library(self):
        library = Path(self.unit.folder, "binaries/linux64/unit.so")

        def listing(*command):
            return subprocess.check_output([*command, library], text=True).splitlines()

        symbols = [line.split()[-1] for line in listing("/usr/bin/nm", "-D", "--defined-only")]
        self.assertEqual((len(symbols), {name[:4] for name in symbols}), (34, {"fmi2"}))
        for line in listing("/usr/bin/objdump", "-p"):
            if "NEEDED" in line:
                self.assertRegex(line, r" (libc|libm|libpthread|ld-linux[-\w]*)\.so")
        notice = Path(self.unit.folder, "documentation/licenses/license.txt").read_text()
        self.assertIn("Verilator's run-time library", notice)


def keep_time(case, start, steps):
    """A simulator adds up its time, and passes either the period or the difference as the step."""
    for is_difference in [False, True]:
        instance, time = Instance(case.unit, start), start
        for _ in range(steps):
            end = time + PERIOD
            if instance.step(time, end - time if is_difference else PERIOD) != OK:
                case.fail(instance.messages)
            time = end
        case.assertEqual(instance.get("flag_time"), start + (steps - 1) / 100)


class Soak(Case):
    def test_three_million_steps(self):
        keep_time(self, start=0.0, steps=3_000_000)


class Predict(Case):
    def test_results_are_those_of_eval(self):
        rng, rows, predictions, steps = random.Random(5), trace(5), [], []
        for sample, row in enumerate(rows):
            steps.append(dict(row))
            for ahead in range(1, 5):
                predicted = signals(rng)
                predictions.append({"sample": sample, "ahead": ahead, **row, **predicted})
                steps[-1].update({f"{name}_ahead[{ahead}]": it for name, it in predicted.items()})
        write_csv("predictions.csv", predictions)
        expected = evaluate(rows, "--mode predict --predictions predictions.csv")
        self.assert_rows(Instance(self.unit).play(steps, PERIOD), expected)

    def test_its_variables(self):
        self.assertEqual(self.unit.outputs, [name + end for name in HORIZONS for end in ["", "_ok"]])
        names = [*signals(random), "idle"]
        expected = [f"{name}_ahead[{ahead}]" for name in names for ahead in range(1, 5)]
        self.assertEqual([name for name in self.unit.variables if "[" in name], expected)
        self.assertEqual(self.unit.description.variableNamingConvention, "structured")

    def test_nan_is_an_error_within_the_horizon(self):
        instance = Instance(self.unit)
        instance.set({"x_ahead[4]": math.nan})
        self.assertEqual(instance.step(0.0, PERIOD), OK)
        instance.set({"x_ahead[3]": math.nan})
        self.assert_fails(instance, instance.step(PERIOD, PERIOD), "`x_ahead[3]` is NaN at 0.01 s")


def digits(seed):
    rng = random.Random(seed)
    return [{name: rng.randint(0, 9) for name in ["cell[0]", "cell[1]", "a.b$"]} for _ in range(200)]


class NoPeriod(Case):
    def test_two_units_take_a_sample_in_each_step(self):
        other, rows = Unit("now.fmu"), digits(6)
        self.assertEqual(validate_fmu(other.path), [])
        self.assertNotEqual(other.description.guid, self.unit.description.guid)
        runs = [Instance(unit, 3.0).play(rows, 0.5, 3.0) for unit in [self.unit, other]]
        exact, now = zip(*zip(*runs))
        times = [3.0 + 0.5 * sample for sample in range(len(rows))] + [2.0]
        self.assert_rows(exact, settled(evaluate(rows, "--bits 1"), {"low": 2}, times.__getitem__))
        self.assert_rows(now, evaluate(rows, "--mode now"))


class Early(Case):
    def test_results_are_those_of_eval(self):
        rows = trace(7)
        expected = evaluate(rows, "--mode early")
        self.assertNotEqual(expected, evaluate(rows, "--mode now"))
        self.assert_rows(Instance(self.unit).play(rows, PERIOD), expected)


unittest.main()
