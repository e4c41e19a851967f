"""Audits the rules on whole modules: their places on the site, and their likeness to those that they repeat."""

import shapely

from plotplan.layout.layout import Layout, site_box
from plotplan.layout.neighbours import within_reach
from plotplan.layout.placed import placed_features
from plotplan.layout.violation import Violation, Violations, apart, at_most
from plotplan.plant.box import Box
from plotplan.plant.schema import Plant


def of_footprints(plant: Plant, layout: Layout, tolerance: float) -> Violations:
    boxes, site = {name: module.site_box for name, module in layout.items()}, site_box(layout)
    for rule in (_module_gap, _fence, _features):
        yield from rule(plant, boxes, tolerance)
    yield from at_most("site.max_length", (), "the site's length", plant.site.max_length, site.length, tolerance)
    yield from at_most("site.max_width", (), "the site's width", plant.site.max_width, site.width, tolerance)
    for name in (name for name in plant.modules if name in layout):
        yield from _at(plant, layout, name, tolerance)
        yield from _same_as(plant, layout, name, tolerance)


def _module_gap(plant: Plant, by_name: dict[str, Box], tolerance: float) -> Violations:
    names, boxes, gap = [*by_name], [*by_name.values()], plant.site.module_gap
    for a, near in enumerate(within_reach(boxes, gap, boxes)):
        for b in (b for b in near if b > a):
            yield from apart("site.module_gap", (names[a], names[b]), gap, boxes[a].gap(boxes[b]), tolerance)


def _fence(plant: Plant, boxes: dict[str, Box], tolerance: float) -> Violations:
    if not plant.fence:
        return
    inside = shapely.Polygon(plant.fence)
    for name, box in boxes.items():
        shave = min(max(tolerance, 1e-7), box.length / 3, box.width / 3)  # a slanted fence is never met exactly
        if not inside.covers(_shape(box, shave)):
            outside = _shape(box, 0).difference(inside).area
            message = f"{outside:.5g} m² of {name} lie outside the fence"
            yield Violation("site.boundary", (name,), 0, outside, message)
        else:
            distance = inside.exterior.distance(_shape(box, 0))
            yield from apart("site.setback", (name,), plant.site.setback, distance, tolerance, "the fence")


def _shape(box: Box, shave: float) -> shapely.Polygon:
    return shapely.box(box.x + shave, box.y + shave, box.x + box.length - shave, box.y + box.width - shave)


def _features(plant: Plant, by_name: dict[str, Box], tolerance: float) -> Violations:
    features, names, boxes = [*placed_features(plant).values()], [*by_name], [*by_name.values()]
    near = within_reach([each.box for each in features], [each.item.clearance for each in features], boxes)
    for feature, positions in zip(features, near, strict=True):
        for k in positions:
            ids, gap = (names[k], feature.id), feature.outline.gap(boxes[k])
            yield from apart("site.features", ids, feature.item.clearance, gap, tolerance)


def _at(plant: Plant, layout: Layout, name: str, tolerance: float) -> Violations:
    for key, pinned in plant.modules[name].at:
        is_place = key in ("x", "y")
        actual = getattr(layout[name].site_box if is_place else layout[name].pose, key)
        if pinned is not None and abs(actual - pinned) > tolerance * is_place:
            wanted, found = (f"{value:.12g}" if is_place else str(value).lower() for value in (pinned, actual))
            message = f"{name} is pinned at {key} = {wanted}, and has {found}"
            if is_place and abs(getattr(layout[name].pose, key) - pinned) <= tolerance:
                message += f"; the pin is for its low corner, as in the column modules.at, and not for module_{key}"
            yield Violation("modules.at", (name,), float(pinned), float(actual), message)


def _same_as(plant: Plant, layout: Layout, name: str, tolerance: float) -> Violations:
    if (other := plant.modules[name].same_as) is None or other not in layout:
        return
    own, theirs, differences = layout[name], layout[other], []
    if len(own.placements) != len(theirs.placements):
        differences.append(f"it has {len(own.placements)} items, against {len(theirs.placements)}")
    if max(abs(own.length - theirs.length), abs(own.width - theirs.width)) > tolerance:
        sizes = (f"{each.length:.7g} × {each.width:.7g} m" for each in (own, theirs))
        differences.append(f"its footprint is {', against '.join(sizes)}")
    if own.pose.mirrored != theirs.pose.mirrored:
        differences.append("only one of them is mirrored")
    for item, model in zip(plant.members[name], plant.members[other], strict=False):
        a, b = own.placements[item.id], theirs.placements[model.id]
        if max(abs(a.x - b.x), abs(a.y - b.y)) > tolerance or (a.floor, a.turns) != (b.floor, b.turns):
            differences.append(f"{item.id} does not stand as {model.id} does")
    for difference in differences:
        yield Violation("modules.same_as", (name, other), None, None, f"{name} must repeat {other}, but {difference}")
