"""One anneal, from hot to cold, finished by the LP. It is one job for one worker."""

import math
from dataclasses import dataclass

import numpy as np

from plotplan.execution.budget import Budget
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.compiled.pricing import LEGAL, reprice
from plotplan.solvers.compiled.simd import SIMD_WIDTH
from plotplan.solvers.compiled.state import State, data_of, no_change
from plotplan.solvers.polish import polish
from plotplan.solvers.problem import FREE, Problem
from plotplan.solvers.search import starts
from plotplan.solvers.search.metropolis import Chain, Move, Stage, Totals, run_stage
from plotplan.solvers.search.move_weights import Style, weighted_moves

LP_SHARE, LP_SECONDS, LP_SECONDS_PER_ITEM = 0.2, 0.1, 0.012  # kept back for the LP
STAGES = 100
SHORTEST_STAGE = 800  # moves
LONGEST_STAGE = 600_000  # moves × items between looks at the clock
ITEM_WORK = 6e-8  # seconds, for each item that a move looks at
STIFFEN, SOFTEN, STIFFEST = 1.15, 1.03, 1e4  # the penalty rises fast while overlap pays, and falls back slowly
CLOCK_LEAD = 0.1  # share of the time by which the clock must run ahead of the moves, so that a hiccup changes no result
ORDINARY = 0.75  # share of the moves on a site
WALL = 1e3  # times the whole cost, for an overlap as deep as an item: as good as forbidden


@dataclass(frozen=True)
class AnnealParams:
    """Heat and penalty are relative to what a typical move costs, so the currency does not matter.

    Each runs geometrically from its first value to its last.
    """

    style: Style
    moves: int
    seed: int = 0
    heat: tuple[float, float] = (0.2, 0.01)
    penalty: tuple[float, float] = (0.5, 5)  # for an overlap as deep as a typical item
    site_heat: tuple[float, float] | None = None  # for moves of whole modules; `heat` if none
    quench: float = 0  # the share of further moves at no heat, so that costs compare without the LP
    start: State | None = None
    hopeless: float = math.inf  # a cost above this is not worth the LP


def anneal(problem: Problem, params: AnnealParams, budget: Budget) -> Candidate | None:
    """If the moves would take more than the budget, it cools faster."""
    return Candidate.of(problem, Annealer(problem, params).solve(budget), "search")


