"""Best-first branch and bound on a master, over HiGHS's simplex.

Given a good layout, only the bound is left to find. A MILP solver dives for layouts, and cannot be paused; this tree
always works on its lowest node, and hands back its open nodes, which any worker can take up, with more cuts.
"""

import heapq
import itertools
import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from plotplan.solvers.outer_approximation.highs import NOTHING_THERE, Matrix, Status
from plotplan.solvers.outer_approximation.master import Master

INTEGRAL = 1e-6
TRUSTED = 2  # branchings after which a decision's record stands in for trying it out
MOST_TRIALS = 8  # at one node

Gains = dict[Hashable, np.ndarray]
"""By decision, [down, up] × [sum, count] of what branching on it has added to the bound per unit of rounding."""


@dataclass(frozen=True)
class Node:
    bound: float
    decisions: tuple[Hashable, ...] = ()
    limits: np.ndarray | None = None  # [least, most] × decisions


class _Open(NamedTuple):
    bound: float
    ticket: int
    limits: np.ndarray
    values: np.ndarray | None  # of the decisions, in its LP; none before that is solved
    basis: Any


class Tree:
    def __init__(self, master: Master, nodes: list[Node], gains: Gains, cutoff: float, seconds: float) -> None:
        self.matrix, self.cutoff = Matrix(master.model), cutoff
        decisions = {key: v for key, v in master.variables.decisions.items() if id(v) in self.matrix.index}
        self.decisions = tuple(decisions)
        self.columns = np.array([self.matrix.index[id(variable)] for variable in decisions.values()], np.int32)
        self.widest = np.array([variable.bounds for variable in decisions.values()], float).reshape(-1, 2).T
        self.gains = np.array([gains.get(key, np.zeros((2, 2))) for key in decisions]).reshape(-1, 2, 2)
        self.highs = self.matrix.solver(
            seconds,
            presolve="off",
            objective_bound=cutoff - self.matrix.offset,
            simplex_dual_edge_weight_strategy=0,  # weights would be lost at each change of basis
        )
        self.tickets = itertools.count()
        self.heap = sorted(_Open(node.bound, next(self.tickets), self._limits(node), None, None) for node in nodes)
        self.solves, self.out_of_time = 0, False

    def grow(self, solves: int) -> Iterator[Node]:
        """Yields each integral node below the cutoff, with its answer in the master's variables."""
        while self.heap and self.solves < solves and not self.out_of_time:
            node = heapq.heappop(self.heap)
            if node.values is None:
                self._push(self._solve(node, node.limits))
            elif len(fractional := np.flatnonzero(np.abs(node.values - node.values.round()) > INTEGRAL)):
                for child in self._branch(node, node.values, fractional):
                    self._push(child)
            elif (again := self._solve(node, node.limits)).values is None:
                self._push(again)
            else:
                self.matrix.load(self.highs.getSolution().col_value)
                yield self._export(node)

    def open_nodes(self) -> list[Node]:
        return [self._export(node) for node in self.heap]

    def learnt(self) -> Gains:
        return dict(zip(self.decisions, self.gains, strict=True))

    def _export(self, node: _Open) -> Node:
        return Node(node.bound, self.decisions, node.limits.astype(np.int32))

    def _limits(self, node: Node) -> np.ndarray:
        limits = self.widest.copy()
        if node.limits is not None:
            place = {key: k for k, key in enumerate(self.decisions)}
            limits[:, [place[key] for key in node.decisions]] = node.limits
        return limits

    def _push(self, node: _Open) -> None:
        if node.bound < self.cutoff:
            heapq.heappush(self.heap, node)

    def _branch(self, node: _Open, values: np.ndarray, fractional: np.ndarray) -> list[_Open]:
        """On the decision that has raised both children most. Those seldom tried are tried out first."""
        below = values[fractional] % 1
        sums, counts = self.gains[fractional].transpose(2, 1, 0)
        promise = np.maximum(sums / np.maximum(counts, 1) * [below, 1 - below], 1e-3).prod(axis=0)
        untried = counts.min(axis=0) < TRUSTED
        trials = {
            *fractional[untried][np.argsort(np.abs(below[untried] - 0.5))][:MOST_TRIALS].tolist(),
            int(fractional[promise.argmax()]),
        }
        outcomes = (self._children(node, k, values[k]) for k in sorted(trials))
        return max(outcomes, key=lambda pair: math.prod(max(child.bound - node.bound, 1e-3) for child in pair))

    def _children(self, node: _Open, k: int, value: float) -> list[_Open]:
        down, up = node.limits.copy(), node.limits.copy()
        down[1, k], up[0, k] = math.floor(value), math.ceil(value)
        children = [self._solve(node, down), self._solve(node, up)]
        for side, (child, rounding) in enumerate(zip(children, (value % 1, -value % 1), strict=True)):
            self.gains[k, side] += (child.bound - node.bound) / max(rounding, 0.05), 1
        return children

    def _solve(self, parent: _Open, limits: np.ndarray) -> _Open:
        self.solves += 1
        highs = self.highs
        highs.changeColsBounds(len(self.columns), self.columns, limits[0], limits[1])
        if parent.basis is not None:
            highs.setBasis(parent.basis)
        highs.run()
        if highs.getModelStatus() not in (Status.kOptimal, Status.kTimeLimit, *NOTHING_THERE):
            highs.clearSolver()  # numerical trouble: start afresh
            highs.run()
        if highs.getModelStatus() in NOTHING_THERE:
            return _Open(self.cutoff, 0, limits, None, None)
        if highs.getModelStatus() != Status.kOptimal:
            self.out_of_time = True
            return _Open(parent.bound, next(self.tickets), limits, None, None)

        cost, solution = highs.getObjectiveValue() + self.matrix.offset, highs.getSolution()
        values, reduced = (np.array(column)[self.columns] for column in (solution.col_value, solution.col_dual))
        # A decision stays at its limit if one step away from it would pass the cutoff.
        room = self.cutoff - cost + 1e-6
        limits = np.array(
            [np.where(-reduced > room, limits[1], limits[0]), np.where(reduced > room, limits[0], limits[1])]
        )
        return _Open(min(max(cost, parent.bound), self.cutoff), next(self.tickets), limits, values, highs.getBasis())
