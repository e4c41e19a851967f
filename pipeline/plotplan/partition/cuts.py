"""Partitions of the plant's graph that cut few and cheap lines."""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Callable, Set
from dataclasses import dataclass
from functools import cache, partial
from statistics import fmean

import networkx as nx

from plotplan.partition.groups import groups_of
from plotplan.partition.waste import Waste
from plotplan.plant.lines import drop_of, prices_of
from plotplan.plant.schema import Plant

Parts = frozenset[frozenset[int]]  # of nodes of the group graph
MOST_SWEEPS = 100
SHORT_LINE = 10  # times the weight, for a line that drains, or that ends at a given side as a pump's suction does


def group_graph(plant: Plant, ties: list[list[str]]) -> nx.Graph:
    """A node for each group of items that stay together, with its `ids` and `label`.

    An edge's `weight` is the price of a metre of all the lines between two groups, with their hook-ups spread over a
    usual length. Lines to features leave any module, so they have no say. The graph's `waste` gives, in the same
    unit, what these groups would waste as one module.
    """
    group_of = {tag: group for group in map(frozenset, groups_of(plant, ties)) for tag in group}
    numbers: dict[frozenset[str], int] = {}
    graph = nx.Graph(on_racks=bool(plant.piping))
    for item in plant.equipment:
        number = numbers.setdefault(group_of[item.id], len(numbers))
        if number not in graph:
            graph.add_node(number, ids=[], label=None)
        graph.nodes[number]["ids"].append(item.id)
        graph.nodes[number]["label"] = graph.nodes[number]["label"] or item.module
    lines = [line for line in plant.connections if line.source in plant.items and line.target in plant.items]
    hook_up = plant.prices.hook_up / _usual_length(plant)
    least = 1e-3 * max((line.pipe_cost for line in lines), default=0) or 1  # a free line is still a line
    place = {tag: k for k, tag in enumerate(plant.items)}
    for line in sorted(lines, key=lambda line: place[line.source]):
        a, b = numbers[group_of[line.source]], numbers[group_of[line.target]]
        if a != b:
            weight = max(least, prices_of(line).flat) + hook_up
            weight *= SHORT_LINE if line.to_side or drop_of(plant, line) is not None else 1
            graph.add_edge(a, b, weight=weight + graph.get_edge_data(a, b, {"weight": 0})["weight"])
    waste, length = Waste(plant), _usual_length(plant)

    @cache
    def waste_of(groups: frozenset[int]) -> float:
        return waste.cost([plant.items[tag] for node in groups for tag in graph.nodes[node]["ids"]]) / length

    graph.graph["waste"] = waste_of
    return graph


def _usual_length(plant: Plant) -> float:
    """Of a line between two modules: across one of about ten items, and the gap."""
    gap = plant.structure.min_gap
    area = fmean((item.length + gap) * (item.width + gap) for item in plant.equipment)
    return math.sqrt(10 * area) + plant.site.module_gap


def cut_weight(graph: nx.Graph, parts: Parts) -> float:
    part_of = {node: part for part in parts for node in part}
    lines = sum(weight for a, b, weight in graph.edges(data="weight") if part_of[a] is not part_of[b])
    return lines + sum(map(graph.graph["waste"], parts))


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

    def _waste(self, a: Set[int], b: Set[int]) -> float:
        """What joining them adds."""
        waste = self.graph.graph["waste"]
        return max(0, waste(frozenset(a | b)) - waste(frozenset(a)) - waste(frozenset(b)))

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
        ties -= Counter({(a, b): self._waste(self.parts[a], self.parts[b]) for a, b in ties})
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
        """A scrap joins the smallest part, lines or no lines: a module of its own would cost more land than pipe.

        It stays apart where it would be a waste, or where its lines would need a rack to a part that is not theirs.
        """
        apart = set()
        while len(self.parts) > (self.count or 1):
            by_size = sorted(self.parts, key=self.items.__getitem__)
            scrap = next((part for part in by_size if part not in self.labelled and part not in apart), None)
            if scrap is None or (not self.count and 3 * self.items[scrap] > self.largest):
                return
            others = sorted((part for part in by_size if part != scrap), key=partial(self._objection, scrap))
            hosts = (
                part
                for part in others
                if self.count or (self._may_merge(scrap, part) and not self._objection(scrap, part))
            )
            host = next((part for part in hosts if self.fits(self.parts[part] | self.parts[scrap])), None)
            if host is not None or self.count:
                self._merge(others[0] if host is None else host, scrap)
            elif self._objection(scrap, others[-1]):
                apart.add(scrap)
            else:
                return

    def _objection(self, scrap: int, host: int) -> float:
        lines = [edge for edge in self.graph.edges(self.parts[scrap], data="weight") if self.part_of[edge[1]] != scrap]
        astray = self.graph.graph["on_racks"] and all(self.part_of[other] != host for _, other, _ in lines)
        return self._waste(self.parts[scrap], self.parts[host]) + astray * sum(weight for *_, weight in lines)

    def _move_groups(self) -> bool:
        moved = False
        for node in self.draw.sample(list(self.graph), len(self.graph)):
            home = self.part_of[node]
            pull: dict[int, float] = defaultdict(float)
            for other, edge in self.graph[node].items():
                pull[self.part_of[other]] += edge["weight"]
            for part in pull:
                pull[part] -= self._waste(self.parts[part] - {node}, {node})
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
