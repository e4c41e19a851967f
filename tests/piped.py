"""Plants with layouts of their own, to route without solving."""

import random

from plants import item, line, plant_of

from plotplan.execution.workers import Workers
from plotplan.layout.audit import audit
from plotplan.layout.layout import ModuleLayout, Placement, Pose
from plotplan.layout.pipework import price_pipework
from plotplan.layout.pricing import price
from plotplan.layout.rack_audit import of_racks
from plotplan.layout.route_audit import RouteAudit
from plotplan.routing.stage import name_unrouted, route

LOW = {"diameter": 0.2, "reach": 100}  # so that headroom plays no part


def module(length, width, pose=(), **places):
    return ModuleLayout(
        length, width, {tag: Placement(*at, *[1] * (len(at) == 2)) for tag, at in places.items()}, Pose(*pose)
    )


def auditor(plant, layout, racks):
    return RouteAudit(plant, layout, price(plant, layout).floors_built, racks)


def routed(plant, layout, notices=None):
    """No route may have been lost to the audit, and all that are left must pass it."""
    assert audit(plant, layout) == []
    with Workers(1) as workers:
        streets = route(plant, layout, workers)
    name_unrouted(plant, streets, (notices if notices is not None else []).append)
    pipework = streets.pipework
    check = auditor(plant, layout, pipework.racks)
    assert [*of_racks(plant, layout, pipework.racks, pipework.routes, ()), *check.of_routes(pipework.routes)] == []
    assert not any("audit" in cause for cause in pipework.causes.values())
    assert sorted([*pipework.routes, *pipework.causes]) == list(range(len(plant.connections)))
    return pipework


def costs(plant, layout):
    return [each.cost for each in price_pipework(plant, routed(plant, layout)).lines.values()]


def two_modules(**piping):
    """Two lines, 12 m apart, across a gap of 20 m. The nozzles are at the rack's height."""
    items = [item(tag, height=8, module=name) for name, tags in {"west": "AB", "east": "CD"}.items() for tag in tags]
    lines = [line(*ends, 100, from_height=7, to_height=7) for ends in ("AC", "BD")]
    structure, site = {"floor_height": 12}, {"module_gap": 6}
    plant = plant_of(*items, structure=structure, site=site, connections=lines, piping={"diameter": 0.2} | piping)
    return plant, {"west": module(6, 18, A=(3, 3), B=(3, 15)), "east": module(6, 18, (26, 0), C=(3, 3), D=(3, 15))}


def crowded(seed, gap, lines=14):
    """Three modules of small items in cells, posed at random; one repeats another. Every rule of a route has a part."""
    draw = random.Random(seed)
    x, y = draw.choice([(0, 0), (512_345.67, 6_789_012.34)])
    cells = [(i, j, floor) for i in range(2) for j in range(2) for floor in (1, 2)]
    pitch, items, places = 2 + gap, [], {}
    for name in ("a", "b"):
        for k, (i, j, floor) in enumerate(draw.sample(cells, 5)):
            items.append(
                item(f"{name}{k}", draw.choice([0.9, 2]), draw.choice([0.9, 2]), draw.choice([0.6, 4.5]), name)
            )
            places[f"{name}{k}"] = gap / 2 + 1 + i * pitch, gap / 2 + 1 + j * pitch, floor
    items += [each | {"id": f"t{each['id'][1]}", "module": "t"} for each in items[:5]]
    places |= {f"t{k}": places[f"a{k}"] for k in range(5)}

    def some_line(source, target):
        heights = {key: draw.choice([0, 0, 2, 9]) for key in ("from_height", "to_height")}
        extras = {"diameter": draw.choice([0.1, 0.3, 0.5]), "rise_cost": draw.choice([0, 30]), **heights}
        return line(source, target, draw.choice([0, 5, 40]), **extras)

    inner = [
        some_line(*(f"{name}{k}" for k in draw.choices(range(5), k=2))) for name in "ab" for _ in range(lines // 2)
    ]
    inner += [each | {end: f"t{each[end][1]}" for end in ("from", "to")} for each in inner if each["from"][0] == "a"]
    outer = [some_line(draw.choice([*places, "tie", "tank"]), draw.choice([*places])) for _ in range(lines // 2)]
    features = [
        {"id": "tie", "x": x - 28, "y": y + 5},
        {"id": "tank", "x": x + 5, "y": y - 25, "length": 8, "width": 8, "height": 12},
        {"id": "road", "x": x - 20, "y": y - 30, "length": 4, "width": 80, "crossable": True},
    ]
    fence = [(x + dx, y + dy) for dx, dy in [(-30, -35), (70, -45), (60, 60), (-28, 50)]]
    lay_down = {"x": 2 * pitch, "y": 0, "length": 1, "width": 3, "floors": [1]}
    plant = plant_of(
        *items,
        structure={"floors": 2, "min_gap": gap, "maintenance_strip": 1, "keep_out": [lay_down]},
        modules={"t": {"same_as": "a"}},
        site={"module_gap": 6, "features": features, "boundary": fence},
        connections=inner + outer,
        piping={"rack": {"cost": draw.choice([0, 100])}},
    )
    layout, side = {}, 2 * pitch + 1
    for name, corner in {"a": (0, 0), "b": (side + 6, draw.uniform(-4, 4)), "t": (1, side + 12)}.items():
        turn = draw.randrange(4), layout["a"].pose.mirrored if name == "t" else draw.random() < 0.5
        box = module(side, side, (0, 0, *turn)).site_box
        pose = x + corner[0] - box.x, y + corner[1] - box.y, *turn
        layout[name] = module(side, side, pose, **{tag: at for tag, at in places.items() if tag[0] == name})
    return plant, layout
