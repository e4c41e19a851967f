"""Small plants for the solvers' tests."""

import random
import time
from pathlib import Path

from plotplan.context import Context
from plotplan.options import Options
from plotplan.plant.conflicts import plain_conflicts
from plotplan.plant.load import load_plant
from plotplan.plant.schema import Plant
from plotplan.solvers.attempt import Attempt
from plotplan.solvers.methods import solver
from plotplan.solvers.problem import pose_problem
from plotplan.stages import screen, solve_all, warm_up
from plotplan.workers import Workers

ROOT = Path(__file__).parents[1]


def example(name):
    return load_plant(ROOT / "configs" / f"{name}.yaml", notify=lambda notice: None)


def item(tag, length=2, width=2, height=2, module="m", **keys):
    return {"id": tag, "module": module, "length": length, "width": width, "height": height, **keys}


def line(source, target, pipe_cost=10, **keys):
    return {"from": source, "to": target, "pipe_cost": pipe_cost, **keys}


def plant_of(*equipment, structure=None, **keys):
    structure = {"floors": 1, "floor_height": 5} | (structure or {})
    return Plant.model_validate({"structure": structure, "equipment": equipment, **keys})


def solve(plant, workers=2, store=None, **settings):
    options = Options(**settings)
    screen(plant, options)
    warm_up(options)
    with Workers(workers) as pool:
        return solve_all(plant, Context(options, pool, store))


def attempt_with(method, plant, start=None, seconds=20, **settings):
    """One solver on one module, perhaps from a given candidate."""
    options = Options(solver=method, **settings)
    warm_up(options)
    with Workers(2) as pool:
        attempt = Attempt(pose_problem(plant), options, pool, time.monotonic() + seconds)
        attempt.offer(start)
        solver(method)(attempt)
    return attempt


def random_plant(seed, items=4, modules=1):
    """Each rule turns up in about a quarter of them. Some have no legal layout."""
    draw = random.Random(seed)
    while plain_conflicts(plant := _draw_plant(draw, items, modules)):
        pass
    return plant


def _draw_plant(draw, items, modules):
    def some(keys, share=0.25):
        return {key: value for key, value in keys.items() if draw.random() < share}

    floors, tags = draw.choice([1, 2, 2, 3]), [f"U{k}" for k in range(items)]
    equipment = []
    for k, tag in enumerate(tags):
        fire = {"exposure_radius": draw.choice([6, 12, 20]), "damage_factor": 0.7}
        hazard = draw.choice([{}, {}, {}, fire, fire, {"blast": {"mass": 2, "heat_of_combustion": 46_000}}])
        pin = some({"x": draw.choice([5, 9]), "y": 6, "floor": draw.randint(1, floors), "rotated": False}, 0.08)
        extras = some({"clearance": 1, "rotatable": False, "floors": [draw.randint(1, floors)]}, 0.15)
        sizes = draw.choice([2, 2, 4, 6]), draw.choice([2, 4]), draw.choice([2, 2, 7])
        facts = {"cost": draw.choice([0, 500, 4000]), "weight": draw.choice([1, 3]), "type": draw.choice("pq")}
        equipment.append(item(tag, *sizes, module=f"m{k * modules // items}", at=pin, **facts, **hazard, **extras))
    free_area = draw.choice([{"floor": 1}, {"floor_of": "U0"}]) | {"fraction": 0.5}
    rules = {
        "floors_built": "used",
        "overhang": True,
        "min_gap": 1,
        "edge_margin": 0.5,
        "maintenance_strip": 2,
        "free_area": [free_area],
        "max_length": draw.choice([10, 20]),
        "max_width": draw.choice([8, 14]),
        "side_step": 3,
        "keep_out": [{"x": draw.choice([0, 3]), "y": 1, "length": 2, "width": 3, "floors": draw.choice([None, [1]])}],
        "max_imbalance": 0.5,
    }
    pumping = {"horizontal_cost": 5, "rise_cost": 30, "fall_cost": 4, "from_height": 1.5, "to_height": 1}
    protection = [{"name": "a", "cost": 0, "credit": 1}, {"name": "b", "cost": 400, "credit": 0.8}]
    relations = {
        "stacks": [["U0", "U1"]],
        "spacing": [{"between": ["p", draw.choice(["p", "U2"])], "gap": 3}],
        "elevation": [{"above": tags[-1], "below": "U0", "by": 3}],
    }
    return plant_of(
        *equipment,
        structure={"floors": floors} | some(rules),
        prices=some({"land": 4, "floor_area": 1, "floor_fixed": 60, "open_land": 2}, 0.6),
        site=some({"module_gap": 2}, 0.7) | some({"max_length": 30 * modules, "max_width": 10 * modules}, 0.15),
        risk=some({"plateau": 3, "protection": protection}, 0.6) | some({"distance": "euclidean"}),
        connections=[line(*draw.choices(tags, k=2), draw.choice([5, 20]), **some(pumping)) for _ in range(items)],
        **some(relations),
    )
