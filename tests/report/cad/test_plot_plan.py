"""The DXF file."""

import math
from itertools import pairwise
from xml.etree import ElementTree

import ezdxf
import ezdxf.bbox
import pytest
import shapely
from pytest import approx
from report.rendering import files_with, on, read_dxf
from results import piped_sample, sample
from results.sample import FORMULA, KOREAN, MARKUP
from results.site_sample import DOCUMENT, EAST, FENCE, NORTH, PLANT, feature

from plotplan.layout.layout import Placement
from plotplan.report.cad.plot_plan import plot_plan
from plotplan.report.deliverables import render
from plotplan.results.run import Run


@pytest.fixture(scope="module")
def dxf(site_files):
    return read_dxf(site_files)


def test_the_dxf_passes_the_audit_in_metres(files):
    document = read_dxf(files)
    auditor = document.audit()
    assert (auditor.errors, auditor.fixes, document.units) == ([], [], ezdxf.units.M)
    layers = {layer.dxf.name for layer in document.layers}
    assert {"MODULES", "F01-KEEP-OUT", "F02-MAINTENANCE-STRIP", "F03-FROM-BELOW", "F01-HAZARD-REACH"} < layers
    assert "F02-KEEP-OUT" not in layers


def test_the_dxfs_rectangles_match_the_equipment_table(files, tables):
    outlines = read_dxf(files).modelspace().query("LWPOLYLINE[layer ? '.*-EQUIPMENT']")
    drawn = {outline.get_xdata("PLOTPLAN")[0].value: outline for outline in outlines}
    assert len(outlines) == len(tables["equipment"])
    for item in tables["equipment"].to_pylist():
        outline = drawn[item["id"]]
        xs, ys = zip(*outline.vertices(), strict=True)
        box = [sum(xs) / 4, sum(ys) / 4, max(xs) - min(xs), max(ys) - min(ys)]
        assert box == approx([item[f"site_{column}_m"] for column in ("x", "y", "length", "width")])
        assert (outline.dxf.elevation, outline.dxf.thickness) == (item["elevation_m"], item["height_m"])
        assert outline.closed and outline.dxf.layer == f"F{item['floor']:02}-EQUIPMENT"


def test_the_dxfs_pipes_have_the_priced_length(files, tables):
    pipes = read_dxf(files).modelspace().query("POLYLINE")
    lengths = [sum(math.dist(a, b) for a, b in pairwise(pipe.points())) for pipe in pipes]
    assert lengths == approx([line["horizontal_m"] + line["vertical_m"] for line in tables["connections"].to_pylist()])


def test_names_stay_text_in_the_dxf(files):
    assert {MARKUP, FORMULA, KOREAN} < {text.plain_text() for text in read_dxf(files).modelspace().query("TEXT")}


def test_codes_and_line_breaks_in_a_name_break_no_drawing():
    tag = "a\n0\x0b%%d^J"
    plant = sample.PLANT.replace(equipment=(sample.PLANT.items["V-1"].replace(id=tag),), connections=())
    module = sample.ModuleLayout(4, 2, {tag: Placement(2, 1, 1)})
    files = render(sample.evaluation({"main": module}, plant))
    assert [text.dxf.text for text in read_dxf(files).query("TEXT[layer == 'F01-TAGS']")] == ["a 0 %%%%%%d^ J"]
    assert "▲ a 0 %%d^J" in ElementTree.fromstring(files["site.svg"]).itertext()


@pytest.mark.parametrize(("distance", "entity"), [("rectilinear", "LWPOLYLINE"), ("euclidean", "CIRCLE")])
def test_a_hazards_reach_has_the_shape_of_its_distance(distance, entity):
    plant = sample.PLANT.replace(risk=sample.PLANT.risk.replace(distance=distance))
    reach = read_dxf(render(sample.evaluation(sample.layout(), plant))).query("*[layer == 'F01-HAZARD-REACH']")[0]
    assert reach.dxftype() == entity
    assert ezdxf.bbox.extents([reach]).extmax.vec2.isclose((2 + 30, 1 + 30), abs_tol=0.01)


def test_the_dxf_has_the_fence_in_the_users_coordinates(dxf):
    auditor, (fence,) = dxf.audit(), on(dxf, "BOUNDARY")
    assert (auditor.errors, auditor.fixes, dxf.header["$INSUNITS"]) == ([], [], 6)
    assert fence.closed and list(fence.vertices()) == FENCE
    (setback,) = on(dxf, "SETBACK")
    distances = shapely.distance(shapely.LinearRing(FENCE), shapely.points(list(setback.vertices())))
    assert distances == approx(10) and shapely.Polygon(FENCE).contains(shapely.Polygon(setback.vertices()))


