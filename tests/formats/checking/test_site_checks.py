"""What is refused in the keys of a real site, and what is warned of."""

import pytest

from plotplan.formats import limits

SQUARE = [[0, 0], [100, 0], [100, 100], [0, 100]]
TANK = {"id": "T", "type": "tank", "x": 10, "y": 10, "length": 5, "width": 5}
ROOMY = {"floors": 3, "floor_height": 5, "min_gap": 2}
BLAST = {"mass": 1000, "heat_of_combustion": 46_000}


def plant(edits=None, **keys):
    """The modules a, b and c, each of the items 1, 2 and 3, which `edits` changes by id."""
    tags = [f"{module}{number}" for module in "abc" for number in "123"]
    items = [{"id": tag, "module": tag[0], "length": 2, "width": 1, "height": 1, "weight": 1} for tag in tags]
    return {
        "structure": {"floors": 3, "floor_height": 5},
        "equipment": [item | (edits or {}).get(item["id"], {}) for item in items],
        "connections": [{"from": "a1", "to": tag, "pipe_cost": 1} for tag in tags[1:]],
    } | keys


def fenced(corners, **keys):
    return plant(site={"boundary": corners} | keys)


def beside(*features, **keys):
    return plant(site={"features": [*features], "wind_from": 0}, **keys)


def repeats(edits=None, b=None, c=None, **keys):
    return plant(edits, modules={"b": {"same_as": "a"} | (b or {}), "c": {"same_as": "b"} | (c or {})}, **keys)


