"""The search, with its estimates and its lazy obstacles, against Dijkstra on every point of a lattice."""

import random
from itertools import product

import networkx as nx
import numpy as np
import pytest

from plotplan.routing.paths.astar import ANY, ROOM, WALL
from plotplan.routing.paths.maze import EVERY_AXIS, Maze, Obstacles, Prices, rows

SIZE = 6, 5, 4
STEPS = [np.eye(3, dtype=int)[heading // 2] * (-1) ** heading for heading in range(6)]


def by_dijkstra(boxes, start, goal, last, prices):
    graph = nx.DiGraph([("start", (start, heading), {"weight": 0}) for heading in range(6)])
    graph.add_node("goal")
    for point, heading in product(product(*(range(side + 1) for side in SIZE)), range(6)):
        there, middle = point + STEPS[heading], point + STEPS[heading] / 2
        price = prices.level if heading < 4 else prices.up if heading == 4 else prices.down
        is_barred = price < 0 or any(((box[:3] < middle) & (middle < box[3:])).all() for box in boxes)
        if (there >= 0).all() and (there <= SIZE).all() and not is_barred:
            for came in set(range(6)) - {heading ^ 1}:
                graph.add_edge((point, came), (tuple(there), heading), weight=price + prices.bend * (came != heading))
        if point == goal and last in (ANY, heading):
            graph.add_edge((point, heading), "goal", weight=0)
    return nx.single_source_dijkstra_path_length(graph, "start").get("goal")


@pytest.mark.seeds(20)
def test_the_path_is_the_cheapest(seed):
    draw = random.Random(seed)
    corners = np.array([[draw.randint(-1, side - 1) for side in SIZE] for _ in range(7)])
    boxes = np.hstack([corners, corners + [[draw.randint(1, 4) for _ in SIZE] for _ in corners]])
    start, goal = ((x, draw.randint(0, SIZE[1]), draw.randint(0, SIZE[2])) for x in (0, SIZE[0]))
    last, prices = draw.choice([ANY, 0]), Prices(2, draw.choice([-1, 2, 9]), 3, draw.choice([0.5, 6]), shortest=1)
    maze = Maze([(0, 0, 0, *SIZE, ROOM, EVERY_AXIS)], [(*start, *start, ANY, 0)], [(*goal, *goal, last, 0)], prices)
    path = maze.solve(Obstacles(rows([(*box, WALL, EVERY_AXIS) for box in boxes]), np.arange(7)), set())
    best = by_dijkstra(boxes, start, goal, last, prices)
    assert path is best is None or path.cost == pytest.approx(best)
