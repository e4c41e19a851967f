"""For each rule, a plant whose optimum it changes. Both optima are worked out by hand."""

import copy

import pytest
from plants import item, line, plant_of, solve

LAND = {"land": 1}
TWO_FLOORS = {"floors": 2}
FIRE = {"exposure_radius": 10, "damage_factor": 1}
SCENARIOS = [FIRE | {"name": "small", "exposure_radius": 5}, FIRE | {"name": "large", "frequency": 0.002}]
OPTIONS = [{"name": "none", "cost": 0, "credit": 1}, {"name": "wall", "cost": 5, "credit": 0}]


def case(name, before, after, rule, base=None):
    return pytest.param(base or {}, rule, before, after, id=name)


# Unless the base says otherwise: two 2 m cubes on one floor, a pipe at 10 a metre, land at 1. Side by side: 20 + 8.
CASES = [
    case("min_gap", 28, 30 + 10, {"structure": {"min_gap": 1}}),
    case("edge_margin", 28, 20 + 24, {"structure": {"edge_margin": 1}}),
    case("maintenance_strip", 28, 20 + 2 * 7, {"structure": {"maintenance_strip": 3}}),
    case("free_area", 28, 20 + 16, {"structure": {"free_area": [{"floor": 1, "fraction": 0.5}]}}),
    case("free_area.floor_of", 28, 20 + 32, {"structure": {"free_area": [{"floor_of": "A", "fraction": 0.75}]}}),
    case("side_step", 28, 20 + 18, {"structure": {"side_step": 3}}),
    case("keep_out", 28, 20 + 5 * 2, {"structure": {"keep_out": [{"x": 0, "y": 0, "length": 1, "width": 9}]}}),
    case("clearance", 28, 30 + 6 * 4, {"A": {"clearance": 1}}),
    case(
        "max_length, max_width", 28, 50 + 4, {"structure": {"max_length": 3, "max_width": 3}}, {"structure": TWO_FLOORS}
    ),
    case("site limits", 28, 50 + 4, {"site": {"max_length": 3, "max_width": 3}}, {"structure": TWO_FLOORS}),
    case(
        "site limits, turned",
        20 + 14,
        20 + 20,
        {"site": {"max_length": 5, "max_width": 6}},
        {"structure": {"maintenance_strip": 3}},
    ),
    case("max_imbalance", 28, 20 + 10, {"structure": {"max_imbalance": 0}}, {"A": {"weight": 3}, "B": {"weight": 1}}),
    case("at", 28, 20 + 6 * 2, {"A": {"at": {"x": 5, "y": 1}}}),
    case("at.floor", 28, 50 + 4, {"B": {"at": {"floor": 2}}}, {"structure": TWO_FLOORS, "A": {"at": {"floor": 1}}}),
    case("floors", 28, 50 + 4, {"A": {"floors": [1]}, "B": {"floors": [2]}}, {"structure": TWO_FLOORS}),
    case("stacks", 28, 50 + 4, {"stacks": [["A", "B"]]}, {"structure": TWO_FLOORS}),
    case(
        "elevation", 28, 100 + 4, {"elevation": [{"above": "A", "below": "B", "by": 6}]}, {"structure": {"floors": 3}}
    ),
    case(
        "spacing",
        28,
        60 + 16,
        {"spacing": [{"between": ["pump", "B"], "gap": 4}]},
        {"structure": TWO_FLOORS, "A": {"type": "pump"}},
    ),
    case(
        "rotatable",
        20 + 32,
        50 + 80,
        {"A": {"rotatable": False}, "B": {"rotatable": False}},
        {"A": {"length": 8}, "B": {"width": 8}},
    ),
    case("tall item", 50 + 400, 20 + 800, {"A": {"height": 6}}, {"structure": TWO_FLOORS, "prices": {"land": 100}}),
    case(
        "overhang",
        20 + 800,
        50 + 400,
        {"structure": {"overhang": True}},
        {"structure": TWO_FLOORS, "prices": {"land": 100}, "A": {"height": 6}},
    ),
    case(
        "floors_built",
        50 + 4 * 21 + 60,
        20 + 8 * 11 + 30,
        {"structure": {"floors_built": "used"}},
        {"structure": TWO_FLOORS, "prices": {"floor_area": 10, "floor_fixed": 30}},
    ),
    case("nozzle heights", 28, 4, {"line": {"from_height": 5}}, {"structure": TWO_FLOORS}),
    case(
        "rise_cost",
        4,
        4 + 100,
        {"line": {"rise_cost": 20}},
        {"structure": TWO_FLOORS, "A": {"floors": [1]}, "B": {"floors": [2]}, "line": {"pipe_cost": 0}},
    ),
    case("horizontal_cost", 28, 50 + 4, {"line": {"horizontal_cost": 20}}, {"structure": TWO_FLOORS}),
    case("exposure", 28, 100 + 24, {"A": FIRE}, {"B": {"cost": 1000}}),
    case("plateau", 100 + 24, 28 + 90, {"risk": {"plateau": 9}, "B": {"cost": 90}}, {"A": FIRE, "B": {"cost": 1000}}),
    case("protection", 100 + 24, 28 + 5, {"risk": {"protection": OPTIONS}}, {"A": FIRE, "B": {"cost": 1000}}),
    case(
        "euclidean",
        100 + 7 * 2,
        50 + 10 * 75**0.5 + 2 * (2 + 75**0.5),
        {"risk": {"distance": "euclidean"}},
        {"structure": TWO_FLOORS, "A": FIRE | {"floors": [1]}, "B": {"cost": 1000, "floors": [2]}},
    ),
    case("module structure", 28, 30 + 10, {"modules": {"m": {"structure": {"min_gap": 1}}}}),
    case(
        "dow",
        28,
        12 * 0.256032 * 42 + 4,
        {"A": {"dow": {"material": "propane", "f1": 1, "f2": 2}}},
        {"B": {"cost": 1000}},
    ),
    # The space lies in line with both.
    case("access", 28, 20 + 7 * 2, {"A": {"access": {"front": 3}}}),
    case("access on both ends", 28, 20 + 8 * 4, {"A": {"access": {"front": 3, "back": "150%"}}}),
    case("access all round", 28, 30 + 6 * 4, {"A": {"access": dict.fromkeys(("front", "back", "left", "right"), 1)}}),
    case("access_beyond", 34, 20 + 5 * 2, {"structure": {"access_beyond": 2}}, {"A": {"access": {"front": 3}}}),
    case(
        "access spaces overlap",
        20 + 7 * 2,
        20 + 5 * 4,
        {"B": {"access": {"front": 3}}},
        {"A": {"access": {"front": 3}}},
    ),
    case("types", 28, 34, {"types": {"pump": {"access": {"back": 3}}}}, {"A": {"type": "pump"}}),
    # Pinned to face the low edge, its space cannot be shared with the strip.
    case(
        "at.turns",
        20 + 5 * 4,
        20 + 8 * 4,
        {"A": {"at": {"turns": 3}}},
        {
            "A": {"access": {"front": 3}},
            "structure": {"maintenance_strip": 3, "max_length": 4, "min_gap": 0},
            "B": {"access": {"front": 3}},
            "rows": [["A", "B"]],
        },
    ),
    case(
        "open_above",
        54,
        70 + 8,
        {"A": {"open_above": True}},
        {"structure": TWO_FLOORS, "A": {"floors": [1]}, "B": {"floors": [2]}},
    ),
    # Over the middle of the 10 m square, or 2.5 m to one side.
    case(
        "max_from_edge",
        150,
        175,
        {"B": {"max_from_edge": 1.5}},
        {"structure": TWO_FLOORS, "A": {"length": 10, "width": 10}, "line": {"pipe_cost": 10}, "B": {"floors": [2]}},
    ),
    # The fire would hold them 10 m apart.
    case("rows", 124, 28 + 800, {"rows": [["A", "B"]]}, {"A": FIRE, "B": {"cost": 1000}}),
    case(
        "rows keep access",
        20 + 8,
        50 + 7 * 2,
        {"A": {"access": {"left": 3, "right": 3}}, "structure": {"access_beyond": 3}},
        {"rows": [["A", "B"]]},
    ),
    # Corner to corner they are out of the fire's reach, and yet at a gap of 3 m.
    case("near", 124, 100 + 7 * 7, {"near": [{"keep": "B", "of": "A", "within": 3}]}, {"A": FIRE, "B": {"cost": 1000}}),
    case("sides", 28, 0 + 8, {"line": {"from_side": "left", "to_side": "back"}}),
    # Abreast, their fronts are as far apart as their centres, and the front of one is 4 m from the back of the other.
    case("sides in a row", 28, 40 + 8, {"line": {"from_side": "front", "to_side": "back"}}, {"rows": [["A", "B"]]}),
    case("top", 28, 30 + 4, {"line": {"from_side": "top"}}, {"structure": TWO_FLOORS}),
    case("drop", 28, 50 + 4, {"line": {"drop": 1}}, {"structure": TWO_FLOORS}),
    # One chance in twenty, of 0.8 × 1000.
    case(
        "frequency", 124, 28 + 40, {"A": {"frequency": 0.002}, "risk": {"years": 25}}, {"A": FIRE, "B": {"cost": 1000}}
    ),
    case("risk.frequency", 124, 28 + 40, {"risk": {"years": 25, "frequency": 0.002}}, {"A": FIRE, "B": {"cost": 1000}}),
    # B leaves the reach of the certain fire, 5 m, and stays within that of the unlikely one: half of 0.05 × 1000.
    case("scenarios", 28, 50 + 14 + 25, {"A": {"scenarios": SCENARIOS}, "risk": {"years": 25}}, {"B": {"cost": 1000}}),
]


