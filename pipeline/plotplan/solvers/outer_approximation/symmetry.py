"""Of layouts that are mirror images or relabellings of each other, the master need only see one."""

from dataclasses import dataclass, replace
from itertools import combinations, pairwise

from plotplan.solvers.problem import FREE, Problem


@dataclass(frozen=True)
class Symmetry:
    """What may be assumed. Any layout can be transposed, then mirrored, then relabelled, to satisfy it all."""

    problem: Problem  # perhaps with one part's turn fixed
    lengthwise: bool  # length ≥ width
    ordered: tuple[tuple[int, int, int], ...]  # (a, b, axis): body a lies no further along the axis than body b


def break_symmetry(problem: Problem) -> Symmetry:
    module = problem.modules[0]
    mirrors = [axis for axis in (0, 1) if _mirrors(problem, axis)]
    oblong = [i for i, part in enumerate(problem.parts) if part.half[0] != part.half[1]]
    transposes = len(mirrors) == 2 and module.max_side[0] == module.max_side[1] and not module.strip
    transposes &= all(problem.parts[i].turns == (0, 1) for i in oblong)
    if transposes and oblong:
        longest, parts = max(oblong, key=lambda i: max(problem.parts[i].half)), list(problem.parts)
        parts[longest] = parts[longest]._replace(turns=(0, 0))
        problem = replace(problem, parts=parts)

    families = _interchangeable(problem)
    ordered = [(a, b, 0) for family in families for a, b in pairwise(family)]
    unique = [family[0] for family in families if len(family) == 1]
    if len(unique) > 1:
        pull = tensions(problem)
        a, b = max(combinations(unique, 2), key=lambda pair: pull.get(pair, 0))
        ordered += [(a, b, axis) for axis in mirrors]
    return Symmetry(problem, transposes and not oblong, tuple(ordered))


def tensions(problem: Problem) -> dict[tuple[int, int], float]:
    """For pairs of bodies a < b, about how much money a metre between them moves, either way."""
    pull = dict.fromkeys(combinations(range(len(problem.bodies)), 2), 0.0)
    for i, link in problem.lines():
        if (pair := (problem.parts[i].body, problem.parts[link.other].body)) in pull:
            pull[pair] += link.flat_price
    for a, b in combinations(problem.parts, 2):
        for hazard, other in ((a, b), (b, a)):
            if hazard.radius and a.body != b.body:
                pull[a.body, b.body] += problem.options[hazard.options[0]].loss_rate * other.value / hazard.radius
    return pull


def _mirrors(problem: Problem, axis: int) -> bool:
    pinned = any(body.pin[axis] != FREE for body in problem.bodies)
    return not pinned and not problem.zones and all(part.high_margin[axis] == part.low_margin for part in problem.parts)


def _interchangeable(problem: Problem) -> list[list[int]]:
    """Families of bodies that nothing tells apart."""
    named = {i for rule in problem.elevations for i in rule[:2]} | {rule.floor_of for rule in problem.free_areas}
    families: dict[object, list[int]] = {}
    for b, body in enumerate(problem.bodies):
        i, part = body.parts[0], problem.parts[body.parts[0]]
        alone = body.parts[1] > i + 1 or i in named or body.pin != (FREE, FREE)
        traits = (
            part._replace(body=0, knots=(0, 0), options=(0, 0), links=(0, 0)),
            tuple(problem.knots[slice(*part.knots)]),
            tuple(problem.options[slice(*part.options)]),
            tuple(sorted(problem.links[slice(*part.links)])),
            tuple(problem.floors_of(b)),
        )
        families.setdefault(b if alone else traits, []).append(b)
    return list(families.values())
