import re
from xml.etree import ElementTree

import pytest
from pytest import approx
from results import sample
from results.sample import FORMULA, KOREAN, MARKUP, PATH

from plotplan.layout.layout import Pose
from plotplan.report.deliverables import render

SVG = "{http://www.w3.org/2000/svg}"


def marked(svg, kind):
    return ElementTree.fromstring(svg).findall(f".//*[@class='{kind}']")


def item_boxes(svg, kind="item"):
    rectangles = marked(svg, kind)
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


def test_access_spaces_and_openings_are_on_their_own_floors(maintained_files):
    plans = [maintained_files[f"site-floor-{floor}.svg"] for floor in (1, 2, 3)]
    assert [[len(marked(plan, kind)) for plan in plans] for kind in ("access", "front", "opening")] == [
        [4, 0, 0],
        [3, 0, 0],
        [0, 0, 1],
    ]


def test_a_modules_plan_shows_the_front_and_the_whole_space_before_it(maintained_files):
    plan = maintained_files["module-01-unit.svg"]
    (x, y, length, width), pull = item_boxes(plan)[0], item_boxes(plan, "access")[0]
    assert pull == approx([x - length, y, length, width], abs=0.02)
    assert pull[0] == approx(54)  # the sheet's margin
    tip = re.findall(r"[\d.]+", marked(plan, "front")[0].get("d"))[2:4]
    assert [*map(float, tip)] == approx([x, y + width / 2], abs=0.02)
    nozzles = [(float(dot.get("cx")), float(dot.get("cy"))) for dot in marked(plan, "nozzle")]
    assert approx((x + length / 2, y), abs=0.02) in nozzles


def test_a_plant_without_such_keys_shows_none_of_it(files):
    for name in ("site.svg", "module-01-main.svg", "report.html", "plot-plan.dxf", "plant.ifc"):
        assert not re.search(rb'Access space|access space|class="front"|-FRONTS|Likelihood|Open deck', files[name])


def test_a_shape_is_drawn_within_its_items_box(maintained_files):
    plan = maintained_files["site.svg"]
    boxes, shapes = item_boxes(plan), marked(plan, "shape")
    assert len(shapes) >= 2  # the pumps
    for shape in shapes:
        corners = [[*map(float, point.split())] for path in shape for point in path.get("d")[1:-1].split("L")]
        assert len(shape) > 3
        assert any(
            all(x - 0.02 <= u <= x + across + 0.02 and y - 0.02 <= v <= y + down + 0.02 for u, v in corners)
            for x, y, across, down in boxes
        )
