"""Solves one module alone, as the papers pose it."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from plotplan.errors import NoLayoutError, PlotplanError
from plotplan.execution.budget import Budget
from plotplan.execution.context import Context
from plotplan.execution.options import Options
from plotplan.execution.outcome import ModuleResult, Step, discarded_proof
from plotplan.execution.timetable import Timetable
from plotplan.layout.audit import audit
from plotplan.layout.layout import Layout, ModuleLayout
from plotplan.layout.pricing import price
from plotplan.plant.derive import module_to_solve, weighted
from plotplan.plant.pipe_room import without_pipe_room
from plotplan.plant.schema import Plant
from plotplan.solvers.attempt import SHORTEST_JOB, Attempt
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.diagnosis import explain
from plotplan.solvers.methods import solve_here, solver
from plotplan.solvers.polish import made_exact
from plotplan.solvers.search.driver import PROVABLE_BODIES
from plotplan.solvers.trivial_bound import trivial_bound

LAST_CHANCE = 1.0  # seconds
LEAST_PROOF = 0.05  # seconds
CROWD = 3  # modules to a worker, from which each is one job, to spare the driver thousands of short ones


def solve_module(plant: Plant, name: str, context: Context, known: Layout | None = None) -> ModuleResult:
    """Blocks while it steers jobs on the workers. Start all modules at once: they share the workers and the time.

    The module's layout in `known` is there to fall back on.
    """
    try:
        with _failing_by_name(name):
            alone = module_to_solve(plant, name)
            kept = _recall(alone, context)
            if kept and not kept.interrupted:
                context.report(Step(name, kept.method, context.elapsed(), kept.objective, kept.objective_bound))
                return kept
            return _ModuleRun(plant, alone, context, kept).solve((known or {}).get(name))
    finally:
        context.searched.add(name)


def to_prove(plant: Plant, solved: dict[str, ModuleResult], context: Context) -> list[str]:
    """None, if the time that is left would not even go round."""
    unproven = [name for name, module in solved.items() if not module.finished]
    left = Timetable.of(plant, context).solving.left
    return unproven if left * context.workers.slots > LEAST_PROOF * len(unproven) else []


def prove_module(plant: Plant, name: str, context: Context, solved: dict[str, ModuleResult]) -> ModuleResult:
    """With all the time that is left. The proof may also find a better layout."""
    with _failing_by_name(name):
        return _ModuleRun(plant, module_to_solve(plant, name), context, solved[name]).prove()


@contextmanager
def _failing_by_name(name: str) -> Iterator[None]:
    try:
        yield
    except (NoLayoutError, CancelledError):
        raise
    except Exception as error:
        raise PlotplanError(f"Module {name} failed: {str(error) or type(error).__name__}") from error


def _recall(alone: Plant, context: Context) -> ModuleResult | None:
    kept = context.store and context.store.load(alone, context.options)
    if not kept or audit(alone, {alone.name: kept.layout}):
        return None
    return replace(kept, reused=True)


def _solve_in_one_job(
    plant: Plant, options: Options, method: str, for_the_root: float, budget: Budget
) -> tuple[Candidate | None, float | None]:
    """The best layout; and a bound, if it has a share of the budget `for_the_root`."""
    attempt = solve_here(plant, options, budget.first(1 - for_the_root), method)
    if for_the_root and attempt.best:
        from plotplan.solvers.outer_approximation.loop import bound_by_the_root  # it needs Pyomo

        bound_by_the_root(attempt)
    return attempt.best, attempt.claim


class _ModuleRun:
    def __init__(self, plant: Plant, alone: Plant, context: Context, earlier: ModuleResult | None = None) -> None:
        self.alone, self.context, self.options, self.earlier = alone, context, context.options, earlier
        self.plant, self.modules, self.timetable = plant, len(plant.members), Timetable.of(plant, context)
        self.started, self.lost_jobs = time.monotonic(), context.workers.lost_jobs
        self.budget = context.budget.share(1)  # what the stages before have left
        self.steps: list[Step] = []
        self.attempt = Attempt(
            plant=weighted(alone, self.options.risk_weight),
            options=self.options,
            workers=context.workers,
            budget=self.timetable.solving,
            rivals=lambda: max(1, self.modules - len(context.searched)),
        )
        if earlier:
            self.attempt.offer(Candidate(earlier.objective, {alone.name: earlier.layout}, earlier.method))
            self.attempt.claim = earlier.objective_bound
        self.attempt.on_step = context.recorder(alone.name, self.steps)

    def solve(self, known: ModuleLayout | None) -> ModuleResult:
        attempt, proving = self.attempt, self.options.solver == "oa"
        if not proving:
            self.search(self.options.solver, self.timetable.modules)
        else:
            attempt.prove_trivially(trivial_bound(attempt.problem))
            if self.options.warm_start:
                provable = len(attempt.problem.bodies) <= PROVABLE_BODIES
                self.search("search", self.timetable.search(provable), self.timetable.roots)
        if not attempt.best and attempt.problem.pipe_rooms and self.options.searches:
            self.waive_pipe_room()
            self.search("search", self.timetable.modules)
        self.context.searched.add(self.alone.name)
        if self.context.start or (self.options.searches and not attempt.best):
            self.offer(known)
        proof_follows = proving and attempt.best is not None and not attempt.proven
        if proving and not attempt.best:
            attempt.budget = self.budget.first(self.timetable.modules)
            solver("oa")(attempt)
        if not attempt.best:
            self.offer(known)
        if (
            not attempt.best
            and attempt.bound != math.inf
            and (attempt.problem.pipe_rooms or not attempt.fair_seconds())
        ):
            self.try_again()
        if not attempt.best:
            raise self.explanation()
        return self.keep(finished=not proof_follows, interrupted=self.context.workers.lost_jobs > self.lost_jobs)

    def prove(self) -> ModuleResult:
        assert self.earlier is not None
        self.steps[:] = () if self.earlier.reused else self.earlier.steps
        self.started -= self.earlier.seconds
        solver("oa")(self.attempt)
        whole_turn = self.attempt.proven or self.context.workers.lost_jobs == self.lost_jobs
        return replace(self.keep(whole_turn, self.earlier.interrupted), reused=self.earlier.reused)

    def offer(self, known: ModuleLayout | None) -> None:
        if known:
            self.attempt.offer(made_exact(self.attempt.problem, {self.alone.name: known}))

    def search(self, method: str, share: float, roots: float = 0) -> None:
        attempt, workers = self.attempt, self.context.workers
        attempt.budget = self.budget.first(share)
        if self.modules < CROWD * workers.slots:
            solver(method)(attempt)
            return
        attempt.budget = self.budget.first(share + roots)
        job = partial(_solve_in_one_job, attempt.plant, self.options, method, roots / (share + roots))
        pending = self.context.submit(job, lambda: max(attempt.fair_seconds(), SHORTEST_JOB))
        best, bound = pending.result() or (None, None)
        attempt.offer(best)
        if bound is not None:
            attempt.prove(bound)

    def waive_pipe_room(self) -> None:
        """A module with lines that have no route is better than none."""
        self.attempt.plant = without_pipe_room(self.attempt.plant, self.alone.items)
        del self.attempt.problem

    def try_again(self) -> None:
        """Without this module there is no plant, so it may have the site's time, and a moment in any case."""
        if self.attempt.problem.pipe_rooms:
            self.waive_pipe_room()
        self.attempt.budget = self.context.budget.first(0.9).at_least(LAST_CHANCE)
        self.attempt.rivals = lambda: self.context.workers.slots * 4
        self.attempt.options = self.options.replace(seed=self.options.seed + 1)
        solver("search" if self.options.searches else self.options.solver)(self.attempt)

    def explanation(self) -> NoLayoutError:
        proven, made = self.attempt.bound == math.inf, self.alone.name in self.context.made
        return explain(self.plant, self.alone.name, self.context.budget.at_least(LAST_CHANCE), proven, made)

    def keep(self, finished: bool, interrupted: bool) -> ModuleResult:
        attempt, best = self.attempt, self.attempt.best
        assert best is not None
        if attempt.refuted:
            self.context.notify(discarded_proof(self.alone.name))
            self.steps[:] = [replace(step, bound=None) for step in self.steps]
        # A bound on the reweighted objective says little about the real cost, so it is not reported as one.
        unweighted = self.options.risk_weight == 1
        last_step = Step(self.alone.name, self.options.solver, self.context.elapsed(), best.cost, attempt.bound)
        result = ModuleResult(
            layout=best.layout[self.alone.name],
            method=best.method,
            standalone_cost=price(self.alone, best.layout).total,
            objective=best.cost,
            objective_bound=attempt.bound,
            lower_bound=attempt.bound if unweighted else None,
            status="optimal" if attempt.proven else "feasible",
            seconds=time.monotonic() - self.started,
            steps=(*self.steps, last_step),
            finished=finished,
            interrupted=interrupted and not attempt.proven,
        )
        if self.context.store:
            self.context.store.save(self.alone, self.options, result)
        return result
