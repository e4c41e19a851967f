"""The strips that a site may start as. Windows seldom change its proportions or its place, so several are tried."""

import math
from itertools import cycle, product
from typing import NamedTuple

import numpy as np
import shapely

from plotplan.site.problem import SiteProblem, corners
from plotplan.solvers.compiled.state import State
from plotplan.solvers.problem import AXES, Pair

DEEPEST = 1.5  # times a typical module's side, for a lane
AIR = 0.3  # of the reach of a typical module's hazards
FEW = 12  # modules, which are also tried in orders by chance
FILLED = 0.85  # share of a strip that its modules and their gaps are expected to take
PLACES = 64  # on an anchored site, among which each strip takes the clearest
ELSEWHERE, MOST_ELSEWHERE = 2500, 32  # strips at other places, times the modules squared: few modules can go anywhere
TIGHT_EVERY = 4  # strips; they take turns, since time may not suffice for all


class StripShape(NamedTuple):
    lanes: int
    lane_depth: float
    squeezed: bool = False  # modules of one depth waste no land in a lane, which seldom comes about by itself
    air: float = 0  # hazards want room, which a window can make in a row but hardly in a block
    seed: int | None = None  # for an order by chance, rather than along the piping
    start: Pair = (0, 0)
    axis: int | None = None  # the site's longer one if none
    tight: bool = False  # row upon row from `start`, for a site with little room


def shapes(site: SiteProblem, modules: State, squeezed: bool) -> list[StripShape]:
    """The most promising come first."""
    settings, bands = site.problem.settings, _bands(site, modules, squeezed)
    if not settings.anchored:
        return bands
    locator, elsewhere = _Locator(site, modules), min(MOST_ELSEWHERE, ELSEWHERE // settings.movers**2)
    found = [locator.clearest(band) for band in bands]
    found += [locator.at(band, *place)[0] for band, place in zip(cycle(bands), locator.places[2:][:elsewhere])]
    ends = (
        product(AXES, product(*zip(settings.area_low, settings.area_high, strict=True))) if site.problem.fence else ()
    )
    for k, (axis, (x, y)) in enumerate(ends):
        found.insert(1 + k * TIGHT_EVERY, bands[-1]._replace(air=0, seed=None, start=(x, y), axis=axis, tight=True))
    return found


class _Locator:
    """Finds places for strips on an anchored site."""

    def __init__(self, site: SiteProblem, modules: State) -> None:
        self.settings, self.fence = site.problem.settings, site.problem.fence
        self.sides, self.hub = modules.frames["side"][~site.features], site.hub
        self.low, self.high = np.array(self.settings.area_low), np.array(self.settings.area_high)
        anywhere = self.low + (self.high - self.low) * np.random.default_rng(0).random((PLACES, 2))
        self.places = [(place, k % 2) for k, place in enumerate([self.hub, self.hub, *anywhere])]
        boxes, problem = site.features & ~site.shaped, site.problem
        (lows, highs), gaps = (
            (each[boxes] for each in corners(modules)),
            site.data.modules["footprint_gap"][boxes, None],
        )
        rims = (
            shapely.LineString(edge).buffer(feature.radius + feature.footprint_gap + self.sides.min() / 2)
            for feature in problem.modules
            for edge in problem.outlines[slice(*feature.outline)]
        )
        self.taken = shapely.union_all([*shapely.box(*(lows - gaps).T, *(highs + gaps).T), *rims])
        self.inside = shapely.Polygon([edge.start for edge in self.fence])
        shapely.prepare([self.taken, self.inside])

    def clearest(self, band: StripShape) -> StripShape:
        """Where most of it falls on free ground; of such places, the nearest to the hub."""

        def merit(located: tuple[StripShape, np.ndarray]) -> tuple[float, float]:
            (shape, size), across = located, np.linspace(0.05, 0.95, 6)
            x, y = (shape.start + size * np.stack(np.meshgrid(across, across), axis=-1).reshape(-1, 2)).T
            free = ~shapely.contains_xy(self.taken, x, y) & (shapely.contains_xy(self.inside, x, y) | (not self.fence))
            deepened = shape.lane_depth / band.lane_depth
            return round(free.mean() / deepened, 1), -np.abs(shape.start + size / 2 - self.hub).sum()

        return max((self.at(band, *place) for place in self.places), key=merit)[0]

    def at(self, band: StripShape, centre: np.ndarray, axis: int) -> tuple[StripShape, np.ndarray]:
        """Or as near to there as the fence allows, and deeper if it would be too long. Also gives its size."""
        gap = self.settings.module_gap + band.air
        area = float((self.sides + gap).prod(axis=1).sum()) / FILLED
        room = max(self.high[axis] - self.low[axis], 1) if self.fence else math.inf
        depth = max(band.lanes * (band.lane_depth + gap), area / room)
        size = np.array([depth, area / depth] if axis else [area / depth, depth])
        start = centre - size / 2
        x, y = (np.maximum(np.minimum(start, self.high - size), self.low) if self.fence else start).tolist()
        return band._replace(lane_depth=depth / band.lanes - gap, start=(x, y), axis=axis), size


def _bands(site: SiteProblem, modules: State, squeezed: bool) -> list[StripShape]:
    """From the fewest lanes that the site's limits allow to a square site."""
    settings, sides = site.problem.settings, modules.frames["side"][~site.features]
    room = np.subtract(settings.area_high, settings.area_low) if site.problem.fence else math.inf
    longest = max(np.minimum(settings.max_site, room).max(), sides.max())
    areas, least = (sides + settings.module_gap).prod(axis=1), float(least_depths(site)[:, 0].max())
    typical = float(np.average(np.sqrt(sides.prod(axis=1)), weights=areas))
    fewest = max(1, math.ceil(areas.sum() / longest / (DEEPEST * typical + settings.module_gap)))
    square = math.sqrt(areas.sum()) / (typical + settings.module_gap)
    counts = sorted({fewest, fewest + 1, *(max(fewest, round(share * square)) for share in (0.5, 0.75, 1))})
    if not squeezed:
        by_chance = [StripShape(lanes, typical, seed=lanes) for lanes in counts if len(sides) <= FEW]
        airs = dict.fromkeys([0, AIR * float(np.median(site.reach[~site.features]))])
        return [StripShape(lanes, typical, air=air) for lanes in counts for air in airs] + by_chance
    one_lane = [StripShape(1, least * deeper, True) for deeper in (1, 1.15, 1.35) if fewest == 1]
    return one_lane + [StripShape(n, typical * deeper, True) for n in counts if n > 1 for deeper in (0.85, 1.1)]


def least_depths(site: SiteProblem) -> np.ndarray:
    """By module and by axis: the widest of its items, and the longest."""
    items = site.data.items
    sizes = np.sort(2 * items["half"], axis=1) + (items["low_margin"] + items["high_margin"][:, 1])[:, None]
    return np.maximum.reduceat(sizes, site.data.modules["items"][:, 0])[~site.features]
