"""How a fresh process begins: what it imports, and how it takes a signal meanwhile."""

import signal
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

import pytest

C3MR = files("plotplan.configs") / "c3mr.yaml"
PRECOOLING = Path(__file__).parents[2] / "data" / "c3mr-precooling-published.csv"


@pytest.mark.parametrize("arguments", [["--help"], ["check", C3MR], ["evaluate", C3MR, PRECOOLING]], ids=lambda a: a[0])
def test_light_commands_import_nothing_heavy(start, arguments):
    log = start("plotplan", *arguments, fresh=True, PYTHONPROFILEIMPORTTIME="1").finish().stderr
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}
    assert "plotplan" in imported
    assert not imported & {"prefect", "dask", "distributed", "numba", "pyomo", "pandas"}


def test_the_stages_import_neither_pyomo_nor_scipy_stats_until_a_solver_needs_them(start):
    script = "import sys, plotplan.stages; print('pyomo' in sys.modules, 'scipy.stats' in sys.modules)"
    assert start("python", "-c", script, fresh=True).finish().stdout.split() == ["False", "False"]


# Python runs this as it starts. The signal then comes as the command imports a module, or in a finaliser just then.
SIGNAL_AT_IMPORT = """
import os, sys

class Finalised:
    def __del__(self):
        send()

def send():
    os.kill(os.getpid(), {number})

class Finder:
    def find_spec(self, name, *_):
        if name == "{module}":
            {how}()

sys.meta_path.insert(0, Finder())
"""


@pytest.mark.parametrize(
    ("module", "how", "number"),
    [
        ("importlib.metadata", "send", signal.SIGINT),
        ("typer", "send", signal.SIGINT),
        ("typer", "send", signal.SIGTERM),
        ("plotplan.formats.convert", "send", signal.SIGINT),
        ("plotplan.formats.convert", "Finalised", signal.SIGINT),
    ],
)
def test_a_signal_during_imports_stops_quietly(start, tmp_path, module, how, number):
    (tmp_path / "sitecustomize.py").write_text(SIGNAL_AT_IMPORT.format(module=module, how=how, number=int(number)))
    check = start("plotplan", "check", C3MR, fresh=True, PYTHONPATH=str(tmp_path))
    assert check.finish(128 + number).output == "Stopped.\n"


def test_scripts_of_earlier_installs_still_start(start):
    script = "from plotplan_flows.cli.commands import main; main()"
    said = start("python", "-c", script, "--version", fresh=True).finish().stdout
    assert said == f"plotplan {version('plotplan')}\n"
