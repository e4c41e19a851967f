"""The plan and the 3D view, used as a person would, and as the editor does."""

import math
import re

import pytest
from pytest import approx
from report.html.browsing import (
    await_painting,
    card_at,
    crowd,
    in_sight,
    labelled,
    of_kind,
    overlapping_labels,
    pixel_of,
    press,
    selection,
)
from results import sample, site_sample, streets_sample
from results.sample import FORMULA, KOREAN, MARKUP, PATH

from plotplan.layout.layout import Placement
from plotplan.report.html.report import report
from plotplan.report.html.viewer import view_data
from plotplan.results.run import Run

PANEL = ".viewer-selection"


def click(page, x, y, key=None):
    pixel = pixel_of(page, x, y)
    if key:
        page.keyboard.down(key)
    page.mouse.click(*pixel)
    if key:
        page.keyboard.up(key)


def drag(page, start, by):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(start[0] + by[0], start[1] + by[1])
    page.mouse.up()


def find(page, words):
    page.fill(".viewer-search input", words)
    page.keyboard.press("Enter")
    return selection(page)


def picture(page):
    return page.evaluate("viewer.view.paintNow(), viewer.view.canvas.toDataURL()")


def colour_at(page, x, y):
    script = """([x, y]) => {
        viewer.plan.paintNow();
        return [...viewer.plan.pen.getImageData(...viewer.plan.toScreen(x, y), 1, 1).data];
    }"""
    return page.evaluate(script, [x, y])


def numbers(text):
    return [float(number.replace(",", "")) for number in re.findall(r"-?\d[\d,]*\.?\d*", text)]


def test_floors_switch_and_are_named_on_paper_too(open_report, files):
    page = open_report(files)
    for floor, count in (("Floor 1", 3), ("Floor 2", 3), ("Floor 3", 1), ("All floors", 5), ("Floor 2", 3)):
        press(page, floor)
        assert len(of_kind("item", in_sight(page))) == count
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator(".viewer-caption:visible").all_inner_texts() == ["Floor 2, at +5 m", "Up to floor 2"]
    assert page.is_hidden(".viewer-toolbar") and page.is_visible(".viewer-legend")
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert page.locator(".viewer-view:visible").count() == 1


def test_a_click_selects_everywhere_and_its_figures_can_be_copied(open_report, files):
    page = open_report(files)
    assert card_at(page, 0.5, 0.5).split("\n")[0] == "V-1"
    before = picture(page)
    click(page, 0.5, 0.5)
    assert selection(page) == ["item:V-1"] and picture(page) != before
    for fact in (MARKUP, "4 × 2 × 3 m", "50,000 USD", "Centre on site\nx 2, y 1", "Lines (1)", "25 m estimated"):
        assert fact in page.inner_text(PANEL)
    marked = page.locator(".selected").evaluate_all("nodes => nodes.map(node => node.closest('section').id)")
    assert set(marked) == {"modules", "hazards", "graph"}

    page.evaluate("addEventListener('copy', event => window.copied = event.clipboardData.getData('text/plain'))")
    page.get_by_role("button", name="Copy").click()
    rows = [row.split("\t") for row in page.evaluate("copied").split("\n")]
    assert rows[0] == ["V-1", MARKUP] and ["Purchase cost", "50,000 USD"] in rows
    assert ["Base elevation", "0 m"] in rows and rows[-1][:2] == [f"V-1 → {MARKUP}", f"Line 1 · {FORMULA}"]

    click(page, 6, 5, "Shift")  # bare deck
    assert selection(page) == ["item:V-1", "module:main"] and "Low corner on site" in page.inner_text(PANEL)
    page.get_by_role("button", name="Copy").click()
    assert f"\n'{FORMULA}\t" in page.evaluate("copied")
    click(page, 0.5, 0.5, "Shift")
    assert selection(page) == ["module:main"]
    page.keyboard.press("Escape")
    assert (selection(page), page.locator(".selected, img").count()) == ([], 0)
    name = page.locator(".viewer-plan [data-kind=module]", has_text=PATH).bounding_box()
    page.mouse.click(name["x"] + 5, name["y"] + 5)
    assert selection(page) == [f"module:{PATH}"]


def test_the_search_finds_each_kind_and_shows_it_on_its_floor(open_report, site_files):
    page = open_report(site_files)
    press(page, "Floor 1")
    assert find(page, "pb") == ["item:P-B"]
    assert page.evaluate("viewer.floor") == 2 and "P-B" in labelled(page, "item")
    assert (find(page, "feed GAS"), page.locator("img").count()) == ([f"feature:{MARKUP}"], 0)
    assert [find(page, words) for words in ("control", "line 2")] == [["module:control"], ["line:2"]]
    assert find(page, "no such") == ["line:2"] and page.inner_text(".viewer-search ul") == "Nothing matches."


