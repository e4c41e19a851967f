"""What is read from a drawing is what CAD shows, and a notice names the rest."""

import math
import struct
from contextlib import nullcontext
from pathlib import Path
from typing import get_args

import pytest
import shapely
from ezdxf.math import Matrix44, rational_bspline_from_arc
from ezdxf.xclip import XClip
from formats.readers.drawing.sketches import FENCE, ITEM, ON_FEATURES, ON_FENCE, boxes, document, rectangle, text

from plotplan.errors import InputError
from plotplan.formats.convert import convert
from plotplan.formats.draft import Findings
from plotplan.formats.load import with_drawing_read
from plotplan.formats.readers.drawing.site import read_drawing
from plotplan.formats.readers.drawing.units import BY_KEY
from plotplan.plant.records.site import Layers, Site
from plotplan.plant.schema import Plant

CASES = Path(__file__).parents[3] / "data" / "cases" / "drawings"


def ring(x, y, length, width):
    return [(x, y), (x + length, y), (x + length, y + width), (x, y + width)]


def lines(space, corners, close=True):
    for start, end in zip(corners, [*corners[1:], *corners[:1] * close], strict=False):
        space.add_line(start, end, dxfattribs=ON_FENCE)


def told(notices, words):
    return sum(words in notice for notice in notices) == 1


@pytest.fixture
def drawn(cad, notices):
    """Each feature's bounds and true area, in the drawing's order."""

    def drawn():
        cad.saveas("site.dxf")
        features = read_drawing(Path("site.dxf"), None, Layers(), (), False, Findings(notices.append)).features
        features = [each.shape for each in features]
        assert all(each.geometry.bounds == pytest.approx(each.box, abs=0.011) for each in features)
        return [(pytest.approx(each.box, abs=0.001), pytest.approx(each.geometry.area, rel=0.003)) for each in features]

    return drawn


@pytest.mark.parametrize(
    ("case", "expected", "notice"),
    [
        ("hatch-text", {"workshop": (10, 10, 40, 30)}, None),
        ("wide-polyline", {"tank": (40, 40, 20, 20)}, None),
        ("clipped-block", {"shed": (10, 10, 30, 20)}, "as far as their clips show them: 1 INSERT of SHEDS"),
        ("frozen-layer", {"tank": (95, 45, 10, 10)}, "as CAD does not show them: 1 CIRCLE on the frozen layer"),
        ("unknown-objects", {"feature-1": (10, 10, 20, 20)}, "1 AEC_WALL of another application and 1 AECC_PARCEL"),
    ],
)
def test_cases_of_features(load, notices, case, expected, notice):
    assert boxes(load(CASES / f"{case}.yaml")) == expected
    assert told(notices, notice) if notice else not notices


def test_the_case_of_a_rational_spline(load):
    fence = shapely.Polygon(load(CASES / "spline.yaml").site.boundary)
    true = shapely.union_all(
        [shapely.box(0, 0, 200, 80), shapely.box(0, 0, 180, 100), shapely.Point(180, 80).buffer(20, quad_segs=256)]
    )
    assert (fence.bounds, fence.area) == ((0, 0, 200, 100), pytest.approx(19_914.2, abs=0.1))
    assert shapely.hausdorff_distance(fence, true) < 0.01


def test_the_case_of_two_fences(problems):
    [problem] = problems(CASES / "two-fences.yaml")
    assert "the layer BOUNDARY holds 2 closed shapes" in problem


def test_the_case_of_empty_handles(load, notices):
    assert set(load(CASES / "loose-dxf.yaml").site.boundary) == set(ring(0, 0, 140, 60))
    assert told(notices, "is untidy DXF")


def test_the_case_of_wrong_units(write, load, notices):
    load(CASES / "wrong-units.yaml")
    assert told(
        notices,
        "read in inches, its fence spans 7.62 × 5.08 m, which is far too small for this plant; "
        "if it is drawn in metres (300 × 200 m), set site.drawing_units: m",
    )
    notices.clear()
    write("wrong-units.dxf", (CASES / "wrong-units.dxf").read_bytes())
    plant = load(write("p.yaml", (CASES / "wrong-units.yaml").read_text().replace(".dxf", ".dxf, drawing_units: m")))
    assert shapely.Polygon(plant.site.boundary).bounds == (412_000, 5_650_000, 412_300, 5_650_200)
    assert told(notices, "read in metres, as site.drawing_units says, though its $INSUNITS says inches")
    assert not any("far too" in notice for notice in notices)


