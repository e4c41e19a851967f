"""Puts a plant on another site, and prints it as JSON."""

import argparse
import math

from plotplan.formats.load import load_plant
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
        Feature(id="east-road", x=0, y=kerb, length=side, width=ROAD, clearance=VERGE, crossable=True),
        Feature(id="north-road", x=kerb, y=0, length=ROAD, width=side, clearance=VERGE, crossable=True),
    )
    return plant.replace(site=plant.site.replace(boundary=boundary, setback=SETBACK, features=roads))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plant")
    parser.add_argument(
        "--ell", type=float, metavar="AREA", help="inside an L-shaped fence of so many m²; else mirrored"
    )
    given = parser.parse_args()
    plant = load_plant(given.plant, notify=lambda notice: None)
    print((in_an_ell(plant, given.ell) if given.ell else mirrored(plant)).model_dump_json(exclude_defaults=True))
