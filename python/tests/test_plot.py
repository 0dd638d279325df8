"""Plots, and the report in a notebook."""

import subprocess
import sys
from html.parser import HTMLParser

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot

import rhomon

matplotlib.use("agg")
HEAD = "input int x in [0, 99]; input bool p;"


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def shades(axes):
    def spans(shade):
        return [tuple(path.vertices[:2, 0]) for path in shade.get_paths()]

    return {shade.get_label(): spans(shade) for shade in axes.collections}


def test_each_kind_of_result_has_its_look():
    spec = rhomon.Spec(
        f"""period 1s; {HEAD}
        monitor sure = p -> always[0,2] x < 5
        monitor open = p -> eventually[0,2] x < 5
        monitor last = eventually x > 50"""
    )
    results = spec.eval({"x": [1, 9, 1, 1, 1, 9, 9], "p": [1, 0, 1, 0, 0, 1, 0]})
    sure, unsure, last = results.plot()
    assert shades(sure) == {"violated": [(0, 1), (5, 6)]}
    assert shades(unsure) == {"undecided": [(5, 6)]}
    assert shades(last) == {"violated": [(6, 6)]}
    assert (sure.get_title("left"), last.get_xlabel()) == ("sure: violated", "time (s)")

    whole, partial = sure.lines[-2:]
    ticks = {label.get_text(): label.get_position()[1] for label in sure.get_yticklabels()}
    rail = ticks["+∞"]
    assert list(whole.get_ydata()) == [-4, rail, 4, rail, rail, rail]
    assert (list(partial.get_xdata()), list(partial.get_ydata())) == ([5, 6], [-4, rail])
    assert 4 < rail < sure.get_ylim()[1] and "\N{MINUS SIGN}∞" not in ticks


def test_one_sample_in_a_million_shows_and_a_zoom_shows_its_rows():
    x = np.full(1_000_000, 3)
    x[618_033] = 70
    spec = rhomon.Spec("input int x in [0, 99]; monitor a = x < 50; monitor b = x < 80")
    chart, other = spec.eval({"x": x}).plot()
    curve = chart.lines[-2]
    assert len(curve.get_ydata()) < 10_000 and min(curve.get_ydata()) == -20
    chart.figure.canvas.draw()
    red, green, _, _ = np.asarray(chart.figure.canvas.buffer_rgba()).astype(int).T
    column, row = chart.transData.transform((618_033, 49))
    near = slice(int(column) - 2, int(column) + 3), red.shape[1] - int(row)
    assert max(red[near] - green[near]) > 50

    other.set_xlim(618_032, 618_035)
    assert list(curve.get_ydata()) == [47, 47, -20, 47, 47]
    assert shades(chart) == {"violated": [(618_033, 618_034)]}


def test_stretches_past_those_in_the_verdicts_and_uneven_rows_are_shaded():
    spec = rhomon.Spec(f"{HEAD} p -> always[0,2] x < 5")
    x = np.append(np.tile([9, 1, 1, 1], 1100), [1, 9])
    (chart,) = spec.eval({"x": x, "p": x > 0}).plot()
    chart.set_xlim(4397, 4401)
    assert shades(chart) == {"violated": [(4396, 4397), (4399, 4401)]}

    x = np.repeat([1, 9, 1], 100)
    (chart,) = spec.eval({"x": x, "p": x > 0}, changes=True).plot()
    assert shades(chart) == {"violated": [(98, 200)]}


def test_the_users_own_axes_and_the_shortest_results():
    spec = rhomon.Spec(f"{HEAD} monitor a = p; monitor b = p -> x > 1")
    _, own = pyplot.subplots()
    results = spec.eval({"x": [1], "p": [False]})
    assert results.plot("b", axes=own) == [own]
    assert own.get_title("left") == "b: satisfied, but vacuous"
    with pytest.raises(rhomon.Error, match="2 monitors to plot, on 1 axes"):
        results.plot(axes=own)
    with pytest.raises(rhomon.Error, match="no monitor `c`"):
        results.plot("c")
    assert [shades(chart) for chart in spec.monitor().finish().plot()] == [{}, {}]


def test_without_matplotlib_the_error_says_what_to_install():
    script = """if True:
        import sys, rhomon
        results = rhomon.Spec("x > 0").eval({"x": [1]})
        assert "matplotlib" not in sys.modules
        sys.modules["matplotlib"] = None
        results.plot()"""
    line = [sys.executable, "-c", script]
    run = subprocess.run(line, capture_output=True, text=True, check=False)
    assert "plotting needs matplotlib" in run.stderr.splitlines()[-1]


def test_a_notebook_gets_the_report_in_a_frame_of_its_own():
    spec, tags = rhomon.Spec("input int x in [0, 9]; x < 5"), []
    comparison = spec.compare({"x": [1, 7]}, simulator="icarus")
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(comparison._repr_html_())
    ((tag, attributes),) = tags
    assert (tag, attributes["sandbox"]) == ("iframe", "allow-scripts")
    assert attributes["srcdoc"] == comparison.html
    assert spec.compare({"x": [1]}, simulator="icarus", report=False)._repr_html_() is None
