"""Moves that keep the network's shape: modules and pieces slide along one axis, and take along what they must."""

import math
from typing import NamedTuple

import numpy as np

from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.references import by_reference
from plotplan.solvers.compiled.state import Records, Row
from plotplan.solvers.search.chance import below, chance, step
from plotplan.streets.geometry import along, contact, out_of, overlap, place
from plotplan.streets.pricing import price
from plotplan.streets.problem import NOBODY, PIECES, RACK, TOUCH, Network, Rectangle, StreetData
from plotplan.streets.sizing import settle
from plotplan.streets.tracing import save, trace

LONGEST, FAR = 40, 1e9  # metres


@by_reference
class Load(NamedTuple):
    """What slides: modules by their numbers, and pieces after them."""

    members: Records  # a list
    count: Records  # one number
    is_member: Records

    @classmethod
    def of(cls, streets: StreetData, network: Network) -> "Load":
        most = len(streets.ports) + len(network.pieces)
        return cls(np.zeros(most, np.int64), np.zeros(1, np.int64), np.zeros(most, np.bool_))


@kernel
def choose(streets: StreetData, network: Network, load: Load, with_modules: bool) -> tuple[int, float, bool]:
    """Fills the load. Gives the axis, the distance, and whether that brings something into line."""
    for member in load.members[: load.count[0]]:
        load.is_member[member] = False
    load.count[0] = 0
    modules, pieces = streets.rules[0].modules, network.counts[PIECES] - len(streets.existing)
    axis, distance, choice = below(2), step(LONGEST), np.random.random()
    if not pieces or (with_modules and choice < 0.35):
        _add(load, below(modules))
    elif with_modules and choice < 0.6:
        _gather(streets, network, load, axis)
    elif choice < 0.85 - 0.3 * (not with_modules):
        p = len(streets.existing) + below(pieces)
        axis = 1 - network.pieces[p].axis
        _add(load, modules + p)
    else:
        axis, distance = _align(streets, network, load)
    done = 0
    while done < load.count[0]:
        _take_along(streets, network, load, load.members[done], axis, distance)
        done += 1
    return axis, distance, choice >= 0.85 - 0.3 * (not with_modules)


@kernel
def slide_pieces(streets: StreetData, network: Network, load: Load, distance: float) -> None:
    for member in load.members[: load.count[0]]:
        if member >= streets.rules[0].modules:
            piece = network.pieces[member - streets.rules[0].modules]
            for n in network.order[piece.legs[0] : piece.legs[1]]:
                network.ways[network.legs[n].way].at[network.legs[n].number] = piece.at + distance


@kernel
def judge(streets: StreetData, network: Network, frames: Records, aligned: bool, limit: float) -> float:
    """The cost after a shift; infinite unless that is legal and below the limit. Ways may have legs to lose."""
    place(streets, frames)
    if aligned:
        settle(streets, network, 0)
    else:
        trace(streets, network)
    cost, violation = price(streets, network, frames)
    return cost if cost < limit and not violation else math.inf


@inlined
def allowance(temperature: float) -> float:
    return -temperature * math.log(1 - np.random.random())


@kernel
def shift_pieces(
    streets: StreetData, network: Network, frames: Records, load: Load, moves: int, temperature: float, cost: float
) -> float:
    """Among modules that stay. Gives the new cost."""
    save(network.ways, network.saved)
    for _ in range(moves):
        _, distance, aligned = choose(streets, network, load, False)
        is_free = distance != 0
        for member in load.members[: load.count[0]]:
            is_free &= member >= streets.rules[0].modules
        if is_free:
            slide_pieces(streets, network, load, distance)
            after = judge(streets, network, frames, aligned, cost + allowance(temperature))
            if after < math.inf:
                cost = after
                save(network.ways, network.saved)
            else:
                save(network.saved, network.ways)
                trace(streets, network)
    return cost


@inlined
def _add(load: Load, member: int) -> None:
    if not load.is_member[member]:
        load.is_member[member], load.members[load.count[0]] = True, member
        load.count[0] += 1


@inlined
def _slid(row: Row, axis: int, distance: float, margin: float) -> Rectangle:
    x, y = distance * (1 - axis), distance * axis
    return row.low[0] + x - margin, row.low[1] + y - margin, row.high[0] + x + margin, row.high[1] + y + margin


