import math
import re
from xml.etree import ElementTree

import pytest
import shapely
from pytest import approx
from report.rendering import files_with, on, read_dxf
from results import sample, site_sample, streets_sample
from results.sample import MARKUP
from results.site_sample import DOCUMENT, EAST, FENCE, NORTH, feature

from plotplan.plant.schema import Plant
from plotplan.report.deliverables import render


def drawn(svg, kind):
    """The points of each path of a class."""
    paths = ElementTree.fromstring(svg).iterfind(f".//*[@class='{kind}']")
    return [*map(points_of, paths)]


def points_of(path):
    return [(float(x), float(y)) for x, y in re.findall(r"([-\d.]+) ([-\d.]+)", path.get("d"))]


def texts(svg):
    return set(ElementTree.fromstring(svg).itertext())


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


def test_a_features_name_stays_text(site_files):
    tags = {node.tag.partition("}")[2] for node in ElementTree.fromstring(site_files["site.svg"]).iter()}
    assert tags <= {"svg", "title", "g", "rect", "path", "circle", "text"}
    assert MARKUP.encode() not in site_files["report.html"]


def test_a_turned_site_is_drawn_square_with_both_norths_and_its_wind(streets_files):
    plan = streets_files["site.svg"]
    (fence,) = drawn(plan, "fence")
    left, _, right, bottom = shapely.Polygon(fence).bounds
    scale = (right - left) / 240

    def in_metres(points):
        return {(round((x - left) / scale), round((bottom - y) / scale)) for x, y in points}

    def clockwise_from_up(tip, tail):
        return math.degrees(math.atan2(tip[0] - tail[0], tail[1] - tip[1]))

    assert in_metres(fence) == set(streets_sample.FENCE)
    assert [clockwise_from_up(tip, tail) for tip, _, tail in drawn(plan, "north")] == approx([25, 0], abs=0.1)
    ((tip, *others),) = drawn(plan, "wind")
    assert clockwise_from_up(tip, shapely.MultiPoint(others).centroid.coords[0]) == approx(115, abs=0.1)
    assert {"N", "Plant N", "270° W", "east gate"} < texts(plan)

    root = ElementTree.fromstring(plan)
    [tank], [workshop] = (
        root.find(f".//*[@class='feature'][@data-thing='feature:{tag}']") for tag in ("tank", "workshop")
    )
    assert float(tank.get("r")) == approx(13 * scale, abs=0.01)
    assert in_metres(points_of(workshop)) == set(streets_sample.WORKSHOP)
    assert {(42, 24), (153, 107), (147, 113)} < in_metres(*drawn(plan, "roads"))
    assert set(streets_sample.HIGHWAY) < in_metres(*drawn(plan, "centre-line"))


def test_odd_roads_racks_and_gates_break_no_drawing():
    ring = [(EAST + x, NORTH + y) for x, y in ((100, 5), (190, 5), (190, 90), (5, 90), (5, 5), (100, 5))]
    odd = [
        {"id": "ring", "type": "road", "path": ring, "width": 4, "clearance": 1},
        feature("stub", 10, 150, type="road"),
        feature("wire", 10, 160, 30, type="rack"),
        feature("disc", 60, 160, diameter=8, type="rack", height=9),
        feature("barrier", 298, 60, 2, 8, type="gate"),
        feature("far", 9000, 0, 50, 6, type="rack"),
    ]
    plant = Plant.model_validate(
        DOCUMENT
        | {"site": DOCUMENT["site"] | {"grid": {"angle": 200}, "features": odd}, "connections": [], "piping": {}}
    )
    files = render(sample.tables(sample.outcome(plant, site_sample.layout(-EAST, -NORTH))))
    assert {"ring", "stub", "wire", "disc", "barrier"} < texts(files["site.svg"])
    assert on(read_dxf(files), "FEATURES", "LWPOLYLINE")[0].dxf.const_width == approx(4)
