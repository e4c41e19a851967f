"""The cost of the lines."""

from itertools import product

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.state import Change, ProblemData, State
from plotplan.solvers.least_sizes import least_half
from plotplan.solvers.outer_approximation.scaling import clamped
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES, NO_GAP, Linear, Link, Problem


@inlined
def price(data: ProblemData, state: State, change: Change, i: int) -> float:
    cost, here, links = 0.0, state.positions[i], data.items[i].links
    for k in range(links[0], links[1]):
        link = data.links[k]
        there = state.positions[link.other]
        flat = abs(here.site[0] - there.site[0]) + abs(here.site[1] - there.site[1])
        rise = there.foot - here.foot + link.nozzle_offset
        line = link.flat_price * flat + max(link.up_price * rise, -link.down_price * rise)
        cost += line * (1 - 0.5 * change.item_moved[link.other])  # its other end counts the other half
    return cost


def linear(lp: Arrangement) -> None:
    for (i, j), links in _by_pair(lp.problem).items():
        for offset in lp.offsets(i, j)[0]:
            lp.add_largest([offset, -offset], sum(link.flat_price for link in links))


def master(v: Variables) -> Linear:
    lines = (_lines(v, i, j, links) for (i, j), links in _by_pair(v.problem).items())
    return clamped(v.problem.settings.fixed_cost) + sum(lines)


def _lines(v: Variables, i: int, j: int, links: list[Link]) -> Linear:
    def vertical(floor: int, other_floor: int) -> float:
        return clamped(_vertical_cost(links, (other_floor - floor) * v.module.floor_height))

    per_metre = clamped(max(max(link.up_price, link.down_price) for link in links)) or 1
    cost = per_metre * v.at_least_by_floors("rise", i, j, lambda f, g: vertical(f, g) / per_metre)
    if flat_price := clamped(sum(link.flat_price for link in links)):
        cost += flat_price * sum(v.apart(v.items[i].body, v.items[j].body, axis) for axis in AXES)
    return cost


def least(problem: Problem) -> float:
    lines = sum(_shortest(problem, i, j, links) for (i, j), links in _by_pair(problem).items())
    return problem.settings.fixed_cost + lines


def _by_pair(problem: Problem) -> dict[tuple[int, int], list[Link]]:
    lines: dict[tuple[int, int], list[Link]] = {}
    for i, link in problem.lines():
        lines.setdefault((i, link.other), []).append(link)
    return lines


def _vertical_cost(links: list[Link], rise: float) -> float:
    """Of lines whose other end stands so much higher."""
    return sum(max(k.up_price * (rise + k.nozzle_offset), -k.down_price * (rise + k.nozzle_offset)) for k in links)


def _shortest(problem: Problem, i: int, j: int, links: list[Link]) -> float:
    """The ends are side by side, or one is over the other."""
    a, b, costs = problem.items[i], problem.items[j], []
    halves = min(least_half(problem, i, axis) + least_half(problem, j, axis) for axis in AXES)
    for own, other in product(problem.floors_of(a.body), problem.floors_of(b.body)):
        higher = other + b.lift - own - a.lift
        gap = problem.gap(a, b, share_a_floor=-b.span < higher < a.span)
        flat = 0 if gap == NO_GAP else (halves + gap) * sum(link.flat_price for link in links)
        costs.append(flat + _vertical_cost(links, higher * problem.modules[0].floor_height))
    return min(costs)