@pytest.mark.parametrize(("style", "area"), [(0, 1200 - 400 + 100), (1, 1200 - 400), (2, 1200)])
def test_islands_are_holes_in_their_hatch(space, drawn, style, area):
    hatch = space.add_hatch(dxfattribs=ON_FEATURES | {"hatch_style": style})
    for loop in (ring(20, 20, 10, 10), ring(15, 15, 20, 20), ring(10, 10, 40, 30), ring(70, 10, 5, 5)):
        hatch.paths.add_polyline_path(loop)
    hatch.paths.add_polyline_path(ring(45, 30, 15, 3), flags=8)  # round a text that juts out
    assert drawn() == [((10, 10, 50, 40), area), ((70, 10, 75, 15), 25)]


def test_a_text_in_an_island_names_the_hatch(space, read):
    hatch = space.add_hatch(dxfattribs=ON_FEATURES)
    for loop in (ring(10, 10, 40, 30), ring(20, 20, 15, 4)):
        hatch.paths.add_polyline_path(loop)
    text(space, "store", (21, 21))
    assert boxes(read()) == {"store": (10, 10, 40, 30)}


def test_an_island_in_the_fence(cad, read, notices):
    hatch = cad.modelspace().add_hatch(dxfattribs=ON_FENCE)
    for loop in (FENCE, ring(20, 20, 15, 4)):
        hatch.paths.add_polyline_path(loop)
    assert read().site.boundary == FENCE
    assert told(notices, "islands in a hatch on the layer BOUNDARY count as part of the site")


@pytest.mark.parametrize("edge", ["arc", "clockwise arc", "ellipse", "spline", "bulge"])
def test_the_curved_edges_of_a_mirrored_hatch(space, drawn, edge):
    paths = space.add_hatch(dxfattribs=ON_FEATURES | {"extrusion": (0, 0, -1)}).paths
    if edge == "bulge":
        paths.add_polyline_path([(100, 0, 1), (-100, 0, 0)])
    else:
        path = paths.add_edge_path()
        if edge == "spline":
            arc = rational_bspline_from_arc(radius=100, end_angle=180)
            path.add_spline(control_points=arc.control_points, knot_values=arc.knots(), weights=arc.weights(), degree=2)
        elif edge == "ellipse":
            path.add_ellipse((0, 0), (100, 0), 1, 0, 180)
        else:
            path.add_arc((0, 0), 100, 0, 180, ccw=edge == "arc")
        path.add_line((100, 0), (130, 0))
        path.add_line((130, 0), (-100, 0))
    assert drawn() == [((-100 if edge == "bulge" else -130, 0, 100, 100), math.pi * 5000)]


def test_a_polygon_of_map_3d(space, drawn):
    polygon = space.add_mpolygon(dxfattribs=ON_FEATURES | {"offset_vector": (100, 50)})
    for loop in (ring(0, 0, 10, 10), ring(2, 2, 2, 2)):
        polygon.paths.add_polyline_path(loop)
    assert drawn() == [((100, 50, 110, 60), 96)]


@pytest.mark.parametrize("east", [0, 6_000_000])
def test_a_straight_spline_keeps_its_corners(cad, read, notices, east):
    corners = tuple(ring(east, 0, 300, 200))
    cad.modelspace().add_open_spline([*corners, corners[0]], degree=1, dxfattribs=ON_FENCE)
    assert (read().site.boundary, notices) == (corners, [])


def test_closed_and_faulty_splines(cad, space, drawn, notices):
    circle = rational_bspline_from_arc(radius=10)
    cad.blocks.new("pond").add_spline().apply_construction_tool(circle)
    space.add_blockref("pond", (50, 50), dxfattribs=ON_FEATURES | {"xscale": 3, "rotation": 45})
    space.add_spline(dxfattribs=ON_FEATURES).set_closed([(x, y, 0) for x, y in ring(100, 100, 48, 48)])
    space.add_spline([(210, 50), (200, 60), (190, 50), (200, 40)], dxfattribs=ON_FEATURES).closed = True
    space.add_open_spline(ring(0, 0, 9, 9), dxfattribs=ON_FEATURES).knots = [0, 1]
    half = math.sqrt(500)
    ellipse, periodic, fitted = drawn()
    assert ellipse == ((50 - half, 50 - half, 50 + half, 50 + half), 300 * math.pi)
    assert (periodic[0], fitted[0]) == ((102, 102, 146, 146), (190, 40, 210, 60))
    assert told(notices, "1 faulty SPLINE")


