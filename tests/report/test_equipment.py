import random
from types import SimpleNamespace
from typing import get_args

import numpy as np
import pytest
from results import piped_sample, sample

from plotplan.plant.records.equipment import ItemShape
from plotplan.report.equipment import nozzles, parts_of
from plotplan.report.parts import X, view
from plotplan.results.run import Run

pytestmark = pytest.mark.quick


def placed(shape, length, width, height, turns=0, module_turns=0, mirrored=False):
    sizes = {"length_m": length, "width_m": width, "height_m": height}
    pose = {"turns": turns, "module_turns": module_turns, "module_mirrored": mirrored}
    return SimpleNamespace(shape=shape, site_x_m=100, site_y_m=50, elevation_m=6, **sizes, **pose)


@pytest.mark.parametrize("shape", get_args(ItemShape))
def test_a_shape_of_any_proportions_stays_in_its_box_and_fills_its_height(shape):
    draw = random.Random(0)
    for _ in range(100):
        length, width, height = (10 ** draw.uniform(-1, 1.6) for _ in range(3))
        turns, module_turns = draw.randrange(4), draw.randrange(4)
        parts = parts_of(placed(shape, length, width, height, turns, module_turns, draw.random() < 0.5))
        corners = np.array([part.bounds for part in parts]) - (100, 50, 6)
        half = np.array([length, width][:: -1 if (turns + module_turns) % 2 else 1]) / 2
        assert (np.abs(corners[..., :2]) <= half + 1e-9).all()
        assert (corners[:, 0] < corners[:, 1]).all()
        assert (corners[..., 2].min(), corners[..., 2].max()) == pytest.approx((0, height))


def test_a_column_is_a_circle_in_plan_and_an_air_cooler_shows_its_fans():
    assert view(parts_of(placed("vertical-vessel", 3, 3, 30)))[-1] == ([(100, 50)], 1.5)
    fans = [outline.points[0] for outline in view(parts_of(placed("air-cooler", 12, 6, 3, turns=1))) if outline.radius]
    assert sorted(fans) == [(100, 47), (100, 53)]


@pytest.mark.parametrize(("turns", "mirrored", "side"), [(0, False, 1), (2, False, -1), (0, True, -1), (2, True, 1)])
def test_an_exchangers_channel_is_at_its_front(turns, mirrored, side):
    flanges = [part for part in parts_of(placed("exchanger", 8, 1, 2, turns, 0, mirrored))[:4] if part.radius == 0.5]
    assert [side * (part.bounds.low[X] - 100) > 2 for part in flanges] == [True, True]


@pytest.mark.parametrize("shape", get_args(ItemShape)[1:])
def test_nozzles_lead_from_every_route_to_the_body(shape):
    run = Run(sample.tables(piped_sample.outcome()))
    for item in run.items.values():
        item.shape = shape
    stubs = nozzles(run)
    routed = [(line, run.routes[line.line]) for line in run.lines if line.line in run.routes]
    ends = [end for line, route in routed for end in ((line.from_id, route[0]), (line.to_id, route[-1]))]
    assert any(stubs.values())
    for tag, point in (end for end in ends if end[0] in run.items):
        onward = {bar.start: bar.stop for bar in stubs[tag]}
        while point in onward:
            point = onward[point]
        near = np.array(point) + 0.025 * np.vstack([np.eye(3), -np.eye(3), np.zeros(3)])
        assert any(part.contains(each) for part in parts_of(run.items[tag]) for each in near)
