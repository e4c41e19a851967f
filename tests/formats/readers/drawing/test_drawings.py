"""The fence and the features from DXF files."""

import json
import math
import random
from datetime import UTC, datetime
from pathlib import Path

import ezdxf
import pandas as pd
import pytest
import shapely
from ezdxf.enums import TextEntityAlignment
from formats.readers.drawing.sketches import FENCE, ITEM, ON_FEATURES, ON_FENCE, boxes, document, rectangle, text
from results import site_sample

import plotplan
from plotplan.errors import InputError
from plotplan.formats.convert import convert
from plotplan.plant.schema import Plant
from plotplan.report.cad.plot_plan import plot_plan
from plotplan.results.run import Run
from plotplan.results.tables import tabulate


def test_a_drawing_beside_its_plant_file(cad, space, load, notices):
    rectangle(space, 10, 20, 40, 8, "road")
    rectangle(space, 100, 100, 20, 30, "T-1")
    rectangle(space, 0, 0, 5, 5, "other", layer="GRID")
    Path("project/cad").mkdir(parents=True)
    cad.saveas("project/cad/site.dxf")
    features = [{"id": "T-1", "height": 12, "cost": 5}, {"id": "feed", "x": 0, "y": 9}]
    Path("project/p.json").write_text(json.dumps(document(drawing="cad\\site.dxf", setback=3, features=features)))
    plant = load("project/p.json")
    assert (plant.site.boundary, plant.site.drawing, plant.features["T-1"].height) == (FENCE, None, 12)
    assert boxes(plant) == {"T-1": (100, 100, 20, 30), "feed": (0, 9, 0, 0), "road": (10, 20, 40, 8)}
    assert not notices
    convert("project/p.json", "p.xlsx", notify=notices.append)
    Path("project/cad/site.dxf").unlink()
    assert load("p.xlsx") == plant
    assert "will not follow changes to that drawing" in notices.pop()


@pytest.mark.parametrize(
    ("code", "metres", "notice"),
    [
        (0, 1, "metres are assumed"),
        (4, 0.001, "in millimetres"),
        (2, 0.3048, "in feet"),
        (21, 1200 / 3937, "US survey"),
    ],
)
def test_units_at_survey_coordinates(cad, read, notices, code, metres, notice):
    cad.header["$INSUNITS"] = code
    rectangle(cad.modelspace(), 654_321.125 / metres, 6_543_210.25 / metres, 50 / metres, 20 / metres, **ON_FENCE)
    rectangle(cad.modelspace(), 654_331.125 / metres, 6_543_215.25 / metres, 4 / metres, 2 / metres, "T")
    plant = read()
    assert plant.site.boundary[2] == (654_371.125, 6_543_230.25)
    assert boxes(plant) == {"T": (654_331.125, 6_543_215.25, 4, 2)}
    assert [notice in each for each in notices] == [True]


@pytest.mark.parametrize(("version", "form"), [("R12", "asc"), ("R2000", "asc"), ("R2018", "asc"), ("R2018", "bin")])
def test_versions_and_encodings(write, load, version, form):
    cad = ezdxf.new(version)
    cad.encoding = "cp1251"
    cad.modelspace().add_polyline2d([*FENCE, FENCE[0]], dxfattribs=ON_FENCE)
    cad.modelspace().add_circle((50, 50), 5, dxfattribs=ON_FEATURES)
    text(cad.modelspace(), "%%uБак 탱크 %%c5", (50, 50))
    cad.saveas("site.dxf", fmt=form)
    plant = load(document())
    assert (plant.site.boundary, boxes(plant)) == (FENCE, {"Бак 탱크 Ø5": (45, 45, 10, 10)})


def test_a_drawing_that_went_through_an_editor(cad, space, write, load):
    rectangle(space, 10, 20, 40, 8, "Behälter")
    cad.saveas("site.dxf")
    write("site.dxf", "\ufeff\r\n" + Path("site.dxf").read_text(encoding="utf-8").replace("\n", "  \r\n"))
    assert boxes(load(document())) == {"Behälter": (10, 20, 40, 8)}


