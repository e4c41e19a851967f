"""Keeps the partition of an earlier layout."""

from plotplan.execution.budget import Budget
from plotplan.layout.audit import audit
from plotplan.layout.layout import Layout
from plotplan.partition.cuts import group_graph
from plotplan.partition.fit import Fit
from plotplan.partition.groups import groups_of
from plotplan.plant.derive import module_alone, relabelled
from plotplan.plant.schema import Plant


def inherited(plant: Plant, ties: list[list[str]], earlier: Layout, budget: Budget) -> Plant:
    """Unlabelled items go back to their modules, unless a tie now joins two of those, or one no longer fits."""
    home = {tag: name for name, module in earlier.items() for tag in module.placements}
    module_of = {item.id: item.module for item in plant.equipment}
    for group in groups_of(plant, ties):
        homes = {label for tag in group if (label := module_of[tag])} or {home[tag] for tag in group if tag in home}
        if len(homes) == 1 and not homes & plant.repeats.keys():
            module_of |= dict.fromkeys(group, homes.pop())
    heir = relabelled(plant, module_of)
    graph = group_graph(heir, [*ties, *([item.id for item in items] for items in heir.members.values())])
    fit = Fit(heir, graph, budget)
    for node, name in graph.nodes(data="label"):
        if name in earlier and audit(module_alone(heir, name), {name: earlier[name]}) and not fit({node}, anneals=8):
            module_of |= {item.id: plant.items[item.id].module for item in heir.members[name]}
    return relabelled(plant, module_of)
