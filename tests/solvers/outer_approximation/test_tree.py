"""The tree and its simplex against HiGHS and SCIP, and the schedule of its targets."""

import math

import numpy as np
import pytest
import scipy.optimize
from masters import BEYOND, least_in, plain_master
from plants import NO_HURRY, random_plant

from plotplan.execution.budget import Budget
from plotplan.solvers.building import build_problem
from plotplan.solvers.outer_approximation import milp
from plotplan.solvers.outer_approximation.disjunctive import Disjunctive
from plotplan.solvers.outer_approximation.matrix import Reader
from plotplan.solvers.outer_approximation.target_schedule import TargetSchedule
from plotplan.solvers.outer_approximation.tree import Tree


def random_lp(seed, sign=1):
    """Small whole numbers make it degenerate. About a third have no solution."""
    draw = np.random.default_rng(seed)
    rows = draw.integers(-2, 3, (25, 12)) * (draw.random((25, 12)) < 0.3)
    least = rows @ draw.integers(-3, 6, 12) - draw.integers(0, 3, 25) + (seed % 3 == 0) * 3
    cost, v = sign * draw.integers(-3, 4, 12), Disjunctive()
    columns = [v.real("x", -4, 9) for _ in cost]
    for row, limit in zip(rows.tolist(), least.tolist(), strict=True):
        v.require("row", sum(factor * x for factor, x in zip(row, columns, strict=True)) >= limit * v.one)
    v.minimise(sum(price * x for price, x in zip(cost.tolist(), columns, strict=True)))
    solution = scipy.optimize.linprog(cost, -rows, -least, bounds=(-4, 9))
    return Tree(*Reader(v.columns).read(v), {}, BEYOND), solution.fun if solution.success else math.inf


@pytest.mark.seeds(30)
def test_the_simplex_refutes_a_target_only_if_highs_finds_nothing_below_it(seed):
    tree, optimum = random_lp(seed)
    assert tree.explore((), min(optimum - 1e-3, BEYOND), 10**6) == ([], None)
    if optimum < math.inf:
        _, leaf = tree.explore((), optimum + 1e-6, 10**6)
        assert optimum - 1e-3 < leaf.bound <= optimum + 1e-9


@pytest.mark.parametrize("harm", [1e-6, 1, 1e200, math.nan])
def test_a_spoilt_inverse_proves_nothing_false(harm):
    for seed in (1, 2, 4, 5):
        tree, optimum = random_lp(seed)
        draw = np.random.default_rng(seed)
        tree.lp.inverse[:] += harm * draw.normal(size=tree.lp.inverse.shape)
        tree.lp.dual[0] += harm * draw.random(len(tree.lp.cost))
        tree.lp.slack[0] -= draw.random(tree.lp.slack.shape[1])
        tree.lp.value[0] += 100
        _, leaf = tree.explore((), optimum + 1e-6, 10**6)
        assert leaf.bound <= optimum + 1e-9


@pytest.mark.parametrize("seed", [1, 2, 4, 5])
def test_an_lp_that_has_lost_its_duals_starts_again(seed):
    """At the dearest vertex no row is broken, so the dual simplex by itself would stay there."""
    (_, optimum), (tree, opposite) = random_lp(seed), random_lp(seed, sign=-1)
    tree.lp.cost[:], tree.lp.perturbed[:], tree.lp.value[0] = -tree.lp.cost, -tree.lp.perturbed, -opposite
    _, leaf = tree.explore((), optimum + 1e-6, 10**6)
    assert leaf.bound == pytest.approx(optimum, abs=1e-3)


@pytest.mark.seeds(12)
def test_the_tree_finds_the_optimum_that_a_milp_solver_finds(seed):
    peer = "highs-mip" if seed % 2 else "scip"
    problem = build_problem(random_plant(seed, items=3))
    theirs = milp.solve(peer, plain_master(problem, 2e4), BEYOND, 0, Budget.of(NO_HURRY))
    assert theirs.solved
    assert least_in(plain_master(problem, 2e4))[0] == pytest.approx(theirs.bound, rel=1e-5, abs=2e-3)


def climbed(work_at, seconds):
    """The bound and the work after a proof from 600 to 1000, in which a round's work is known."""
    schedule, left = TargetSchedule(600, 0.005, 1000), seconds
    while schedule.bound < 1000 and (target := schedule.next_target(1000, left)) > schedule.bound:
        spent = share = 0
        while share < 1:
            tick = min(work_at(target) / 50, left / 20)
            spent, left, share = spent + tick, left - tick, share + tick / work_at(target)
            target = min(target, schedule.affordable(spent, left))
        schedule.climb(target, spent)
    return schedule.bound, seconds - left


@pytest.mark.parametrize("steps", [6, 10, 14])
def test_the_rounds_before_the_last_cost_less_than_it(steps):
    bound, work = climbed(lambda target: 0.005 * math.exp(steps * (target - 600) / 400), 1e6)
    assert bound == 1000
    assert work < 2.5 * 0.005 * math.exp(steps)


@pytest.mark.parametrize("power", [0.3, 0.5])
def test_rounds_are_few_where_their_work_grows_ever_more_slowly(power):
    bound, work = climbed(lambda target: 0.005 * math.exp(8 * ((target - 600) / 400) ** power), 1e6)
    assert bound == 1000
    assert work < 2.5 * 0.005 * math.exp(8)


@pytest.mark.parametrize("power", [1, 2, 3])
def test_a_proof_too_long_for_its_time_ends_near_the_best_bound_that_fits(power):
    def work_at(target):
        return 0.005 * math.exp(16 * ((target - 600) / 400) ** power)

    bound, work = climbed(work_at, 100)
    assert 100 / 8 < work_at(bound) <= work <= 100
