import importlib.util
import pickle

import pytest
from plants import AMPLE, attempt_with, chain, example, gets_below, item, line, plant_of, random_plant, solve

from plotplan.errors import InputError
from plotplan.execution.options import Options
from plotplan.execution.timetable import MOST_FOR_ROOTS, ROOT_SECONDS_PER_ITEM
from plotplan.plant.derive import module_alone, weighted
from plotplan.solvers.building import build_problem
from plotplan.solvers.search.anneal import AnnealParams, anneal
from plotplan.solvers.trivial_bound import trivial_bound

PRECOOLING = module_alone(example("c3mr"), "precooling")


def test_precooling_is_solved_to_its_known_optimum_and_proven():
    module = solve(PRECOOLING, work_limit=300).modules["precooling"]
    assert module.standalone_cost == pytest.approx(2_119_165, rel=1e-3)
    assert module.status == "optimal"
    assert module.lower_bound <= 2_119_165


@pytest.mark.parametrize(
    ("name", "optimum"), [("dmr-fpso", 7465), ("ethylene-oxide-5m", 66_135.6), ("ethylene-oxide-7m", 75_057.8)]
)
def test_the_papers_cases_are_proven_without_the_search(name, optimum):
    (module,) = solve(example(name), warm_start=False, work_limit=300).modules.values()
    assert (module.standalone_cost, module.status) == (pytest.approx(optimum, rel=1e-3), "optimal")
    assert module.lower_bound <= optimum


def test_the_same_seed_gives_the_same_layout_on_any_number_of_workers():
    plant = random_plant(1, items=4)
    first, second = (solve(plant, workers, solver="search", seed=3, work_limit=300).layout for workers in (1, 3))
    assert first == second


def test_the_currency_does_not_matter():
    factor, prices = 2.0**-20, PRECOOLING.prices  # a power of two, so that every sum rounds alike
    cheap = weighted(PRECOOLING, factor).replace(
        prices=prices.replace(land=factor * prices.land, floor_area=factor * prices.floor_area),
        connections=tuple(pipe.replace(pipe_cost=factor * pipe.pipe_cost) for pipe in PRECOOLING.connections),
    )
    dear, scaled = (
        anneal(build_problem(plant), AnnealParams("slide", 20_000), AMPLE).cost for plant in (PRECOOLING, cheap)
    )
    assert scaled == pytest.approx(factor * dear)


def test_the_search_fills_a_full_plot():
    cells = [item(f"{x}{y}", 1, 1) for x in range(4) for y in range(3)]
    mesh = [line(f"{x}{y}", f"{x + 1}{y}", 1) for x in range(3) for y in range(3)]
    mesh += [line(f"{x}{y}", f"{x}{y + 1}", 1) for x in range(4) for y in range(2)]
    plant = plant_of(*cells, structure={"max_length": 4, "max_width": 3}, connections=mesh)
    assert anneal(build_problem(plant), AnnealParams("pack", 100_000), AMPLE).cost == pytest.approx(len(mesh))


def test_fifty_items_in_one_module_get_a_legal_layout_and_a_bound():
    items = [item(f"U{k}", 2 + k % 5, 2 + k % 3, cost=100) for k in range(50)]
    plant = plant_of(*items, structure={"floors": 2}, prices={"land": 1})
    outcome = solve(plant, work_limit=0.3)
    assert 0 < outcome.lower_bound <= outcome.pricing.total


@pytest.mark.parametrize(
    ("solver", "name", "papers"), [("pso", "ethylene-oxide-5m", 134_410), ("ga-sqp", "dmr-fpso", 8464)]
)
def test_the_papers_methods_beat_the_papers_layouts(solver, name, papers):
    assert gets_below(papers, example(name), solver=solver)


@pytest.mark.parametrize("solver", ["pso", "ga-sqp"])
def test_the_papers_methods_are_named_in_the_result_and_claim_no_bound(solver):
    module = solve(plant_of(item("A"), prices={"land": 1}), solver=solver).modules["m"]
    assert (module.method, module.lower_bound, module.status) == (solver, None, "feasible")


@pytest.mark.parametrize("peer", ["scip", "highs-mip"])
def test_a_milp_solver_proves_what_the_builtin_tree_proves(peer):
    plant = random_plant(1, items=3)
    ours, theirs = (attempt_with("oa", plant, work=600, milp_solver=name) for name in ("builtin", peer))
    assert ours.proven
    assert theirs.proven
    assert theirs.cost == pytest.approx(ours.cost, rel=2e-3)


def test_highs_is_the_old_name_of_the_default():
    assert Options(milp_solver="highs") == Options() == Options(milp_solver="builtin")


@pytest.mark.skipif(importlib.util.find_spec("cplex") is not None, reason="CPLEX is installed")
def test_a_missing_milp_solver_is_named_with_its_package():
    with pytest.raises(InputError, match="pip install cplex"):
        solve(PRECOOLING, milp_solver="cplex")


def test_ignoring_risk_gives_a_smaller_and_dearer_module():
    careful, careless = (solve(PRECOOLING, solver="search", risk_weight=w, work_limit=0.5).pricing for w in (1, 0))
    assert careless.plant.land < careful.plant.land
    assert careless.total > careful.total


def test_values_that_dwarf_the_cost_do_not_upset_the_master():
    harmless = item("A", exposure_radius=10, damage_factor=0)
    outcome = solve(plant_of(harmless, item("B", cost=1e13), connections=[line("A", "B", 1)]))
    assert outcome.lower_bound <= outcome.pricing.total == pytest.approx(2)


def test_a_plant_whose_site_takes_all_the_time_still_has_better_bounds_than_the_trivial_ones():
    plant = chain(16)
    outcome = solve(plant, workers=1, work_limit=len(plant.equipment) * ROOT_SECONDS_PER_ITEM / MOST_FOR_ROOTS * 1.01)
    for name, module in outcome.modules.items():
        assert trivial_bound(build_problem(module_alone(plant, name))) * 1.001 < module.lower_bound <= module.objective


def test_a_problem_comes_through_a_pickle_with_its_rows_named():
    problem = build_problem(PRECOOLING)
    copy = pickle.loads(pickle.dumps(problem))
    assert copy == problem
    assert (copy.items[0].half, copy.links[0].other) == (problem.items[0].half, problem.links[0].other)
