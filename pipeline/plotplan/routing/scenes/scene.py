"""A routing problem in plain numbers, without names. Two modules that are alike give equal scenes."""

from typing import NamedTuple

from plotplan.plant.records.piping import Piping

SKY = 1e8
OUTSIDE = -1  # the module of a feature
ANY_FACE, TOP = -1, 4  # headings

Cuboid = tuple[float, ...]
"""Its low x, y and z, then its high ones."""


def swollen(box: Cuboid, in_plan: float, upright: float = 0) -> Cuboid:
    x0, y0, z0, x1, y1, z1 = box
    return x0 - in_plan, y0 - in_plan, z0 - upright, x1 + in_plan, y1 + in_plan, z1 + upright


def between(box: Cuboid, foot: float = -SKY, top: float = SKY) -> Cuboid:
    """The same in plan, at other heights."""
    return box[0], box[1], foot, box[3], box[4], top


def with_span(box: Cuboid, axis: int, low: float, high: float) -> Cuboid:
    return *box[:axis], low, *box[axis + 1 : axis + 3], high, *box[axis + 4 :]


def gap_in_plan(a: Cuboid, b: Cuboid) -> float:
    return max(a[0] - b[3], b[0] - a[3], a[1] - b[4], b[1] - a[4])


def hull(*boxes: Cuboid) -> Cuboid:
    sides = [*zip(*boxes, strict=True)]
    return *map(min, sides[:3]), *map(max, sides[3:])


class Module(NamedTuple):
    """Its box is its footprint, as high as its highest item or floor."""

    box: Cuboid
    floors: tuple[float, ...]  # the heights of those above the ground
    no_risers: tuple[Cuboid, ...]
    items: range  # among the scene's things
    margin: float = 0  # that its own lines keep from its edge, for the sake of a neighbour


class Face(NamedTuple):
    """Where a pipe may meet the box around a feature, since the outline lies close behind."""

    heading: int
    stretch: Cuboid
    port: Cuboid  # in which it needs no rack


class End(NamedTuple):
    thing: int
    module: int
    height: float  # of the nozzle above the foot
    heading: int = ANY_FACE  # that leads away from its face: 2a is up along axis a, and 2a + 1 down
    faces: tuple[Face, ...] = ()  # of a feature that is no box


class Space(NamedTuple):
    """An access space, as high as the headroom."""

    box: Cuboid
    out_of_reach: Cuboid  # the part that even its item's own pipes keep out of; it may be empty
    thing: int


class Pipe(NamedTuple):
    source: End
    target: End
    diameter: float
    level: float  # per metre
    up: float  # negative for a gravity line
    down: float
    bend: float


class Scene(NamedTuple):
    piping: Piping
    things: tuple[Cuboid, ...]  # items, then features
    modules: tuple[Module, ...]
    pipes: tuple[Pipe, ...]
    spaces: tuple[Space, ...] = ()
    hollow: tuple[int, ...] = ()  # things that are no obstacles: existing racks, and the boxes around true shapes
    slices: tuple[tuple[Cuboid, int], ...] = ()  # that cover those shapes, each with its thing


class Corridor(NamedTuple):
    """The racks that a pipe may take."""

    racks: tuple[Cuboid, ...] = ()
    course: tuple[tuple[float, float], ...] = ()  # of the way that was planned for it, in the order of flow
    crowded: bool = False  # somewhere along that, so that the pipe keeps to a lane


class Cause(NamedTuple):
    """Why a pipe has no route. `culprits` are owners of obstacles, or else pipes, as its kind says."""

    kind: str
    culprits: tuple[int, ...] = ()