@pytest.mark.parametrize("east", [0, 6_000_000])
@pytest.mark.parametrize("bulge", [1, -1, 0.2])
def test_arcs_in_the_fence(cad, read, notices, bulge, east):
    corners = [(east, 0, 0), (east + 300, 0, 0), (east + 300, 200, 0), (east, 200, bulge)]
    cad.modelspace().add_lwpolyline(corners, "xyb", close=True, dxfattribs=ON_FENCE)
    fence, angle = shapely.Polygon(read().site.boundary), 4 * math.atan(bulge)
    radius = 100 / math.sin(angle / 2)
    assert fence.area == pytest.approx(60_000 + radius**2 * (angle - math.sin(angle)) / 2, abs=0.01 * radius * angle)
    assert "the fence has curves" in notices[0]


def test_a_fence_of_loose_lines_is_joined(cad, read, notices):
    for start, end in (((0, 0), (300, 0)), ((0, 200), (300, 0.0004)), ((0, 200), (0, 0))):
        cad.modelspace().add_line(start, end, dxfattribs=ON_FENCE)
    assert set(read().site.boundary) == {(0, 0), (300, 0), (0, 200)}
    assert notices == ["site.dxf: the fence is joined from 3 open pieces on the layer BOUNDARY"]


def test_copies_and_hatches_add_nothing(space, read, notices):
    space.add_lwpolyline(FENCE[::-1], close=True, dxfattribs=ON_FENCE)
    space.add_hatch(dxfattribs=ON_FENCE).paths.add_polyline_path(FENCE)
    space.add_hatch(dxfattribs=ON_FEATURES).paths.add_polyline_path([(1, 1), (5, 1), (5, 3), (1, 3)])
    for name in ("T", "T", None):
        rectangle(space, 1, 1, 4, 2, name)
    plant = read()
    assert (plant.site.boundary, boxes(plant), notices) == (FENCE, {"T": (1, 1, 4, 2)}, [])


def test_other_shapes_keep_their_boxes_and_their_areas(space, read, notices):
    space.add_circle((20, 20), 7.5, dxfattribs=ON_FEATURES)
    space.add_ellipse((50, 20), (3, 4), 0.5, dxfattribs=ON_FEATURES)
    space.add_open_spline([(70, 20), (90, 10), (90, 30), (70, 20)], dxfattribs=ON_FEATURES)
    space.add_hatch(dxfattribs=ON_FEATURES).paths.add_edge_path().add_arc((110, 20), 4)
    space.add_lwpolyline([(140, 15), (145, 20), (140, 25), (135, 20)], close=True, dxfattribs=ON_FEATURES)
    space.add_solid([(160, 18), (170, 18), (160, 22), (170, 22)], dxfattribs=ON_FEATURES)
    for name, x in {"circle": 20, "ellipse": 50, "spline": 80, "hatch": 110, "turned": 140, "solid": 165}.items():
        text(space, name, (x, 20))
    a, b, c = math.hypot(3, 2), math.hypot(4, 1.5), 5 / math.sqrt(3)
    expected = {
        "circle": (12.5, 12.5, 15, 15),
        "ellipse": (50 - a, 20 - b, 2 * a, 2 * b),
        "spline": (70, 20 - c, 15, 2 * c),
        "hatch": (106, 16, 8, 8),
        "turned": (135, 15, 10, 10),
        "solid": (160, 18, 10, 4),
    }
    plant = read()
    assert boxes(plant) == {name: pytest.approx(box, abs=0.002) for name, box in expected.items()}
    areas = [56.25 * math.pi, 12.5 * math.pi, 60, 16 * math.pi, 50, 40]
    assert [shape.geometry.area for shape in plant.shapes.values()] == pytest.approx(areas, rel=0.005)
    assert not notices


def test_what_is_skipped_is_counted(space, read, notices):
    for y in (1, 2):
        space.add_lwpolyline([(0, y), (9, y), (9, 9)], dxfattribs=ON_FEATURES)
    space.add_line((0, 0), (5, 5), dxfattribs=ON_FEATURES)
    space.add_ray((0, 0), (1, 0), dxfattribs=ON_FEATURES)
    space.add_blockref("not defined", (0, 0), dxfattribs=ON_FEATURES)
    space.add_line((0, 0), (5, 5), dxfattribs=ON_FENCE)
    text(space, "Scale 1:500", (200, 100))
    assert not read().features
    assert [notice.partition("skipped on the layer ")[2] for notice in notices] == [
        "BOUNDARY, as no closed shapes: 1 LINE",
        "FEATURES, as no closed shapes: 2 open LWPOLYLINE, 1 LINE, 1 RAY and 1 empty or external INSERT",
        "FEATURES, as naming no shape: 'Scale 1:500'",
    ]


