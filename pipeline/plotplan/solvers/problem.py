"""A plant in numbers: the rows that every solver reads. Floors count from 0 here, and pairs are (x, y)."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple, get_args, get_type_hints

from plotplan.plant.orientation import ANY_ORIENTATION, Pair

Rows = tuple[int, int]  # start and stop in another table
Linear = Any  # a number, or a variable or expression of Pyomo or of a `Program`
AXES = (0, 1)
NO_GAP = -math.inf
FREE = math.inf  # not pinned
# What a module does. Those that stay are the fixed surroundings of a window; those that are pushed move only along
# one axis, all together. Either kind is as one body, so its items have this in place of a row of `bodies`.
# A feature is a module of one item that never moves, and is not counted in the site's box.
MOVES, STAYS, PUSHED, FEATURE = 0, -1, -2, -3
# What an item is to the other end of a separation.
OCCUPIED, BLAST, UPWIND, DOWNWIND = range(4)


class Item(NamedTuple):
    module: int
    body: int
    lift: int  # floors above its body's lowest
    span: int
    half: Pair  # unturned
    turns: tuple[int, int]  # least and most quarter turns: 0 or 1
    flips: tuple[int, int]  # least and most half turns besides
    faces: bool  # it has a side that differs from its opposite, so that a half turn matters
    clearance: float
    low_margin: float
    high_margin: Pair
    weight: float
    value: float
    group: int  # row of `spacing`; 0 if no rule names it
    radius: float  # 0 if it is no hazard
    steepness: float  # share lost per metre, if its curve is a plateau and one ramp; otherwise 0
    knots: Rows
    options: Rows
    links: Rows
    separations: Rows
    fence_distance: float  # the least from its centre, for the fence's overpressure
    spaces: Rows
    open_above: bool
    row: Rows  # of `row_members`; empty if it is in none


class Body(NamedTuple):
    """What moves as one: a stack, or an item alone."""

    module: int
    items: Rows
    pin: Pair  # or `FREE`
    floors: Rows
    site_pin: Pair = (FREE, FREE)  # its centre on the site, if a revision holds it there


class Module(NamedTuple):
    items: Rows
    bodies: Rows
    floors: int
    floor_height: float
    built_as_used: bool
    overhang: bool
    min_gap: float
    strip: float
    max_side: Pair
    max_short_side: float  # from the site's limits, within which a module may be turned
    side_step: float  # 0 for none
    max_imbalance: float
    reach: float  # of its furthest hazard or spacing rule
    hazards: Rows
    has_curves: bool  # a hazard whose curve is more than a plateau and one ramp
    zones: Rows
    free_areas: Rows
    footprint_gap: float  # the gap that footprints keep from it
    beyond: float  # how far its access spaces may reach out; 0 if it has none
    has_open_above: bool
    spaces: Rows
    pipe_rooms: Rows
    edge_limits: Rows
    row_members: Rows
    is_road: bool = False
    outline: Rows = (0, 0)  # of a feature that is no box
    radius: float = 0  # by which that is swollen
    corner: Pair = (FREE, FREE)  # the low one on the site, if it is pinned
    orientations: int = ANY_ORIENTATION  # a mask
    repeat: int = -1  # the next in the ring of those that share its layout
    role: int = MOVES
    has_site_pins: bool = False  # so that it has one orientation, and only its edges move


class Link(NamedTuple):
    """A line, seen from one of its ends. Each line has two."""

    other: int
    flat_price: float
    up_price: float  # per metre that the other nozzle lies higher
    down_price: float
    nozzle_offset: float  # the other nozzle's height over its foot, less this one's
    sided: bool = False  # an end is off its item's centre
    own: Pair = (0, 0)  # this nozzle, from the centre of its unturned item
    their: Pair = (0, 0)


class Space(NamedTuple):
    """A depth that stays empty beside an item: for access, or for its pipes."""

    item: int
    side: int  # of `SIDES`, or `ANY_SIDE`
    depth: float


class EdgeLimit(NamedTuple):
    item: int
    most: float


class RowMember(NamedTuple):
    """With its distance from the row's first, if the row runs to their left, and if it runs to their right."""

    item: int
    leftwards: float
    rightwards: float


class Near(NamedTuple):
    item: int
    others: Rows  # of `near_items`
    within: float


class Separation(NamedTuple):
    """A least distance between two items, along the wind or from a blast, seen from one of them. Each has two."""

    other: int
    kind: int
    distance: float


class Edge(NamedTuple):
    """Of the fence, or of a feature."""

    start: Pair
    end: Pair


class Zone(NamedTuple):
    """A keep-out on one floor."""

    floor: int
    centre: Pair
    half: Pair


