"""How new roads join each other and what is already there."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import networkx as nx

from plotplan.layout.neighbours import within_reach
from plotplan.layout.obstacles import features_of_type
from plotplan.layout.roads import Road
from plotplan.layout.stretches import stretches_near
from plotplan.layout.violation import TOLERANCE
from plotplan.plant.box import Box
from plotplan.plant.orientation import Pair
from plotplan.plant.records.site import GATE, ROAD
from plotplan.plant.schema import Plant

WAY_OUT = "way out"  # one node for all existing roads and gates, so that a new road between two of them is a loop


class RoadNetwork:
    """A graph of the centre lines. Pieces that lie on each other share its edges, and so make no loop."""

    def __init__(self, plant: Plant, roads: Sequence[Road]) -> None:
        lines = [road.box.grown(-road.width / 2) for road in roads]
        exits = [*_onto_existing_roads(plant, roads, lines), *_at_gates(plant, roads, lines)]
        stops = [[road.start, road.end] for road in roads]
        for k, point in (*exits, *_junctions(lines)):
            stops[k].append(point)
        xs, ys = (_snapped(point[axis] for points in stops for point in points) for axis in (0, 1))
        self._nodes = [sorted({(xs[x], ys[y]) for x, y in points}) for points in stops]
        self._graph = nx.Graph()
        self._graph.add_node(WAY_OUT)
        self._graph.add_edges_from(((WAY_OUT, (xs[x], ys[y])) for _, (x, y) in exits), metres=0)
        for nodes in self._nodes:
            self._graph.add_nodes_from(nodes)
            self._graph.add_edges_from((a, b, {"metres": b[0] - a[0] + b[1] - a[1]}) for a, b in pairwise(nodes))
        self._joined = nx.node_connected_component(self._graph, WAY_OUT)

    def cut_off(self) -> list[int]:
        """The positions of the pieces that lead to no existing road or gate."""
        return [k for k, nodes in enumerate(self._nodes) if nodes[0] not in self._joined]

    def longest_drives(self) -> Iterator[tuple[int, float]]:
        """For each other piece, from any point of it to an existing road, a gate or a loop."""
        bridges = {frozenset(edge) for edge in nx.bridges(self._graph)}
        on_loops = {node for edge in self._graph.edges if frozenset(edge) not in bridges for node in edge}
        drives = nx.multi_source_dijkstra_path_length(self._graph, {WAY_OUT, *on_loops}, weight="metres")
        for k, nodes in enumerate(self._nodes):
            if nodes[0] in self._joined:
                # On the way to a loop, the furthest point lies between two nodes.
                edges = (edge for edge in pairwise(nodes) if frozenset(edge) in bridges)
                yield k, max(((drives[a] + drives[b] + self._graph[a][b]["metres"]) / 2 for a, b in edges), default=0)


def _junctions(lines: Sequence[Box]) -> Iterator[tuple[int, Pair]]:
    """Both ends of what two centre lines have in common."""
    for k, near in enumerate(within_reach(lines, TOLERANCE, lines)):
        for a, b in ((lines[k], lines[other]) for other in near if other != k):
            yield k, (max(a.x, b.x), max(a.y, b.y))
            yield k, (min(a.x + a.length, b.x + b.length), min(a.y + a.width, b.y + b.width))


def _onto_existing_roads(plant: Plant, roads: Sequence[Road], lines: Sequence[Box]) -> Iterator[tuple[int, Pair]]:
    shapes = [*features_of_type(plant, ROAD).values()]
    for shape, near in zip(shapes, within_reach([shape.box for shape in shapes], TOLERANCE, lines), strict=True):
        for k in near:
            start, end, axis = roads[k].start, roads[k].end, int(lines[k].width > lines[k].length)
            for stretch in stretches_near(shape, TOLERANCE, start, end, axis):
                yield from ((k, (start[0], at) if axis else (at, start[1])) for at in stretch)


def _at_gates(plant: Plant, roads: Sequence[Road], lines: Sequence[Box]) -> Iterator[tuple[int, Pair]]:
    gates, reaches = [*features_of_type(plant, GATE).values()], [road.width / 2 + TOLERANCE for road in roads]
    for k, near in enumerate(within_reach(lines, reaches, [gate.box for gate in gates])):
        for end in (roads[k].start, roads[k].end):
            if any(gates[gate].distance_to(*end) <= reaches[k] for gate in near):
                yield k, end


def _snapped(values: Iterable[float]) -> dict[float, float]:
    """Each goes to the least of those that differ from it only by rounding."""
    rising = sorted(set(values))
    snapped = {value: value for value in rising}
    for lower, value in pairwise(rising):
        if value - lower <= 2 * TOLERANCE:
            snapped[value] = snapped[lower]
    return snapped
