"""Which items a partition must keep together."""

from collections.abc import Iterator

import networkx as nx

from plotplan.execution.options import Options
from plotplan.plant.derive import relabelled
from plotplan.plant.schema import Plant


def unlabelled_if_asked(plant: Plant, options: Options) -> Plant:
    return relabelled(plant, dict.fromkeys(plant.items)) if options.modules else plant


def ties_of(plant: Plant, options: Options) -> list[list[str]]:
    """Stacks, rows, labelled groups, items that must be nearer than modules can be, and those pinned in one frame."""
    pinned: dict[str | None, list[str]] = {}
    for item in plant.equipment:
        if item.at.in_plan:
            pinned.setdefault(item.module, []).append(item.id)
    labelled = unlabelled_if_asked(plant, options).members
    ties = [*map(list, plant.stacks), *([item.id for item in items] for items in labelled.values())]
    # These hold unless the ties before them have put the items in different labelled modules.
    for ids in (*_rows(plant), *_too_near_to_part(plant), *pinned.values()):
        if all(plant.items[tag].module for tag in ids) and labelled:
            continue
        group = next(group for group in groups_of(plant, [*ties, ids]) if ids[0] in group)
        if sum(items[0].id in group for items in labelled.values()) <= 1:
            ties.append(ids)
    return ties


def groups_of(plant: Plant, ties: list[list[str]]) -> list[set[str]]:
    together = nx.utils.UnionFind(plant.items)
    for tie in ties:
        together.union(*tie)
    return list(together.to_sets())


def _rows(plant: Plant) -> list[list[str]]:
    """Also those that `side_by_side` would make if their items were in one module."""
    return [*map(list, relabelled(plant, dict.fromkeys(plant.items)).all_rows)]


def _too_near_to_part(plant: Plant) -> Iterator[list[str]]:
    margin = min(plant.structure_of(name).edge_margin for name in (None, *plant.modules))
    for rule in (rule for rule in plant.near if rule.within < plant.site.module_gap + 2 * margin):
        for tag in plant.named[rule.keep]:
            others = [other for other in plant.named[rule.of] if other != tag]
            if len(others) == 1 and tag in plant.items and others[0] in plant.items:
                yield [tag, *others]
