"""Small plants for the solvers' tests."""

import math
import random
from functools import cache
from itertools import pairwise
from pathlib import Path

import pytest

from plotplan.execution.budget import Budget
from plotplan.execution.context import Context
from plotplan.execution.options import Options
from plotplan.execution.workers import Workers
from plotplan.formats.load import load_plant
from plotplan.plant.conflicts import plain_conflicts
from plotplan.plant.derive import relabelled
from plotplan.plant.records.site import SITE
from plotplan.plant.schema import Plant, Prices
from plotplan.solvers.attempt import Attempt
from plotplan.solvers.methods import solver
from plotplan.stages import Runner, screen, solve_all, warm_up

ROOT = Path(__file__).parents[1]
NO_HURRY = 3600  # seconds. Tests stop a search by its work, so that the speed of the machine has no say.
LAST_WORK = 0.3  # seconds
AMPLE = Budget.of(math.inf)  # for what ends by itself


def example(name):
    return load_plant(ROOT / "configs" / f"{name}.yaml", notify=lambda notice: None)


def case(name):
    return load_plant(ROOT / "tests" / "data" / "cases" / f"{name}.yaml", notify=lambda notice: None)


def item(tag, length=2, width=2, height=2, module="m", **keys):
    return {"id": tag, "module": module, "length": length, "width": width, "height": height, **keys}


def line(source, target, pipe_cost=10, **keys):
    return {"from": source, "to": target, "pipe_cost": pipe_cost, **keys}


def plant_of(*equipment, structure=None, **keys):
    structure = {"floors": 1, "floor_height": 5} | (structure or {})
    return Plant.model_validate({"structure": structure, "equipment": equipment, **keys})


@cache
def _warm_up_once(solver, milp_solver, warm_start):
    warm_up(Options(solver=solver, milp_solver=milp_solver, warm_start=warm_start))


def solve(
    plant, workers=2, store=None, notify=pytest.fail, start=None, report=lambda step: None, enough=None, **settings
):
    """Once a site costs no more than `enough`, the run has only a little work left, whatever its limit."""

    def watch(step):
        report(step)
        if enough is not None and step.module == SITE and step.cost <= enough:
            context.budget.spend(max(0, context.budget.left - LAST_WORK))

    options = Options(**{"time_limit": NO_HURRY, "work_limit": 60} | settings)
    screen(plant, options)
    _warm_up_once(options.solver, options.milp_solver, options.warm_start)
    with Workers(workers) as pool:
        context = Context(options, pool, store, watch, notify, start)
        return solve_all(plant, context, Runner())


def gets_below(cost, plant, **settings):
    """Whether a run does so before it settles. It is stopped there, so a long time limit costs nothing."""

    class Reached(BaseException):
        pass

    def watch(step):
        if (step.module == SITE or not plant.has_site_stage) and step.cost is not None and step.cost < cost:
            raise Reached

    try:
        return solve(plant, workers=1, report=watch, work_limit=600, **settings).pricing.total < cost
    except Reached:
        return True


def attempt_with(method, plant, start=None, work=20, **settings):
    """One solver on one module, perhaps from a given candidate."""
    options = Options(solver=method, **settings)
    _warm_up_once(options.solver, options.milp_solver, options.warm_start)
    with Workers(2) as pool:
        attempt = Attempt(plant, options, pool, Budget.of(NO_HURRY, work))
        attempt.offer(start)
        solver(method)(attempt)
    return attempt


def chain(modules, size=3, **keys):
    """Modules of unlike items along one line, each with a fire that reaches its neighbours."""
    draw = random.Random(modules)
    fire = {"exposure_radius": 12, "damage_factor": 0.5}
    items = [
        item(f"U{m}-{k}", draw.randint(2, 6), draw.randint(1, 4), module=f"m{m}", cost=900, **({} if k else fire))
        for m in range(modules)
        for k in range(size)
    ]
    lines = [line(a["id"], b["id"]) for a, b in pairwise(items)]
    usual = {"structure": {"floors": 2}, "prices": {"land": 10}, "site": {"module_gap": 2}, "connections": lines}
    return plant_of(*items, **usual | keys)


