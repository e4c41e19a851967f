"""Steers the tree over the workers, in rounds. Each shows that no layout is cheaper than its target, which then rises.

Knowing the target lets the tree strike out most ways after a few pivots, and go depth first without wasting any work.
"""

import itertools
import math
import time
from collections import deque
from dataclasses import dataclass, field, replace
from functools import partial

from plotplan.solvers.attempt import Jobs
from plotplan.solvers.outer_approximation.jobs import Answer, Finding, Task, branch
from plotplan.solvers.outer_approximation.ladder import Ladder
from plotplan.solvers.outer_approximation.proof import PROOF_RANK, Proof
from plotplan.solvers.outer_approximation.tree import Gains, Node

SHORTEST, LONGEST = 0.05, 1.5  # seconds of work in a job
JOBS_PER_SLOT = 2  # under way at once


@dataclass
class _Round:
    target: float
    nodes: list[Node] = field(default_factory=lambda: [()])
    spent: float = 0
    jobs: int = 0  # under way
    doubted: set[Node] = field(default_factory=set)  # leaves that have had their second try


class Rounds:
    """A dive is a round that aims straight at the cutoff. It ends small proofs, and finds layouts."""

    def __init__(self, proof: Proof, building_seconds: float) -> None:
        self.proof, self.attempt, self.building_seconds = proof, proof.attempt, building_seconds
        self.jobs: Jobs[Finding] = Jobs(self.attempt)
        self.running: deque[tuple[_Round, Task]] = deque()
        self.ranks = itertools.count(PROOF_RANK)  # modules take turns, so easy proofs end and make room for hard ones
        self.gains: Gains = {}
        self.dive, self.dive_pays = _Round(proof.cutoff), True
        self.ladder: Ladder | None = None
        self.round: _Round | None = None
        self.spent, self.started = 0.0, time.monotonic()

    def run(self) -> None:
        self.start(self.dive)
        for finding in self.jobs:
            if finding is None:  # the time is up
                return
            self.digest(*self.running.popleft(), finding)
            if self.proof.over or not (self.dive.nodes or self.dive.jobs):
                return
            self.steer()
            if self.round and self.ladder and self.round.target <= self.ladder.bound and not self.dive_pays:
                return
            while len(self.running) < JOBS_PER_SLOT * self.attempt.workers.slots and (round_ := self.next_round()):
                self.start(round_)

    def start(self, round_: _Round) -> None:
        task, room = self.proof.task, JOBS_PER_SLOT * self.attempt.workers.slots - len(self.running)
        # A dive stays deep. A round deals its nodes out in turn, so that each job has large and small ones.
        share = slice(-1, None) if round_ is self.dive and len(round_.nodes) < room else slice(0, None, room)
        nodes = round_.nodes[share]
        del round_.nodes[share]
        work = min(LONGEST, max(SHORTEST, round_.spent / (2 * JOBS_PER_SLOT * self.attempt.workers.slots)))
        work = SHORTEST if len(nodes) == 1 and round_.jobs + 1 < self.attempt.workers.slots else work
        job = partial(branch, task, nodes, round_.target, dict(self.gains), work)
        self.jobs.add(job, next(self.ranks), shortest=0 if task.master else self.building_seconds)
        self.running.append((round_, task))
        round_.jobs += 1

    def digest(self, round_: _Round, task: Task, finding: Finding) -> None:
        proof, before = self.proof, self.attempt.cost
        if finding.master and task.cuts == proof.task.cuts:
            proof.task = replace(task, master=finding.master)
        self.gains |= finding.gains
        self.spent += finding.work
        round_.spent += finding.work
        round_.jobs -= 1
        round_.nodes += finding.nodes
        if finding.answer:
            self.attempt.offer(finding.answer.candidate)
            if finding.answer.bound < min(round_.target, proof.cutoff):
                self.reopen(round_, finding.answer)
        if round_ is self.dive:
            self.dive_pays = self.attempt.cost < before or not self.attempt.best or not self.attempt.options.warm_start
        proof.prove(finding.bound if round_.nodes or round_.jobs else round_.target)
        if self.attempt.best and not self.ladder:
            self.ladder = Ladder(finding.bound, SHORTEST / 10, proof.cutoff)

    def reopen(self, round_: _Round, answer: Answer) -> None:
        """With cuts, or else once more from the root, in case the simplex had only lost its way."""
        if answer.cuts or answer.node not in round_.doubted:
            self.proof.cut(answer)
            round_.doubted.add(answer.node)
            round_.nodes.append(answer.node)
        else:
            self.proof.settle(answer)

    def steer(self) -> None:
        cutoff, ladder, round_ = self.proof.cutoff, self.ladder, self.round
        self.dive.target = cutoff
        if not ladder:
            return
        pace = max(self.spent / (time.monotonic() - self.started), 0.5 / self.attempt.rivals())
        work_left = pace * self.attempt.remaining() * (0.5 if self.dive_pays and round_ else 1)
        if round_ and (round_.nodes or round_.jobs):
            round_.target = min(cutoff, ladder.affordable(round_.target, round_.spent, work_left))
            return
        if round_:
            ladder.climb(round_.target, round_.spent)
        self.round = _Round(ladder.next_target(cutoff, work_left))

    def next_round(self) -> _Round | None:
        """Of those that have nodes to give, the one that has had less of the work."""
        if self.running and not self.proof.task.master and self.running[-1][1].cuts == self.proof.task.cuts:
            return None  # that job is building it
        climbing = self.round if self.round and self.ladder and self.round.target > self.ladder.bound else None
        ready = [each for each in (climbing, self.dive if self.dive_pays else None) if each and each.nodes]
        diving = self.dive.spent < self.spent / 2
        return min(ready, key=lambda each: (each is self.dive) != diving, default=None)
