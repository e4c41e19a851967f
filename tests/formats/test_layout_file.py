import csv
import io
import random
from dataclasses import replace

import pandas as pd
import pytest
from piped import routed
from plants import item, line, plant_of
from results import sample

from plotplan.errors import InputError
from plotplan.formats.csv_text import guard, unguard
from plotplan.formats.layout_file import read_layout
from plotplan.layout.layout import ModuleLayout, Placement, Pose
from plotplan.layout.streets import Streets
from plotplan.plant.derive import relabelled
from plotplan.plant.schema import Plant
from plotplan.report.layout_csv import layout_csv
from plotplan.report.take_off import take_off_csv
from plotplan.results.run import Run

AT = {
    "007": Placement(1, 1, 1),
    "=B": Placement(5, 2, 2, True),
    "'C": Placement(2, 7, 1),
    "D": Placement(1, 1, 1),
    "E": Placement(4, 1, 1),
    "\tF": Placement(1, 5, 1),
}
MODULE_OF = dict(zip(AT, ["+m"] * 3 + ["n"] * 3, strict=True))
PLANT = Plant(
    structure={"floors": 2, "floor_height": 5},
    equipment=[{"id": tag, "module": MODULE_OF[tag], "length": 2, "width": 1, "height": 1} for tag in AT],
)
ONE_MODULE = "id,x,y,floor,rotated\n007,1,1,1,false\n'=B,5,2,2,true\n''C,2,7,1,false\n"


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(content, plant=PLANT, name="layout.csv", **options):
        if isinstance(content, str):
            (tmp_path / name).write_text(content, encoding="utf-8")
        elif name.endswith("parquet"):
            content.to_parquet(name)
        else:
            content.map(lambda c: guard(c) if isinstance(c, str) else c).to_csv(
                name, index=False, quoting=csv.QUOTE_ALL
            )
        return read_layout(plant, name, **options)

    return read


def equipment_table(poses):
    rows = []
    for tag, at in AT.items():
        pose = poses[MODULE_OF[tag]]
        row = {"run_id": "r", "id": tag, "module": MODULE_OF[tag], "floor": at.floor, "rotated": at.rotated}
        row |= dict(zip(("x_m", "y_m", "site_x_m", "site_y_m"), (at.x, at.y, *pose.point(at.x, at.y)), strict=True))
        row |= {
            "module_x_m": pose.x,
            "module_y_m": pose.y,
            "module_turns": pose.turns,
            "module_mirrored": pose.mirrored,
        }
        rows.append(row)
    return pd.DataFrame(rows)


@pytest.fixture
def table():
    return equipment_table({"+m": Pose(), "n": Pose(30, 0, 1)})


@pytest.mark.parametrize("text", [ONE_MODULE, "Rev. 2\n" + ONE_MODULE.replace(",", ";").replace("id;x", "Tag;X (m)")])
def test_one_module_on_its_smallest_footprint(read, text):
    plant, layout = read(text)
    assert list(plant.items) == ["007", "=B", "'C"]
    assert layout["+m"].placements == {tag: AT[tag] for tag in plant.items}
    assert (layout["+m"].length, layout["+m"].width) == (5.5, 7.5)


def test_an_unlabelled_plant_is_one_module(read, table):
    unlabelled = relabelled(PLANT, dict.fromkeys(AT))
    plant, layout = read(table[["id", "x_m", "y_m", "floor"]], unlabelled)
    assert list(layout) == list(plant.members) == ["plant"]
    with pytest.raises(InputError, match="there is no row for D, E"):
        read(ONE_MODULE, unlabelled)


@pytest.mark.parametrize("name", ["layout.csv", "run.parquet"])
@pytest.mark.parametrize("columns", [9, 13], ids=["inferred", "given"])
@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("turns", range(4))
def test_poses(read, name, columns, mirrored, turns):
    poses = {"+m": Pose(-3.5, 2), "n": Pose(40, -20.25, turns, mirrored)}
    plant, layout = read(equipment_table(poses).iloc[:, :columns], name=name)
    assert plant == PLANT
    assert {name: module.pose for name, module in layout.items()} == poses
    assert layout["+m"].placements | layout["n"].placements == AT


