"""First arrangements of the site. An anneal seldom changes a site's proportions, so it starts from several."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np

from plotplan.layout.layout import Layout, ModuleLayout, Pose
from plotplan.layout.placed import margins
from plotplan.plant.schema import Plant


def in_rows(plant: Plant, layout: Layout, rows: int, gap: float | None = None, depth: float = 0) -> Layout:
    """Rows that run to and fro, with piped modules next to each other.

    A module lies lengthways in its row, unless it fits across a row of this `depth`.
    """
    gap = plant.site.module_gap if gap is None else gap
    along_y = (plant.site.max_width or math.inf) > (plant.site.max_length or math.inf)
    shapes = {}
    for name, module in layout.items():
        short, long = sorted((module.length, module.width))
        shapes[name] = (short, long) if long <= depth * (1 + 1e-9) else (long, short)
    length = sum(along + gap for along, _ in shapes.values()) / rows
    members: dict[int, list[str]] = {}
    travelled = 0.0
    for name in _piping_order(plant):
        members.setdefault(int((travelled + shapes[name][0] / 2) / length), []).append(name)
        travelled += shapes[name][0] + gap

    placed, y = {}, 0.0
    for k, names in enumerate(members.values()):
        x = 0.0
        for name in names[:: -1 if k % 2 else 1]:
            module, (along, _) = layout[name], shapes[name]
            turned = (module.length != along) != along_y  # a turn and a mirror exchange x and y, and keep the corner
            placed[name] = replace(module, pose=Pose(*((y, x) if along_y else (x, y)), 3 * turned, turned))
            x += along + gap
        y += gap + max(shapes[name][1] for name in names)
    return {name: placed[name] for name in layout}


def in_even_rows(plant: Plant, layout: Layout, rows: int, depth: float) -> Layout:
    """With each module squeezed to the rows' depth. Its items may then overlap, which an anneal must resolve."""
    squeezed = {name: _squeezed(plant, name, module, depth) for name, module in layout.items()}
    return in_rows(plant, squeezed, rows, depth=depth)


def least_depth(plant: Plant) -> float:
    """No row can be shallower than its widest item."""
    return max(min(i.length, i.width) + sum(margins(i, plant.structure_of(i.module))) for i in plant.equipment)


def row_counts(plant: Plant, layout: Layout) -> list[int]:
    """From the fewest rows that the site's limits allow to about a square site."""
    gap, limits = plant.site.module_gap, (plant.site.max_length or math.inf, plant.site.max_width or math.inf)
    length = sum(max(module.length, module.width) + gap for module in layout.values())
    depth = sum(min(module.length, module.width) + gap for module in layout.values()) / len(layout)
    fewest = min(len(layout), max(1, round(length / (max(limits) + gap) + 0.3)))
    square = max(fewest, round(math.sqrt(length / depth)))
    return list(dict.fromkeys([fewest, square, min(fewest + 1, len(layout))]))


def _squeezed(plant: Plant, name: str, module: ModuleLayout, depth: float) -> ModuleLayout:
    items, structure = plant.members[name], plant.structure_of(name)
    if structure.side_step or structure.keep_out or any(item.at.in_plan for item in items):
        return module
    longest = max(max(item.length, item.width) + sum(margins(item, structure)) for item in items)
    short, long = sorted((depth, module.length * module.width / depth))
    if long < longest:
        return module
    length, width = (long, short) if module.length >= module.width else (short, long)
    placements = {
        tag: replace(at, x=at.x * length / module.length, y=at.y * width / module.width)
        for tag, at in module.placements.items()
    }
    return ModuleLayout(length, width, placements)


def _piping_order(plant: Plant) -> list[str]:
    """Each connected part of the plant, along the Fiedler vector of the graph of its modules."""
    names = list(plant.members)
    number = {item.id: k for k, items in enumerate(plant.members.values()) for item in items}
    graph = nx.MultiGraph()
    graph.add_nodes_from(range(len(names)))
    graph.add_edges_from((number[line.source], number[line.target]) for line in plant.connections)
    order = []
    for part in map(sorted, nx.connected_components(graph)):
        lines = np.array([[graph.number_of_edges(a, b) for b in part] for a in part])
        fiedler = np.linalg.eigh(np.diag(lines.sum(axis=0)) - lines).eigenvectors[:, min(1, len(part) - 1)]
        order += [names[part[k]] for k in np.argsort(fiedler.round(9), kind="stable")]
    return order
