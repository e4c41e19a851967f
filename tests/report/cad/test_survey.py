"""The DXF lies on the survey that the plant was read from."""

import json
import math
import shutil
import subprocess

import ezdxf
import numpy as np
import pytest
import shapely
from pytest import approx
from report.rendering import on, read_dxf
from results import sample, streets_sample
from results.streets_sample import DOCUMENT, FENCE, WORKSHOP, surveyed

import plotplan
from plotplan.report.cad.plot_plan import plot_plan
from plotplan.results.run import Run

OUTLINES = {"workshop": surveyed(*WORKSHOP), "shed": surveyed((190, 122), (204, 116), (207, 123), (193, 129))}
OUTLINES["store"] = surveyed((60, 140), (90, 140), (90, 150), (60, 150))
[TANK], [TIE_IN] = surveyed((200, 84)), surveyed((30, 130))


@pytest.fixture(scope="module")
def dxf(streets_files):
    return read_dxf(streets_files)


def read(drawing):
    site = {"drawing": str(drawing), "grid": {"angle": "auto"}}
    return plotplan.load_plant({key: DOCUMENT[key] for key in DOCUMENT.keys() - {"piping"}} | {"site": site})


def apart(corners, others):
    return shapely.hausdorff_distance(shapely.MultiPoint([*corners]), shapely.MultiPoint([*others]))


def test_a_surveys_fence_and_features_come_back_to_a_millimetre(tmp_path):
    survey, features = ezdxf.new(units=6), {"layer": "FEATURES"}
    space = survey.modelspace()
    space.add_lwpolyline(surveyed(*FENCE), close=True, dxfattribs={"layer": "BOUNDARY"})
    for corners in OUTLINES.values():
        space.add_lwpolyline(corners, close=True, dxfattribs=features)
    space.add_circle(TANK, 13, dxfattribs=features)
    space.add_point(TIE_IN, dxfattribs=features)
    spots = {tag: shapely.Polygon(corners).representative_point().coords[0] for tag, corners in OUTLINES.items()}
    for tag, spot in (spots | {"tank": TANK, "tie-in": TIE_IN}).items():
        space.add_text(tag, height=0.5, dxfattribs=features).set_placement(spot)
    survey.saveas(tmp_path / "survey.dxf")
    plant = read(tmp_path / "survey.dxf")

    run = Run(sample.tables(sample.outcome(plant, streets_sample.LAYOUT)))
    dxf = read_dxf({"plot-plan.dxf": plot_plan(run)})
    drawn = {each.get_xdata("PLOTPLAN")[0].value: each for each in on(dxf, "FEATURES") if each.dxftype() != "TEXT"}
    assert run.grid.degrees == approx(25)
    assert apart(on(dxf, "BOUNDARY")[0].vertices(), surveyed(*FENCE)) < 1e-3
    assert all(apart(drawn[tag].vertices(), corners) < 1e-3 for tag, corners in OUTLINES.items())
    assert (*drawn["tank"].dxf.center.vec2, drawn["tank"].dxf.radius) == approx((*TANK, 13), abs=1e-3)
    assert math.dist(drawn["tie-in"].dxf.location.vec2, TIE_IN) < 1e-3


def test_the_dxf_is_read_back_as_the_site_that_it_shows(streets_files, tmp_path):
    (tmp_path / "plot-plan.dxf").write_bytes(streets_files["plot-plan.dxf"])
    shapes = read(tmp_path / "plot-plan.dxf").shapes
    assert shapes.keys() == streets_sample.PLANT.shapes.keys()
    for tag, shape in streets_sample.PLANT.shapes.items():
        assert shapes[tag].geometry.hausdorff_distance(shape.geometry) < 1e-3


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


@pytest.mark.skipif(not shutil.which("ogr2ogr"), reason="GDAL is not installed")
def test_gdal_finds_the_fence_on_the_survey(streets_files, tmp_path):
    (file := tmp_path / "plot-plan.dxf").write_bytes(streets_files["plot-plan.dxf"])
    command = "ogr2ogr", "-f", "GeoJSON", "-where", "Layer = 'BOUNDARY'", tmp_path / "fence.json", file
    subprocess.run(command, check=True)
    [fence] = json.loads((tmp_path / "fence.json").read_text())["features"]
    assert apart(fence["geometry"]["coordinates"], surveyed(*FENCE)) < 1e-3
