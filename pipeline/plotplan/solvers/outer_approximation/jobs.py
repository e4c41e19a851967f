"""What a worker does with one region: tighten it, or solve its master, then the subproblem, and cut."""

import math
import time
from dataclasses import dataclass, field, replace

from plotplan.solvers.candidate import Candidate
from plotplan.solvers.outer_approximation import milp
from plotplan.solvers.outer_approximation.highs import Matrix
from plotplan.solvers.outer_approximation.master import Master
from plotplan.solvers.outer_approximation.region import Cuts, Region
from plotplan.solvers.outer_approximation.scaling import Scaled
from plotplan.solvers.outer_approximation.symmetry import Symmetry
from plotplan.solvers.outer_approximation.tree import Gains, Node, Tree
from plotplan.solvers.polish import polish

TIGHTENING_ROUNDS = 4
TREE_WORK = 600_000  # LP solves × rows in one job. Unlike a limit in seconds, it gives the same answer on any machine.
MOST_SUBPROBLEMS = 3  # in one job, before the cuts are shared


@dataclass(frozen=True)
class Task:
    """In the master's units, as is all of a `Finding` but its candidates."""

    scaled: Scaled
    symmetry: Symmetry
    region: Region
    cutoff: float  # only layouts cheaper than this matter

    def master(self) -> Master | None:
        """None if the region plainly holds no layout."""
        master = None if self.region.empty else Master(self.symmetry, self.region)
        return None if master is None or master.variables.contradiction else master


@dataclass
class Finding:
    """All of it holds for layouts below the task's cutoff."""

    region: Region
    nodes: list[Node] = field(default_factory=list)  # what is still open
    settled: float = math.inf  # least bound of what no cut can raise further
    stalled: bool = False  # a limit stopped the MILP solver
    cuts: Cuts = field(default_factory=Cuts)
    gains: Gains = field(default_factory=dict)
    candidates: list[Candidate | None] = field(default_factory=list)


def tighten(task: Task, seconds: float) -> Finding:
    """Tighter limits give smaller big-Ms, which give tighter limits."""
    deadline = time.monotonic() + seconds
    for _ in range(TIGHTENING_ROUNDS):
        if (master := task.master()) is None:
            return Finding(task.region)
        exposed = master.risk.exposed
        targets = [*master.variables.side, *exposed.values()]
        bound, ranges = Matrix(master.model).ranges(targets, task.cutoff, deadline - time.monotonic())
        region = replace(
            task.region.narrowed((ranges[0], ranges[1]), task.region.ratio),
            bound=max(task.region.bound, bound),
            exposure=dict(zip(exposed, ranges[2:], strict=True)),
        )
        task = replace(task, region=region)
        gained = any(high - low < 0.9 * (v.ub - v.lb) for v, (low, high) in zip(targets, ranges, strict=True))
        if not gained or region.bound >= task.cutoff or time.monotonic() > deadline - seconds / 2:
            break
    return Finding(task.region, [] if task.region.empty else [Node(task.region.bound)])


def branch(task: Task, nodes: list[Node], gains: Gains, seconds: float) -> Finding:
    deadline, finding = time.monotonic() + seconds, Finding(task.region)
    if (master := task.master()) is None:
        return finding
    tree = Tree(master, nodes, gains, task.cutoff, 0.9 * (deadline - time.monotonic()))
    for leaf in tree.grow(max(40, TREE_WORK // tree.matrix.lp.num_row_)):
        _subproblem(task, master, leaf, finding, deadline)
        if len(finding.candidates) == MOST_SUBPROBLEMS:
            break
    finding.nodes += tree.open_nodes()
    finding.gains = tree.learnt()
    return finding


def solve_whole(task: Task, solver: str, gap: float, nodes: int, seconds: float) -> Finding:
    deadline = time.monotonic() + seconds
    finding = tighten(task, seconds / 4)
    task = replace(task, region=finding.region)
    if not finding.nodes or finding.region.bound >= task.cutoff or (master := task.master()) is None:
        return Finding(task.region)
    cutoff, seconds = task.cutoff, 0.9 * (deadline - time.monotonic())
    if solver == "highs":
        answer = milp.solve_with_highs(master.model, cutoff, gap, nodes, seconds)
    elif solver == "scip":
        answer = milp.solve_with_scip(master.model, cutoff, gap, seconds)
    else:
        answer = milp.solve_with(solver, master.model, cutoff, gap, seconds)
    root = Node(max(task.region.bound, answer.bound))
    finding = Finding(task.region, stalled=not answer.solved)
    if answer.has_layout:
        _subproblem(task, master, root, finding, deadline)
    return replace(finding, nodes=[root], settled=math.inf) if finding.stalled else finding


def _subproblem(task: Task, master: Master, node: Node, finding: Finding, deadline: float) -> None:
    """Makes a legal layout of the master's answer, and keeps the node open if cuts can raise its bound."""
    state, problem, known = master.state(), task.scaled.original, finding.region.cuts
    cuts = master.cuts_at(state)
    finding.cuts |= cuts
    polished = polish(problem, task.scaled.in_metres(state), max(0.05, deadline - time.monotonic()))
    finding.candidates.append(Candidate.of(problem, polished, "oa"))
    if known | cuts != known:
        finding.nodes.append(node)
    else:
        finding.settled = min(finding.settled, node.bound)