@pytest.mark.parametrize(
    ("document", "problem"),
    [
        (fenced([[0, 0], [10, 10], [10, 0], [0, 10]]), "site.boundary: the fence crosses or touches itself at (5, 5);"),
        (fenced([[0, 0], [10, 0], [10, 10], [4, 0], [0, 10]]), "touches itself at (4, 0)"),
        (fenced([[6e6 + x, 7e7 + y] for x, y in ((0, 0), (1, 1), (1, 0), (0, 1))]), "at (6000000.5, 70000000.5)"),
        (fenced([[0, 0], [1, 1], [0, 0]]), "at least three distinct corners, and this has 2"),
        (fenced([]), "and this has 0"),
        (fenced([[0, 0], [1, 1], [3, 3]]), "encloses no area"),
        (fenced([*SQUARE, [1, 2, 3]]), "site.boundary, corner 5: must be a pair [x, y], not 3 values"),
        (fenced([*SQUARE, None]), "corner 5: is empty"),
        (fenced([*SQUARE, [2e8, 0]]), "corner 5, x: must be at most 100,000,000, not 200000000"),
        (fenced("there", setback=3), "site.boundary: must be a list"),
        (fenced(None, setback=3), "site.boundary: is missing; site.setback needs it"),
        (fenced(None, fence_overpressure=3), "site.fence_overpressure needs it"),
        (fenced([[0, n] for n in range(limits.CORNERS + 1)]), "more than 5,000 corners"),
        (beside(*[TANK] * (limits.FEATURES + 1)), "more than 2,000 features"),
        (plant(upwind=[{"keep": "a1", "of": "b1"}]), "site.wind_from: is missing; upwind needs it"),
        (plant(site={"wind_from": "up"}, upwind=[{"keep": "a1", "of": "b1"}]), "'up' is not a number"),
        (
            beside(TANK, upwind=[{"keep": "a1", "of": "tnak"}]),
            "of: tnak is neither an id nor a type (did you mean tank?)",
        ),
        (beside(TANK, TANK), "T, id: duplicate id; an earlier feature"),
        (beside(TANK | {"id": "a1"}), "a1, id: duplicate id; a feature may not have the id of an item"),
        (beside({"id": "T"}), "T: x and y are missing"),
        (beside(TANK | {"exposure_radius": 5}), "T, damage_factor: is missing"),
        (beside(TANK | {"dow": {"material_factor": 2}}), "T, dow.material_factor: must be one of"),
        (beside(TANK, connections=[{"from": "a1", "to": "U", "pipe_cost": 1}]), "there is no item or feature U"),
        (beside(TANK, stacks=[["T", "a1"]]), "T is a feature, and an item is needed"),
        (
            beside(TANK, modules={"a": {"structure": {"free_area": {"floor_of": "T", "fraction": 0.1}}}}),
            "T is a feature",
        ),
        (repeats(b={"same_as": "aa"}), "modules.b.same_as: there is no module aa (did you mean a?)"),
        (repeats(b={"same_as": "b"}), "modules.b.same_as: a module cannot repeat itself"),
        (repeats(b={"same_as": "c"}), "b and c repeat one another in a loop"),
        (repeats({"c3": {"module": "d"}}), "modules.c.same_as: c has 2 items, but a, which it repeats, has 3"),
        (repeats({"c2": {"width": 1.5}}), "c2 is 2 × 1.5 × 1 m, but its counterpart a2 is 2 × 1 × 1 m"),
        (repeats({"c2": {"width": None}}), "c2: width is missing"),
        (repeats(c={"structure": {"floor_height": 4}}), "floor_height is 4 m in c, but 5 m in a"),
        (repeats(c={"structure": {"side_step": 4}}), "side_step is 4 m in c, but none in a"),
        (
            repeats({tag: {"height": 12} for tag in ("a1", "b1", "c1")}, c={"structure": {"floors": 2}}),
            "c1 occupies 2 of its module's floors, but its counterpart a1 3",
        ),
        (repeats(stacks=[["a1", "a2"], ["c2", "c1"]]), "the stack of c2 and c1 contradicts that of a1 and a2"),
        (repeats(stacks=[["b1", "b2"], ["c1", "c3"]]), "the stack of c1 and c3 contradicts"),
        (repeats({f"{m}3": {"module": None} for m in "abc"}, stacks=[["a1", "a3"]]), "a3 needs its module given"),
        (repeats({"b1": {"at": {"x": 1}}, "c1": {"at": {"x": 2}}}), "c1, at.x: is 2, but 1 for its counterpart b1"),
        (repeats({"a1": {"at": {"rotated": True}}, "c1": {"at": {"rotated": False}}}), "is false, but true for"),
        (repeats({"a1": {"at": {"rotated": True}}, "c1": {"rotatable": False}}), "its counterpart c1 is not rotatable"),
        (repeats(b={"at": {"mirrored": True}}, c={"at": {"mirrored": False}}), "c.at.mirrored: differs from that of b"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_fault_is_one_problem(problems, document, problem):
    [found] = problems(document)
    assert problem in found


def test_a_fault_names_its_line(write, problems):
    text = "structure: {floors: 1}\nequipment: [{id: V}]\nsite:\n  boundary: [[0, 0], [2, 2], [2, 0], [0, 2]]\n"
    found = problems(write("p.yaml", text + "  features:\n  - {id: T, x: 0, y: 0, lenght: 1}\n  -\n"))
    assert found[2].startswith("p.yaml, line 4, column 3: site.boundary: the fence crosses")
    assert found[3] == "p.yaml, line 6, column 25: T, lenght: unknown key (did you mean length?)"


@pytest.mark.parametrize(
    "document",
    [
        repeats({"a1": {"at": {"x": 1}}, "c1": {"at": {"x": 1, "y": 2}}}, stacks=[["b1", "b2"], ["c1", "c2"]]),
        repeats(b={"at": {"mirrored": True, "turns": 1}, "structure": {"floors": 2, "min_gap": 1}}),
        plant(site={"module_gap": 6}, structure=ROOMY, piping={}, spacing=[{"between": ["rack", "a1"], "gap": 9}]),
        beside(TANK, upwind=[{"keep": "tank", "of": "a1"}], elevation=[{"above": "a1", "below": "T", "by": 5}]),
    ],
)
def test_what_is_allowed(load, notices, document):
    assert len(load(document).equipment) == 9
    assert not notices


def test_repeated_corners_are_dropped(load):
    corners = [[0, 0], *SQUARE[:2], {"x": 100, "y": 0}, *SQUARE[2:], [0, 0]]
    assert load(fenced(corners)).site.boundary == tuple(map(tuple, SQUARE))


@pytest.mark.parametrize(
    ("document", "warning"),
    [
        (
            beside(TANK, TANK | {"id": "U", "x": 17}, spacing=[{"between": ["tank", "tank"], "gap": 9}]),
            "T: no layout can mend this: T and U are 2 m apart; a gap of 9 m is required",
        ),
        (beside(TANK, TANK | {"id": "U", "y": 20}, upwind=[{"keep": "T", "of": "U"}]), "T is 10 m downwind of U"),
        (beside(TANK | {"blast": BLAST}, TANK | {"id": "U", "x": 30, "max_overpressure": 7}), "kPa at U, 17.5 m away"),
        (fenced(SQUARE, fence_overpressure=7, features=[TANK | {"blast": BLAST}]), "kPa at the fence, 12.5 m away"),
        (
            plant({"a2": {"weight": None}, "b1": {"weight": None}}, modules={"a": {"structure": {"max_weight": 9}}}),
            "plant: a2: has no weight, so max_weight leaves it out",
        ),
        (plant({"a1": {"max_overpressure": 7, "blast": BLAST}}), "a1, max_overpressure: has no effect"),
        (plant(spacing=[{"between": ["a1", "road"], "gap": 9}]), "no feature is a road, and none is planned without"),
        (fenced(SQUARE, fence_overpressure=7), "site.fence_overpressure: has no effect"),
        (beside(TANK | {"protection": [{"name": "p", "cost": 1, "credit": 1}]}), "as the feature is no hazard"),
        (fenced([[1000 * x, 1000 * y] for x, y in SQUARE]), "a fence of 100,000 × 100,000 m is implausible"),
        (fenced([[x / 1000, y / 1000] for x, y in SQUARE]), "a fence of 0.1 × 0.1 m is implausible"),
        (
            fenced(SQUARE, features=[TANK | {"x": 50_100}, TANK | {"id": "U", "y": 60_000}]),
            "T: lies 50,000 m from the fence, so check its unit and origin; likewise U",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_likely_mistake_is_one_warning(load, notices, document, warning):
    load(document)
    [notice] = notices
    assert warning in notice