def test_the_layouts_modules_win_and_may_have_a_least_size(read, table):
    table["module"] = table["module"].replace("n", "other")
    table["module_min_length"] = [20, None, None, 1, 1, 1]
    plant, layout = read(table)
    assert plant.items["D"].module == "other"
    assert (layout["+m"].length, layout["other"].length) == (20, 5)


def test_a_pose_that_the_centres_leave_open_is_noticed(read, table):
    notices = []
    table.loc[5, "module"] = "alone"
    read(table.iloc[:, :9], notify=notices.append)
    assert ["leaves its pose open" in notice for notice in notices] == [True, True]


def test_all_problems_at_once(read):
    with pytest.raises(InputError) as caught:
        read("id,x,y,floor\n007,one,1,0\n007,1,1,1\nZ,1,,1\n")
    assert caught.value.problems == (
        "layout.csv: there is no row for =B and 'C; a layout holds one whole module, or the whole plant",
        "layout.csv, line 2, column B (x): 007, x: 'one' is not a number",
        "layout.csv, line 2, column D (floor): 007, floor: must be at least 1, not 0",
        "layout.csv, line 3, column A (id): 007, id: duplicate id; an earlier row has it too",
        "layout.csv, line 4, column A (id): Z, id: the plant has no such item",
        "layout.csv, line 4, column C (y): Z: y is missing",
    )


@pytest.mark.parametrize(
    ("columns", "column", "value", "cause"),
    [
        (13, "run_id", "another", "holds several runs"),
        (13, "module_x_m", 99, "E, module_x: is 99, and 30 in other rows"),
        (13, "module", "site", "is reserved"),
        (9, "site_x_m", 99, "E: its site coordinates do not follow"),
        (7, "floor", 1, "module n has no place on the site"),
    ],
)
def test_a_whole_plant_that_does_not_add_up(read, table, columns, column, value, cause):
    table.loc[4, column] = value
    with pytest.raises(InputError, match=cause):
        read(table.iloc[:, :columns])


def test_damaged_layouts_give_a_layout_or_an_input_error(read, table, tmp_path):
    rng, outcomes = random.Random(0), set()
    for name in ("layout.csv", "run.parquet"):
        read(table, name=name)
        whole = (tmp_path / name).read_bytes()
        for _ in range(100):
            at = rng.randrange(len(whole))
            (tmp_path / name).write_bytes(whole[:at] + bytes([rng.choice(b'09-.e,"\n\xff')]) + whole[at + 1 :])
            try:
                read_layout(PLANT, name, notify=len)
                outcomes.add((name, "read"))
            except InputError as error:
                assert all(problem.startswith(name) for problem in error.problems)
                outcomes.add((name, "refused"))
        assert {(name, "read"), (name, "refused")} <= outcomes


@pytest.mark.parametrize("name", ["layout.csv", "run.parquet"])
def test_survey_coordinates_keep_every_digit(read, name):
    poses = {"+m": Pose(99_999_000.12345679, -6_543_210.123456789), "n": Pose(99_999_030.5, -6_543_210.001, 1, True)}
    table = equipment_table(poses)
    assert {name: module.pose for name, module in read(table, name=name)[1].items()} == poses
    inferred = read(table.iloc[:, :9], name=name)[1]["n"].pose
    assert (inferred.x, inferred.y) == pytest.approx((poses["n"].x, poses["n"].y), abs=1e-7, rel=0)


def test_on_a_site_even_one_module_needs_its_pose(read):
    site = {"features": [{"id": "T", "x": 0, "y": 0}]}
    plant = Plant(structure=PLANT.structure, equipment=PLANT.equipment[:3], site=site)
    with pytest.raises(InputError, match=r"module \+m has no place on the site"):
        read(ONE_MODULE, plant)
    whole, layout = read(equipment_table({"+m": Pose(7, 8, 2), "n": Pose()})[:3], plant)
    assert (whole.site, layout["+m"].pose) == (plant.site, Pose(7, 8, 2))
    alone, layout = read(ONE_MODULE, plant.replace(equipment=PLANT.equipment))
    assert (alone.anchored, layout["+m"].pose) == (False, Pose())


