"""Runs the branching on one worker. What it leaves open is plain data, which any worker can take up, with more cuts."""

from typing import NamedTuple

import numpy as np

from plotplan.solvers.outer_approximation.branching import LEAF, NONE, PRUNED, Path, descend, solve_root
from plotplan.solvers.outer_approximation.disjunctive import Disjunctive
from plotplan.solvers.outer_approximation.lp import LEVEL, PIVOTS, new_lp
from plotplan.solvers.outer_approximation.matrix import Disjunctions, Matrix, Reader

Node = tuple[int, ...]  # the steps from the root, as in a `Path`
Pseudocosts = dict[int, list[float]]  # by disjunct, as in a `Path`
UNTRIED = (1.0, 0.01)  # such a disjunct promises much


class Leaf(NamedTuple):
    """A node whose LP keeps every disjunction."""

    node: Node
    bound: float
    point: np.ndarray


class Tree:
    def __init__(
        self, matrix: Matrix, disjunctions: Disjunctions, pseudocosts: Pseudocosts, highest_target: float
    ) -> None:
        self.lp, self.disjunctions = new_lp(matrix), disjunctions
        disjuncts, count = len(disjunctions.disjunction_of), len(disjunctions.within)
        self._known = np.reshape([pseudocosts.get(k, UNTRIED) for k in range(disjuncts)], (disjuncts, 2))
        self.path = Path(
            steps=np.zeros(disjuncts, np.int64),
            length=np.zeros(len(self.lp.value), np.int64),
            taken=np.full(count, NONE),
            excluded=np.zeros(disjuncts, np.bool_),
            pseudocosts=self._known.copy(),
            tried=np.zeros(disjuncts),
            violation=np.zeros(disjuncts),
            kept=np.zeros(count, np.int64),
            promise=np.zeros(count),
        )
        self.root_bound = solve_root(self.lp, disjunctions, float(highest_target))

    @property
    def pivots(self) -> int:
        return int(self.lp.counts[PIVOTS])

    def explore(self, node: Node, target: float, pivots: int) -> tuple[list[Node], Leaf | None]:
        """What is left of the node below the target, deepest last, when `pivots` are spent in all or a leaf is met."""
        outcome, bound = descend(self.lp, self.disjunctions, self.path, np.array(node, np.int64), float(target), pivots)
        if outcome == PRUNED:
            return [], None
        level = self.lp.counts[LEVEL]
        steps = tuple(self.path.steps[: self.path.length[level]].tolist())
        left = [(*steps[:fork], ~steps[fork]) for fork in self.path.length[1:level]]
        return (left, Leaf(steps, bound, self.lp.point[level].copy())) if outcome == LEAF else ([*left, steps], None)

    def learnt(self) -> Pseudocosts:
        changed = np.flatnonzero((self.path.pseudocosts != self._known).any(axis=1))
        return dict(zip(changed.tolist(), self.path.pseudocosts[changed].tolist(), strict=True))


def warm_up() -> None:
    """Compiles the kernels, or loads them."""
    program = Disjunctive()
    program.minimise(program.binary("x"))
    Tree(*Reader(program.columns).read(program), {}, 1).explore((), 1, 1)