@pytest.mark.parametrize("kind", ["LWPOLYLINE", "POLYLINE"])
@pytest.mark.parametrize(
    ("vertices", "close", "box", "area"),
    [
        ([(x, y, 2, 2, 0) for x, y in ring(10, 10, 20, 10)], True, (9, 9, 31, 21), 22 * 12),
        ([(0, 50, 8, 8, 0), (100, 50, 0, 0, 0)], False, (0, 46, 100, 54), 800),
        ([(0, 50, 8, 8, 0), (100, 50, 8, 8, 0), (100, 0, 0, 0, 0)], False, (0, 0, 104, 54), 1200),
        ([(0, 50, 2, 10, 0), (100, 50, 0, 0, 0)], False, (0, 45, 100, 55), 600),
        ([(40, 50, 4, 4, -1), (60, 50, 0, 0, 0)], False, (38, 50, 62, 62), 40 * math.pi),
        ([(0, 10, 0, 4, -math.tan(math.pi / 8)), (10, 0, 0, 0, 0)], False, (0, 0, 12, 10.0798), 10 * math.pi),
    ],
)
def test_a_polyline_covers_its_width(space, drawn, kind, vertices, close, box, area):
    add = space.add_lwpolyline if kind == "LWPOLYLINE" else space.add_polyline2d
    add(vertices, format="xyseb", close=close, dxfattribs=ON_FEATURES)
    assert drawn() == [(box, area)]


def test_widths_follow_their_plane_and_their_block(cad, space, drawn):
    widths = {"default_start_width": 2, "default_end_width": 2, "extrusion": (0, 0, -1)}
    cad.blocks.new("wall").add_polyline2d([(0, 0), (10, 0)], dxfattribs=widths)
    space.add_blockref("wall", (100, 100), dxfattribs=ON_FEATURES | {"xscale": 2, "yscale": 3})
    assert drawn() == [((80, 97, 100, 103), 120)]


def test_a_wide_outline_its_hatch_and_an_arrow(cad, read, notices):
    space = cad.modelspace()
    space.add_lwpolyline(FENCE, close=True, dxfattribs=ON_FENCE | {"const_width": 0.5})
    space.add_lwpolyline(ring(10, 10, 20, 10), close=True, dxfattribs=ON_FEATURES | {"const_width": 1})
    space.add_hatch(dxfattribs=ON_FEATURES).paths.add_polyline_path(ring(10, 10, 20, 10))
    space.add_lwpolyline([(50, 50, 0, 0), (70, 70, 2, 0), (72, 72, 0, 0)], "xyse", dxfattribs=ON_FEATURES)
    plant = read()
    assert (plant.site.boundary, boxes(plant)) == (FENCE, {"feature-1": (9.5, 9.5, 21, 11)})
    assert told(notices, "the fence is drawn up to 0.5 m wide, and is taken along its centre line")
    assert told(notices, "1 open LWPOLYLINE")


@pytest.fixture
def shed(cad, space):
    """80 × 20 m in its block, and clipped to the first 30 m."""
    rectangle(cad.blocks.new("shed", base_point=(5, 0)), 5, 0, 80, 20, layer="0")

    def shed(layout=space, at=(100, 100), **attributes):
        clip = XClip(layout.add_blockref("shed", at, dxfattribs=ON_FEATURES | attributes))
        clip.set_block_clipping_path([(0, -5), (35, 25)])
        return clip

    return shed


@pytest.mark.parametrize(
    ("attributes", "box", "area"),
    [
        ({"rotation": 90, "xscale": 2}, (80, 100, 100, 160), 1200),
        ({"xscale": -1}, (70, 100, 100, 120), 600),
        ({"extrusion": (0, 0, -1)}, (-130, 100, -100, 120), 600),
        ({"row_count": 2, "row_spacing": 50}, (100, 100, 130, 120), 600),
    ],
)
def test_a_clip_follows_its_block(shed, drawn, notices, attributes, box, area):
    shed(**attributes)
    assert drawn() == [(box, area)]
    assert told(notices, "as far as their clips show them: 1 INSERT of shed")


