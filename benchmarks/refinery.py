"""A made-up refinery of 500 items, unlike any train: `python benchmarks/refinery.py [SEED]` prints it as JSON.

Units of five kinds and many sizes feed one another, some send recycles far upstream, and one header serves them all.
"""

import random
import sys
from itertools import pairwise

from random_module import PROTECTION

from plotplan.plant.schema import Plant

ITEMS = 500
# Ranges of length, width and height in metres; price in thousands; reach of its fire; the chance that it has one.
TYPES = {
    "column": ((2.5, 6), None, (14, 22), 1500, 30, 0.6),
    "drum": ((4, 10), (2, 3.5), (3, 5), 250, 22, 0.3),
    "exchanger": ((5, 9), (1, 2), (1.5, 2.5), 300, 0, 0),
    "pump": ((1.5, 3), (1, 1.5), (1, 2), 80, 14, 0.1),
    "furnace": ((9, 15), (6, 9), (10, 14), 5000, 35, 1),
    "reactor": ((3, 5), None, (9, 15), 3500, 38, 0.9),
    "compressor": ((8, 14), (4, 6), (4, 5), 6000, 34, 0.8),
    "cooler": ((8, 14), (5, 8), (3, 4), 600, 0, 0),
    "tank": ((9, 16), None, (6, 7), 700, 24, 0.5),
}
UNITS = {  # the items of one section, in the order of the flow, and how many sections a unit has
    "distillation": ("pump exchanger exchanger furnace column cooler drum pump", (1, 3)),
    "treater": ("drum pump exchanger reactor reactor cooler drum compressor", (1, 3)),
    "gas": ("drum compressor cooler drum column exchanger", (1, 4)),
    "preheat": ("pump exchanger exchanger exchanger drum", (2, 5)),
    "storage": ("tank pump", (2, 4)),
}


def refinery(seed: int = 0) -> Plant:
    draw = random.Random(seed)
    equipment = [{"id": "header", "module": "utilities", "length": 24, "width": 10, "height": 6, "cost": 8e6}]
    lines, units = [], []
    while len(equipment) < ITEMS:
        kind = draw.choice([*UNITS])
        section, (least, most) = UNITS[kind]
        types = (section.split() * draw.randint(least, most))[: ITEMS - len(equipment)]
        tags = [f"{kind}{len(units)}-{k}" for k in range(len(types))]
        equipment += [_item(tag, each, draw) for tag, each in zip(tags, types, strict=True)]
        lines += [(a, b, draw.randrange(900, 2600, 100)) for a, b in pairwise(tags)]
        lines += [(tags[k], tags[max(0, k - draw.randint(2, 7))], 1200) for k in range(3, len(tags), 5)]
        lines += [("header", draw.choice(tags), 500)]
        if units:
            lines.append((draw.choice(units[-4:])[-1], tags[0], 2200))
        if units and draw.random() < 0.35:
            lines.append((tags[-1], draw.choice(units)[0], 1400))
        units.append(tags)
    return Plant.model_validate(
        {
            "name": f"refinery-{seed}",
            "structure": {"floors": 3, "floor_height": 8, "floors_built": "used", "min_gap": 1.5},
            "prices": {"land": 2500, "floor_area": 700, "open_land": 1200},
            "site": {"module_gap": 6},
            "risk": {"plateau": 5, "protection": PROTECTION},
            "equipment": equipment,
            "connections": [{"from": a, "to": b, "pipe_cost": price} for a, b, price in lines],
            "spacing": [{"between": ["furnace", "compressor"], "gap": 15}, {"between": ["furnace", "tank"], "gap": 20}],
        }
    )


def _item(tag: str, kind: str, draw: random.Random) -> dict:
    lengths, widths, heights, price, reach, chance = TYPES[kind]
    length, scale = round(draw.uniform(*lengths), 1), draw.uniform(0.7, 1.3)
    item = {"id": tag, "type": kind, "length": length, "width": round(draw.uniform(*widths), 1) if widths else length}
    item |= {"height": round(draw.uniform(*heights), 1), "cost": round(1000 * price * scale, -3)}
    if kind in ("tank", "furnace", "pump"):
        item["floors"] = [1]
    if draw.random() < chance:
        item |= {"exposure_radius": round(reach * scale**0.5, 1), "damage_factor": round(draw.uniform(0.6, 0.8), 2)}
    return item


if __name__ == "__main__":
    print(refinery(*map(int, sys.argv[1:])).model_dump_json(exclude_defaults=True))
