"""True shapes, and a surveyor's own layers."""

import json
import math

import pytest
import shapely
from formats.readers.drawing.sketches import ON_FEATURES, boxes, document, rectangle, text

from plotplan.formats.convert import convert

ON_ROADS = {"layer": "V-Road-Curb"}
ROADS = {"roads": "v-road*"}
BEND = [(0, 50), (100, 50), (100, 150)]


def ring(x, y, length, width):
    return [(x, y), (x + length, y), (x + length, y + width), (x, y + width)]


def areas(plant):
    return {tag: round(shape.geometry.area) for tag, shape in plant.shapes.items()}


def test_the_surveyed_gas_plant_is_the_gas_plant(configs, load, notices):
    def approximately(value):
        if isinstance(value, dict):
            return {key: approximately(each) for key, each in value.items()}
        if isinstance(value, list):
            return [*map(approximately, value)]
        return pytest.approx(value, abs=0.001) if isinstance(value, float) else value

    surveyed, typed = (load(configs / name).document() for name in ("gas-survey.xlsx", "gas-plant.yaml"))
    assert surveyed.pop("site") == approximately(typed.pop("site"))
    assert surveyed == typed
    assert not notices


def test_features_keep_their_shapes(cad, space, read, notices):
    corner = [(200, 0), (230, 5), (225, 30), (215, 10)]
    space.add_lwpolyline(corner, close=True, dxfattribs=ON_FEATURES)
    space.add_lwpolyline(BEND, dxfattribs=ON_FEATURES | {"const_width": 8})
    space.add_lwpolyline([(40, 20, 1), (60, 20, 1)], "xyb", close=True, dxfattribs=ON_FEATURES)
    tank = cad.blocks.new("tank")
    tank.add_circle((0, 0), 5), tank.add_circle((0, 0), 4), tank.add_line((-3, 0), (3, 0))
    space.add_blockref("tank", (150, 20), dxfattribs=ON_FEATURES | {"rotation": 13})
    space.add_blockref("tank", (150, 100), dxfattribs=ON_FEATURES | {"rotation": 45, "xscale": 2})
    shed, disc, symbol, ellipse, road = read().site.features
    assert (shed.outline, shed.x) == (tuple(corner), None)
    assert (road.id, road.path, road.width, road.type) == ("feature-5", tuple(BEND), 8, None)
    assert [(each.x, each.y, each.diameter) for each in (disc, symbol)] == [(50, 20, 20), (150, 20, 10)]
    assert shapely.Polygon(ellipse.outline).area == pytest.approx(50 * math.pi, rel=0.003)
    assert len(ellipse.outline) < 100
    assert len(notices) == 1  # of their ids


def test_a_curve_lies_on_the_survey_and_keeps_its_centre(space, read):
    space.add_lwpolyline([(10, 20, 0), (90, 80, 1)], "xyb", close=True, dxfattribs=ON_FEATURES)
    [shape] = read().shapes.values()
    assert shape.box == pytest.approx((0, 20, 90, 80), abs=1e-5)
    arc = shape.geometry.exterior.difference(shapely.LineString([(10, 20), (90, 80)]).buffer(0.1)).segmentize(0.5)
    assert max(abs(math.dist(point, (50, 50)) - 50) for point in shapely.get_coordinates(arc)) < 0.02


def test_a_shore_of_thousands_of_points_is_thinned(space, read, notices):
    shore = [(n / 20, 100 + 5 * math.sin(n / 200) + 0.012 * (n % 2)) for n in range(3000)]
    space.add_lwpolyline([*shore, (150, 0), (0, 0)], close=True, dxfattribs=ON_FEATURES)
    assert len(read().site.features[0].outline) < 500
    assert "followed only within 0.02 m, to spare corners: feature-1" in notices[-1]


def test_a_symbol_of_loose_lines_is_its_hull(cad, space, read, notices):
    cad.blocks.new("hut").add_lwpolyline([(1, 0), (10, 0), (10, 10), (0, 10), (0, 1)])
    space.add_blockref("hut", (50, 50), dxfattribs=ON_FEATURES)
    assert read().shapes["feature-1"].geometry.area == 99.5
    assert "taken as their convex hulls" in notices[-1]


