"""The state of one module's proof, however its masters are solved. Bounds and costs are in the master's units."""

import math
from dataclasses import replace

from plotplan.solvers.attempt import Attempt
from plotplan.solvers.outer_approximation.jobs import MasterSolution, Task
from plotplan.solvers.outer_approximation.limits import limits_of
from plotplan.solvers.outer_approximation.scaling import EXPECTED_COST, Scaled
from plotplan.solvers.outer_approximation.symmetry import transposes

RESCALE = 2  # times cheaper than the layout that the master's money and limits were made for
PROOF_RANK = 10**6  # after every search job


class Proof:
    """Without a layout yet, all is free in the master, which then only asks whether there is one."""

    def __init__(self, attempt: Attempt) -> None:
        self.attempt, self.first_cost = attempt, attempt.cost
        scaled = Scaled(attempt.problem, attempt.cost)
        self.task = Task(scaled, limits_of(scaled.problem, EXPECTED_COST, transposes(scaled.problem)))
        self.settled = self.task.limits.beyond  # the least bound of all that no cut can raise further

    @property
    def cutoff(self) -> float:
        """Nothing dearer matters: a proof that no layout is cheaper closes the gap."""
        if self.first_cost == math.inf:
            return EXPECTED_COST
        return self.attempt.cost / self.task.scaled.money * (1 - 0.99 * self.attempt.wanted_gap)

    @property
    def outgrown(self) -> bool:
        return self.attempt.cost < self.first_cost / RESCALE

    @property
    def over(self) -> bool:
        return self.attempt.proven or self.attempt.refuted or self.outgrown

    def prove(self, bound: float) -> None:
        """Given a bound on all that is not settled."""
        bound = min(bound, self.settled, self.cutoff)
        if self.first_cost < math.inf:
            self.attempt.prove(bound * self.task.scaled.money)
        elif bound == self.cutoff:
            self.attempt.prove(math.inf)

    def cut(self, solution: MasterSolution) -> None:
        if new := [cut for cut in solution.cuts if cut not in self.task.cuts]:
            self.task = replace(self.task, cuts=(*self.task.cuts, *new), master=None)

    def settle(self, solution: MasterSolution) -> None:
        self.settled = min(self.settled, solution.bound)