class Annealer:
    def __init__(self, problem: Problem, params: AnnealParams, packed: starts.Start | None = None) -> None:
        self.problem, self.params = problem, params
        self.random = np.random.default_rng(params.seed)
        self.data = data_of(problem)
        moving = [item for item in problem.items if item.body >= 0]
        self.size = float(np.mean([sum(item.half) for item in moving])) + problem.modules[0].min_gap
        self.pairs = params.style != "pack" or _packing_can_change_pairs(problem)
        move_work = _move_work(len(moving), params.style)
        self.stage_moves = _stage_moves(move_work, params.moves)
        self.stage_work = self.stage_moves * move_work * ITEM_WORK
        if params.start is None:
            state, packing = packed or starts.shelved_bodies(problem, self.random)
        else:
            state, packing = params.start.copy(), starts.no_packing()
        unpack = np.array([Move.UNPACK], np.int64)
        forces = np.zeros(
            (2, SIMD_WIDTH + (0 if problem.settings.on_site else len(problem.hazards) * len(problem.items)))
        )
        self.chain = Chain(state, state.copy(), state.copy(), no_change(problem), packing, forces, unpack, np.zeros(0))
        self.best_cost = self.start_cost = math.inf
        if params.start is None:
            self.run(1, temperature=math.inf)
        self.chain = self.chain._replace(weighted_moves=weighted_moves(problem, params.style))

    def solve(self, budget: Budget) -> tuple[float, State] | None:
        """The cheapest legal state that it came to, and its cost."""
        problem, rigid = self.problem, self.params.style == "place"
        if self.params.start is not None:
            self.run(0)
            self.start_cost = self.best_cost
        for_the_lp = LP_SECONDS + LP_SECONDS_PER_ITEM * len(problem.items)
        self.cool(budget.next(max((1 - LP_SHARE) * budget.left, budget.left - for_the_lp)))
        finished = [polish(problem, state, budget, rigid) for state in self.finalists()]
        return min(filter(None, finished), key=lambda priced: priced[0], default=None)

    def cool(self, budget: Budget) -> None:
        params, typical = self.params, self._typical_rise(budget.share(0.1))
        budget, done, progress, stiffness = budget.share(1), 0, 0.0, 1.0
        while progress < 1:
            temperature, site_temperature, penalty = (
                typical * first * (last / first) ** progress
                for first, last in (params.heat, params.site_heat or params.heat, params.penalty)
            )
            penalty *= stiffness / self.size
            violation = self.run(self.stage_moves, temperature, site_temperature, penalty)
            # More overlap than the heat explains means that it pays, so the penalty is too low.
            thermal = self.problem.settings.movers * site_temperature
            thermal += len(self.problem.bodies) * temperature * (params.style != "place")
            stiffness = (
                min(stiffness * STIFFEN, STIFFEST) if penalty * violation > 2 * thermal else max(stiffness / SOFTEN, 1)
            )
            done += self.stage_moves
            budget.spend(self.stage_work)
            progress = max(done / params.moves, (budget.share_spent - CLOCK_LEAD) / (1 - CLOCK_LEAD))
        if quenched := int(params.quench * done):
            self.run(quenched, penalty=2 * penalty)
            budget.spend(self.stage_work * quenched / self.stage_moves)

    def finalists(self) -> list[State]:
        """The best legal state, and the last one if the LP may make more of it."""
        cost, _ = reprice(self.data, self.chain.now, self.chain.change)
        if self.best_cost >= self.start_cost:  # nothing legal, or nothing new
            return [self.chain.now] if cost <= self.params.hopeless else []
        if min(cost, self.best_cost) > self.params.hopeless:
            return []
        return [self.chain.now, self.chain.best] if cost < self.best_cost * (1 - 1e-4) else [self.chain.best]

    def run(self, moves: int, temperature: float = 0, site_temperature: float = 0, penalty: float = 0) -> float:
        """Makes moves at one temperature, and gives the violation that is left."""
        chain = self.chain
        cost, violation = reprice(self.data, chain.now, chain.change)
        chain.trial.become(chain.now)
        if violation < LEGAL and cost < self.best_cost:
            self.best_cost = cost
            chain.best.become(chain.now)
        pressure = temperature / (2 * self.size) if self.params.style == "slide" and temperature < math.inf else 0
        settings = map(float, (temperature, site_temperature, penalty, pressure))
        stage = Stage(moves, int(self.random.integers(2**31)), self.pairs, *settings)
        _, violation, self.best_cost = run_stage(self.data, chain, stage, Totals(cost, violation, self.best_cost))
        return violation

    def _typical_rise(self, budget: Budget) -> float:
        """What a move away from a roughly settled layout costs."""
        cost, _ = reprice(self.data, self.chain.now, self.chain.change)
        wall = WALL * (cost or 1) / self.size
        chain, rises = self.chain, np.zeros(min(2000, 1 + self.params.moves // 20, 3 * self.stage_moves))
        if self.params.start is None:
            for _ in range(0, min(self.params.moves // 20, 300 * len(self.problem.bodies)), self.stage_moves):
                if budget.left:
                    self.run(self.stage_moves, penalty=wall)
                    budget.spend(self.stage_work)
        else:  # a start that was given is not to be disturbed
            self.chain = chain._replace(now=chain.now.copy())
        self.chain = self.chain._replace(rises=rises)
        self.run(len(rises), penalty=wall)
        self.chain = chain
        rises = np.abs(rises)[np.abs(rises) > 1e-9 * cost]
        if len(rises) and self.problem.settings.on_site:  # a move that widens a long site would swamp all others
            rises = np.minimum(rises, np.quantile(rises, ORDINARY))
        return float(np.mean(rises)) if len(rises) else cost or 1


def _move_work(items: int, style: Style) -> int:
    """About how many items one move looks at."""
    return max(30, items * (1 + items // 6 if style == "pack" else 1))


def _stage_moves(move_work: int, moves: int) -> int:
    """Enough to outweigh the call from Python, yet few enough to cool smoothly and to keep an eye on the clock."""
    return max(1, min(max(moves // STAGES, SHORTEST_STAGE), moves // 10, LONGEST_STAGE // move_work))


def _packing_can_change_pairs(problem: Problem) -> bool:
    pinned = any(body.pin != (FREE, FREE) for body in problem.bodies)
    return pinned or bool(problem.row_members) or any(item.radius or item.group for item in problem.items)
