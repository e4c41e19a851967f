import csv
import io
import math
import re
from itertools import pairwise
from xml.etree import ElementTree

import ezdxf
import ezdxf.bbox
import pytest
from pytest import approx
from results import sample
from results.sample import FORMULA, KOREAN, MARKUP, PATH

from plotplan.formats.layout_file import read_layout
from plotplan.layout.audit import audit
from plotplan.layout.layout import Placement, Pose
from plotplan.layout.pricing import price
from plotplan.report.deliverables import render

SVG = "{http://www.w3.org/2000/svg}"


def read_dxf(files):
    return ezdxf.read(io.StringIO(files["plot-plan.dxf"].decode()))


def item_boxes(svg):
    rectangles = ElementTree.fromstring(svg).iterfind(f".//{SVG}rect[@class='item']")
    return [[float(rectangle.get(key)) for key in ("x", "y", "width", "height")] for rectangle in rectangles]


def test_no_name_becomes_a_path(files):
    assert {"report.html", "plot-plan.dxf", "layout.csv", "site.svg", "module-02-bold-up.svg"} < set(files)
    assert all(re.fullmatch(r"[a-z0-9-]+\.[a-z]+", name) for name in files)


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


def test_names_stay_text_in_the_svgs(files):
    drawings = [ElementTree.fromstring(data) for name, data in files.items() if name.endswith(".svg")]
    tags = {node.tag.removeprefix(SVG) for drawing in drawings for node in drawing.iter()}
    assert tags <= {"svg", "title", "g", "rect", "path", "circle", "text"}
    words = {text for drawing in drawings for text in drawing.itertext()}
    assert {f"▲ {FORMULA}", f"▲ {KOREAN}", f"sample {MARKUP}: {PATH}"} < words


def test_the_site_plan_is_to_scale_with_y_upwards(files):
    compressor, drum = item_boxes(files["site.svg"])[:2]  # 3 × 6 m from (19, 6); 4 × 2 m from (0, 0)
    scale = drum[2] / 4
    assert compressor == approx([drum[0] + 19 * scale, drum[1] - 10 * scale, 3 * scale, 6 * scale], abs=0.1)


@pytest.mark.parametrize("pose", [Pose(30, 20, turns, mirrored) for turns in range(4) for mirrored in (False, True)])
def test_a_modules_plan_is_in_its_own_frame_however_it_lies(files, pose):
    plan = render(sample.evaluation(sample.layout(pose=pose)))["module-02-bold-up.svg"]
    assert item_boxes(plan) == [approx(box, abs=0.02) for box in item_boxes(files["module-02-bold-up.svg"])]


def test_the_layout_file_is_safe_in_a_spreadsheet(files):
    assert files["layout.csv"].startswith(b"\xef\xbb\xbfid,module,x,y,floor,rotated,module_x,")
    rows = list(csv.DictReader(io.StringIO(files["layout.csv"].decode("utf-8-sig"))))
    assert [row["id"] for row in rows] == ["V-1", MARKUP, "'=1+1", KOREAN, "007"]
    assert [row["module_min_length"] for row in rows] == ["", "", "", "9.5", "9.5"]


def test_the_layout_file_evaluates_to_the_runs_total(files, tables, tmp_path):
    (tmp_path / "layout.csv").write_bytes(files["layout.csv"])
    plant, layout = read_layout(sample.PLANT, tmp_path / "layout.csv")
    assert audit(plant, layout) == []
    assert price(plant, layout).total == approx(tables["runs"]["total_cost"][0].as_py(), rel=1e-9)


def test_a_site_that_is_long_in_y_lies_on_its_side_unmirrored():
    plan = render(sample.evaluation(sample.layout(pose=Pose(10, 60, 1, True))))["site.svg"]
    compressor, drum = item_boxes(plan)[:2]  # 3 × 6 m from (7, 54); 4 × 2 m from (0, 0)
    scale = drum[3] / 4
    assert compressor == approx([drum[0] + 54 * scale, drum[1] + 7 * scale, 6 * scale, 3 * scale], abs=0.2)


@pytest.mark.parametrize(("distance", "entity"), [("rectilinear", "LWPOLYLINE"), ("euclidean", "CIRCLE")])
def test_a_hazards_reach_has_the_shape_of_its_distance(distance, entity):
    plant = sample.PLANT.replace(risk=sample.PLANT.risk.replace(distance=distance))
    reach = read_dxf(render(sample.evaluation(sample.layout(), plant))).query("*[layer == 'F01-HAZARD-REACH']")[0]
    assert reach.dxftype() == entity
    assert ezdxf.bbox.extents([reach]).extmax.vec2.isclose((2 + 30, 1 + 30), abs_tol=0.01)
