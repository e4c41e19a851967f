"""Exhaustive answers, to hold the master and its bounds against."""

import itertools

from plotplan.layout.audit import audit
from plotplan.layout.footprint import smallest_footprint
from plotplan.layout.layout import ModuleLayout, Placement
from plotplan.layout.pricing import price
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.outer_approximation.limits import limits_of
from plotplan.solvers.outer_approximation.master import Master, formulate
from plotplan.solvers.outer_approximation.symmetry import Symmetry
from plotplan.solvers.outer_approximation.tree import Tree

BEYOND = 1e6


def enumerated(plant, grid=(3, 8)):
    """Every legal layout on a coarse grid, cheapest first."""
    choices = []
    for each in plant.equipment:
        xs, ys = (grid if pin is None else (pin,) for pin in (each.at.x, each.at.y))
        floors = [each.at.floor] if each.at.floor else each.floors or range(1, plant.structure.floors + 1)
        turns = {0, int(each.length != each.width)}
        choices.append([Placement(*at) for at in itertools.product(xs, ys, floors, turns)])
    legal = []
    for placements in itertools.product(*choices):
        if len({(each.x, each.y, each.floor) for each in placements}) < len(placements):
            continue  # two in one place, which needs no audit
        placements = dict(zip(plant.items, placements, strict=True))
        layout = {"m0": ModuleLayout(*smallest_footprint(plant, "m0", placements), placements)}
        if not audit(plant, layout):
            legal.append(layout)
    return priced(plant, legal)


def priced(plant, layouts):
    """Cheapest first."""
    candidates = (Candidate(price(plant, layout).total, layout, "enumeration") for layout in layouts)
    return sorted(candidates, key=lambda candidate: candidate.cost)


def plain_master(problem, cutoff=BEYOND, cuts=()):
    """With every mirror image and relabelling left in."""
    return formulate(problem, limits_of(problem, cutoff), Symmetry(False, ()), cuts)


def least_in(variables, pivots=200):
    """The master's optimum by the tree, and the cuts that it lacks there. The tree is made to pause often."""
    master = Master.of(variables)
    tree, nodes, least, cuts = Tree(master.matrix, master.disjunctions, {}, BEYOND), [()], BEYOND, []
    while nodes:
        left, leaf = tree.explore(nodes.pop(), least - 1e-3, tree.pivots + pivots)
        nodes += left
        if leaf and leaf.bound < least:
            least, cuts = leaf.bound, master.cuts_at(leaf.point)
    return least, cuts
