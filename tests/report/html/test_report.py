"""The report in a real browser, with the network off."""

import re
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest
from report.html.browsing import (
    await_painting,
    card_at,
    crowd,
    in_sight,
    labelled,
    of_kind,
    overlapping_labels,
    press,
    selection,
    view_data_of,
)
from results import sample, site_sample, streets_sample
from results.sample import FORMULA, KOREAN, MARKUP

from plotplan.layout.layout import ModuleLayout, Placement
from plotplan.plant.schema import Plant
from plotplan.report.deliverables import render
from plotplan.results.tables import with_note

TAGS = {item.id for item in sample.PLANT.equipment}


def keys(locator):
    return sorted(map(unquote, locator.evaluate_all("nodes => nodes.map(node => node.dataset.thing)")))


def cells(page, table):
    script = "rows => rows.map(row => [...row.cells].map(cell => cell.innerText.trim()))"
    return page.locator(f"{table} tbody tr").evaluate_all(script)


def looks(marks):
    return [mark["look"] for mark in marks]


def figures(data, kind, tag):
    return next(each["about"][2] for each in data[kind] if each["id"] == tag)


def leads_nowhere(page):
    """The rows and shapes that stand for something that the viewer lacks."""
    known = set(page.evaluate("viewer.scene.all().map(ViewerScene.key)"))
    return set(keys(page.locator("[data-thing]"))) - known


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
    assert of_kind("item", in_sight(page)) == set(labelled(page, "item")) == TAGS
    for drawn in ("#modules .item", "#graph .node"):
        assert of_kind("item", keys(page.locator(drawn))) == TAGS
    assert page.locator("#hazards .reach").count() == page.locator("#convergence svg").count() == 3
    assert overlapping_labels(page) == []


def test_labels_that_are_planted_on_each_other_are_found(open_report, files):
    page = open_report(files)
    for label in (".viewer-label", "#modules svg:visible text"):
        page.locator(label, has_text="007").evaluate("text => text.after(text.cloneNode(true))")
    assert overlapping_labels(page) == [["007", "007"]] * 2


def test_hovering_over_a_floor_plan_gives_an_items_data_as_text(open_report, files):
    page = open_report(files)
    item = page.locator("#modules .item[data-thing='item:V-1']")
    item.evaluate("node => node.scrollIntoView({ block: 'center' })")
    await_painting(page)  # scrolling hides the card
    item.hover(position={"x": 8, "y": 8})
    assert all(fact in page.inner_text(".viewer-hover") for fact in ("V-1", MARKUP, "4 × 2 × 3 m", "50,000 USD"))
    page.hover("nav")
    assert page.is_hidden(".viewer-hover")
    assert all(name in page.inner_text("main") for name in (MARKUP, FORMULA, KOREAN))
    assert page.locator("img").count() == 0


def test_the_files_beside_it_are_linked(files, piped_files):
    def links(made):
        return re.findall('href="([^#"]+)"', made["report.html"].decode().partition("<body>")[2])

    assert set(links(piped_files)) == {
        "plot-plan.pdf",
        "plot-plan.dxf",
        "plant.ifc",
        "results.xlsx",
        "layout.csv",
        "take-off.csv",
        "site.svg",
    }
    assert set(links(files)) == set(links(piped_files)) - {"take-off.csv"}


def test_every_line_has_a_row_that_leads_to_the_plan_and_back(open_report, piped_tables, piped_files):
    page, lines = open_report(piped_files), piped_tables["connections"].to_pylist()
    assert keys(page.locator("#lines tbody tr")) == sorted(f"line:{line['line']}" for line in lines)
    line, row = lines[0], page.locator("#lines tr[data-thing='line:1']")
    shown = dict(zip(page.locator("#lines th").all_inner_texts(), row.locator("td").all_inner_texts(), strict=True))
    assert [float(shown[f"{how} length, m"]) for how in ("Estimated", "Routed")] == pytest.approx(
        [line["horizontal_m"] + line["vertical_m"], line["routed_m"]], abs=0.051
    )
    row.locator("td.n").first.click()
    assert selection(page) == keys(page.locator("#lines .selected")) == ["line:1"]
    assert 0 <= page.locator("#viewer").bounding_box()["y"] < 100
    assert all(words in page.inner_text(".viewer-selection") for words in ("Routed cost", "Estimated cost"))
    page.go_back()
    page.wait_for_function("() => document.getElementById('viewer').getBoundingClientRect().bottom < 0")