def random_plant(seed, items=4, modules=1):
    """Each rule turns up in about a quarter of them. Some have no legal layout."""
    draw = random.Random(seed)
    while plain_conflicts(plant := _draw_plant(draw, items, modules)):
        pass
    return plant


def maintained_plant(seed, items=4, modules=1):
    """A random plant that also has a few of the keys for running and maintaining it."""
    draw = random.Random(f"maintained {seed}")
    while plain_conflicts(plant := with_maintenance(_draw_plant(draw, items, modules), draw)):
        pass
    return plant


def with_maintenance(plant, draw):
    def some(keys, share=0.2):
        return {key: value for key, value in keys.items() if draw.random() < share}

    keys, sides = plant.model_dump(mode="json", exclude_defaults=True), ["front", "back", "left", "right"]
    fire = {"name": "fire", "exposure_radius": 7, "damage_factor": 0.8, "frequency": 0.02}
    blast = {"name": "blast", "blast": {"mass": 2, "heat_of_combustion": 46_000}}
    for each in keys["equipment"]:
        each |= some({"access": {side: draw.choice([1, 3, "110%"]) for side in draw.choices(sides, k=2)}}, 0.35)
        each |= some({"open_above": True, "max_from_edge": draw.choice([1, 2]), "frequency": 0.01})
        if not each.keys() & {"blast", "exposure_radius"}:
            each |= some({"scenarios": [fire, blast]}, 0.1)
        if "rotated" not in each.setdefault("at", {}):
            each["at"] |= some({"turns": draw.choice([0, 1, 2, 3] if each.get("rotatable", True) else [0, 2])}, 0.06)
    for each in keys["connections"]:
        each |= some({"from_side": draw.choice([*sides, "top"]), "to_side": draw.choice([*sides, "top"])}, 0.3)
        each |= some({"drop": draw.choice([0, 1])}, 0.1)
    neighbours = [item.id for item in draw.choice([*plant.members.values()])]
    keys |= some({"rows": [draw.sample(neighbours, min(len(neighbours), draw.choice([2, 2, 3])))]}, 0.4)
    keep, of = (draw.choice([*plant.named]) for _ in range(2))
    keys |= some({"near": [{"keep": keep, "of": of, "within": draw.choice([1, 3, 6])}]}, 0.35)
    keys["structure"] |= some({"access_beyond": draw.choice([1, 4])}, 0.5)
    return Plant.model_validate(keys | {"risk": keys.get("risk", {}) | {"years": 20}})


def repriced(plant, seed):
    """With about a third of its prices drawn anew, from 1 to 1e15, and always a hazard beside a dear item."""
    draw = random.Random(seed)

    def anew(record, *keys):
        return record.replace(**{key: 10 ** draw.uniform(0, 15) for key in keys if draw.random() < 0.12})

    hazard, dear, *others = (anew(each, "cost") for each in plant.equipment)
    if not hazard.blast:
        hazard = hazard.replace(exposure_radius=draw.choice([6, 12]), damage_factor=0.7)
    if draw.random() < 0.7:  # or its damage to itself would dwarf all else
        hazard = hazard.replace(cost=0)
    return plant.replace(
        equipment=(hazard, dear.replace(cost=10 ** draw.uniform(6, 15), exposure_radius=None, blast=None), *others),
        connections=tuple(anew(each, "horizontal_cost", "rise_cost", "fall_cost") for each in plant.connections),
        prices=anew(plant.prices, "land", "floor_fixed"),
        risk=plant.risk.replace(protection=tuple(anew(each, "cost") for each in plant.risk.protection)),
    )


def odd_plant(seed):
    """Unconnected parts, lone items, no prices, pins and tight limits; with labels, some labels or none."""
    draw = random.Random(f"odd {seed}")
    while plain_conflicts(plant := _draw_odd_plant(draw)) and draw.random() < 0.8:
        pass
    return plant


