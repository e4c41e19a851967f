"""Warnings of what is probably a mistake in the fence, the features and the streets."""

from itertools import pairwise

from plotplan.formats.draft import Faults
from plotplan.formats.readers.tabular.headers import normalised
from plotplan.plant.box import Box
from plotplan.plant.records.site import GATE, RACK, ROAD
from plotplan.plant.schema import Plant

LARGEST_SITE = 10_000  # metres across; also how far outside the fence a feature is expected
SMALLEST_SITE = 2


def _fence_size(plant: Plant) -> Faults:
    if plant.site.boundary:
        sides = [max(along) - min(along) for along in zip(*plant.site.boundary, strict=True)]
        if not SMALLEST_SITE <= max(sides) <= LARGEST_SITE:
            yield ("site", "boundary"), f"a fence of {sides[0]:,g} × {sides[1]:,g} m is implausible, so check its unit"


def _far_features(plant: Plant) -> Faults:
    if not (plant.site.boundary and plant.features):
        return
    (west, east), (south, north) = ((min(along), max(along)) for along in zip(*plant.fence, strict=True))
    fence = Box(west, south, east - west, north - south)
    for position, feature in enumerate(plant.site.features):
        if (gap := plant.shapes[feature.id].gap(fence)) > LARGEST_SITE:
            yield ("site", "features", position), f"lies {gap:,.0f} m from the fence, so check its unit and origin"


def _spacing_from_nothing(plant: Plant) -> Faults:
    needs = {RACK: "" if plant.piping else "piping", ROAD: "" if plant.site.roads else "site.roads"}
    for position, rule in enumerate(plant.spacing):
        for end, name in enumerate(rule.between):
            if needs.get(name) and name not in plant.named:
                text = f"has no effect, as no feature is a {name}, and none is planned without {needs[name]}"
                yield ("spacing", position, "between", end), text


def _misspelt_streets(plant: Plant) -> Faults:
    in_use = (
        [RACK] * bool(plant.piping) + [ROAD] * bool(plant.piping or plant.site.roads) + [GATE] * bool(plant.site.roads)
    )
    for position, feature in enumerate(plant.site.features):
        if (meant := normalised(feature.type or "").removesuffix("s")) in in_use and meant != feature.type:
            yield ("site", "features", position, "type"), f"{feature.type} is not used as a {meant}; write {meant}"


def _slanting_racks(plant: Plant) -> Faults:
    for position, feature in enumerate(plant.site.features):
        if feature.type == RACK and plant.piping:
            from plotplan.plant.shapes import SURVEY_ERROR

            shape = plant.shapes[feature.id]
            sides = pairwise(shape.path) if shape.path else shape.edges
            if shape.radius or any(min(abs(a[0] - b[0]), abs(a[1] - b[1])) > SURVEY_ERROR for a, b in sides):
                grid = f"the plant grid, which is turned by {plant.site.on_grid.grid.degrees:.6g}°"
                yield ("site", "features", position), f"pipes cannot use this rack where it does not lie along {grid}"


CHECKS = _spacing_from_nothing, _fence_size, _far_features, _misspelt_streets, _slanting_racks
