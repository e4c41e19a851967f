"""Prices the terms that a change touches. Each function gives a cost, a violation of the rules in metres, or both."""

import math

from plotplan.solvers.compiled.change import carry_over, refresh, touch_carried, touch_whole_module
from plotplan.solvers.compiled.jit import entry, inlined, kernel
from plotplan.solvers.compiled.state import Change, ProblemData, Records, Row, State
from plotplan.solvers.problem import FEATURE, MOVES, PUSHED
from plotplan.solvers.rules import (
    edge_margin,
    elevation,
    fence,
    free_area,
    gaps,
    keep_out,
    max_imbalance,
    poses,
    separations,
    sides,
    site,
)

LEGAL = 1e-5  # metres of violation that count as none
Score = tuple[float, float]  # cost, violation


@entry
def reprice(data: ProblemData, state: State, change: Change) -> Score:
    """Prices all that can change, with the cheapest protection for each hazard that moves and each feature.

    Repeats are first made like the first of them, and modules are put back on their pins.
    """
    for m in range(len(data.modules)):
        if data.modules[m].role == MOVES:
            touch_whole_module(data, change, m)
        elif data.modules[m].role == PUSHED:
            touch_carried(data, change, m)
    if data.settings[0].has_pose_rules:
        poses.copy_to_repeats(data, state, change)
        poses.hold(data, state, change, False)
    refresh(data, state, change)
    fixed = data.settings[0].fixed_cost
    for m in range(len(data.modules)):
        module = data.modules[m]
        if module.role in (MOVES, FEATURE) and module.hazards[1] > module.hazards[0]:
            fixed += _protect(data, state, change, m)
    cost, violation = own_terms(data, state, change)
    exposure, overlap = pair_terms(data, state, change, True, math.inf, 0.0)
    carry_over(state, state, change)
    return fixed + cost + exposure, violation + overlap


@entry
def violations(data: ProblemData, state: State, change: Change, found: Records) -> None:
    """By module, of the rules that it has an item in. `state` has been repriced."""
    for m in range(len(found)):
        touch_whole_module(data, change, m)
        found[m] = own_terms(data, state, change)[1] + pair_terms(data, state, change, True, math.inf, 0.0)[1]
        carry_over(state, state, change)


@kernel
def own_terms(data: ProblemData, state: State, change: Change) -> Score:
    """All but exposure and the gaps between items."""
    cost = violation = 0.0
    for k in range(change.counts[0]):
        i = change.items[k]
        cost += _connection(data, state, change, i)
        if data.items[i].separations[1] > data.items[i].separations[0]:
            violation += separations.violation(data, state, change, i)
        if data.items[i].fence_distance:
            violation += fence.blast_violation(data.fence, data.items[i], state.positions[i])
        if not change.carried[data.items[i].module]:
            violation += edge_margin.violation(data, state, i) + keep_out.violation(data, state, i)
    frames_moved = False
    for k in range(change.counts[1]):
        m = change.modules[k]
        module, frame = data.modules[m], state.frames[m]
        if not change.carried[m]:
            cost += _land(data, state, module, frame)
            violation += sides.violation(module, frame) + max_imbalance.violation(data, state, module, frame)
            violation += free_area.violation(data, state, module, frame)
        if change.frame_moved[m]:
            frames_moved = True
            violation += site.violation(data, state, change, m)
            if len(data.fence):
                violation += fence.violation(data.fence, data.settings[0].setback, frame)
    for e in range(len(data.elevations)):
        rule = data.elevations[e]
        if change.item_moved[rule.above] or change.item_moved[rule.below]:
            violation += elevation.violation(state, rule)
    if frames_moved and data.settings[0].on_site:
        open_land, overrun = site.open_land_and_overrun(data, state)
        return cost + open_land, violation + overrun
    return cost, violation


@kernel
def pair_terms(data: ProblemData, state: State, change: Change, within: bool, limit: float, penalty: float) -> Score:
    """Exposure and gaps around the moved items; in their own modules only if `within`.

    No term is negative, so it stops as soon as cost + `penalty` × violation passes `limit`.
    """
    cost = violation = 0.0
    home, near = -1, 0
    for k in range(change.counts[0]):
        i = change.items[k]
        item = data.items[i]
        if item.module != home:
            home, near = item.module, _list_near(data, state, change, item.module, within)
        for n in range(near):
            m = change.near[n]
            if m == home or item.group:
                violation += gaps.violation(data, state, change, i, m)
            if cost + penalty * violation > limit:
                return cost, violation
            distance = 0.0 if m == home else _least_distance(data, state.positions[i], state.frames[m])
            if distance < item.radius:
                cost += state.positions[i].loss_rate * _exposed(data, state, i, m)
            if distance < data.modules[m].reach:
                cost += item.value * _threat(data, state, change, i, m)
    return cost, violation


@inlined
def _exposed(data: ProblemData, state: State, i: int, m: int) -> float:
    """The value in module m that hazard i exposes, but for its own."""
    hazard, here, items, exposed = data.items[i], state.positions[i], data.modules[m].items, 0.0
    for j in range(items[0], items[1]):
        share = _share(data, hazard, _distance(data, here, state.positions[j]))
        exposed += data.items[j].value * share * (i != j)
    return exposed


