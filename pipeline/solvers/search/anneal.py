"""One anneal, from hot to cold, finished by the LP. It is one job for one worker."""

import math
import time
from dataclasses import dataclass
from typing import Literal

import numpy as np

from plotplan.layout.layout import Layout
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.compiled.costs import reprice
from plotplan.solvers.compiled.state import State, no_change, state_of, tables_of
from plotplan.solvers.polish import polish
from plotplan.solvers.problem import Problem
from plotplan.solvers.search import starts
from plotplan.solvers.search.metropolis import LEGAL, Chain, Move, Stage, Tally, run_stage
from plotplan.solvers.search.packing import Packing

STAGES = 100
LONGEST_STAGE = 20_000  # moves between looks at the clock
WEIGHTS = {}


@dataclass(frozen=True)
class Recipe:
    """Temperatures and penalties are relative to what a typical move costs, so the currency does not matter."""

    style: Literal["slide", "pack"]  # coordinates with a penalty on overlap, or a sequence pair
    moves: int
    seed: int
    hot: float = 0.3
    cold: float = 1e-3
    soft: float = 1.0  # first penalty for an overlap as deep as a typical item
    hard: float = 10.0  # last penalty
    start: Layout | None = None


def anneal(problem: Problem, recipe: Recipe, seconds: float) -> Candidate | None:
    """If the moves would take longer than `seconds`, it cools faster."""
    deadline = time.monotonic() + seconds
    annealer = Annealer(problem, recipe)
    annealer.cool(deadline - min(0.15 * seconds, 0.1 + 0.01 * len(problem.parts)))
    rigid = recipe.style == "pack" and len(problem.modules) > 1
    finished = [polish(problem, state, deadline - time.monotonic(), rigid) for state in annealer.finalists()]
    return Candidate.of(problem, min(filter(None, finished), key=lambda priced: priced[0], default=None), "search")


class Annealer:
    def __init__(self, problem: Problem, recipe: Recipe) -> None:
        self.problem, self.recipe = problem, recipe
        self.random = np.random.default_rng(recipe.seed)
        self.tables = tables_of(problem)
        self.size = float(np.mean([sum(part.half) for part in problem.parts])) + problem.modules[0].min_gap
        self.pairs = recipe.style == "slide" or _packing_can_change_pairs(problem)
        state, packing = self._start()
        self.chain = Chain(
            state, state.copy(), state.copy(), no_change(problem), packing, _menu({Move.UNPACK: 1}), np.zeros(0)
        )
        self.best_cost = math.inf
        if len(packing.order):
            self._run(1, math.inf, 0)
        self.chain = self.chain._replace(menu=_menu(_weights(problem, recipe.style)))

    def cool(self, deadline: float) -> None:
        recipe, typical = self.recipe, self._typical_rise()
        started, done = time.monotonic(), 0
        moves = max(1, min(recipe.moves // STAGES, LONGEST_STAGE * 30 // max(30, len(self.problem.parts))))
        progress = 0.0
        while progress < 1:
            temperature = typical * _between(recipe.hot, recipe.cold, progress)
            self._run(moves, temperature, typical / self.size * _between(recipe.soft, recipe.hard, progress))
            done += moves
            # The clock has a say only once it runs well ahead of the moves, so that a hiccup changes no result.
            spent = (time.monotonic() - started) / max(deadline - started, 1e-9)
            progress = max(done / recipe.moves, (spent - 0.1) / 0.9)

    def finalists(self) -> list[State]:
        """The best legal state, and the last one if the LP may make more of it."""
        cost, _ = reprice(self.tables, self.chain.now, self.chain.change)
        best = [self.chain.best] if self.best_cost < math.inf else []
        return [self.chain.now, *best] if cost < self.best_cost * (1 - 1e-4) else best

    def _start(self) -> tuple[State, Packing]:
        if self.recipe.start is None:
            return starts.shelved_bodies(self.problem, self.random)
        state = state_of(self.problem, self.recipe.start)
        return state, starts.shelved_modules(
            self.problem, state
        ) if self.recipe.style == "pack" else starts.no_packing()

    def _typical_rise(self) -> float:
        """What a move away from a roughly settled layout costs."""
        cost, _ = reprice(self.tables, self.chain.now, self.chain.change)
        wall = 1e3 * (cost or 1) / self.size
        if self.recipe.start is None:
            self._run(min(self.recipe.moves // 20, 300 * len(self.problem.bodies)), 0, wall)
        rises = np.zeros(min(2000, self.recipe.moves))
        self._run(len(rises), 0, wall, rises)
        rises = np.abs(rises)[np.abs(rises) > 1e-9 * cost]
        return float(np.mean(rises)) if len(rises) else cost or 1

    def _run(self, moves: int, temperature: float, penalty: float, rises: np.ndarray | None = None) -> None:
        chain = self.chain if rises is None else self.chain._replace(rises=rises)
        cost, breach = reprice(self.tables, chain.now, chain.change)
        for mirror in [chain.trial] + [chain.best] * (breach < LEGAL and cost < self.best_cost):
            mirror.spots[:], mirror.frames[:] = chain.now
        self.best_cost = min(self.best_cost, cost if breach < LEGAL else math.inf)
        stage = Stage(moves, float(temperature), float(penalty), int(self.random.integers(2**31)), self.pairs)
        self.best_cost = run_stage(self.tables, chain, stage, Tally(cost, breach, self.best_cost)).best_cost


def _between(first: float, last: float, progress: float) -> float:
    return first * (last / first) ** progress


def _packing_can_change_pairs(problem: Problem) -> bool:
    pinned = any(not math.isnan(pin) for body in problem.bodies for pin in body.pin)
    return pinned or any(part.radius or part.group for part in problem.parts)


def _weights(problem: Problem, style: str) -> dict[Move, float]:
    if style == "pack":
        return {Move.REPACK: 1}
    floors = any(module.floors > 1 for module in problem.modules)
    # A move of a whole module takes as long as one move of each of its bodies, so it comes up that much less often.
    whole = min(1, 4 * len(problem.modules) / len(problem.bodies))
    on_site = whole * (len(problem.modules) > 1)
    return {
        Move.SHIFT: 25,
        Move.JUMP: 8,
        Move.ABUT: 25,
        Move.SWAP: 12,
        Move.DRAG: 6,
        Move.CHANGE_FLOOR: 4 * floors,
        Move.TURN: 2,
        Move.MOVE_EDGE: 8 * whole,
        Move.STRETCH: 8 * whole,
        Move.RESHAPE: 2 * whole,
        Move.REFLECT: 3 * whole,
        Move.SHUFFLE_FLOORS: 2 * whole * floors,
        Move.TRANSPOSE: 0.5 * whole,
        Move.SLIDE: 6 * on_site,
        Move.SPIN: 1.5 * on_site,
        Move.DOCK: 1 * on_site,
        Move.TRADE: 1 * on_site,
    } | WEIGHTS


def _menu(weights: dict[Move, float]) -> np.ndarray:
    return np.repeat(np.array(list(weights), np.int64), [math.ceil(20 * weight) for weight in weights.values()])
