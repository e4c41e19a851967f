import random
from dataclasses import replace

import pytest
from editor.editing import edited, evaluated, items, modules, places, small_layout, small_plant
from legal_plants import plant_and_layout
from plants import item, plant_of

from plotplan.editor.edits import Mirror, Move, Pin, Place, ToFloor, Turn
from plotplan.editor.jobs import tables_of
from plotplan.editor.marks import mark_of
from plotplan.editor.snapping import snapped
from plotplan.editor.state import Selection
from plotplan.errors import InputError
from plotplan.formats.layout_file import read_layout
from plotplan.layout.layout import ModuleLayout, Placement, Pose
from plotplan.layout.pricing import price
from plotplan.layout.streets import NO_STREETS
from plotplan.plant.orientation import ORIENTATIONS, Orientation
from plotplan.report.layout_csv import layout_csv
from plotplan.results.run import Run


@pytest.mark.parametrize("orientation", ORIENTATIONS)
@pytest.mark.parametrize(("dx", "dy"), [(20, 0), (-20, 0), (0, 20), (0, -20)])
def test_the_footprint_follows_an_item_on_any_side_while_the_others_stay(orientation, dx, dy):
    before = evaluated(layout=small_layout(*orientation))
    after = edited(before, Move(selection=items("B"), dx=dx, dy=dy))
    (x, y, *rest), around = places(before)["B"], after.box_around(items("A", "B", "C"))
    assert places(after) == places(before) | {"B": (x + dx, y + dy, *rest)}
    assert after.layout["m"].site_box == pytest.approx(around.grown(0.5))
    assert edited(after, Move(selection=items("B"), dx=-dx, dy=-dy)).layout == before.layout


def test_room_to_spare_on_another_side_is_kept():
    layout = small_layout() | {"m": ModuleLayout(10, 12, small_layout()["m"].placements)}
    assert edited(evaluated(layout=layout), Move(selection=items("B"), dx=-1, dy=0)).layout["m"].site_box == (
        0,
        0,
        9,
        12,
    )


def test_columns_stay_where_they_are():
    after = edited(evaluated(small_plant(structure={"side_step": 2})), Move(selection=items("C"), dx=-0.3, dy=-2.5))
    assert after.layout["m"].site_box == (-2, 0, 12, 6)


@pytest.mark.parametrize(
    "keys",
    [{"structure": {"keep_out": [{"x": 0, "y": 3, "length": 1, "width": 1}]}}, {"modules": {"m": {"at": {"x": 0}}}}],
)
def test_an_edge_that_the_plant_file_measures_from_does_not_draw_in(keys):
    after = edited(evaluated(small_plant(**keys)), Move(selection=items("A", "C"), dx=1, dy=0))
    assert (after.layout["m"].site_box, after.violations) == ((0, 0, 10, 8), [])


@pytest.mark.parametrize("orientation", ORIENTATIONS)
@pytest.mark.parametrize("selection", [items("A"), modules("m")])
def test_a_turn_is_anticlockwise_on_the_site_and_about_the_centre(orientation, selection):
    before = evaluated(layout=small_layout(*orientation))
    after = edited(before, Turn(selection=selection))
    assert after.placed["A"].facing == before.placed["A"].facing.then(Orientation(1))
    assert after.box_around(selection).centre == pytest.approx(before.box_around(selection).centre)


def test_typed_coordinates_are_an_items_centre_or_a_modules_low_corner():
    before = evaluated(layout=small_layout(2))
    after = edited(before, Place(selection=modules("m"), x=100), Place(selection=items("C"), x=104, y=-7))
    assert (after.layout["m"].site_box[0], places(after)["C"][:2]) == (100, (104, -7))


def pumps(**keys):
    """P-A and P-B stand in a row, and T1 on P-A."""
    tags = {"P-A": Placement(2, 1, 1), "P-B": Placement(2, 4, 1), "T1": Placement(2, 1, 2), "V1": Placement(12, 1, 1)}
    equipment = (item(tag, 4, 2, side_by_side=True) for tag in tags)
    plant = plant_of(*equipment, structure={"floors": 3, "min_gap": 1}, stacks=[["P-A", "T1"]])
    return evaluated(plant, {"m": ModuleLayout(14, 8, tags | keys)})


