"""A site that is turned 25° at survey coordinates, with true shapes; its roads, racks and routes are drawn by hand.

The numbers here are on the grid. Two modules stand between a new road and a main rack. From that a narrow rack crosses
a road to a round tank, and another leads north to a rack that is there already.
"""

import math
from dataclasses import replace
from functools import cache

from results import sample
from results.sample import MARKUP, item
from results.site_sample import EAST, NORTH

from plotplan.layout.layout import ModuleLayout, Placement, Pose
from plotplan.layout.pipework import Pipework, Rack
from plotplan.layout.roads import Road
from plotplan.layout.streets import Streets
from plotplan.plant.box import Box
from plotplan.plant.schema import Plant

COS, SIN = math.cos(math.radians(25)), math.sin(math.radians(25))


def surveyed(*points):
    return [(EAST + x * COS - y * SIN, NORTH + x * SIN + y * COS) for x, y in points]


def point(tag, x, y, **more):
    return {"id": tag, **dict(zip("xy", *surveyed((x, y)), strict=True)), **more}


FENCE = [(0, 0), (240, 0), (240, 140), (215, 165), (0, 165)]
HIGHWAY = [(0, 20), (160, 20), (240, 50)]
OLD_RACK = [(20, 130), (120, 130), (168, 144)]
WORKSHOP = [(8, 90), (38, 90), (38, 100), (20, 100), (20, 115), (8, 115)]
FEATURES = [
    {"id": "highway", "type": "road", "path": surveyed(*HIGHWAY), "width": 8, "crossable": True},
    {"id": MARKUP, "type": "rack", "path": surveyed(*OLD_RACK), "width": 6, "height": 10},
    point("tank", 200, 84, type="tank", diameter=26, height=12, clearance=5, cost=1e6),
    {"id": "workshop", "outline": surveyed(*WORKSHOP), "height": 7, "clearance": 4},
    point("shed", 190, 122, length=16, width=8, height=4),  # along the survey, so slanted on the grid
    point("east gate", 240, 110, type="gate"),
    point("tie-in", 30, 130),
]
DOCUMENT = {
    "name": "streets",
    "structure": {"floors": 1, "floor_height": 5},
    "prices": {"land": 100, "hook_up": 1000},
    "site": {
        "grid": {"angle": 25},
        "boundary": surveyed(*FENCE),
        "module_gap": 6,
        "wind_from": 270,
        "features": FEATURES,
        "roads": {"cost": 90, "piece_cost": 500},
    },
    "piping": {"rack": {"piece_cost": 1000, "sizes": [{"width": w, "cost": 100 * w} for w in (2, 4, 6)]}},
    "equipment": [
        item("V-1", "A", 4, 4, 9, cost=80_000, exposure_radius=20, damage_factor=0.5),
        item("V-2", "B", 4, 4, 9, cost=50_000),
    ],
    "connections": [
        {"from": "V-1", "to": "V-2", "pipe_cost": 10, "from_height": 7, "to_height": 7},
        {"from": "V-2", "to": "tank", "pipe_cost": 10, "from_height": 8, "to_height": 8},
        {"from": "V-1", "to": "tie-in", "pipe_cost": 10, "from_height": 8, "to_height": 8},
    ],
}
PLANT = Plant.model_validate(DOCUMENT)
LAYOUT = {
    "A": ModuleLayout(30, 18, {"V-1": Placement(10, 10, 1)}, Pose(50, 68)),
    "B": ModuleLayout(30, 18, {"V-2": Placement(10, 10, 1)}, Pose(100, 68)),
}
ROUTES = {
    0: ((61, 80, 7), (61, 87, 7), (109, 87, 7), (109, 80, 7)),
    1: ((111, 80, 8), (111, 89, 8), (188, 89, 8)),  # on the shell, 5 m off the tank's axis
    2: ((59, 80, 8), (59, 90, 8), (82, 90, 8), (82, 130, 8), (30, 130, 8)),
}
RACKS = Rack(Box(50, 86, 80, 6), 0), Rack(Box(130, 88, 56, 2), 0), Rack(Box(80, 92, 4, 35), 1)
ROADS = (
    Road((45, 20), (45, 62), 6),
    Road((45, 62), (150, 62), 6),
    Road((150, 20), (150, 110), 6),
    Road((150, 110), (237, 110), 6),
)
ROAD_COST = 90 * (42 + 105 + 90 + 87) + 4 * 500
RACK_COST = 600 * 80 + 200 * 56 + 400 * 35 + 3 * 1000
LINE_COST = 10 * (62 + 86 + 125 + 2 * 6) + 3 * 1000  # metres, 2 m for each bend, and the hook-ups
LAND_COST, LOSS = 100 * 80 * 18, 0.5 * 80_000  # the box around both modules; the vessel itself
ALL_IN = LINE_COST + RACK_COST + ROAD_COST + LAND_COST + LOSS


@cache
def outcome():
    return replace(sample.outcome(PLANT, LAYOUT), streets=Streets(Pipework(ROUTES, ROUTES, {}, RACKS), ROADS))


def tables():
    return sample.tables(outcome())
