import json
import signal
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

import pytest

CONFIGS = files("plotplan.configs")
DATA = Path(__file__).parents[1] / "data"
C3MR, PRECOOLING = CONFIGS / "c3mr.yaml", DATA / "c3mr-precooling-published.csv"


def test_version(plotplan):
    assert plotplan("--version").stdout == f"plotplan {version('plotplan')}\n"


@pytest.mark.parametrize("arguments", [["--help"], ["check", C3MR], ["evaluate", C3MR, PRECOOLING]], ids=lambda a: a[0])
def test_light_commands_import_nothing_heavy(plotplan, arguments):
    log = plotplan(*arguments, PYTHONPROFILEIMPORTTIME="1").stderr
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}
    assert "plotplan" in imported
    assert not imported & {"prefect", "dask", "distributed", "numba", "pyomo", "pandas"}


def test_the_solvers_do_without_scipy_stats_and_leave_it_usable(plotplan):
    script = "import sys, plotplan.stages; print('pyomo' in sys.modules, 'scipy.stats' in sys.modules); "
    script += "from scipy.stats import norm; print(norm.cdf(0))"
    assert plotplan("-c", script, tool="python").stdout.split() == ["True", "False", "0.5"]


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
    check = start("plotplan", "check", C3MR, PYTHONPATH=str(tmp_path))
    assert check.finish() == 128 + number
    assert check.output == "Stopped.\n"


def test_scripts_of_earlier_installs_still_start(plotplan):
    said = plotplan("-c", "from plotplan_flows.cli.commands import main; main()", "--version", tool="python").stdout
    assert said == f"plotplan {version('plotplan')}\n"


def test_check_shows_each_hazard(plotplan, write_plant):
    def edit(plant):
        dow = {"material_factor": 21, "f1": 2, "f2": 2.5}
        plant["equipment"][1] |= {"dow": dow}
        plant["equipment"][2] |= {"dow": {"material_factor": 21, "gauge_pressure": 1000}}

    lines = [line.split() for line in plotplan("check", write_plant(edit=edit)).stdout.splitlines()]
    rows = {line[0]: line[1:] for line in lines if line}
    assert rows["pumps:"] == ["5", "items,", "4", "lines,", "3", "hazards"]
    assert rows["feed-1"] == ["given", "15.0", "0.500"]
    assert rows["feed-2"][:4] == ["dow", "105.0", "intermediate", "26.9"]
    assert rows["feed-3"][-1] == "pressure"


def test_check_json_is_a_plant_file(plotplan, tmp_path):
    printed = plotplan("check", C3MR, "--json").stdout
    (tmp_path / "again.json").write_text(printed)
    assert len(json.loads(printed)["equipment"]) == 24
    assert plotplan("check", "again.json", "--json").stdout == printed


def test_check_names_rules_that_conflict(plotplan, write_plant):
    plant = write_plant(edit=lambda plant: plant["structure"].update(max_length=3.5, max_width=3.5))
    assert "feed-2" in plotplan("check", plant, status=1).stderr


def test_names_are_neither_markup_nor_control_codes(plotplan, write_plant):
    name = "[bold]압축[/red] :smile:"
    shown = plotplan("check", write_plant({name: 2}), FORCE_COLOR="1").stdout
    assert name in shown
    assert "\x1b]0;" not in plotplan("check", "\x1b]0;title\x07.yaml", status=2).stderr


@pytest.mark.parametrize(("flags", "risk"), [([], 959_076), (["--as-published"], 627_479)])
def test_evaluate_gives_the_reference_values(plotplan, flags, risk):
    answer = json.loads(plotplan("evaluate", C3MR, PRECOOLING, "--json", *flags).stdout)
    costs = {"connection_cost": 309_147, "risk_cost": risk, "land_cost": 1_185_213}
    assert answer.pop("violations") == []
    assert answer == pytest.approx(costs | {"total_cost": sum(costs.values())}, abs=2)


def test_evaluate_lists_violations_and_writes_a_report(plotplan, tmp_path):
    arguments = "evaluate", CONFIGS / "dmr-fpso.yaml", DATA / "dmr-fpso-published.csv"
    assert "V-1 and E-1 are 1.5 m apart" in plotplan(*arguments, "--report", "marked", status=1).stdout
    assert "V-1 and E-1" in (tmp_path / "marked" / "report.html").read_text(encoding="utf-8")
    assert "breaks no rule" in plotplan(*arguments, "--tolerance", 4).stdout
    assert "--tolerance" in plotplan(*arguments, "--tolerance", "nan", status=2).stderr


def test_example_lists_copies_and_never_overwrites(plotplan, tmp_path):
    assert "dmr-fpso" in plotplan("example").stdout
    plotplan("example", "c3mr", "new/folder")
    copy = tmp_path / "new" / "folder" / "c3mr.yaml"
    assert copy.read_bytes() == C3MR.read_bytes()
    copy.write_text("mine")
    assert "exists already" in plotplan("example", "c3mr", "new/folder", status=2).stderr
    assert copy.read_text() == "mine"
    assert "Did you mean c3mr?" in plotplan("example", "../c3mr", status=2).stderr


def test_convert_and_schema(plotplan):
    plotplan("convert", C3MR, "c3mr.xlsx")
    assert plotplan("check", "c3mr.xlsx", "--json").stdout == plotplan("check", C3MR, "--json").stdout
    assert "equipment" in json.loads(plotplan("schema").stdout)["properties"]


def test_all_bad_flags_are_named_at_once(plotplan):
    said = plotplan("run", C3MR, "--time-limit", "nan", "--solver", "best", "--workers", 0, status=2).stderr
    assert [line.partition(":")[0] for line in said.splitlines()] == ["--solver", "--time-limit", "--workers"]
    assert "one or the other" in plotplan("run", C3MR, "--ignore-risk", "--risk-weight", 2, status=2).stderr
    assert "--colour" in plotplan("run", C3MR, "--colour", status=2).stderr
