"""What is drawn, apart from any file format. In model space lengths are metres on the grid; on a sheet, millimetres."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from plotplan.plant.box import Box
from plotplan.results.run import Point

Align = Literal["left", "centre", "right", "corner"]
"""The first three are halfway up a capital letter. `corner` is the low left one."""


class Line(NamedTuple):
    layer: str
    start: Point
    end: Point
    level: float = 0


class Path(NamedTuple):
    layer: str
    points: Sequence[Point]
    closed: bool = False
    level: float = 0
    height: float = 0  # as a wall, when seen from the side
    id: str | None = None
    width: float = 0
    bulge: float = 0  # each side is an arc to its right, which rises by this share of half its chord


class Circle(NamedTuple):
    layer: str
    centre: Point
    radius: float
    level: float = 0
    height: float = 0
    id: str | None = None


class Fill(NamedTuple):
    layer: str
    rings: Sequence[Sequence[Point]]


class Text(NamedTuple):
    layer: str
    words: str
    at: Point
    height: float  # of a capital letter
    align: Align = "centre"
    upright: bool = False
    bold: bool = False
    level: float = 0


class Mask(NamedTuple):
    """Blank paper, which hides the lines behind a text."""

    layer: str
    box: Box


class Node(NamedTuple):
    """A feature that has no extent."""

    layer: str
    at: Point
    size: float
    id: str


class Pipe(NamedTuple):
    layer: str
    points: Sequence[tuple[float, float, float]]
    id: str | None
    diameter: float | None


class Dimension(NamedTuple):
    """From `start` to `end` along an axis of the paper. An ordinate has only a leader from its `end`."""

    layer: str
    start: Point
    end: Point
    axis: int
    scale: int  # 500 for 1:500
    through: Point  # a point of its line, or the end of its leader
    lines: Sequence[Line | Path | Mask]
    text: Text
    ordinate: bool = False


class Viewport(NamedTuple):
    """A window on to model space, square to the grid."""

    layer: str
    box: Box  # on the sheet
    window: Box  # on the site
    shown: frozenset[str]  # layers
    overhead: frozenset[str]  # those of them that take the pen of that name


Mark = Line | Path | Circle | Fill | Text | Mask | Node | Pipe | Dimension | Viewport


class Sheet(NamedTuple):
    title: str
    paper: str
    size: Point
    marks: Sequence[Mark]  # each lies over those before it
