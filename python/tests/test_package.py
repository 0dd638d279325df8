"""What the wheel holds, and the examples of the manual."""

import doctest
import inspect
import re
import subprocess
import sys
from importlib.metadata import files

import rhomon


def test_the_examples_of_the_manual(checkout):
    page = checkout / "docs/python.md"
    examples = re.findall(r"^```python\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
    assert len(examples) >= 6
    names = {}
    for example in examples:
        exec(compile(example, page, "exec"), names)  # noqa: S102
    assert doctest.testmod(rhomon) == (0, 3)


def test_the_wheel_has_its_licences_and_types(checkout):
    found = {file.name: file for file in files("rhomon")}
    assert {"py.typed", "_native.pyi", "_native.abi3.so"} <= set(found)
    for licence in ("LICENSE-MIT", "LICENSE-APACHE"):
        assert found[licence].read_text() == (checkout / licence).read_text()


def test_the_stubs_agree_with_the_native_module(tmp_path):
    # NumPy's own types play no part, and take long to read.
    settings = tmp_path / "mypy.ini"
    settings.write_text(
        "[mypy]\nignore_missing_imports = True\nignore_errors = True\n"
        "[mypy-numpy.*,matplotlib.*]\nfollow_imports = skip\nfollow_imports_for_stubs = True\n"
    )
    line = [sys.executable, "-m", "mypy.stubtest", "--mypy-config-file", settings, "rhomon._native"]
    checked = subprocess.run(line, capture_output=True, text=True, check=False)
    assert checked.returncode == 0, checked.stdout + checked.stderr


def test_all_that_is_public_has_a_docstring():
    for name in rhomon.__all__:
        item = getattr(rhomon, name)
        own = [member for key, member in vars(item).items() if not key.startswith("_")]
        assert all(inspect.getdoc(each) for each in [item, *own]), name