def test_rulers_scale_and_norths_stay_in_view_and_true_on_zooming(open_report, streets_files):
    page = open_report(streets_files)
    script = """() => {
        const { plan } = viewer, frame = plan.element.getBoundingClientRect();
        const boxes = selector => [...plan.element.querySelectorAll(selector)]
            .map(node => [node, node.getBoundingClientRect()]);
        const at = box => plan.toSite({ clientX: box.x + box.width / 2, clientY: box.y + box.height / 2 });
        const off = axis => boxes(`text.${axis}`)
            .map(([node, box]) => (at(box)[axis] - node.textContent) / plan.metresPerPixel);
        const [[bar, { width }]] = boxes(".viewer-scale");
        return {
            rulers: [off("x"), off("y")],
            bar: (width * plan.metresPerPixel) / parseFloat(bar.textContent),
            within: boxes(".north, .plant-north, .viewer-scale")
                .map(([, box]) => box.top >= frame.top && box.bottom <= frame.bottom),
            heights: [...new Set(boxes(".viewer-label").map(([, box]) => Math.round(Math.min(box.width, box.height))))],
        };
    }"""
    for zoom in (lambda: None, lambda: find(page, "V-1")):
        zoom()
        await_painting(page)
        seen = page.evaluate(script)
        assert all(len(ruler) > 3 and max(map(abs, ruler)) < 1 for ruler in seen["rulers"])
        assert (seen["bar"], seen["within"], seen["heights"]) == (approx(1, abs=0.01), [True] * 3, [15])
    turns = page.locator(".viewer-plan .viewer-compass g").evaluate_all(
        "all => all.map(g => g.getAttribute('transform'))"
    )
    assert turns == ["rotate(-65.0)", "rotate(-90.0)", "rotate(25.0)"]  # the survey's north, the plant's, and the wind
    card_at(page, 70, 75)
    x, y, east, north = numbers(page.inner_text(".viewer-coordinates"))
    assert (x, y) == approx((70, 75), abs=0.1) and [(east, north)] == [
        approx(*streets_sample.surveyed((x, y)), abs=0.02)
    ]


def test_measuring_snaps_to_corners_and_square_to_an_edge(open_report, streets_files):
    page = open_report(streets_files)
    press(page, "Fit modules", "Measure")
    for points, expected in (
        ([(62.2, 80.2), (99.8, 67.8)], [math.hypot(38, 12), 38, 12]),  # a corner of V-1, and one of module B
        ([(80.2, 72), (99.7, 72.3)], [20, 20, 0]),  # the gap between the modules
    ):
        for point in points:
            click(page, *point)
        assert numbers(page.inner_text(".viewer-measured")) == approx(expected, abs=0.006)
    page.keyboard.press("Escape")
    assert (page.inner_text(".viewer-measured"), selection(page)) == ("", [])


def test_a_large_site_shows_its_tags_on_zooming_in(open_report):
    page = open_report({"report.html": report(Run(crowd(30)), {}, ())})
    assert len(of_kind("item", in_sight(page))) == 240
    assert (labelled(page, "item"), len(labelled(page, "module")), overlapping_labels(page)) == ([], 30, [])
    assert page.locator("#viewer").bounding_box()["y"] < 900  # on the first screen
    press(page, *["Zoom in"] * 3)
    tour = """() => viewer.scene.modules.flatMap(({ box }) => {
        Object.assign(viewer.plan, { centre: Geometry.centre(box) }).paintNow();
        return [...viewer.plan.element.querySelectorAll("[data-kind=item]")].map(label => label.dataset.id);
    })"""
    assert (len(set(page.evaluate(tour))), overlapping_labels(page)) == (240, [])


def test_floors_are_on_the_plan_that_has_the_fence(open_report, site_files):
    page = open_report(site_files)
    press(page, "Floor 2")
    assert card_at(page, *site_sample.FENCE[1]).startswith("Fence")
    press(page, "Fit modules")
    assert of_kind("item", in_sight(page)) == {"P-A", "P-B", "V-A", "V-B"}
    press(page, "All floors", "3D", "Fit")
    assert {"house", "road", "tank"} <= of_kind("feature", in_sight(page))
    press(page, "Fit modules")
    closer = in_sight(page)
    assert "item:P-A" in closer and "feature:house" not in closer


def test_the_3d_view_turns_hides_floors_and_knows_its_items(open_report, files):
    page = open_report(files)
    press(page, "3D")
    assert of_kind("item", in_sight(page)) == {item.id for item in sample.PLANT.equipment}
    assert overlapping_labels(page) == []
    first = picture(page)
    page.locator(".viewer-model").press("ArrowLeft")
    assert picture(page) != first
    press(page, "Fit")
    assert picture(page) == first
    press(page, "Floor 1")
    assert of_kind("item", in_sight(page)) == {"V-1", MARKUP, KOREAN}
    tag = page.locator(".viewer-model [data-id='V-1']").bounding_box()
    page.mouse.click(tag["x"] + 5, tag["y"] + 5)
    assert selection(page) == ["item:V-1"]


