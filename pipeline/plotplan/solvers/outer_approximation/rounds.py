"""Steers the tree over the workers, in rounds. Each shows that no layout is cheaper than its target, which then rises.

Knowing the target lets the tree exclude most disjuncts after a few pivots, and go depth first without wasting work.
"""

import itertools
from collections import deque
from dataclasses import dataclass, field, replace
from functools import partial

from plotplan.solvers.attempt import Jobs
from plotplan.solvers.outer_approximation.jobs import JobResult, MasterSolution, Task, branch
from plotplan.solvers.outer_approximation.proof import PROOF_RANK, Proof
from plotplan.solvers.outer_approximation.target_schedule import TargetSchedule
from plotplan.solvers.outer_approximation.tree import Node, Pseudocosts

SHORTEST, LONGEST = 0.05, 1.5  # seconds of work in a job
ROOT_WORK = 0.005  # seconds
JOBS_PER_SLOT = 2  # under way at once


@dataclass
class _Round:
    target: float
    nodes: list[Node] = field(default_factory=lambda: [()])
    spent: float = 0
    jobs: int = 0  # under way
    doubted: set[Node] = field(default_factory=set)  # leaves that have had their second try

    @property
    def done(self) -> bool:
        return not (self.nodes or self.jobs)


class Rounds:
    """The climb is the round that raises the bound. The dive aims at the cutoff, for as long as it finds layouts."""

    def __init__(self, proof: Proof, building_seconds: float) -> None:
        self.proof, self.attempt, self.building_seconds = proof, proof.attempt, building_seconds
        self.jobs: Jobs[JobResult] = Jobs(self.attempt)
        self.running: deque[tuple[_Round, Task]] = deque()
        self.ranks = itertools.count(PROOF_RANK)  # modules take turns, so easy proofs end and make room for hard ones
        self.pseudocosts: Pseudocosts = {}
        self.dive, self.climb, self.diving = _Round(proof.cutoff), _Round(0, []), True
        self.schedule: TargetSchedule | None = None
        self.spent, self.budget = 0.0, self.attempt.budget.share(1)

    def run(self) -> None:
        self.start(self.dive, self.free_slots())
        for result in self.jobs:
            if result is None:  # the time is up
                return
            self.digest(*self.running.popleft(), result)
            self.steer()
            rounds = self.worth_working_on()
            if self.proof.over or not rounds:
                return
            while (free := self.free_slots()) and (ready := [each for each in rounds if each.nodes]):
                self.start(ready[-1 if self.dive.spent < self.spent / 2 else 0], free)

    def free_slots(self) -> int:
        """None while a job is building the master."""
        task = self.proof.task
        building = not task.master and self.running and self.running[-1][1].cuts == task.cuts
        return 0 if building else max(0, JOBS_PER_SLOT * self.attempt.workers.slots - len(self.running))

    def start(self, round_: _Round, free_slots: int) -> None:
        """Nodes are dealt out in turn, so that each job has large and small ones. A job is short if few are left."""
        task, slots = self.proof.task, self.attempt.workers.slots
        nodes = round_.nodes[::free_slots]
        del round_.nodes[::free_slots]
        self.running.append((round_, task))
        round_.jobs += 1
        scarce = round_.jobs + len(round_.nodes) < slots
        work = SHORTEST if scarce else min(LONGEST, max(SHORTEST, round_.spent / (2 * JOBS_PER_SLOT * slots)))
        job = partial(branch, task, nodes, round_.target, dict(self.pseudocosts), work)
        self.jobs.add(job, next(self.ranks), shortest=0 if task.master else self.building_seconds)

    def digest(self, round_: _Round, task: Task, result: JobResult) -> None:
        proof, before = self.proof, self.attempt.cost
        if result.master and task.cuts == proof.task.cuts:
            proof.task = replace(task, master=result.master)
        self.pseudocosts |= result.pseudocosts
        self.spent += result.work
        round_.spent += result.work
        round_.jobs -= 1
        round_.nodes += result.nodes
        if result.solution:
            self.attempt.offer(result.solution.candidate)
            if result.solution.bound < min(round_.target, proof.cutoff):
                self.reopen(round_, result.solution)
        proof.prove(round_.target if round_.done else result.bound)
        if round_ is self.dive and self.attempt.best:
            self.diving = self.attempt.cost < before or not self.attempt.options.warm_start
            self.schedule = self.schedule or TargetSchedule(max(0, result.bound), ROOT_WORK, proof.cutoff)

    def reopen(self, round_: _Round, solution: MasterSolution) -> None:
        """With cuts, or else once more from the root, in case the simplex had only lost its way."""
        if solution.cuts or solution.node not in round_.doubted:
            self.proof.cut(solution)
            round_.doubted.add(solution.node)
            round_.nodes.append(solution.node)
        else:
            self.proof.settle(solution)

    def steer(self) -> None:
        self.dive.target = cutoff = self.proof.cutoff
        if not self.schedule:
            return
        # Other modules share the workers, so the pace is measured. Building the master counts as work.
        pace = (self.spent + self.building_seconds) / self.budget.spent
        work_left = pace * self.budget.left / (1 + self.diving)
        if self.climb.done:
            self.schedule.climb(self.climb.target, self.climb.spent)
            self.climb = _Round(self.schedule.next_target(cutoff, work_left))
        else:
            self.climb.target = min(self.climb.target, cutoff, self.schedule.affordable(self.climb.spent, work_left))

    def worth_working_on(self) -> list[_Round]:
        if self.dive.done or (self.schedule and self.schedule.bound >= self.proof.cutoff):
            return []
        climbing = self.schedule is not None and self.climb.target > self.schedule.bound
        return [self.climb] * climbing + [self.dive] * self.diving