def test_a_sliver_is_still_read(space, read):
    space.add_lwpolyline([(0, 0), (1, 1), (0.5, 0.500001)], close=True, dxfattribs=ON_FEATURES)
    assert boxes(read()) == {"feature-1": (0, 0, 1, 1)}


def test_an_entry_may_overrule_a_true_shape(space, read, notices):
    space.add_circle((50, 50), 5, dxfattribs=ON_FEATURES)
    text(space, "T", (50, 50))
    assert boxes(read(features=[{"id": "T", "length": 20}])) == {"T": (45, 45, 20, 10)}
    assert boxes(read(features=[{"id": "T", "diameter": 20}])) == {"T": (40, 40, 20, 20)}
    assert boxes(read(features=[{"id": "T", "outline": ring(1, 2, 3, 4)}])) == {"T": (1, 2, 3, 4)}
    assert [notice.partition(": ")[2] for notice in notices] == [
        "T: site.dxf has length = 10 m; what is written here holds",
        "taken as their bounding boxes, as their entries give x, y or a size: T",
        "T: site.dxf has diameter = 10 m; what is written here holds",
        "T: site.dxf has a shape of its own for it; what is written here holds",
    ]


def test_a_closed_wide_polyline_is_open_inside_only_as_a_road(space, read):
    space.add_lwpolyline(ring(50, 50, 100, 100), close=True, dxfattribs=ON_FEATURES | {"const_width": 6})
    assert areas(read()) == {"feature-1": 106**2}
    assert areas(read(features=[{"id": "feature-1", "type": "road"}])) == {"feature-1": 2400}


def polylines(*lines, **attributes):
    return lambda space: [space.add_lwpolyline(line, dxfattribs=ON_ROADS | attributes) for line in lines]


def hatch(*loops):
    def draw(space):
        paths = space.add_hatch(dxfattribs=ON_ROADS).paths
        for loop in loops:
            paths.add_polyline_path(loop)

    return draw


def closed(*rings):
    return polylines(*([*each, each[0]] for each in rings))


KERBS = [(0, 46), (104, 46), (104, 150)], [(0, 54), (96, 54), (96, 150)]
OUTER, INNER = ring(47, 47, 106, 106), ring(53, 53, 94, 94)


@pytest.mark.parametrize(
    ("drawings", "area"),
    [
        ([polylines(BEND, const_width=8)], 1600),
        ([closed(KERBS[0] + KERBS[1][::-1])], 1600),
        ([hatch(KERBS[0] + KERBS[1][::-1])], 1600),
        ([polylines(*KERBS)], 1600),
        ([polylines(*KERBS, BEND, const_width=0.15)], 1600),
        ([polylines(KERBS[0][:2], KERBS[0][1:], [(0, 54), (50, 54)], [(50.2, 54), *KERBS[1][1:]])], 1600),
        ([polylines(BEND, const_width=8), polylines(*KERBS, BEND), hatch(KERBS[0] + KERBS[1][::-1])], 1600),
        ([polylines([(0, 46), (200, 46)], KERBS[1], [(200, 54), (104, 54), (104, 150)])], 1600 + 96 * 8),
        ([polylines([(0, 46), (100, 46), (100, 54), (0, 54)]), closed(ring(20, 47, 3, 6))], 800),
        ([closed(OUTER, INNER)], 2400),
        ([closed(OUTER, ring(50, 50, 100, 100), INNER), hatch(OUTER, INNER)], 2400),
    ],
    ids=[
        "wide",
        "outline",
        "hatch",
        "kerbs",
        "thick lines",
        "pieces",
        "all",
        "tee",
        "dead end",
        "ring",
        "hatched ring",
    ],
)
def test_a_road_as_surveyors_draw_it(space, read, notices, drawings, area):
    for draw in drawings:
        draw(space)
    plant = read(layers=ROADS, features=[{"id": "road", "clearance": 3}])
    assert areas(plant) == {"road-1": area}
    assert [(each.type, each.crossable, each.clearance) for each in plant.site.features] == [("road", True, 3)]
    assert len(notices) == 1  # of its id


