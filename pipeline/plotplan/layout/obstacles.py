"""What the pieces of new racks and roads keep away from."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import shapely

from plotplan.layout.layout import Layout
from plotplan.layout.neighbours import within_reach
from plotplan.layout.placed import place
from plotplan.layout.violation import TOLERANCE, Violation, apart
from plotplan.plant.box import Box
from plotplan.plant.schema import Plant
from plotplan.plant.shapes import Shape, geometry_of


class Obstacle(NamedTuple):
    name: str
    shape: Shape
    rule: str
    gap: float = 0


def footprints(layout: Layout, rule: str) -> list[Obstacle]:
    return [Obstacle(name, Shape.of_box(*module.site_box), rule) for name, module in layout.items()]


def features_of_type(plant: Plant, kind: str) -> dict[str, Shape]:
    return {feature.id: plant.shapes[feature.id] for feature in plant.site.features if feature.type == kind}


def spacing_from(plant: Plant, kind: str) -> dict[str, float]:
    """The gap between that type and each id or type that a rule pairs it with."""
    rules = sorted(plant.spacing, key=lambda rule: rule.gap)
    return {other: rule.gap for rule in rules for own, other in (rule.between, rule.between[::-1]) if own == kind}


def spaced_from(plant: Plant, layout: Layout, kind: str) -> list[Obstacle]:
    """The items and features that `spacing` keeps from a new rack or road. It may always join its own kind."""
    rising = sorted(spacing_from(plant, kind).items(), key=lambda each: each[1])
    gaps = {tag: gap for name, gap in rising for tag in plant.named.get(name, ())}
    items = {tag: Shape.of_box(*each.site_box) for tag, each in place(plant, layout).items()} if gaps else {}
    shapes, alike = items | plant.shapes, features_of_type(plant, kind)
    return [Obstacle(tag, shapes[tag], "spacing", gap) for tag, gap in gaps.items() if tag not in alike]


def too_near(kind: str, pieces: Sequence[Box], obstacles: Sequence[Obstacle]) -> Iterator[tuple[int, Violation]]:
    """With the position of the piece. The ids are its name and the obstacle's."""
    near = within_reach([each.shape.box for each in obstacles], [each.gap for each in obstacles], pieces)
    for (name, shape, rule, required), positions in zip(obstacles, near, strict=True):
        for k in positions:
            ids, gap = (piece_name(kind, k), name), shape.gap(pieces[k])
            if required:
                yield from ((k, violation) for violation in apart(rule, ids, required, gap, TOLERANCE))
            elif gap < -TOLERANCE:
                yield k, Violation(rule, ids, 0, gap, f"{ids[0]} overlaps {name} by {-gap:.5g} m")


def outside_the_fence(plant: Plant, pieces: Sequence[Box]) -> Iterator[tuple[int, shapely.Polygon]]:
    """Each part that is, with the position of its piece."""
    if plant.fence:
        shapely.prepare(inside := shapely.Polygon(plant.fence))
        for k, box in enumerate(pieces):
            if not inside.covers(shaved := geometry_of(box.grown(-TOLERANCE))):
                yield from ((k, part) for part in shapely.get_parts(shaved.difference(inside)) if not part.is_empty)


def leaves_the_fence(kind: str, position: int, part: shapely.Polygon) -> Violation:
    name, (x, y) = piece_name(kind, position), part.centroid.coords[0]
    message = f"{name} leaves the fence at ({x:.1f}, {y:.1f}), where {part.area:.4g} m² of it lie outside"
    return Violation("site.boundary", (name,), 0, part.area, message)


def piece_name(kind: str, position: int) -> str:
    return f"{kind} {position + 1}"