@pytest.mark.parametrize(("layer", "way"), [("NORTH", (0, 1)), ("WIND", (1, 0))])
def test_the_dxfs_arrows_point_north_and_downwind(dxf, layer, way):
    tip, *others = on(dxf, layer, "LWPOLYLINE")[0].vertices()
    tail = shapely.MultiPoint(others).centroid.coords[0]
    assert [(a - b) / math.dist(tip, tail) for a, b in zip(tip, tail, strict=True)] == approx(way, abs=1e-6)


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


def test_a_pipe_bends_on_the_side_that_keeps_it_inside_the_fence():
    site = DOCUMENT["site"] | {"features": [feature("north", 100, 190), feature("east", 290, 60)]}
    lines = [{"from": a, "to": b, "pipe_cost": 1} for a, b in (("north", "east"), ("east", "north"))]
    dxf = read_dxf(files_with(site, connections=lines))
    assert [list(pipe.points())[1] for pipe in on(dxf, "F01-PIPES")] == [(EAST + 100, NORTH + 60, 0)] * 2


def test_the_dxf_has_the_routes_and_the_racks(piped_tables, piped_files):
    document = read_dxf(piped_files)
    space = document.modelspace()
    drawn = [tuple(tuple(point) for point in each.points()) for each in space.query("POLYLINE[layer ? '.*PIPES']")]
    assert drawn == [*piped_sample.outcome().streets.pipework.routes.values()]
    assert (len(space.query("*[layer == 'UNROUTED']")), len(space.query("*[layer == 'RACKS']"))) == (
        1,
        len(piped_tables["racks"]),
    )
    assert not document.audit().has_errors


def test_a_features_name_has_its_own_layer(dxf):
    assert [text.dxf.text for text in on(dxf, "FEATURE-NAMES")] == ["Feed gas"]


def test_access_spaces_fronts_and_openings_have_their_layers(maintained_files):
    dxf = read_dxf(maintained_files)
    assert not dxf.audit().has_errors
    pull, *others = on(dxf, "F01-ACCESS")
    assert (shapely.Polygon(pull.vertices()).bounds, len(others)) == ((27, 26, 29, 32), 3)
    assert [*on(dxf, "F01-FRONTS")[0].vertices()][1] == (28, 26)
    [opening] = on(dxf, "F03-OPENINGS", "LWPOLYLINE")
    assert (shapely.Polygon(opening.vertices()).bounds, opening.dxf.elevation) == ((34, 23, 38, 29), 10)
    assert on(dxf, "F02-OPENINGS") == []


def test_an_estimate_leaves_square_to_its_nozzles_side(maintained_files):
    line = on(read_dxf(maintained_files), "F01-PIPES")[-1]
    assert [*line.points()] == [(29, 23, 0), (36, 23, 0), (36, 26, 0), (36, 26, 5)]


def test_each_scenario_has_its_reach_and_its_name(maintained_files):
    dxf = read_dxf(maintained_files)
    assert len(on(dxf, "F02-HAZARD-REACH", "LWPOLYLINE")) == 2
    assert [text.dxf.text for text in on(dxf, "F02-HAZARD-REACH", "TEXT")] == ["V-1: explosion", f"V-1: {MARKUP}"]


def test_an_items_shape_lies_beside_its_box_without_its_hidden_lines():
    column, pump = (
        sample.item(tag, "m", 2, 2, 9, shape=shape) for tag, shape in (("T", "vertical-vessel"), ("P", "pump"))
    )
    plant = sample.Plant.model_validate({"structure": {"floors": 2, "floor_height": 5}, "equipment": [column, pump]})
    module = sample.ModuleLayout(8, 2, {"T": Placement(1, 1, 1), "P": Placement(7, 1, 1)})
    dxf = read_dxf({"plot-plan.dxf": plot_plan(Run(sample.evaluation({"m": module}, plant)))})
    for layer in ("F01-SHAPES", "F02-SHAPES-BELOW"):  # the skirt is under the shell
        assert [(*circle.dxf.center.vec2, circle.dxf.radius) for circle in on(dxf, layer, "CIRCLE")] == [(1, 1, 1)]
    assert len(on(dxf, "F01-EQUIPMENT")) == 2 and len(on(dxf, "F01-SHAPES", "LWPOLYLINE")) > 3
