"""A small legal plant, laid out by hand, with every key for running and maintaining equipment, and with scenarios.

In `unit`, 20 × 14 m: an exchanger whose bundle is pulled 2 m out of the footprint, a row of two pumps, a drum above
them, and an air cooler on floor 2 with an open deck over it. The module is mirrored and turned on the site.
"""

from results import sample
from results.sample import MARKUP, item

from plotplan.layout.layout import ModuleLayout, Placement, Pose
from plotplan.plant.schema import Plant

FIRE = {"name": MARKUP, "frequency": 0.004, "exposure_radius": 20, "damage_factor": 0.5}
BLAST = {"name": "explosion", "frequency": 0.001, "blast": {"mass": 100, "heat_of_combustion": 46_860}}
POOL = {"name": "pool", "frequency": 0.002, "dow": {"material": "propane"}}
TANK = {"id": "tank", "x": 60, "y": 10, "length": 8, "width": 8, "height": 6, "cost": 1e5, "scenarios": [FIRE, POOL]}
DOCUMENT = {
    "name": "maintained",
    "structure": {"floors": 3, "floor_height": 5, "min_gap": 1, "access_beyond": 2},
    "prices": {"land": 100},
    "site": {"features": [TANK]},
    "risk": {"years": 25, "protection": [{"name": "deluge", "cost": 500, "credit": 0.8}]},
    "types": {"pump": {"side_by_side": True, "access": {"back": 2}}},
    "equipment": [
        item("E-1", "unit", 6, 2, 2, cost=60_000, access={"front": "100%", "left": 1}),
        item("P-1A", "unit", 3, 1, 1, type="pump", cost=10_000),
        item("P-1B", "unit", 3, 1, 1, type="pump", cost=10_000),
        item("A-1", "unit", 6, 4, 3, cost=90_000, open_above=True),
        item("V-1", "unit", 4, 2, 3, cost=50_000, scenarios=[FIRE, BLAST]),
        item("K-1", "unit", 3, 2, 2, cost=70_000, exposure_radius=10, damage_factor=0.4, frequency=0.1),
    ],
    "connections": [
        {"from": "V-1", "to": "P-1A", "pipe_cost": 10, "to_side": "front", "drop": 2},
        {"from": "P-1A", "to": "E-1", "pipe_cost": 10, "from_side": "top", "to_side": "right", "to_height": 1},
        {"from": "E-1", "to": "A-1", "pipe_cost": 10, "from_side": "left"},
    ],
}
PLANT = Plant.model_validate(DOCUMENT)
PLACEMENTS = {
    "E-1": Placement(7, 12, 1, turns=2),
    "P-1A": Placement(12, 4, 1, turns=1),
    "P-1B": Placement(14, 4, 1, turns=1),
    "A-1": Placement(4, 4, 2),
    "V-1": Placement(16, 9, 2),
    "K-1": Placement(18.5, 13, 3),
}
POSE = Pose(40, 30, turns=1, mirrored=True)  # (x, y) → (40 − y, 30 − x)


def layout(moved=None, pose=POSE):
    return {"unit": ModuleLayout(20, 14, PLACEMENTS | (moved or {}), pose)}


def tables(placed=None, **options):
    return sample.tables(sample.outcome(PLANT, placed or layout(), **options))
