"""The editor in a real browser. One server holds the gas plant, and each test starts from its first layout."""

import shutil

import pandas as pd
import pytest
import yaml
from editor.editing import places, served, store
from plants import ROOT, example, item, line, plant_of
from playwright.sync_api import expect, sync_playwright
from results.sample import MARKUP

import plotplan
from plotplan.layout.layout import ModuleLayout, Placement, Pose
from plotplan.plant.orientation import Orientation

PATIENCE = 300_000  # milliseconds; only against a hang
# A moving progress bar would be painted in software for as long as the solver runs.
STILL = "addEventListener('load', () => document.querySelectorAll('progress').forEach(bar => bar.hidden = true))"
ON_SCREEN = """([x, y]) => {
  const { left, top } = editor.viewer.plan.element.getBoundingClientRect();
  const [across, down] = editor.viewer.plan.toPixel([x, y]);
  return [left + across, top + down];
}"""


@pytest.fixture(scope="module")
def gas(tmp_path_factory):
    """It comes first, so that its worker starts beside the browser."""
    if not shutil.which("chromium"):
        pytest.skip("needs chromium on PATH")
    start_from = str(ROOT / "tests" / "data" / "gas-plant-layout.csv")
    with served(example("gas-plant"), tmp_path_factory.mktemp("out"), start_from) as editor:
        yield editor


@pytest.fixture(scope="module")
def page(gas):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        context = browser.new_context(viewport={"width": 1300, "height": 800}, permissions=["clipboard-read"])
        context.set_default_timeout(PATIENCE)
        context.add_init_script(STILL)
        yield context.new_page()


class User:
    def __init__(self, page, editor):
        self.page, self.session = page, editor.session
        if page.url != editor.address:
            page.goto(editor.address)
        self.settle()

    @property
    def now(self):
        return self.session.shown.now

    def settle(self):
        """Until the page shows what the server holds."""
        self.page.wait_for_function("() => editor.viewer && !editor.link.isBusy", polling=20)
        revision = self.session.shown.revision
        self.page.wait_for_function("(n) => editor.link.state.revision >= n", arg=revision, polling=20)

    def sees(self, selector, text):
        expect(self.page.locator(selector)).to_contain_text(text, timeout=PATIENCE)

    def find(self, name):
        self.page.fill(".viewer-search input", name)
        self.page.keyboard.press("Enter")
        self.sees("#tools h2", name)

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.settle()

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()
        self.settle()

    def pixel(self, x, y):
        return self.page.evaluate(ON_SCREEN, [x, y])

    def drag(self, point, dx, dy):
        """It does not let go."""
        self.page.mouse.move(*self.pixel(*point))
        self.page.mouse.down()
        self.page.mouse.move(*self.pixel(point[0] + dx, point[1] + dy))
        self.sees("#cost-change", "This drag")

    def drop(self):
        self.page.mouse.up()
        self.settle()

    def cost(self, row, kind):
        return float(self.page.inner_text(f"#cost-{row} .{kind}").replace(",", "").replace("−", "-"))

    def moves(self):
        """Since the layout was opened."""
        before, after = places(self.session.shown.opened), places(self.now)
        moves = {
            tag: tuple(round(b - a, 3) for a, b in zip(before[tag][:3], after[tag][:3], strict=True)) for tag in after
        }
        return {tag: move for tag, move in moves.items() if any(move)}


@pytest.fixture
def quiet(page):
    """Fails the test if a script fails, opens a dialog or breaks the page's policy."""
    events = []
    listeners = {
        "pageerror": events.append,
        "dialog": events.append,
        "console": lambda message: "Failed to load resource" in message.text or events.append(message),
    }
    for kind, listener in listeners.items():
        page.on(kind, listener)
    yield
    for kind, listener in listeners.items():
        page.remove_listener(kind, listener)
    assert events == []


@pytest.fixture
def user(page, gas, quiet):
    while gas.session.shown.undo:
        gas.session.step(gas.session.shown.revision, -1)
    return User(page, gas)


