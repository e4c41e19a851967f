"""Solves one module alone, as the papers pose it."""

import math
import time
from concurrent.futures import CancelledError
from dataclasses import replace

from plotplan.errors import NoLayoutError, PlotplanError
from plotplan.execution.context import Context
from plotplan.execution.outcome import ModuleResult, Step, discarded_proof
from plotplan.layout.audit import audit
from plotplan.layout.pricing import price
from plotplan.plant.derive import module_alone, weighted
from plotplan.plant.schema import Plant
from plotplan.solvers.attempt import Attempt
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.diagnosis import explain
from plotplan.solvers.methods import solver
from plotplan.solvers.outer_approximation.limits import cost_floor
from plotplan.solvers.problem import pose_problem
from plotplan.solvers.search.driver import PROVABLE_BODIES

LAST_CHANCE = 1.0  # seconds


def solve_module(plant: Plant, name: str, context: Context) -> ModuleResult:
    """Blocks while it steers jobs on the workers. Start all modules at once: they share the workers and the time."""
    alone = module_alone(plant, name)
    try:
        kept = _recall(alone, context)
        if kept and kept.finished:
            context.report(Step(name, kept.method, context.elapsed(), kept.objective, kept.objective_bound))
            return kept
        return _ModuleRun(alone, len(plant.members), context).solve(kept)
    except (NoLayoutError, CancelledError):
        raise
    except Exception as error:
        raise PlotplanError(f"Module {name} failed: {str(error) or type(error).__name__}") from error
    finally:
        context.searched.add(name)


def _recall(alone: Plant, context: Context) -> ModuleResult | None:
    kept = context.store and context.store.load(alone, context.options)
    if not kept or audit(alone, {alone.name: kept.layout}):
        return None
    return replace(kept, reused=True)


def modules_share(modules: int) -> float:
    """Of the time limit. The rest is for the site, which needs more the more modules it has."""
    return 0.99 if modules == 1 else max(0.35, 0.93 - 0.035 * modules)


class _ModuleRun:
    def __init__(self, alone: Plant, modules: int, context: Context) -> None:
        self.alone, self.context, self.options = alone, context, context.options
        self.started, self.share = time.monotonic(), modules_share(modules)
        self.steps: list[Step] = []
        self.attempt = Attempt(
            problem=pose_problem(weighted(alone, self.options.risk_weight)),
            options=self.options,
            workers=context.workers,
            deadline=context.deadline(),
            on_step=context.recorder(alone.name, self.steps),
            rivals=lambda: max(1, modules - len(context.searched)),
        )

    def solve(self, checkpoint: ModuleResult | None) -> ModuleResult:
        if self.options.solver == "oa":
            self.attempt.prove_plainly(cost_floor(self.attempt.problem))
        if checkpoint:
            self.attempt.offer(Candidate(checkpoint.objective, {self.alone.name: checkpoint.layout}, checkpoint.method))
        elif self.options.solver != "oa":
            self.run(self.options.solver, self.share)
        elif self.options.warm_start:
            self.run("search", self.share * (0.5 if len(self.attempt.problem.bodies) <= PROVABLE_BODIES else 0.8))
            if self.attempt.best:
                self.keep(finished=False)
        self.context.searched.add(self.alone.name)
        if self.options.solver == "oa":
            self.run("oa", self.share)
        if not self.attempt.best and self.attempt.bound != math.inf and not self.attempt.fair_seconds():
            self.try_again()
        if not self.attempt.best:
            raise self.explanation()
        if self.attempt.refuted:
            self.context.notify(discarded_proof(self.alone.name, self.attempt.cost))
            self.steps[:] = [replace(step, bound=None) for step in self.steps]
        return replace(self.keep(finished=True), reused=checkpoint is not None)

    def run(self, method: str, share: float) -> None:
        """Until this share is spent of the time that the partition has left."""
        self.attempt.deadline = self.started + share * (self.context.deadline() - self.started)
        solver(method)(self.attempt)

    def try_again(self) -> None:
        """Without this module there is no plant, so it may have the site's time, and a moment in any case."""
        self.attempt.deadline = max(self.context.deadline(0.9), time.monotonic() + LAST_CHANCE)
        self.attempt.rivals = lambda: self.context.workers.slots * 4
        self.attempt.options = self.options.replace(seed=self.options.seed + 1)
        solver("search" if self.options.solver == "oa" and self.options.warm_start else self.options.solver)(
            self.attempt
        )

    def explanation(self) -> NoLayoutError:
        seconds = max(self.context.deadline() - time.monotonic(), LAST_CHANCE)
        proven, made = self.attempt.bound == math.inf, self.alone.name in self.context.made
        return explain(self.alone, self.context.workers, seconds, proven, made)

    def keep(self, finished: bool) -> ModuleResult:
        attempt, best = self.attempt, self.attempt.best
        assert best is not None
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
        )
        if self.context.store:
            self.context.store.save(self.alone, self.options, result)
        return result
