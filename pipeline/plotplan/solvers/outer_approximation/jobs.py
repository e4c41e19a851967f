"""What a worker does for a proof: it builds the master, searches some of its nodes, and solves a subproblem."""

from dataclasses import dataclass, field

import numpy as np

from plotplan.execution.budget import Budget
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.outer_approximation import milp
from plotplan.solvers.outer_approximation.master import Cut, Master, formulate
from plotplan.solvers.outer_approximation.scaling import Scaled
from plotplan.solvers.outer_approximation.symmetry import break_symmetry
from plotplan.solvers.outer_approximation.tree import Node, Pseudocosts, Tree
from plotplan.solvers.outer_approximation.variables import Limits
from plotplan.solvers.polish import polish

# Pivots × columns in about a second. Unlike a limit in seconds, a count gives the same answer on any machine.
WORK_PER_SECOND = 5e7
COLUMN_WORK = 1e-3  # seconds, for building a master


@dataclass(frozen=True)
class Task:
    """In the master's units, as is all of a `JobResult` but its candidate."""

    scaled: Scaled
    limits: Limits
    cuts: tuple[Cut, ...] = ()
    master: Master | None = None  # with those cuts, if a job has built it yet


@dataclass
class MasterSolution:
    """A point that keeps the master, and what the subproblem made of it."""

    bound: float  # on its node
    cuts: list[Cut]  # those that the master lacks there
    candidate: Candidate | None
    node: Node = ()


@dataclass
class JobResult:
    bound: float  # on the whole master
    solution: MasterSolution | None = None
    nodes: list[Node] = field(default_factory=list)  # still open, apart from the solution's
    work: float = 0  # in seconds, as counted by `WORK_PER_SECOND`
    pseudocosts: Pseudocosts = field(default_factory=dict)
    master: Master | None = None  # if the task had none


def branch(
    task: Task, nodes: list[Node], target: float, pseudocosts: Pseudocosts, work: float, budget: Budget
) -> JobResult:
    """The last node goes first. The first leaf ends the job, as it changes the target or the master."""
    problem = task.scaled.problem
    master = task.master or Master.of(formulate(problem, task.limits, break_symmetry(problem), task.cuts))
    tree, nodes, leaf = Tree(master.matrix, master.disjunctions, pseudocosts, target), list(nodes), None
    rate = WORK_PER_SECOND / len(master.matrix.cost)
    pivots = tree.pivots + 1 + int(rate * min(work, budget.left))
    while nodes and not leaf and tree.pivots < pivots:
        left, leaf = tree.explore(nodes.pop(), target, pivots)
        nodes += left
    budget.spend(tree.pivots / rate + (0 if task.master else COLUMN_WORK * len(master.matrix.cost)))
    solution = _subproblem(task, master, leaf.point, leaf.bound, budget, leaf.node) if leaf else None
    return JobResult(
        tree.root_bound, solution, nodes, tree.pivots / rate, tree.learnt(), None if task.master else master
    )


def solve_whole(task: Task, solver: str, cutoff: float, gap: float, budget: Budget) -> JobResult:
    """By a MILP solver. The root stays open if its time ran out."""
    v = formulate(task.scaled.problem, task.limits, break_symmetry(task.scaled.problem), task.cuts)
    master = Master.of(v)
    turn = Budget.of(budget.first(0.9).left)  # by the wall clock, since its work cannot be counted
    result = milp.solve(solver, v, cutoff, gap, turn)
    budget.spend(turn.spent)
    solution = None if result.point is None else _subproblem(task, master, result.point, result.bound, budget)
    return JobResult(result.bound, solution, [] if result.solved else [()])


def _subproblem(
    task: Task, master: Master, point: np.ndarray, bound: float, budget: Budget, node: Node = ()
) -> MasterSolution:
    point, problem = point.clip(master.matrix.low, master.matrix.high), task.scaled.original
    state = task.scaled.in_metres(master.state(task.scaled.problem, point))
    polished = polish(problem, state, budget.at_least(0.05))
    cuts = [cut for cut in master.cuts_at(point) if cut not in task.cuts]
    return MasterSolution(bound, cuts, Candidate.of(problem, polished, "oa"), node)
