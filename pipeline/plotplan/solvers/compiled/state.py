"""A problem and a layout as record arrays, and the way back."""

from functools import cache
from typing import Any, NamedTuple, get_args, get_type_hints

import numpy as np

from plotplan.layout.layout import Layout, ModuleLayout, Placement, Pose
from plotplan.plant.orientation import ORIENTATIONS, number_of
from plotplan.solvers.compiled.references import by_reference
from plotplan.solvers.compiled.simd import SIMD_WIDTH
from plotplan.solvers.problem import FEATURE, Pair, Problem, Settings

Records = Any  # a structured array; in a kernel its rows have attributes
Row = Any
# The fields that are compared for every pair of items stand in columns too, where a `Vector` can read them.
X, Y, HALF_X, HALF_Y, FOOT, TOP, LOSS_RATE = range(7)  # of a state, on the site
NUMBER, BODY, CLEARANCE, VALUE, RADIUS, STEEPNESS, SPACING = range(7)  # of a problem; the last is one for each group


class Position(NamedTuple):
    """Where an item is. `half` to `top` follow from the rest: see `refresh`."""

    at: Pair
    floor: int
    turned: int  # by a quarter turn
    flipped: int  # by a half turn besides
    half: Pair
    site: Pair
    site_half: Pair
    foot: float
    top: float  # level of the highest floor it occupies
    loss_rate: float  # with the protection last chosen


class Frame(NamedTuple):
    """Where a module is: along each axis of the site, `origin[axis] + sign[axis] * at[axis ^ swap]`."""

    side: Pair
    origin: Pair
    sign: Pair
    swap: int
    site: Pair  # its centre
    site_half: Pair


@by_reference
class ProblemData(NamedTuple):
    """The `Problem`, for kernels."""

    settings: Records  # one row
    items: Records
    bodies: Records
    modules: Records
    floors: Records
    hazards: Records
    links: Records
    separations: Records
    fence: Records
    outlines: Records
    zones: Records
    free_areas: Records
    knots: Records
    options: Records
    elevations: Records
    spaces: Records
    pipe_rooms: Records
    edge_limits: Records
    row_members: Records
    nears: Records
    near_items: Records
    spacing: Records
    columns: Records


@by_reference
class State(NamedTuple):
    positions: Records
    frames: Records
    columns: Records  # `reprice` fills them

    @classmethod
    def of(cls, positions: Records, frames: Records) -> "State":
        return cls(positions, frames, np.zeros((LOSS_RATE + 1, len(positions) + SIMD_WIDTH)))

    def copy(self) -> "State":
        # numpy copies records field by field, which is far slower than copying their bytes.
        return State(*(rows.view(np.uint8).copy().view(rows.dtype) for rows in self))

    def become(self, other: "State") -> None:
        for own, theirs in zip(self, other, strict=True):
            own.view(np.uint8)[:] = theirs.view(np.uint8)


@by_reference
class Change(NamedTuple):
    """What a move has touched."""

    items: Records  # a list; `counts[0]` long
    modules: Records  # a list; `counts[1]` long
    counts: Records
    item_moved: Records
    module_touched: Records
    frame_moved: Records
    carried: Records  # modules that moved as one, so that nothing among them has changed
    near: Records  # room for a list of modules


@cache
def dtype_of(row: type) -> np.dtype:
    kinds = {float: "f8", int: "i8", bool: "?"}
    if row in kinds:
        return np.dtype(kinds[row])
    fields = [
        (name, kinds[pair[0]], (2,)) if (pair := get_args(hint)) else (name, kinds[hint])
        for name, hint in get_type_hints(row).items()
    ]
    return np.dtype(fields, align=True)


_TABLES = {name: dtype_of(get_args(get_type_hints(Problem)[name])[0]) for name in ProblemData._fields[1:-2]}


