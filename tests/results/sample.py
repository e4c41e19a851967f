"""A small legal plant, laid out by hand, with every kind of thing that results show and with awkward names."""

from dataclasses import replace
from datetime import UTC, datetime

from plotplan.execution.options import Options
from plotplan.execution.outcome import ModuleResult, Outcome, Step
from plotplan.layout.audit import audit
from plotplan.layout.footprint import smallest_footprint
from plotplan.layout.layout import ModuleLayout, Placement, Pose
from plotplan.layout.pricing import price
from plotplan.plant.derive import module_alone
from plotplan.plant.schema import Plant
from plotplan.results.tables import new_run_id, tabulate, tabulate_evaluation

MARKUP = "</script><img src=x onerror=alert(1)>"
FORMULA = "=1+1"
KOREAN = "압축기-1"
PATH = "../[bold]up"
NOON = datetime(2026, 3, 1, 12, 0, 0, 123456, tzinfo=UTC)


def item(tag, module, length, width, height, **more):
    return {"id": tag, "module": module, "length": length, "width": width, "height": height} | more


PLANT = Plant.model_validate(
    {
        "name": f"sample {MARKUP}",
        "structure": {"floors": 3, "floor_height": 5, "min_gap": 1},
        "modules": {
            "main": {"structure": {"keep_out": [{"x": 0, "y": 8, "length": 3, "width": 2, "floors": [1]}]}},
            PATH: {"structure": {"maintenance_strip": 2, "floors_built": "used"}},
        },
        "prices": {"land": 100, "floor_area": 10},
        "site": {"module_gap": 2},
        "risk": {"plateau": 2, "protection": [{"name": MARKUP, "cost": 500, "credit": 0.9}]},
        "equipment": [
            item("V-1", "main", 4, 2, 3, name=MARKUP, cost=50_000, exposure_radius=30, damage_factor=0.5),
            item(MARKUP, "main", 2, 2, 12, cost=80_000, clearance=1, weight=900),
            item(FORMULA, "main", 3, 1, 2, cost=9_000, dow={"material": "propane", "gauge_pressure": 900}),
            item(KOREAN, PATH, 6, 3, 4, cost=400_000, blast={"mass": 20, "heat_of_combustion": 46_000}),
            item("007", PATH, 2, 1, 1, cost=3_000),
        ],
        "connections": [
            {"from": "V-1", "to": MARKUP, "pipe_cost": 100, "to_height": 11, "name": FORMULA},
            {"from": MARKUP, "to": FORMULA, "pipe_cost": 50},
            {"from": FORMULA, "to": KOREAN, "pipe_cost": 70},
            {"from": KOREAN, "to": "007", "pipe_cost": 20},
        ],
    }
)
PLACEMENTS = {
    "main": {"V-1": Placement(2, 1, 1), MARKUP: Placement(8, 9, 1), FORMULA: Placement(1 / 3 + 1, 4, 2, turns=1)},
    PATH: {KOREAN: Placement(3, 1.5, 1), "007": Placement(8, 1, 2, turns=1)},
}
POSE = Pose(22, 12, turns=1, mirrored=True)


def layout(moved=None, pose=POSE):
    """The second module is a metre longer than it need be."""
    main, other = ({tag: (moved or {}).get(tag, at) for tag, at in part.items()} for part in PLACEMENTS.values())
    length, width = smallest_footprint(PLANT, PATH, other)
    return {
        "main": ModuleLayout(*smallest_footprint(PLANT, "main", main), main),
        PATH: ModuleLayout(length + 1, width, other, pose),
    }


def outcome(plant=PLANT, placed=None, bounded=True, **options):
    placed = placed or layout()
    pricing = price(plant, placed)
    modules = {name: _alone(plant, name, module, bounded) for name, module in placed.items()}
    site_steps = (Step("site", "search", 2, pricing.total, None),)
    return Outcome(plant, Options(**options), placed, pricing, modules, pricing.total + 1000, site_steps, 2.5)


def _alone(plant, name, module, bounded):
    module = replace(module, pose=Pose())
    cost = price(module_alone(plant, name), {name: module}).total
    bound = 0.975 * cost if bounded else None
    steps = (Step(name, "search", 0.1, 1.05 * cost, -float("inf")), Step(name, "oa", 1.5, cost, bound))
    return ModuleResult(module, "search", cost, cost, bound, bound, "feasible", 1.5, steps)


def tables(result=None, started_at=NOON, **more):
    return tabulate(result or outcome(), run_id=new_run_id(), started_at=started_at, **more)


def evaluation(placed, plant=PLANT, as_published=False):
    return tabulate_evaluation(plant, placed, price(plant, placed, as_published=as_published), audit(plant, placed))