def test_a_curved_road_keeps_its_centre_line(space, read):
    space.add_lwpolyline([(0, 50, 1), (100, 50, 0)], "xyb", dxfattribs=ON_ROADS | {"const_width": 6})
    [road] = read(layers=ROADS).site.features
    assert (road.width, shapely.LineString(road.path).length) == (6, pytest.approx(50 * math.pi, abs=0.02))
    assert len(road.path) < 150


def test_a_bare_centre_line_needs_a_width(space, read, problems, notices):
    polylines(BEND, [(200, 0), (201, 0)])(space)
    space.add_point((9, 9), dxfattribs=ON_ROADS)
    text(space, "Mill Lane", (50, 51), layer="V-ANNO")
    text(space, "41.25", (20, 50), layer="V-TOPO")
    assert not read(layers=ROADS).features
    assert notices[0] == "site.dxf: skipped on the layer v-road*, as no road: 1 POINT and 1 short line"
    assert "a bare line has no width" in notices[-1] and notices[-1].endswith("Mill Lane at (0, 50)")
    [road] = read(layers=ROADS, features=[{"id": "Mill Lane", "width": 7}]).site.features
    assert (road.path, road.width, road.type) == (tuple(BEND), 7, "road")
    assert "width: is missing; path needs it" in problems(document(layers=ROADS, features=[{"id": "Mill Lane"}]))[0]


def test_racks_that_meet_stay_boxes_and_their_columns_are_no_racks(space, read):
    rectangle(space, 0, 0, 100, 6, "main", layer="RACK")
    rectangle(space, 50, 6, 4, 60, "spur", layer="RACK")
    rectangle(space, 10, -0.2, 0.4, 0.4, layer="RACK")
    plant = read(layers={"racks": "RACK"})
    assert boxes(plant) == {"main": (0, 0, 100, 6), "spur": (50, 6, 4, 60)}
    assert {(each.type, each.crossable) for each in plant.site.features} == {("rack", True)}


def test_gates_are_points(cad, space, read):
    leaf = cad.blocks.new("gate")
    leaf.add_line((-3, 0), (3, 0)), leaf.add_line((3, 0), (0, -3)), leaf.add_line((0, -3), (-3, 0))
    space.add_blockref("gate", (50, 0), dxfattribs={"layer": "GATE"}).add_attrib("TAG", "south")
    space.add_point((0, 70), dxfattribs={"layer": "GATE"})
    for x in (100, 103.2):
        space.add_line((x, 200), (x + 2.8, 200), dxfattribs={"layer": "GATE"})
    space.add_blockref("gate", (150, 0), dxfattribs=ON_FEATURES).add_attrib("TAG", "G")
    keys = {"layers": {"gates": "GATE"}, "features": [{"id": "G", "type": "gate"}]}
    plant = read(roads={}, **keys)
    points = {"G": (150, 0), "south": (50, 0), "gate-1": (0, 70), "gate-2": (103, 200)}
    assert boxes(plant) == {tag: (*point, 0, 0) for tag, point in points.items()}
    assert {each.type for each in plant.site.features} == {"gate"}
    assert boxes(read(**keys))["G"] == (147, -3, 6, 3)


def test_a_name_holds_before_a_pattern_and_a_road_before_a_feature(cad, read, write, load, notices):
    space = cad.modelspace()
    for y, layer in enumerate(("xref$0$V-FENC", "V-ROAD", "V-ROAD-SIGN", "V-BLDG [1]", "TREES")):
        rectangle(space, 0, 10 * y, 90, 8, *["abcde"[y]][: bool(y)], layer=layer)
    layers = {"boundary": "V-FENC", "features": ["V-*", "v-road-sign"], "roads": "V-ROAD*; V-RAOD"}
    plant = read(layers=layers)
    assert {tag: each.type for tag, each in plant.features.items()} == {"b": "road", "c": None, "d": None}
    assert notices == ["site.dxf: site.layers.roads: no layer matches V-RAOD (did you mean V-ROAD?)"]
    convert(write("plant.json", json.dumps(document(layers=layers))), "plant.yaml", notify=len)
    assert load("plant.yaml") == plant


def test_faulty_layers_are_the_only_problem(write, problems):
    [problem] = problems(write("p.json", json.dumps(document(layers={"road": "A"}), indent=1)))
    assert problem == "p.json, line 17, column 4: site.layers.road: unknown key (did you mean roads?)"
