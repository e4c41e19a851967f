"""From ways to legs and pieces."""

import math

from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Records, Row
from plotplan.streets.geometry import clamp, contact, crossing, fronted
from plotplan.streets.problem import LEGS, NOBODY, PIECES, RACK, TOUCH, Network, Pair, StreetData

SHORTEST_ROAD = 0.01  # metres; a way to a road needs a piece, even if its end alone is near enough


@kernel
def trace(streets: StreetData, network: Network) -> None:
    network.counts[LEGS] = 0
    for w in range(len(network.ways)):
        network.courses[w].pieces[0] = network.courses[w].pieces[1] = NOBODY
        if network.ways[w].legs > 0:
            if streets.demands[w].kind == RACK:
                _trace_rack(streets, network, w)
            else:
                _trace_road(streets, network, w)
    _sort(network)
    _merge(streets, network)


@inlined
def axis_of(way: Row, k: int) -> int:
    return (way.axis + k) & 1


@inlined
def span_of(network: Network, w: int, k: int) -> Pair:
    """Where a leg's centre line begins and ends, in the order of its way."""
    way, tips = network.ways[w], network.courses[w].tips
    return way.at[k - 1] if k else tips[0], way.at[k + 1] if k + 1 < way.legs else tips[1]


@kernel
def half_at(streets: StreetData, way: Row, k: int, place: float) -> float:
    """Of a leg's rack at a place along it, where that may be an existing one."""
    axis = axis_of(way, k)
    for rack in streets.existing:
        if rack.axis == axis and abs(rack.at - way.at[k]) < TOUCH and rack.start <= place <= rack.stop:
            return rack.half
    return streets.sizes[way.size[k]].half


@kernel
def contact_of(streets: StreetData, way: Row, w: int, end: int, k: int) -> Pair:
    """Of leg k with the port at one end of its way."""
    port, axis = streets.ports[way.ends[end]], axis_of(way, k)
    half = half_at(streets, way, k, (port.low[axis] + port.high[axis]) / 2)
    return contact(port, way.ends[end] < streets.rules[0].modules, axis, way.at[k], half, streets.demands[w].contact)


@kernel
def _trace_rack(streets: StreetData, network: Network, w: int) -> None:
    """Each end lies as near to the next bend as its port allows."""
    way, tips = network.ways[w], network.courses[w].tips
    last, first_port, last_port = way.legs - 1, streets.ports[way.ends[0]], streets.ports[way.ends[1]]
    beside = contact_of(streets, way, w, 0, 0)[1], contact_of(streets, way, w, 1, last)[1]
    tips[0] = _within(first_port, way.axis, way.at[1] if last else last_port.low[way.axis], beside[0])
    tips[1] = _within(last_port, axis_of(way, last), way.at[last - 1] if last else tips[0], beside[1])
    if not last:
        tips[0] = _within(
            first_port, way.axis, _short_of(last_port, way.axis, tips[1], beside[0] * (not beside[1])), beside[0]
        )
        if not beside[0]:
            tips[1] = _within(last_port, way.axis, _short_of(first_port, way.axis, tips[0], beside[1]), beside[1])
    for k in range(way.legs):
        a, b = span_of(network, w, k)
        before = half_at(streets, way, k - 1, way.at[k]) if k else beside[0]
        after = half_at(streets, way, k + 1, way.at[k]) if k < last else beside[1]
        low, high = min(a - before, b - after), max(a + before, b + after)
        for rack in streets.existing:  # in order along their lines
            if rack.axis == axis_of(way, k) and abs(rack.at - way.at[k]) < TOUCH and rack.stop > low:
                _add(network, w, k, RACK, min(a, b), max(a, b), low, min(high, rack.start))
                low = rack.stop
        _add(network, w, k, RACK, min(a, b), max(a, b), low, high)


@inlined
def _within(port: Row, axis: int, place: float, inset: float) -> float:
    return clamp(place, port.low[axis] + inset, port.high[axis] - inset)


@inlined
def _short_of(port: Row, axis: int, tip: float, by: float) -> float:
    """A rack that points at one port and runs beside the other must not reach through the first."""
    return tip - by * (tip <= port.low[axis] + TOUCH) + by * (tip >= port.high[axis] - TOUCH)


