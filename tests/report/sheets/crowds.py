"""Made-up layouts of any size, with every shape."""

import math
import random

from results import sample

from plotplan.layout.layout import ModuleLayout, Placement, Pose
from plotplan.plant.schema import Plant

SHAPES = (
    "vertical-vessel",
    "horizontal-vessel",
    "exchanger",
    "air-cooler",
    "pump",
    "compressor",
    "tank",
    "sphere",
    "box",
)


def crowd(modules, columns, rows):
    """Modules of small items that nearly touch, on two floors."""
    chance, equipment, layout = random.Random(0), [], {}
    abreast = math.ceil(math.sqrt(modules))
    for name in (f"unit-{number}" for number in range(modules)):
        placements = {}
        for place in range(columns * rows):
            tag = f"U{len(layout)}-E-{place}"
            equipment.append(sample.item(tag, name, 2.8, chance.uniform(1, 2.8), 3, shape=chance.choice(SHAPES)))
            placements[tag] = Placement(1.5 + 3 * (place % columns), 1.5 + 3 * (place // columns), chance.randint(1, 2))
        layout[name] = ModuleLayout(
            3 * columns, 3 * rows, placements, Pose(70 * (len(layout) % abreast), 50 * (len(layout) // abreast))
        )
    plant = Plant.model_validate({"structure": {"floors": 2, "floor_height": 5}, "equipment": equipment})
    return sample.evaluation(layout, plant)
