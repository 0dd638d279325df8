import shutil
import subprocess
from pathlib import Path

import pytest

import rhomon

CHECKOUT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def outside_the_checkout(tmp_path, monkeypatch):
    assert CHECKOUT / "python" not in Path(rhomon.__file__).parents, "run python/test"
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def checkout():
    return CHECKOUT


@pytest.fixture
def command():
    """Runs the wheel's command."""
    program = shutil.which("rhomon")
    assert not Path(program).read_bytes().startswith(b"\x7fELF"), "this is not the wheel's"

    def run(*arguments, stdin=""):
        line = [program, *map(str, arguments)]
        return subprocess.run(line, input=stdin, capture_output=True, text=True, check=False)

    return run