def test_mirrored_entities(space, read):
    rectangle(space, -30, 10, 20, 5, "mirrored", extrusion=(0, 0, -1))
    space.add_circle((-100, 50), 5, dxfattribs=ON_FEATURES | {"extrusion": (0, 0, -1)})
    space.add_mtext("{\\fArial|b1;T-1}\\PLNG tank", dxfattribs=ON_FEATURES | {"insert": (100, 50)})
    plant = read()
    assert boxes(plant) == {"mirrored": (10, 10, 20, 5), "T-1": (95, 45, 10, 10)}
    assert plant.features["T-1"].name == "LNG tank"
    assert "T-1 LNG tank" in read(features=[{"id": "T-1 LNG tank"}]).features


def test_blocks(cad, space, read):
    hut = cad.blocks.new("hut", base_point=(1, 1))
    for start, end in (((1, 1), (5, 1)), ((5, 1), (5, 3)), ((5, 3), (1, 1))):
        hut.add_line(start, end)
    hut.add_circle((0, 0), 99, dxfattribs={"invisible": 1})
    turned = space.add_blockref("hut", (50, 50), dxfattribs=ON_FEATURES | {"rotation": 90, "xscale": 2, "yscale": 3})
    turned.add_attrib("SERVICE", "Workshop", (0, 0))
    turned.add_attrib("TAG_NO", "B-1", (0, 0))
    space.add_blockref("hut", (100, 50), dxfattribs=ON_FEATURES | {"xscale": -1})
    text(space, "B-2", (98, 51))
    space.add_blockref("hut", (0, 0), dxfattribs={"layer": "TREES"})
    space.add_blockref("hut", (200, 50), dxfattribs=ON_FEATURES).grid((1, 2), (1, 10))
    assert boxes(read()) == {
        "B-1": (44, 50, 6, 8),
        "B-2": (96, 50, 4, 2),
        "feature-1": (200, 50, 4, 2),
        "feature-2": (210, 50, 4, 2),
    }


@pytest.mark.parametrize("layer", ["0", "FEATURES"])
def test_a_whole_site_in_a_block(cad, read, layer):
    farm, site = cad.blocks.new("farm"), cad.blocks.new("site")
    rectangle(farm, 0, 0, 4, 4, "T-1", layer="0")
    rectangle(farm, 10, 0, 4, 4, "T-2", layer="0")
    site.add_blockref("farm", (20, 20), dxfattribs=ON_FEATURES)
    site.add_lwpolyline(FENCE, close=True, dxfattribs={"layer": "survey$0$BOUNDARY"})
    cad.modelspace().add_blockref("site", (1000, 0), dxfattribs={"layer": layer, "xscale": 2, "yscale": 2})
    plant = read()
    assert plant.site.boundary[2] == (1600, 400)
    assert boxes(plant) == {"T-1": (1040, 40, 8, 8), "T-2": (1060, 40, 8, 8)}


def test_a_text_names_the_smallest_shape_that_holds_it(space, read):
    rectangle(space, 0, 0, 100, 100, "bund", at=(90, 90))
    rectangle(space, 10, 10, 20, 20, "T-1")
    text(space, "50,000 m3", (20, 12))
    assert boxes(read()) == {"bund": (0, 0, 100, 100), "T-1": (10, 10, 20, 20)}


@pytest.mark.parametrize(("road", "lane"), [(20, 20), (150, 20), (20, 100), (150, 100)])
def test_roads_that_cross(space, read, road, lane):
    rectangle(space, 0, 96, 300, 8, "road", at=(road, 100))
    rectangle(space, 146, 0, 8, 200)
    space.add_text("lane", rotation=90, dxfattribs=ON_FEATURES).set_placement(
        (150, lane), align=TextEntityAlignment.MIDDLE
    )
    assert boxes(read()) == {"road": (0, 96, 300, 8), "lane": (146, 0, 8, 200)}


