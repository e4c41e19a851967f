"""What a worker does for a proof: it builds the master, searches some of its nodes, and solves a subproblem."""

import time
from dataclasses import dataclass, field

import numpy as np

from plotplan.solvers.candidate import Candidate
from plotplan.solvers.outer_approximation import milp
from plotplan.solvers.outer_approximation.limits import Limits
from plotplan.solvers.outer_approximation.master import Cut, Master, formulate
from plotplan.solvers.outer_approximation.scaling import Scaled
from plotplan.solvers.outer_approximation.symmetry import break_symmetry
from plotplan.solvers.outer_approximation.tree import Node, Pseudocosts, Tree
from plotplan.solvers.polish import polish

# Pivots × columns in about a second. Unlike a limit in seconds, a count gives the same answer on any machine.
WORK_PER_SECOND = 3e7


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
    task: Task, nodes: list[Node], target: float, pseudocosts: Pseudocosts, work: float, seconds: float
) -> JobResult:
    """The last node goes first. The first leaf ends the job, as it changes the target or the master."""
    deadline = time.monotonic() + seconds
    problem = task.scaled.problem
    master = task.master or Master.of(formulate(problem, task.limits, break_symmetry(problem), task.cuts))
    tree, nodes, leaf = Tree(master.matrix, master.disjunctions, pseudocosts, target), list(nodes), None
    rate = WORK_PER_SECOND / len(master.matrix.cost)
    pivots = tree.pivots + 1 + int(rate * min(work, deadline - time.monotonic()))
    while nodes and not leaf and tree.pivots < pivots:
        left, leaf = tree.explore(nodes.pop(), target, pivots)
        nodes += left
    solution = _subproblem(task, master, leaf.point, leaf.bound, deadline, leaf.node) if leaf else None
    return JobResult(
        tree.root_bound, solution, nodes, tree.pivots / rate, tree.learnt(), None if task.master else master
    )


def solve_whole(task: Task, solver: str, cutoff: float, gap: float, seconds: float) -> JobResult:
    """By a MILP solver. The root stays open if its time ran out."""
    deadline = time.monotonic() + seconds
    v = formulate(task.scaled.problem, task.limits, break_symmetry(task.scaled.problem), task.cuts)
    master = Master.of(v)
    result = milp.solve(solver, v, cutoff, gap, deadline - 0.1 * seconds)
    solution = None if result.point is None else _subproblem(task, master, result.point, result.bound, deadline)
    return JobResult(result.bound, solution, [] if result.solved else [()])


def _subproblem(
    task: Task, master: Master, point: np.ndarray, bound: float, deadline: float, node: Node = ()
) -> MasterSolution:
    point, problem = point.clip(master.matrix.low, master.matrix.high), task.scaled.original
    state = task.scaled.in_metres(master.state(task.scaled.problem, point))
    polished = polish(problem, state, max(0.05, deadline - time.monotonic()))
    cuts = [cut for cut in master.cuts_at(point) if cut not in task.cuts]
    return MasterSolution(bound, cuts, Candidate.of(problem, polished, "oa"), node)
