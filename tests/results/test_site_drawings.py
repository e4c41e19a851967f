import io
import math
import re
from xml.etree import ElementTree

import ezdxf
import pytest
import shapely
from pytest import approx
from results import sample, site_sample
from results.sample import MARKUP
from results.site_sample import DOCUMENT, EAST, FENCE, NORTH, PLANT, feature

from plotplan.formats.layout_file import read_layout
from plotplan.layout.audit import audit
from plotplan.plant.schema import Plant
from plotplan.report.deliverables import render


@pytest.fixture(scope="module")
def dxf(site_files):
    return ezdxf.read(io.StringIO(site_files["plot-plan.dxf"].decode()))


def on(dxf, layer, kinds="*"):
    return list(dxf.modelspace().query(f"{kinds}[layer == '{layer}']"))


def drawn(svg, kind):
    """The points of each path of a class."""
    paths = ElementTree.fromstring(svg).iterfind(f".//*[@class='{kind}']")
    return [[(float(x), float(y)) for x, y in re.findall(r"([-\d.]+) ([-\d.]+)", path.get("d"))] for path in paths]


def texts(svg):
    return set(ElementTree.fromstring(svg).itertext())


def files_with(site, layout=None, **more):
    return render(
        sample.evaluation(layout or site_sample.layout(), Plant.model_validate(DOCUMENT | {"site": site} | more))
    )


def test_the_dxf_has_the_fence_in_the_users_coordinates(dxf):
    auditor, (fence,) = dxf.audit(), on(dxf, "BOUNDARY")
    assert (auditor.errors, auditor.fixes, dxf.header["$INSUNITS"]) == ([], [], 6)
    assert fence.closed and list(fence.vertices()) == FENCE
    (setback,) = on(dxf, "SETBACK")
    distances = shapely.distance(shapely.LinearRing(FENCE), shapely.points(list(setback.vertices())))
    assert distances == approx(10) and shapely.Polygon(FENCE).contains(shapely.Polygon(setback.vertices()))


def test_each_feature_in_the_dxf_holds_its_id_and_no_other(dxf):
    shapes = [shapely.Polygon(outline.vertices()) for outline in on(dxf, "FEATURES", "LWPOLYLINE") if outline.closed]
    shapes += [shapely.Point(point.dxf.location.vec2) for point in on(dxf, "FEATURES", "POINT")]
    names = {text.plain_text(): shapely.Point(text.dxf.insert.vec2) for text in on(dxf, "FEATURES", "TEXT")}
    found = {tuple(tag for tag, spot in names.items() if shape.covers(spot)): shape.bounds for shape in shapes}
    assert found == {(f.id,): (f.x, f.y, f.x + f.length, f.y + f.width) for f in PLANT.site.features}
    assert len(on(dxf, "FEATURES")) == 10


def test_a_contour_in_the_dxf_is_the_outline_of_its_circles(dxf, site_tables):
    radii = sorted(set(site_tables["contours"]["radius_m"].to_pylist()), reverse=True)
    for outline, radius in zip(on(dxf, "OVERPRESSURE", "LWPOLYLINE"), radii, strict=True):
        nearest = [min(math.dist(at, (EAST + 60, NORTH + y)) for y in (50, 70)) for at in outline.vertices()]
        assert nearest == approx([radius] * len(nearest), rel=1e-3)
    assert [text.dxf.text for text in on(dxf, "OVERPRESSURE", "TEXT")] == ["7 kPa", "20 kPa"]


@pytest.mark.parametrize(("layer", "way"), [("NORTH", (0, 1)), ("WIND", (1, 0))])
def test_the_dxfs_arrows_point_north_and_downwind(dxf, layer, way):
    tip, *others = on(dxf, layer, "LWPOLYLINE")[0].vertices()
    tail = shapely.MultiPoint(others).centroid.coords[0]
    assert [(a - b) / math.dist(tip, tail) for a, b in zip(tip, tail, strict=True)] == approx(way, abs=1e-6)


