"""The report in a real browser, with the network off."""

import json
import random
import shutil

import pytest
from playwright.sync_api import sync_playwright
from results import sample, site_sample, streets_sample
from results.sample import FORMULA, KOREAN, MARKUP

from plotplan.layout.layout import ModuleLayout, Placement, Pose
from plotplan.plant.schema import Plant
from plotplan.report.deliverables import render

EVENTS = "console", "pageerror", "dialog", "request"
SITE_ITEMS = "#site svg:visible .item"


@pytest.fixture(scope="module")
def tab():
    """One for all tests, since each new one starts a process."""
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("needs chromium on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        page = browser.new_page(offline=True, viewport={"width": 1200, "height": 900})
        page.set_default_timeout(300_000)  # only against a hang
        yield page


@pytest.fixture
def open_report(tab, tmp_path):
    """Fails the test if the page logs anything, opens a dialog or asks for any other file."""
    path, events = tmp_path / "report.html", []

    def record(event):
        if getattr(event, "url", None) != path.as_uri():
            events.append(event)

    def open_report(files):
        path.write_bytes(files["report.html"])
        tab.goto(path.as_uri())
        return tab

    for kind in EVENTS:
        tab.on(kind, record)
    yield open_report
    await_painting(tab)
    for kind in EVENTS:
        tab.remove_listener(kind, record)
    assert events == []


def keys(locator):
    return sorted(locator.evaluate_all("nodes => nodes.map(node => node.dataset.tip)"))


def await_painting(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def tooltip_at(page, locator, **where):
    """Empty if none is shown. Scrolling hides a tooltip, so that is over before the pointer moves."""
    locator.evaluate("node => node.scrollIntoView({ block: 'center' })")
    await_painting(page)
    locator.hover(**where)
    await_painting(page)
    return page.inner_text("#tooltip") if page.is_visible("#tooltip") else ""


def picture(page):
    await_painting(page)
    return page.locator("canvas").evaluate("canvas => canvas.toDataURL()")


def in_sight(page, step=15):
    """What hovering finds in the 3D view."""
    script = """(canvas, step) => {
        const { left, top, width, height } = canvas.getBoundingClientRect(), found = new Set();
        for (let x = 0; x < width; x += step) for (let y = 0; y < height; y += step) {
            canvas.dispatchEvent(new PointerEvent("pointermove", { clientX: left + x, clientY: top + y }));
            found.add(canvas.dataset.tip);
        }
        return [...found].filter(Boolean).sort();
    }"""
    return page.locator("canvas").evaluate(script, step)


def cells(page, table):
    script = "rows => rows.map(row => [...row.cells].map(cell => cell.innerText.trim()))"
    return page.locator(f"{table} tbody tr").evaluate_all(script)


def overlapping_labels(page):
    script = """drawings => drawings.flatMap(svg => {
        const texts = [...svg.querySelectorAll("text")].map(text => [text.textContent, text.getBoundingClientRect()]);
        const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
            && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
        return texts.flatMap(([words, a], k) =>
            texts.slice(k + 1).filter(([, b]) => overlap(a, b)).map(([other]) => [words, other]));
    })"""
    return page.locator("svg:visible").evaluate_all(script)


def crowd(count, columns=6):
    """Modules of eight small items that touch, on two floors."""
    chance, equipment, layout = random.Random(0), [], {}
    for number in range(count):
        name, placements = f"unit-{number}", {}
        for place in range(8):
            tag = f"U{number}-E-{place}"
            equipment.append(sample.item(tag, name, 4, chance.uniform(1, 4), 3))
            placements[tag] = Placement(2 + 4 * (place % 4), 2 + 4 * (place // 4), chance.randint(1, 2))
        layout[name] = ModuleLayout(16, 8, placements, Pose(45 * (number % columns), 30 * (number // columns)))
    plant = Plant.model_validate({"structure": {"floors": 2, "floor_height": 5}, "equipment": equipment})
    return sample.tables(sample.outcome(plant, layout))


def test_the_totals_are_the_tables(open_report, files, tables):
    page = open_report(files)
    kinds = ("connection", "risk", "land", "total")
    for kind in kinds:
        assert page.inner_text(f"#{kind}-cost") == f"{tables['runs'][f'{kind}_cost'][0].as_py():,.0f}"
    for row, scope in zip(page.locator("#scopes tbody tr").all(), tables["costs"].to_pylist(), strict=True):
        name, *cells = row.locator("td").all_inner_texts()
        assert name.startswith(scope["scope"])
        shown = [float(cell.replace(",", "")) for cell in cells[:4]]
        assert shown == pytest.approx([scope[f"{kind}_cost"] for kind in kinds], abs=0.5)


def test_every_item_is_drawn_and_no_label_hides_another(open_report, files):
    page = open_report(files)
    drawn = keys(page.locator(SITE_ITEMS))
    assert len(set(drawn)) == len(sample.PLANT.equipment)
    assert set(keys(page.locator("#modules .item"))) == set(keys(page.locator("#graph .node"))) == set(drawn)
    assert page.locator("#hazards .reach").count() == page.locator("#convergence svg").count() == 3
    assert overlapping_labels(page) == []


def test_labels_that_are_planted_on_each_other_are_found(open_report, files):
    page = open_report(files)
    page.locator("#site svg:visible text", has_text="007").evaluate("text => text.after(text.cloneNode(true))")
    assert overlapping_labels(page) == [["007", "007"]]


def test_floors_switch(open_report, files):
    page = open_report(files)
    for floor, count in (("Floor 1", 3), ("Floor 2", 3), ("Floor 3", 1), ("All floors", 5)):
        page.locator("#site").get_by_role("button", name=floor).click()
        assert page.locator(SITE_ITEMS).count() == count


def test_hovering_gives_an_items_data_as_text(open_report, files):
    page = open_report(files)
    tooltip = tooltip_at(page, page.locator(f"{SITE_ITEMS}[data-tip='item:V-1']"), position={"x": 8, "y": 8})
    for fact in ("V-1", MARKUP, "4 × 2 × 3 m", "50,000 USD"):
        assert fact in tooltip
    page.hover("nav")  # it needs no scrolling, which would hide the tooltip anyway
    await_painting(page)
    assert page.is_hidden("#tooltip")
    assert all(name in page.inner_text("main") for name in (MARKUP, FORMULA, KOREAN))
    assert page.locator("img").count() == 0


def test_the_3d_view_turns_hides_floors_and_knows_its_items(open_report, files):
    page = open_report(files)
    assert in_sight(page) == keys(page.locator(SITE_ITEMS))
    first = picture(page)
    page.locator("canvas").press("ArrowLeft")
    assert picture(page) != first
    page.locator("#view").get_by_role("button", name="Fit").click()
    assert picture(page) == first
    page.locator("#view").get_by_role("button", name="Up to 1").click()
    assert picture(page) != first


def test_a_large_site_shows_its_tags_on_zooming_in(open_report):
    page = open_report(render(crowd(30)))
    tags = page.locator("#site .label[data-tip^='item']:visible")
    assert page.locator(SITE_ITEMS).count() == 240
    assert (tags.count(), overlapping_labels(page)) == (0, [])
    for _ in range(2):
        page.locator("#site").get_by_role("button", name="Zoom in").click()
    assert (tags.count(), overlapping_labels(page)) == (240, [])


def test_a_long_site_is_folded_so_that_each_name_can_be_read(open_report):
    page = open_report(render(crowd(40, columns=40)))
    names = page.locator("#site .label[data-tip^='module']:visible")
    assert page.locator(SITE_ITEMS).count() == 320
    assert (names.count(), overlapping_labels(page)) == (40, [])
    assert min(names.evaluate_all("names => names.map(name => name.getBoundingClientRect().height)")) >= 10
    assert page.locator("#site .stage").bounding_box()["y"] < 900  # on the first screen


def test_the_floor_plans_of_a_very_large_plant_are_linked(open_report, monkeypatch):
    monkeypatch.setattr("plotplan.report.html.report.MOST_INLINE", 100)
    page = open_report(files := render(crowd(14)))
    links = page.locator("#modules a").evaluate_all("links => links.map(link => link.getAttribute('href'))")
    assert links == [name for name in files if name.startswith("module-")]
    assert (len(links), page.locator("#modules svg").count()) == (14, 0)


def test_the_tags_of_a_module_of_fifty_stay_apart(open_report):
    placements = {f"P-{n:04}A": Placement(1.5 + 3 * (n % 8), 1.5 + 3 * (n // 8), 1) for n in range(50)}
    equipment = [sample.item(tag, "all", 3, 3, 2) for tag in placements]
    plant = Plant.model_validate({"structure": {"floors": 1, "floor_height": 5}, "equipment": equipment})
    page = open_report(render(sample.evaluation({"all": ModuleLayout(24, 21, placements)}, plant)))
    assert (page.locator("#modules .label").count(), overlapping_labels(page)) == (50, [])


def test_violations_are_listed_and_marked(open_report):
    page = open_report(render(sample.evaluation(sample.layout({"V-1": Placement(7, 9, 1)}))))
    assert f"V-1 and {MARKUP} overlap by 2 m" in page.inner_text("#violations")
    assert page.locator("#site svg:visible text", has_text="✕").count() == 2
    assert "passes the audit" not in page.inner_text("main")


def test_a_real_site_is_drawn_and_tabled(open_report, site_files):
    page = open_report(site_files)
    counts = {
        kind: page.locator(f"#site svg .{kind}").count() for kind in ("fence", "setback", "feature", "contour", "wind")
    }
    assert counts == {"fence": 1, "setback": 1, "feature": 5, "contour": 2, "wind": 1}
    assert cells(page, ".overpressures")[0] == ["CR", "20.00", "17.13", "2.87", "", "V-A", "35.0"]
    assert cells(page, "#weights")[1] == ["B", "A", "8 × 4 m", "32", "40", "80 %", ""]
    assert cells(page, "#features")[2][:5] == [f"{MARKUP} Feed gas", "", "654,321.12", "6,543,260.25", "a point"]
    assert page.locator("#convergence svg").count() == 3  # the whole, A and the control room
    assert (overlapping_labels(page), page.locator("img").count()) == ([], 0)
    assert "5.92 kPa from V-A" in tooltip_at(page, page.locator("#site .label[data-tip='item:house']:visible"))
    tips = json.loads(page.text_content("#tips"))
    assert set(keys(page.locator("[data-tip]"))) - {""} <= tips.keys()


def test_small_modules_on_a_real_site_are_enlarged(open_report, site_files):
    page = open_report(site_files)
    page.locator("#enlarged").get_by_role("button", name="Floor 2").click()
    assert keys(page.locator("#enlarged svg:visible .item")) == ["item:P-A", "item:P-B", "item:V-A", "item:V-B"]
    assert {"item:house", "item:road", "item:tank"} < set(in_sight(page, 8))
    page.get_by_role("button", name="Modules only").click()
    await_painting(page)
    closer = in_sight(page)
    assert "item:P-A" in closer and "item:house" not in closer


def test_hundreds_of_features_are_all_drawn_and_few_named_from_afar(open_report):
    sheds = [site_sample.feature(f"shed-{n}", 160 + 7 * (n % 20), 4 + 6 * (n // 20), 4, 3) for n in range(300)]
    site = site_sample.DOCUMENT["site"] | {"features": site_sample.FEATURES + sheds}
    plant = Plant.model_validate(site_sample.DOCUMENT | {"site": site})
    page = open_report(render(sample.evaluation(site_sample.layout(), plant)))
    names = keys(page.locator("#site .label[data-tip^='item']:visible"))
    assert (page.locator("#site .feature").count(), overlapping_labels(page)) == (305, [])
    assert len(names) <= 30 and {"item:tank", "item:house"} < set(names)


def test_an_overpressure_beyond_its_limit_is_marked(open_report):
    page = open_report(render(sample.evaluation(site_sample.layout(north=-22), site_sample.PLANT)))
    assert [row[0] for row in cells(page, ".overpressures")] == ["✕ The fence", "✕ house", "CR"]


def test_a_routed_plant_shows_its_routes_racks_and_failures(open_report, piped_tables, piped_files):
    page, [run], lines = (
        open_report(piped_files),
        piped_tables["runs"].to_pylist(),
        piped_tables["connections"].to_pylist(),
    )
    estimate = sum(line["cost"] - line["hook_up_cost"] for line in lines if line["routed_m"])
    for name, amount in {"routed": run["routed_cost"], "estimated": estimate, "rack": run["rack_cost"]}.items():
        assert page.inner_text(f"#{name}-cost") == f"{amount:,.0f}"
    assert [text.partition(", ")[0] for text in page.locator("#unrouted li").all_inner_texts()] == [
        f"Line {len(lines)}"
    ]
    assert "6 in" in page.inner_text("#take-off")
    assert keys(page.locator("#site svg:visible .pipe")) == sorted(f"line:{line['line']}" for line in lines)
    assert keys(page.locator("#site svg:visible .unrouted")) == [f"line:{len(lines)}"]
    assert page.locator("#site svg:visible .rack").count() == len(piped_tables["racks"])
    assert {tip.partition(":")[0] for tip in in_sight(page, 9) if tip} == {"item", "line"}


def test_scenarios_and_access_spaces_are_explained(open_report, maintained_files):
    page = open_report(maintained_files)
    assert "an expected loss over 25 years" in page.inner_text("#hazards")
    assert page.locator("tr.scenario").first.locator("td").all_inner_texts()[:4] == [MARKUP, "0.004", "0.1", "20.0"]
    assert page.locator("#hazards .reach").count() == 5
    assert "Access space" in page.inner_text("#site .legend")
    assert "Access to E-1" in tooltip_at(page, page.locator("#site .access").first)
    tips = json.loads(page.text_content("#tips"))
    assert set(keys(page.locator("svg [data-tip]"))) <= tips.keys()
    assert [f"▲ {MARKUP}", "reach 20 m; likelihood 0.1 in 25 years, at 0.004 a year"] in tips["item:V-1"][2]
    scene = json.loads(page.text_content("#scene"))
    assert ([len(deck["openings"]) for deck in scene["decks"]], len(scene["spaces"])) == ([0, 0, 1], 4)


def test_a_plant_with_streets_leads_with_its_all_in_cost_and_draws_them(open_report, streets_files):
    page, s = open_report(streets_files), streets_sample
    assert page.locator(".total b").first.inner_text() == f"{s.ALL_IN:,.0f}"
    parts = [float(row[1].replace(",", "")) for row in cells(page, "#all-in")]
    assert parts == [s.LINE_COST, s.RACK_COST, s.ROAD_COST, s.LAND_COST, 0, s.LOSS]
    assert all(words in page.inner_text("#cost") for words in ("purchase is not in it", "bounds are on this total"))
    assert all(
        key in page.inner_text("#site .legend") for key in ("New road", "Existing road", "Existing rack", "Gate")
    )
    assert "Road 2\nNew\nLength\n105 m" in tooltip_at(page, page.locator("#site .road").nth(1))
    tips = json.loads(page.text_content("#tips"))
    assert set(keys(page.locator("svg [data-tip]"))) <= tips.keys()
    assert ["Width", "2 m"] in tips["rack:2"][2] and ["Size", "Ø 26 × 12 m"] in tips["item:tank"][2]
    assert (overlapping_labels(page), page.locator("img").count()) == ([], 0)
    assert {"item:workshop", "item:shed", "item:tank", "item:highway", f"item:{MARKUP}"} < set(in_sight(page))
