"""One job for one worker: tighten a region, solve its master, solve the subproblem, and cut."""

import math
import time
from dataclasses import dataclass, replace

from plotplan.solvers.candidate import Candidate
from plotplan.solvers.outer_approximation.highs import Highs
from plotplan.solvers.outer_approximation.master import Master
from plotplan.solvers.outer_approximation.region import Region
from plotplan.solvers.outer_approximation.symmetry import Symmetry
from plotplan.solvers.polish import polish

TIGHTENING_ROUNDS = 3


@dataclass(frozen=True)
class Task:
    symmetry: Symmetry
    region: Region
    cutoff: float  # only layouts cheaper than this matter
    unit: float  # of money in the master
    gap: float
    nodes: int  # a limit in nodes, unlike one in seconds, gives the same answer on any machine
    milp_solver: str


@dataclass(frozen=True)
class Finding:
    region: Region  # with its new bound and cuts, and limits that hold below the cutoff
    cutoff: float
    solved: bool  # the master was solved to the end
    new_cuts: bool = False
    candidate: Candidate | None = None


def explore(task: Task, seconds: float) -> Finding:
    deadline = time.monotonic() + seconds
    master = _tight_master(task, deadline)
    if master is None:
        return Finding(replace(task.region, bound=task.cutoff), task.cutoff, solved=True)
    region = master.variables.region
    answer = Highs(master.model).solve(
        task.cutoff / task.unit, task.gap, task.nodes, 0.95 * (deadline - time.monotonic())
    )
    bound = task.cutoff if answer.bound >= task.cutoff / task.unit else answer.bound * task.unit
    region = replace(region, bound=max(region.bound, bound))
    if not answer.has_layout:
        return Finding(region, task.cutoff, answer.solved)
    state, problem = master.state(), task.symmetry.problem
    cuts = master.cuts_at(state)
    candidate = Candidate.of(problem, polish(problem, state, max(0.05, deadline - time.monotonic())), "oa")
    return Finding(replace(region, cuts=cuts), task.cutoff, answer.solved, cuts != region.cuts, candidate)


def _tight_master(task: Task, deadline: float) -> Master | None:
    """Tighter limits give smaller big-Ms, which give tighter limits. None if nothing is left below the cutoff."""
    region = task.region
    for rounds_left in reversed(range(TIGHTENING_ROUNDS + 1)):
        master = None if region.empty else Master(task.symmetry, region, task.unit)
        if master is None or master.variables.contradiction:
            return None
        if not rounds_left or task.cutoff == math.inf or time.monotonic() > deadline:
            break
        exposed = master.risk.exposed
        targets = [*master.variables.side, *exposed.values()]
        ranges = Highs(master.model).ranges(targets, task.cutoff / task.unit, (deadline - time.monotonic()) / 4)
        if ranges is None:
            return None
        if all(
            high - low >= 0.9 * (target.ub - target.lb) for target, (low, high) in zip(targets, ranges, strict=True)
        ):
            break
        exposure = {i: (low * task.unit, high * task.unit) for i, (low, high) in zip(exposed, ranges[2:], strict=True)}
        region = replace(region.narrowed((ranges[0], ranges[1]), region.ratio), exposure=exposure)
    return master