def test_a_rectangle_that_clipped_a_turned_block(shed, drawn):
    spatial = shed(at=(0, 0), rotation=45).get_spatial_filter()
    spatial.set_boundary_vertices([(0, 0), (10, 10)])
    spatial.set_inverse_insert_matrix(Matrix44.z_rotate(-math.pi / 4) @ Matrix44.translate(5, 0, 0))
    assert drawn() == [((0, 0, 10, 10), 50)]


def test_clips_that_are_inverted_disabled_or_show_nothing(shed, drawn):
    shed(at=(0, 0)).invert_clipping_path(ignore_acad_compatibility=True)
    shed(at=(0, 50)).disable_clipping()
    shed(at=(0, 100)).set_block_clipping_path([(10, 5), (20, 15)])
    shed(at=(0, 150)).set_block_clipping_path([(85, 0), (99, 20)])
    assert drawn() == [((30, 0, 80, 20), 1000), ((0, 50, 80, 70), 1600)]


def test_clips_within_clips(cad, space, shed, drawn):
    yard = cad.blocks.new("yard")
    shed(yard, (0, 0))
    cad.blocks["shed"].add_line((5, 0), (85, 20))
    XClip(space.add_blockref("yard", (100, 100))).set_block_clipping_path([(10, -5), (99, 8)])
    assert drawn() == [((110, 100, 130, 108), 160)]


def test_a_clipped_survey(cad, read, problems):
    survey = cad.blocks.new("survey")
    survey.add_lwpolyline(FENCE, close=True, dxfattribs=ON_FENCE)
    rectangle(survey, 10, 10, 5, 5, "ours")
    rectangle(survey, 400, 10, 5, 5, "theirs")
    clip = XClip(cad.modelspace().add_blockref("survey", (0, 0)))
    clip.set_block_clipping_path(FENCE)
    plant = read()
    assert (plant.site.boundary, boxes(plant)) == (FENCE, {"ours": (10, 10, 5, 5)})
    clip.set_block_clipping_path([(-5, -5), (100, 300)])
    cad.saveas("site.dxf")
    assert "the fence on the layer BOUNDARY is not closed" in problems(document())[0]


@pytest.mark.parametrize(
    ("layer", "state", "left", "notice"),
    [
        ("Ring", "freeze", ["core", "own"], "1 LWPOLYLINE on the frozen layer RING"),
        ("Ring", "off", ["core", "own"], "1 LWPOLYLINE on the switched-off layer RING"),
        ("Host", "freeze", [], "1 INSERT on the frozen layer HOST"),
        ("Host", "off", ["ring", "own"], "1 LWPOLYLINE on the switched-off layer HOST"),
        ("0", "freeze", ["core", "ring", "own"], None),
        ("Ring", "lock", ["core", "ring", "own"], None),
    ],
)
def test_hidden_layers_within_blocks(cad, space, drawn, notices, layer, state, left, notice):
    parts = {"core": (0, "0"), "ring": (10, "RING"), "own": (20, "FEATURES")}
    tank, farm = cad.blocks.new("tank"), cad.blocks.new("farm")
    for n, (x, on) in enumerate(parts.values()):
        rectangle(tank, x, 0, 2**n, 1, layer=on)
    farm.add_blockref("tank", (0, 0), dxfattribs={"layer": "HOST"})
    space.add_blockref("farm", (0, 0), dxfattribs=ON_FEATURES)
    getattr(cad.layers.get("0") if layer == "0" else cad.layers.add(layer), state)()
    assert [area for _, area in drawn()] == [sum(2 ** [*parts].index(name) for name in left)] * bool(left)
    assert told(notices, notice) if notice else not any("CAD does not show" in each for each in notices)


