"""An instance of a unit with its variables by name, and the results that it should give."""

import csv
import ctypes
import os
import re
import subprocess
import threading
from pathlib import Path

import fmpy
from fmpy import fmi2

OK, WARNING, DISCARD, ERROR = range(4)
# FMPy changes the whole process's working folder while it loads a unit.
LOADING = threading.Lock()


class Unit:
    def __init__(self, path="unit.fmu"):
        self.path = path
        self.folder = fmpy.extract(path, Path(path + ".files").absolute())
        self.description = fmpy.read_model_description(path)
        self.variables = {it.name: it for it in self.description.modelVariables}
        self.outputs = [name for name, it in self.variables.items() if it.causality == "output"]


class Instance:
    def __init__(self, unit, start=0.0, stop=None, ready=True):
        self.unit = unit
        self.messages = []
        # FMPy's proxy is left out, so the messages are the format strings as the unit wrote them.
        self.callbacks = fmi2.fmi2CallbackFunctions()
        self.callbacks.logger = fmi2.fmi2CallbackLoggerTYPE(self.hear)
        with LOADING:
            self.fmu = fmi2.FMU2Slave(
                guid=unit.description.guid,
                unzipDirectory=unit.folder,
                modelIdentifier=unit.description.coSimulation.modelIdentifier,
                instanceName="one",
            )
        self.fmu.instantiate(callbacks=self.callbacks)
        if ready:
            self.initialize(start, stop)

    def hear(self, _environment, instance, status, category, text):
        assert instance == b"one" or status == ERROR
        self.messages.append((status, category.decode(), text.decode()))

    def initialize(self, start=0.0, stop=None):
        self.fmu.setupExperiment(startTime=start, stopTime=stop)
        self.fmu.enterInitializationMode()
        self.fmu.exitInitializationMode()

    def status(self, function, *arguments):
        """Calls a C function directly, so that an error is a status and not an exception."""
        return getattr(self.fmu.dll, function)(ctypes.c_void_p(self.fmu.component), *arguments)

    def access(self, verb, name):
        variable = self.unit.variables[name]
        kind = variable.type.replace("Enumeration", "Integer")
        return getattr(self.fmu, verb + kind), [variable.valueReference]

    def set(self, values):
        for name, value in values.items():
            function, references = self.access("set", name)
            function(references, [value])

    def get(self, name):
        function, references = self.access("get", name)
        return function(references)[0]

    def step(self, time, length):
        return self.status("fmi2DoStep", time, length, 1)

    def play(self, rows, period, start=0.0):
        """The outputs after each row's step."""
        for index, row in enumerate(rows):
            self.set(row)
            assert self.step(start + index * period, period) <= WARNING, self.messages
            yield {name: self.get(name) for name in self.unit.outputs}


def write_csv(path, rows):
    with open(path, "w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def evaluate(rows, flags=""):
    """A trace cannot change a parameter, so here each is a signal of the same format."""
    spec = re.sub(r"param (\w+ \w+) = \S+", r"input \1", Path("unit.stl").read_text())
    write_csv("trace.csv", rows)
    command = [os.environ["RHOMON"], "eval", "--formula", spec, "trace.csv", "--fixed", *flags.split()]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    return [{name: float(cell) for name, cell in row.items()} for row in csv.DictReader(lines)]
