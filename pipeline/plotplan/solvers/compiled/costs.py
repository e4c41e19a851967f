"""Prices the terms that a change touches. Each function gives a cost, a breach of the rules in metres, or both."""

import math

from plotplan.solvers.compiled.change import carry_over, refresh, touch_carried, touch_whole_module
from plotplan.solvers.compiled.jit import entry, inlined, kernel
from plotplan.solvers.compiled.state import Change, Records, Row, State, Tables
from plotplan.solvers.problem import FEATURE, MOVES, RIDES
from plotplan.solvers.rules import (
    edge_margin,
    elevation,
    fence,
    free_area,
    gaps,
    keep_out,
    max_imbalance,
    poses,
    sides,
    site,
    ties,
)

LEGAL = 1e-5  # metres of breach that count as none
Score = tuple[float, float]  # cost, breach


@entry
def reprice(tables: Tables, state: State, change: Change) -> Score:
    """Prices all that can change, with the cheapest protection for each hazard that moves and each feature.

    Twins are first made like the first of them, and modules are put back on their pins.
    """
    for m in range(len(tables.modules)):
        if tables.modules[m].role == MOVES:
            touch_whole_module(tables, change, m)
        elif tables.modules[m].role == RIDES:
            touch_carried(tables, change, m)
    if tables.terms[0].posed:
        poses.repeat(tables, state, change)
        poses.hold(tables, state, change, False)
    refresh(tables, state, change)
    fixed = tables.terms[0].fixed_cost
    for m in range(len(tables.modules)):
        module = tables.modules[m]
        if module.role in (MOVES, FEATURE) and module.hazards[1] > module.hazards[0]:
            fixed += _protect(tables, state, change, m)
    cost, breach = own_terms(tables, state, change)
    exposure, overlap = pair_terms(tables, state, change, True, math.inf, 0.0)
    carry_over(state, state, change)
    return fixed + cost + exposure, breach + overlap


@entry
def breaches(tables: Tables, state: State, change: Change, found: Records) -> None:
    """By module, of the rules that it has a part in. `state` has been repriced."""
    for m in range(len(found)):
        touch_whole_module(tables, change, m)
        found[m] = own_terms(tables, state, change)[1] + pair_terms(tables, state, change, True, math.inf, 0.0)[1]
        carry_over(state, state, change)


@kernel
def own_terms(tables: Tables, state: State, change: Change) -> Score:
    """All but exposure and the gaps between parts."""
    cost = breach = 0.0
    for k in range(change.counts[0]):
        i = change.parts[k]
        cost += _connection(tables, state, change, i)
        if tables.parts[i].ties[1] > tables.parts[i].ties[0]:
            breach += ties.breach(tables, state, change, i)
        if tables.parts[i].fence_distance:
            breach += fence.blast_breach(tables.fence, tables.parts[i], state.spots[i])
        if not change.carried[tables.parts[i].module]:
            breach += edge_margin.breach(tables, state, i) + keep_out.breach(tables, state, i)
    frames_moved = False
    for k in range(change.counts[1]):
        m = change.modules[k]
        module, frame = tables.modules[m], state.frames[m]
        if not change.carried[m]:
            cost += _land(tables, state, module, frame)
            breach += sides.breach(module, frame) + max_imbalance.breach(tables, state, module, frame)
            breach += free_area.breach(tables, state, module, frame)
        if change.frame_moved[m]:
            frames_moved = True
            breach += site.breach(tables, state, change, m)
            if len(tables.fence):
                breach += fence.breach(tables.fence, tables.terms[0].setback, frame)
    for e in range(len(tables.elevations)):
        rule = tables.elevations[e]
        if change.part_moved[rule.above] or change.part_moved[rule.below]:
            breach += elevation.breach(state, rule)
    if frames_moved and tables.terms[0].on_site:
        open_land, overrun = site.open_land_and_overrun(tables, state)
        return cost + open_land, breach + overrun
    return cost, breach


@kernel
def pair_terms(tables: Tables, state: State, change: Change, within: bool, limit: float, penalty: float) -> Score:
    """Exposure and gaps around the moved parts; in their own modules only if `within`.

    No term is negative, so it stops as soon as cost + `penalty` × breach passes `limit`.
    """
    cost = breach = 0.0
    home, near = -1, 0
    for k in range(change.counts[0]):
        i = change.parts[k]
        part = tables.parts[i]
        if part.module != home:
            home, near = part.module, _list_near(tables, state, change, part.module, within)
        for n in range(near):
            m = change.near[n]
            if m == home or part.group:
                breach += gaps.breach(tables, state, change, i, m)
            if cost + penalty * breach > limit:
                return cost, breach
            distance = 0.0 if m == home else _least_distance(tables, state.spots[i], state.frames[m])
            if distance < part.radius:
                cost += state.spots[i].loss_rate * _exposed(tables, state, i, m)
            if distance < tables.modules[m].reach:
                cost += part.value * _threat(tables, state, change, i, m)
    return cost, breach


