"""A small legal site at survey coordinates, laid out by hand, with every rule of a real site that results show.

From the south-west corner: an L-shaped fence of 300 × 200 m less 100 × 80 m, two roads that cross at their centres,
two identical units with a blast each, and a control room.
"""

from dataclasses import replace

from results import sample
from results.sample import MARKUP, item

from plotplan.layout.layout import ModuleLayout, Placement, Pose
from plotplan.plant.schema import Plant

EAST, NORTH = 654_321.125, 6_543_210.25
FENCE = [(EAST + x, NORTH + y) for x, y in ((0, 0), (300, 0), (300, 120), (200, 120), (200, 200), (0, 200))]
BLAST = {"mass": 100, "heat_of_combustion": 46_860}  # 30 kg of TNT


def feature(tag, x, y, length=0, width=0, **more):
    return {"id": tag, "x": EAST + x, "y": NORTH + y, "length": length, "width": width} | more


def unit(name):
    return [
        item(f"V-{name}", name, 4, 4, 8, cost=100_000, weight=30_000, blast=BLAST),
        item(f"P-{name}", name, 2, 2, 2, cost=20_000, weight=2_000),
    ]


FEATURES = [
    feature("road", 0, 96, 300, 8, crossable=True),
    feature("lane", 146, 0, 8, 200, crossable=True),
    feature(MARKUP, 0, 50, name="Feed gas"),
    feature(
        "tank", 90, 20, 20, 20, type="tank", height=12, clearance=5, cost=1e6, exposure_radius=60, damage_factor=0.5
    ),
    feature("house", 50, -50, 20, 10, height=6, max_overpressure=7),
]
DOCUMENT = {
    "name": "fenced",
    "structure": {"floors": 2, "floor_height": 5, "max_weight": 40_000},
    "modules": {"B": {"same_as": "A"}},
    "prices": {"land": 100, "open_land": 1, "hook_up": 1000},
    "site": {"boundary": FENCE, "setback": 10, "wind_from": 270, "fence_overpressure": 20, "features": FEATURES},
    "equipment": [*unit("A"), *unit("B"), item("CR", "control", 10, 6, 4, cost=500_000, max_overpressure=20)],
    "connections": [
        {"from": MARKUP, "to": "V-A", "pipe_cost": 10},
        {"from": "V-A", "to": "P-A", "pipe_cost": 10},
        {"from": "P-A", "to": "V-B", "pipe_cost": 10},
        {"from": "P-B", "to": "tank", "pipe_cost": 10, "to_height": 12},
        {"from": "tank", "to": MARKUP, "pipe_cost": 1},
    ],
}
PLANT = Plant.model_validate(DOCUMENT)


def layout(east=0, north=0):
    """Unmoved, V-A stands at (60, 50), V-B at (60, 70), and the control room from (15, 47) to (25, 53)."""

    def module(length, width, placements, x, y):
        return ModuleLayout(length, width, placements, Pose(EAST + x + east, NORTH + y + north))

    def placed(name):
        return {f"V-{name}": Placement(2, 2, 1), f"P-{name}": Placement(7, 1, 2)}

    return {
        "A": module(8, 4, placed("A"), 58, 48),
        "B": module(8, 4, placed("B"), 58, 68),
        "control": module(10, 6, {"CR": Placement(5, 3, 1)}, 15, 47),
    }


def outcome(placed=None):
    """The repeat is solved with its original, so it has no steps."""
    result = sample.outcome(PLANT, placed or layout())
    return replace(result, modules=result.modules | {"B": replace(result.modules["B"], steps=(), seconds=0)})


def lone_module():
    """Proven optimal alone, though its line from the tie-in makes the whole cost far more than the bound."""
    plant = Plant.model_validate(
        DOCUMENT | {"equipment": unit("A"), "modules": {}, "connections": DOCUMENT["connections"][:2]}
    )
    result = sample.outcome(plant, {"A": layout()["A"]})
    cost = result.modules["A"].standalone_cost
    return replace(
        result, modules={"A": replace(result.modules["A"], objective_bound=cost, lower_bound=cost, status="optimal")}
    )
