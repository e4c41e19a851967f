"""Rips up some ways and lays them again: the one way in which the network changes its shape."""

import math
from typing import NamedTuple

import numpy as np

from plotplan.solvers.compiled.jit import entry, inlined, kernel
from plotplan.solvers.compiled.state import Records
from plotplan.streets.dead_ends import measure_dead_ends
from plotplan.streets.geometry import place
from plotplan.streets.grid import Grid, Job
from plotplan.streets.maze import lay
from plotplan.streets.pricing import note_frontage, price
from plotplan.streets.problem import MISSING, NOBODY, RACK, Network, Pair, Rectangle, StreetData
from plotplan.streets.shifts import Load, shift_pieces
from plotplan.streets.sizing import settle, size_for
from plotplan.streets.tracing import save, trace

SHARING = 1.5, 20.0  # times its price, for the two halves of a loop to take the same road: lenient, and strict
ROUGHLY = 0.9  # of what the search for a way says that it costs, which may be too much
WIDER, WINDOWS = 4, 4  # a way that is not found is sought again, in windows that grow by so much


class Effort(NamedTuple):
    cost: float  # of the network as it is traced; infinite if that is not known, as when a module has moved
    limit: float  # the move is undone unless the network costs less
    margin: float  # of a way's window, around its ends
    discount: float  # on what the first way builds, as others may come to share it
    least_size: int
    sharing: float = SHARING[1]
    shifts: int = 0  # of pieces, that follow
    temperature: float = 0.0
    seed: int = 0


@entry
def relay(
    streets: StreetData,
    network: Network,
    frames: Records,
    grid: Grid,
    load: Load,
    ripped: Records,
    order: Records,
    effort: Effort,
) -> Pair:
    """Gives the cost and the violation. If the cost before is not known, ways that break a rule are ripped up too.

    With a limit, a move that is dearer or breaks a rule is undone.
    """
    save(network.ways, network.saved)
    if effort.cost == math.inf:
        place(streets, frames)
        trace(streets, network)
        price(streets, network, frames)
    for w in range(len(ripped)):
        ripped[w] |= effort.cost == math.inf and network.courses[w].blame > 0
        if ripped[w]:
            _rip(streets, network, w)
    settle(streets, network, effort.least_size)
    cost, violation = math.inf, 0.0
    if _lay_all(streets, network, frames, grid, ripped, order, effort):
        cost, violation = price(streets, network, frames)
    if effort.limit < math.inf and (violation or cost >= effort.limit):
        save(network.saved, network.ways)
        trace(streets, network)
        cost, violation = effort.cost, 0.0
    if effort.shifts:
        np.random.seed(effort.seed)
        cost = shift_pieces(streets, network, frames, load, effort.shifts, effort.temperature, cost)
    return cost, violation


@inlined
def _rip(streets: StreetData, network: Network, w: int) -> None:
    demand = streets.demands[w]
    network.ways[w].legs = 0 if demand.closes else MISSING
    if demand.loop != NOBODY and not demand.closes:
        network.ways[demand.loop].legs = 0


@kernel
def _lay_all(
    streets: StreetData, network: Network, frames: Records, grid: Grid, ripped: Records, order: Records, effort: Effort
) -> bool:
    """In order. Then loops are closed, from the longest dead end on. False once it cannot stay within the limit."""
    rules, discount, spare = streets.rules[0], effort.discount, math.inf
    if effort.limit < math.inf:
        spare = effort.limit - price(streets, network, frames)[0]
        for w in order:
            spare += rules.missing * (ripped[w] and not streets.demands[w].closes)
    for turn in range(2 * len(order)):
        w = order[turn] if turn < len(order) else _longest_dead_end(streets, network)
        if w == NOBODY:
            break
        if turn < len(order) and (streets.demands[w].closes or not ripped[w]):
            continue
        if spare <= 0:
            return False
        added = _lay_one(streets, network, frames, grid, w, effort, discount, min(spare, rules.missing))
        if turn >= len(order) and added == math.inf:
            if effort.limit < math.inf:
                return False
            _rip(streets, network, streets.demands[w].loop)
        discount, spare = 1.0, spare - min(ROUGHLY * added, rules.missing)
        settle(streets, network, effort.least_size)
        note_frontage(streets, network, w)
    return True


@kernel
def _longest_dead_end(streets: StreetData, network: Network) -> int:
    """The way that would close a loop with it, if it is too long."""
    found, longest = NOBODY, streets.rules[0].max_dead_end
    if longest < math.inf:
        measure_dead_ends(streets, network)
    for w in range(len(network.ways)):
        if streets.demands[w].closes and not network.ways[w].legs and network.courses[w].dead_end > longest:
            found, longest = w, network.courses[w].dead_end
    return found


@kernel
def _lay_one(
    streets: StreetData,
    network: Network,
    frames: Records,
    grid: Grid,
    w: int,
    effort: Effort,
    discount: float,
    limit: float,
) -> float:
    """Where a way is needed at any price, it is sought further and further afield."""
    demand, margin, added = streets.demands[w], effort.margin, math.inf
    size = streets.rules[0].rack_sizes
    if demand.kind == RACK:
        size = max(effort.least_size, size_for(streets, demand.load))
    if demand.closes:
        margin += network.courses[w].dead_end
    for _ in range(WINDOWS if limit > streets.rules[0].missing / 2 else 1):
        toll = streets.sizes[size].price
        job = Job(
            w, size, streets.sizes[size].half, discount * toll, effort.sharing * toll, _window(streets, w, margin)
        )
        added = lay(streets, network, frames, grid, job, limit)
        if added < math.inf:
            break
        margin *= WIDER
    return added


@kernel
def _window(streets: StreetData, w: int, margin: float) -> Rectangle:
    x0 = y0 = math.inf
    x1 = y1 = -math.inf
    for end in streets.ends[2 * w : 2 * w + 2]:
        for port in streets.ports[end.ports[0] : end.ports[1]]:
            x0, y0, x1, y1 = min(x0, port.low[0]), min(y0, port.low[1]), max(x1, port.high[0]), max(y1, port.high[1])
    return x0 - margin, y0 - margin, x1 + margin, y1 + margin
