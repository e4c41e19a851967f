from xml.etree import ElementTree

import pytest
from pytest import approx
from results import sample
from results.sample import FORMULA, KOREAN, MARKUP, PATH

from plotplan.layout.layout import Pose
from plotplan.report.deliverables import render

SVG = "{http://www.w3.org/2000/svg}"


def item_boxes(svg):
    rectangles = ElementTree.fromstring(svg).iterfind(f".//{SVG}rect[@class='item']")
    return [[float(rectangle.get(key)) for key in ("x", "y", "width", "height")] for rectangle in rectangles]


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


def test_a_site_that_is_long_in_y_lies_on_its_side_unmirrored():
    plan = render(sample.evaluation(sample.layout(pose=Pose(10, 60, 1, True))))["site.svg"]
    compressor, drum = item_boxes(plan)[:2]  # 3 × 6 m from (7, 54); 4 × 2 m from (0, 0)
    scale = drum[3] / 4
    assert compressor == approx([drum[0] + 54 * scale, drum[1] + 7 * scale, 6 * scale, 3 * scale], abs=0.2)
