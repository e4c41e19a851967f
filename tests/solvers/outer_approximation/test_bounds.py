"""No bound is false. `Attempt.claim` is what a solver said, before any layout has had the chance to refute it."""

import itertools
import math
from functools import cache

import pytest
from masters import BEYOND, enumerated, plain_master, priced
from plants import (
    AMPLE,
    NO_HURRY,
    attempt_with,
    case,
    item,
    line,
    maintained_plant,
    plant_of,
    random_plant,
    repriced,
    solve,
)

from plotplan.execution.budget import Budget
from plotplan.execution.context import Context
from plotplan.execution.options import Options
from plotplan.execution.workers import Workers
from plotplan.layout.layout import ModuleLayout, Placement
from plotplan.solvers.attempt import Attempt
from plotplan.solvers.building import build_problem
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.outer_approximation import milp
from plotplan.solvers.outer_approximation.limits import limits_of
from plotplan.solvers.outer_approximation.master import Master
from plotplan.solvers.polish import polish
from plotplan.solvers.trivial_bound import trivial_bound


def check_bounds(plant, legal, **settings):
    # From nothing, and from the worst layout: the best one as a cutoff would make any bound look true.
    attempts = [attempt_with("oa", plant, start, **settings) for start in (None, *legal[-1:])]
    known = min([attempt_with("search", plant).cost, *(candidate.cost for candidate in legal[:1])])
    best = min(known, *(attempt.cost for attempt in attempts))
    for attempt in attempts:
        assert attempt.claim <= best * (1 + 1e-6)
        assert attempt.claim > 0 or 0 in (best, limits_of(attempt.problem).beyond)  # some rules leave the sides open
        assert (attempt.best is None) == (known == math.inf)


@cache
def on_a_grid(seed):
    plant = random_plant(seed, items=3)
    return plant, enumerated(plant)


@pytest.mark.seeds(25)
def test_no_bound_exceeds_a_layout_found_by_enumeration_or_search(seed):
    check_bounds(*on_a_grid(seed), work=4)


@pytest.mark.seeds(12)
def test_nor_where_items_face_a_way_and_stand_in_rows(seed):
    """Against the search, and against HiGHS on a master that keeps every symmetry."""
    plant = maintained_plant(seed, items=3 + seed % 2)
    searched = attempt_with("search", plant, work=1)
    proof = attempt_with("oa", plant, work=2)
    assert proof.claim <= min(searched.cost, proof.cost) * (1 + 1e-6)
    assert proof.best or not searched.best
    if proof.best and len(plant.equipment) == 3:
        v = plain_master(proof.problem, proof.cost + 1e-3)
        master, theirs = Master.of(v), milp.solve("highs-mip", v, BEYOND, 1e-4, Budget.of(NO_HURRY))
        assert theirs.bound <= min(searched.cost, proof.cost) + 1e-3
        state = master.state(proof.problem, theirs.point)
        searched.offer(Candidate.of(proof.problem, polish(proof.problem, state, AMPLE), "highs-mip"))
        assert proof.claim <= searched.cost * (1 + 1e-6)


@pytest.mark.seeds(16)
def test_nor_where_prices_span_fifteen_powers_of_ten(seed):
    plant, legal = on_a_grid(seed)
    plant = repriced(plant, seed)  # the same layouts are legal
    legal = priced(plant, (candidate.layout for candidate in legal))
    check_bounds(plant, legal, work=4, milp_solver=["scip", "builtin", "highs-mip", "builtin"][seed % 4])


def test_scip_keeps_its_big_ms_tight_enough_for_a_true_bound():
    plant = repriced(random_plant(480, items=3), 480)
    assert attempt_with("oa", plant, work=4, milp_solver="scip").claim <= attempt_with("oa", plant, work=4).cost


@pytest.mark.parametrize("settings", [{}, {"warm_start": False}, {"warm_start": False, "milp_solver": "scip"}], ids=str)
def test_a_dear_item_beside_a_blast(settings):
    (module,) = solve(case("dear-item"), **settings).modules.values()
    assert (module.standalone_cost, module.status) == (pytest.approx(372), "optimal")
    assert all(step.bound <= 372 * (1 + 1e-9) for step in module.steps)


@pytest.mark.parametrize("warm_start", [True, False])
@pytest.mark.parametrize(("metre", "coin"), [*itertools.product([0.01, 1, 5000], [1e-6, 1e9])])
def test_the_proof_holds_at_any_scale(metre, coin, warm_start):
    """B stands just out of the fire's reach, 10 from A, and C between them. The plot is 12 by 2."""
    fire = {"exposure_radius": 10 * metre, "damage_factor": 1}
    plant = plant_of(
        item("A", 2 * metre, 2 * metre, **fire),
        item("B", 2 * metre, 2 * metre, cost=1e4 * coin),
        item("C", 3 * metre, 2 * metre),
        prices={"land": coin / metre**2},
        connections=[line("A", "C", coin / metre), line("C", "B", coin / metre)],
    )
    (module,) = solve(plant, warm_start=warm_start).modules.values()
    assert (module.standalone_cost, module.status) == (pytest.approx(34 * coin, rel=1e-3), "optimal")
    assert module.lower_bound <= 34 * coin * (1 + 1e-6)


