"""Chooses among partitions, and names the modules."""

import math
import random
import re
from collections.abc import Callable, Set
from functools import partial
from itertools import islice

import networkx as nx

from plotplan.errors import ImpossibleError, NotFoundInTimeError
from plotplan.execution.budget import Budget
from plotplan.execution.context import Context
from plotplan.execution.options import Options
from plotplan.layout.repeats import originals, with_repeats
from plotplan.partition.cuts import Parts, Splitter, cut_weight, group_graph
from plotplan.partition.fit import Fit
from plotplan.partition.groups import groups_of, ties_of, unlabelled_if_asked
from plotplan.partition.inheritance import inherited
from plotplan.plant.conflicts import plain_conflicts
from plotplan.plant.derive import module_to_solve, relabelled, weighted
from plotplan.plant.records.site import SITE
from plotplan.plant.schema import Plant
from plotplan.site.construction.rough_layouts import rough_layout
from plotplan.site.construction.strip_packing import StripPacking
from plotplan.site.problem import SiteProblem
from plotplan.solvers.building import build_problem
from plotplan.solvers.compiled.state import state_of
from plotplan.solvers.search.anneal import AnnealParams, anneal

MOST_TRIALS = 8
FIT_SHARE = 0.3  # of the time limit; after it, only plain grids show that a module fits
THOROUGH = 8  # anneals, before a module of the lightest cut is given up
TRIAL_SECONDS_PER_ITEM = 0.04  # nominal, so that the machine's speed has no say in the number of trials
TRIAL_MOVES = 8000  # for each body
TRIAL_SHARE = 0.3  # of the time limit, in core-seconds
MOST_TRIAL_SECONDS = 18  # however long the limit, since the first layout waits for them


def partition(plant: Plant, context: Context) -> Plant:
    """The plant with every item in a module."""
    options = context.options
    ties = ties_of(plant, options)
    plant = given = unlabelled_if_asked(plant, options)
    if all(item.module for item in plant.equipment):
        return plant
    if context.start and options.modules in (None, len(context.start.layout)):
        plant = inherited(plant, ties, context.start.layout, context.budget.first(FIT_SHARE))
    chosen = plant if all(item.module for item in plant.equipment) else _chosen(plant, ties, context)
    context.made.update(_made(given, chosen, ties, options))
    if conflicts := plain_conflicts(chosen):
        if not context.made:
            raise ImpossibleError.of(conflicts)
        raise NotFoundInTimeError.of_partition("No partition was found that fits", conflicts)
    return chosen


def _chosen(plant: Plant, ties: list[list[str]], context: Context) -> Plant:
    plant = _with_misfits_housed(plant, ties, context)
    graph = group_graph(plant, [*ties, *([item.id for item in items] for items in plant.members.values())])
    seconds = min(TRIAL_SHARE * context.options.limit, MOST_TRIAL_SECONDS)
    trials = int(seconds / (TRIAL_SECONDS_PER_ITEM * len(plant.equipment)))
    return _cheapest(_alternatives(plant, graph, context, max(1, min(MOST_TRIALS, trials))), context)


def _cheapest(alternatives: list[Plant], context: Context) -> Plant:
    options = context.options
    if len(alternatives) == 1:
        return alternatives[0]
    budget = context.budget.first(1.2 * TRIAL_SHARE)
    jobs = [partial(quick_cost, weighted(alternative, options.risk_weight)) for alternative in alternatives]
    pending = [context.submit(job, lambda: budget.left) for job in jobs]
    costs = [job.result() or math.inf for job in pending]
    return alternatives[costs.index(min(costs))]


