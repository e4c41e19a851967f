"""`rows` and `side_by_side`. After a move, `search/row_moves.py` lines up what it can."""

from itertools import combinations, product

from plotplan.plant.orientation import Orientation
from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.facing import in_module
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import ProblemData, Row, State
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES


@inlined
def offset_of(member: Row, leftwards: bool) -> float:
    """From the row's first, towards their left."""
    return member.leftwards if leftwards else -member.rightwards


@inlined
def lead_to_the_left(facing: Row, first: Row, last: Row) -> float:
    x, y = in_module(facing, 0.0, 1.0)
    return x * (last.at[0] - first.at[0]) + y * (last.at[1] - first.at[1])


@kernel
def violation(data: ProblemData, state: State, module: Row) -> float:
    violation = 0.0
    for member in data.row_members[module.row_members[0] : module.row_members[1]]:
        here, row = state.positions[member.item], data.items[member.item].row
        first, last = state.positions[data.row_members[row[0]].item], state.positions[data.row_members[row[1] - 1].item]
        x, y = in_module(first, 0.0, offset_of(member, lead_to_the_left(first, first, last) > 0))
        violation += abs(here.at[0] - first.at[0] - x) + abs(here.at[1] - first.at[1] - y)
        violation += abs(here.floor - first.floor) + abs(here.turned - first.turned) + abs(here.flipped - first.flipped)
    return violation


def linear(lp: Arrangement, m: int) -> None:
    for first, *others in lp.problem.rows(m):
        left, items = Orientation(lp.turns(first.item)).point(0, 1), lp.problem.items
        here, there = lp.positions[first.item].at, lp.positions[others[-1].item].at
        leftwards = sum(left[axis] * (there[axis] - here[axis]) for axis in AXES) > 0
        for member, axis in product(others, AXES):
            offset = lp.at[items[member.item].body][axis] - lp.at[items[first.item].body][axis]
            lp.equal(offset, left[axis] * (member.leftwards if leftwards else -member.rightwards))


def master(v: Variables) -> None:
    for first, *others in v.problem.rows(0):
        for member in others:
            i, j = first.item, member.item
            v.require("rows", *v.floors_over(i, j, 0), *v.floors_over(j, i, 0))
            for axis in AXES:
                offset = sum(
                    Orientation(turns).point(0, member.leftwards if leftwards else -member.rightwards)[axis] * chosen
                    for (turns, leftwards), chosen in v.abreast[v.items[i].row].items()
                )
                v.require("rows", v.offset(v.items[i].body, v.items[j].body, axis) == offset)
    for members in v.problem.rows(0):  # whichever way it runs, the distances within it are known
        for a, b in combinations(members, 2):
            bodies = sorted(v.items[each.item].body for each in (a, b))
            if (bodies[0], bodies[1], 0) in v.distances:
                apart = sum(v.at_least_apart(bodies[0], bodies[1], axis) for axis in AXES)
                least, most = sorted((b.leftwards - a.leftwards, b.rightwards - a.rightwards))
                v.require("rows", apart >= least, apart <= most)