def test_what_is_hidden_neither_stands_nor_names(cad, space, read, notices, problems):
    cad.layers.add("OLD").off()
    rectangle(space, 10, 10, 5, 5)
    text(space, "demolished", (12, 12), layer="OLD")
    rectangle(space, 50, 50, 5, 5, invisible=1)
    rectangle(cad.blocks.new("hut"), 0, 0, 4, 4, layer="0")
    for x, tag in ((100, "COST"), (200, "TAG")):
        space.add_blockref("hut", (x, 0), dxfattribs=ON_FEATURES).add_attrib(tag, "B-1").is_invisible = True
    assert [*read().features] == ["feature-1", "feature-2", "B-1"]
    assert told(notices, "skipped, as CAD does not show them: 1 LWPOLYLINE set invisible")
    for name in ("BOUNDARY", "FEATURES"):
        cad.layers.add(name).freeze()
    cad.saveas("site.dxf")
    assert "has no closed shape in view" in problems(document())[0]


def test_what_a_block_holds_and_is_not_read_is_named(cad, space, read, notices):
    tank = cad.blocks.new("tank")
    tank.add_circle((0, 0), 5)
    tank.add_mline([(0, 0), (50, 0)])
    space.add_blockref("tank", (50, 50), dxfattribs=ON_FEATURES)
    cad.add_xref_def("survey.dwg", "Survey")
    cad.layers.add("SURVEY-FEATURES").dxf.unprotected_set("name", "SURVEY|FEATURES")
    space.add_blockref("Survey", (0, 0))
    assert boxes(read()) == {"feature-1": (45, 45, 10, 10)}
    assert told(notices, "1 MLINE and 1 empty or external INSERT")


@pytest.mark.parametrize("kind", ["AECC_TANK", "ACAD_PROXY_ENTITY"])
def test_proxy_graphics(cad, space, write, load, notices, kind):
    def foreign(graphic):
        marker = "100\nAcDbProxyEntity\n" * (kind == "ACAD_PROXY_ENTITY")
        return f"0\n{kind}\n100\nAcDbEntity\n8\nFEATURES\n{marker}160\n{len(graphic)}\n310\n{graphic.hex()}\n"

    circle = struct.pack("<4L7d", 72, 1, 64, 2, 50, 60, 0, 5, 0, 0, 1)
    cad.saveas("site.dxf")
    both = foreign(circle) + foreign(circle[:30])
    write("site.dxf", Path("site.dxf").read_text().replace("\nENTITIES\n", f"\nENTITIES\n{both}"))
    assert boxes(load(document())) == {"feature-1": (45, 55, 10, 10)}
    assert told(notices, f"read from the proxy graphics saved with them: 1 {kind}")
    assert told(notices, f"as no closed shapes: 1 {kind} of another application")


@pytest.mark.parametrize(
    ("corners", "close", "problem"),
    [
        (ring(400, 0, 300, 200), True, "holds 2 closed shapes"),
        (ring(10, 10, 20, 20), True, "holds 2 closed shapes"),
        ([*ring(-10, -10, 320, 220), (-10, 0)], False, "is not closed: it ends at"),
    ],
)
def test_a_fence_of_lines_beside_a_closed_shape(cad, space, problems, corners, close, problem):
    lines(space, corners, close)
    cad.saveas("site.dxf")
    assert problem in problems(document())[0]


def test_lines_that_are_no_second_fence(space, read, notices):
    lines(space, [(0, 0), (150, 0), *FENCE[1:]])
    for x, y in ring(-20, -20, 340, 240):
        lines(space, [(x, y), (x + 1, y + 1)], close=False)
    assert read().site.boundary == FENCE
    assert told(notices, "skipped on the layer BOUNDARY, as no closed shapes: 9 LINE")


def polyline(layer, corners, handle="A1"):
    vertices = "".join(f"10\n{x}\n20\n{y}\n" for x, y in corners)
    return f"0\nLWPOLYLINE\n5\n{handle}\n100\nAcDbEntity\n8\n{layer}\n100\nAcDbPolyline\n90\n4\n70\n1\n{vertices}"


START, END = "0\nSECTION\n2\nENTITIES\n", "0\nENDSEC\n"
FIRST, SECOND = polyline("BOUNDARY", FENCE), polyline("FEATURES", ring(10, 10, 12.5, 5), "A2")
NAME = "0\nTEXT\n8\nFEATURES\n10\n12\n20\n12\n40\n1\n1\nБак 탱크 𠮷\n"
TIDY = f"{START}{FIRST}{SECOND}{NAME}{END}0\nEOF\n"


