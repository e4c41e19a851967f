"""The public Python surface."""

from importlib.resources import files
from pathlib import Path

import pandas as pd
import pytest
from plants import item, plant_of

import plotplan

C3MR = files("plotplan.configs") / "c3mr.yaml"
PRECOOLING = Path(__file__).parent / "data" / "c3mr-precooling-published.csv"


def two_pumps(**structure):
    """Best side by side: 4 m² of land at 10, and 1 m of pipe at 5."""
    equipment = pd.DataFrame({"id": ["P-1", "P-2"], "length": 2, "width": 1, "height": 1})
    connections = pd.DataFrame({"from": ["P-1"], "to": ["P-2"], "pipe_cost": [5]})
    structure |= {"floors": 1, "floor_height": 5}
    return plotplan.plant_from_frames(equipment, connections, structure=structure, prices={"land": 10})


@pytest.fixture(scope="module")
def result():
    return plotplan.solve(two_pumps(), work_limit=10, workers=1)


def test_every_public_name_exists_and_is_documented():
    manual = (Path(__file__).parents[1] / "docs" / "running.md").read_text(encoding="utf-8")
    for name in plotplan.__all__:
        assert getattr(plotplan, name)
        assert f"`{name}" in manual
    assert not hasattr(plotplan, "Folder")


def test_solve_gives_data_frames(result):
    assert result.total_cost == pytest.approx(45)
    assert result.tables["costs"].total_cost.sum() == pytest.approx(45)
    assert list(result.tables["equipment"].id) == ["P-1", "P-2"]
    assert list(result.tables["modules"].status) == ["optimal"]


def test_a_result_is_written_as_a_run(result, tmp_path):
    assert Path(result.write(tmp_path), "report.html").exists()
    assert list(pd.read_parquet(tmp_path / "runs").run_id) == [result.run_id]


def test_a_graph_is_solved_like_its_plant():
    graph = plotplan.to_graph(two_pumps())
    assert plotplan.solve(graph, solver="search", work_limit=10).total_cost == pytest.approx(45)


def test_evaluate_takes_a_results_own_table(result):
    evaluation = plotplan.evaluate(two_pumps(), result.tables["equipment"])
    assert (evaluation.total_cost, evaluation.violations) == (pytest.approx(45), [])


def test_evaluate_takes_a_frame_and_lists_violations():
    layout = pd.DataFrame({"id": ["P-1", "P-2"], "x": [1, 3], "y": 0.5, "floor": 1, "rotated": False})
    evaluation = plotplan.evaluate(two_pumps(min_gap=1), layout.set_index("id"))
    assert evaluation.total_cost == pytest.approx(4 * 10 + 2 * 5)
    assert ["P-1 and P-2" in violation for violation in evaluation.violations] == [True]
    with pytest.raises(plotplan.InputError, match=r"(?m)^layout, line 3.*P-3"):
        plotplan.evaluate(two_pumps(), layout.replace("P-2", "P-3"))


def test_an_evaluation_is_stored_and_started_from(tmp_path):
    layout = pd.DataFrame({"id": ["P-1", "P-2"], "x": [1, 3], "y": 0.5, "floor": 1})
    (evaluation := plotplan.evaluate(two_pumps(min_gap=1), layout)).write(tmp_path, note="too close")
    [run] = pd.read_parquet(tmp_path / "runs").itertuples()
    assert (run.run_id, run.solver, run.note, run.violation_count) == (evaluation.run_id, "manual", "too close", 1)
    result = plotplan.solve(two_pumps(min_gap=1), start_from="latest", out=tmp_path, solver="search", work_limit=0.1)
    [run] = result.tables["runs"].itertuples()
    assert (run.start_run_id, run.violation_count) == (evaluation.run_id, 0)
    with pytest.raises(plotplan.InputError, match="cannot be stored"):
        plotplan.evaluate(two_pumps(), layout, as_published=True).write(tmp_path)


def test_evaluate_takes_files():
    evaluation = plotplan.evaluate(C3MR, PRECOOLING, as_published=True)
    assert evaluation.tables["runs"].risk_cost.item() == pytest.approx(627_479, abs=1)


def test_bad_options_are_all_named():
    with pytest.raises(plotplan.InputError) as raised:
        plotplan.solve(two_pumps(), time_limit=-1, sead=3)
    assert raised.value.problems == (
        "time_limit: should be greater than 0, not -1",
        "sead: there is no such option; did you mean seed?",
    )


def test_an_impossible_plant_raises():
    with pytest.raises(plotplan.ImpossibleError, match="P-1"):
        plotplan.solve(two_pumps(max_length=1.5, max_width=1.5))


def test_a_size_that_is_edited_in_the_graph_changes_the_price_and_the_diameter():
    prices = {"pipe": [{"size": "2 in", "cost": 100}, {"size": "24 in", "cost": 900}]}
    lines = [{"from": "A", "to": "B", "size": "2 in"}] * 2
    graph = plotplan.to_graph(plant_of(item("A"), item("B"), connections=lines, prices=prices))
    assert graph.edges["A", "B", 0]["pipe_cost"] == 100
    graph.edges["A", "B", 0]["size"] = "24 in"
    graph.edges["A", "B", 1].update(size="24 in", pipe_cost=100)
    edited = plotplan.load_plant(graph.copy())
    assert [(line.pipe_cost, line.diameter) for line in edited.connections] == [(900, 0.6096), (100, 0.6096)]
