import pytest
from plants import item, plant_of

from plotplan.plant.grid import Grid, angle_of_longest_side, turned

ORIGIN = 512_300.5, 3_541_200.25


def test_a_point_goes_to_the_grid_and_back():
    grid = Grid(30, ORIGIN)
    survey = ORIGIN[0] + 100 * 3**0.5, ORIGIN[1] + 100
    assert grid.of(*survey) == pytest.approx((200, 0), abs=1e-8)
    assert grid.in_survey(200, 0) == pytest.approx(survey, abs=1e-8)


def test_quarter_turns_are_exact():
    assert [turned(3, 1, degrees) for degrees in (90, 180, -90, 360)] == [(-1, 3), (-3, -1), (1, -3), (3, 1)]


@pytest.mark.parametrize("way_round", [1, -1])
@pytest.mark.parametrize(("degrees", "angle"), [(0, 0), (25, 25), (44, 44), (46, -44), (90, 0), (200, 20), (-100, -10)])
def test_the_grid_follows_the_longest_side_within_45_degrees(degrees, angle, way_round):
    fence = [Grid(degrees, ORIGIN).in_survey(*corner) for corner in [(0, 0), (10, 50), (70, 60), (100, 0)]]
    assert angle_of_longest_side(fence[::way_round]) == pytest.approx(angle, abs=1e-8)


def test_the_fence_the_features_and_the_wind_come_onto_the_grid():
    site = {
        "grid": {"angle": 90},
        "boundary": [(10, 10), (10, 50), (-20, 10)],
        "wind_from": 0,
        "features": [{"id": "T", "x": 0, "y": 15, "length": 4, "width": 2}],
    }
    plant = plant_of(item("A"), site=site)
    assert plant.fence == ((0, 0), (40, 0), (0, 30))
    assert plant.shapes["T"].is_box and plant.shapes["T"].box == (5, 6, 2, 4)
    assert plant.site.on_grid.into_the_wind == (1, 0)