def test_the_3d_view_turns_about_what_is_in_view_and_shows_a_module_alone(open_report, streets_files):
    page = open_report(streets_files)
    press(page, "3D")
    leaders = """() => [...viewer.model.labels.leaders.getAttribute("d").matchAll(/M([^L]+)L([^m]+)/g)]
        .map(([, label, end]) => [viewer.model.labels.at(label.split(",").map(Number)), end.split(",").map(Number)])
        .filter(([record]) => record.kind === "module")
        .map(([{ id }, end]) => [id, viewer.model.ownerAt(end).record.module])"""
    assert sorted(page.evaluate(leaders)) == [["A", "A"], ["B", "B"]]
    find(page, "V-2")
    press(page, "Zoom in")
    where = "viewer.model.camera.project([110, 78, 4.5]).slice(0, 2)"
    before = page.evaluate(where)
    drag(page, pixel_of(page, 120, 80), (300, 0))
    assert page.evaluate("viewer.model.camera.turn") > 2
    assert math.dist(page.evaluate(where), before) < 120 and "item:V-2" in in_sight(page)
    page.get_by_label("Module shown alone").select_option("A")
    assert {key for key in in_sight(page) if not key.startswith("line")} == {"module:A", "item:V-1"}
    assert page.inner_text(".viewer-model .viewer-caption") == "A alone · All floors"


def test_an_item_is_drawn_from_its_solids_in_both_views(open_report, files, tables):
    page, run = open_report(files), Run(tables)
    assert colour_at(page, 0.15, 0.15) == colour_at(page, 1.2, 0.3)
    run.items["V-1"].shape = "horizontal-vessel"
    page.evaluate("data => viewer.load(data)", view_data(run))
    assert colour_at(page, 0.15, 0.15) != colour_at(page, 1.2, 0.3) == colour_at(page, 2.8, 1.7)
    press(page, "3D")
    owners = "points => points.map(point => viewer.model.ownerAt(viewer.model.camera.project(point)).record?.id)"
    assert page.evaluate(owners, [[2.5, 0.5, 2], [0.02, 1.98, 2.98]]) == ["V-1", None]


@pytest.fixture
def editing(open_report, files):
    page = open_report(files)
    page.evaluate("""() => {
        window.heard = [];
        for (const kind of ["select", "floor", "camera"]) viewer.addEventListener(kind, () => heard.push(kind));
        viewer.plan.onGrab = thing => heard.push(thing.id) && thing.kind === "item";
        viewer.plan.overlay.append(Dom.svg("rect", { id: "drawn", x: 4, y: 6, width: 2, height: 1 }));
    }""")
    return page


def test_a_page_may_take_a_drag_and_draw_over_the_plan(editing):
    page, start = editing, pixel_of(editing, 0.5, 0.5)
    drag(page, start, (40, 0))
    assert (pixel_of(page, 0.5, 0.5), page.evaluate("heard.splice(0)")) == (start, ["V-1"])
    click(page, 0.5, 0.5)
    assert page.evaluate("heard.splice(0)") == ["V-1", "select"]
    drag(page, pixel_of(page, 6, 5), (40, -10))
    assert pixel_of(page, 0.5, 0.5) == approx([start[0] + 40, start[1] - 10], abs=1)
    assert page.evaluate("heard") == ["main", "camera"]
    drawn = page.evaluate("(({ x, y }) => [x, y])(document.getElementById('drawn').getBoundingClientRect())")
    assert drawn == approx(pixel_of(page, 4, 7), abs=0.1)


def test_a_preview_lasts_until_new_data_which_keeps_the_camera_floor_and_selection(editing):
    page = editing
    page.evaluate("viewer.showFloor(1), viewer.select([{ kind: 'item', id: 'V-1' }]), viewer.plan.zoom(0.8)")
    item, deck, corner = colour_at(page, 0.5, 0.4), colour_at(page, 4.5, 4.4), pixel_of(page, 0, 0)
    for kind, tag in (("item", "V-1"), ("module", "main")):
        page.evaluate("thing => viewer.plan.preview([thing], 4, 4)", {"kind": kind, "id": tag})
        assert colour_at(page, 4.5, 4.4) == item != colour_at(page, 0.5, 0.4)
    moved = view_data(Run(sample.evaluation(sample.layout({"V-1": Placement(6, 1, 1)}))))
    page.evaluate("data => viewer.load(data)", moved)
    assert (colour_at(page, 4.5, 4.4), colour_at(page, 4.5, 0.4)) == (deck, item)
    assert (pixel_of(page, 0, 0), page.evaluate("viewer.floor"), selection(page)) == (corner, 1, ["item:V-1"])
    assert "x 6, y 1" in page.inner_text(PANEL) and page.locator("#drawn").count() == 1