def test_points_take_the_nearest_text(space, read):
    rectangle(space, 0, 96, 300, 8)
    for name, (x, y), away in (("on the road", (50, 100), 1), ("feed", (0, 20), 6), ("flare", (0, 30), 2)):
        space.add_point((x, y), dxfattribs=ON_FEATURES)
        text(space, name, (x + away, y))
    expected = {"on the road": (50, 100, 0, 0), "feed": (0, 20, 0, 0), "flare": (0, 30, 0, 0)}
    assert boxes(read()) == {"feature-1": (0, 96, 300, 8)} | expected


def test_shapes_without_a_text_of_their_own(space, read, notices):
    for x in (0, 20, 40, 60):
        rectangle(space, x, 0, 4, 4)
    text(space, "beside", (5, 2))
    text(space, "annotated", (22, 2), layer="NOTES")
    text(space, "feature-1", (62, 2))
    text(space, "not its name", (62, 2), layer="NOTES")
    assert [*read().features] == ["beside", "annotated", "feature-2", "feature-1"]
    assert notices == [
        "site.dxf: named by a text on another layer: annotated",
        "site.dxf: without a text, and so given an id: feature-2 at (40, 0)",
    ]


def test_shapes_of_one_name_share_its_entry(space, read, notices):
    for y in (0, 20, 40):
        rectangle(space, 0, y, 90, 8, "road")
    plant = read(features=[{"id": "road", "clearance": 3, "crossable": True}, {"id": "road-3", "clearance": 1}])
    found = {tag: (each.y, each.clearance, each.crossable) for tag, each in plant.features.items()}
    assert found == {"road": (0, 3, True), "road-2": (20, 3, True), "road-3": (40, 1, True)}
    assert len(plant.named["road"]) == 3
    assert "road-2 at (0, 20) and road-3 at (0, 40)" in notices[0]


def test_the_plant_file_holds_where_it_differs(space, read, notices):
    rectangle(space, 10, 20, 40, 8, "road")
    assert boxes(read(boundary=FENCE[::-1], features=[{"id": "road", "x": "10000 mm"}])) == {"road": (10, 20, 40, 8)}
    assert not notices
    plant = read(boundary=FENCE[:3], features=[{"id": "road", "x": 10, "width": 12}])
    assert (plant.site.boundary, boxes(plant)) == (FENCE[:3], {"road": (10, 20, 40, 12)})
    assert notices == [
        "plant: site.boundary: differs from the fence in site.dxf, and holds instead",
        "plant: road: site.dxf has width = 8 m; what is written here holds",
    ]


def test_a_workbook_adds_to_its_drawing(cad, space, workbook, load):
    rectangle(space, 10, 20, 40, 8, "main access road")
    rectangle(space, 10, 50, 4, 4, "T-1")
    cad.saveas("site.dxf")
    path = workbook(
        Equipment=[[*ITEM], [*ITEM.values()]],
        Settings=[["floors", 1], ["floor height", 5], ["Drawing", "site.dxf"]],
        Features=[["ID", "Type", "X", "Height"], ["main access road", "road"], ["T-1", "tank", "", 9]],
    )
    assert [(each.type, each.y, each.height) for each in load(path).site.features] == [("road", 20, 0), ("tank", 50, 9)]


def test_a_plant_that_was_built_has_its_drawing_read(cad, space):
    cad.saveas("site.dxf")
    layout = pd.DataFrame([{"id": "V", "x": 1, "y": 0.5, "floor": 1, "module_x": -2, "module_y": 0}])
    [violation] = plotplan.evaluate(Plant.model_validate(document()), layout).violations
    assert "outside the fence" in violation


def test_our_own_drawing_reads_back(write, load, notices):
    write("site.dxf", plot_plan(Run(tabulate(site_sample.outcome(), run_id="r", started_at=datetime.now(UTC)))))
    plant = load(document())
    assert (plant.site.boundary, boxes(plant)) == (site_sample.PLANT.site.boundary, boxes(site_sample.PLANT))
    assert not notices


