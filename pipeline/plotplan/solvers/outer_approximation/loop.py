"""Outer approximation of one module: solve the master, make a legal layout of its solution, cut, and again."""

import itertools
from functools import partial

from plotplan.solvers.attempt import Attempt, Jobs
from plotplan.solvers.outer_approximation.jobs import JobResult, branch, solve_whole
from plotplan.solvers.outer_approximation.proof import PROOF_RANK, Proof
from plotplan.solvers.outer_approximation.rounds import Rounds
from plotplan.solvers.problem import Problem
from plotplan.solvers.trivial_bound import trivial_bound

MOST_PAIRS = 5000  # of items, counted as in `_pairs`; the master's inverse grows with their square
PAIRS_AT_ONCE = 50  # for each item
HAZARDOUS_PAIR = 8  # plain ones
SECONDS_PER_PAIR = 2e-3  # twice what building takes, which cannot be interrupted
FIRST_TURN = 20  # seconds for a MILP solver, doubled whenever that is too short
WIDEST_SPREAD = 1e4  # of the sides that a master allows; beyond it, big-Ms swamp a MILP solver's tolerances


def outer_approximation(attempt: Attempt) -> None:
    """A master is made for the best cost known, so the proof begins anew when that changes by much."""
    attempt.prove_trivially(trivial_bound(attempt.problem))
    while not attempt.proven:
        proof = Proof(attempt)
        if (pairs := _pairs(proof.task.scaled.problem)) > MOST_PAIRS:
            return
        if attempt.options.milp_solver == "builtin":
            Rounds(proof, SECONDS_PER_PAIR * pairs).run()
        else:
            _by_milp_solver(proof, SECONDS_PER_PAIR * pairs)
        if not proof.outgrown:
            return


def bound_by_the_root(attempt: Attempt) -> None:
    """Here and now, with no branching: for when there is no time for a proof. A large master would take too long."""
    proof = Proof(attempt)
    if _pairs(proof.task.scaled.problem) <= PAIRS_AT_ONCE * len(attempt.problem.items):
        proof.prove(branch(proof.task, [], proof.cutoff, {}, 0, attempt.budget).bound)


def _pairs(problem: Problem) -> int:
    return sum(
        HAZARDOUS_PAIR if (a.radius and b.value) or (b.radius and a.value) else 1
        for a, b in itertools.combinations(problem.items, 2)
    )


def _by_milp_solver(proof: Proof, building_seconds: float) -> None:
    attempt, options, sides = proof.attempt, proof.attempt.options, proof.task.limits.sides
    trusted = max(most for _, most in sides) <= WIDEST_SPREAD * min(least for least, _ in sides)
    jobs: Jobs[JobResult] = Jobs(attempt)
    turn = FIRST_TURN
    for rank in itertools.count(PROOF_RANK):
        if proof.over or (attempt.best and not trusted):
            return
        job = partial(solve_whole, proof.task, options.milp_solver, proof.cutoff, attempt.wanted_gap / 4)
        jobs.add(job, rank, turn, building_seconds)
        (result,) = jobs
        if result is None:
            return
        before = attempt.cost
        if result.solution:
            attempt.offer(result.solution.candidate)
            proof.cut(result.solution)
        if trusted:
            proof.prove(result.bound)
        if result.nodes:
            turn *= 2
        elif not (result.solution and (result.solution.cuts or attempt.cost < before)):
            return
