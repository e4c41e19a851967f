"""`max_dead_end`. The drive along a module's own way is measured, which is never shorter than the true one."""

import math

from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.streets.problem import LEGS, NOBODY, ROAD, Network, StreetData
from plotplan.streets.tracing import axis_of, span_of


@kernel
def measure_dead_ends(streets: StreetData, network: Network) -> float:
    """Sets each road's `dead_end`, and gives the metres by which they are too long."""
    excess = 0.0
    for looped in (True, False):  # the others are measured to these
        for w in range(len(network.ways)):
            demand = streets.demands[w]
            if demand.kind == ROAD and not demand.closes and is_looped(streets, network, w) == looped:
                drive = _off_the_loop(streets, network, w, demand.loop) if looped else _to_a_loop(streets, network, w)
                network.courses[w].dead_end = network.courses[demand.loop].dead_end = drive
                excess += max(0.0, drive - streets.rules[0].max_dead_end)
    return excess


@inlined
def is_looped(streets: StreetData, network: Network, w: int) -> bool:
    other = streets.demands[w].loop
    return other != NOBODY and network.ways[w].legs > 0 and network.ways[other].legs > 0


@kernel
def _off_the_loop(streets: StreetData, network: Network, w: int, other: int) -> float:
    """Two ways make a loop of all that they do not share, but for the frontage beyond their first bends.

    Side by side, they count as sharing.
    """
    (tip, bend), (other_tip, other_bend) = span_of(network, w, 0), span_of(network, other, 0)
    off = max(0.0, min(bend, other_bend) - min(tip, other_tip), max(tip, other_tip) - max(bend, other_bend))
    one, two = network.ways[w], network.ways[other]
    for k in range(one.legs):
        for j in range(two.legs):
            if (
                k + j
                and axis_of(one, k) == axis_of(two, j)
                and abs(one.at[k] - two.at[j]) < streets.rules[0].apart[ROAD]
            ):
                (a, b), (c, d) = span_of(network, w, k), span_of(network, other, j)
                off += max(0.0, min(max(a, b), max(c, d)) - max(min(a, b), min(c, d)))
    return off


@kernel
def _to_a_loop(streets: StreetData, network: Network, w: int) -> float:
    way, drive, shortest = network.ways[w], 0.0, math.inf
    for k in range(way.legs):
        a, b = span_of(network, w, k)
        drive += abs(b - a)
    if drive <= streets.rules[0].max_dead_end:
        return drive
    for leg in network.legs[: network.counts[LEGS]]:
        if leg.way == w:
            for other in network.legs[: network.counts[LEGS]]:
                shared = other.track == leg.track and other.start <= leg.stop and leg.start <= other.stop
                if shared and is_looped(streets, network, other.way):
                    a = span_of(network, w, leg.number)[0]
                    if leg.number:
                        drive_to = _before(network, w, leg.number) + max(0.0, other.start - a, a - other.stop)
                    else:  # the frontage may lie on both sides of the bend
                        drive_to = max(0.0, other.start - leg.start, leg.stop - other.stop)
                    shortest = min(shortest, drive_to + network.courses[other.way].dead_end)
    return min(drive, shortest)


@inlined
def _before(network: Network, w: int, k: int) -> float:
    length = 0.0
    for j in range(k):
        a, b = span_of(network, w, j)
        length += abs(b - a)
    return length