@pytest.mark.parametrize("width", [360, 768])
def test_nothing_is_cut_off_in_a_narrow_window(open_report, tab, streets_files, width):
    tab.set_viewport_size({"width": width, "height": 740})
    page = open_report(streets_files)
    page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
    page.evaluate("viewer.select([{ kind: 'item', id: 'V-1' }])")
    await_painting(page)
    script = """() => [...document.body.querySelectorAll("*:not(svg *)")]
        .filter(node => node.getBoundingClientRect().right > innerWidth + 1)
        .map(node => node.outerHTML.slice(0, 80))"""
    assert (page.evaluate(script), overlapping_labels(page)) == ([], [])
    assert page.locator(".viewer-plan").bounding_box()["height"] > 300


def test_a_long_site_is_folded_so_that_each_name_can_be_read(open_report):
    plan = render(crowd(40, columns=40), sheets=False)["site.svg"]
    page = open_report({"report.html": b"<!doctype html><meta charset=utf-8>" + plan.partition(b"?>")[2]})
    names = page.locator(".label[data-thing^='module']")
    assert page.locator(".item").count() == 320
    assert (names.count(), overlapping_labels(page)) == (40, [])
    assert min(names.evaluate_all("names => names.map(name => name.getBoundingClientRect().height)")) >= 10


def test_the_floor_plans_of_a_very_large_plant_are_linked(open_report, monkeypatch):
    monkeypatch.setattr("plotplan.report.html.report.MOST_INLINE", 100)
    page = open_report(files := render(crowd(14), sheets=False))
    links = page.locator("#modules a").evaluate_all("links => links.map(link => link.getAttribute('href'))")
    assert links == [name for name in files if name.startswith("module-")]
    assert (len(links), page.locator("#modules svg").count()) == (14, 0)