@pytest.mark.parametrize(
    "edit",
    [Move(selection=items("T1"), dx=1, dy=3), Turn(selection=items("P-B")), ToFloor(selection=items("P-B"), floor=2)],
)
def test_a_row_and_a_stack_go_as_one(edit):
    before, after = places(pumps()), edited(pumps(), edit)
    assert ({tag for tag in before if places(after)[tag] != before[tag]}, after.violations) == (
        {"P-A", "P-B", "T1"},
        [],
    )


def test_an_item_of_a_stack_turns_by_itself():
    assert places(edited(pumps(), Turn(selection=items("T1")))) == places(pumps()) | {"T1": (2, 1, 2, Orientation(1))}


def test_a_row_that_is_out_of_line_can_be_mended():
    astray = pumps(**{"P-B": Placement(3, 4, 1)})
    assert astray.violations and not edited(astray, Move(selection=items("P-B"), dx=-1, dy=0)).violations


def test_repeats_stay_alike():
    equipment = [item(f"{name}{k}", module=name) for name in "mn" for k in (1, 2)]
    plant = plant_of(*equipment, modules={"n": {"same_as": "m"}})
    layout = {
        name: ModuleLayout(5, 2, {f"{name}1": Placement(1, 1, 1), f"{name}2": Placement(4, 1, 1)}, pose)
        for name, pose in (("m", Pose()), ("n", Pose(30, 0, 1)))
    }
    before = evaluated(plant, layout)
    after = edited(before, Move(selection=items("n1"), dx=0, dy=-2))
    assert places(after, "m2", "n2") == places(before, "m2", "n2")
    assert (places(after)["m1"][:2], after.violations) == ((-1, 1), [])
    mirrored = edited(after, Mirror(selection=modules("n")))
    assert all(
        each.pose.mirrored and each.site_box == after.layout[name].site_box for name, each in mirrored.layout.items()
    )


def test_pins_are_added_and_taken_away():
    both = Selection(items={"A", "B"}, modules={"n"})
    after = edited(evaluated(), Pin(selection=both), Pin(selection=items("B"), pinned=False))
    assert (after.state.pins, after.layout) == (Selection(items={"A"}, modules={"n"}), small_layout())


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (Turn(selection=Selection()), "Select an item"),
        (Turn(selection=items("m")), "no such item or module: m"),
        (Mirror(selection=items("A")), "Only a module"),
        (ToFloor(selection=modules("m"), floor=2), "Only an item"),
        (ToFloor(selection=items("A"), floor=3), "A would be on floor 3, and m has 2 floors"),
        (Place(selection=items("A"), x=512_000), "more than 100 km away"),
    ],
)
def test_what_cannot_be_done_is_refused(edit, words):
    with pytest.raises(InputError, match=words):
        edited(evaluated(), edit)


@pytest.mark.seeds(10)
def test_any_edits_can_be_drawn_and_cost_what_their_layout_file_does(seed, tmp_path):
    draw, (plant, layout) = random.Random(seed), plant_and_layout(seed)
    for module in layout.values():
        module.placements.update({tag: replace(at, turns=int(at.turns)) for tag, at in module.placements.items()})
    now = evaluated(plant, layout)
    for _ in range(6):
        chosen = draw.choice([items(*draw.sample([*now.plant.items], 2)), modules(draw.choice([*now.layout]))])
        move, _ = snapped(now, Move(selection=chosen, dx=draw.uniform(-4, 4), dy=draw.uniform(-4, 4), snap=0.5))
        other = Mirror(selection=chosen) if chosen.modules else Turn(selection=chosen, turns=3)
        now = edited(now, draw.choice([move, move, Turn(selection=chosen), other]))
        assert not {each.rule for each in now.violations} & {"edge_margin", "side_step", "stacks", "modules.same_as"}
        assert all(mark_of(now, each)["at"] for each in now.violations)
    (path := tmp_path / "layout.csv").write_bytes(layout_csv(Run(tables_of(now, NO_STREETS))))
    assert price(*read_layout(now.plant, path)).total == pytest.approx(now.pricing.total, rel=1e-9)
    assert evaluated(now.plant, now.layout).layout == now.layout
