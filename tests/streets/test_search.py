"""Whole runs, in which modules move with their racks and roads."""

from dataclasses import replace

import pytest
from piped import two_modules
from plants import item, line, plant_of, solve
from pytest import approx
from street_sites import roomy_site

import plotplan
from plotplan.errors import NotFoundInTimeError
from plotplan.execution.outcome import Start
from plotplan.execution.store import Store
from plotplan.layout.all_in import price_all_in
from plotplan.layout.audit import audit
from plotplan.layout.layout import Placement
from plotplan.layout.rack_audit import of_racks
from plotplan.layout.road_audit import of_roads
from plotplan.plant.grid import Grid
from plotplan.report.layout_csv import layout_csv
from plotplan.results.run import Run
from plotplan.results.tables import tabulate_evaluation
from plotplan.streets.building import build_streets

QUICK = {"solver": "search", "work_limit": 0.5}
FENCE = [(0, 0), (120, 0), (120, 80), (0, 80)]
ROAD = {"id": "main", "type": "road", "x": 0, "y": 0, "length": 120, "width": 8}


def all_in(outcome):
    return price_all_in(outcome.plant, outcome.pricing, outcome.streets).cost


@pytest.mark.seeds(3)
def test_on_a_roomy_site_every_line_is_routed_and_every_module_fronts_a_road(seed):
    outcome = solve(plant := roomy_site(seed), **QUICK)
    layout, (pipework, roads, _) = outcome.layout, outcome.streets
    assert sorted(pipework.routes) == list(range(len(plant.connections)))
    assert [*audit(plant, layout), *of_roads(plant, layout, pipework.racks, roads)] == []
    assert [*of_racks(plant, layout, pipework.racks, pipework.routes, roads)] == []


def test_no_module_walls_in_a_tie_in():
    """The dear line draws its module right on to the point, if routes have no say."""
    items = item("A", 6, 3, 3, "a"), item("B", 6, 3, 3, "b")
    site = {"module_gap": 8, "setback": 2, "boundary": FENCE, "features": [{"id": "tie", "x": 60, "y": 2}]}
    lines, structure = [line("tie", "A", 1000), line("tie", "B", 300)], {"min_gap": 2, "edge_margin": 1}
    plant = plant_of(*items, structure=structure, prices={"land": 100}, site=site, connections=lines, piping={})
    assert len(solve(plant, **QUICK).streets.pipework.routes) == 2


def drawn_north(cost):
    """A line of 10 a metre draws a module of 2 × 2 m away from the road."""
    site = {"boundary": FENCE, "features": [ROAD, {"id": "tie", "x": 60, "y": 75}], "roads": {"cost": cost}}
    return plant_of(item("A"), site=site, connections=[line("A", "tie", 10)])


def test_a_module_goes_where_it_and_its_road_cost_least():
    dear, cheap = (solve(drawn_north(cost), **QUICK) for cost in (30, 3))
    assert (dear.streets.roads, dear.layout["m"].site_box.y) == ((), approx(8 + 6, abs=0.05))
    assert cheap.layout["m"].site_box.y == approx(75 - 2, abs=0.05)
    assert [road.length for road in cheap.streets.roads] == approx([73 - 6 - 3 - 8], abs=0.1)


def test_a_module_leaves_room_between_its_heater_and_its_road():
    plant = drawn_north(30)
    plant = plant.model_validate(plant.document() | {"spacing": [{"between": ["A", "road"], "gap": 10}]})
    module = solve(plant, **QUICK).layout["m"]
    assert module.width - module.placements["A"].y - 1 == approx(10 - 6)


def test_a_run_without_a_road_for_a_module_names_it_and_the_cause():
    canal = {"id": "canal", "x": 0, "y": 20, "length": 120, "width": 2}
    site = {"boundary": FENCE, "features": [ROAD, canal], "roads": {}}
    plant = plant_of(item("A"), site=site, modules={"m": {"at": {"y": 50}}})
    with pytest.raises(NotFoundInTimeError, match=r"m fronts no road.* is blocked by the fence, canal"):
        solve(plant, **QUICK)


