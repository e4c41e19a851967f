"""Puts a plant on another site, and prints it as JSON."""

import argparse
import math

from plotplan.formats.load import load_plant
from plotplan.plant.grid import Grid
from plotplan.plant.records.site import Feature
from plotplan.plant.schema import Plant

EAST, NORTH = 3_512_345.67, 6_789_012.34  # survey coordinates
SETBACK, ROAD, VERGE = 5.0, 8.0, 2.0  # metres


def mirrored(plant: Plant) -> Plant:
    """East for west, the wind too, and moved to survey coordinates. No module may be pinned."""
    site = plant.site
    features = (each.replace(x=EAST - each.x - each.length, y=NORTH + each.y) for each in site.features)
    boundary = tuple((EAST - x, NORTH + y) for x, y in site.boundary or ())
    wind = None if site.wind_from is None else -site.wind_from % 360
    return plant.replace(site=site.replace(boundary=boundary or None, features=tuple(features), wind_from=wind))


def in_an_ell(plant: Plant, area: float) -> Plant:
    """A square less a quarter, with a road along each arm. The fence holds `area`, roads and setback included."""
    side = math.sqrt(area / 0.75)
    half, kerb = side / 2, side / 4 - ROAD / 2
    boundary = (0.0, 0.0), (side, 0.0), (side, half), (half, half), (half, side), (0.0, side)
    roads = (
        Feature(id="east-road", type="road", x=0, y=kerb, length=side, width=ROAD, clearance=VERGE, crossable=True),
        Feature(id="north-road", type="road", x=kerb, y=0, length=ROAD, width=side, clearance=VERGE, crossable=True),
    )
    return plant.replace(site=plant.site.replace(boundary=boundary, setback=SETBACK, features=roads))


def turned(plant: Plant, degrees: float) -> Plant:
    """The whole survey, about the fence's first corner. The site must have a grid, and no feature may be a box."""
    site, survey = plant.site, Grid(degrees, plant.site.boundary[0])

    def moved(points):
        return points and tuple(survey.in_survey(x - survey.origin[0], y - survey.origin[1]) for x, y in points)

    def feature(each):
        [(x, y)] = [(None, None)] if each.x is None else moved([(each.x, each.y)])
        return each.replace(x=x, y=y, outline=moved(each.outline), path=moved(each.path))

    changes = {"boundary": moved(site.boundary), "features": tuple(map(feature, site.features))}
    return plant.replace(site=site.replace(wind_from=(site.wind_from - degrees) % 360, **changes))


def with_streets(plant: Plant) -> Plant:
    """Racks, and roads from one along the south side of a square fence that holds ten times the items' area."""
    side = round(math.sqrt(10 * sum(item.length * item.width for item in plant.equipment)))
    site = {
        "module_gap": 9,
        "setback": SETBACK,
        "boundary": [(0, 0), (side, 0), (side, side), (0, side)],
        "features": [{"id": "road", "type": "road", "x": 0, "y": 0, "length": side, "width": ROAD, "crossable": True}],
        "roads": {"cost": 900, "piece_cost": 10_000},
    }
    structure, piping = plant.structure.replace(min_gap=2, edge_margin=1.5), {"rack": {"cost": 5000}}
    return Plant.model_validate(plant.replace(structure=structure).document() | {"site": site, "piping": piping})


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plant")
    parser.add_argument("--ell", type=float, metavar="AREA", help="inside an L-shaped fence of so many m²")
    parser.add_argument("--turn", type=float, metavar="DEGREES", help="with its survey turned")
    parser.add_argument("--streets", action="store_true", help="inside a square fence, with roads and racks")
    given = parser.parse_args()
    plant = load_plant(given.plant, notify=lambda notice: None)
    if given.ell or given.turn:
        plant = in_an_ell(plant, given.ell) if given.ell else turned(plant, given.turn)
    else:
        plant = with_streets(plant) if given.streets else mirrored(plant)
    print(plant.model_dump_json(exclude_defaults=True))