@kernel
def _gather(streets: StreetData, network: Network, load: Load, axis: int) -> None:
    """All around a module, or all from it on to one side."""
    modules = streets.rules[0].modules
    x0, y0, x1, y1 = _slid(streets.ports[below(modules)], 0, 0.0, 13 + 150 * np.random.random() ** 3)
    if chance(0.3):
        low, high = (y0, y1) if axis else (x0, x1)
        low, high = (low, FAR) if chance(0.5) else (-FAR, high)
        x0, y0, x1, y1 = along(axis, low, high, -FAR, FAR)
    for m in range(modules):
        if overlap((x0, y0, x1, y1), streets.ports[m]) > 5:
            _add(load, m)
    for p in range(len(streets.existing), network.counts[PIECES]):
        piece = network.pieces[p]
        if piece.axis != axis and overlap((x0, y0, x1, y1), piece) > 0 and not _is_rooted(streets, network, piece):
            _add(load, modules + p)


@kernel
def _is_rooted(streets: StreetData, network: Network, piece: Row) -> bool:
    """Whether it ends at a feature, which would not come along."""
    for n in network.order[piece.legs[0] : piece.legs[1]]:
        leg = network.legs[n]
        if (
            leg.number == network.ways[leg.way].legs - 1
            and streets.ends[2 * leg.way + 1].owner >= streets.rules[0].modules
        ):
            return True
    return False


@kernel
def _align(streets: StreetData, network: Network, load: Load) -> tuple[int, float]:
    """Closes a stub between a module and a rack, takes out a jog, or brings two pieces on to one line."""
    modules = streets.rules[0].modules
    p = len(streets.existing) + below(network.counts[PIECES] - len(streets.existing))
    piece, other = network.pieces[p], network.pieces[below(network.counts[PIECES])]
    leg, axis = network.legs[network.order[piece.legs[0] + below(piece.legs[1] - piece.legs[0])]], 1 - piece.axis
    way, end = network.ways[leg.way], below(2)
    k, m = leg.number + 2 * (2 * end - 1), streets.ends[2 * leg.way + end].owner
    if 0 <= k < way.legs:
        distance = way.at[k] - piece.at
    elif piece.kind == RACK and m < modules:
        port = streets.ports[m]
        is_below = 2 * piece.at < port.low[axis] + port.high[axis]
        distance = (port.low[axis] - piece.half if is_below else port.high[axis] + piece.half) - piece.at
        if chance(0.5):
            _add(load, m)
            return axis, -distance
    else:
        distance = (other.at - piece.at) * (other.axis == piece.axis)
    _add(load, modules + p)
    return axis, distance


@kernel
def _take_along(streets: StreetData, network: Network, load: Load, member: int, axis: int, distance: float) -> None:
    """What it would run into, and what it would part from."""
    modules = streets.rules[0].modules
    is_module = member < modules
    ground = (
        _slid(streets.ports[member], axis, distance, 0.0)
        if is_module
        else _slid(network.pieces[member - modules], axis, distance, 0.0)
    )
    for m in range(modules):
        if overlap(ground, streets.ports[m]) > TOUCH - streets.rules[0].module_gap * is_module:
            _add(load, m)
    for p in range(len(streets.existing), network.counts[PIECES]):
        piece = network.pieces[p]
        in_the_way = is_module or piece.kind != network.pieces[member - modules].kind
        if piece.axis != axis and in_the_way and overlap(ground, piece) > TOUCH:
            _add(load, modules + p)
    for row in range(len(streets.ends)):
        m, p = streets.ends[row].owner, network.courses[row // 2].pieces[row % 2]
        is_tied = 0 <= m < modules and p != NOBODY and member == (m if is_module else modules + p)
        if is_tied and _would_part(streets, network, row, p, axis, -distance if is_module else distance):
            _add(load, modules + p if is_module else m)


@kernel
def _would_part(streets: StreetData, network: Network, row: int, p: int, axis: int, distance: float) -> bool:
    """A module from the piece at this end of a way, if the piece moved by so much."""
    way, piece, port = network.ways[row // 2], network.pieces[p], streets.ports[streets.ends[row].owner]
    if piece.axis == axis:
        return False
    if piece.kind == RACK:
        return contact(port, True, piece.axis, piece.at + distance, piece.half, 0.0)[0] > TOUCH
    return out_of(port, way.ends[0], piece.at + distance) - piece.half > streets.rules[0].reach