@pytest.fixture(scope="module")
def earlier():
    return solve(roomy_site(3), **QUICK)


def test_the_layout_file_of_a_run_has_the_same_all_in_cost(earlier, tmp_path):
    tables = tabulate_evaluation(earlier.plant, earlier.layout, earlier.pricing, [])
    (file := tmp_path / "layout.csv").write_bytes(layout_csv(Run(tables)))
    again = plotplan.evaluate(earlier.plant, file)
    assert (again.all_in_cost, again.violations) == (approx(all_in(earlier), rel=1e-9), [])


def test_a_run_from_a_start_is_no_dearer_all_in(earlier):
    again = solve(earlier.plant, start=Start(earlier.layout, earlier.plant), solver="search", work_limit=0.05, seed=1)
    assert all_in(again) <= all_in(earlier) * (1 + 1e-12)


def test_kept_modules_stay(earlier):
    again = solve(earlier.plant, start=Start(earlier.layout, earlier.plant, keep="modules"), **QUICK)
    assert [module.site_box for module in again.layout.values()] == [
        approx(module.site_box) for module in earlier.layout.values()
    ]


def test_a_rerun_takes_the_stored_streets_unless_their_prices_have_changed(tmp_path, monkeypatch):
    plant, settings = drawn_north(30), {"solver": "search", "store": Store(tmp_path), "notify": len}
    first = solve(plant, **settings)
    assert solve(drawn_north(3), **settings).streets.roads != ()
    monkeypatch.setattr("plotplan.streets.stage._Search", pytest.fail)
    assert solve(plant, **settings).layout == first.layout


@pytest.mark.parametrize(
    ("rule", "feature", "distance"),
    [
        ({}, {"clearance": 7}, 7),
        ({"spacing": [{"between": ["A", "F"], "gap": 9}]}, {}, 9),
        ({"near": [{"keep": "A", "of": "F", "within": 4}]}, {}, 4),
    ],
    ids=["clearance", "spacing", "near"],
)
@pytest.mark.parametrize("shape", ["circle", "slant"])
def test_the_solvers_keep_to_true_shapes(rule, feature, distance, shape):
    """A line draws the item to a point within the feature's box; or, for `near`, away along the diagonal."""
    grid, pull = Grid(25, (512_345.67, 6_789_012.34)), 90 if "near" in rule else 68
    shapes = {
        "circle": dict(zip("xy", grid.in_survey(50, 50), strict=True)) | {"diameter": 40},
        "slant": {"outline": [grid.in_survey(*at) for at in [(30, 30), (100, 30), (30, 100)]]},
    }
    tie = dict(zip("xy", grid.in_survey(pull, pull), strict=True))
    site = {
        "grid": {"angle": 25, "origin": grid.origin},
        "features": [{"id": "F", **shapes[shape], **feature}, {"id": "tie", **tie}],
    }
    plant = plant_of(item("A"), site=site, connections=[line("A", "tie")], **rule)
    box = solve(plant, **QUICK).layout["m"].site_box
    assert plant.shapes["F"].gap(box) == approx(distance, abs=1e-4)


def test_ways_fit_their_problem_after_the_items_have_moved():
    """How lines are bundled depends on where their items stand."""
    plant, layout = two_modules(rack={"cost": 100})
    plant = plant.replace(connections=plant.connections * 5)
    close = {
        name: replace(each, placements=dict.fromkeys(each.placements, Placement(3, 3, 1)))
        for name, each in layout.items()
    }
    first = build_streets(plant, layout, (0, 0))
    assert [len(each.lines) for each in (first, build_streets(plant, close, (0, 0)))] == [2, 1]
    assert len(build_streets(plant, close, (0, 0), first.lines).data.demands) == 2
