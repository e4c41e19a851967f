"""Chooses among partitions, and names the modules."""

import math
import random
import re
from dataclasses import replace
from functools import partial
from itertools import islice

import networkx as nx

from plotplan.context import Context
from plotplan.errors import ImpossibleError
from plotplan.layout.layout import Layout
from plotplan.layout.pricing import SITE
from plotplan.options import Options
from plotplan.partition.cuts import Parts, Splitter, cut_weight, group_graph
from plotplan.partition.groups import ties_of, unlabelled_if_asked
from plotplan.plant.conflicts import plain_conflicts
from plotplan.plant.derive import module_alone, relabelled, weighted
from plotplan.plant.schema import Plant
from plotplan.site.rows import in_rows
from plotplan.solvers.problem import pose_problem
from plotplan.solvers.search.anneal import Recipe, anneal

MOST_TRIALS = 8
TRIAL_SECONDS_PER_ITEM = 0.04  # nominal, so that the machine's speed has no say in the number of trials
TRIAL_SHARE = 0.3  # of the time limit, in core-seconds


def partition(plant: Plant, context: Context) -> Plant:
    """The plant with every item in a module."""
    options = context.options
    ties = ties_of(plant, options)
    plant = unlabelled_if_asked(plant, options)
    if all(item.module for item in plant.equipment):
        return plant
    graph = group_graph(plant, ties)
    trials = min(MOST_TRIALS, int(TRIAL_SHARE * options.time_limit / (TRIAL_SECONDS_PER_ITEM * len(plant.equipment))))
    contenders = _contenders(plant, graph, options, max(1, trials))
    context.made.update(name for contender in contenders for name in contender.members.keys() - plant.members.keys())
    if len(contenders) == 1:
        return contenders[0]
    deadline = context.deadline(1.2 * TRIAL_SHARE) - context.started
    jobs = [partial(quick_cost, weighted(contender, options.risk_weight)) for contender in contenders]
    futures = [context.workers.submit(job, lambda: deadline - context.elapsed()) for job in jobs]
    costs = [future.result() or math.inf for future in futures]
    return contenders[costs.index(min(costs))]


def _contenders(plant: Plant, graph: nx.Graph, options: Options, count: int) -> list[Plant]:
    """The most promising partitions without a plain conflict; of smaller modules, if that is what it takes."""
    while True:
        labelled = [_labelled(plant, graph, parts) for parts in _lightest_cuts(graph, options)[:MOST_TRIALS]]
        if sound := list(islice((each for each in labelled if not plain_conflicts(each)), count)):
            return sound
        if options.modules or options.module_size == 1:
            raise ImpossibleError.of(plain_conflicts(labelled[0]), "the rules, in the modules that were found")
        options = options.replace(module_size=min(options.module_size, len(plant.equipment)) * 2 // 3 or 1)


def _lightest_cuts(graph: nx.Graph, options: Options) -> list[Parts]:
    """Distinct partitions, the most promising first."""
    items = sum(len(ids) for _, ids in graph.nodes(data="ids"))
    largest = options.module_size
    if options.modules:
        largest = max(largest if items < largest * options.modules else 0, math.ceil(1.25 * items / options.modules))
    draw, tries = random.Random(0), max(3, min(200, 12_000 // len(graph)))
    found = dict.fromkeys(Splitter(graph, largest, options.modules, draw, k / tries).split() for k in range(tries))
    # Each further module costs a strip of open land around it, reckoned at about three lines.
    per_module = 3 * graph.size("weight") / max(1, graph.number_of_edges())
    return sorted(found, key=lambda parts: cut_weight(graph, parts) + per_module * len(parts))


def quick_cost(plant: Plant, seconds: float) -> float:
    """What a rough layout of the whole plant costs."""
    layout: Layout = {}
    each = seconds / (2 * len(plant.members))
    for name, items in plant.members.items():
        problem = pose_problem(module_alone(plant, name))
        recipe = Recipe("slide", 8000 * len(items), seed=0)
        found = anneal(problem, recipe, each) or anneal(problem, replace(recipe, style="pack"), each / 2)
        if found is None:
            return math.inf
        layout |= found.layout
    if len(layout) > 1:
        recipe = Recipe("place", 6000 * len(layout), seed=0, start=in_rows(plant, layout, 1))
        found = anneal(pose_problem(plant), recipe, seconds / 2)
    return found.cost if found else math.inf


def _labelled(plant: Plant, graph: nx.Graph, parts: Parts) -> Plant:
    """A new module is named after its dearest item, or failing that its largest."""
    module_of: dict[str, str] = {}
    taken = {SITE, *plant.members}
    for part in sorted(parts, key=min):
        items = [plant.items[tag] for node in sorted(part) for tag in graph.nodes[node]["ids"]]
        name = next((item.module for item in items if item.module), None)
        if name is None:
            chief = max(items, key=lambda item: (item.cost, item.length * item.width * item.height))
            name = re.sub(r"\s+", "-", chief.id) + "-module"
            while name in taken:
                name += "+"
        taken.add(name)
        module_of |= {item.id: name for item in items}
    return relabelled(plant, module_of)
