import pytest
import shapely
from editor.editing import edited, evaluated, items, modules, small_layout, small_plant

from plotplan.editor.edits import Move
from plotplan.editor.marks import mark_of
from plotplan.editor.snapping import snapped

FENCE = [(-20, -20), (60, -20), (40, 40), (-20, 40)]
TANK = {"id": "tank", "x": 31.5, "y": 20, "diameter": 6, "clearance": 2}
SITE = {"module_gap": 3, "boundary": FENCE, "setback": 4, "features": [TANK]}


def plant_with(a=None, **keys):
    plant = small_plant(**{"site": SITE} | keys)
    first = type(plant.equipment[0])(**dict(plant.equipment[0]) | (a or {}))
    return plant.replace(equipment=(first, *plant.equipment[1:]))


@pytest.mark.parametrize(
    ("keys", "selection", "dragged", "expected", "words"),
    [
        ({}, items("B"), (-2.2, 0.1), (-2, 0), "1 m from A (min_gap)"),
        (
            {"a": {"clearance": 0.5, "access": {"front": 1.2}}},
            items("B"),
            (-2, 0),
            (-1.8, 0),
            "clear of the access to A",
        ),
        (
            {"spacing": [{"between": ["A", "B"], "gap": 1.25}]},
            items("B"),
            (-2, 0),
            (-1.75, 0),
            "1.25 m from A (spacing)",
        ),
        ({}, items("C"), (6.83, -1.03), (7, -1), "at its margin from the edge of m"),
        ({}, items("C"), (1.13, -1.03), (1, -1), "centred on A"),
        ({}, items("B"), (17.2, 0), (17, 0), "m is 3 m from n (module_gap)"),
        ({}, modules("n"), (-16.8, 1.52), (-17, 1.5), "n is 3 m from m (module_gap)"),
        ({}, modules("n"), (0, 12.2), (0, 12), "n is 2 m from tank (clearance)"),
        ({}, modules("n"), (0, -16.2), (0, -16), "n is 4 m from the fence (setback)"),
        ({}, modules("n"), (15.2, 0), (19 + 1 / 3 - 4 * 10**0.5 / 3, 0), "n is 4 m from the fence (setback)"),
    ],
)
def test_a_drag_snaps_to_what_the_rules_ask(keys, selection, dragged, expected, words):
    now = evaluated(plant_with(**keys))
    move, guides = snapped(now, Move(selection=selection, dx=dragged[0], dy=dragged[1], snap=0.3))
    assert (move.dx, move.dy) == pytest.approx(expected, abs=1e-5)
    assert any(words in guide.words for guide in guides)
    assert edited(now, move).violations == []


def test_snapping_can_be_turned_off():
    move = Move(selection=items("B"), dx=-2.01, dy=0.01)
    assert snapped(evaluated(), move) == (move, [])


@pytest.mark.parametrize(
    ("keys", "move", "rule", "bounds"),
    [
        ({}, (items("B"), -2.5, 0), "min_gap", (4.5, 1.5, 5, 1.5)),
        ({}, (items("B"), -4, 1), "min_gap", (3.5, 1.5, 4.5, 2.5)),
        ({"a": {"access": {"front": 2}}}, (items("B"), -2, 0), "access", (5.5, 0.5, 6.5, 2.5)),
        ({}, (modules("n"), 0, -21), "site.boundary", (30, -21, 33, -20)),
        ({}, (modules("n"), 0, 13), "site.features", (31.5, 16, 31.5, 17)),
    ],
)
def test_a_broken_rule_is_marked_where_it_is_broken(keys, move, rule, bounds):
    now = edited(evaluated(plant_with(**keys), small_layout()), Move(selection=move[0], dx=move[1], dy=move[2]))
    [mark] = (mark_of(now, violation) for violation in now.violations)
    assert (mark["rule"], shapely.MultiPoint(mark["line"] or mark["areas"][0]).bounds) == (rule, bounds)
