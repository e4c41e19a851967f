"""Partitions of the plant's graph that cut few and cheap lines."""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Callable, Set
from dataclasses import dataclass
from functools import cache
from statistics import fmean

import networkx as nx

from plotplan.partition.groups import groups_of
from plotplan.partition.stretch import Stretch
from plotplan.plant.graph import to_graph
from plotplan.plant.schema import Plant

Parts = frozenset[frozenset[int]]  # of nodes of the group graph
MOST_SWEEPS = 100


def group_graph(plant: Plant, ties: list[list[str]]) -> nx.Graph:
    """A node for each group of items that stay together, with its `ids` and `label`.

    An edge's `weight` is the price of a metre of all the lines between two groups, with their hook-ups spread over a
    usual length. Lines to features leave any module, so they have no say. The graph's `stretch` gives, in the same
    unit, what `spacing` costs in land if these groups are one module.
    """
    group_of = {tag: group for group in map(frozenset, groups_of(plant, ties)) for tag in group}
    numbers: dict[frozenset[str], int] = {}
    graph = nx.Graph()
    for item in plant.equipment:
        number = numbers.setdefault(group_of[item.id], len(numbers))
        if number not in graph:
            graph.add_node(number, ids=[], label=None)
        graph.nodes[number]["ids"].append(item.id)
        graph.nodes[number]["label"] = graph.nodes[number]["label"] or item.module
    lines = list(to_graph(plant).subgraph(plant.items).edges(data=True))
    hook_up = plant.prices.hook_up / _usual_length(plant)
    least = 1e-3 * max((line["pipe_cost"] for *_, line in lines), default=0) or 1  # a free line is still a line
    for source, target, line in lines:
        a, b = numbers[group_of[source]], numbers[group_of[target]]
        if a != b:
            weight = max(least, line["pipe_cost"] + line.get("horizontal_cost", 0)) + hook_up
            graph.add_edge(a, b, weight=weight + graph.get_edge_data(a, b, {"weight": 0})["weight"])
    stretch, length = Stretch(plant), _usual_length(plant)

    @cache
    def stretch_of(groups: frozenset[int]) -> float:
        return stretch.cost(plant.items[tag] for node in groups for tag in graph.nodes[node]["ids"]) / length

    graph.graph["stretch"] = stretch_of
    return graph


def _usual_length(plant: Plant) -> float:
    """Of a line between two modules: across one of about ten items, and the gap."""
    gap = plant.structure.min_gap
    area = fmean((item.length + gap) * (item.width + gap) for item in plant.equipment)
    return math.sqrt(10 * area) + plant.site.module_gap


def cut_weight(graph: nx.Graph, parts: Parts) -> float:
    part_of = {node: part for part in parts for node in part}
    lines = sum(weight for a, b, weight in graph.edges(data="weight") if part_of[a] is not part_of[b])
    return lines + sum(map(graph.graph["stretch"], parts))


@dataclass
class Splitter:
    """Merges groups bottom-up, then moves single groups while that lightens the cut. Labelled groups never merge."""

    graph: nx.Graph
    largest: int  # items in a part
    count: int | None  # exactly this many parts, if given
    draw: random.Random
    noise: float  # how far chance may reorder the merges
    fits: Callable[[Set[int]], bool]  # whether these groups can be one module; slow, so it is asked last

    def __post_init__(self) -> None:
        self.size = {node: len(ids) for node, ids in self.graph.nodes(data="ids")}
        self.parts = {node: {node} for node in self.graph}
        self.part_of = {node: node for node in self.graph}
        self.items = dict(self.size)
        self.labelled = {node for node, label in self.graph.nodes(data="label") if label}

    def split(self) -> Parts:
        while self._merge_neighbours():
            pass
        self._merge_leftovers()
        for _ in range(MOST_SWEEPS):
            if not self._move_groups():
                break
        return frozenset(frozenset(part) for part in self.parts.values())

    def _stretch(self, a: Set[int], b: Set[int]) -> float:
        """What joining them adds."""
        stretch = self.graph.graph["stretch"]
        return max(0, stretch(frozenset(a | b)) - stretch(frozenset(a)) - stretch(frozenset(b)))

    def _may_merge(self, a: int, b: int) -> bool:
        return self.items[a] + self.items[b] <= self.largest and not {a, b} <= self.labelled

    def _merge(self, a: int, b: int) -> None:
        if b in self.labelled:
            a, b = b, a
        self.part_of |= dict.fromkeys(self.parts[b], a)
        self.parts[a] |= self.parts.pop(b)
        self.items[a] += self.items.pop(b)

    def _merge_neighbours(self) -> bool:
        """Merges the parts that are each other's most tightly tied, relative to their sizes."""
        ties: Counter[tuple[int, int]] = Counter()
        for a, b, weight in self.graph.edges(data="weight"):
            a, b = sorted((self.part_of[a], self.part_of[b]))
            if a != b and self._may_merge(a, b):
                ties[a, b] += weight
        ties -= Counter({(a, b): self._stretch(self.parts[a], self.parts[b]) for a, b in ties})
        strength = {
            (a, b): weight / math.sqrt(self.items[a] * self.items[b]) * self.draw.lognormvariate(0, self.noise)
            for (a, b), weight in ties.items()
        }
        before, spoken_for = len(self.parts), set[int]()
        for a, b in sorted(strength, key=strength.__getitem__, reverse=True):
            if not spoken_for & {a, b} and len(self.parts) > (self.count or 1):
                if not self.fits(self.parts[a] | self.parts[b]):
                    continue
                self._merge(a, b)
            spoken_for |= {a, b}
        return len(self.parts) < before

    def _merge_leftovers(self) -> None:
        """A scrap joins the smallest part, lines or no lines: a module of its own would cost more land than pipe."""
        apart = set()  # those that would stretch any other
        while len(self.parts) > (self.count or 1):
            by_size = sorted(self.parts, key=self.items.__getitem__)
            scrap = next((part for part in by_size if part not in self.labelled and part not in apart), None)
            if scrap is None:
                return
            others = [part for part in by_size if part != scrap]
            stretch = {part: self._stretch(self.parts[scrap], self.parts[part]) for part in others}
            others.sort(key=stretch.__getitem__)
            hosts = (part for part in others if self.count or (self._may_merge(scrap, part) and not stretch[part]))
            host = next((part for part in hosts if self.fits(self.parts[part] | self.parts[scrap])), None)
            if not self.count and (
                3 * self.items[scrap] > self.largest or (host is None and not any(stretch.values()))
            ):
                return
            if host is None and not self.count:
                apart.add(scrap)
            else:
                self._merge(others[0] if host is None else host, scrap)

    def _move_groups(self) -> bool:
        moved = False
        for node in self.draw.sample(list(self.graph), len(self.graph)):
            home = self.part_of[node]
            pull: dict[int, float] = defaultdict(float)
            for other, edge in self.graph[node].items():
                pull[self.part_of[other]] += edge["weight"]
            for part in pull:
                pull[part] -= self._stretch(self.parts[part] - {node}, {node})
            roomy = [part for part in pull if part != home and self.items[part] + self.size[node] <= self.largest]
            best = max(roomy, key=pull.__getitem__, default=home)
            may_leave = node not in self.labelled and len(self.parts[home]) > 1
            if pull[best] > pull[home] + 1e-9 * abs(pull[home]) and may_leave and self.fits(self.parts[best] | {node}):
                self.parts[home].remove(node)
                self.parts[best].add(node)
                self.items[home] -= self.size[node]
                self.items[best] += self.size[node]
                self.part_of[node], moved = best, True
        return moved
