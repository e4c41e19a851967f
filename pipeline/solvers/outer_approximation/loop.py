"""Steers the masters of one module. The bound is the least over all regions, so the lowest region always goes next."""

import heapq
import itertools
import math
from functools import partial

from plotplan.outcome import relative_gap
from plotplan.solvers.attempt import Attempt, Jobs
from plotplan.solvers.outer_approximation.explore import Finding, Task, explore
from plotplan.solvers.outer_approximation.limits import whole_region
from plotplan.solvers.outer_approximation.region import Region
from plotplan.solvers.outer_approximation.symmetry import break_symmetry, tensions

T = dict(nodes=300, first=1, wide=0.5, log=0, grow=1.0)
LONGEST_JOB = 30  # seconds
PROOF_RANK = 1e6  # after every search job


def outer_approximation(attempt: Attempt) -> None:
    _Proof(attempt).run()


class _Proof:
    def __init__(self, attempt: Attempt) -> None:
        self.attempt = attempt
        self.symmetry = break_symmetry(attempt.problem)
        self.jobs: Jobs[Finding] = Jobs(attempt)
        self.tickets = itertools.count()
        self.waiting: list[tuple[float, int, Region, int]] = []  # a heap; the last is the node limit
        self.running: list[Region] = []
        whole, self.settled = whole_region(self.symmetry.problem)  # the least bound of all that is done with
        self.scale = whole.bound
        self.add(whole.narrowed(whole.sides, (0 if self.symmetry.lengthwise else -math.inf, math.inf)), T["first"])

    @property
    def cutoff(self) -> float:
        """Nothing dearer matters: a proof that no layout is cheaper closes the gap."""
        return self.attempt.cost * (1 - 0.99 * self.attempt.options.gap)

    def run(self) -> None:
        self.advance()
        for finding in self.jobs:
            region = self.running.pop(0)
            if finding is None:
                self.settled = min(self.settled, region.bound)
            else:
                self.digest(finding)
            self.advance()
            if self.attempt.proven:
                return

    def advance(self) -> None:
        attempt = self.attempt
        attempt.prove(
            min([self.settled, *(region.bound for region in self.running), *(row[0] for row in self.waiting[:1])])
        )
        while (
            self.waiting
            and len(self.running) < 2 * attempt.workers.slots
            and attempt.fair_seconds()
            and not attempt.proven
        ):
            *_, region, nodes = heapq.heappop(self.waiting)
            if region.bound >= self.cutoff:
                self.settled = min(self.settled, region.bound)
                continue
            unit = (attempt.cost if attempt.best else self.scale) / 1e3 or 1
            options = attempt.options
            task = Task(self.symmetry, region, self.cutoff, unit, options.gap / 4, nodes, options.milp_solver)
            # The module with the widest gap gets the next free worker.
            gap = relative_gap(attempt.cost, region.bound) or 0
            self.jobs.add(partial(explore, task), PROOF_RANK - gap, LONGEST_JOB)
            self.running.append(region)

    def add(self, region: Region, nodes: int) -> None:
        if not region.empty:
            heapq.heappush(self.waiting, (region.bound, next(self.tickets), region, nodes))

    def digest(self, finding: Finding) -> None:
        region = finding.region
        if T["log"]:
            print(
                f"{1 - region.bound / self.attempt.cost:.3%}",
                finding.solved,
                finding.new_cuts,
                [round(r, 2) for r in region.ratio],
                ["".join(map(str, f)) for f in region.floors],
                f"{self.attempt.remaining():.1f}",
            )
        self.attempt.offer(finding.candidate)
        # Tightening dropped the layouts above the cutoff, so that is all that is known of them.
        self.settled = min(self.settled, finding.cutoff)
        if region.bound >= self.cutoff or (finding.solved and not finding.new_cuts):
            self.settled = min(self.settled, region.bound)
        elif finding.solved or (self.attempt.best and finding.cutoff == math.inf):
            self.add(region, T["nodes"])
        else:
            pieces = self.split(region)
            for piece in pieces:
                self.add(piece, T["nodes"] if len(pieces) > 1 else 2**30)

    def split(self, region: Region) -> list[Region]:
        """By aspect ratio while that loosens the area, then by the floor of the body that matters most."""
        terms = self.attempt.problem.terms
        if (terms.land or terms.floor_area) and region.ratio[1] - region.ratio[0] > T["wide"]:
            return region.split_by_ratio(2)
        pull = tensions(self.symmetry.problem)
        free = [body for body, floors in enumerate(region.floors) if len(floors) > 1]
        if not free:
            return [region]
        return region.split_by_floor(max(free, key=lambda body: sum(pull[pair] for pair in pull if body in pair)))
