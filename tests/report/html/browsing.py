"""Helpers for the report in a real browser."""

import json
import random
import re

from results import sample

from plotplan.layout.layout import ModuleLayout, Placement, Pose
from plotplan.plant.schema import Plant


def view_data_of(files):
    return json.loads(re.search(rb'id="view-data">(.*?)</script>', files["report.html"])[1])


def await_painting(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def press(page, *names):
    for name in names:
        page.locator("#viewer").get_by_role("button", name=name, exact=True).dispatch_event("click")
    page.evaluate("viewer.view.paintNow()")


def selection(page):
    return [f"{thing['kind']}:{thing['id']}" for thing in page.evaluate("viewer.selection")]


def pixel_of(page, x, y):
    """Of a point of the plan, in the window. The viewer is scrolled to."""
    script = """([x, y]) => {
        document.getElementById("viewer").scrollIntoView();
        const [{ left, top }, at] = [viewer.plan.element.getBoundingClientRect(), viewer.plan.toScreen(x, y)];
        return [left + at.x, top + at.y];
    }"""
    return page.evaluate(script, [x, y])


def card_at(page, x, y):
    """What hovering over a point of the plan tells. Scrolling hides that, so it is over before the pointer moves."""
    pixel = pixel_of(page, x, y)
    await_painting(page)
    page.mouse.move(*pixel)
    return page.inner_text(".viewer-hover") if page.is_visible(".viewer-hover") else ""


def in_sight(page):
    """What a click could select in the view that is shown. It is tried on a grid, and on each thing's own box."""
    script = """() => {
        const { view, plan, model, scene } = viewer, pixels = [];
        view.paintNow();
        for (let x = 0; x < view.width; x += 30) for (let y = 0; y < view.height; y += 30) pixels.push([x, y]);
        for (const { box, labelBox, heights, points } of scene.all()) {
            const [x0, y0, x1, y1] = labelBox ?? box, shares = [[0.5, 0.5], [0.1, 0.1], [0.9, 0.9]];
            for (const at of points ?? shares.map(([a, b]) => [x0 + a * (x1 - x0), y0 + b * (y1 - y0), heights[1]])) {
                pixels.push(view === plan ? plan.toPixel(at) : model.camera.project(at).slice(0, 2));
            }
        }
        const seen = pixels.filter(pixel => Geometry.holds([0, 0, view.width, view.height], pixel));
        return seen.map(pixel => view.hitAt(pixel).record).filter(Boolean).map(ViewerScene.key);
    }"""
    return set(page.evaluate(script))


def of_kind(kind, keys):
    return {key.partition(":")[2] for key in keys if key.startswith(f"{kind}:")}


def labelled(page, kind):
    """The ids of the things that the view names."""
    script = """kind => {
        viewer.view.paintNow();
        return [...viewer.view.element.querySelectorAll(`[data-kind=${kind}]`)].map(label => label.dataset.id);
    }"""
    return sorted(page.evaluate(script, kind))


def overlapping_labels(page):
    script = """drawings => drawings.flatMap(drawing => {
        const texts = [...drawing.querySelectorAll("text, .viewer-label, .viewer-caption, .viewer-scale")]
            .map(text => [text.textContent, text.getBoundingClientRect()]);
        const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
            && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
        return texts.flatMap(([words, a], k) =>
            texts.slice(k + 1).filter(([, b]) => overlap(a, b)).map(([other]) => [words, other]));
    })"""
    return page.locator("svg[role=img]:visible, .viewer-view:visible").evaluate_all(script)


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
