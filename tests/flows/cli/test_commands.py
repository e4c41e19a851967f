"""The commands that solve nothing, and the flags."""

import json
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

import pandas as pd
import pytest

CONFIGS = files("plotplan.configs")
DATA = Path(__file__).parents[2] / "data"
C3MR, PRECOOLING = CONFIGS / "c3mr.yaml", DATA / "c3mr-precooling-published.csv"


def test_version(plotplan):
    assert plotplan("--version").stdout == f"plotplan {version('plotplan')}\n"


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


@pytest.mark.parametrize(("flags", "risk"), [([], 959_076), (["--as-published"], 627_479)])
def test_evaluate_gives_the_reference_values(plotplan, flags, risk):
    answer = json.loads(plotplan("evaluate", C3MR, PRECOOLING, "--json", *flags).stdout)
    costs = {"connection_cost": 309_147, "risk_cost": risk, "land_cost": 1_185_213}
    assert answer.pop("violations") == []
    totals = dict.fromkeys(("total_cost", "all_in_cost"), sum(costs.values()))
    assert answer == pytest.approx(costs | totals | {"road_cost": 0}, abs=2)


def test_evaluate_lists_violations_and_writes_a_report(plotplan, tmp_path):
    arguments = "evaluate", CONFIGS / "dmr-fpso.yaml", DATA / "dmr-fpso-published.csv"
    assert "V-1 and E-1 are 1.5 m apart" in plotplan(*arguments, "--report", "marked", status=1).stdout
    assert "V-1 and E-1" in (tmp_path / "marked" / "report.html").read_text(encoding="utf-8")
    assert "breaks no rule" in plotplan(*arguments, "--tolerance", 4).stdout
    assert "--tolerance" in plotplan(*arguments, "--tolerance", "nan", status=2).stderr


def test_evaluate_stores_a_manual_run_even_if_it_breaks_rules(plotplan, table, tmp_path):
    arguments = "evaluate", CONFIGS / "dmr-fpso.yaml", DATA / "dmr-fpso-published.csv"
    assert "give --out too" in plotplan(*arguments, "--note", "as printed", status=2).stderr
    assert "cannot be stored" in plotplan(*arguments, "--out", "outputs", "--as-published", status=2).stderr
    answer = json.loads(plotplan(*arguments, "--out", "outputs", "--tolerance", 4, "--json").stdout)
    assert "marked as not legal" in plotplan(*arguments, "--out", "outputs", "--note", "as printed", status=1).stdout
    legal, broken = table("runs").sort_values("run_id").itertuples()
    assert (legal.run_id, legal.total_cost, legal.violation_count) == (answer["run_id"], answer["total_cost"], 0)
    assert (broken.solver, broken.note, broken.violation_count) == ("manual", "as printed", len(table("violations")))
    assert all(words in plotplan("compare", "outputs").stdout for words in ("manual  as printed", "B is not legal"))
    (page := tmp_path / "outputs" / "reports" / broken.run_id / "report.html").unlink()
    plotplan("report", "outputs")
    assert "V-1 and E-1" in page.read_text(encoding="utf-8")
    plotplan("report", "outputs", "--against", legal.run_id)
    assert f"Nothing has moved since run {legal.run_id}" in page.with_name("plot-plan.dxf").read_text(encoding="utf-8")


def test_evaluate_shows_the_change_since_the_run_that_a_layout_came_from(plotplan, tmp_path):
    arguments = "evaluate", CONFIGS / "dmr-fpso.yaml", "--tolerance", 4
    first = json.loads(plotplan(*arguments, DATA / "dmr-fpso-published.csv", "--out", "all", "--json").stdout)
    layout = pd.read_csv(file := tmp_path / "all" / "reports" / first["run_id"] / "layout.csv")
    layout.loc[layout.id == "V-1", "site_x"] += 2
    layout.to_csv(tmp_path / "copy.csv", index=False)
    layout.drop(columns="run_id").to_csv(file, index=False)
    assert all(words in plotplan(*arguments, file).stdout for words in (f"since run {first['run_id']}", "1 item moved"))
    assert "is not in outputs" in plotplan(*arguments, "copy.csv").stderr
    second = json.loads(plotplan(*arguments, "copy.csv", "--out", "all", "--json").stdout)
    assert second["change"]["all_in_cost"] == pytest.approx(second["all_in_cost"] - first["all_in_cost"])
    assert [(move["id"], move["metres"]) for move in second["change"]["moved"]] == [("V-1", pytest.approx(2))]
    assert pd.read_parquet(tmp_path / "all" / "runs").start_run_id.dropna().tolist() == [first["run_id"]]
    assert plotplan("compare", "all").stdout.startswith("All-in cost, from A to B")


def test_example_lists_copies_and_never_overwrites(plotplan, tmp_path):
    assert "dmr-fpso" in plotplan("example").stdout
    plotplan("example", "c3mr", "new/folder")
    copy = tmp_path / "new" / "folder" / "c3mr.yaml"
    assert copy.read_bytes() == C3MR.read_bytes()
    copy.write_text("mine")
    assert "exists already" in plotplan("example", "c3mr", "new/folder", status=2).stderr
    assert copy.read_text() == "mine"
    assert "Did you mean c3mr?" in plotplan("example", "../c3mr", status=2).stderr
    assert "gas-survey.xlsx and gas-survey.dxf" in plotplan("example", "gas-survey").stdout


def test_convert_and_schema(plotplan):
    plotplan("convert", C3MR, "c3mr.xlsx")
    assert plotplan("check", "c3mr.xlsx", "--json").stdout == plotplan("check", C3MR, "--json").stdout
    assert "equipment" in json.loads(plotplan("schema").stdout)["properties"]


def test_all_bad_flags_are_named_at_once(plotplan):
    said = plotplan("run", C3MR, "--time-limit", "nan", "--solver", "best", "--workers", 0, status=2).stderr
    assert [line.partition(":")[0] for line in said.splitlines()] == ["--solver", "--time-limit", "--workers"]
    assert "one or the other" in plotplan("run", C3MR, "--ignore-risk", "--risk-weight", 2, status=2).stderr
    assert "--colour" in plotplan("run", C3MR, "--colour", status=2).stderr


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--seed", 10**19], "--seed: should be less"),  # the tables could not hold it
        (["--work-limit", 0], "--work-limit: should be greater than 0"),
        (["--milp-solver", "glpk"], "--milp-solver: should be 'builtin', 'highs-mip'"),
    ],
)
def test_a_bad_option_is_refused_before_solving(plotplan, flags, words):
    assert plotplan("run", C3MR, "--direct", *flags, status=2).stderr.startswith(words)