def bomb(cad):
    cad.blocks.new("0").add_point((0, 0), dxfattribs=ON_FEATURES)
    for level in range(1, 30):
        block = cad.blocks.new(str(level))
        for _ in range(9):
            block.add_blockref(str(level - 1), (0, 0))
    cad.modelspace().add_blockref("29", (0, 0))


def loop(cad):
    cad.blocks.new("a").add_blockref("a", (0, 0))
    cad.modelspace().add_blockref("a", (0, 0))


def fences(*outlines, close=True):
    return lambda cad: [cad.modelspace().add_lwpolyline(each, close=close, dxfattribs=ON_FENCE) for each in outlines]


@pytest.mark.parametrize(
    ("draw", "problem"),
    [
        (lambda cad: rectangle(cad.modelspace(), 0, 0, 9, 9, layer="FENCE"), "model space uses the layers FENCE"),
        (fences(FENCE, [(5, 5), (9, 5), (9, 9)]), "holds 2 closed shapes, which start at (0, 0) and (5, 5)"),
        (fences([*FENCE, (0, 0.5)], close=False), "is not closed: it ends at (0, 0) and at (0, 0.5), 0.5 m apart"),
        (fences([(0, 0), (10, 10), (10, 0), (0, 10)]), "site.boundary: the fence crosses or touches itself at (5, 5)"),
        (fences(FENCE, [(0, 0), (1, 0), (0, 1), (0, 0)], close=False), "is not closed: it ends at (0, 0) and at"),
        (fences([(0, 0), (1e30, 0), (0, 1)]), "lies beyond any site"),
        (lambda cad: rectangle(cad.modelspace(), 0, 0, 9, 9, "V"), "V, id: duplicate id"),
        (lambda cad: cad.header.__setitem__("$INSUNITS", 19), "($INSUNITS = 19) are not those of a site"),
        (bomb, "more than 50,000 entities"),
        (loop, "more than 40 levels of blocks"),
    ],
)
def test_a_drawing_that_is_refused(cad, problems, draw, problem):
    draw(cad)
    cad.saveas("site.dxf")
    [found] = problems(document())
    assert found.startswith("site.dxf: ")
    assert problem in found


def test_a_drawing_without_a_fence(cad, read, problems, notices):
    rectangle(cad.modelspace(), 0, 0, 9, 9, "TANK")
    assert read().site.boundary is None
    assert "so the site has no fence" in notices[0]
    assert (
        "tank: no shape in site.dxf has this name (did you mean TANK?)"
        in problems(document(features=[{"id": "tank"}]))[0]
    )
    fences(FENCE, close=False)(cad)
    assert read(boundary=FENCE).site.boundary == FENCE


def test_files_that_are_no_drawings(cad, space, write, problems):
    plant = write("p.json", json.dumps(document(), indent=1))
    assert problems(plant) == ["site.dxf: no such file (named in p.json, line 15, column 3)"]
    cad.saveas("whole.dxf")
    cut = Path("whole.dxf").read_bytes()[:-2000]
    for content, cause in ((cut, "is damaged"), (b"a,b\n1,2\n", "is not DXF"), (b"AC1032\0\0\0", "is a DWG file")):
        write("site.dxf", content)
        assert cause in problems(plant)[0]
    assert "name it as site.drawing" in problems("whole.dxf")[0]


def test_a_damaged_drawing_gives_a_plant_or_an_input_error(cad, space, write, load):
    rectangle(space, 10, 20, 40, 8, "road")
    space.add_circle((50, 50), 5, dxfattribs=ON_FEATURES)
    cad.saveas("site.dxf")
    lines, rng, outcomes = Path("site.dxf").read_text().split("\n"), random.Random(0), set()
    for _ in range(60):
        at = rng.randrange(lines.index("ENTITIES"), lines.index("OBJECTS"))
        write(
            "site.dxf",
            "\n".join([*lines[:at], rng.choice(["", "nan", "1e99", "-1", "0", "x", "42"]), *lines[at + 1 :]]),
        )
        try:
            load(document())
            outcomes.add("read")
        except InputError as error:
            assert all(problem.startswith("site.dxf") for problem in error.problems)
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
