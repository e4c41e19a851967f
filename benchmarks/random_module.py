"""Random modules with hazards, of any size: `python benchmarks/random_module.py ITEMS [SEED]` prints one as JSON."""

import random
import sys

from plotplan.plant.schema import Plant

PROTECTION = [
    {"name": "basic", "cost": 35_000, "credit": 0.98},
    {"name": "detection", "cost": 75_000, "credit": 0.92},
    {"name": "full", "cost": 190_000, "credit": 0.87},
]


def random_module(items: int, seed: int = 0) -> Plant:
    """Three floors, a third of the items hazardous, a fifth tall, and about 1.4 lines an item."""
    draw = random.Random(f"{items}/{seed}")
    equipment = []
    for k in range(items):
        item = {
            "id": f"U{k}",
            "module": "unit",
            "length": round(draw.uniform(2, 12), 1),
            "width": round(draw.uniform(1.5, 6), 1),
            "height": draw.choice([3, 4, 5, 6, 13]),
            "cost": round(10 ** draw.uniform(5, 6.7), -3),
        }
        if k % 3 == 0:
            item |= {
                "exposure_radius": round(draw.uniform(20, 45), 1),
                "damage_factor": round(draw.uniform(0.6, 0.83), 2),
            }
        equipment.append(item)
    ends = [(draw.randrange(max(0, k - 4), k), k) for k in range(1, items)]
    ends += [tuple(draw.sample(range(items), 2)) for _ in range(items // 2)]
    return Plant.model_validate(
        {
            "name": f"random-{items}-{seed}",
            "structure": {"floors": 3, "floor_height": 8, "min_gap": 1},
            "prices": {"land": 5000, "floor_area": 1000},
            "risk": {"plateau": 5, "protection": PROTECTION},
            "equipment": equipment,
            "connections": [
                {"from": f"U{a}", "to": f"U{b}", "pipe_cost": draw.randrange(800, 3000, 100)} for a, b in ends
            ],
        }
    )


if __name__ == "__main__":
    print(random_module(*map(int, sys.argv[1:])).model_dump_json(exclude_defaults=True))
