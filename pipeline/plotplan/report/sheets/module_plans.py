"""A module's sheets: a plan of each floor as it lies on the site, an elevation, and the list of its equipment."""

from collections.abc import Sequence
from functools import partial

from plotplan.plant.box import Box
from plotplan.report.cad.layers import on_floor
from plotplan.report.cad.marks import Line, Mark
from plotplan.report.sheets.dimensions import Span, ordinates, point
from plotplan.report.sheets.elevation import elevation
from plotplan.report.sheets.panels import Page, Panel, arranged
from plotplan.report.sheets.paper import SCALES
from plotplan.report.sheets.schedules import module_schedule
from plotplan.report.sheets.site_plans import GROUND, ON_EVERY_FLOOR
from plotplan.report.sheets.view import Margins, Subject, View
from plotplan.results.run import Entry, Point, area_box, bounds, item_box

_KINDS = "SHAPES", "SHAPES-BELOW", "ACCESS", "OPENINGS", "MAINTENANCE-STRIP", "KEEP-OUT", "PIPE-RUNS"
_MARGINS = Margins(25, 20, 14, 14)
_LARGEST, _SMALLEST = 50, 250  # scales. A large module is drawn smaller, rather than in parts


def module_pages(subject: Subject, module: Entry) -> list[Page]:
    """At the largest scale that takes no more sheets than the smallest legible one."""
    run, room, name = subject.run, subject.paper.room, module.module
    on = {floor: [item for item in run.members[name] if floor in run.floors_of(item)] for floor in run.floors(name)}
    boxes = [area_box(module), *map(area_box, run.access_in[name]), *map(item_box, run.members[name])]
    window, schedule = bounds(boxes).grown(1), module_schedule(subject, module)
    whole = next(
        scale for scale in SCALES if all(a <= b for a, b in zip(_MARGINS.around(window, scale), room[2:], strict=True))
    )
    legible = min(subject.legible_scale(module, items) for items in on.values())

    def pages(scale: int) -> list[Page]:
        tiles, views = _MARGINS.tiles(window, scale, room), []
        for floor, items in on.items():
            for k, tile in enumerate(tiles, 1):
                level = (floor - 1) * module.floor_height_m
                title = f"FLOOR {floor}, EL {level:+.3f}" + f", PART {k}" * (len(tiles) > 1)
                draw = partial(_floor_plan, subject, module, floor, items, title, tile, scale)
                views.append(Panel(name, _MARGINS.around(tile, scale), draw, scale, tile))
        side = elevation(subject, module, window, scale)  # a tall one may fit only if it comes first
        return min((arranged(order, [schedule], room) for order in ([*views, side], [side, *views])), key=len)

    smallest = min(legible, max(_SMALLEST, whole))
    best = pages(smallest)
    for scale in reversed([scale for scale in SCALES if max(_LARGEST, whole) <= scale < smallest]):
        if len(larger := pages(scale)) > len(best) or any(
            view.scale not in (scale, None) for page in larger for view, _ in page
        ):
            break
        best = larger
    return best


def _floor_plan(
    subject: Subject,
    module: Entry,
    floor: int,
    items: Sequence[Entry],
    title: str,
    window: Box,
    scale: int,
    corner: Point,
) -> list[Mark]:
    view, footprint = View(subject, window, scale, _MARGINS, corner), area_box(module)
    view.show([*ON_EVERY_FLOOR, *(GROUND if floor == 1 else ()), *(on_floor(kind, floor) for kind in _KINDS)])
    boxes, origin, rows = view.boxes_of(items), view.at(footprint[:2]), []
    standing = [item for item in items if item.floor == floor and window.distance_to(item.site_x_m, item.site_y_m) == 0]
    for axis in (0, 1):
        places = [
            (view.at((item.site_x_m, item.site_y_m))[axis], boxes[item.id]) for item in standing if item.id in boxes
        ]
        zero, edge = [origin[axis]] * (origin[axis] >= view.box[axis] and bool(places)), view.box[1 - axis]
        ends = view.box[axis] - 4, view.frame[axis] + view.frame[2 + axis]
        if row := ordinates(origin, [*zero, *(along for along, _ in places)], axis, edge, ends, scale, view.height):
            farthest = {along: box[1 - axis] for along, box in sorted(places, key=lambda place: place[1][1 - axis])}
            lines = (dict.fromkeys(zero, max(edge, origin[1 - axis])) | farthest).items()
            view.marks += (
                Line("CENTRE-LINES", point(axis, along, edge), point(axis, along, far)) for along, far in lines
            )
            rows += row
    view.cloud_changes(floor)
    view.start_labelling(boxes.values())
    view.add_ordinates(rows)
    _, south_east, north_east, north_west = map(view.at, footprint.corners)
    right, top = view.box.grown(7).corners[2]
    spans = Span(north_west, north_east, 0, top), Span(south_east, north_east, 1, right)
    view.dimension(span for span in spans if all(view.box.distance_to(*end) == 0 for end in span[:2]))
    view.tag(boxes)
    return view.finished(title)
