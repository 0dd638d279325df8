"""Stepping gives the rows of `eval`."""

import re

import numpy as np
import pandas as pd
import pytest

import rhomon

SOON = "input int x in [0,99]; eventually[0,2] x > 5"
TWO = """
period 10ms
input float x in [-1, 1]
input bool b
monitor soon = b -> eventually[0,30ms] x > 0.3
monitor calm = historically[0,20ms] x - prev(x) < 1
"""


def stepped(monitor, samples, predictions=lambda index: None):
    tables = [monitor.step(sample, predictions(index)) for index, sample in enumerate(samples)]
    tables.append(monitor.finish())
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


@pytest.fixture
def frame():
    random = np.random.default_rng(16)
    return pd.DataFrame({"x": random.uniform(-1, 1, 80), "b": random.random(80) < 0.5})


@pytest.mark.parametrize("fixed", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"deadband": {"x": 0.3}},
        {"mode": "now"},
        {"mode": "early"},
        {"mode": "predict", "predictor": "linear"},
    ],
)
def test_steps_give_the_rows_and_the_verdicts_of_eval(frame, options, fixed):
    spec = rhomon.Spec(TWO)
    monitor, results = (
        spec.monitor(fixed=fixed, **options),
        spec.eval(frame, fixed=fixed, **options),
    )
    np.testing.assert_equal(stepped(monitor, frame.to_dict("records")), dict(results))
    assert (monitor.verdicts, monitor.samples) == (results.verdicts, 80)


@pytest.mark.parametrize("fixed", [False, True])
def test_the_real_future_as_predictions_is_the_perfect_predictor(frame, fixed):
    spec, samples = rhomon.Spec(TWO), frame.to_dict("records")
    monitor = spec.monitor(mode="predict", fixed=fixed)
    steps = stepped(monitor, samples, lambda index: samples[index + 1 : index + 9])
    results = spec.eval(frame, mode="predict", predictor="perfect", fixed=fixed)
    np.testing.assert_equal(steps, dict(results))


def test_a_step_gives_the_results_that_it_settles():
    predicting = rhomon.Spec(SOON).monitor(mode="predict")
    assert predicting.step({"x": 3}, predictions=[{"x": 9}])["out"].tolist() == [4]
    assert predicting.step({"x": 3})["out"].tolist() == [-2]
    exact = rhomon.Spec(SOON).monitor()
    seen = [(exact.step({"x": x})["out"].tolist(), exact.violated) for x in (9, 2, 3, 4)]
    assert seen == [([], False), ([], False), ([4], False), ([-1], True)]
    assert exact.finish()["time"].tolist() == [2, 3]
    with pytest.raises(rhomon.Error, match="has ended"):
        exact.step({"x": 1})


def test_a_provisional_result_is_no_violation_until_the_end():
    monitor = rhomon.Spec("eventually x > 5").monitor()
    assert not monitor.step({"x": 1})["out_ok"][0] and not monitor.violated
    assert monitor.finish().verdicts["out"].verdict == "violated" and monitor.violated


@pytest.mark.parametrize("fixed", [False, True])
def test_a_sample_keeps_the_parameters_that_it_was_taken_with(fixed):
    text = "input int x in [0,99]; param int low = 5 in [0,9]; once[0,1] x > low"
    monitor = rhomon.Spec(text).monitor(fixed=fixed)
    assert monitor.step({"x": 10})["out"] == 5
    monitor.set("low", 9)
    assert [monitor.step({"x": 10})["out"][0] for _ in range(2)] == [5, 1]
    for name, value, message in [
        ("lwo", 1, "`low`?"),
        ("low", 10, "[0, 9]"),
        ("low", None, "missing"),
    ]:
        with pytest.raises(rhomon.Error, match=re.escape(message)):
            monitor.set(name, value)


@pytest.mark.parametrize(
    ("sample", "predictions", "message"),
    [
        ({"y": 1}, None, "sample 1 has no signal `x`"),
        (3, None, "sample 1 has no signal `x`"),
        ({"x": float("nan")}, None, "sample 1, signal `x`: `NaN` is not a finite number"),
        ({"x": None}, None, "sample 1, signal `x`: the value is missing"),
        ({"x": 50}, [{"x": 1}, {}], "sample 1, prediction 2 has no signal `x`"),
        ({"x": 50}, [{"x": "fast"}], "sample 1, prediction 1, signal `x`: `fast` is text"),
        ({"x": 50}, {"x": [1, 2]}, "the predictions of sample 1 are no list"),
    ],
)
def test_a_refused_step_does_not_count(sample, predictions, message):
    monitor = rhomon.Spec("once[0,5] next x > 0").monitor(mode="predict")
    monitor.step({"x": 1})
    with pytest.raises(rhomon.Error, match=re.escape(message)):
        monitor.step(sample, predictions)
    rows = monitor.step({"x": np.int16(2)})
    assert (rows["time"], rows["out"]) == (1, 2)


def test_what_a_stepped_monitor_cannot_do():
    spec = rhomon.Spec(SOON)
    with pytest.raises(rhomon.Error, match="predictions have no effect in exact mode"):
        spec.monitor().step({"x": 1}, [{"x": 1}])
    with pytest.raises(rhomon.Error, match="both --predictor and this step"):
        spec.monitor(mode="predict", predictor="hold").step({"x": 1}, [{"x": 1}])
    with pytest.raises(rhomon.Error, match="no later samples"):
        spec.monitor(mode="predict", predictor="perfect")
    with pytest.raises(TypeError, match="`monitor` has no option `changes`"):
        spec.monitor(changes=True)


def test_a_value_that_saturates_gives_a_warning():
    with pytest.warns(rhomon.InputWarning, match="sample 0: `x` is 500") as caught:
        rhomon.Spec(SOON).monitor(fixed=True).step({"x": 500})
    assert caught[0].filename == __file__