def test_a_turn_counts_against_the_wind(read):
    rule = {"keep": "007", "of": "=B"}
    plant = Plant(structure=PLANT.structure, equipment=PLANT.equipment[:3], site={"wind_from": 0}, upwind=[rule])
    table = equipment_table({"+m": Pose(0, 0, 2), "n": Pose()})[:3]
    assert read(table[["id", "x_m", "y_m", "floor", "module_turns"]], plant)[1]["+m"].pose == Pose(0, 0, 2)


AWKWARD = [
    *("a\nb", "a\rb", "a\r\nb", "c\r\nd", "e\r\r\nf", "g\u2028h", "i\x85j", "k\0", "l\x1a", "m\tn"),
    *('6" ,8"', '6" \n8"', '"', "o;p|q", "=r", "'=r", " '=s", "-", "n/a", "id", "1e3", "[t", "Note: u", "```"),
    *("v", "v ", " ", "\u200b \u200b w", "\u00e9", "e\u0301", "x\u00a0y", "Total"),
]


def test_any_name_survives_the_files_of_a_run(tmp_path):
    equipment = [item(tag, module=name) for name in AWKWARD for tag in (f"{name}1", name)]
    lines = [line(f"{name}1", name) for name in AWKWARD]
    structure = {"floors": 1, "floor_height": 5}
    plant = Plant(structure=structure, equipment=equipment, connections=lines, piping={})
    layout = {
        name: ModuleLayout(6, 2, {f"{name}1": Placement(1, 1, 1), name: Placement(5, 1, 1)}, Pose(20 * position, 0))
        for position, name in enumerate(AWKWARD)
    }
    run = Run(sample.tables(replace(sample.outcome(plant, layout), streets=Streets(routed(plant, layout)))))
    (tmp_path / "layout.csv").write_bytes(layout_csv(run))
    assert read_layout(plant, tmp_path / "layout.csv", notify=pytest.fail) == (plant, layout)
    take_off = csv.DictReader(io.StringIO(take_off_csv(run).decode("utf-8-sig"), newline=""))
    assert sorted(unguard(row["module"]) for row in take_off) == sorted(AWKWARD)


@pytest.mark.parametrize("slip", ["N", "n.", "ｎ"])
def test_a_module_that_one_row_spells_otherwise_is_told(read, table, slip):
    table.loc[4, "module"] = slip
    _, layout = read(table, notify=(notices := []).append)
    assert list(layout) == ["+m", "n", slip]
    assert notices == [f"layout.csv, line 6, column C (module): E, module: {slip} is not the same module as n"]


def turned(read, cells, plant=PLANT, own=""):
    header = "id,x,y,floor,rotated,turns" + ",module_turns" * bool(own)
    rows = [f"D,1,1,1,{cells}{own}", f"E,4,1,1,,{own}", f"F,1,5,1,,{own}"]
    notices = []
    _, layout = read("\n".join([header, *rows]), plant, notify=notices.append)
    return layout["n"].placements["D"].turns, notices


@pytest.mark.parametrize(("cells", "turns"), [("true,3", 3), ("false,2", 2), (",3", 3), ("true,", 1), (",", 0)])
def test_turns_or_rotated(read, cells, turns):
    assert turned(read, cells) == (turns, [])


def test_an_edit_of_rotated_alone_holds_where_it_is_plain(read):
    turns, [notice] = turned(read, "true,0", own=",0")
    assert turns == 1 and "turns: is 0, but rotated is true, which holds" in notice
    for cells, plant, own in (
        ("true,0", PLANT, ""),
        ("false,3", PLANT, ",0"),
        ("true,0", PLANT.replace(rows=(("D", "E"),)), ",0"),
    ):
        with pytest.raises(InputError, match=r"line 2, column F \(turns\): D, turns: is \d, but rotated is"):
            turned(read, cells, plant, own)


def test_a_footprint_that_has_its_free_area_by_being_longer_is_not_widened_too(tmp_path):
    plant = plant_of(item("A"), structure={"free_area": [{"floor": 1, "fraction": 0.5}]})
    (path := tmp_path / "layout.csv").write_text("id,x,y,floor,module_min_length,module_min_width\nA,1,1,1,4,2\n")
    assert read_layout(plant, path)[1]["m"].site_box == (0, 0, 4, 2)
