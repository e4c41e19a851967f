"""The rows that describe a real site: its fence, its features, and the overpressure at what has a limit."""

import json
from collections.abc import Iterator

from plotplan.layout.layout import Layout
from plotplan.plant.box import Box
from plotplan.plant.hazard import safe_distance
from plotplan.plant.records.site import RACK, Feature
from plotplan.plant.schema import Plant
from plotplan.results.margins import Margin, limits_of, margins
from plotplan.results.rows import Row


def site_rows(plant: Plant, layout: Layout) -> dict[str, list[Row]]:
    corners = enumerate(plant.fence, 1)
    return {
        "features": [_feature(plant, feature) for feature in plant.site.features],
        "feature_points": [row for tag in plant.features for row in _points(plant, tag)],
        "boundary": [{"corner": number, "site_x_m": x, "site_y_m": y} for number, (x, y) in corners],
        "overpressures": [_overpressure(plant, margin) for margin in margins(plant, layout)],
        "contours": list(_contours(plant)),
    }


def box_columns(box: Box) -> Row:
    return {"site_x_m": box.x, "site_y_m": box.y, "site_length_m": box.length, "site_width_m": box.width}


def _feature(plant: Plant, feature: Feature) -> Row:
    shape = plant.shapes[feature.id]
    row = box_columns(shape.box) | {
        "id": feature.id,
        "name": feature.name,
        "type": feature.type,
        "height_m": feature.height,
        "clearance_m": feature.clearance,
        "purchase_cost": feature.cost,
        "crossable": feature.crossable,
        "shape": "circle" if shape.radius else "path" if shape.path else "box" if shape.is_box else "outline",
        "diameter_m": 2 * shape.radius or None,
        "path_width_m": shape.width if shape.path else None,
    }
    if feature.type == RACK and plant.piping:
        row |= {"low_m": plant.piping.rack.low, "high_m": plant.piping.rack.high}
    return row


def _points(plant: Plant, tag: str) -> Iterator[Row]:
    shape = plant.shapes[tag]
    outline = () if shape.radius else tuple(dict.fromkeys(shape.corners))
    for ring, points in enumerate((shape.path, outline, *shape.holes)):
        for number, (x, y) in enumerate(points, 1):
            yield {"id": tag, "ring": ring, "point": number, "site_x_m": x, "site_y_m": y}


def _overpressure(plant: Plant, margin: Margin) -> Row:
    row: Row = {
        "id": margin.target,
        "kind": "fence" if margin.target is None else "item" if margin.target in plant.items else "feature",
        "limit_kpa": margin.limit,
        "overpressure_kpa": margin.overpressure,
        "margin_kpa": margin.limit - margin.overpressure,
    }
    if worst := margin.worst:
        row |= {"hazard_id": worst.source, "distance_m": worst.distance}
        row["hazard_ids"] = json.dumps(margin.sources, ensure_ascii=False)
    return row


def _contours(plant: Plant) -> Iterator[Row]:
    for limit in sorted(set(limits_of(plant).values())):
        for tag, thing in plant.things.items():
            if thing.blasts:
                yield {"hazard_id": tag, "limit_kpa": limit, "radius_m": safe_distance(thing, limit)}
