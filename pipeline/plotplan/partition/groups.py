"""Which items a partition must keep together."""

import networkx as nx

from plotplan.execution.options import Options
from plotplan.plant.derive import relabelled
from plotplan.plant.schema import Plant


def unlabelled_if_asked(plant: Plant, options: Options) -> Plant:
    return relabelled(plant, dict.fromkeys(plant.items)) if options.modules else plant


def ties_of(plant: Plant, options: Options) -> list[list[str]]:
    """Stacks, labelled groups, and items pinned in one frame."""
    pinned: dict[str | None, list[str]] = {}
    for item in plant.equipment:
        if item.at.in_plan:
            pinned.setdefault(item.module, []).append(item.id)
    labelled = unlabelled_if_asked(plant, options).members
    ties = [*map(list, plant.stacks), *([item.id for item in items] for items in labelled.values())]
    # Unlabelled pins share a frame, unless stacks already put them in different labelled modules.
    for ids in pinned.values():
        group = next(group for group in groups_of(plant, [*ties, ids]) if ids[0] in group)
        if sum(items[0].id in group for items in labelled.values()) <= 1:
            ties.append(ids)
    return ties


def groups_of(plant: Plant, ties: list[list[str]]) -> list[set[str]]:
    together = nx.utils.UnionFind(plant.items)
    for tie in ties:
        together.union(*tie)
    return list(together.to_sets())