@pytest.mark.parametrize(
    "content",
    [
        TIDY.replace("A1", "").replace("A2", "none"),
        TIDY.replace(END, ""),
        TIDY.replace("0\nEOF\n", ""),
        TIDY.replace(SECOND, END + START + SECOND),
    ],
    ids=["handles", "no ENDSEC", "no EOF", "two sections"],
)
def test_untidy_files_are_read_whole(write, load, notices, capfd, content):
    write("site.dxf", content)
    plant = load(document(drawing_units="m"))
    assert (plant.site.boundary, boxes(plant)) == (FENCE, {"Бак 탱크 𠮷": (10, 10, 12.5, 5)})
    assert (notices, capfd.readouterr().err) == (["site.dxf: is untidy DXF, and was mended as it was read"], "")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (TIDY.replace("22.5", "22,5"), "'22,5' near line"),
        (TIDY.replace("10\n22.5\n20\n15\n", "10\n22.5\n"), "a point lacks its x or its y"),
        (TIDY.replace(SECOND, END + SECOND), "found tag outside section: (0, LWPOLYLINE)"),
        (START + FIRST, "it is cut short"),
    ],
    ids=["decimal comma", "half a point", "outside a section", "cut short"],
)
def test_no_geometry_is_guessed_or_dropped(write, problems, content, cause):
    write("site.dxf", content)
    assert cause in problems(document())[0]


@pytest.mark.parametrize(
    ("units", "metres"),
    [("mm", 0.001), ("Feet", 0.3048), ("meters", 1), ("US survey feet", 1200 / 3937), ("us_survey_ft", 1200 / 3937)],
)
def test_the_plant_file_sets_the_units(cad, read, notices, units, metres):
    cad.header["$INSUNITS"] = 19
    rectangle(cad.modelspace(), 0, 0, 300 / metres, 200 / metres, **ON_FENCE)
    plant = read(drawing_units=units)
    assert (plant.site.boundary, plant.site.drawing_units, notices) == (FENCE, None, [])


def test_drawing_units_in_every_form(cad, space, workbook, load, notices):
    assert get_args(get_args(Site.model_fields["drawing_units"].annotation)[0]) == tuple(BY_KEY)
    cad.saveas("site.dxf")
    settings = [["floors", 1], ["floor height", 5], ["Drawing", "site.dxf"], ["Drawing units", "ft"]]
    path = workbook(Equipment=[[*ITEM], [*ITEM.values()]], Settings=settings)
    convert(path, "p.yaml", notify=notices.append)
    built = with_drawing_read(Plant.model_validate(document(drawing_units="ft")), notify=notices.append)
    assert {plant.site.boundary[2] for plant in (load(path), load("p.yaml"), built)} == {(91.44, 60.96)}


def test_drawing_units_that_are_refused(write, problems):
    assert "site.drawing_units: must be one of m, mm, " in problems(document(drawing_units="rods"))[0]
    alone = document() | {"site": {"drawing_units": "m"}}
    assert problems(alone) == ["plant: site.drawing: is missing; site.drawing_units needs it"]


@pytest.mark.parametrize(
    ("code", "side", "layer", "fault", "key"),
    [
        (4, 300, "BOUNDARY", "small", "m"),
        (6, 300_000, "BOUNDARY", "large", "mm"),
        (6, 4_000, "BOUNDARY", "large", "ft"),
        (0, 300_000, "FEATURES", "large", "mm"),
        (4, 300, "FEATURES", "small", "m"),
    ],
)
def test_an_absurd_size_suggests_the_units(cad, load, notices, code, side, layer, fault, key):
    cad.header["$INSUNITS"] = code
    rectangle(cad.modelspace(), 0, 0, side, side, layer=layer)
    cad.saveas("site.dxf")
    is_too_long = layer == "FEATURES" and side > 100_000  # for a feature; the warning still comes
    with pytest.raises(InputError) if is_too_long else nullcontext():
        load(document() | {"equipment": [ITEM | {"length": 12}]})
    [warning] = [notice for notice in notices if f"far too {fault} for this plant" in notice]
    assert warning.endswith(f"set site.drawing_units: {key}")
