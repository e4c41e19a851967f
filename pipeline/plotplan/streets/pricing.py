"""What a traced network costs, and by how many metres it breaks the rules. Each way is blamed for its part in that.

Lines count for what their ways add to their estimates, so this and the layout's price make the all-in cost.
"""

import math

from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Records, Row
from plotplan.streets.dead_ends import measure_dead_ends
from plotplan.streets.geometry import (
    along,
    crossing,
    frontage,
    intrusion,
    out_of,
    overlap,
    rectangle_of,
    strip_direction,
    to_existing_road,
)
from plotplan.streets.problem import (
    FRONTAGE,
    MISSING,
    NOBODY,
    PIECES,
    RACK,
    ROAD,
    TOUCH,
    Network,
    Pair,
    Rectangle,
    StreetData,
)
from plotplan.streets.sizing import load_of
from plotplan.streets.tracing import axis_of, contact_of, span_of

OVERLOADED = 1  # times its price, that a rack is counted for besides if not even the widest holds its lines
HEMMED_IN = 2e-5  # of the price of a missing way, for each metre: twice what moving a module could save
STUB = 2.5  # times its width; a shorter piece of road counts as two
VERGE, CRAMPED = 1.5, 0.3  # metres; and the share of a road's price at which a metre without any is counted


@kernel
def price(streets: StreetData, network: Network, frames: Records) -> Pair:
    """Dead ends are in the violation, but nobody is blamed for them: a loop mends them."""
    cost = 0.0
    for w in range(len(network.ways)):
        network.courses[w].blame = 0
        if network.ways[w].legs == MISSING:
            cost += streets.rules[0].missing
        elif streets.demands[w].kind == RACK:
            cost += _lines(streets, network, w) + _hemmed_in(streets, network, w)
        else:
            cost += _drive(streets, network, frames, w)
    for p in range(len(streets.existing), network.counts[PIECES]):
        piece = network.pieces[p]
        length = piece.stop - piece.start if piece.kind == ROAD else piece.high[piece.axis] - piece.low[piece.axis]
        cost += streets.sizes[piece.size].price * length + streets.rules[0].piece_price[piece.kind]
        cost += streets.rules[0].piece_price[ROAD] * (piece.kind == ROAD and length < STUB * 2 * piece.half)
        cost += OVERLOADED * streets.sizes[piece.size].price * length * _is_overloaded(streets, network, piece)
        _among_obstacles(streets, network, piece)
        for port in streets.ports[: streets.rules[0].modules * (piece.kind == ROAD)]:
            cost += _without_verge(streets, piece, port)
        rectangle, near = (
            rectangle_of(piece),
            max(streets.rules[0].apart[piece.kind], streets.rules[0].rack_to_road, VERGE),
        )
        for other in network.pieces[:p]:
            if overlap(rectangle, other) > -near:
                cost += _meeting(streets, network, piece, other)
    violation = measure_dead_ends(streets, network) if streets.rules[0].max_dead_end < math.inf else 0.0
    for course in network.courses:
        violation += course.blame
    return cost, violation


@inlined
def _is_overloaded(streets: StreetData, network: Network, piece: Row) -> bool:
    """By several ways, which could part."""
    total, capacity = 0.0, streets.sizes[streets.rules[0].rack_sizes - 1].capacity
    for n in network.order[piece.legs[0] : piece.legs[1]]:
        total += streets.demands[network.legs[n].way].load
    return total > capacity and piece.legs[1] - piece.legs[0] > 1 and load_of(streets, network, piece) > capacity


@inlined
def _blame(network: Network, w: int, violation: float) -> None:
    if violation > TOUCH:
        network.courses[w].blame += violation


@kernel
def _length(network: Network, w: int) -> float:
    length = 0.0
    for k in range(network.ways[w].legs):
        a, b = span_of(network, w, k)
        length += abs(b - a)
    return length


