"""Crowded and solved plants: every route is legal, and the ways out of a dead end are taken."""

import pytest
from piped import auditor, costs, crowded, module, routed, two_modules
from plants import example, item, line, plant_of, random_plant, solve
from pytest import approx
from results import sample

import plotplan
from plotplan.errors import InputError
from plotplan.execution.workers import Workers, call_here
from plotplan.layout.audit import audit
from plotplan.layout.pipework import price_route
from plotplan.layout.pricing import price
from plotplan.plant.records.piping import Piping
from plotplan.routing.router import Router
from plotplan.routing.stage import route_outcome


@pytest.mark.seeds(8)
def test_crowded_plants_get_legal_routes_or_causes(seed):
    plant, layout = crowded(seed, gap=[1.5, 0.3][seed % 2])
    pipework = routed(plant, layout)
    assert all("blocked by" in cause or "no way" in cause for cause in pipework.causes.values())
    check = auditor(plant, layout, pipework.racks)
    assert not any(breach for k, route in pipework.alone.items() for breach in check.of_route(k, route))


def test_a_line_that_others_shut_in_gets_its_route_by_ripping_them_up(monkeypatch):
    plant, layout = crowded(17, gap=1.5)
    assert routed(plant, layout).causes == {}
    monkeypatch.setattr("plotplan.routing.paths.negotiation._PASSES", 0)
    monkeypatch.setattr(Router, "_give_way", lambda self, outside, routed, *_: routed)
    assert "blocked by line" in " ".join(routed(plant, layout).causes.values())


def test_the_limit_on_work_ends_the_search_for_savings_but_not_for_routes(monkeypatch):
    plant, layout = crowded(17, gap=1.5)
    polished = sum(costs(plant, layout))
    monkeypatch.setattr("plotplan.routing.paths.negotiation._SPARE_WORK", -(10**12))
    assert routed(plant, layout).causes == {}
    assert sum(costs(plant, layout)) > polished


def test_inner_lines_give_way_to_one_that_leaves(monkeypatch):
    plant, layout = crowded(30, gap=1.5)
    assert routed(plant, layout).causes == {}
    monkeypatch.setattr(Router, "_give_way", lambda self, outside, routed, *_: routed)
    assert routed(plant, layout).causes


def test_a_repeat_is_routed_once_however_its_lines_are_listed():
    plant, layout = crowded(0, gap=1.5)
    inner = [*plant.connections[:14], *plant.connections[20:13:-1]]
    plant, jobs = plant.replace(connections=tuple(inner)), []
    with Workers(2, lambda job, seconds: jobs.append(job) or call_here(job, seconds)) as workers:
        Router(plant, dict.fromkeys(layout, 2), workers).everywhere(layout)
    assert len(jobs) == 2
    routes = routed(plant, layout).routes
    figures = [price_route(each, plant.piping, routes[k]) for k, each in enumerate(inner)]
    assert [each.metres for each in figures[:7]] == approx([each.metres for each in figures[:13:-1]])


def under_a_roof(**structure):
    """The middle floor is full, and the line goes from below it to above it. Two such modules stand 6 m apart."""
    sizes = {"low": (2, 2), "roof": (10, 6), "top": (2, 2)}
    items = [item(f"{tag}-{name}", *size, module=name) for name in "mn" for tag, size in sizes.items()]
    plant = plant_of(
        *items,
        structure={"floors": 3, "min_gap": 1} | structure,
        prices={"land": 10},
        modules={"n": {"same_as": "m"}},
        site={"module_gap": 6},
        connections=[line("low-m", "top-m"), line("low-n", "top-n"), line("top-m", "top-n")],
        piping={},
    )
    places = {name: {f"{tag}-{name}": (5, 3, k) for k, tag in enumerate(sizes, 1)} for name in "mn"}
    return sample.outcome(plant, {"m": module(10, 6, **places["m"]), "n": module(10, 6, (16, 0), **places["n"])})


def piped(outcome, kept=()):
    with Workers(1) as workers:
        return route_outcome(outcome, kept, workers, (notices := []).append), notices


@pytest.mark.parametrize(
    ("limit", "sides"), [({}, (10.8, 6)), ({"max_length": 10}, (10, 6.8)), ({"side_step": 2}, (12, 6))]
)
def test_a_footprint_that_shuts_its_pipes_in_gains_a_chase(limit, sides):
    outcome, [notice] = piped(under_a_roof(**limit))
    assert [(each.length, each.width) for each in outcome.layout.values()] == [approx(sides)] * 2
    assert (audit(outcome.plant, outcome.layout), outcome.pipework.causes) == ([], {})
    assert outcome.pricing == price(outcome.plant, outcome.layout)
    assert notice.startswith("Widened for pipes that had no way past the equipment: m, n. That adds")


@pytest.mark.parametrize(
    ("structure", "kept"), [({"min_gap": 0.4}, ()), ({"max_length": 10, "max_width": 6}, ()), ({}, ("n",))]
)
def test_but_not_if_its_items_may_touch_or_it_may_not_change(structure, kept):
    outcome, notices = piped(given := under_a_roof(**structure), kept)
    assert outcome.layout == given.layout
    assert notices[0] == (
        "No route for line 1 (low-m to top-m): every way inside the module for a pipe of 0.3 m is blocked by roof-m."
    )


def test_the_practical_example_is_routed_and_evaluate_routes_it_alike():
    result = plotplan.solve(plant := example("practical").replace(piping=Piping()), solver="search", work_limit=2)
    [run] = result.tables["runs"].itertuples()
    assert (run.unrouted_lines, result.tables["routes"].line.nunique()) == (0, 10)
    [again] = plotplan.evaluate(plant, result.tables["equipment"]).tables["runs"].itertuples()
    assert (again.total_cost, again.routed_cost) == (approx(run.total_cost), approx(run.routed_cost, rel=0.01))


@pytest.mark.seeds(3)
def test_random_plants_with_room_are_routed_whole(seed):
    plant = random_plant(seed, items=6, modules=2)
    roomy = {"structure": plant.structure.replace(min_gap=1.5), "site": plant.site.replace(module_gap=6)}
    outcome = solve(plant.replace(piping=Piping(), **roomy), solver="search", work_limit=1.5, notify=len)
    assert outcome.pipework.causes == {}


def test_a_rack_that_is_too_wide_is_refused_once_the_modules_are_known():
    plant = plant_of(item("A", module=None), item("B", module=None), connections=[line("A", "B")], piping={})
    with pytest.raises(InputError, match=r"piping\.rack\.width: a rack 6 m wide does not fit"):
        solve(plant, modules=2)


@pytest.mark.parametrize("seed", [9, 30])
def test_no_rack_is_left_over_from_a_way_that_was_given_up(seed):
    plant, layout = crowded(seed, gap=1.5)
    pipework = routed(plant, layout)
    for spare in pipework.racks:
        others = auditor(plant, layout, [rack for rack in pipework.racks if rack != spare])
        assert any(others.of_routes(pipework.routes))


def test_districts_that_were_drafted_apart_are_made_to_agree(monkeypatch):
    monkeypatch.setattr("plotplan.routing.router._DISTRICT", 3)
    plant, layout = two_modules(rack={"cost": 1000})
    assert len(routed(plant.replace(connections=plant.connections * 5), layout).routes) == 10