def random_site(seed, items=6):
    """Two random modules, perhaps a repeat of the first, and each rule of a real site in about half of them."""
    draw = random.Random(f"site {seed}")
    while plain_conflicts(plant := _draw_site(draw, items)):
        pass
    return plant


def _draw_site(draw, items):
    def some(keys):
        return {key: value for key, value in keys.items() if draw.random() < 0.5}

    keys = random_plant(draw.random(), items, modules=2).model_dump(mode="json", exclude_defaults=True)
    x, y = draw.choice([(0, 0), (-300, 40), (512_345.67, 6_789_012.34)])
    blast = {"mass": 2, "heat_of_combustion": 46_000}
    corners = [(0, 0), (130, 8), (120, 60), (70, 55), (65, 110), (-5, 100)][:: draw.choice([1, -1])]
    road = {"id": "road", "type": "q", "x": x + 30, "y": y, "length": 4, "width": 100, "clearance": 1}
    tank = {"id": "tank", "x": x + 50, "y": y + 20, "length": 9, "width": 6, "cost": 3000, "blast": blast}
    house = {"id": "house", "x": x + 60, "y": y + 28, "length": 3, "width": 3, "cost": 900, "max_overpressure": 30}
    features = [each for each in (road, tank, house, {"id": "tie", "x": x, "y": y + 50}) if draw.random() < 0.6]
    keys["site"] = keys.get("site", {}) | {"features": features, "wind_from": draw.choice([0, 90, 200, 315])}
    if draw.random() < 0.7:
        keys["site"] |= {"boundary": [(x + dx, y + dy) for dx, dy in corners]}
        keys["site"] |= some({"setback": 3, "fence_overpressure": 20})
    ends = [each["id"] for each in (*features, *keys["equipment"][:2])]
    keys["connections"] += [line(each["id"], draw.choice(ends)) for each in features]
    keys["prices"] = keys.get("prices", {}) | some({"hook_up": 70})
    keys["equipment"][-1] |= some({"max_overpressure": 25})
    keys["modules"] = (
        {"m1": {"at": some({"x": x + 85, "y": y + 20, "turns": 1, "mirrored": True})}} if draw.random() < 0.4 else {}
    )
    if draw.random() < 0.5:
        first = [each for each in keys["equipment"] if each["module"] == "m0"]
        keys["equipment"] += [
            item(f"T{k}", each["length"], each["width"], each["height"], "repeat", weight=1, cost=50)
            for k, each in enumerate(first)
        ]
        keys["connections"] += [line("T0", "T2"), line("T1", "U1")]
        keys["modules"]["repeat"] = {"same_as": "m0", "at": some({"mirrored": True, "turns": 2})}
    return Plant.model_validate(keys | some({"upwind": [{"keep": "U3", "of": draw.choice([*ends, "U4"]), "by": 6}]}))


def _draw_odd_plant(draw):
    count = draw.choice([1, 2, 3, 4, 5, 6, 8])
    plant = _draw_plant(draw, max(3, count), draw.randint(1, 4))
    if count < 3:
        structure = plant.structure.replace(free_area=())
        plant = plant.replace(
            equipment=plant.equipment[:count], structure=structure, stacks=(), elevation=(), spacing=()
        )
    keep = draw.choice([0, 0.5, 1])
    lines = [each for each in plant.connections if {each.source, each.target} <= plant.items.keys()]
    plant = plant.replace(connections=tuple(each for each in lines if draw.random() < keep))
    if draw.random() < 0.25:
        plant = plant.replace(prices=Prices())
    if draw.random() < 0.4:
        limits = {"max_length": draw.choice([8, 12]), "max_width": draw.choice([5, 8])}
        plant = plant.replace(structure=plant.structure.replace(**limits))
    if draw.random() < 0.3:
        plant = plant.replace(site=plant.site.replace(max_length=draw.choice([10, 20]), max_width=draw.choice([8, 14])))
    labelled = draw.choice([0, 0.5, 1])
    labels = {each.id: each.module if draw.random() < labelled else None for each in plant.equipment}
    return relabelled(plant, labels | {tag: labels[stack[0]] for stack in plant.stacks for tag in stack})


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
