from itertools import product

from plotplan.layout.layout import Pose
from plotplan.plant.orientation import ORIENTATIONS, Orientation, hand_of, swap_and_sign

POINT = 2, 7


def test_it_is_mirrored_and_then_turned_anticlockwise():
    assert [Orientation(*each).point(*POINT) for each in ((1, False), (0, True), (1, True))] == [
        (-7, 2),
        (-2, 7),
        (-7, -2),
    ]


def test_two_in_a_row_are_one():
    for first, second in product(ORIENTATIONS, repeat=2):
        assert first.then(second).point(*POINT) == second.point(*first.point(*POINT))


def test_its_number_says_all_that_the_solvers_need():
    for number, each in enumerate(ORIENTATIONS):
        moved = [sign * POINT[axis ^ swap] for axis in (0, 1) for swap, sign in [swap_and_sign(number, axis)]]
        assert (each.number, each.point(*POINT)) == (number, tuple(moved))
        assert [hand_of(number) >> k & 1 for k in range(8)] == [
            other.mirrored == each.mirrored for other in ORIENTATIONS
        ]


def test_a_pose_is_undone_by_its_inverse():
    for pose in (Pose(3, -5, *each) for each in ORIENTATIONS):
        assert pose.then(pose.inverse) == pose.inverse.then(pose) == Pose()
