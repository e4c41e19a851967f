"""Prices the terms that a change touches. Each function gives a cost, a violation of the rules in metres, or both."""

import math

from plotplan.solvers.compiled.change import carry_over, fill_columns, refresh, touch_carried, touch_whole_module
from plotplan.solvers.compiled.jit import entry, inlined, kernel
from plotplan.solvers.compiled.state import Change, ProblemData, Records, State
from plotplan.solvers.costs import connection, land, risk
from plotplan.solvers.problem import FEATURE, MOVES, PUSHED
from plotplan.solvers.rules import (
    access,
    edge_margin,
    elevation,
    fence,
    free_area,
    gaps,
    keep_out,
    max_from_edge,
    max_imbalance,
    near,
    open_above,
    pipe_room,
    poses,
    rows,
    separations,
    sides,
    site,
    site_pins,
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
    if data.settings[0].has_site_pins:
        site_pins.hold(data, state, change)
    refresh(data, state, change)
    fixed = data.settings[0].fixed_cost
    for m in range(len(data.modules)):
        module = data.modules[m]
        if module.role in (MOVES, FEATURE) and module.hazards[1] > module.hazards[0]:
            fixed += risk.protect(data, state, change, m, _list_near(data, state, change, m, True))
    for i in range(len(data.items)):
        fill_columns(state, i)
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
        cost += connection.price(data, state, change, i)
        if data.items[i].separations[1] > data.items[i].separations[0]:
            violation += separations.violation(data, state, change, i)
        if data.items[i].fence_distance:
            violation += fence.blast_violation(data.fence, data.items[i], state.positions[i])
        if not change.carried[data.items[i].module]:
            violation += edge_margin.violation(data, state, i) + keep_out.violation(data, state, i)
            home = data.modules[data.items[i].module]
            if home.spaces[1] > home.spaces[0]:
                violation += access.violation(data, state, change, i)
            if home.has_open_above:
                violation += open_above.violation(data, state, change, i)
    frames_moved = False
    for k in range(change.counts[1]):
        m = change.modules[k]
        module, frame = data.modules[m], state.frames[m]
        if not change.carried[m]:
            cost += land.price(data, state, module, frame)
            violation += sides.violation(module, frame) + max_imbalance.violation(data, state, module, frame)
            violation += free_area.violation(data, state, module, frame)
            if len(data.spaces) or len(data.edge_limits) or len(data.row_members) or len(data.pipe_rooms):
                violation += access.violation_at_edge(data, state, module, frame) + rows.violation(data, state, module)
                violation += max_from_edge.violation(data, state, module, frame)
                violation += pipe_room.violation(data, state, change, module, frame)
            if module.has_site_pins and module.role == MOVES:
                violation += site_pins.violation(data, state, module, frame)
        if change.frame_moved[m]:
            frames_moved = True
            violation += site.violation(data, state, change, m)
            if len(data.fence):
                violation += fence.violation(data.fence, data.settings[0].setback, frame)
    for e in range(len(data.elevations)):
        rule = data.elevations[e]
        if change.item_moved[rule.above] or change.item_moved[rule.below]:
            violation += elevation.violation(state, rule)
    if len(data.nears):
        violation += near.violation(data, state, change)
    if data.settings[0].spaces_meet_the_site:
        violation += access.violation_outside(data, state, change)
    if frames_moved and data.settings[0].on_site:
        box_area, overrun = site.box_area_and_overrun(data, state)
        return cost + land.price_of_open_land(data, state, box_area), violation + overrun
    return cost, violation


@kernel
def pair_terms(data: ProblemData, state: State, change: Change, within: bool, limit: float, penalty: float) -> Score:
    """Exposure and gaps around the moved items; in their own modules only if `within`.

    No term is negative, so it stops as soon as cost + `penalty` × violation passes `limit`.
    """
    cost = violation = 0.0
    home, count = -1, 0
    for k in range(change.counts[0]):
        i = change.items[k]
        item = data.items[i]
        if item.module != home:
            home, count = item.module, _list_near(data, state, change, item.module, within)
        for n in range(count):
            m = change.near[n]
            if m == home or item.group:
                violation += gaps.violation(data, state, change, i, m)
            if cost + penalty * violation > limit:
                return cost, violation
            cost += risk.price(data, state, change, i, m)
    return cost, violation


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
