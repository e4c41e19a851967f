"""What workers do for a layout that is final: plan its streets, add ways to them, and say why some are missing."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from plotplan.layout.roads import Road
from plotplan.plant.orientation import Pair
from plotplan.solvers.compiled.state import Records
from plotplan.streets.building import StreetProblem
from plotplan.streets.geometry import side_of
from plotplan.streets.pieces import PlannedRack, racks_of, roads_of
from plotplan.streets.planner import Planner
from plotplan.streets.problem import MISSING, NOBODY, RACK, TOUCH, WAY, Network, Port, StreetData

MOST_EXPLAINED = 20  # missing ways


class StreetPlan(NamedTuple):
    data: StreetData
    ways: Records
    copies: list[int]  # by way, the demand of the problem that it serves
    racks: list[PlannedRack]
    roads: tuple[Road, ...]
    courses: list[list[Pair]]  # by way, the ends and bends of its centre line; none if it is missing
    sides: list[tuple[int, int]]  # by way, the directions in which it leaves its two ports
    culprits: dict[int, list[str]]  # by missing way, some that together bar it; none if only other ways do


def plan_streets(problem: StreetProblem, _seconds: float) -> StreetPlan:
    (planner := Planner(problem.data.copy(), problem.frames)).plan()
    missing = np.flatnonzero(planner.missing).tolist()
    culprits = {w: _culprits(problem, w) if k < MOST_EXPLAINED else [] for k, w in enumerate(missing)}
    return _result(problem, planner, [*range(len(planner.missing))], culprits)


def add_ways(
    problem: StreetProblem, plan: StreetPlan, stuck: Sequence[int], ends: Sequence[int], _seconds: float
) -> StreetPlan:
    """One more for each of these demands, which keeps off the sides that it has had at these of its ends."""
    data, more_ends = plan.data, problem.data.ends.reshape(-1, 2)[stuck].copy()
    for row, demand in zip(more_ends, stuck, strict=True):
        for w in (w for w, copy in enumerate(plan.copies) if copy == demand and plan.courses[w]):
            for end in ends:
                row["shut"][end] |= 1 << plan.sides[w][end]
    tables = {"demands": data.demands[stuck], "ends": more_ends.ravel()}
    data = data._replace(**{name: _joined(getattr(data, name), rows) for name, rows in tables.items()})
    ways = np.zeros(len(stuck), WAY)
    ways["legs"] = MISSING
    (planner := Planner(data.copy(), problem.frames, ways=_joined(plan.ways, ways))).complete()
    return _result(problem, planner, [*plan.copies, *stuck], plan.culprits)


def _joined(a: Records, b: Records) -> Records:
    return np.concatenate([a, b], dtype=a.dtype)


def _result(problem: StreetProblem, planner: Planner, copies: list[int], culprits: dict[int, list[str]]) -> StreetPlan:
    data, network = planner.data, planner.network
    courses = [_course(network, w) for w in range(len(copies))]
    sides = [_sides(data, network, w) for w in range(len(copies))]
    roads = roads_of(network, problem.datum)
    return StreetPlan(data, network.ways, copies, racks_of(data, network), roads, courses, sides, culprits)


def _course(network: Network, w: int) -> list[Pair]:
    way, (first, last) = network.ways[w], network.courses["tips"][w].tolist()
    places = [first, *way["at"][: way["legs"]].tolist(), last] if way["legs"] > 0 else []
    return [
        (across, along) if (way["axis"] + k) % 2 else (along, across)
        for k, (along, across) in enumerate(pairwise(places))
    ]


def _sides(data: StreetData, network: Network, w: int) -> tuple[int, int]:
    way = network.ways[w]
    if way["legs"] <= 0 or data.demands["kind"][w] != RACK:
        return NOBODY, NOBODY

    def side(end: int) -> int:
        k, port = end * (way["legs"] - 1), Port(*data.ports[way["ends"][end]])
        axis, at = (way["axis"] + k) % 2, way["at"][k]
        is_beside = not port.low[1 - axis] - TOUCH <= at <= port.high[1 - axis] + TOUCH
        return int(side_of(port, axis, network.courses["tips"][w, end], at, is_beside))

    return side(0), side(1)


def _culprits(problem: StreetProblem, w: int) -> list[str]:
    """None can be spared. They are found by halving, with no other way on the site and no limit on dead ends."""
    data = problem.data.copy()
    data = data._replace(demands=data.demands[w : w + 1], ends=data.ends[2 * w : 2 * w + 2])
    data.demands["loop"], data.rules["max_dead_end"] = NOBODY, np.inf
    names, kinds = np.array(problem.culprits), problem.data.obstacles["kinds"]
    own = [f"module {problem.owners[owner]}" for owner in data.ends["owner"]]

    def bar(culprits: list[str]) -> bool:
        data.obstacles["kinds"] = kinds * np.isin(names, [*own, *culprits])
        (planner := Planner(data, problem.frames)).complete()
        return bool(planner.missing[0])

    def needed(sure: list[str], suspects: list[str]) -> list[str]:
        if bar(sure):
            return []
        if len(suspects) == 1:
            return suspects
        first, second = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
        second = needed(sure + first, second)
        return needed(sure + second, first) + second

    suspects = [name for name in dict.fromkeys(problem.culprits) if name not in own]
    return needed([], suspects) if suspects and bar(suspects) else []
