"""Random sites with roads and racks, at any angle, and rough layouts on them."""

import random

from plants import item, line, plant_of

from plotplan.plant.grid import Grid

SIZES = [{"width": 2, "cost": 180}, {"width": 4, "cost": 340}, {"width": 6, "cost": 500}]


def roomy_site(seed):
    """Three to six modules of two items. Each key of the streets is in about half of the sites."""
    draw = random.Random(f"streets {seed}")

    def maybe(**keys):
        return keys if draw.random() < 0.5 else {}

    grid = Grid(draw.uniform(-180, 180), draw.choice([(0, 0), (512_345.67, 6_789_012.34)]))
    askew = draw.choice([0, 0, draw.uniform(-25, 25)])  # the metres by which the far side of the site is shifted

    def at(x, y):
        return grid.in_survey(x + askew * y / 200, y)

    def point(x, y):
        return dict(zip("xy", at(x, y), strict=True))

    road = {"id": "road", "type": "road", "width": 8, "clearance": 2, "crossable": True}
    road["path"] = [at(-5, 30), at(150, 30), at(265, draw.uniform(10, 60))]
    gate = {"id": "gate", "type": "gate", **point(*draw.choice([(0, 120), (130, 0)]))}
    hut = [at(x, y) for x, y in [(20, 60), (40, 60), (40, 70), (30, 70), (30, 80), (20, 80)]]
    features = [
        *draw.choice([[road], [gate], [road, gate]]),
        {"id": "tank", "type": "tank", **point(225, 150), "diameter": 20, "height": 12, **maybe(clearance=10)},
        {"id": "hut", "type": "building", "outline": hut, "height": 8, **maybe(clearance=5)},
        {"id": "tie", **point(draw.uniform(40, 200), draw.uniform(185, 197))},
    ]
    if draw.random() < 0.5:
        path = [grid.in_survey(60, 170), grid.in_survey(170, 170)]
        features.append({"id": "old", "type": "rack", "path": path, "width": 6, **maybe(clearance=1)})
    names = [f"m{k}" for k in range(draw.randint(3, 6))]
    items = [
        item(f"{name}{tag}", draw.uniform(2, 9), draw.uniform(1, 4), draw.uniform(2, 12), name)
        for name in names
        for tag in "ab"
    ]
    items[0]["type"] = "heater"
    tags = [each["id"] for each in items]
    pairs = [draw.sample(tags, 2) for _ in range(2 * len(names))]
    pairs += [(draw.choice(tags), end) for end in ("tank", "tie", draw.choice(["tank", "tie", "hut"]))]
    heights = [{"from_height": draw.uniform(1, 8), "to_height": draw.uniform(1, 8)} for _ in pairs]
    lines = [
        line(*pair, draw.uniform(20, 200), diameter=draw.choice([0.1, 0.3, 0.5]), **keys)
        for pair, keys in zip(pairs, heights, strict=True)
    ]
    roads = {**maybe(cost=90), **maybe(piece_cost=1000), **maybe(reach=3), **maybe(max_dead_end=80)}
    return plant_of(
        *items,
        structure={"min_gap": 2, "edge_margin": 1.5, "floor_height": 13, **maybe(maintenance_strip=3)},
        prices={"land": 15, "open_land": 3},
        site={
            "grid": {"angle": grid.degrees},
            "boundary": [at(0, 0), at(260, 0), at(260, 170), at(230, 200), at(0, 200)],
            "setback": 10,
            "module_gap": draw.choice([6, 9]),
            "features": features,
            "roads": roads,
        },
        spacing=[{"between": ["heater", kind], "gap": 8} for kind in draw.choice([[], ["rack"], ["rack", "road"]])],
        connections=lines,
        piping={"rack": {**draw.choice([{}, {"cost": 500}, {"sizes": SIZES}]), **maybe(piece_cost=2000)}},
    )
