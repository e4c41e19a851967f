"""The plant's graph. Each module is a ring of its items, in the order that its lines join them.

The features that end a line make one more ring.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx
from markupsafe import Markup

from plotplan.plant.box import Box
from plotplan.plant.records.site import SITE
from plotplan.report.drawing import svg
from plotplan.report.drawing.painter import key_of, tag_of, thing_key
from plotplan.report.drawing.palette import PIPE, module_colours, tint
from plotplan.results.run import Entry, Point, Run

PAGE_WIDTH = 1100
DOT = 5


class _Node(NamedTuple):
    at: Point
    centre: Point  # the centre of its ring


def network(run: Run) -> svg.Drawing:
    nodes, names, height = _arranged(run)
    dearest = max((line.cost for line in run.lines), default=0) or 1
    edges = [_edge(run, line, nodes, 0.8 + 2.6 * line.cost / dearest) for line in run.lines]
    colours = module_colours(run)
    dots = [_node(run, run.things[tag], node, colours) for tag, node in nodes.items()]
    return svg.Drawing(
        f"{run.summary.plant}: equipment and lines", PAGE_WIDTH, height, Markup().join(edges + names + dots)
    )


def _arranged(run: Run) -> tuple[dict[str, _Node], list[Markup], float]:
    """Rings in rows, each row running back the way that the last one came, so that neighbours stay close."""
    graph = nx.Graph((line.from_id, line.to_id) for line in run.lines)
    rings = {name: run.members[name] for name in run.modules}
    if ends := [feature for tag, feature in run.features.items() if tag in graph]:
        rings[SITE] = ends
    radius = max(58, 4.5 * max(map(len, rings.values())))
    tag_room = max(svg.text_width(tag_of(run, item)[0], 11) for ring in rings.values() for item in ring) + 14
    columns = max(1, min(len(rings), int(PAGE_WIDTH / (2 * (radius + tag_room)))))
    radius = min(max(radius, 100), PAGE_WIDTH / columns / 2 - tag_room)
    row_height = 2 * radius + 56
    nodes, names = {}, []
    for index, name in enumerate(rings):
        row, column = divmod(index, columns)
        column = columns - 1 - column if row % 2 else column
        x, y = (column + 0.5) * PAGE_WIDTH / columns, row * row_height + radius + 40
        names.append(_backed(svg.shortened(name, 36), (x, y - radius - 22), 12, font_weight="bold"))
        tags = _ring_order(graph, [item.id for item in rings[name]])
        for tag, (across, down) in zip(tags, _ring(len(tags)), strict=True):
            nodes[tag] = _Node((x + radius * across, y + radius * down), (x, y))
    return nodes, names, math.ceil(len(rings) / columns) * row_height


def _ring(count: int) -> Iterator[Point]:
    """Clockwise on the unit circle, in even steps of height, so that each tag has a line to itself."""
    for side, share in ((1, count - count // 2), (-1, count // 2)):
        for place in range(share):
            down = side * ((2 * place + 1) / share - 1)
            yield side * math.sqrt(1 - down**2), down


def _ring_order(graph: nx.Graph, tags: list[str]) -> list[str]:
    ring = nx.Graph()
    ring.add_nodes_from(tags)
    ring.add_edges_from((a, b) for a, b in graph.edges(tags) if b in ring)
    return list(nx.dfs_preorder_nodes(ring))


def _edge(run: Run, line: Entry, nodes: dict[str, _Node], width: float) -> Markup:
    """Bent, so that a line and its return part, with an arrow half-way."""
    (x0, y0), (x1, y1) = nodes[line.from_id].at, nodes[line.to_id].at
    inner = line.scope in run.modules
    bend = 0.1 if inner else min(0.12, 30 / (math.hypot(x1 - x0, y1 - y0) or 1))
    x, y = (x0 + x1) / 2 + bend * (y1 - y0), (y0 + y1) / 2 - bend * (x1 - x0)
    if inner:  # a line along the rim would seem to join every dot that it passes
        centre = nodes[line.from_id].centre
        pull = min(0.3, 0.4 * math.hypot(x1 - x0, y1 - y0) / math.dist(centre, (x0, y0)))
        x, y = x + pull * (centre[0] - x), y + pull * (centre[1] - y)
    middle = (x0 + 2 * x + x1) / 4, (y0 + 2 * y + y1) / 4
    colour = tint(PIPE, 0.75 if inner else 0.4)
    curve = svg.element(
        "path",
        d=f"M{x0:.1f} {y0:.1f}Q{x:.1f} {y:.1f} {x1:.1f} {y1:.1f}",
        fill="none",
        stroke=colour,
        stroke_width=width,
        stroke_dasharray=None if inner else "5 3",
    )
    arrow = svg.path(list(_arrow(middle, math.atan2(y1 - y0, x1 - x0), 3.5 + width)), closed=True, fill=colour)
    return svg.group([curve, arrow], class_="pipe", data_thing=thing_key("line", line.line))


def _arrow(at: Point, angle: float, size: float) -> Iterator[Point]:
    for turn in (0, 2.45, -2.45):
        yield at[0] + size * math.cos(angle + turn), at[1] + size * math.sin(angle + turn)


def _node(run: Run, item: Entry, node: _Node, colours: dict[str, str]) -> Markup:
    (x, y), side = node.at, 1 if node.at[0] > node.centre[0] else -1
    words, colour = tag_of(run, item)
    label = _backed(words, (x + 9 * side, y), 11, side, fill=colour)
    dot = svg.circle(node.at, DOT, fill=colours[item.module], stroke="white")
    return svg.group([dot, label], class_="node", data_thing=key_of(run, item.id))


def _backed(words: str, at: Point, size: float, side: int = 0, **look: str) -> Markup:
    """On white, since lines pass behind. It lies to the left of `at`, around it, or to its right: -1, 0 or 1."""
    width = svg.text_width(words, size)
    box = Box.around(at[0] + side * width / 2, at[1], width, 1.15 * size)
    return svg.group([svg.rect(box, fill="white", opacity=0.9), svg.text(words, box.centre, size)], **look)