def _with_misfits_housed(plant: Plant, ties: list[list[str]], context: Context) -> Plant:
    """A group that the plant's structure cannot hold joins a labelled module whose own structure can."""
    if not plant.modules:
        return plant
    graph = group_graph(plant, ties)
    fit, labels = Fit(plant, graph, context.budget.first(FIT_SHARE)), dict(graph.nodes(data="label"))
    hosts = {label: {node} for node, label in labels.items() if label in plant.modules}
    module_of = {item.id: item.module for item in plant.equipment}
    for node in graph:
        misfit = not labels[node] and not fit({node})
        if misfit and (host := next((name for name, held in hosts.items() if fit(held | {node})), None)):
            hosts[host].add(node)
            module_of |= dict.fromkeys(graph.nodes[node]["ids"], host)
    return relabelled(plant, module_of)


def _alternatives(plant: Plant, graph: nx.Graph, context: Context, count: int) -> list[Plant]:
    """The most promising partitions whose modules fit. Asking that at every merge is slow, so it is done at need."""
    fit, options = Fit(plant, graph, context.budget.first(FIT_SHARE)), context.options

    def fitting(parts: Parts) -> bool:
        return all(len(part) == 1 or fit(part, anneals=THOROUGH) for part in parts)

    cuts = _lightest_cuts(graph, options, tries=max(3, min(200, 12_000 // len(graph))))[:MOST_TRIALS]
    if not fitting(cuts[0]):
        cuts = _lightest_cuts(graph, options, max(1, min(40, 400 // len(graph))), fit)[:MOST_TRIALS] + cuts
    # If none fits, the solvers have the last word.
    labelled = (_labelled(plant, graph, parts) for parts in dict.fromkeys(cuts) if fitting(parts))
    if sound := list(islice((each for each in labelled if not plain_conflicts(each)), count)):
        return sound
    return [_labelled(plant, graph, cuts[0])]


def _made(given: Plant, parted: Plant, ties: list[list[str]], options: Options) -> set[str]:
    """Where a failure would prove nothing, since other company or another structure might have done."""
    groups = groups_of(given, ties)
    if options.modules == 1 or len(groups) == 1:
        return set()
    group_of = {tag: k for k, group in enumerate(groups) for tag in group}
    return {SITE} | {
        name
        for name, items in parted.members.items()
        if len({group_of[item.id] for item in items}) > 1
        or (given.modules and name not in given.members)
        or parted.structure_of(name).max_imbalance is not None  # it may lack a counterweight
    }


def _lightest_cuts(
    graph: nx.Graph, options: Options, tries: int, fits: Callable[[Set[int]], bool] = lambda groups: True
) -> list[Parts]:
    """Distinct partitions, the most promising first."""
    items = sum(len(ids) for _, ids in graph.nodes(data="ids"))
    largest = options.module_size
    if options.modules:
        largest = max(largest if items < largest * options.modules else 0, math.ceil(1.25 * items / options.modules))
    draw = random.Random(0)
    splitters = (Splitter(graph, largest, options.modules, draw, k / tries, fits) for k in range(tries))
    found = dict.fromkeys(splitter.split() for splitter in splitters)
    # Each further module costs a strip of open land around it, reckoned at about three lines.
    per_module = 3 * graph.size("weight") / max(1, graph.number_of_edges()) or 1
    return sorted(found, key=lambda parts: cut_weight(graph, parts) + per_module * len(parts))


def quick_cost(plant: Plant, budget: Budget) -> float:
    """What a rough layout of the whole plant costs."""
    names, half = originals(plant, [*plant.members]), budget.left / 2
    found = [rough_layout(module_to_solve(plant, name), TRIAL_MOVES, budget.next(half / len(names))) for name in names]
    if not all(found):
        return math.inf
    site = SiteProblem(build_problem(plant))
    layout = with_repeats(plant, {name: at for one in found if one for name, at in one.layout.items()})
    solution = StripPacking(site, state_of(site.problem, layout)).first()
    params = AnnealParams("place", 6000 * len(layout), start=solution.state)
    placed = anneal(site.problem, params, budget.next(half)) if plant.has_site_stage else None
    return min(placed.cost if placed else math.inf, solution.cost if solution.legal else math.inf)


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
