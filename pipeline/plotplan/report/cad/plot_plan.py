"""Draws the modules, their equipment, the lines and the hazards in model space."""

from collections.abc import Iterator
from functools import lru_cache

from plotplan.plant.box import Box
from plotplan.report import outlines
from plotplan.report.cad.document import dxf_file
from plotplan.report.cad.hidden_lines import seen, whole
from plotplan.report.cad.layers import on_floor
from plotplan.report.cad.marks import Circle, Line, Mark, Path, Pipe, Text
from plotplan.report.cad.model import Model
from plotplan.report.cad.streets import street_marks
from plotplan.report.cad.surroundings import surroundings
from plotplan.report.equipment import parts_of
from plotplan.report.parts import Z, view
from plotplan.results.run import Entry, Point, Run, area_box, item_box
from plotplan.results.text import sides

_LOOKS = "shape", "length_m", "width_m", "height_m", "turns", "module_turns", "module_mirrored"


def plot_plan(run: Run) -> bytes:
    """The DXF file, without sheets."""
    return dxf_file(model_of(run))


def model_of(run: Run) -> Model:
    marks = [
        *surroundings(run),
        *(mark for module in run.modules.values() for mark in _module(run, module)),
        *(mark for item in run.items.values() for mark in _item(run, item)),
        *(_pipe(run, line) for line in run.lines),
        *street_marks(run),
        *(mark for tag in run.hazards for mark in _reaches(run, run.things[tag])),
    ]
    extent = outlines.extent(run)
    return Model(marks, run.grid, extent.grown(0.12 * max(extent[2:]) if run.has_surroundings else 5))


def _module(run: Run, module: Entry) -> Iterator[Mark]:
    box = area_box(module)
    yield Path("MODULES", box.corners, True)
    title = f"{module.module}  {sides(box.length, box.width)}"
    height = min(1.0, box.length / len(title))
    above, below = ((box.centre[0], y) for y in (box.y + box.width + height, box.y - height))
    on_a_rack = any(area_box(rack).distance_to(*above) == 0 for rack in run.racks)
    yield Text("MODULE-NAMES", title, below if on_a_rack else above, height)
    for zone in run.zones[module.module]:
        layer = on_floor(zone.kind.upper().replace("_", "-"), zone.floor)
        yield Path(layer, area_box(zone).corners, True, (zone.floor - 1) * module.floor_height_m)
    for floor in range(2, module.floors_built + 1):
        layer, level = on_floor("OPENINGS", floor), (floor - 1) * module.floor_height_m
        for item in run.openings(module.module, floor):
            yield Path(layer, item_box(item).corners, True, level, id=item.id)
            if floor not in run.floors_of(item):  # it is crossed, unless its item fills it
                yield from (Line(layer, start, end, level) for start, end in outlines.diagonals(item_box(item)))


def _item(run: Run, item: Entry) -> Iterator[Mark]:
    box, foot = item_box(item), item.elevation_m
    yield Path(on_floor("EQUIPMENT", item.floor), box.corners, True, foot, item.height_m, item.id)
    body, shape = _from_above(*(getattr(item, column) for column in _LOOKS))
    yield from (_placed(mark, item, on_floor("SHAPES", item.floor), foot) for mark in shape)
    if front := outlines.front_mark(item, 0.5):
        yield Path(on_floor("FRONTS", item.floor), front, level=foot)
    for space in run.access_to[item.id]:
        yield Path(on_floor("ACCESS", item.floor), area_box(space).corners, True, foot, id=item.id)
    at, height, upright = _tag_spot(item, box)
    for floor in run.floors_of(item):
        level = (floor - 1) * run.modules[item.module].floor_height_m
        yield Text(on_floor("TAGS", floor), item.id, at, height, upright=upright, level=level)
        if floor > item.floor:
            yield Path(on_floor("FROM-BELOW", floor), box.corners, True, level)
            yield _placed(body, item, on_floor("SHAPES-BELOW", floor), level)
        if item.clearance_m:
            yield Path(on_floor("CLEARANCE", floor), box.grown(item.clearance_m).corners, True, level)


@lru_cache(4096)
def _from_above(*looks: object) -> tuple[Path | Circle, list[Path | Circle]]:
    """Its body and all its lines, about its centre."""
    parts = parts_of(Entry(**dict(zip(_LOOKS, looks, strict=True)), site_x_m=0, site_y_m=0, elevation_m=0))
    return whole(parts[0].seen_along(Z), ""), seen(view(parts))


def _placed(mark: Path | Circle, item: Entry, layer: str, level: float) -> Mark:
    x, y = item.site_x_m, item.site_y_m
    if isinstance(mark, Circle):
        return Circle(layer, (x + mark.centre[0], y + mark.centre[1]), mark.radius, level)
    return Path(layer, [(x + a, y + b) for a, b in mark.points], mark.closed, level)


def _pipe(run: Run, line: Entry) -> Pipe:
    plan = run.estimate(line)
    estimate = [*((x, y, line.from_elevation_m) for x, y in plan), (*plan[-1], line.to_elevation_m)]
    layer = "UNROUTED" if line.unrouted_because else on_floor("PIPES", run.nozzle_floors(line)[0])
    name = (line.name or str(line.line)) if run.is_routed else None
    return Pipe(layer, run.routes.get(line.line, estimate), name, line.diameter_m)


def _reaches(run: Run, item: Entry) -> Iterator[Mark]:
    x, y, z, layer = item.site_x_m, item.site_y_m, item.elevation_m, on_floor("HAZARD-REACH", item.floor)
    for scenario, radius in run.reaches(item.id).items():
        if run.summary.risk_distance == "euclidean":
            yield Circle(layer, (x, y), radius, z)
        else:
            yield Path(layer, [(x + radius, y), (x, y + radius), (x - radius, y), (x, y - radius)], True, z)
        if scenario is not None:
            height = min(1.0, radius / 20)
            yield Text(layer, f"{item.id}: {scenario}", (x, y + radius + height), height, level=z)


def _tag_spot(item: Entry, box: Box) -> tuple[Point, float, bool]:
    """Centre, height and whether upright. Each floor shifts its tags, or those of a stack would coincide."""
    (x, y), (short, long), upright = box.centre, sorted(box[2:]), box.width > box.length
    height = min(1.0, 0.5 * short, long / (len(item.id) + 1))
    shift = (item.floor % 3 - 1) * min(1.5 * height, 0.4 * (short - height))
    return (x + shift, y) if upright else (x, y + shift), height, upright
