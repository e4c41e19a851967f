import math
import random

import pytest
import shapely
from plants import item, plant_of

from plotplan.plant.box import Box
from plotplan.plant.ground import DOUBT, Ground
from plotplan.plant.shapes import Shape

ELL = [(0, 0), (20, 0), (20, 10), (10, 10), (10, 20), (0, 20)]
DIAMOND = [(0, -5), (5, 0), (0, 5), (-5, 0)]
RING = [(0, 0), (40, 0), (40, 40), (0, 40), (0, 0)]
SHALLOW = [(0, 0), (200, 0), (200, 10), (100, 9.8), (0, 10)]


@pytest.mark.parametrize(
    ("shape", "box", "gap"),
    [
        (Shape.of_box(0, 0, 2, 2), Box(5, 6, 1, 1), 4),
        (Shape.of_circle((0, 0), 4), Box(3, 4, 1, 1), 3),
        (Shape.of_circle((0, 0), 4), Box(1.5, -1, 9, 9), -0.5),
        (Shape.of_circle((0, 0), 4), Box(-1, -5, 9, 9), -3),
        (Shape.of_outline(DIAMOND), Box(3.5, 3.5, 1, 1), math.sqrt(2)),
        (Shape.of_outline(DIAMOND), Box(4, -9, 20, 20), -1),
        (Shape.of_outline(DIAMOND), Box(-1, -2, 2, 4), -1),  # it lies inside
        (Shape.of_outline(ELL), Box(10, 10, 5, 5), 0),  # it touches two walls
        (Shape.of_outline(ELL), Box(10, 10 - 1e-4, 500, 5), -1e-4),  # and here one, with a sliver in the other
        (Shape.of_outline([(0, 0), (10, 10)]), Box(4, 4, 2, 2), -1),
        (Shape.of_path(RING, 4), Box(10, 5, 20, 20), 3),
        (Shape.of_path([(0, 0), (30, 40)], 10), Box(33, 44, 1, 1), 5),  # its end is flat
    ],
)
def test_the_gap_to_a_box(shape, box, gap):
    assert shape.gap(box) == pytest.approx(gap, abs=1e-9)
    assert shape.gap_to(Shape.of_box(*box)) == Shape.of_box(*box).gap_to(shape) == shape.gap(box)


def test_the_gap_is_the_same_in_survey_coordinates():
    draw, (east, north) = random.Random(0), (512_300.5, 6_541_200.25)
    near, far = Shape.of_outline(ELL[1:]), Shape.of_outline([(east + x, north + y) for x, y in ELL[1:]])
    for x, y, length, width in ([draw.uniform(0, 20) for _ in range(4)] for _ in range(50)):
        expected = near.gap(Box(x, y, length, width))
        assert far.gap(Box(east + x, north + y, length, width)) == pytest.approx(expected, abs=1e-7)


def test_a_surveyed_rectangle_lies_along_the_grid_to_a_few_millimetres():
    assert Shape.of_outline([(0, 0), (0, 4), (90, 4.003), (90, 0.003)]).is_box
    assert not Shape.of_outline([(0, 0), (0, 4), (90, 4.02), (90, 0.02)]).is_box
    assert Shape.of_path([(0, 0), (50, 0)], 4).is_box and not Shape.of_path(RING, 4).is_box
    assert Shape.of_outline([(0, 0), (9, 1e-9)]).box == (0, 0, 9, 0)


def test_the_distance_to_a_point():
    assert [Shape.of_circle((0, 0), 4).distance_to(*at) for at in [(3, 4), (1, 0)]] == [3, 0]
    assert [Shape.of_outline(ELL).distance_to(*at) for at in [(13, 14), (5, 5)]] == [3, 0]


def test_a_shallow_hollow_is_kept_however_far_a_shape_is_swollen():
    assert not Shape.of_outline(SHALLOW).swollen(50).intersects(shapely.Point(100, 59.81))


@pytest.mark.parametrize("clearance", [0, 50])
@pytest.mark.parametrize(
    "feature",
    [{"outline": ELL}, {"outline": SHALLOW}, {"path": RING, "width": 4}, {"x": 5, "y": 5, "diameter": 30}],
    ids=["ell", "shallow", "ring", "circle"],
)
def test_the_ground_bars_a_footprint_only_where_it_is_too_near(feature, clearance):
    plant = plant_of(item("A"), site={"features": [{"id": "T", "clearance": clearance} | feature]})
    ground, shape, draw = Ground(plant), plant.shapes["T"], random.Random(0)
    [(_, barred)] = ground.around((6, 3))
    corners = [(draw.uniform(-70, 70), draw.uniform(-70, 70)) for _ in range(100)]
    for corner in [*corners, (97, 9.81 + clearance), (10, 10), (10 - 3 * DOUBT, 12)]:
        room, is_barred = shape.gap(Box(*corner, 6, 3)) - clearance, barred.covers(shapely.Point(corner - ground.datum))
        assert not is_barred if room >= 0 else is_barred or room > -0.005 * (clearance + shape.radius) - 2 * DOUBT