def data_of(problem: Problem) -> ProblemData:
    tables = {name: np.array(getattr(problem, name), dtype) for name, dtype in _TABLES.items()}
    items, spacing = tables["items"], np.array(problem.spacing, float)
    fields = [items[name] for name in ("body", "clearance", "value", "radius", "steepness")]
    columns = np.zeros((SPACING + len(spacing), len(items) + SIMD_WIDTH))
    columns[NUMBER], columns[BODY:, :-SIMD_WIDTH] = (
        np.arange(len(items) + SIMD_WIDTH),
        [*fields, *spacing[:, items["group"]]],
    )
    return ProblemData(np.array([problem.settings], dtype_of(Settings)), spacing=spacing, columns=columns, **tables)


def no_change(problem: Problem) -> Change:
    items, modules = len(problem.items), len(problem.modules)
    lists, flags = (np.zeros(size, np.int64) for size in (items, modules, 2)), np.zeros((4, modules), np.int64)
    return Change._make([*lists, np.zeros(items + SIMD_WIDTH), *flags])


def blank_state(problem: Problem) -> State:
    """Everything at the origin, on its lowest floor, in a footprint of no size; and the features in place."""
    state = State.of(np.zeros(len(problem.items), dtype_of(Position)), np.zeros(len(problem.modules), dtype_of(Frame)))
    state.positions["floor"] = [
        problem.floors_of(item.body)[0] + item.lift if item.body >= 0 else 0 for item in problem.items
    ]
    state.positions["turned"] = [item.turns[0] for item in problem.items]
    state.positions["flipped"] = [item.flips[0] for item in problem.items]
    state.frames["sign"] = 1
    for m, module in enumerate(problem.modules):
        if module.role == FEATURE:
            (x, y), half = module.corner, problem.items[module.items[0]].half
            centre = x + half[0], y + half[1]
            state.positions[module.items[0]] = Position(half, 0, 0, 0, half, centre, half, 0, 0, 0)
            state.frames[m] = Frame((2 * half[0], 2 * half[1]), (x, y), (1, 1), 0, centre, half)
    return state


def state_of(problem: Problem, layout: Layout) -> State:
    """Fields that follow from others are left for `reprice` to fill in."""
    state, (x, y) = blank_state(problem), problem.datum
    modules = [layout[name] for name in problem.members]
    items = ((tag, item) for tag, item in zip(problem.ids, problem.items, strict=True) if item.body != FEATURE)
    placements = [modules[item.module].placements[tag] for tag, item in items]
    positions, frames = state.positions[: len(placements)], state.frames[: len(modules)]
    positions["at"] = [(at.x, at.y) for at in placements]
    positions["floor"] = [at.floor - 1 for at in placements]
    positions["flipped"], positions["turned"] = np.divmod([at.turns for at in placements], 2)
    frames["side"] = [(module.length, module.width) for module in modules]
    frames["origin"] = [(module.pose.x - x, module.pose.y - y) for module in modules]
    frames["sign"] = [module.pose.orientation.signs for module in modules]
    frames["swap"] = [module.pose.orientation.swap for module in modules]
    return state


def orientation_of(frame: Row) -> int:
    return number_of(int(frame["swap"]), *frame["sign"].tolist())


def layout_of(problem: Problem, state: State) -> Layout:
    columns = (state.positions[name].tolist() for name in ("at", "floor", "turned", "flipped"))
    placements = {
        tag: Placement(at[0], at[1], floor + 1, turned + 2 * flipped)
        for tag, at, floor, turned, flipped in zip(problem.ids, *columns, strict=True)
    }
    layout = {}
    for (name, tags), frame in zip(problem.members.items(), state.frames[: len(problem.members)], strict=True):
        (length, width), (x, y) = frame["side"].tolist(), (frame["origin"] + problem.datum).tolist()
        turn = ORIENTATIONS[orientation_of(frame)]
        own = {tag: placements[tag] for tag in tags}
        layout[name] = ModuleLayout(length, width, own, Pose(x, y, *turn))
    return layout
