"""Prices the terms that a change touches. Each function gives a cost, a breach of the rules in metres, or both."""

import math

from plotplan.solvers.compiled.change import carry_over, refresh, touch_whole_module
from plotplan.solvers.compiled.jit import entry, inlined
from plotplan.solvers.compiled.state import Change, Row, State, Tables
from plotplan.solvers.rules import edge_margin, elevation, free_area, gaps, keep_out, max_imbalance, sides, site

LEGAL = 1e-5  # metres of breach that count as none
Score = tuple[float, float]  # cost, breach


@entry
def reprice(tables: Tables, state: State, change: Change) -> Score:
    """Prices the whole layout, with the cheapest protection for each hazard."""
    for m in range(len(tables.modules)):
        touch_whole_module(tables, change, m)
    refresh(tables, state, change)
    fixed = tables.terms[0].fixed_cost
    for i in range(len(tables.parts)):
        if tables.parts[i].radius > 0:
            fixed += _choose_protection(tables, state, i)
    cost, breach = own_terms(tables, state, change)
    exposure, overlap = pair_terms(tables, state, change, True, math.inf, 0.0)
    carry_over(state, state, change)
    return fixed + cost + exposure, breach + overlap


@inlined
def own_terms(tables: Tables, state: State, change: Change) -> Score:
    """All but exposure and the gaps between parts."""
    cost = breach = 0.0
    for k in range(change.counts[0]):
        i = change.parts[k]
        cost += _connection(tables, state, change, i)
        breach += edge_margin.breach(tables, state, i) + keep_out.breach(tables, state, i)
    frames_moved = False
    for k in range(change.counts[1]):
        m = change.modules[k]
        module, frame = tables.modules[m], state.frames[m]
        cost += _land(tables, state, module, frame)
        breach += sides.breach(module, frame) + max_imbalance.breach(tables, state, module, frame)
        breach += free_area.breach(tables, state, module, frame)
        if change.frame_moved[m]:
            frames_moved = True
            breach += site.breach(tables, state, change, m)
    for e in range(len(tables.elevations)):
        breach += elevation.breach(state, tables.elevations[e])
    if frames_moved and len(tables.modules) > 1:
        open_land, overrun = site.open_land_and_overrun(tables, state)
        return cost + open_land, breach + overrun
    return cost, breach


@inlined
def pair_terms(tables: Tables, state: State, change: Change, within: bool, limit: float, penalty: float) -> Score:
    """Exposure and gaps around the moved parts; in their own modules only if `within`.

    No term is negative, so it stops as soon as cost + `penalty` × breach passes `limit`.
    """
    cost = breach = 0.0
    euclidean = tables.terms[0].euclidean
    for k in range(change.counts[0]):
        if cost + penalty * breach > limit:
            break
        i = change.parts[k]
        a, here = tables.parts[i], state.spots[i]
        for m in range(len(tables.modules)):
            module, at_home = tables.modules[m], m == a.module
            if not (within if at_home else _in_reach(a, here, module, state.frames[m], euclidean)):
                continue
            for j in range(module.parts[0], module.parts[1]):
                if change.part_moved[j] and j <= i:
                    continue
                b, there = tables.parts[j], state.spots[j]
                height = _height_between(here, there)
                distance = _distance(here, there, height, euclidean)
                cost += here.loss_rate * b.value * _share(tables, a, distance)
                cost += there.loss_rate * a.value * _share(tables, b, distance)
                breach += gaps.breach(tables, module, a, b, here, there, at_home & (height == 0))
    return cost, breach


@inlined
def _in_reach(part: Row, spot: Row, module: Row, frame: Row, euclidean: bool) -> bool:
    if part.group and gaps.site_gap(spot, frame) < module.reach:
        return True
    dx = max(0.0, abs(spot.site[0] - frame.site[0]) - frame.site_half[0])
    dy = max(0.0, abs(spot.site[1] - frame.site[1]) - frame.site_half[1])
    return (max(dx, dy) if euclidean else dx + dy) < max(part.radius, module.reach)


@inlined
def _height_between(a: Row, b: Row) -> float:
    return max(0.0, a.foot - b.top, b.foot - a.top)


@inlined
def _distance(a: Row, b: Row, height: float, euclidean: bool) -> float:
    dx, dy = abs(a.site[0] - b.site[0]), abs(a.site[1] - b.site[1])
    return math.sqrt(dx * dx + dy * dy + height * height) if euclidean else dx + dy + height


@inlined
def _share(tables: Tables, hazard: Row, distance: float) -> float:
    if hazard.steepness > 0 or hazard.radius == 0:
        return min(1.0, max(0.0, (hazard.radius - distance) * hazard.steepness))
    for k in range(hazard.knots[0] + 1, hazard.knots[1]):
        near, far = tables.knots[k - 1], tables.knots[k]
        if distance < far.distance:
            return near.share + (far.share - near.share) * (distance - near.distance) / (far.distance - near.distance)
    return 0.0


@inlined
def _choose_protection(tables: Tables, state: State, i: int) -> float:
    """Sets the hazard's loss rate, and gives the cost that does not depend on its neighbours."""
    hazard, here = tables.parts[i], state.spots[i]
    exposed = 0.0
    for j in range(len(tables.parts)):
        there = state.spots[j]
        distance = _distance(here, there, _height_between(here, there), tables.terms[0].euclidean)
        exposed += tables.parts[j].value * (1.0 if i == j else _share(tables, hazard, distance))
    least, own = math.inf, 0.0
    for k in range(hazard.options[0], hazard.options[1]):
        option = tables.options[k]
        if option.cost + option.loss_rate * exposed < least:
            least, own = option.cost + option.loss_rate * exposed, option.cost + option.loss_rate * hazard.value
            here.loss_rate = option.loss_rate
    return own


@inlined
def _connection(tables: Tables, state: State, change: Change, i: int) -> float:
    cost, here, links = 0.0, state.spots[i], tables.parts[i].links
    for k in range(links[0], links[1]):
        link = tables.links[k]
        there = state.spots[link.other]
        flat = abs(here.site[0] - there.site[0]) + abs(here.site[1] - there.site[1])
        rise = there.foot - here.foot + link.nozzle_offset
        line = link.flat_price * flat + max(link.up_price * rise, -link.down_price * rise)
        cost += line * (1 - 0.5 * change.part_moved[link.other])  # its other end counts the other half
    return cost


@inlined
def _land(tables: Tables, state: State, module: Row, frame: Row) -> float:
    terms, built = tables.terms[0], module.floors
    if module.built_as_used:
        built = 0
        for i in range(module.parts[0], module.parts[1]):
            built = max(built, state.spots[i].floor + (1 if module.overhang else tables.parts[i].span))
    return frame.side[0] * frame.side[1] * (terms.land + terms.floor_area * built) + terms.floor_fixed * built