@kernel
def _lines(streets: StreetData, network: Network, w: int) -> float:
    way, demand, a, b = network.ways[w], streets.demands[w], streets.ends[2 * w].site, streets.ends[2 * w + 1].site
    length, bends = _length(network, w) - abs(a[0] - b[0]) - abs(a[1] - b[1]), way.legs - 1
    for end in range(2):
        k, nozzle = end * (way.legs - 1), streets.ends[2 * w + end].site
        (miss, beside), axis = contact_of(streets, way, w, end, k), axis_of(way, k)
        _blame(network, w, miss)
        aside = abs(nozzle[1 - axis] - way.at[k])
        if way.legs == 1:  # the lines may run straight, anywhere across the rack
            aside = max(0.0, aside - streets.sizes[way.size[0]].half - streets.ends[2 * w + end].play)
        length += abs(nozzle[axis] - network.courses[w].tips[end]) + aside
        bends += beside > 0 or (way.legs == 1 and aside > TOUCH)
    return demand.price * max(0.0, length) + demand.bend * bends


@kernel
def _hemmed_in(streets: StreetData, network: Network, w: int) -> float:
    """Another module that presses on a feature may leave the lines no way to it."""
    modules, port, depth = streets.rules[0].modules, network.ways[w].ends[1], 0.0
    for m in range(modules * (port >= modules)):
        if m != streets.ends[2 * w].owner:
            depth += max(0.0, overlap(rectangle_of(streets.ports[m]), streets.ports[port]))
    return HEMMED_IN * streets.rules[0].missing * depth


@kernel
def _drive(streets: StreetData, network: Network, frames: Records, w: int) -> float:
    way, demand, course, m = network.ways[w], streets.demands[w], network.courses[w], streets.ends[2 * w].owner
    direction, last = way.ends[0], way.legs - 1
    if way.legs:
        _blame(network, w, crossing(streets.kerbs[way.ends[1]], axis_of(way, last), way.at[last])[1])
    if demand.closes:
        first = network.ways[demand.loop]
        _blame(network, w, (abs(way.at[0] - first.at[0]) + abs(way.share - first.share)) * (way.legs > 0))
        return demand.price * _length(network, w)
    miss = note_frontage(streets, network, w)
    _blame(network, w, miss + (demand.on_strip and direction != strip_direction(frames[m])))
    _blame(network, w, blocking(streets, network, rectangle_of(course)))
    return demand.price * _length(network, w)


@kernel
def note_frontage(streets: StreetData, network: Network, w: int) -> float:
    """In the way's course, if it has one. Gives by how much the road misses it."""
    way, course, port = network.ways[w], network.courses[w], streets.ports[streets.ends[2 * w].ports[0]]
    if streets.demands[w].kind == RACK or way.legs == MISSING or streets.demands[w].closes:
        return 0.0
    if way.legs:
        depth = out_of(port, way.ends[0], way.at[0]) - streets.sizes[way.size[0]].half
        miss = max(-depth, depth - streets.rules[0].reach)
    else:
        miss, depth = to_existing_road(streets, port, way.ends[0], way.share, way.ends[1])
    course.low[0], course.low[1], course.high[0], course.high[1] = frontage(
        port, way.ends[0], way.share, max(0.0, depth)
    )
    return miss


@kernel
def blocking(streets: StreetData, network: Network, strip: Rectangle) -> float:
    """How far footprints, features and racks reach into a frontage."""
    depth = 0.0
    for obstacle in streets.obstacles:
        if obstacle.kinds >> FRONTAGE & 1 and overlap(strip, obstacle) > depth:
            depth = max(depth, intrusion(strip, obstacle))
    for piece in network.pieces[: network.counts[PIECES]]:
        if piece.kind == RACK:
            depth = max(depth, overlap(strip, piece))
    return depth


