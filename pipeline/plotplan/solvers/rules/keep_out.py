"""`keep_out`."""

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.state import ProblemData, State
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES, Zone


@inlined
def violation(data: ProblemData, state: State, i: int) -> float:
    item, position = data.items[i], state.positions[i]
    violation, zones = 0.0, data.modules[item.module].zones
    for z in range(zones[0], zones[1]):
        zone = data.zones[z]
        if 0 <= zone.floor - position.floor < item.span:
            gap_x = abs(position.at[0] - zone.centre[0]) - position.half[0] - zone.half[0]
            gap_y = abs(position.at[1] - zone.centre[1]) - position.half[1] - zone.half[1]
            violation += max(0.0, item.clearance - max(gap_x, gap_y))
    return violation


def linear(lp: Arrangement, m: int) -> None:
    for zone in lp.problem.zones[slice(*lp.problem.modules[m].zones)]:
        for item, position in lp.members(m):
            if 0 <= zone.floor - position.floor < item.span:
                lp.keep_apart(
                    [lp.at[item.body][axis] - zone.centre[axis] for axis in AXES],
                    [position.at[axis] - zone.centre[axis] for axis in AXES],
                    [position.half[axis] + zone.half[axis] + item.clearance for axis in AXES],
                )


def master(v: Variables) -> None:
    floors_of: dict[Zone, list[int]] = {}
    for zone in v.problem.zones:
        floors_of.setdefault(zone._replace(floor=0), []).append(zone.floor)
    for zone, floors in floors_of.items():
        for i, item in enumerate(v.items):
            meets = v.by_floor(i, [any(0 <= floor - own < item.span for floor in floors) for own in v.floors(i)])
            offsets = [v.at[item.body][axis] - zone.centre[axis] for axis in AXES]
            needed = [zone.half[axis] + item.clearance + v.half(i, axis) for axis in AXES]
            beside = ([sign * offsets[axis] >= needed[axis], meets >= 1] for axis in AXES for sign in (1, -1))
            v.either("keep_out", [meets <= 0], *beside)
