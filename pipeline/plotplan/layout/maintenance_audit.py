"""Audits the rules that leave room to run and maintain the items: access, open sky, the edge, and rows."""

from itertools import pairwise

import shapely

from plotplan.layout.layout import Layout, Pose
from plotplan.layout.neighbours import within_reach
from plotplan.layout.placed import Placed, access_spaces
from plotplan.layout.violation import Violation, Violations, at_most
from plotplan.plant.box import Box
from plotplan.plant.records.site import ROAD
from plotplan.plant.rows import offsets_in
from plotplan.plant.schema import Plant
from plotplan.plant.shapes import Shape


def of_maintenance(plant: Plant, layout: Layout, placed: dict[str, Placed], tolerance: float) -> Violations:
    outside: list[tuple[Placed, str, Box]] = []
    for name, module in layout.items():
        members, footprint = [placed[tag] for tag in module.placements], Box(0, 0, module.length, module.width)
        for own in members:
            yield from _open_above(plant, own, members, tolerance)
            what, nearest = f"the gap from {own.id} to the edge of {name}", min(_gaps_to_edges(own.box, footprint))
            yield from at_most("max_from_edge", (own.id,), what, own.item.max_from_edge, nearest, tolerance)
            for side, space in access_spaces(own.item, own.at).items() if any(own.item.access_depths) else ():
                words, beyond = f"the access space at the {side} of {own.id}", -min(_gaps_to_edges(space, footprint))
                yield from _access_within(own, words, space, members, tolerance)
                if beyond > (allowed := plant.structure_of(name).access_beyond) + tolerance:
                    message = f"{words} reaches {beyond:.5g} m out of {name}; at most {allowed:g} m is allowed"
                    yield Violation("access", (own.id,), allowed, beyond, message)
                if beyond > tolerance:
                    outside.append((own, words, module.pose.box(space)))
    if outside:
        yield from _access_outside(plant, layout, outside, tolerance)
    for row in plant.all_rows:
        yield from _row(plant, row, [placed[tag] for tag in row], tolerance)


def _gaps_to_edges(box: Box, footprint: Box) -> tuple[float, ...]:
    return box.x, box.y, footprint.length - box.x - box.length, footprint.width - box.y - box.width


def _open_above(plant: Plant, own: Placed, members: list[Placed], tolerance: float) -> Violations:
    for other in members if own.item.open_above else ():
        higher = other.at.floor > own.at.floor and other.id not in plant.stack_of[own.id]
        if higher and (gap := own.box.gap(other.box)) < -tolerance:
            message = f"{other.id} reaches {-gap:.5g} m over {own.id}, which must have nothing above it"
            yield Violation("open_above", (own.id, other.id), 0, gap, message)


def _access_within(own: Placed, words: str, space: Box, members: list[Placed], tolerance: float) -> Violations:
    for other in members:
        if other is not own and own.at.floor in other.floors and (gap := space.gap(other.box)) < -tolerance:
            yield Violation("access", (own.id, other.id), 0, gap, f"{other.id} reaches {-gap:.5g} m into {words}")


def _access_outside(
    plant: Plant, layout: Layout, spaces: list[tuple[Placed, str, Box]], tolerance: float
) -> Violations:
    features = ((tag, shape) for tag, shape in plant.shapes.items() if plant.features[tag].type != ROAD)
    footprints = ((name, Shape.of_box(*module.site_box)) for name, module in layout.items())
    names, shapes = zip(*footprints, *features, strict=True)
    boxes = [shape.box for shape in shapes]
    fence = plant.fence and shapely.Polygon(plant.fence).buffer(max(tolerance, 1e-7))
    for (own, words, space), near in zip(spaces, within_reach([box for *_, box in spaces], 0, boxes), strict=True):
        for k in near:
            is_home = k < len(layout) and names[k] == own.module
            if not is_home and (gap := shapes[k].gap(space)) < -tolerance:
                yield Violation("access", (own.id, names[k]), 0, gap, f"{names[k]} reaches {-gap:.5g} m into {words}")
        if fence and not fence.covers(shapely.box(space.x, space.y, space.x + space.length, space.y + space.width)):
            yield Violation("access", (own.id,), None, None, f"{words} lies partly outside the fence")


def _row(plant: Plant, row: tuple[str, ...], members: list[Placed], tolerance: float) -> Violations:
    rule, first = "rows" if row in plant.rows else "side_by_side", members[0]
    unturned = Pose(turns=-first.at.turns % 4)
    ahead, aside = zip(*(unturned.point(p.at.x - first.at.x, p.at.y - first.at.y) for p in members), strict=True)
    sign = 1 if aside[-1] > 0 else -1
    offsets = offsets_in(plant, row, leftwards=sign > 0)
    for k, (a, b) in enumerate(pairwise(members)):
        stray, apart, pitch = (
            abs(ahead[k + 1] - ahead[k]),
            sign * (aside[k + 1] - aside[k]),
            offsets[k + 1] - offsets[k],
        )
        faults = (
            (a.module != b.module, "are in different modules"),
            (a.at.floor != b.at.floor, "are on different floors"),
            (a.at.turns != b.at.turns, "face different ways"),
            (stray > tolerance, f"are {stray:.5g} m out of line"),
            (apart < 0, "are in the wrong order"),
            (abs(apart - pitch) > tolerance, f"have their centres {apart:.5g} m apart instead of {pitch:.5g} m"),
        )
        if fault := next((words for holds, words in faults if holds), None):
            yield Violation(rule, (a.id, b.id), None, None, f"{a.id} and {b.id} must stand in a row, but {fault}")
