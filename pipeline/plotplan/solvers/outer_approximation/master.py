"""The MILP master of one region: a relaxation, so its bound holds for every legal layout there."""

import math
from dataclasses import replace

import pyomo.core as pyo

from plotplan.solvers.compiled.state import State, blank_state
from plotplan.solvers.outer_approximation import objective
from plotplan.solvers.outer_approximation.region import SAME_CUT, Cuts, Points, Region
from plotplan.solvers.outer_approximation.risk import Risk
from plotplan.solvers.outer_approximation.symmetry import Symmetry
from plotplan.solvers.outer_approximation.valid_cuts import add_valid_cuts
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import Linear
from plotplan.solvers.rules import IN_MASTER


class Master:
    def __init__(self, symmetry: Symmetry, region: Region) -> None:
        v = self.variables = Variables(symmetry, region)
        self.model = v.model
        for rule in IN_MASTER:
            rule.master(v)
        self.risk = Risk(v)
        self.cost = objective.connection(v) + objective.land(v) + self.risk.cost
        add_valid_cuts(v)
        self.model.total_cost = pyo.Objective(expr=self.cost)

    def state(self) -> State:
        """The solver's answer. Area, free area and straight lines are only approximate in it."""
        v, state = self.variables, blank_state(self.variables.problem)
        floors = [round(sum(floor * _value(on) for floor, on in choice.items())) for choice in v.on_floor]
        state.spots["at"] = [[_value(at) for at in v.at[part.body]] for part in v.parts]
        state.spots["floor"] = [floors[part.body] + part.lift for part in v.parts]
        state.spots["turned"] = [round(_value(turned)) for turned in v.turned]
        state.frames["side"] = [_value(side) for side in v.side]
        return state

    def cuts_at(self, state: State) -> Cuts:
        """Those that make the master exact at its answer."""
        v, cuts = self.variables, Cuts()
        length, width = state.frames["side"][0].tolist()
        if (v.problem.terms.land or v.problem.terms.floor_area) and _value(v.area) < length * width * (1 - 1e-7):
            cuts = Cuts(ratios=(math.log(length / width),), roots=(math.sqrt(length * width),))
        angles: dict[tuple[str, int, int], Points] = {}
        for (i, j), assumed in self.risk.straight.items():
            dx, dy = abs(state.spots["at"][i] - state.spots["at"][j]).tolist()
            height = v.height_between(i, j, *state.spots["floor"][[i, j]].tolist())
            if math.hypot(dx, dy, height) < min(
                _value(assumed) * (1 - 1e-4), max(v.parts[i].radius, v.parts[j].radius)
            ):
                for fan, angle in (("plan", math.atan2(dy, dx)), ("upwards", math.atan2(height, math.hypot(dx, dy)))):
                    if SAME_CUT < angle < math.pi / 2 - SAME_CUT:
                        angles[fan, i, j] = (angle,)
        return replace(cuts, lengths=(length,) if v.problem.free_areas else (), angles=angles)


def _value(term: Linear) -> float:
    return float(pyo.value(term, exception=False) or 0)
