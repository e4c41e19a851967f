"""Room for pipes is part of the problem that is solved, and yet no rule."""

import pytest
from piped import module
from plants import item, line, plant_of, solve
from pytest import approx

from plotplan.execution.outcome import Start
from plotplan.layout.audit import audit
from plotplan.layout.pricing import price
from plotplan.plant.pipe_room import pipe_room_of, with_pipe_room
from plotplan.plant.schema import Plant

BLOCKED = "No route for line 1 (low to top): every way inside the module for a pipe of 0.3 m is blocked by roof."
LIMITS = [({}, (10.4, 6)), ({"max_length": 10}, (10, 6.4)), ({"side_step": 2}, (12, 6))]
FULL = {"m": module(10, 6, low=(5, 3, 1), roof=(5, 3, 2), top=(5, 3, 3))}


def under_a_roof(**structure):
    """The middle floor is full, and the line goes from below it to above it."""
    sizes = {"low": (2, 2), "roof": (10, 6), "top": (2, 2)}
    items = [item(tag, *size, floors=[k], rotatable=False) for k, (tag, size) in enumerate(sizes.items(), 1)]
    structure = {"floors": 3, "min_gap": 1} | structure
    return plant_of(*items, structure=structure, prices={"land": 10}, connections=[line("low", "top")], piping={})


def test_insulation_needs_room_as_a_diameter_does():
    def room(**keys):
        plant = plant_of(
            item("A"), item("B"), structure={"min_gap": 1}, connections=[line("A", "B", **keys)], piping={}
        )
        return pipe_room_of(with_pipe_room(plant).equipment[0])

    assert room(diameter=0.25, insulation=0.125) == room(diameter=0.5) != room(diameter=0.25)


def sides(outcome):
    return outcome.layout["m"].length, outcome.layout["m"].width


@pytest.mark.parametrize(("limit", "wanted"), LIMITS)
def test_a_footprint_leaves_its_pipes_a_way(limit, wanted):
    outcome = solve(under_a_roof(**limit))
    assert (sides(outcome), outcome.streets.pipework.causes) == (approx(wanted), {})
    assert outcome.modules["m"].standalone_cost == approx(outcome.pricing.total)


@pytest.mark.parametrize(("limit", "wanted"), LIMITS)
def test_so_does_its_repeat_on_a_site(limit, wanted):
    one = under_a_roof(**limit).document()
    repeat = [each | {"id": f"{each['id']}-n", "module": "n"} for each in one["equipment"]]
    lines = [*one["connections"], line("low-n", "top-n"), line("top", "top-n")]
    keys = {"modules": {"n": {"same_as": "m"}}, "site": {"module_gap": 6}, "connections": lines}
    outcome = solve(Plant.model_validate(one | keys | {"equipment": [*one["equipment"], *repeat]}), work_limit=2)
    assert [(each.length, each.width) for each in outcome.layout.values()] == [approx(wanted)] * 2
    assert (audit(outcome.plant, outcome.layout), outcome.streets.pipework.causes) == ([], {})
    assert outcome.pricing == price(outcome.plant, outcome.layout)


def test_the_bound_holds_for_a_layout_without_it_which_stays_legal():
    plant = under_a_roof()
    assert audit(plant, FULL) == []
    result = solve(plant).modules["m"]
    assert (result.lower_bound, result.status) == (approx(600 + 100, rel=1e-3), "feasible")


@pytest.mark.parametrize("settings", [{}, {"warm_start": False}], ids=str)
@pytest.mark.parametrize("structure", [{"min_gap": 0.4}, {"max_length": 10, "max_width": 6}], ids=str)
def test_it_is_not_asked_where_items_may_touch_or_the_plot_has_none(structure, settings):
    outcome = solve(under_a_roof(**structure), notify=(notices := []).append, work_limit=5, **settings)
    assert (sides(outcome), notices) == (approx((10, 6)), [BLOCKED])


def test_a_run_never_ends_dearer_than_its_start():
    plant, notices = under_a_roof(), []
    assert solve(plant, start=Start(FULL, plant), notify=notices.append).pricing.total == approx(700)
    assert notices == [BLOCKED]
    roomy = solve(plant)
    assert solve(plant, start=Start(roomy.layout, plant)).pricing.total == approx(roomy.pricing.total)


def test_a_plant_that_gains_piping_gains_the_room():
    plant = under_a_roof()
    assert sides(solve(plant, start=Start(FULL, plant.replace(piping=None)))) == approx((10.4, 6))


def test_modules_of_one_item_have_room_for_the_line_between_them():
    lines = [line("A", "B", from_side="left", to_side="top")]
    keys = {"structure": {"min_gap": 1}, "site": {"module_gap": 6}, "prices": {"land": 10}, "connections": lines}
    outcome = solve(plant_of(item("A"), item("B", module="n"), **keys, piping={}))
    assert outcome.streets.pipework.causes == {}
    assert [each.length * each.width for each in outcome.layout.values()] == approx([2 * 2.45] * 2)


def test_a_nozzle_does_not_open_into_the_access_space_of_another():
    """Pinned as it is, P's front would lie against the side of E's space."""
    exchanger = item("E", access={"front": 6}, at={"x": 2, "y": 6, "turns": 0})
    lines = [line("P", "E", from_side="front", from_height=0.5, to_height=0.5)]
    keys = {"structure": {"min_gap": 1, "edge_margin": 1}, "connections": lines}
    plant = plant_of(exchanger, item("P", at={"x": 6, "turns": 1}), **keys, piping={})
    outcome = solve(plant)
    assert (outcome.layout["m"].placements["P"].y, outcome.streets.pipework.causes) == (approx(4 - 0.45), {})
    assert solve(plant.replace(piping=None)).layout["m"].placements["P"].y == approx(4)