def test_the_tags_of_a_module_of_fifty_stay_apart(open_report):
    placements = {f"P-{n:04}A": Placement(1.5 + 3 * (n % 8), 1.5 + 3 * (n // 8), 1) for n in range(50)}
    equipment = [sample.item(tag, "all", 3, 3, 2) for tag in placements]
    plant = Plant.model_validate({"structure": {"floors": 1, "floor_height": 5}, "equipment": equipment})
    page = open_report(render(sample.evaluation({"all": ModuleLayout(24, 21, placements)}, plant)))
    assert (page.locator("#modules .label").count(), overlapping_labels(page)) == (50, [])


def test_a_manual_run_shows_its_note_and_its_violations(open_report):
    page = open_report(render(with_note(sample.evaluation(sample.layout({"V-1": Placement(7, 9, 1)})), MARKUP)))
    assert (page.inner_text("#run-note"), page.title()[0], page.locator("img").count()) == (MARKUP, "✕", 0)
    assert f"V-1 and {MARKUP} overlap by 2 m" in page.inner_text("#violations")
    assert page.locator(".viewer-label", has_text="✕").count() == 2
    assert "passes the audit" not in page.inner_text("main")
    page.locator("#violations li", has_text="overlap by 2 m").get_by_role("link").click()
    assert selection(page) == ["item:V-1", f"item:{MARKUP}"]
    assert "overlap by 2 m" in page.inner_text(".viewer-selection")


def test_a_real_site_is_drawn_and_tabled(open_report, site_files):
    page = open_report(site_files)
    plan, data = ElementTree.fromstring(site_files["site.svg"]), view_data_of(site_files)
    counts = {"fence": 1, "setback": 1, "feature": 5, "contour": 2, "wind": 1}
    assert {kind: len(plan.findall(f".//*[@class='{kind}']")) for kind in counts} == counts
    assert [looks(data["ground"]).count(look) for look in ("fence", "setback", "contour")] == [1, 1, 2]
    assert (len(of_kind("feature", in_sight(page))), page.locator(".viewer-plan .wind").count()) == (5, 1)
    assert cells(page, ".overpressures")[0] == ["CR", "20.00", "17.13", "2.87", "", "V-A", "35.0"]
    assert cells(page, "#weights")[1] == ["B", "A", "8 × 4 m", "32", "40", "80 %", ""]
    assert cells(page, "#features")[2][:5] == [f"{MARKUP} Feed gas", "", "654,321.12", "6,543,260.25", "a point"]
    assert page.locator("#convergence svg").count() == 3  # the whole, A and the control room
    assert (overlapping_labels(page), page.locator("img").count()) == ([], 0)
    page.locator("#features tr[data-thing='feature:house'] a").click()
    assert "5.92 kPa from V-A" in page.inner_text(".viewer-selection")
    assert leads_nowhere(page) == set()


def test_hundreds_of_features_are_all_drawn_and_few_named_from_afar(open_report):
    sheds = [site_sample.feature(f"shed-{n}", 160 + 7 * (n % 20), 4 + 6 * (n // 20), 4, 3) for n in range(300)]
    site = site_sample.DOCUMENT["site"] | {"features": site_sample.FEATURES + sheds}
    plant = Plant.model_validate(site_sample.DOCUMENT | {"site": site})
    page = open_report(render(sample.evaluation(site_sample.layout(), plant)))
    names = labelled(page, "feature")
    drawn = page.evaluate("new Set(viewer.scene.ground.map(mark => mark.feature).filter(Boolean)).size")
    assert (drawn, overlapping_labels(page)) == (305, [])
    assert len(names) <= 30 and {"tank", "house"} < set(names)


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
    assert "CS\t6 in" in page.inner_text("#take-off") and "12 in, insulated 40 mm" in page.inner_text("#take-off")
    data = view_data_of(piped_files)
    assert [(line["id"], line["look"]) for line in data["lines"]] == [
        (line["line"], "route" if line["routed_m"] else "unrouted") for line in lines
    ]
    assert labelled(page, "line") == [str(len(lines))]
    assert looks(data["racks"]).count("rack") == len(piped_tables["racks"])
    press(page, "3D")
    assert {"item", "line"} <= {key.partition(":")[0] for key in in_sight(page)}


def test_scenarios_and_access_spaces_are_explained(open_report, maintained_files):
    page = open_report(maintained_files)
    assert "an expected loss over 25 years" in page.inner_text("#hazards")
    assert page.locator("tr.scenario").first.locator("td").all_inner_texts()[:4] == [MARKUP, "0.004", "0.1", "20.0"]
    assert page.locator("#hazards .reach").count() == 5
    assert "Access space" in page.inner_text(".viewer-legend")
    data = view_data_of(maintained_files)
    spaces = [mark for item in data["items"] for mark in item["marks"] if mark["look"] == "access"]
    (x0, y0), _, (x1, y1), _ = next(space for space in spaces if space["about"][0] == "Access to E-1")["rings"][0]
    press(page, "Zoom out")
    assert "Access to E-1" in card_at(page, 0.8 * x0 + 0.2 * x1, 0.7 * y0 + 0.3 * y1)
    assert leads_nowhere(page) == set()
    assert [f"▲ {MARKUP}", "reach 20 m; likelihood 0.1 in 25 years, at 0.004 a year"] in figures(data, "items", "V-1")
    assert ([len(deck["rings"]) - 1 for deck in data["modules"][0]["decks"]], len(spaces)) == ([0, 0, 1], 4)


def test_a_plant_with_streets_leads_with_its_all_in_cost_and_draws_them(open_report, streets_files):
    page, s = open_report(streets_files), streets_sample
    assert page.locator(".total b").first.inner_text() == f"{s.ALL_IN:,.0f}"
    parts = [float(row[1].replace(",", "")) for row in cells(page, "#all-in")]
    assert parts == [s.LINE_COST, s.RACK_COST, s.ROAD_COST, s.LAND_COST, 0, s.LOSS]
    assert all(words in page.inner_text("#cost") for words in ("purchase is not in it", "bounds are on this total"))
    assert all(
        key in page.inner_text(".viewer-legend") for key in ("New road", "Existing road", "Existing rack", "Gate")
    )
    assert card_at(page, 90, 62).split()[:6] == ["Road", "2", "New", "Length", "105", "m"]
    data = view_data_of(streets_files)
    assert leads_nowhere(page) == set()
    assert ["Width", "2 m"] in data["racks"][2]["about"][2]
    assert ["Size", "Ø 26 × 12 m"] in figures(data, "features", "tank")
    assert (overlapping_labels(page), page.locator("img").count()) == ([], 0)
    press(page, "3D", "Fit")
    assert {"workshop", "shed", "tank", "highway", MARKUP} <= of_kind("feature", in_sight(page))