@inlined
def is_exempt(streets: StreetData, w: int, obstacle: Row) -> bool:
    owners = streets.ends[2 * w].owner, streets.ends[2 * w + 1].owner
    return obstacle.exempt != NOBODY and streets.demands[w].kind == RACK and obstacle.exempt in owners


@inlined
def ground_of(piece: Row, leg: Row) -> Rectangle:
    return along(piece.axis, leg.low, leg.high, piece.low[1 - piece.axis], piece.high[1 - piece.axis])


@kernel
def _among_obstacles(streets: StreetData, network: Network, piece: Row) -> None:
    """A piece that is exempt from one only in part is built as two."""
    rectangle = rectangle_of(piece)
    for obstacle in streets.obstacles:
        if overlap(rectangle, obstacle) > TOUCH and obstacle.kinds >> piece.kind & obstacle.axes >> piece.axis & 1:
            for n in network.order[piece.legs[0] : piece.legs[1]]:
                leg = network.legs[n]
                if not is_exempt(streets, leg.way, obstacle):
                    _blame(network, leg.way, intrusion(ground_of(piece, leg), obstacle))


@inlined
def _without_verge(streets: StreetData, piece: Row, beside: Row) -> float:
    """A road may touch a footprint or a rack, but is better off without."""
    lacking = VERGE + overlap(rectangle_of(piece), beside)
    if lacking <= 0:
        return 0.0
    abreast = min(piece.high[piece.axis], beside.high[piece.axis]) - max(piece.low[piece.axis], beside.low[piece.axis])
    return CRAMPED * streets.sizes[streets.rules[0].rack_sizes].price * max(0.0, abreast) * lacking / VERGE


@kernel
def _meeting(streets: StreetData, network: Network, a: Row, b: Row) -> float:
    """What it adds to the cost that two pieces lie near each other. The first is new."""
    rules, depth = streets.rules[0], overlap(rectangle_of(a), b)
    if a.kind != b.kind:
        gap = max(rules.rack_to_road, 0.0 if a.axis == b.axis else -math.inf)
        for n in network.order[a.legs[0] : a.legs[1]]:
            _blame(network, network.legs[n].way, overlap(ground_of(a, network.legs[n]), b) + gap)
        return _without_verge(streets, a, b) * (a.axis == b.axis)
    if a.axis == b.axis:
        abreast = min(a.stop, b.stop) - max(a.start, b.start)
        return streets.sizes[a.size].price * max(0.0, abreast) * ((depth > -rules.apart[a.kind]) + 2 * (depth > TOUCH))
    if a.kind == ROAD or depth <= TOUCH:
        return 0.0
    cut, whole = (a, b) if _gives_way(a, b) else (b, a)
    shared = min(cut.high[cut.axis], whole.high[cut.axis]) - max(cut.low[cut.axis], whole.low[cut.axis])
    in_two = cut.low[cut.axis] + TOUCH < whole.low[cut.axis] and whole.high[cut.axis] + TOUCH < cut.high[cut.axis]
    return rules.piece_price[RACK] * in_two - streets.sizes[cut.size].price * shared


def gives_way(a: Row, b: Row) -> bool:
    """Of two racks that cross or meet at a corner, whether the first is cut, so that they do not overlap."""
    if a.size == NOBODY or b.size == NOBODY:
        return bool(b.size == NOBODY)
    a_beyond = min(b.low[a.axis] - a.low[a.axis], a.high[a.axis] - b.high[a.axis])
    b_beyond = min(a.low[b.axis] - b.low[b.axis], b.high[b.axis] - a.high[b.axis])
    for least in (-TOUCH, TOUCH):  # the one stays whole that spans the other, or else the one that passes it
        if (a_beyond > least) != (b_beyond > least):
            return bool(b_beyond > least)
    longer = a.high[a.axis] - a.low[a.axis] > b.high[b.axis] - b.low[b.axis]  # it has length to spare
    return bool(a.half < b.half or (a.half == b.half and longer))


_gives_way = kernel(gives_way)
