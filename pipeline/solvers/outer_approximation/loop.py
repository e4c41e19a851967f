"""Steers the masters of one module. Its bound is the least over all open nodes, so the lowest always goes next."""

import heapq
import itertools
import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from plotplan.outcome import relative_gap
from plotplan.solvers.attempt import Attempt, Jobs
from plotplan.solvers.outer_approximation.jobs import Finding, Task, branch, solve_whole, tighten
from plotplan.solvers.outer_approximation.limits import whole_region
from plotplan.solvers.outer_approximation.region import Region
from plotplan.solvers.outer_approximation.symmetry import break_symmetry, tensions
from plotplan.solvers.outer_approximation.tree import Gains, Node

T = dict(wide=0.5, per=24, log=0, fl=0)
MILP_NODES = 2000  # before a master that is solved whole is split instead
LONGEST_JOB = 20  # seconds
PROOF_RANK = 1e6  # after every search job


def outer_approximation(attempt: Attempt) -> None:
    _Proof(attempt).run()


@dataclass
class _Part:
    """A region with its open nodes."""

    region: Region
    tight: bool = False  # its limits are final, so its tree may grow
    nodes: list[tuple[float, int, Node]] = field(default_factory=list)  # a heap


class _Proof:
    def __init__(self, attempt: Attempt) -> None:
        self.attempt, self.options = attempt, attempt.options
        self.symmetry = break_symmetry(attempt.problem)
        # The tree only proves. Without a layout to start from, a MILP solver's heuristics are needed too.
        self.by_tree = attempt.best is not None and self.options.milp_solver == "highs"
        self.jobs: Jobs[Finding] = Jobs(attempt)
        self.running: deque[tuple[_Part, float, float]] = deque()  # with its bound and its cutoff
        self.parts: list[_Part] = []
        self.gains: Gains = {}
        self.tickets = itertools.count()
        whole, self.settled = whole_region(self.symmetry.problem)  # the least bound of all that is done with
        self.scale = whole.bound
        self.open([whole.narrowed(whole.sides, (0 if self.symmetry.lengthwise else -math.inf, math.inf))])

    @property
    def cutoff(self) -> float:
        """Nothing dearer matters: a proof that no layout is cheaper closes the gap."""
        return self.attempt.cost * (1 - 0.99 * self.options.gap)

    def run(self) -> None:
        self.advance()
        for finding in self.jobs:
            part, bound, cutoff = self.running.popleft()
            self.settled = min(self.settled, bound if finding is None else min(cutoff, finding.settled))
            if finding:
                self.digest(part, finding)
            self.advance()
            if self.attempt.proven:
                return

    def advance(self) -> None:
        attempt = self.attempt
        bounds = [bound for _, bound, _ in self.running] + [part.nodes[0][0] for part in self.parts if part.nodes]
        attempt.prove(min([self.settled, *bounds]))
        while len(self.running) < 2 * attempt.workers.slots and attempt.fair_seconds() and not attempt.proven:
            part = min((part for part in self.parts if part.nodes), key=lambda part: part.nodes[0], default=None)
            if part is None or (bound := part.nodes[0][0]) >= self.cutoff:
                return
            # Of all modules, the one with the widest gap gets the next free worker.
            self.jobs.add(self.job(part), PROOF_RANK - (relative_gap(attempt.cost, bound) or 0), LONGEST_JOB)
            self.running.append((part, bound, self.cutoff))

    def job(self, part: _Part) -> Callable[[float], Finding]:
        share = min(T["per"], math.ceil(len(part.nodes) / (2 * self.attempt.workers.slots)))
        nodes = [heapq.heappop(part.nodes)[2] for _ in range(share)]
        unit = (self.attempt.cost if self.attempt.best else self.scale) / 1e3 or 1
        task = Task(self.symmetry, replace(part.region, bound=nodes[0].bound), self.cutoff, unit)
        if self.by_tree:
            return partial(branch, task, nodes, dict(self.gains)) if part.tight else partial(tighten, task)
        limit = MILP_NODES if len(self.split(part.region)) > 1 else 2**30
        return partial(solve_whole, task, self.options.milp_solver, self.options.gap / 4, limit)

    def digest(self, part: _Part, finding: Finding) -> None:
        for candidate in finding.candidates:
            self.attempt.offer(candidate)
        if T["log"]:
            print(
                f"{1 - self.attempt.bound / self.attempt.cost:.3%}",
                len(finding.nodes),
                len(finding.candidates),
                [round(r, 2) for r in part.region.ratio],
                [len(p.nodes) for p in self.parts if p.nodes],
                f"{self.attempt.remaining():.1f}",
            )
        self.gains |= finding.gains
        part.region = replace(finding.region, cuts=part.region.cuts | finding.cuts)
        if finding.nodes and (finding.stalled or (self.by_tree and not part.tight and self.is_wide(part.region))):
            self.open(self.split(replace(part.region, bound=finding.nodes[0].bound)))
        else:
            part.tight = True
            for node in finding.nodes:
                heapq.heappush(part.nodes, (node.bound, next(self.tickets), node))

    def open(self, regions: list[Region]) -> None:
        self.parts += [
            _Part(region, nodes=[(region.bound, next(self.tickets), Node(region.bound))]) for region in regions
        ]

    def is_wide(self, region: Region) -> bool:
        terms = self.attempt.problem.terms
        return (
            bool(terms.land or terms.floor_area)
            and region.ratio[1] - region.ratio[0] > T["wide"]
            or (sum(len(f) == 1 for f in region.floors) < T["fl"])
        )

    def split(self, region: Region) -> list[Region]:
        """By aspect ratio while that leaves the sides loose, then by the floor of the body that matters most."""
        if self.is_wide(region) and region.ratio[1] - region.ratio[0] > T["wide"]:
            return region.split_by_ratio(2)
        pull = tensions(self.symmetry.problem)
        free = [body for body, floors in enumerate(region.floors) if len(floors) > 1]
        if not free:
            return [region]
        return region.split_by_floor(max(free, key=lambda body: sum(pull[pair] for pair in pull if body in pair)))