@kernel
def _trace_road(streets: StreetData, network: Network, w: int) -> None:
    """It starts at the end of its frontage that is further from its next bend."""
    way, tips, half = network.ways[w], network.courses[w].tips, streets.sizes[streets.rules[0].rack_sizes].half
    last, kerb = way.legs - 1, streets.kerbs[way.ends[1]]
    first, second = fronted(streets.ports[streets.ends[2 * w].owner], way.ends[0], way.share)
    tips[1] = crossing(kerb, axis_of(way, last), way.at[last])[0]
    tips[1] += math.copysign(kerb.short, (way.at[last - 1] if last else (first + second) / 2) - tips[1])
    bend, first, second = way.at[1] if last else tips[1], first + half, second - half
    loop = streets.demands[w].loop
    if loop != NOBODY and network.ways[loop].legs > 0:  # its two halves must meet
        first, second = min(first, second), max(first, second)
    elif first > second:  # the road's end is wide enough
        first = second = clamp(bend, second, first)
    tips[0] = first if bend - first > second - bend else second
    for k in range(way.legs):
        a, b = span_of(network, w, k)
        start, stop = (min(a, b), max(a, b)) if k else (min(first, b), max(second, b))
        stop = max(stop, start + SHORTEST_ROAD * (k == last))
        if stop - start > TOUCH:
            _add(network, w, k, streets.demands[w].kind, start, stop, start - half, stop + half)


@kernel
def _add(network: Network, w: int, k: int, kind: int, start: float, stop: float, low: float, high: float) -> None:
    if high - low > 10 * TOUCH and network.counts[LEGS] < len(network.legs):
        leg, way = network.legs[network.counts[LEGS]], network.ways[w]
        leg.way, leg.number, leg.track = w, k, 4 * math.floor(way.at[k] / TOUCH + 0.5) + 2 * kind + axis_of(way, k)
        leg.start, leg.stop, leg.low, leg.high = clamp(start, low, high), clamp(stop, low, high), low, high
        network.counts[LEGS] += 1


@kernel
def _sort(network: Network) -> None:
    """By track and along it, with Shell's method, which needs no memory."""
    order, legs, count = network.order, network.legs, network.counts[LEGS]
    for n in range(count):
        order[n] = n
    stride = count
    while stride > 1:
        stride = max(1, stride * 5 // 13)
        for n in range(stride, count):
            moving, place = order[n], n
            while place >= stride and _is_after(legs[order[place - stride]], legs[moving]):
                order[place], place = order[place - stride], place - stride
            order[place] = moving


@inlined
def _is_after(a: Row, b: Row) -> bool:
    return a.track > b.track or (a.track == b.track and a.low > b.low)


@kernel
def _merge(streets: StreetData, network: Network) -> None:
    p, track = len(streets.existing) - 1, 0
    for n in range(network.counts[LEGS]):
        leg = network.legs[network.order[n]]
        way, axis = network.ways[leg.way], leg.track & 1
        if not n or leg.track != track or leg.low > network.pieces[p].high[axis] + TOUCH:
            p, track, piece = p + 1, leg.track, network.pieces[p + 1]
            piece.kind, piece.axis, piece.at, piece.size = track >> 1 & 1, axis, way.at[leg.number], 0
            piece.start, piece.stop, piece.low[axis], piece.high[axis] = leg.start, leg.stop, leg.low, leg.high
            piece.legs[0] = n
        piece = network.pieces[p]
        piece.start, piece.stop, piece.legs[1] = min(piece.start, leg.start), max(piece.stop, leg.stop), n + 1
        piece.high[axis], piece.size = max(piece.high[axis], leg.high), max(piece.size, way.size[leg.number])
        piece.half = streets.sizes[piece.size].half
        piece.low[1 - axis], piece.high[1 - axis] = piece.at - piece.half, piece.at + piece.half
        for end in range(2):
            if leg.number == end * (way.legs - 1):
                network.courses[leg.way].pieces[end] = p
    network.counts[PIECES] = p + 1


@kernel
def save(ways: Records, copies: Records) -> None:
    for w in range(len(ways)):
        way, copy = ways[w], copies[w]
        copy.legs, copy.axis, copy.share = way.legs, way.axis, way.share
        copy.ends[0], copy.ends[1] = way.ends[0], way.ends[1]
        for k in range(way.legs):
            copy.at[k], copy.size[k] = way.at[k], way.size[k]
