"""Small sites whose optimum can be worked out on paper. Items are 2 m cubes, a pipe costs 10 a metre, land is free."""

import math

from plants import item, line, plant_of

# One kilogram of TNT, which by Kinney and Graham's formula gives 19.9708 kPa at 10 m from a burst on the ground.
KILO = {"blast": {"mass": 156.2, "heat_of_combustion": 1000}}
AT_10_M = 19.9708
FIRE = {"exposure_radius": 20, "damage_factor": 0.5}
SQUARE = [[0, 0], [40, 0], [40, 40], [0, 40]]
ELL = [[0, 0], [30, 0], [30, 11], [11, 11], [11, 30], [0, 30]]


def tied_to(x, y, a=None, t=None, site=None, **keys):
    """A is piped to the feature T."""
    site = {"features": [{"id": "T", "x": x, "y": y} | (t or {})]} | (site or {})
    return plant_of(item("A", **a or {}), site=site, connections=[line("A", "T")], **keys)


def pair(a=None, b=None, **keys):
    """A is piped to B, in another module unless B says otherwise."""
    return plant_of(
        item("A", **a or {}), item("B", **{"module": "n"} | (b or {})), connections=[line("A", "B")], **keys
    )


def repeats(**keys):
    equipment = item("A"), item("B"), item("C", module="n"), item("D", module="n")
    return plant_of(*equipment, **{"modules": {"n": {"same_as": "m"}}, "connections": [line("A", "B")]} | keys)


HYDRANT, BY_A_HYDRANT = {"id": "H", "x": 20, "y": 0}, {"keep": "A", "of": "H", "within": 3}
ALL_ROUND = {"access": dict.fromkeys(("front", "back", "left", "right"), 3)}
WIND = {"keep": "A", "of": "B", "by": 7}

# The plant and its least cost. A case that is named after a rule is the cheaper without that rule.
WORKED = {
    "site.boundary": (tied_to(-5, 20, site={"boundary": SQUARE}), 60),  # A's centre at (1, 20)
    "site.setback": (tied_to(-5, 20, site={"boundary": SQUARE, "setback": 2}), 80),
    # The corner of A keeps x + y ≤ 18, and so its centre x + y ≤ 16.
    "slanted fence": (tied_to(20, 20, site={"boundary": [[0, 0], [0, 20], [20, 0]], "setback": math.sqrt(2)}), 240),
    # From (5, 5) to (7, 7) it is 5.66 m from the inner corner, though only 4 m along either axis.
    "inner corner": (tied_to(0, 0, site={"boundary": ELL, "setback": 5}), 120),
    "site.features": (tied_to(0, 0, t={"length": 4, "width": 4, "clearance": 3}), 60),  # 2 + 3 + 1 m
    "spacing from a feature": (tied_to(0, 0, t={"type": "flare"}, spacing=[{"between": ["A", "flare"], "gap": 8}]), 90),
    # A metre nearer than 20 m saves 10 of pipe, and adds 25 of damage.
    "exposed feature": (tied_to(0, 0, a=FIRE, t={"cost": 1000}), 200),
    "feature as a hazard": (tied_to(0, 0, a={"cost": 1000}, t=FIRE | {"cost": 60}), 200 + 30),
    "above a feature": (tied_to(0, 0, structure={"floors": 2}, elevation=[{"above": "A", "below": "T", "by": 3}]), 60),
    "max_overpressure": (pair(KILO, {"max_overpressure": AT_10_M}), 110),  # to B's near side, then to its centre
    "overpressure within a module": (pair(KILO, {"max_overpressure": AT_10_M, "module": "m"}), 110),
    "occupied feature": (tied_to(0, 0, a=KILO, t={"length": 4, "width": 4, "max_overpressure": AT_10_M}), 120),
    "blast of a feature": (tied_to(0, 0, a={"max_overpressure": AT_10_M}, t=KILO), 110),
    "site.fence_overpressure": (tied_to(0, 20, a=KILO, site={"boundary": SQUARE, "fence_overpressure": AT_10_M}), 100),
    "upwind": (pair(site={"wind_from": 270}, upwind=[WIND]), 70),
    "slanting wind": (pair(site={"wind_from": 45}, upwind=[WIND]), 70 * math.sqrt(2)),
    "wind within a module": (pair(b={"module": "m"}, site={"wind_from": 180}, upwind=[WIND]), 70),
    "upwind of a feature": (tied_to(0, 0, site={"wind_from": 0}, upwind=[WIND | {"of": "T"}]), 70),
    "modules.at": (tied_to(0, 0, modules={"m": {"at": {"x": 10}}}), 110),
    "two pins": (
        pair(modules={"m": {"at": {"x": 9, "y": 5}}, "n": {"at": {"x": 19}}}, prices={"land": 100, "open_land": 0}),
        900,
    ),
    # Turned, A lies from (0, 0) to (2, 8): 19 m and 3 m from T.
    "pinned turn": (
        tied_to(
            20,
            1,
            {"length": 8, "rotatable": False},
            modules={"m": {"at": {"x": 0, "y": 0, "turns": 1}}},
            prices={"land": 100},
        ),
        220 + 1600,
    ),
    "modules.same_as": (repeats(spacing=[{"between": ["C", "D"], "gap": 4}]), 60),  # so A and B are 6 m apart too
    "stack of a repeat": (repeats(structure={"floors": 2}, stacks=[["D", "C"]]), 50),
    "near": (pair(FIRE, {"cost": 1000}, near=[{"keep": "A", "of": "B", "within": 3}]), 100 + 250),  # corner to corner
    "near a feature": (
        tied_to(0, 0, site={"features": [{"id": "T", "x": 0, "y": 0}, HYDRANT]}, near=[BY_A_HYDRANT]),
        160,
    ),
    "access and a feature": (tied_to(0, 0, ALL_ROUND, {"length": 4, "width": 4}, structure={"access_beyond": 3}), 60),
    "access over a road": (
        tied_to(0, 0, ALL_ROUND, {"length": 4, "width": 4, "type": "road"}, structure={"access_beyond": 3}),
        30,
    ),
    "access and the fence": (tied_to(-5, 20, ALL_ROUND, site={"boundary": SQUARE}, structure={"access_beyond": 3}), 90),
    "access and a module": (pair(ALL_ROUND, structure={"access_beyond": 3}), 40),  # corner to corner
    "drop between modules": (
        plant_of(item("A"), item("B", module="n"), structure={"floors": 2}, connections=[line("A", "B", drop=1)]),
        70,
    ),
    "sides between modules": (
        plant_of(
            item("A", 6),
            item("B", 6, module="n"),
            site={"module_gap": 4},
            connections=[line("A", "B", from_side="front", to_side="left")],
        ),
        40,
    ),
    "hook_up": (pair(prices={"hook_up": 500}), 520),
    "survey coordinates": (
        tied_to(512_000.5, 6_780_020, site={"boundary": [[512_005.5 + x, 6_780_000 + y] for x, y in SQUARE]}),
        60,
    ),
}
