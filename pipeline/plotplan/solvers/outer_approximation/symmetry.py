"""Of layouts that are mirror images or relabellings of each other, the master need only see one."""

from collections.abc import Hashable
from dataclasses import dataclass
from itertools import combinations

import networkx as nx

from plotplan.solvers.outer_approximation.variables import tensions
from plotplan.solvers.problem import AXES, FREE, Item, Problem

Bonds = list[dict[int, int]]  # by body and other body: the kind of all that ties them
Colours = list[int]  # by body


@dataclass(frozen=True)
class Symmetry:
    """What may be assumed.

    Any layout can be transposed, mirrored along x or given a half turn, relabelled and mirrored along y to fit.
    """

    lengthwise: bool  # length ≥ width
    ordered: tuple[tuple[int, int, int], ...]  # (a, b, axis): body a lies no further along the axis than body b


def break_symmetry(problem: Problem) -> Symmetry:
    """Of bodies that can trade places, alone or with their groups, one goes first along x. Then it counts as unique."""
    bonds, pull = _bonds(problem), tensions(problem)
    traits = _traits(problem)
    colours = _stable([traits.index(each) for each in traits], bonds)
    unique = [body for body, colour in enumerate(colours) if colours.count(colour) == 1]
    order: nx.DiGraph = nx.DiGraph()
    for leader in sorted(range(len(colours)), key=lambda body: -sum(pull[pair] for pair in pull if body in pair)):
        if alike := [body for body, colour in enumerate(colours) if colour == colours[leader] and body != leader]:
            led = _singled_out(colours, leader, bonds)
            order.add_edges_from(
                (leader, body) for body in alike if _relabels(colours, led, _singled_out(colours, body, bonds), bonds)
            )
            colours = led
    ordered = [(a, b, 0) for a, b in sorted(nx.transitive_reduction(order).edges)]
    for axis, pairs in enumerate((list(combinations(unique, 2)), list(pull))):
        if pairs and (_mirrors(problem, axis) or (axis == 0 and _makes_a_half_turn(problem))):
            ordered.append((*max(pairs, key=pull.__getitem__), axis))
    return Symmetry(transposes(problem), tuple(ordered))


def transposes(problem: Problem) -> bool:
    module = problem.modules[0]
    return (
        all(_mirrors(problem, axis) for axis in AXES)
        and module.max_side[0] == module.max_side[1]
        and not module.strip
        and all(item.turns == (0, 1) for item in problem.items if _has_a_length(item))
    )


def _has_a_length(item: Item) -> bool:
    return item.half[0] != item.half[1] or item.faces or item.row[1] > item.row[0]


def _mirrors(problem: Problem, axis: int) -> bool:
    """An item's mirror image is the item itself, turned, only if its left and its right are alike."""
    depths = {(space.item, space.side): space.depth for space in problem.spaces}
    handed = any(side % 2 and depths.get((i, side ^ 2)) != depth for (i, side), depth in depths.items())
    return _either_end(problem, axis) and not handed and not any(link.own[1] for link in problem.links)


def _makes_a_half_turn(problem: Problem) -> bool:
    return all(_either_end(problem, axis) for axis in AXES)


def _either_end(problem: Problem, axis: int) -> bool:
    """Whether nothing tells the footprint's low edge from its high one."""
    return (
        not problem.zones
        and all(body.pin[axis] == FREE for body in problem.bodies)
        and all(item.high_margin[axis] == item.low_margin for item in problem.items)
        and all(item.flips == (0, 1) for item in problem.items if item.faces)
    )


def _traits(problem: Problem) -> list[Hashable]:
    """Of each body, all but its bonds."""
    unique = {rule.floor_of for rule in problem.free_areas}
    for rule in problem.nears:
        if len(others := problem.near_items[slice(*rule.others)]) > 1:
            unique |= {rule.item, *others}
    from_edge = dict(problem.edge_limits)
    items = [
        (
            item._replace(
                body=0, knots=(0, 0), options=(0, 0), links=(0, 0), separations=(0, 0), spaces=(0, 0), row=(0, 0)
            ),
            tuple(space[1:] for space in problem.spaces[slice(*item.spaces)]),
            from_edge.get(i),
            tuple(problem.knots[slice(*item.knots)]),
            tuple(problem.options[slice(*item.options)]),
            i if i in unique else None,
        )
        for i, item in enumerate(problem.items)
    ]
    return [(*items[slice(*body.items)], body.pin, *problem.floors_of(b)) for b, body in enumerate(problem.bodies)]


def _bonds(problem: Problem) -> Bonds:
    """An item is known in its stack by its lift."""
    between: list[tuple[int, int, tuple[float, ...]]] = [
        (i, link.other, (0, *link[1:5], *link.own, *link.their))
        for i, p in enumerate(problem.items)
        for link in problem.links[slice(*p.links)]
    ]
    between += [(rule.above, rule.below, (1, rule.by)) for rule in problem.elevations]
    between += [(rule.below, rule.above, (-1, rule.by)) for rule in problem.elevations]
    for i, (first, stop), within in problem.nears:
        for j in problem.near_items[first:stop]:
            between += [(i, j, (2, within)), (j, i, (2, within))]
    for one, later in (pair for row in problem.rows(0) for pair in combinations(row, 2)):
        left, right = later.leftwards - one.leftwards, later.rightwards - one.rightwards
        between += [(one.item, later.item, (3, left, right)), (later.item, one.item, (3, right, left))]
    listed: dict[tuple[int, int], list[tuple[float, ...]]] = {}
    for i, j, facts in between:
        a, b = problem.items[i], problem.items[j]
        listed.setdefault((a.body, b.body), []).append((a.lift, b.lift, *facts))
    kinds: dict[Hashable, int] = {}
    bonds: Bonds = [{} for _ in problem.bodies]
    for (body, other), each in listed.items():
        bonds[body][other] = kinds.setdefault(tuple(sorted(each)), len(kinds))
    return bonds


def _singled_out(colours: Colours, body: int, bonds: Bonds) -> Colours:
    return _stable([-1 if other == body else colour for other, colour in enumerate(colours)], bonds)


def _stable(colours: Colours, bonds: Bonds) -> Colours:
    """Bodies keep one colour only while they have like bonds to like colours (Weisfeiler and Leman)."""
    while True:
        views = [
            (colour, *sorted((kind, colours[other]) for other, kind in own.items()))
            for colour, own in zip(colours, bonds, strict=True)
        ]
        number = {view: k for k, view in enumerate(sorted(set(views)))}
        if len(number) == len(set(colours)):
            return colours
        colours = [number[view] for view in views]


def _relabels(colours: Colours, before: Colours, after: Colours, bonds: Bonds) -> bool:
    """Whether pairing the bodies of two finer colourings, in order, keeps all colours and bonds. It may miss a way."""
    image = dict(zip(*(sorted(range(len(colours)), key=each.__getitem__) for each in (before, after)), strict=True))
    return all(
        (colours[a], before[a], {image[other]: kind for other, kind in bonds[a].items()})
        == (colours[b], after[b], bonds[b])
        for a, b in image.items()
    )