class FreeArea(NamedTuple):
    floor: int
    floor_of: int  # an item, or −1
    fraction: float


class Knot(NamedTuple):
    distance: float
    share: float


class Option(NamedTuple):
    cost: float
    loss_rate: float  # damage factor × credit


class Elevation(NamedTuple):
    above: int
    below: int
    by: float


class Settings(NamedTuple):
    """What holds for the whole plant."""

    land: float
    floor_area: float
    floor_fixed: float
    open_land: float
    module_gap: float
    max_site: Pair
    euclidean: bool
    fixed_cost: float  # of hook-ups, and of lines whose ends cannot move apart
    movers: int  # the first rows of `modules`
    on_site: bool  # false for a module alone, whose pose does not matter
    anchored: bool  # so that moving the site as a whole matters too
    has_pose_rules: bool  # some module has a pin or a repeat
    spaces_meet_the_site: bool  # one may reach further out than its neighbours or the fence must keep
    setback: float
    wind: Pair  # a unit vector into it
    area_low: Pair  # on an anchored site, the box in which places are sought
    area_high: Pair
    covered: float = 0  # area of all other modules of the site
    push_axis: int = -1
    has_site_pins: bool = False


@dataclass
class Problem:
    settings: Settings
    members: dict[str, list[str]] = field(default_factory=dict)  # each module's ids, in the file's order
    ids: list[str] = field(default_factory=list)  # of `items`
    datum: Pair = (0, 0)  # where the origin lies in the user's coordinates, whose millions would strain an LP
    items: list[Item] = field(default_factory=list)
    bodies: list[Body] = field(default_factory=list)
    modules: list[Module] = field(default_factory=list)
    floors: list[int] = field(default_factory=list)
    hazards: list[int] = field(default_factory=list)  # items
    links: list[Link] = field(default_factory=list)
    separations: list[Separation] = field(default_factory=list)
    fence: list[Edge] = field(default_factory=list)
    outlines: list[Edge] = field(default_factory=list)
    zones: list[Zone] = field(default_factory=list)
    free_areas: list[FreeArea] = field(default_factory=list)
    knots: list[Knot] = field(default_factory=list)
    options: list[Option] = field(default_factory=list)
    elevations: list[Elevation] = field(default_factory=list)
    spaces: list[Space] = field(default_factory=list)
    pipe_rooms: list[Space] = field(default_factory=list)
    edge_limits: list[EdgeLimit] = field(default_factory=list)
    row_members: list[RowMember] = field(default_factory=list)
    nears: list[Near] = field(default_factory=list)
    near_items: list[int] = field(default_factory=list)
    spacing: list[list[float]] = field(default_factory=list)

    def __getstate__(self) -> dict[str, Any]:
        """As plain tuples, which pickle several times as fast. On a cluster, the driver's time is what runs out."""
        return {
            name: (type(table[0]), [*map(tuple, table)]) if table and name in _TABLES else table
            for name, table in vars(self).items()
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, table in state.items():
            setattr(self, name, [*map(table[0]._make, table[1])] if table and name in _TABLES else table)

    def floors_of(self, body: int) -> list[int]:
        return self.floors[slice(*self.bodies[body].floors)]

    def turns_of(self, i: int) -> list[int]:
        """The quarter turns that are worth trying."""
        item = self.items[i]
        return sorted({turned + 2 * flipped for turned in item.turns for flipped in item.flips})

    def rows(self, m: int) -> list[list[RowMember]]:
        spans = dict.fromkeys(
            self.items[each.item].row for each in self.row_members[slice(*self.modules[m].row_members)]
        )
        return [self.row_members[slice(*span)] for span in spans]

    def repeats(self, m: int) -> list[int]:
        """A module, and then the others that share its layout."""
        ring = [m]
        while (repeat := self.modules[ring[-1]].repeat) not in (-1, m):
            ring.append(repeat)
        return ring

    def lines(self) -> list[tuple[int, Link]]:
        """Each line once."""
        return [
            (i, link) for i, item in enumerate(self.items) for link in self.links[slice(*item.links)] if i < link.other
        ]

    def gap(self, a: Item, b: Item, share_a_floor: bool) -> float:
        """The least gap between two items, or `NO_GAP` if they may overlap in plan."""
        if a.body == b.body:
            return NO_GAP
        on_floor = max(self.modules[a.module].min_gap, a.clearance + b.clearance) if share_a_floor else NO_GAP
        return max(on_floor, self.spacing[a.group][b.group])


_TABLES = {
    name for name, hint in get_type_hints(Problem).items() if any(hasattr(row, "_make") for row in get_args(hint))
}


def append_rows(table: list, rows: list) -> Rows:
    table += rows
    return len(table) - len(rows), len(table)
