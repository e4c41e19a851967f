"""`keep_out`."""

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.state import State, Tables
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES, Zone


@inlined
def breach(tables: Tables, state: State, i: int) -> float:
    part, spot = tables.parts[i], state.spots[i]
    breach, zones = 0.0, tables.modules[part.module].zones
    for z in range(zones[0], zones[1]):
        zone = tables.zones[z]
        if 0 <= zone.floor - spot.floor < part.span:
            gap_x = abs(spot.at[0] - zone.centre[0]) - spot.half[0] - zone.half[0]
            gap_y = abs(spot.at[1] - zone.centre[1]) - spot.half[1] - zone.half[1]
            breach += max(0.0, part.clearance - max(gap_x, gap_y))
    return breach


def linear(lp: Arrangement, m: int) -> None:
    for zone in lp.problem.zones[slice(*lp.problem.modules[m].zones)]:
        for part, spot in lp.members(m):
            if 0 <= zone.floor - spot.floor < part.span:
                lp.keep_apart(
                    [lp.at[part.body][axis] - zone.centre[axis] for axis in AXES],
                    [spot.at[axis] - zone.centre[axis] for axis in AXES],
                    [spot.half[axis] + zone.half[axis] + part.clearance for axis in AXES],
                )


def master(v: Variables) -> None:
    floors_of: dict[Zone, list[int]] = {}
    for zone in v.problem.zones:
        floors_of.setdefault(zone._replace(floor=0), []).append(zone.floor)
    for zone, floors in floors_of.items():
        for i, part in enumerate(v.parts):
            meets = v.by_floor(i, [any(0 <= floor - own < part.span for floor in floors) for own in v.floors(i)])
            offsets = [v.at[part.body][axis] - zone.centre[axis] for axis in AXES]
            needed = [zone.half[axis] + part.clearance + v.half(i, axis) for axis in AXES]
            beside = ([sign * offsets[axis] >= needed[axis], meets >= 1] for axis in AXES for sign in (1, -1))
            v.either("keep_out", [meets <= 0], *beside)
