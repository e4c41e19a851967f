"""Calls each entry once, on a plant of one item, so that it is compiled or loaded."""

import numpy as np

from plotplan.layout.layout import ModuleLayout, Placement
from plotplan.plant.schema import Plant
from plotplan.streets.building import StreetProblem, build_streets
from plotplan.streets.problem import Network

_ITEM = {"id": "A", "module": "m", "length": 1, "width": 1, "height": 1}
_PLANT = {"structure": {"floors": 1, "floor_height": 1}, "equipment": [_ITEM]}


def _streets() -> StreetProblem:
    return build_streets(Plant.model_validate(_PLANT), {"m": ModuleLayout(1, 1, {"A": Placement(0.5, 0.5, 1)})}, (0, 0))


def planner() -> None:
    from plotplan.streets.planner import Planner

    streets = _streets()
    Planner(streets.data, streets.frames)


def search() -> None:
    from plotplan.solvers.building import build_problem
    from plotplan.solvers.compiled.state import blank_state, data_of, no_change
    from plotplan.streets.metropolis import Chain, Stage, run_stage
    from plotplan.streets.shifts import Load

    problem, streets = build_problem(Plant.model_validate(_PLANT)), _streets().data
    network, state, nobody = Network.of(streets), blank_state(problem), np.zeros(1, bool)
    chain = Chain(state, state, no_change(problem), nobody, nobody, Load.of(streets, network))
    run_stage(data_of(problem), chain, streets, network, Stage(0, 0, 0.0, False, 0.0))