@pytest.mark.parametrize("milp_solver", ["builtin", "highs-mip", "scip"])
def test_sizes_too_unequal_for_a_master_leave_only_the_trivial_bound(milp_solver):
    fire = {"exposure_radius": 1e5, "damage_factor": 1}
    plant = plant_of(item("A", 0.01, 0.01, **fire), item("B", 0.01, 0.01, cost=1e6), prices={"land": 1})
    (module,) = solve(plant, milp_solver=milp_solver).modules.values()
    assert (module.lower_bound, module.status) == (pytest.approx(2e-4), "feasible")


def test_the_items_area_bounds_the_cost_from_the_start():
    (module,) = solve(case("forty-boxes"), work_limit=0.5).modules.values()
    assert (module.steps[0].cost, module.steps[0].bound) == (None, 955)
    assert 955 <= module.lower_bound <= module.standalone_cost


@pytest.mark.parametrize(
    ("structure", "least"),
    [
        ({"min_gap": 1}, 3 * 10 + 2 * (18 / 3 - 1)),  # side by side, 5 by 2
        ({"min_gap": 1, "floors": 2, "floor_height": 2.5}, 2.5 * 10 + 4),  # one over the other
        ({"edge_margin": 1}, 2 * 10 + (8**0.5 + 2) ** 2),  # as if both were melted into a square
    ],
)
def test_the_trivial_bound_counts_gaps_margins_and_lines(structure, least):
    plant = plant_of(item("A"), item("B"), structure=structure, prices={"land": 1}, connections=[line("A", "B", 10)])
    assert trivial_bound(build_problem(plant)) == pytest.approx(least)


@pytest.mark.parametrize("land", [0, 1])
@pytest.mark.parametrize(
    "rules",
    [
        {"max_imbalance": 0.2, "free_area": [{"floor": 1, "fraction": 0.6}]},
        {"side_step": 3, "free_area": [{"floor": 1, "fraction": 0.6}], "max_width": 7},
    ],
    ids=["balanced", "on a grid"],
)
def test_awkward_mixes_of_rules_are_proven(rules, land):
    items = item("A", 6, weight=9), item("B", 4, 3, weight=1), item("C", weight=2)
    plant = plant_of(*items, structure=rules, prices={"land": land}, connections=[line("A", "B"), line("B", "C")])
    check_bounds(plant, enumerated(plant))
    assert attempt_with("oa", plant).proven


def test_a_gap_of_nothing_can_be_asked_for():
    assert attempt_with("oa", random_plant(1, items=3), gap=0).proven


def test_a_proof_of_the_weighted_objective_is_optimal_and_bounds_only_that():
    (module,) = solve(case("dear-item"), risk_weight=2).modules.values()
    assert (module.status, module.lower_bound) == ("optimal", None)
    assert module.objective_bound == pytest.approx(372, rel=1e-3)


@pytest.mark.parametrize(("claim", "reported"), [(3.9, 3.9), (4 + 1e-9, 4), (4.001, 1), (math.inf, 1)])
def test_a_legal_layout_below_a_bound_refutes_it(claim, reported):
    plant = plant_of(item("A"), prices={"land": 1})
    attempt = Attempt(plant, Options(), None, AMPLE)
    attempt.prove_trivially(1)
    attempt.prove(claim)
    attempt.offer(Candidate(4, {"m": ModuleLayout(2, 2, {"A": Placement(1, 1, 1, False)})}, "search"))
    assert (attempt.bound, attempt.refuted, attempt.proven) == (reported, reported == 1, reported == 4)


def test_a_refuted_proof_is_discarded_with_a_notice():
    """Here the claim is made false by hand, as no solver is known to make one."""
    from plotplan.solvers.standalone import _ModuleRun, solve_module

    ring = [line("A", "B"), line("B", "C"), line("C", "A")]
    notices, plant = [], plant_of(*map(item, "ABC"), prices={"land": 1}, connections=ring, name="m")
    with Workers(1) as workers:
        context = Context(Options(), workers, notify=notices.append)
        run = _ModuleRun(plant, plant, context, solve_module(plant, "m", context))
        run.attempt.prove(100)
        module = run.prove()
    assert (module.standalone_cost, module.lower_bound, module.status) == (pytest.approx(92), 72, "feasible")
    assert all((step.bound or 0) <= 72 for step in module.steps)
    assert [notice.split(":")[0] for notice in notices] == ["The proof for module m is discarded"]


@pytest.mark.parametrize(
    ("length", "bound", "stands"), [(2 - 8e-6, 4, True), (2 - 8e-6, 4.01, False), (2, 4.0001, False)]
)
def test_a_saving_that_only_the_audits_tolerance_allows_refutes_nothing(length, bound, stands):
    from dataclasses import replace

    from plotplan.site.final_audit import _checked

    notices, plant = [], plant_of(item("A"), prices={"land": 1})
    result = replace(solve(plant).modules["m"], objective=bound, objective_bound=bound)
    layout = {"m": ModuleLayout(length, 2, {"A": Placement(1, 1, 1)})}
    checked = _checked(plant, "m", result, layout, Context(Options(), None, notify=notices.append))
    assert (checked.objective_bound, len(notices)) == ((bound, 0) if stands else (None, 1))
