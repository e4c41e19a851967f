"""Layouts that place items on the site, and `layout.csv` as people edit it."""

import io
from dataclasses import replace

import pandas as pd
import pytest
import yaml
from piped import module
from plants import item, plant_of
from pytest import approx
from results import sample

from plotplan.errors import InputError
from plotplan.formats.layout_file import read_given
from plotplan.layout.audit import audit
from plotplan.layout.layout import Placement, Pose
from plotplan.layout.placed import place
from plotplan.plant.orientation import ORIENTATIONS
from plotplan.plant.schema import Plant
from plotplan.report.layout_csv import layout_csv
from plotplan.results.run import Run

PLANT = plant_of(
    item("A", 4, 2, access={"left": 1}), item("B"), item("C", module="n"), structure={"max_length": 30, "max_width": 8}
)
in_any_pose = pytest.mark.parametrize("pose", [Pose(100.5, 200, *each) for each in ORIENTATIONS], ids=str)
IN_FRAMES = ["x", "y", "rotated", "turns"]


def layout(pose):
    inside = {"A": Placement(2, 1, 1), "B": Placement(11, 2, 1, turns=3)}
    return {"m": replace(module(12, 3), placements=inside, pose=pose), "n": module(2, 2, C=(1, 1))}


def sheet(pose):
    written = layout_csv(Run(sample.evaluation(layout(pose), PLANT)))
    return pd.read_csv(io.BytesIO(written), index_col="id").astype(object)


@pytest.fixture
def read(tmp_path):
    def read(table, plant=PLANT, notify=pytest.fail):
        (tmp_path / "layout.csv").write_text(table if isinstance(table, str) else table.to_csv(), encoding="utf-8")
        return read_given(plant, tmp_path / "layout.csv", notify=notify).layout

    return read


def places(layout):
    return {tag: (*each.site_box, *each.facing.point(1, 0)) for tag, each in place(PLANT, layout).items()}


@in_any_pose
def test_the_column_of_the_pin_holds_a_module_where_it_is(pose):
    def pinned(at):
        return Plant.model_validate(PLANT.document() | {"modules": {"m": {"at": at}}})

    row = sheet(pose).loc["A"]
    at = yaml.safe_load(row["modules.at"])
    assert (at.keys(), audit(pinned(at), layout(pose))) == ({"x", "y", "turns", "mirrored"}, [])
    mistaken = audit(pinned(at | {"x": row.module_x, "y": row.module_y}), layout(pose))
    assert len(mistaken) == pose.orientation.signs.count(-1)
    assert all("the column modules.at" in each.message for each in mistaken)


@in_any_pose
def test_the_site_columns_are_enough(read, pose):
    table = sheet(pose)
    assert read(table.drop(columns=IN_FRAMES)) == layout(pose)
    found = read(table[["site_x", "site_y", "site_turns", "floor"]], notify=(notices := []).append)
    assert (places(found), audit(PLANT, found)) == (places(layout(pose)), [])
    assert found["m"].site_box == layout(pose)["m"].site_box
    assert ["m depends on its orientation" in notice for notice in notices] == [True], "for the access on one side"


@in_any_pose
def test_whichever_is_edited_holds(read, pose):
    table = sheet(pose)
    table.loc["A", ["site_x", "site_y"]] = pose.point(-1, 1)  # beyond the low edge, which follows
    table.loc["B", "site_turns"] = (table.site_turns["B"] + 1) % 4
    table.loc["B", "x"] = 10
    found = read(table)
    assert [place(PLANT, found)[tag].site_box.centre for tag in "AB"] == [pose.point(-1, 1), pose.point(10, 2)]
    assert found["m"].placements["B"].turns == (2 if pose.mirrored else 0)
    assert (found["m"].length, found["m"].width, audit(PLANT, found)) == (14, 3, [])


@in_any_pose
@pytest.mark.parametrize("column", ["site_x", "module_x"])
def test_a_module_moves_whole_by_either(read, pose, column):
    table = sheet(pose)
    table.loc[["A", "B"], column] += 7
    assert read(table) == layout(replace(pose, x=pose.x + 7))


def test_rows_of_two_runs_may_be_pasted_together(read):
    assert read(pd.concat([sheet(Pose(50, 0))[:2], sheet(Pose(80, 0))[2:]])) == layout(Pose(50, 0))


def test_pins_and_balance_set_the_low_edges(read):
    items = item("A", weight=9, at={"y": 4}), item("B", weight=1)
    plant = plant_of(*items, structure={"max_imbalance": 2})
    found = read("id,site_x,site_y,floor\nA,100,50,1\nB,110,50,1\n", plant)
    assert (found["m"].site_box, audit(plant, found)) == (approx((95, 46, 16, 5)), [])


@pytest.mark.parametrize(
    ("edits", "words"),
    [
        ({"x": 3, "site_x": 60}, r"line 2, column N \(site_x\): A, site_x: .* lie 7 m from .* empty one of the pairs"),
        ({"site_x": 60, "as_written": None}, "lie 8 m from"),
        ({"turns": 2, "site_turns": 1}, "A, site_turns: is 1, but turns and its module make it 2"),
        ({"x": None}, "A: x is missing"),
        ({"x": None, "y": None, "site_y": None}, "A: site_y is missing"),
        ({"site_turns": 90}, "site_turns: must be at most 3"),
        ({"as_written": "x=1"}, "as_written: is not as plotplan wrote it"),
    ],
)
def test_what_is_unclear_is_refused(read, edits, words):
    table = sheet(Pose(50, 0))
    table.loc["A", [*edits]] = [*edits.values()]
    with pytest.raises(InputError, match=words):
        read(table)


def test_a_header_without_coordinates_names_both_kinds(read):
    with pytest.raises(InputError, match="no header row names id with x and y, or site_x and site_y"):
        read("id,floor\nA,1\n")