def test_a_pump_is_dragged_priced_routed_and_saved(user, page, gas):
    user.find("P-901")
    before = user.now
    user.drag(before.placed["P-901"].site_box.centre, -3, 0)
    shown = {kind: user.cost("change", kind) for kind in ("connection", "risk", "land", "total")}
    user.sees("#costs", "Routes, racks and roads follow when you let go")
    user.sees(".at-pointer", f"+{shown['total']:,.0f} USD, before routes")
    assert user.now is before
    user.drop()
    assert user.moves() == {"P-901": pytest.approx((-3, 0, 0), abs=0.11)}
    after, earlier = user.now.pricing.plant, before.pricing.plant
    assert shown == {kind: round(getattr(after, kind) - getattr(earlier, kind)) for kind in shown}

    all_in = user.cost("now", "allIn")
    assert page.evaluate("() => editor.viewer.scene.racks.length")
    user.sees("#hint", "all in")
    change = page.inner_text("#cost-change .allIn")
    user.sees("#hint", f"Move P-901: {change} USD all in, as routed (the estimate was +{shown['total']:,.0f}).")
    page.click("#save")
    page.fill("#note", MARKUP)
    page.keyboard.press("Enter")
    user.sees("#notices", "Saved as run")
    run = pd.read_parquet(f"{gas.session.out}/runs/{gas.session.shown.run_id}.parquet").iloc[0]
    evaluation = plotplan.evaluate(gas.session.plant, f"{gas.session.out}/reports/{run.run_id}/layout.csv")
    assert (run.solver, run.note, run.violation_count, round(run.all_in_cost)) == ("manual", MARKUP, 0, all_in)
    assert (run.total_cost, run.all_in_cost) == pytest.approx((evaluation.total_cost, evaluation.all_in_cost), rel=1e-9)
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Open its report").click()
    with opened.value as report:
        expect(report.locator(".viewer-search")).to_be_visible(timeout=PATIENCE)  # so its script has run
        assert MARKUP in report.inner_text("main")

    user.click("↶ Undo")
    assert user.moves() == {}
    user.click("↷ Redo")
    assert page.locator("#cost-now .allIn").count() == 1  # the routes were remembered


def test_a_drag_snaps_to_a_gap_unless_alt_is_held_and_shows_what_it_breaks(user, page):
    user.find("P-901")
    pump, drum = (user.now.placed[tag].site_box for tag in ("P-901", "V-901"))
    dx = pump.gap(drum) - 2 + 0.3
    user.drag(pump.centre, dx, 0.4)
    user.sees(".at-pointer", "2 m from V-901 (min_gap)")
    user.sees("#rules", "No rule is broken")
    assert page.locator(".editor-overlay path.guide").count()
    page.keyboard.down("Alt")
    user.sees(".editor-overlay", "V-901 and P-901 are 1.7 m apart; a gap of 2 m is required")
    mark = page.locator(".editor-overlay path.gap").bounding_box()
    assert mark["x"] + mark["width"] / 2 == pytest.approx(user.pixel(drum.x - 0.85, 0)[0], abs=1)
    page.keyboard.up("Alt")
    page.keyboard.press("Escape")
    user.drop()
    assert user.moves() == {}


def test_a_module_is_dragged_turned_and_mirrored(user):
    user.find("control")
    before = user.now.layout["control"]
    user.drag((before.site_box.x + 0.7, before.site_box.y + 4), -6, 0)
    user.drop()
    assert user.moves() == {"CR-01": pytest.approx((-6, 0, 0), abs=0.6)}
    user.click("Turn ↺")
    user.click("Mirror")
    assert user.now.layout["control"].pose.orientation == before.pose.orientation.then(Orientation(1)).then(
        Orientation(0, True)
    )


def test_what_is_selected_is_dragged_from_under_another_item(user):
    user.find("K-601A")
    above = user.now.placed["V-601A"]
    assert above.site_box.gap(user.now.placed["K-601A"].site_box) < 0
    user.drag(above.site_box.centre, -4, 0)
    user.drop()
    assert user.moves().keys() == {"K-601A", "K-601B"}


def test_items_are_nudged_typed_turned_and_put_on_another_floor(user, page):
    user.find("P-101A")
    user.sees("#tools", "moved with it: P-101B")
    user.press("ArrowRight", "ArrowRight", "Shift+ArrowUp")
    user.click("Nudge ←")
    assert user.moves() == dict.fromkeys(["P-101A", "P-101B"], (0.5, 5, 0))

    user.find("V-102")
    before = places(user.now)["V-102"]
    steps = user.session.shown.revision
    page.fill("#tools [name=x]", "220.25")
    user.press("Tab", *"150.5", "Enter")
    assert user.session.shown.revision == steps + 1
    page.select_option("#tools [name=floor]", "3")
    user.click("Turn ↻")
    user.press("r", "r")
    assert places(user.now)["V-102"] == (220.25, 150.5, 3, before[3].then(Orientation(1)))
    user.press(*["Control+z"] * 3)
    assert places(user.now)["V-102"] == (220.25, 150.5, 3, before[3])
    user.press("Control+y")
    assert places(user.now)["V-102"][3] == before[3].then(Orientation(3))


