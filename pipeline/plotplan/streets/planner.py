"""Plans the racks and roads of a layout: a first network, which is then annealed by rip-up and re-lay."""

import math
import random
from itertools import product

import numpy as np
from numpy.typing import NDArray

from plotplan.solvers.compiled.state import Records
from plotplan.streets.grid import Grid
from plotplan.streets.problem import LEGS, MISSING, MOST_LEGS, NOBODY, PIECES, RACK, Network, Pair, StreetData, copy_of
from plotplan.streets.relaying import SHARING, Effort, relay
from plotplan.streets.shifts import Load

Marks = NDArray[np.bool_]  # by way
MARGINS = 25, 90  # metres, between which a way's window reaches beyond its ends
MOST_RIPPED = 14  # ways, by choice
MOVES_A_WAY, MOST_MOVES = 50, 2000
MOST_WORK = 100_000  # moves times ways, since each move prices the whole network
SHIFTS = 5  # for each move
RESTARTS = 3  # at most, while a way is missing
QUENCH = 0.1  # of an anneal, at its end and without heat
HEAT = 0.5, 0.02  # of a usual piece's cost


class Planner:
    """A legal network, in which ways may be missing, and the moves on it."""

    def __init__(self, data: StreetData, frames: Records, seed: int = 0, ways: Records | None = None) -> None:
        self.data, self.frames, self.network, self.grid = data, frames, Network.of(data, ways), Grid.empty()
        self.load = Load.of(data, self.network)
        self.random, self.numbers = random.Random(seed), np.random.default_rng(seed)
        self.owners = data.ends["owner"].reshape(-1, 2)
        self._modules = np.where(self.owners < data.rules["modules"][0], self.owners, NOBODY)
        self.is_rack = data.demands["kind"] == RACK
        self.nothing = np.zeros(len(data.demands), bool)
        self.cost = math.inf
        self._mend()

    @property
    def missing(self) -> Marks:
        return np.asarray(self.network.ways["legs"] == MISSING)

    @property
    def usual_piece(self) -> float:
        """Its cost, with that of the detours on it."""
        built = self.cost - self.missing.sum() * self.data.rules["missing"][0]
        return float(max(built / max(1, self.network.counts[PIECES]), self.data.rules["piece_price"].min()))

    def plan(self) -> None:
        """The work is counted, so that a layout gets the same plan on any machine."""
        ways, best = max(1, len(self.nothing)), (math.inf, copy_of(self.network.ways))
        moves = min(MOVES_A_WAY * len(self.nothing), MOST_MOVES, MOST_WORK // ways)
        for restart in range(RESTARTS):
            self._start(None)
            self.complete(roads_first=restart % 2 == 1)
            self._try_other_sides()
            first, last = (share * self.usual_piece * moves / (MOVES_A_WAY * ways) for share in HEAT)
            for move in range(moves):
                temperature = first * (last / first) ** (move / moves) * (move < (1 - QUENCH) * moves)
                self.revise(temperature, SHIFTS)
                if self.cost < best[0]:
                    best = self.cost, copy_of(self.network.ways)
            if (best[1]["legs"] != MISSING).all():
                break
        self._start(best[1])

    def revise(self, temperature: float, shifts: int = 0) -> None:
        """Lays some ways again, and then shifts pieces."""
        effort = self._effort(self.cost, self.allowance(temperature))
        effort = effort._replace(shifts=shifts, temperature=temperature, seed=self.random.getrandbits(31))
        self.cost, _ = self._relay(self._some_ways(), self._order(), effort)

    def follow(self, moved: Marks, allowance: float) -> bool:
        """Lays the ways of modules that have moved, and those in their way; unless that adds more than is allowed."""
        return self._follow(self._ways_of(moved), allowance)

    def translate(self, moved: Marks, axis: int, span: Pair, distance: float, allowance: float) -> bool:
        """Likewise, for modules that have moved along an axis. The legs across it within this span go along.

        Only the ways that this breaks are laid again, and perhaps those to features, for which better ones may be near.
        """
        ways, before = self.network.ways, copy_of(self.network.ways)
        across = (ways["axis"][:, None] + np.arange(MOST_LEGS)) % 2 != axis
        ways["at"] += distance * (across & (span[0] < ways["at"]) & (ways["at"] < span[1]))
        to_features = self.is_rack & (self._modules == NOBODY).any(axis=1) & (self.random.random() < 0.5)
        if not (is_kept := self._follow(self._ways_of(moved) & to_features, allowance)):
            ways[...] = before
        return is_kept

    def _ways_of(self, modules: Marks) -> Marks:
        return np.asarray(np.append(modules, False)[self._modules].any(axis=1))

    def _follow(self, ripped: Marks, allowance: float) -> bool:
        cost, _ = self._relay(ripped, self._order(), self._effort(math.inf, allowance))
        self.cost = self.cost if cost == math.inf else cost
        return cost < math.inf

    def allowance(self, temperature: float) -> float:
        return -temperature * math.log(1 - self.random.random())

    def complete(self, roads_first: bool = False) -> None:
        """Lays the missing ways, dear lines first. Racks start wide, as they can always be narrowed."""
        if not self.missing.any():
            return
        demands = self.data.demands
        order = np.lexsort((self.numbers.random(len(demands)), -demands["price"], self.is_rack == roads_first))
        load = demands["load"].sum() * (not self.network.counts[LEGS])
        widest = min(np.searchsorted(self.data.sizes["capacity"][:-1], load), len(self.data.sizes) - 2)
        for least in sorted({int(widest), 0}, reverse=True):
            effort = Effort(math.inf, math.inf, float(MARGINS[1]), 1.0, least)
            self._relay(self.missing, order, effort)
            self._mend()

    def _try_other_sides(self) -> None:
        """Where ports lie very close, the search may find only a way that then breaks a rule. So each side is tried."""
        shut = self.data.ends["shut"]
        for w in np.flatnonzero(self.missing & self.is_rack)[:MOST_RIPPED].tolist():
            for end, side in product((2 * w + 1, 2 * w), range(4)):
                if self.missing[w]:
                    shut[end] = 0b1111 ^ 1 << side
                    self._relay(
                        np.arange(len(self.nothing)) == w,
                        np.array([w]),
                        Effort(math.inf, math.inf, float(MARGINS[1]), 1.0, 0),
                    )
                    self._mend()
                    shut[end] *= not self.missing[w]

    def _start(self, ways: Records | None) -> None:
        self.network = Network.of(self.data, ways)
        self._mend()

    def _order(self) -> NDArray[np.int64]:
        return np.argsort(self.numbers.random(len(self.nothing)) + self.random.choice((-1, 0, 1, 1)) * ~self.is_rack)

    def _effort(self, known: float, allowance: float) -> Effort:
        draw = self.random
        discount = draw.choice((1.0, 1.0, draw.uniform(0.05, 1)))
        return Effort(known, self.cost + allowance, draw.uniform(*MARGINS), discount, 0, draw.choice(SHARING))

    def _relay(self, ripped: Marks, order: NDArray[np.int64], effort: Effort) -> tuple[float, float]:
        return relay(self.data, self.network, self.frames, self.grid, self.load, ripped, order, effort)

    def _mend(self) -> None:
        """Gives up the ways that break a rule."""
        ripped, violation, effort = self.nothing.copy(), math.inf, Effort(math.inf, math.inf, 0.0, 1.0, 0)
        while violation:
            self.cost, violation = self._relay(ripped, np.arange(0), effort)
            ripped = self.network.courses["dead_end"] > self.data.rules["max_dead_end"][0]

    def _some_ways(self) -> Marks:
        """One; or those of a piece, of an owner or of a neighbourhood. One that is missing goes with its neighbours."""
        network, draw, ripped = self.network, self.random, self.nothing.copy()
        w, choice = draw.randrange(len(ripped)), draw.random()
        new = range(len(self.data.existing), network.counts[PIECES])
        if choice > 0.9 and (missing := self.missing).any():
            w, choice = int(draw.choice(np.flatnonzero(missing))), draw.choice((0.45, 0.6, 0.7))
        if choice < 0.15 or not new:
            ripped[w] = True
        elif choice < 0.4:
            first, stop = network.pieces["legs"][draw.choice(new)]
            ripped[network.legs["way"][network.order[first:stop]]] = True
        elif choice < 0.5 and not self.is_rack[w]:  # racks may have taken the side that a shorter road would front
            ripped = self._near(w, draw.uniform(2, 15)) | (~self.is_rack & self._near(w, draw.uniform(10, 100)))
            ripped[w] = True
        elif choice < 0.65:
            ripped = (self.owners == self.owners[w, draw.randrange(1 + self.is_rack[w])]).any(axis=1)
        else:
            ripped = self._near(w, draw.uniform(2, 30))
            ripped &= draw.random() < 0.5 or self.is_rack == self.is_rack[w]
            ripped[w] = True
        ripped &= ~self.data.demands["closes"] | (ripped.sum() == 1)  # they go with their loops in any case
        if len(chosen := np.flatnonzero(ripped)) > MOST_RIPPED:
            ripped[self.numbers.choice(chosen[chosen != w], len(chosen) - MOST_RIPPED, replace=False)] = False
        return ripped

    def _near(self, w: int, distance: float) -> Marks:
        """The ways that pass near one end of this one."""
        network, ripped = self.network, self.nothing.copy()
        port = self.data.ports[self.data.ends["ports"][2 * w + self.random.randrange(1 + self.is_rack[w]), 0]]
        legs = network.legs[: network.counts[LEGS]]
        axis, at = legs["track"] & 1, network.ways["at"][legs["way"], legs["number"]]
        low, high = port["low"] - distance, port["high"] + distance
        near = (legs["high"] > low[axis]) & (legs["low"] < high[axis]) & (at > low[1 - axis]) & (at < high[1 - axis])
        ripped[legs["way"][near]] = True
        return ripped
