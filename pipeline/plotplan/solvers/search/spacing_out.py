"""The best distance between the two parts of a module on either side of a line, all else being as it is.

Land and the lines that cross draw the parts together, and hazards drive them apart. The balance of those forces is only
a proposal, so it takes each damage curve for one ramp.
"""

import math

from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.simd import SIMD_WIDTH, spread, total, vector_at
from plotplan.solvers.compiled.state import ProblemData, Records, Row, State
from plotplan.solvers.rules.gaps import required_gap

HALVINGS = 10
NEAR = 3  # times an item's own size, beyond which it is not likely to be the first to meet the other part


@kernel
def space_out(data: ProblemData, state: State, forces: Records, m: int, axis: int, line: float) -> float:
    """Moves all that is beyond the line, and gives by how much. `forces` is room for two numbers by hazard and item."""
    module, behind, ahead = data.modules[m], -math.inf, math.inf
    pull = state.frames[m].side[1 - axis] * (data.settings[0].land + data.settings[0].floor_area * module.floors)
    for i in range(module.items[0], module.items[1]):
        at = state.positions[i].at[axis]
        behind, ahead = max(behind, at if at <= line else -math.inf), min(ahead, at if at > line else math.inf)
        for k in range(data.items[i].links[0], data.items[i].links[1]):
            pull += data.links[k].flat_price * ((at <= line) & (state.positions[data.links[k].other].at[axis] > line))
    if ahead - behind == math.inf:
        return 0.0
    low = _least_shift(data, state, module, axis, behind, ahead)
    count, high = _list_forces(data, state, forces, module, axis, behind, ahead, low), low + module.reach
    for _ in range(HALVINGS):
        shift, push = (low + high) / 2, spread(0.0)
        for k in range(0, count, SIMD_WIDTH):
            push = push + vector_at(forces[1], k) * (shift < vector_at(forces[0], k))
        low, high = (shift, high) if total(push) > pull else (low, shift)
    for i in range(module.items[0], module.items[1]):
        state.positions[i].at[axis] += low * (state.positions[i].at[axis] > line)
    return low


@inlined
def _least_shift(data: ProblemData, state: State, module: Row, axis: int, behind: float, ahead: float) -> float:
    """That keeps the gaps, and the order of the centres."""
    least, across = behind - ahead + 0.01, 1 - axis
    for i in range(module.items[0], module.items[1]):
        a, here = data.items[i], state.positions[i]
        if 0 <= behind - here.at[axis] < NEAR * (a.half[0] + a.half[1]):
            for j in range(module.items[0], module.items[1]):
                b, there = data.items[j], state.positions[j]
                if (there.at[axis] >= ahead) & (there.at[axis] < ahead + NEAR * (b.half[0] + b.half[1])):
                    gap = required_gap(data, module, a, b, -a.span < here.floor - there.floor < b.span)
                    aside = abs(here.at[across] - there.at[across]) + 1e-6
                    if aside < a.half[across ^ here.turned] + b.half[across ^ there.turned] + gap:
                        needed = a.half[axis ^ here.turned] + b.half[axis ^ there.turned] + gap
                        least = max(least, needed + here.at[axis] - there.at[axis])
    return least


@inlined
def _list_forces(
    data: ProblemData, state: State, forces: Records, module: Row, axis: int, behind: float, ahead: float, least: float
) -> int:
    """For each hazard and item across the line: the shift that takes it out of reach, and the saving for a metre."""
    count = 0
    for k in range(module.hazards[0], module.hazards[1]):
        hazard, here = data.items[data.hazards[k]], state.positions[data.hazards[k]]
        if max(behind - here.at[axis], here.at[axis] - ahead) < hazard.radius:
            slope = here.loss_rate * max(hazard.steepness, 1 / hazard.radius)
            for j in range(module.items[0], module.items[1]):
                item, there = data.items[j], state.positions[j]
                floors = max(0, here.floor - there.floor - item.span + 1, there.floor - here.floor - hazard.span + 1)
                flat = abs(here.at[0] - there.at[0]) + abs(here.at[1] - there.at[1])
                forces[0, count] = hazard.radius - flat - floors * module.floor_height
                forces[1, count] = slope * item.value
                count += (forces[0, count] > least) & ((here.at[axis] > behind) != (there.at[axis] > behind))
    for k in range(count, count + SIMD_WIDTH):
        forces[1, k] = 0
    return count
