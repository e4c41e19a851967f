"""What the viewer draws of the plant itself: modules, items and lines."""

from collections.abc import Iterator
from itertools import pairwise

import shapely

from plotplan.report import outlines
from plotplan.report.drawing import svg
from plotplan.report.drawing.painter import tag_of
from plotplan.report.equipment import parts_of
from plotplan.report.html import figures, marks
from plotplan.report.html.marks import Json
from plotplan.report.parts import in_order
from plotplan.report.solids import Bar
from plotplan.results.run import Entry, Run, area_box, common, item_box

_FRONT_DEPTH = 0.7  # metres, at most


def module(run: Run, row: Entry, colour: str) -> Json:
    name, box = row.module, area_box(row)
    zones = ((zone, part) for zone in run.zones[name] if (part := common(area_box(zone), box)) and part.area)
    return {
        "id": name,
        "box": marks.ends(box),
        "heights": [0, max(item.elevation_m + item.height_m for item in run.members[name])],
        "label": "✕ " * (name in run.broken) + svg.shortened(name),
        "colour": colour,
        "border": "broken" if name in run.broken else None,
        "decks": [_deck(run, row, floor) for floor in range(1, row.floors_built + 1)],
        "marks": [
            marks.area("zone", [part.corners], floors=[zone.floor] * 2, about=figures.zone(zone))
            for zone, part in zones
        ],
        "about": figures.module(run, row),
    }


def _deck(run: Run, row: Entry, floor: int) -> Json:
    rings = [outlines.corners(area_box(row))]
    if opened := run.openings(row.module, floor):
        rings += outlines.rings(shapely.union_all([shapely.box(*marks.ends(item_box(item))) for item in opened]))
    return {"level": (floor - 1) * row.floor_height_m, "rings": [*map(marks.rounded, rings)]}


def item(run: Run, row: Entry, colour: str, nozzles: list[Bar]) -> Json:
    (label, ink), floors = tag_of(run, row), run.floors_of(row)
    return {
        "id": row.id,
        "module": row.module,
        "box": marks.ends(item_box(row)),
        "heights": [row.elevation_m, row.elevation_m + row.height_m],
        "floors": [floors[0], floors[-1]],
        "label": label,
        "ink": ink,
        "colour": colour,
        "border": marks.border(run, row),
        "solids": [
            *(marks.bar(nozzle, is_round=True) for nozzle in nozzles),
            *map(marks.solid, in_order(parts_of(row))),
        ],
        "marks": [*_item_marks(run, row)],
        "about": figures.item(run, row),
    }


def _item_marks(run: Run, row: Entry) -> Iterator[Json]:
    """One with a `level` is drawn in 3D too."""
    box, top, built = item_box(row), run.floors_of(row)[-1], run.modules[row.module].floors_built
    if row.clearance_m:
        yield marks.area("clearance", [box.grown(row.clearance_m).corners])
    for space in run.access_to[row.id]:
        where = {"floors": [space.floor] * 2, "level": row.elevation_m}
        yield marks.area("access", [area_box(space).corners], **where, about=figures.access(space))
    if row.open_above and top < built:
        crossed = marks.strokes("opening", outlines.diagonals(box)) | marks.area("opening", [box.corners])
        yield crossed | {"floors": [top + 1, built], "about": figures.opening(row)}
    if front := outlines.front_mark(row, _FRONT_DEPTH):
        yield marks.strokes("front", [front], level=row.elevation_m + row.height_m, over=True)


def line(run: Run, row: Entry) -> Json:
    """`floors` has the lowest and highest for each segment; or None for one on a rack, which every floor shows."""
    drawn = _routed(run, row) if row.line in run.routes else _estimated(run, row)
    return drawn | {
        "id": row.line,
        "ends": [{"kind": "item" if tag in run.items else "feature", "id": tag} for tag in (row.from_id, row.to_id)],
        "about": figures.line(run, row),
        "brief": figures.line_in_brief(run, row),
    }


def _routed(run: Run, row: Entry) -> Json:
    route = run.routes[row.line]
    passed = (run.floors_passed(row, a, b) for a, b in pairwise(route))
    return {
        "look": "route",
        "points": marks.rounded(route),
        "floors": [[min(floors), max(floors)] if floors else None for floors in passed],
        "diameter": row.diameter_m,
        "marks": [],
    }


def _estimated(run: Run, row: Entry) -> Json:
    """Level as it leaves, with a riser where it arrives."""
    level, (leaves, arrives) = run.estimate(row), run.nozzle_floors(row)
    sides = (row.from_side, level[0], leaves), (row.to_side, level[-1], arrives)
    return {
        "look": "unrouted" if row.unrouted_because else "estimate" if row.scope in run.modules else "between",
        "points": marks.rounded([*((*at, row.from_elevation_m) for at in level), (*level[-1], row.to_elevation_m)]),
        "floors": [[leaves, leaves], [leaves, leaves], sorted((leaves, arrives))],
        "diameter": 0,
        "marks": [marks.dots("nozzle", [at], floors=[floor] * 2) for side, at, floor in sides if side],
    }
