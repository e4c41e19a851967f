"""Finds what plainly has no place on the site, and the few rules that leave it none."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, islice, pairwise, product

import networkx as nx
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from plotplan.plant.ground import DOUBT, Ground, Obstacle, Pair, left_of, swept
from plotplan.plant.hazard import safe_distance
from plotplan.plant.records.structure import ModulePin
from plotplan.plant.room import floor_space, least_footprint, room_needed
from plotplan.plant.rules import shown
from plotplan.plant.schema import Plant

Messages = Iterator[str]
MOST_NAMED = 10  # modules
MOST_WEIGHED = 60  # obstacles; of more, none is tried without


def site_conflicts(plant: Plant) -> Messages:
    ground = Ground(plant)
    yield from _circles_of_wind(plant)
    yield from _pinned_together(plant)
    if homeless := list(islice(_without_room(plant, ground), MOST_NAMED)):
        yield from homeless
    elif ground.fence:
        yield from _too_little_ground(plant, ground)
        yield from _without_a_safe_place(plant, ground)


def _circles_of_wind(plant: Plant) -> Messages:
    ahead, stacks = nx.DiGraph(), _two_of_each_kind(plant)
    shown_ids = {tag for stack in stacks for tag in stack}
    for a, b in (pair for stack in stacks for pair in pairwise(stack)):
        ahead.add_edges_from([(a, b), (b, a)], by=0, words=f"{a} and {b} share a centre (stacks)")
    for rule in sorted(plant.upwind, key=lambda rule: rule.by):
        for a, b in product(*([tag for tag in plant.named[name] if tag in shown_ids] for name in (rule.keep, rule.of))):
            if a != b and (a in plant.items or b in plant.items):
                ahead.add_edge(a, b, by=rule.by, words=f"{a} stands {rule.by:g} m or more upwind of {b} (upwind)")
    for circle in map(ahead.subgraph, nx.strongly_connected_components(ahead)):
        if step := min(((a, b) for a, b, by in circle.edges(data="by") if by > DOUBT), default=None):
            steps = [step, *pairwise(nx.shortest_path(circle, step[1], step[0]))]
            yield ", and ".join(ahead.edges[each]["words"] for each in steps)


def _two_of_each_kind(plant: Plant) -> list[tuple[str, ...]]:
    """Stacks and lone things that the same `upwind` rules name are alike, so two of them show any circle."""
    named = {name for rule in plant.upwind for name in (rule.keep, rule.of)}
    by_kind = defaultdict(list)
    for stack in dict.fromkeys(plant.stack_of.values()):
        kind = tuple((tag in plant.items, frozenset(named & {tag, plant.things[tag].type})) for tag in stack)
        by_kind[kind].append(stack)
    return [stack for stacks in by_kind.values() for stack in stacks[:2]]


def _pinned_together(plant: Plant) -> Messages:
    pins = {name: (each.at.x, each.at.y) for name, each in plant.modules.items() if name in plant.members}
    corners = {name: np.array(pin, float) for name, pin in pins.items() if None not in pin}
    sizes, gap = {name: least_footprint(plant, name) for name in corners}, plant.site.module_gap
    for (a, here), (b, there) in combinations(corners.items(), 2):
        widest = np.maximum(there - here - sizes[a][0], here - there - sizes[b][0]).max()
        if widest < gap - DOUBT:
            state = f"at most {widest:.5g} m apart" if widest >= 0 else "overlapping"
            yield f"modules {a} and {b} are pinned {state} (modules.at), and need {gap:g} m (site.module_gap)"


def _without_room(plant: Plant, ground: Ground) -> Messages:
    needs = [(least_footprint(plant, name), f"module {name}", plant.settings_of(name).at) for name in plant.members]
    for item in (item for item in plant.equipment if not item.module):
        shorts, longs = zip(*map(sorted, room_needed(item, plant.structure)), strict=True)
        needs.append(((min(shorts), min(longs)), f"the module of {item.id}", ModulePin()))
    housed: list[Pair] = []
    for (short, long), what, pin in sorted(needs, key=lambda need: need[0], reverse=True):
        pinned = pin.x is not None or pin.y is not None
        if not ground.fence and None in (pin.x, pin.y):  # it can go as far as it must
            continue
        if not pinned and any(short <= a and long <= b for a, b in housed):
            continue
        places = _places(ground, pin)
        if rules := _culprits(places, [[*ground.around(size)] for size in {(short, long), (long, short)}]):
            rules = [f"it is pinned at {shown(pin)} (modules.at)"] * pinned + rules
            yield f"{what} needs at least {long:.5g} × {short:.5g} m, and has no place: " + ", and ".join(rules)
        else:
            housed.append((short, long))


def _places(ground: Ground, pin: ModulePin) -> BaseGeometry:
    """For a low corner. A pin beyond the extent is taken at its edge, which is outside the fence too."""
    low, high = np.reshape(ground.extent.bounds, (2, 2))
    for axis, pinned in enumerate((pin.x, pin.y)):
        if pinned is not None:
            at = pinned - ground.datum[axis]
            at = np.clip(at, low[axis] + DOUBT, high[axis] - DOUBT) if ground.fence else at
            low[axis], high[axis] = at - DOUBT / 4, at + DOUBT / 4
    return shapely.box(*low, *high)


def _culprits(places: BaseGeometry, ways: Sequence[Sequence[Obstacle]]) -> list[str]:
    """A few rules that leave no place in any of the ways; none if there is one. Each way lists the same rules."""

    def bar_all(rules: list[int]) -> bool:
        return all(left_of(places, [way[k] for k in rules]).is_empty for way in ways)

    needed = [k for k in range(len(ways[0])) if any(way[k].shape.intersects(places) for way in ways)]
    if not bar_all(needed):
        return []
    for k in needed[::-1] if len(needed) <= MOST_WEIGHED else ():
        if bar_all(fewer := [other for other in needed if other != k]):
            needed = fewer
    return [ways[0][k].words for k in needed]


def _too_little_ground(plant: Plant, ground: Ground) -> Messages:
    """Grown by half the gap all round, the modules do not overlap. Of all shapes, a square grows least."""
    half, free = plant.site.module_gap / 2, left_of(ground.extent, [*ground.around((2 * DOUBT, 2 * DOUBT))])
    rims = [swept(ring, (-half, -half), (half, half)) for ring in shapely.get_rings(shapely.get_parts(free))]
    areas = [
        max(floor_space(plant, items), math.prod(least_footprint(plant, name))) for name, items in plant.members.items()
    ]
    loose = [item for item in plant.equipment if not item.module]
    covered = max(sum(areas), floor_space(plant, [*plant.equipment]) if loose else 0)
    grown = sum((math.sqrt(area) + 2 * half) ** 2 for area in areas)
    there = f"the fence holds {free.area:.5g} m² to build on (site.boundary, site.setback, site.features)"
    names = ", ".join([*plant.members][:MOST_NAMED]) + ", …" * (len(plant.members) > MOST_NAMED)
    if covered > free.area + 4 * DOUBT * free.length:
        yield f"{'the items' if loose else f'modules {names}'} cover at least {covered:.5g} m², and {there}"
    elif grown > shapely.union_all([free, *np.concatenate(rims)]).area + 4 * DOUBT * free.length:
        gaps = f"need {2 * half:g} m between them (site.module_gap)"
        yield f"modules {names} cover at least {covered:.5g} m² and {gaps}, and {there}"


def _without_a_safe_place(plant: Plant, ground: Ground) -> Messages:
    common, regions = [*ground.around((2 * DOUBT, 2 * DOUBT))], {}
    free = left_of(ground.extent, common)
    for item in plant.equipment:
        own = [*ground.barred_to(item)]
        regions[item.id] = left_of(free, own) if own else free
        if regions[item.id].is_empty:
            where = f" of module {item.module}" if item.module else ""
            yield f"{item.id}{where} has no place: " + ", and ".join(_culprits(ground.extent, [common + own]))
            return
    occupied = [item for item in plant.equipment if item.max_overpressure]
    blasts = [item for item in plant.equipment if item.blasts and occupied]
    hulls = {item.id: shapely.get_coordinates(regions[item.id].convex_hull) for item in (*occupied, *blasts)}
    for item, hazard in product(occupied, blasts):
        furthest = np.linalg.norm(hulls[item.id][:, None] - hulls[hazard.id], axis=2).max()
        if (
            item is not hazard
            and (reach := safe_distance(hazard, limit := item.max_overpressure)) > furthest + 4 * DOUBT
        ):
            a, b = (f"{each.id} of module {each.module}" if each.module else each.id for each in (item, hazard))
            needs = f"{a} takes {limit:g} kPa, so must be {reach:.4g} m from {b} (max_overpressure)"
            yield f"{needs}, and their places inside the fence are at most {furthest:.4g} m apart (site.boundary)"
            return