@inlined
def _exposed(tables: Tables, state: State, i: int, m: int) -> float:
    """The value in module m that hazard i exposes, but for its own."""
    hazard, here, parts, exposed = tables.parts[i], state.spots[i], tables.modules[m].parts, 0.0
    for j in range(parts[0], parts[1]):
        share = _share(tables, hazard, _distance(tables, here, state.spots[j]))
        exposed += tables.parts[j].value * share * (i != j)
    return exposed


@inlined
def _threat(tables: Tables, state: State, change: Change, i: int, m: int) -> float:
    """The share of part i that the hazards of module m destroy. Those that moved count it themselves."""
    here, hazards, threat = state.spots[i], tables.modules[m].hazards, 0.0
    for k in range(hazards[0], hazards[1]):
        j = tables.hazards[k]
        share = _share(tables, tables.parts[j], _distance(tables, here, state.spots[j]))
        threat += state.spots[j].loss_rate * share * (1 - change.part_moved[j])
    return threat


@inlined
def _list_near(tables: Tables, state: State, change: Change, home: int, within: bool) -> int:
    """Puts in `change.near` the modules whose parts may bear on those of `home`, and counts them.

    `home` comes first, since an overlap there is the commonest reason to give a move up.
    """
    change.near[0], count = home, int(within and not change.carried[home])
    for m in range(len(tables.modules)):
        reach = max(tables.modules[home].reach, tables.modules[m].reach)
        apart = m != home and not (change.carried[home] and change.carried[m])
        if apart and gaps.site_gap(state.frames[home], state.frames[m]) < reach:
            change.near[count] = m
            count += 1
    return count


@inlined
def _least_distance(tables: Tables, spot: Row, frame: Row) -> float:
    dx = max(0.0, abs(spot.site[0] - frame.site[0]) - frame.site_half[0])
    dy = max(0.0, abs(spot.site[1] - frame.site[1]) - frame.site_half[1])
    return max(dx, dy) if tables.terms[0].euclidean else dx + dy


@inlined
def _distance(tables: Tables, a: Row, b: Row) -> float:
    dx, dy, dz = abs(a.site[0] - b.site[0]), abs(a.site[1] - b.site[1]), max(0.0, a.foot - b.top, b.foot - a.top)
    return math.sqrt(dx * dx + dy * dy + dz * dz) if tables.terms[0].euclidean else dx + dy + dz


@inlined
def _share(tables: Tables, hazard: Row, distance: float) -> float:
    if hazard.steepness > 0:
        return min(1.0, max(0.0, (hazard.radius - distance) * hazard.steepness))
    for k in range(hazard.knots[0] + 1, hazard.knots[1]):
        near, far = tables.knots[k - 1], tables.knots[k]
        if distance < far.distance:
            return near.share + (far.share - near.share) * (distance - near.distance) / (far.distance - near.distance)
    return 0.0


@kernel
def _protect(tables: Tables, state: State, change: Change, m: int) -> float:
    """Chooses for the hazards of module m, unless a window lacks their options. Gives the cost that no move changes."""
    near, hazards, cost = _list_near(tables, state, change, m, True), tables.modules[m].hazards, 0.0
    for k in range(hazards[0], hazards[1]):
        i = tables.hazards[k]
        if tables.parts[i].options[1] > tables.parts[i].options[0]:
            cost += _choose_protection(tables, state, change, near, i)
            for n in range(near if tables.modules[m].role == FEATURE else 0):
                if tables.modules[change.near[n]].role == FEATURE:
                    cost += state.spots[i].loss_rate * _exposed(tables, state, i, change.near[n])
    return cost


@kernel
def _choose_protection(tables: Tables, state: State, change: Change, near: int, i: int) -> float:
    """Sets the hazard's loss rate, and gives the cost that does not depend on its neighbours."""
    hazard, here = tables.parts[i], state.spots[i]
    exposed = hazard.value
    for n in range(near):
        exposed += _exposed(tables, state, i, change.near[n])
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