def test_pins_hold_while_the_rest_is_solved_again(user, page, tmp_path):
    user.find("P-901")
    user.press("Shift+ArrowLeft")
    user.click("Pin")
    user.sees("#tools", "Unpin")
    assert page.locator(".editor-overlay .pin").count() == 1
    page.click("#pins")
    page.click("#copy")
    keys = yaml.safe_load(page.evaluate("() => navigator.clipboard.readText()"))
    assert [*keys["modules"]] == ["flare"] and "P-901" in [each["id"] for each in keys["equipment"]]
    with page.expect_download() as download:
        page.click("#download")
    download.value.save_as(tmp_path / download.value.suggested_filename)
    pinned = plotplan.load_plant(tmp_path / "pinned-plant.yaml")
    assert dict(pinned.modules["flare"].at) == keys["modules"]["flare"]["at"]
    assert pinned.connections == user.session.plant.connections
    page.keyboard.press("Escape")

    user.find("V-901")
    user.press("Shift+ArrowUp")
    spoilt = user.now
    user.click("Solve selection")
    expect(page.locator("#undo")).to_have_attribute("title", "Undo: Solve V-901 (Ctrl+Z)", timeout=PATIENCE)
    assert user.moves().keys() <= {"P-901", "V-901"} and user.moves()["P-901"] == (-5, 0, 0)
    assert user.now.pricing.total < spoilt.pricing.total and not user.now.violations
    user.click("↶ Undo")
    assert user.now.layout == spoilt.layout


def test_the_solver_shows_its_progress_and_can_be_stopped(user, page, monkeypatch):
    monkeypatch.setattr(user.session, "options", user.session.options.replace(work_limit=3000))
    user.click("Solve all unpinned")
    user.sees("#solving", "The best so far")
    assert page.is_disabled("#save")
    page.click("#stop")
    expect(page.locator("#solving")).to_be_hidden(timeout=PATIENCE)
    assert user.now.violations == [] and page.is_enabled("#save")


def test_a_reload_and_a_second_tab_lose_no_edit(user, page, gas):
    user.find("SS-01")
    user.press("ArrowLeft")
    page.reload()
    user.sees("#saved", "not yet saved")
    with page.context.new_page() as tab:
        other = User(tab, gas)
        user.find("SS-01")
        user.drag(user.now.placed["SS-01"].site_box.centre, 0, -5)
        other.find("CR-01")
        other.press("ArrowLeft")
        user.drop()
    user.sees("#notices", "another tab had changed the layout")
    assert user.moves() == dict.fromkeys(["SS-01", "CR-01"], (-0.5, 0, 0))
    assert user.cost("now", "total") == round(user.now.pricing.total)


def test_hostile_names_stay_text_a_broken_layout_is_marked_and_a_lost_server_is_told(page, quiet, tmp_path):
    tags = MARKUP, "__proto__"
    keys = {"name": MARKUP, "currency": MARKUP, "connections": [line(*tags, name=MARKUP)]}
    plant = plant_of(*(item(tag, module=MARKUP) for tag in tags), structure={"min_gap": 2}, **keys)
    store(
        tmp_path,
        plant,
        {MARKUP: ModuleLayout(6, 2, {tags[0]: Placement(1, 1, 1), tags[1]: Placement(5, 1, 1)}, Pose())},
    )
    with served(plant, tmp_path) as editor:
        user = User(page, editor)
        user.drag((1, 1), 1, 0)
        user.sees(".editor-overlay", f"{MARKUP} and __proto__ are 1 m apart")
        user.drop()
        user.press("Escape")
        page.click("#rules button")
        for selector in ("h1", "#costs", "#rules", "#tools h2"):
            user.sees(selector, MARKUP)
        page.click("#save")
        user.sees("#save-warning", "1 broken rule")
        page.keyboard.press("Enter")
        user.sees("#notices", "marked as breaking 1 rule")
        assert pd.read_parquet(tmp_path / "runs" / f"{editor.session.shown.run_id}.parquet").violation_count[0] == 1
        assert page.locator("img").count() == 0
    user.sees("#gone", "Run the same “plotplan edit” command again")
    assert page.is_disabled("#save")
