"""The planning of racks and roads in numbers, and the network that is searched.

Racks and roads are one thing here. Each **demand** needs a **way**: the lines between two modules or features need one
along racks, and a module needs one from its side to an existing road. A way is a chain of **legs** along alternate
axes, so it is given by each leg's place across its axis. Legs that meet end to end or overlap are one **piece**.
"""

from typing import NamedTuple

import numpy as np

from plotplan.plant.orientation import Pair
from plotplan.solvers.compiled.references import by_reference
from plotplan.solvers.compiled.state import Records, dtype_of
from plotplan.solvers.problem import Rows

RACK, ROAD, FRONTAGE = range(3)  # kinds; the last is the strip between a module and its road, which stays clear
NOBODY = -1
MISSING = -1  # as the number of a way's legs
MOST_LEGS = 32
TOUCH = 1e-6  # metres; what is nearer touches
BOTH_AXES = 0b11

Rectangle = tuple[float, float, float, float]  # its low corner, then its high one


class Rules(NamedTuple):
    modules: int  # the first owners, and the first ports; features follow
    carried: int  # the first obstacles, which move with modules
    rack_sizes: int  # the first sizes, from the narrowest; a road's comes next
    piece_price: Pair  # by kind
    apart: Pair  # by kind: nearer than this, two pieces side by side should be one
    rack_to_road: float  # the least gap, or `NO_GAP` if they may cross
    module_gap: float
    reach: float
    max_dead_end: float
    climbs: float  # what it adds to the lines' estimates that they rise or fall to the racks
    missing: float  # the price of a demand without a way


class Size(NamedTuple):
    half: float
    price: float
    capacity: float  # in metres of pipes side by side


class Demand(NamedTuple):
    kind: int
    price: float  # per metre of its way
    bend: float = 0
    load: float = 0
    contact: float = 0  # half the length over which its lines pass on to a rack
    on_strip: bool = False  # the road must lie along the module's maintenance strip
    loop: int = NOBODY  # the other of a module's two roads, which together make a loop
    closes: bool = False  # it is the second of those, which has legs only where a dead end would be too long


class End(NamedTuple):
    """Demand d has the rows 2d and 2d + 1."""

    owner: int
    ports: Rows
    own: Pair  # its nozzles' mean, in the module's frame
    site: Pair
    play: float = 0  # by how much its lines may start to one side of that
    shut: int = 0  # a mask of the sides, by direction, at which its lines were found to be walled in


class Port(NamedTuple):
    """A box in which lines need no rack: a footprint, or ground within reach of a feature."""

    low: Pair
    high: Pair


class Obstacle(NamedTuple):
    """All within `margin` of a box from `start` to `end`, or of the segment between them."""

    start: Pair
    end: Pair
    is_box: bool
    margin: float
    kinds: int  # a mask of what it bars
    axes: int = BOTH_AXES  # a mask of the axes along which it does so
    exempt: int = NOBODY  # the owner whose own lines may pass
    guides: bool = True  # pieces may want to run along it
    module: int = NOBODY  # that carries it
    own_start: Pair = (0, 0)  # in that module's frame
    own_end: Pair = (0, 0)
    low: Pair = (0, 0)  # of the box around it all
    high: Pair = (0, 0)


class Kerb(NamedTuple):
    """An edge of an existing road or of a gate, which lies to its left."""

    start: Pair
    end: Pair
    outline: Rows  # all the edges of its road; none for a gate
    short: float  # by which a new road may stop short of it


class Leg(NamedTuple):
    """Or the part of one that no existing rack carries."""

    way: int
    number: int
    track: int  # equal for those of one kind on one line
    start: float  # of its centre line, at the low end
    stop: float
    low: float  # with the corners that it fills
    high: float


class Piece(NamedTuple):
    kind: int
    axis: int
    at: float
    half: float
    start: float
    stop: float
    low: Pair
    high: Pair
    size: int = NOBODY  # if it exists already
    legs: Rows = (0, 0)  # of `order`


WAY = np.dtype(
    [
        ("legs", "i8"),
        ("axis", "i8"),  # of the first leg
        ("ends", "i8", 2),  # two ports; or the direction in which the module's side faces, and a kerb
        ("share", "f8"),  # of that side, after which the half begins that fronts the road
        ("at", "f8", MOST_LEGS),
        ("size", "i1", MOST_LEGS),
    ],
    align=True,
)


class Course(NamedTuple):
    """What follows from a way."""

    tips: Pair  # where it starts along its first leg, and ends along its last
    pieces: Rows  # of those two legs; `NOBODY` where an existing rack carries all of one
    low: Pair  # of its frontage
    high: Pair
    dead_end: float
    blame: float  # its share in the violation


@by_reference
class StreetData(NamedTuple):
    """Ends, ports and obstacles follow their modules: see `place`."""

    rules: Records  # one row
    sizes: Records
    demands: Records
    ends: Records
    ports: Records
    obstacles: Records
    kerbs: Records
    existing: Records  # racks, as pieces

    def copy(self) -> "StreetData":
        """For a job of its own, since threads may share the original."""
        return StreetData(*(table.copy() for table in self))


LEGS, PIECES = range(2)


@by_reference
class Network(NamedTuple):
    """The ways are the state. All else follows from them: see `trace`."""

    ways: Records
    saved: Records  # the ways before a move
    courses: Records
    legs: Records
    order: Records  # of the legs, piece by piece
    pieces: Records  # the existing racks, then the new racks and roads
    counts: Records  # of legs and pieces

    @classmethod
    def of(cls, streets: StreetData, ways: Records | None = None) -> "Network":
        if ways is None:
            ways = np.zeros(len(streets.demands), WAY)
            ways["legs"] = np.where(streets.demands["closes"], 0, MISSING)
        legs = len(ways) * (MOST_LEGS + 2 * len(streets.existing))
        pieces = np.zeros(legs + len(streets.existing), dtype_of(Piece))
        pieces[: len(streets.existing)] = streets.existing
        traced = np.zeros(len(ways), dtype_of(Course)), np.zeros(legs, dtype_of(Leg)), np.zeros(legs, np.int64), pieces
        return cls(copy_of(ways), copy_of(ways), *traced, np.zeros(2, np.int64))


def copy_of(ways: Records) -> Records:
    return ways.view(np.uint8).copy().view(WAY)  # numpy copies records field by field, which is far slower
