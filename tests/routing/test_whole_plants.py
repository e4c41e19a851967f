"""Crowded and solved plants: every route is legal, and the ways out of a dead end are taken."""

import pytest
from piped import auditor, costs, crowded, routed, two_modules
from plants import example, item, line, plant_of, random_plant, solve
from pytest import approx

import plotplan
from plotplan.errors import InputError
from plotplan.execution.workers import Workers, call_here
from plotplan.layout.pipework import price_route
from plotplan.plant.records.piping import Piping
from plotplan.routing.jobs import route_module
from plotplan.routing.router import Router
from plotplan.routing.stage import route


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
        route(plant, layout, workers)
    assert sum(job.func is route_module for job in jobs) == 2
    routes = routed(plant, layout).routes
    figures = [price_route(each, plant.piping, routes[k]) for k, each in enumerate(inner)]
    assert [each.metres for each in figures[:7]] == approx([each.metres for each in figures[:13:-1]])


def test_the_practical_example_is_routed_and_evaluate_routes_it_alike():
    result = plotplan.solve(plant := example("practical").replace(piping=Piping()), solver="search", work_limit=2)
    [run] = result.tables["runs"].itertuples()
    assert (run.unrouted_lines, result.tables["routes"].line.nunique()) == (0, 10)
    [again] = plotplan.evaluate(plant, result.tables["equipment"]).tables["runs"].itertuples()
    assert (again.total_cost, again.routed_cost) == (approx(run.total_cost), approx(run.routed_cost))


@pytest.mark.seeds(3)
def test_random_plants_with_room_are_routed_whole(seed):
    plant = random_plant(seed, items=6, modules=2)
    roomy = {"structure": plant.structure.replace(min_gap=1.5), "site": plant.site.replace(module_gap=6)}
    outcome = solve(plant.replace(piping=Piping(), **roomy), solver="search", work_limit=1.5, notify=len)
    assert outcome.streets.pipework.causes == {}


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
