"""The cost of the lines."""

from itertools import product

from plotplan.plant.orientation import Orientation
from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.facing import in_module, on_site
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Change, ProblemData, Row, State
from plotplan.solvers.least_sizes import least_half
from plotplan.solvers.outer_approximation.scaling import clamped
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import AXES, NO_GAP, Linear, Link, Pair, Problem


@inlined
def price(data: ProblemData, state: State, change: Change, i: int) -> float:
    cost, here, links = 0.0, state.positions[i], data.items[i].links
    for k in range(links[0], links[1]):
        link = data.links[k]
        there = state.positions[link.other]
        flat = abs(here.site[0] - there.site[0]) + abs(here.site[1] - there.site[1])
        if link.sided:
            flat = _between_nozzles(data, state, i, link)
        rise = there.foot - here.foot + link.nozzle_offset
        line = link.flat_price * flat + max(link.up_price * rise, -link.down_price * rise)
        cost += line * (1 - 0.5 * change.item_moved[link.other])  # its other end counts the other half
    return cost


@kernel
def _between_nozzles(data: ProblemData, state: State, i: int, link: Row) -> float:
    (x0, y0), (x1, y1) = _nozzle(data, state, i, link.own), _nozzle(data, state, link.other, link.their)
    return abs(x1 - x0) + abs(y1 - y0)


@inlined
def _nozzle(data: ProblemData, state: State, i: int, offset: Pair) -> Pair:
    position = state.positions[i]
    x, y = in_module(position, offset[0], offset[1])
    x, y = on_site(state.frames[data.items[i].module], x, y)
    return position.site[0] + x, position.site[1] + y


def linear(lp: Arrangement) -> None:
    for (i, j), links in _by_pair(lp.problem).items():
        for ((own, their), flat_price), axis in product(_by_nozzles(links).items(), AXES):
            offset = lp.nozzle(j, their, axis) - lp.nozzle(i, own, axis)
            lp.add_largest([offset, -offset], flat_price)


def master(v: Variables) -> Linear:
    lines = (_lines(v, i, j, links) for (i, j), links in _by_pair(v.problem).items())
    return clamped(v.problem.settings.fixed_cost) + sum(lines)


def _lines(v: Variables, i: int, j: int, links: list[Link]) -> Linear:
    def vertical(floor: int, other_floor: int) -> float:
        return clamped(_vertical_cost(links, (other_floor - floor) * v.module.floor_height))

    per_metre = clamped(max(max(link.up_price, link.down_price) for link in links)) or 1
    cost = per_metre * v.by_floors("rise", i, j, lambda f, g: vertical(f, g) / per_metre)
    for (own, their), flat_price in _by_nozzles(links).items():
        if clamped(flat_price):
            cost += clamped(flat_price) * _length(v, i, j, own, their)
    return cost


def _length(v: Variables, i: int, j: int, own: Pair, their: Pair) -> Linear:
    """At least that of a line in plan."""
    a, b = v.items[i], v.items[j]
    centres, off_centre = sum(v.at_least_apart(a.body, b.body, axis) for axis in AXES), sum(map(abs, (*own, *their)))
    if not off_centre:
        return centres
    length = 0
    for axis in AXES:
        start, end = (_turned_offset(v, k, offset, axis) for k, offset in ((i, own), (j, their)))
        offset, along = (
            v.offset(a.body, b.body, axis) + end - start,
            v.real("run", 0, v.furthest(a.body, b.body, axis) + off_centre),
        )
        v.require("run_length", along >= offset, along >= -offset)
        length += along
    least = v.planes_under(i, j, lambda f, g: _least_length(v.problem, i, j, own, their, g - f))
    v.require("run_hull", length >= centres - off_centre, *(length >= plane for plane in least))
    return length


def _turned_offset(v: Variables, i: int, offset: Pair, axis: int) -> Linear:
    return v.by_turns(i, {t: Orientation(t).point(*offset)[axis] for t in v.facing[i]}) if any(offset) else 0


def least(problem: Problem) -> float:
    lines = sum(_cheapest(problem, i, j, links) for (i, j), links in _by_pair(problem).items())
    return problem.settings.fixed_cost + lines


def _by_pair(problem: Problem) -> dict[tuple[int, int], list[Link]]:
    lines: dict[tuple[int, int], list[Link]] = {}
    for i, link in problem.lines():
        lines.setdefault((i, link.other), []).append(link)
    return lines


def _vertical_cost(links: list[Link], rise: float) -> float:
    """Of lines whose other end stands so much higher."""
    return sum(max(k.up_price * (rise + k.nozzle_offset), -k.down_price * (rise + k.nozzle_offset)) for k in links)


def _by_nozzles(links: list[Link]) -> dict[tuple[Pair, Pair], float]:
    """The price of a level metre of all the lines that have the same ends."""
    prices: dict[tuple[Pair, Pair], float] = {}
    for link in links:
        prices[link.own, link.their] = prices.get((link.own, link.their), 0) + link.flat_price
    return prices


def _cheapest(problem: Problem, i: int, j: int, links: list[Link]) -> float:
    a, b, costs = problem.items[i], problem.items[j], []
    for higher in {g + b.lift - f - a.lift for f, g in product(problem.floors_of(a.body), problem.floors_of(b.body))}:
        flat = sum(each * _least_length(problem, i, j, *ends, higher) for ends, each in _by_nozzles(links).items())
        costs.append(flat + _vertical_cost(links, higher * problem.modules[0].floor_height))
    return min(costs)


def _least_length(problem: Problem, i: int, j: int, own: Pair, their: Pair, higher: int) -> float:
    """In plan, if item j stands so many floors higher: the ends are side by side, or one is over the other."""
    a, b = problem.items[i], problem.items[j]
    if (gap := problem.gap(a, b, share_a_floor=-b.span < higher < a.span)) == NO_GAP:
        return 0
    centred = [k for k, offset in ((i, own), (j, their)) if not any(offset)]
    return gap + min(sum(least_half(problem, k, axis) for k in centred) for axis in AXES)
