"""The DXF lies on the survey that the plant was read from."""

import math

import numpy as np
import pytest
import shapely
from pytest import approx
from report.rendering import on, read_dxf
from results import streets_sample
from results.streets_sample import surveyed


@pytest.fixture(scope="module")
def dxf(streets_files):
    return read_dxf(streets_files)


def apart(corners, others):
    return shapely.hausdorff_distance(shapely.MultiPoint([*corners]), shapely.MultiPoint([*others]))


def test_equipment_and_routes_are_turned_into_the_survey(dxf):
    auditor, vessel = dxf.audit(), on(dxf, "F01-EQUIPMENT")[0]
    assert (auditor.errors, auditor.fixes, vessel.dxf.thickness) == ([], [], approx(9))
    assert apart(vessel.vertices(), surveyed((58, 76), (62, 76), (62, 80), (58, 80))) < 1e-6
    assert [*on(dxf, "F01-PIPES")[1].points()][-1].xyz == approx((*surveyed((188, 89))[0], 8), abs=1e-6)
    assert math.dist(dxf.viewports.get("*Active")[0].dxf.center.vec2, surveyed((120, 82))[0]) < 5


def test_roads_and_racks_have_their_own_layers(dxf):
    [road] = on(dxf, "ROADS")
    assert shapely.Polygon(road.vertices()).area == approx(6 * (41 + 99 + 89 + 87))
    assert apart(on(dxf, "ROAD-CENTRES")[0].vertices(), surveyed((45, 20), (45, 62))) < 1e-6
    assert apart(on(dxf, "EXISTING-ROAD-CENTRES")[0].vertices(), surveyed(*streets_sample.HIGHWAY)) < 1e-6
    assert apart(on(dxf, "RACKS")[1].vertices(), surveyed((130, 88), (186, 88), (186, 90), (130, 90))) < 1e-6
    assert all(on(dxf, layer) for layer in ("RACK-BENTS", "EXISTING-RACK-BENTS", "GATES"))
    assert [circle.dxf.radius for circle in on(dxf, "FEATURE-CLEARANCE", "CIRCLE")] == approx([18])


@pytest.mark.parametrize(("layer", "degrees"), [("NORTH", 90), ("PLANT-NORTH", 115), ("WIND", 0)])
def test_the_arrows_point_as_they_do_in_the_survey(dxf, layer, degrees):
    tip, *others = on(dxf, layer, "LWPOLYLINE")[0].vertices()
    east, north = np.subtract(tip, np.mean(others, axis=0))
    assert math.degrees(math.atan2(north, east)) == approx(degrees, abs=1e-4)
