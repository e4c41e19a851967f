"""`access` and `access_beyond`: empty spaces beside items."""

from plotplan.plant.orientation import Orientation
from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.facing import direction_of, gap_to_edge, on_site
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Change, ProblemData, Row, State
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES, Pair, Space
from plotplan.solvers.rules import fence, outlines

Box = tuple[float, float, float, float]  # its centre, then half its sides


@inlined
def box_of(position: Row, side: int, depth: float) -> Box:
    direction = direction_of(position, side)
    shift = (1 - (direction & 2)) * (position.half[direction & 1] + depth / 2)
    if direction & 1:
        return position.at[0], position.at[1] + shift, position.half[0], depth / 2
    return position.at[0] + shift, position.at[1], depth / 2, position.half[1]


@kernel
def violation(data: ProblemData, state: State, change: Change, i: int) -> float:
    """Of the spaces of item i, and by item i of the spaces of those that have not moved."""
    module, violation = data.modules[data.items[i].module], 0.0
    for s in range(module.spaces[0], module.spaces[1]):
        owner = data.spaces[s].item
        if owner == i or not change.item_moved[owner]:
            x, y, half_x, half_y = box_of(state.positions[owner], data.spaces[s].side, data.spaces[s].depth)
            first, stop = (module.items[0], module.items[1]) if owner == i else (i, i + 1)
            for j in range(first, stop):
                there = state.positions[j]
                if j != owner and 0 <= state.positions[owner].floor - there.floor < data.items[j].span:
                    into_x, into_y = (
                        half_x + there.half[0] - abs(x - there.at[0]),
                        half_y + there.half[1] - abs(y - there.at[1]),
                    )
                    violation += max(0.0, min(into_x, into_y))
    return violation


@kernel
def violation_at_edge(data: ProblemData, state: State, module: Row, frame: Row) -> float:
    violation = 0.0
    for space in data.spaces[module.spaces[0] : module.spaces[1]]:
        position = state.positions[space.item]
        violation += max(
            0.0, space.depth - module.beyond - gap_to_edge(position, frame, direction_of(position, space.side))
        )
    return violation


@kernel
def violation_outside(data: ProblemData, state: State, change: Change) -> float:
    """By other footprints, features and the fence."""
    violation = 0.0
    for space in data.spaces:
        m, moved = data.items[space.item].module, change.item_moved[space.item]
        frame, beyond = state.frames[m], data.modules[m].beyond
        x, y, half_x, half_y = box_of(state.positions[space.item], space.side, space.depth)
        (x, y), (half_x, half_y) = on_site(frame, x, y), on_site(frame, half_x, half_y)
        x, y, half_x, half_y = x + frame.origin[0], y + frame.origin[1], abs(half_x), abs(half_y)
        for k in range(len(data.modules) if moved else change.counts[1]):
            n = k if moved else change.modules[k]
            if n != m and data.modules[n].footprint_gap < beyond and not data.modules[n].is_road:
                other = state.frames[n]
                into_x = half_x + other.site_half[0] - abs(x - other.site[0])
                into = min(into_x, half_y + other.site_half[1] - abs(y - other.site[1]))
                if into > 0 and outlines.has_one(data.modules[n]):
                    into = -outlines.gap(data, n, x, y, half_x, half_y)
                violation += max(0.0, into)
        if moved and len(data.fence) and data.settings[0].setback < beyond:
            violation += fence.violation_of_box(data.fence, 0.0, x, y, half_x, half_y)
    return violation


def edges_of(half: Pair, space: Space, turns: int) -> list[Pair]:
    """By axis, its low and its high edge, from the centre of an item that has this `half` when it is unturned."""
    direction, extents = (space.side + turns) % 4, Orientation(turns).extents(*half)
    edges = [(-each, each) for each in extents]
    face = extents[direction % 2]
    edges[direction % 2] = (face, face + space.depth) if direction < 2 else (-face - space.depth, -face)
    return edges


def linear(lp: Arrangement, m: int) -> None:
    module = lp.problem.modules[m]
    for space in lp.problem.spaces[slice(*module.spaces)]:
        owner, here, turns = lp.problem.items[space.item], lp.positions[space.item], lp.turns(space.item)
        lp.at_least(lp.gap_to_edge(space.item, (space.side + turns) % 4), space.depth - module.beyond)
        edges = edges_of(owner.half, space, turns)
        for other, there in lp.members(m):
            if other.body != owner.body and 0 <= here.floor - there.floor < other.span:
                lp.keep_apart(
                    [lp.at[other.body][axis] - lp.at[owner.body][axis] - sum(edges[axis]) / 2 for axis in AXES],
                    [there.at[axis] - here.at[axis] - sum(edges[axis]) / 2 for axis in AXES],
                    [there.half[axis] + (edges[axis][1] - edges[axis][0]) / 2 for axis in AXES],
                )


def linear_outside(lp: Arrangement) -> None:
    problem = lp.problem
    for space in problem.spaces if problem.settings.spaces_meet_the_site else ():
        i, m = space.item, problem.items[space.item].module
        edges, frame = edges_of(problem.items[i].half, space, lp.turns(i)), lp.frames[m]
        on_the_site = ([frame.sign[axis] * edge for edge in edges[axis ^ frame.swap]] for axis in AXES)
        edges = [(min(each), max(each)) for each in on_the_site]
        box = [(lp.site[i][axis] + low, lp.site[i][axis] + high) for axis, (low, high) in enumerate(edges)]
        x, y = (lp.positions[i].site[axis] + sum(edges[axis]) / 2 for axis in AXES)
        half_x, half_y = ((high - low) / 2 for low, high in edges)
        for n, other in enumerate(problem.modules):
            if n != m and other.footprint_gap < problem.modules[m].beyond and not other.is_road:
                outlines.keep_off(lp, box, (x, y), (half_x, half_y), n, 0)
        for edge in problem.fence if problem.settings.setback < problem.modules[m].beyond else ():
            fence.keep_clear(lp, box, (x, y), (half_x, half_y), edge, 0)


def master(v: Variables) -> None:
    for space in v.problem.spaces:
        i, owner = space.item, v.items[space.item]
        by_turns = {turns: edges_of(owner.half, space, turns) for turns in v.facing[i]}
        low, high = (
            [
                v.at[owner.body][axis] + v.by_turns(i, {t: each[axis][end] for t, each in by_turns.items()})
                for axis in AXES
            ]
            for end in (0, 1)
        )
        for axis in AXES:
            v.require("access_beyond", low[axis] >= -v.module.beyond, high[axis] <= v.side[axis] + v.module.beyond)
        for j, other in enumerate(v.items):
            if other.body != owner.body:
                at, level = v.at[other.body], [*v.floors_over(i, j, 0), *v.floors_over(j, i, 1 - other.span)]
                beside = [[at[axis] - v.half(j, axis) >= high[axis], *level] for axis in AXES]
                beside += [[at[axis] + v.half(j, axis) <= low[axis], *level] for axis in AXES]
                v.either("access", v.floors_over(j, i, 1), v.floors_over(i, j, other.span), *beside)