@inlined
def _threat(data: ProblemData, state: State, change: Change, i: int, m: int) -> float:
    """The share of item i that the hazards of module m destroy. Those that moved count it themselves."""
    here, hazards, threat = state.positions[i], data.modules[m].hazards, 0.0
    for k in range(hazards[0], hazards[1]):
        j = data.hazards[k]
        share = _share(data, data.items[j], _distance(data, here, state.positions[j]))
        threat += state.positions[j].loss_rate * share * (1 - change.item_moved[j])
    return threat


@inlined
def _list_near(data: ProblemData, state: State, change: Change, home: int, within: bool) -> int:
    """Puts in `change.near` the modules whose items may bear on those of `home`, and counts them.

    `home` comes first, since an overlap there is the commonest reason to give a move up.
    """
    change.near[0], count = home, int(within and not change.carried[home])
    for m in range(len(data.modules)):
        reach = max(data.modules[home].reach, data.modules[m].reach)
        apart = m != home and not (change.carried[home] and change.carried[m])
        if apart and gaps.site_gap(state.frames[home], state.frames[m]) < reach:
            change.near[count] = m
            count += 1
    return count


@inlined
def _least_distance(data: ProblemData, position: Row, frame: Row) -> float:
    dx = max(0.0, abs(position.site[0] - frame.site[0]) - frame.site_half[0])
    dy = max(0.0, abs(position.site[1] - frame.site[1]) - frame.site_half[1])
    return max(dx, dy) if data.settings[0].euclidean else dx + dy


@inlined
def _distance(data: ProblemData, a: Row, b: Row) -> float:
    dx, dy, dz = abs(a.site[0] - b.site[0]), abs(a.site[1] - b.site[1]), max(0.0, a.foot - b.top, b.foot - a.top)
    return math.sqrt(dx * dx + dy * dy + dz * dz) if data.settings[0].euclidean else dx + dy + dz


@inlined
def _share(data: ProblemData, hazard: Row, distance: float) -> float:
    if hazard.steepness > 0:
        return min(1.0, max(0.0, (hazard.radius - distance) * hazard.steepness))
    for k in range(hazard.knots[0] + 1, hazard.knots[1]):
        near, far = data.knots[k - 1], data.knots[k]
        if distance < far.distance:
            return near.share + (far.share - near.share) * (distance - near.distance) / (far.distance - near.distance)
    return 0.0


@kernel
def _protect(data: ProblemData, state: State, change: Change, m: int) -> float:
    """Chooses for the hazards of module m, unless a window lacks their options. Gives the cost that no move changes."""
    near, hazards, cost = _list_near(data, state, change, m, True), data.modules[m].hazards, 0.0
    for k in range(hazards[0], hazards[1]):
        i = data.hazards[k]
        if data.items[i].options[1] > data.items[i].options[0]:
            cost += _choose_protection(data, state, change, near, i)
            for n in range(near if data.modules[m].role == FEATURE else 0):
                if data.modules[change.near[n]].role == FEATURE:
                    cost += state.positions[i].loss_rate * _exposed(data, state, i, change.near[n])
    return cost


@kernel
def _choose_protection(data: ProblemData, state: State, change: Change, near: int, i: int) -> float:
    """Sets the hazard's loss rate, and gives the cost that does not depend on its neighbours."""
    hazard, here = data.items[i], state.positions[i]
    exposed = hazard.value
    for n in range(near):
        exposed += _exposed(data, state, i, change.near[n])
    least, own = math.inf, 0.0
    for k in range(hazard.options[0], hazard.options[1]):
        option = data.options[k]
        if option.cost + option.loss_rate * exposed < least:
            least, own = option.cost + option.loss_rate * exposed, option.cost + option.loss_rate * hazard.value
            here.loss_rate = option.loss_rate
    return own


@inlined
def _connection(data: ProblemData, state: State, change: Change, i: int) -> float:
    cost, here, links = 0.0, state.positions[i], data.items[i].links
    for k in range(links[0], links[1]):
        link = data.links[k]
        there = state.positions[link.other]
        flat = abs(here.site[0] - there.site[0]) + abs(here.site[1] - there.site[1])
        rise = there.foot - here.foot + link.nozzle_offset
        line = link.flat_price * flat + max(link.up_price * rise, -link.down_price * rise)
        cost += line * (1 - 0.5 * change.item_moved[link.other])  # its other end counts the other half
    return cost


@inlined
def _land(data: ProblemData, state: State, module: Row, frame: Row) -> float:
    settings, built = data.settings[0], module.floors
    if module.built_as_used:
        built = 0
        for i in range(module.items[0], module.items[1]):
            built = max(built, state.positions[i].floor + (1 if module.overhang else data.items[i].span))
    return frame.side[0] * frame.side[1] * (settings.land + settings.floor_area * built) + settings.floor_fixed * built
