"""Layouts of random sites in which a rack has only just room."""

import pytest
from street_sites import roomy_site

from plotplan.execution.workers import Workers
from plotplan.layout.layout import ModuleLayout, Placement, Pose
from plotplan.routing.stage import route

# By the site's seed, each module's sides, its pose and its two items.
LAYOUTS = {
    37: {  # two racks meet in the zone around a heater, and only one is exempt
        "m0": (5.141, 18.915, (56.065, 155.206, 2, True), (2.201, 13.579, 1, 1), (2.57, 5.372, 1, 1)),
        "m1": (6.439, 19.216, (40.588, 135.829, 0, False), (2.839, 14.269, 1, 0), (3.219, 5.911, 1, 1)),
        "m2": (5.528, 18.741, (41.24, 164.211, 3, True), (2.764, 5.795, 1, 1), (2.714, 13.916, 1, 0)),
    },
    63: {  # a rack along a module points at a round tank just beyond it
        "m0": (9.727, 12.839, (224.933, 145.804, 2, False), (6.765, 5.669, 1, 1), (2.402, 5.669, 1, 1)),
        "m1": (8.933, 12.056, (206.192, 162.607, 1, True), (4.467, 8.241, 1, 0), (3.537, 3.463, 1, 0)),
        "m2": (9.346, 11.632, (206.188, 144.586, 1, True), (4.438, 7.83, 1, 0), (4.673, 3.264, 1, 0)),
        "m3": (5.262, 16.06, (193.079, 176.885, 3, False), (2.631, 4.829, 1, 1), (2.543, 11.609, 1, 0)),
    },
}


@pytest.mark.parametrize("seed", LAYOUTS)
def test_every_line_is_routed(seed):
    layout = {
        name: ModuleLayout(length, width, {f"{name}a": Placement(*a), f"{name}b": Placement(*b)}, Pose(*pose))
        for name, (length, width, pose, a, b) in LAYOUTS[seed].items()
    }
    with Workers(1) as workers:
        assert route(roomy_site(seed), layout, workers).pipework.causes == {}
