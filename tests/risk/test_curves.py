import math
from itertools import pairwise

import pytest

from plotplan.risk import blast
from plotplan.risk.curve import Curve

EISENBERG = -23.8, 2.92


def test_tnt_mass():
    assert blast.tnt_mass(1000, 46_860, 0.03) == pytest.approx(300)


@pytest.mark.parametrize(("z", "kilopascals"), [(5, 58.48), (10, 19.97), (50 / math.cbrt(214.02), 25.52)])
def test_overpressure(z, kilopascals):
    assert round(blast.overpressure(z) / 1000, 2) == kilopascals
    assert blast.overpressure(z, "free_air") == pytest.approx(blast.overpressure(z) / 2)


def test_damage_probability():
    assert round(blast.damage_probability(blast.overpressure(50 / math.cbrt(214.02)), *EISENBERG), 3) == 0.797


@pytest.mark.parametrize("burst", ["ground", "free_air"])
@pytest.mark.parametrize("probit", [EISENBERG, (-8.5, 1.25), (-77.1, 6.91)])
def test_a_blast_curve_falls_and_follows_the_probit(burst, probit):
    curve = blast.damage_curve(214.02, burst, *probit)
    assert all(near < far and high >= low for (near, high), (far, low) in pairwise(curve.knots))
    for distance in (curve.radius * step / 400 for step in range(500)):
        exact = blast.damage_probability(blast.overpressure(distance / math.cbrt(214.02), burst), *probit)
        assert curve.share(distance) == pytest.approx(exact, abs=blast.CURVE_TOLERANCE)


def test_a_fire_is_total_up_to_the_plateau_and_nothing_from_the_radius():
    curve = Curve.with_plateau(5, 25)
    assert [curve.share(distance) for distance in (0, 5, 10, 25, 30)] == [1, 1, 0.75, 0, 0]


def test_a_radius_inside_the_plateau_still_ends_the_damage():
    curve = Curve.with_plateau(5, 4)
    assert (curve.share(3.9), curve.share(4)) == (1, 0)
