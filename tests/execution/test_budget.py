"""A run that stops by work gives the same result however fast its workers are."""

import random
import time

import pytest
from plants import NO_HURRY, chain, example, solve

from plotplan.execution.budget import Budget
from plotplan.execution.context import Context
from plotplan.execution.options import Options
from plotplan.execution.workers import Workers
from plotplan.plant.derive import module_alone, relabelled
from plotplan.solvers.methods import solve_here
from plotplan.stages import Runner, solve_all

UNLABELLED = relabelled(chain(4), dict.fromkeys(chain(4).items))
CASES = {
    "a proof": (module_alone(example("c3mr"), "mr-mche"), {}),
    "a site": (chain(5, size=4), {}),
    "a partition": (UNLABELLED, {"module_size": 4}),
    "a swarm": (chain(1, size=4), {"solver": "pso"}),
}


def fitfully(job, seconds):
    time.sleep(random.choice([0, 0, 0.03]))
    return job(seconds)


@pytest.mark.parametrize("name", CASES)
def test_slow_and_uneven_workers_change_nothing(name):
    plant, settings = CASES[name]
    steady = solve(plant, work_limit=0.4, **settings)
    with Workers(2, fitfully) as workers:
        context = Context(Options(time_limit=NO_HURRY, work_limit=0.4, **settings), workers)
        fitful = solve_all(plant, context, Runner())
    assert (fitful.layout, fitful.lower_bound) == (steady.layout, steady.lower_bound)
    assert context.budget.spent > 0.2, "the limit had a say"


def test_more_work_gives_a_better_layout():
    little, more = (solve(chain(8), solver="search", work_limit=limit).pricing.total for limit in (0.05, 1))
    assert more < 0.98 * little


def test_the_time_limit_cuts_work_short():
    assert Budget.of(NO_HURRY, work=5).left == 5
    assert Budget.of(0, work=5).left == 0


def test_a_thread_counts_its_work_as_if_its_rivals_did_the_same():
    clock = Budget.of(NO_HURRY, work=5).clock
    one, other = clock.fork(2), clock.fork(2)
    one.spend(1)
    assert (one.now(), other.now(), clock.now()) == pytest.approx((2, 0, 1))


@pytest.mark.parametrize("work", [0.1, 0.17, 0.25])
def test_the_jobs_of_a_search_stay_within_its_work(work):
    budget = Budget.of(NO_HURRY, work)
    solve_here(module_alone(chain(2, size=6), "m0"), Options(), budget, "search")
    assert 0.7 * work < budget.spent < 1.1 * work
