"""Gives each piece of rack the narrowest size that holds its lines, and rids ways of legs that they no longer need."""

from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Row
from plotplan.streets.geometry import contact
from plotplan.streets.problem import PIECES, RACK, TOUCH, Network, StreetData
from plotplan.streets.tracing import axis_of, contact_of, trace


@kernel
def settle(streets: StreetData, network: Network, least: int) -> None:
    """Also traces the network. No rack gets a size below `least`."""
    for w in range(len(network.ways)):
        _shorten(streets, network.ways[w], w)
    trace(streets, network)
    resized = False
    for piece in network.pieces[len(streets.existing) : network.counts[PIECES]]:
        if piece.kind == RACK and streets.rules[0].rack_sizes > 1:
            resized |= _resize(streets, network, piece, max(least, size_for(streets, load_of(streets, network, piece))))
    if resized:
        trace(streets, network)


@inlined
def size_for(streets: StreetData, load: float) -> int:
    size = 0
    while size + 1 < streets.rules[0].rack_sizes and streets.sizes[size].capacity < load:
        size += 1
    return size


@kernel
def load_of(streets: StreetData, network: Network, piece: Row) -> float:
    """Where it is greatest, which is just after some leg begins."""
    rows, peak = network.order[piece.legs[0] : piece.legs[1]], 0.0
    for n in rows:
        load, place = 0.0, network.legs[n].start + TOUCH
        for other in rows:
            leg = network.legs[other]
            load += streets.demands[leg.way].load * (other == n or leg.start < place < leg.stop)
        peak = max(peak, load)
    return peak


@kernel
def _resize(streets: StreetData, network: Network, piece: Row, size: int) -> bool:
    """It stays flush with a module that it runs along. Between two, it may have to stay as wide as it is."""
    rows, as_it_is = network.order[piece.legs[0] : piece.legs[1]], True
    for n in rows:
        as_it_is &= network.ways[network.legs[n].way].size[network.legs[n].number] == size
    if as_it_is:
        return False
    at = _place_for(streets, network, piece, streets.sizes[size].half)
    while size < piece.size and _miss(streets, network, piece, at, streets.sizes[size].half) > TOUCH:
        size += 1
        at = _place_for(streets, network, piece, streets.sizes[size].half)
    for n in rows:
        way, k = network.ways[network.legs[n].way], network.legs[n].number
        way.at[k], way.size[k] = at, size
    return True


@kernel
def _place_for(streets: StreetData, network: Network, piece: Row, half: float) -> float:
    """Of the places that keep its centre line or one of its sides, the first at which it misses no port."""
    for size in range(streets.rules[0].rack_sizes):
        for k in range(3):
            at = piece.at + (k % 2 - k // 2) * (streets.sizes[size].half - half)
            if _miss(streets, network, piece, at, half) <= TOUCH:
                return at
    return piece.at


@kernel
def _miss(streets: StreetData, network: Network, piece: Row, at: float, half: float) -> float:
    miss = 0.0
    for n in network.order[piece.legs[0] : piece.legs[1]]:
        leg = network.legs[n]
        way, needed = network.ways[leg.way], streets.demands[leg.way].contact
        for end in range(2):
            if leg.number == end * (way.legs - 1):
                port, is_module = streets.ports[way.ends[end]], way.ends[end] < streets.rules[0].modules
                miss = max(miss, contact(port, is_module, piece.axis, at, half, needed)[0])
    return miss


@kernel
def _shorten(streets: StreetData, way: Row, w: int) -> None:
    """A jog of no length goes, and so does a stub to a rack that has come to touch the port."""
    for k in range(way.legs - 2, 0, -1):
        if k + 1 < way.legs and abs(way.at[k - 1] - way.at[k + 1]) < TOUCH:
            _remove(way, k, 2)
    is_free = not streets.ends[2 * w].shut and not streets.ends[2 * w + 1].shut
    while streets.demands[w].kind == RACK and way.legs > 1 and is_free:
        if contact_of(streets, way, w, 1, way.legs - 2)[0] < TOUCH:
            way.legs -= 1
        elif contact_of(streets, way, w, 0, 1)[0] < TOUCH:
            way.axis = axis_of(way, 1)
            _remove(way, 0, 1)
        else:
            break


@kernel
def _remove(way: Row, first: int, count: int) -> None:
    way.legs -= count
    for k in range(first, way.legs):
        way.at[k], way.size[k] = way.at[k + count], way.size[k + count]