def build(*layers):
    keys = {"A": {}, "B": {}, "line": {}, "prices": dict(LAND)}
    for layer in copy.deepcopy(layers):
        for key, value in layer.items():
            keys[key] = keys.get(key, {}) | value if isinstance(value, dict) else value
    a, b, pipe = keys.pop("A"), keys.pop("B"), keys.pop("line")
    return plant_of(item("A", **a), item("B", **b), connections=[line("A", "B", **pipe)], **keys)


@pytest.fixture(scope="module")
def solved():
    """Solves each plant once in each way, since many cases begin from the same one."""
    outcomes = {}

    def solved(layers, settings):
        if (key := repr((layers, settings))) not in outcomes:
            outcomes[key] = solve(build(*layers), workers=1, **settings)
        return outcomes[key]

    return solved


@pytest.mark.parametrize(
    "settings", [{"solver": "search"}, {}, {"warm_start": False}], ids=["search", "oa", "oa-alone"]
)
@pytest.mark.parametrize(("base", "rule", "before", "after"), CASES)
def test_the_rule_changes_the_optimum(base, rule, before, after, settings, solved):
    for layers, optimum in (([base], before), ([base, rule], after)):
        outcome = solved(layers, settings)
        module = outcome.modules["m"]
        assert outcome.pricing.total == pytest.approx(optimum, rel=1e-3)
        if settings.get("solver") == "search":
            assert (module.status, module.lower_bound) == ("feasible", None)
        else:
            assert module.status == "optimal"
            assert module.lower_bound <= optimum * (1 + 1e-6)
            assert module.method == "oa" or not settings


def test_a_blast_moves_the_dear_item_out_of_its_reach():
    plant = build({"A": {"blast": {"mass": 1, "heat_of_combustion": 46_000}}, "B": {"cost": 1e6}})
    for settings in ({"solver": "search"}, {"warm_start": False}):
        pricing = solve(plant, **settings).pricing
        assert pricing.total == pytest.approx(12 * pricing.hazards[0].hazard.curve.radius + 4, rel=1e-3)