def test_the_plan_is_drawn_near_the_origin_to_scale_and_ruled_in_survey_coordinates(site_files):
    plan = site_files["site.svg"]
    (fence,) = drawn(plan, "fence")
    left, top, right, bottom = shapely.Polygon(fence).bounds
    scale = (right - left) / 300
    in_metres = {(round((x - left) / scale), round((bottom - y) / scale)) for x, y in fence}
    assert in_metres == {(x - EAST, y - NORTH) for x, y in FENCE} and 0 < top < bottom < 1000
    ruled = next(node for node in ElementTree.fromstring(plan).iter() if node.text == "654,400")
    assert float(ruled.get("x")) == approx(left + scale * (654_400 - EAST), abs=0.02)
    assert {"6,543,300", "N", "270° W", "7 kPa", "20 kPa", "▲ tank", "road", "house"} < texts(plan)


@pytest.mark.parametrize(("fence", "way"), [(FENCE, (1, 0)), ([*FENCE[:2], (EAST, NORTH + 2000)], (0, 1))])
def test_the_wind_turns_with_a_plan_that_lies_on_its_side(fence, way):
    ((tip, *others),) = drawn(files_with(DOCUMENT["site"] | {"boundary": fence})["site.svg"], "wind")
    tail = shapely.MultiPoint(others).centroid.coords[0]
    assert [(a - b) / math.dist(tip, tail) for a, b in zip(tip, tail, strict=True)] == approx(way, abs=1e-2)


def test_a_pipe_bends_on_the_side_that_keeps_it_inside_the_fence():
    site = DOCUMENT["site"] | {"features": [feature("north", 100, 190), feature("east", 290, 60)]}
    lines = [{"from": a, "to": b, "pipe_cost": 1} for a, b in (("north", "east"), ("east", "north"))]
    dxf = ezdxf.read(io.StringIO(files_with(site, connections=lines)["plot-plan.dxf"].decode()))
    assert [list(pipe.points())[1] for pipe in on(dxf, "F01-PIPES")] == [(EAST + 100, NORTH + 60, 0)] * 2


def test_a_distant_feature_does_not_shrink_the_plan(site_files):
    files = files_with(DOCUMENT["site"] | {"features": [*site_sample.FEATURES, feature("village", 9000, 0, 50, 50)]})
    assert drawn(files["site.svg"], "fence") == drawn(site_files["site.svg"], "fence")
    assert b"Too far away to show: village." in files["report.html"] and b"village" in files["plot-plan.dxf"]


def test_a_setback_that_leaves_nothing_and_a_feature_without_width_break_no_drawing():
    files = files_with(
        DOCUMENT["site"] | {"setback": 500, "features": [*site_sample.FEATURES, feature("wall", 5, 5, 30)]}
    )
    assert drawn(files["site.svg"], "setback") == [] and "wall" in texts(files["site.svg"])


def test_without_a_fence_the_wind_and_the_contours_are_still_drawn():
    plan = files_with({"wind_from": 45}, site_sample.layout(-EAST, -NORTH), connections=[])["site.svg"]
    assert {"N", "45° NE", "20 kPa"} < texts(plan) and drawn(plan, "fence") == []


def test_a_features_name_stays_text(site_files, dxf):
    tags = {node.tag.partition("}")[2] for node in ElementTree.fromstring(site_files["site.svg"]).iter()}
    assert tags <= {"svg", "title", "g", "rect", "path", "circle", "text"}
    assert MARKUP.encode() not in site_files["report.html"]
    assert [text.dxf.text for text in on(dxf, "FEATURE-NAMES")] == ["Feed gas"]


def test_the_layout_file_keeps_survey_coordinates_to_the_nanometre(tmp_path):
    layout = site_sample.layout(1 / 3, 1 / 7)
    (tmp_path / "layout.csv").write_bytes(render(sample.tables(site_sample.outcome(layout)))["layout.csv"])
    plant, read = read_layout(PLANT, tmp_path / "layout.csv")
    assert audit(plant, read) == []
    for name, module in layout.items():
        assert read[name].site_box == approx(module.site_box, rel=0, abs=2e-9)
