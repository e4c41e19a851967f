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
from plotplan.solvers.outer_approximation.limits import cost_floor, whole_region
from plotplan.solvers.outer_approximation.region import Region
from plotplan.solvers.outer_approximation.scaling import Scaled
from plotplan.solvers.outer_approximation.symmetry import break_symmetry, tensions
from plotplan.solvers.outer_approximation.tree import Gains, Node

WIDEST_RATIO = 0.5  # of a region's ln(length / width)
KEY_HAZARDS = 4  # whose floors are decided before the limits are final
NODES_PER_JOB = 24
MILP_NODES = 2000  # before a master that is solved whole is split instead
LONGEST_JOB = 20  # seconds
RESCALE = 10  # times cheaper than the layout that the master's money was scaled to
LEAST_BOUND = 1  # below this, a bound may be no more than the LP solver's tolerances
WIDEST_SPREAD = 1e4  # of the sides that a master allows; beyond it, big-Ms swamp the tolerances
PROOF_RANK = 10**6  # after every search job


def outer_approximation(attempt: Attempt) -> None:
    """A master's money is scaled to the best cost known, so the proof begins anew when that changes by much."""
    attempt.prove_plainly(cost_floor(attempt.problem))
    # The tree only proves. Without a layout to start from, a MILP solver's heuristics are needed too.
    by_tree = attempt.best is not None and attempt.options.milp_solver == "highs"
    while True:
        proof = _Proof(attempt, by_tree)
        proof.run()
        if not proof.outgrown:
            return


@dataclass
class _Piece:
    """A region with its open nodes."""

    region: Region
    tight: bool = False  # its limits are final, so its tree may grow
    nodes: list[tuple[float, int, Node]] = field(default_factory=list)  # a heap


class _Proof:
    """Bounds and lengths are in the master's units."""

    def __init__(self, attempt: Attempt, by_tree: bool) -> None:
        self.attempt, self.options, self.by_tree = attempt, attempt.options, by_tree
        self.first_cost = attempt.cost
        self.scaled = Scaled(attempt.problem, attempt.cost if attempt.best else attempt.floor)
        problem = self.scaled.problem
        self.symmetry, pull = break_symmetry(problem), tensions(problem)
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
        self.trusted = max(most for _, most in whole.sides) <= WIDEST_SPREAD * min(least for least, _ in whole.sides)
        self.open([whole.narrowed(whole.sides, (0 if self.symmetry.lengthwise else -math.inf, math.inf))])

    @property
    def cutoff(self) -> float:
        """Nothing dearer matters: a proof that no layout is cheaper closes the gap."""
        return self.attempt.cost / self.scaled.money * (1 - 0.99 * self.options.gap)

    @property
    def outgrown(self) -> bool:
        return self.attempt.cost < self.first_cost / RESCALE

    @property
    def over(self) -> bool:
        """Masters that prove nothing are of use only to find a first layout."""
        attempt = self.attempt
        return attempt.proven or attempt.refuted or self.outgrown or bool(attempt.best and not self.trusted)

    def run(self) -> None:
        self.advance()
        for finding in self.jobs:
            piece, bound, cutoff = self.running.popleft()
            self.settled = min(self.settled, bound if finding is None else min(cutoff, finding.settled))
            if finding:
                self.digest(piece, finding)
            self.advance()
            if self.over:
                return

    def advance(self) -> None:
        attempt = self.attempt
        bounds = [bound for _, bound, _ in self.running] + [piece.nodes[0][0] for piece in self.pieces if piece.nodes]
        if self.trusted and (least := min([self.settled, *bounds])) >= LEAST_BOUND:
            attempt.prove(least * self.scaled.money)
        if self.building_seconds > LONGEST_JOB:  # too large to prove more than its land and its hazards' own damage
            return
        while len(self.running) < 2 * attempt.workers.slots and attempt.fair_seconds() and not self.over:
            piece = min((piece for piece in self.pieces if piece.nodes), key=lambda piece: piece.nodes[0], default=None)
            if piece is None or (bound := piece.nodes[0][0]) >= self.cutoff:
                return
            # Modules take turns, so that easy proofs finish and leave every worker to the hard ones.
            self.jobs.add(self.job(piece), next(self.ranks), LONGEST_JOB, self.building_seconds)
            self.running.append((piece, bound, self.cutoff))

    def job(self, piece: _Piece) -> Callable[[float], Finding]:
        share = min(NODES_PER_JOB, math.ceil(len(piece.nodes) / (2 * self.attempt.workers.slots)))
        nodes = [heapq.heappop(piece.nodes)[2] for _ in range(share)]
        task = Task(self.scaled, self.symmetry, replace(piece.region, bound=nodes[0].bound), self.cutoff)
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

    def split(self, region: Region, bodies: list[int]) -> list[Region]:
        """By aspect ratio while that leaves the sides loose, then by the floor of the first free one of `bodies`."""
        terms = self.attempt.problem.terms
        if (terms.land or terms.floor_area) and region.ratio[1] - region.ratio[0] > WIDEST_RATIO:
            return region.split_by_ratio()
        return next((region.split_by_floor(body) for body in bodies if len(region.floors[body]) > 1), [region])
