"""Steers the masters of one module. Its bound is the least over all open nodes, so the lowest always goes next."""

import heapq
import itertools
import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from plotplan.solvers.attempt import Attempt, Jobs
from plotplan.solvers.outer_approximation.jobs import Finding, Task, branch, solve_whole, tighten
from plotplan.solvers.outer_approximation.limits import whole_region
from plotplan.solvers.outer_approximation.region import Region
from plotplan.solvers.outer_approximation.symmetry import break_symmetry, tensions
from plotplan.solvers.outer_approximation.tree import Gains, Node

WIDEST_RATIO = 0.5  # of a region's ln(length / width)
KEY_HAZARDS = 4  # whose floors are decided before the limits are final
NODES_PER_JOB = 24
MILP_NODES = 2000  # before a master that is solved whole is split instead
LONGEST_JOB = 20  # seconds
PROOF_RANK = 10**6  # after every search job


def outer_approximation(attempt: Attempt) -> None:
    _Proof(attempt).run()


@dataclass
class _Piece:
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
        pull, problem = tensions(attempt.problem), attempt.problem
        weight = [sum(pull[pair] for pair in pull if body in pair) for body in range(len(problem.bodies))]
        self.by_weight = sorted(range(len(weight)), key=weight.__getitem__, reverse=True)
        # With the hazards' floors fixed, the value that each can expose has tight limits, and so has all else.
        hazardous = {part.body for part in problem.parts if part.radius}
        self.key_hazards = [body for body in self.by_weight if body in hazardous][:KEY_HAZARDS]
        self.jobs: Jobs[Finding] = Jobs(attempt)
        self.running: deque[tuple[_Piece, float, float]] = deque()  # with its bound and its cutoff
        self.pieces: list[_Piece] = []
        self.gains: Gains = {}
        self.tickets, self.ranks = itertools.count(), itertools.count(PROOF_RANK)
        # Building a master cannot be interrupted, so no job starts without about twice the time for it.
        self.building_seconds = 1e-3 * len(pull) * (1 + 0.1 * problem.modules[0].floors ** 2)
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
            piece, bound, cutoff = self.running.popleft()
            self.settled = min(self.settled, bound if finding is None else min(cutoff, finding.settled))
            if finding:
                self.digest(piece, finding)
            self.advance()
            if self.attempt.proven:
                return

    def advance(self) -> None:
        attempt = self.attempt
        bounds = [bound for _, bound, _ in self.running] + [piece.nodes[0][0] for piece in self.pieces if piece.nodes]
        attempt.prove(min([self.settled, *bounds]))
        if self.building_seconds > LONGEST_JOB:  # too large to prove more than its land and its hazards' own damage
            return
        while len(self.running) < 2 * attempt.workers.slots and attempt.fair_seconds() and not attempt.proven:
            piece = min((piece for piece in self.pieces if piece.nodes), key=lambda piece: piece.nodes[0], default=None)
            if piece is None or (bound := piece.nodes[0][0]) >= self.cutoff:
                return
            # Modules take turns, so that easy proofs finish and leave every worker to the hard ones.
            self.jobs.add(self.job(piece), next(self.ranks), LONGEST_JOB, self.building_seconds)
            self.running.append((piece, bound, self.cutoff))

    def job(self, piece: _Piece) -> Callable[[float], Finding]:
        share = min(NODES_PER_JOB, math.ceil(len(piece.nodes) / (2 * self.attempt.workers.slots)))
        nodes = [heapq.heappop(piece.nodes)[2] for _ in range(share)]
        task = Task(self.symmetry, replace(piece.region, bound=nodes[0].bound), self.cutoff, self.unit())
        if self.by_tree:
            return partial(branch, task, nodes, dict(self.gains)) if piece.tight else partial(tighten, task)
        limit = MILP_NODES if len(self.split(piece.region, self.by_weight)) > 1 else 2**30
        return partial(solve_whole, task, self.options.milp_solver, self.options.gap / 4, limit)

    def digest(self, piece: _Piece, finding: Finding) -> None:
        for candidate in finding.candidates:
            self.attempt.offer(candidate)
        self.gains |= finding.gains
        piece.region = replace(finding.region, cuts=piece.region.cuts).with_cuts(finding.cuts)
        region = replace(piece.region, bound=min((node.bound for node in finding.nodes), default=math.inf))
        if finding.stalled:
            self.open(self.split(region, self.by_weight))
        elif finding.nodes and self.by_tree and not piece.tight and self.is_loose(region):
            self.open(self.split(region, self.key_hazards))
        else:
            piece.tight = True
            for node in finding.nodes:
                heapq.heappush(piece.nodes, (node.bound, next(self.tickets), node))

    def open(self, regions: list[Region]) -> None:
        for region in regions:
            self.pieces.append(_Piece(region, nodes=[(region.bound, next(self.tickets), Node(region.bound))]))

    def is_loose(self, region: Region) -> bool:
        return len(self.split(region, self.key_hazards)) > 1

    def unit(self) -> float:
        """Of money in the master: a thousandth of the cost, unless that would make some value's coefficient vast."""
        values = (1e-8 * part.value for part in self.attempt.problem.parts if self.key_hazards)
        return max([(self.attempt.cost if self.attempt.best else self.scale) / 1e3, *values]) or 1

    def split(self, region: Region, bodies: list[int]) -> list[Region]:
        """By aspect ratio while that leaves the sides loose, then by the floor of the first free one of `bodies`."""
        terms = self.attempt.problem.terms
        if (terms.land or terms.floor_area) and region.ratio[1] - region.ratio[0] > WIDEST_RATIO:
            return region.split_by_ratio()
        return next((region.split_by_floor(body) for body in bodies if len(region.floors[body]) > 1), [region])
