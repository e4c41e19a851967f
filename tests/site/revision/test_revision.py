"""Starting from an earlier layout."""

from itertools import pairwise

import numpy as np
import pytest
from piped import module
from plants import ROOT, chain, example, gets_below, item, line, plant_of, solve

from plotplan.execution.outcome import Start
from plotplan.layout.alignment import TURNS, at_the_origin, lined_up, moved
from plotplan.layout.audit import audit
from plotplan.layout.layout import Pose
from plotplan.layout.placed import place
from plotplan.plant.derive import module_alone, relabelled
from plotplan.plant.records.equipment import Pin
from plotplan.plant.schema import Item, Line, Plant, Spacing
from plotplan.results.earlier import start_of
from plotplan.results.folder import Folder

QUICK = {"solver": "search", "work_limit": 0.3}
PLANT = chain(6)


@pytest.fixture(scope="module")
def earlier():
    return solve(PLANT, solver="search", work_limit=3)


def changed(plant, tag, **keys):
    return plant.replace(equipment=tuple(each.replace(**keys) if each.id == tag else each for each in plant.equipment))


def with_item(plant, module):
    new = Item(**item("new", 7, 5, module=module))
    return plant.replace(
        equipment=(*plant.equipment, new), connections=(*plant.connections, Line(**line("U2-1", "new")))
    )


EDITS = {
    "larger item": (changed(PLANT, "U2-1", length=14, width=8), {"m2": "U2-1 has a new length and width"}),
    "dearer item": (changed(PLANT, "U2-1", cost=90_000), {"m2": "U2-1 has a new cost"}),
    "pinned item": (changed(PLANT, "U2-1", at=Pin(x=9, y=9, floor=2, rotated=True)), {"m2": "U2-1 has a new at"}),
    "new item": (with_item(PLANT, "m2"), {"m2": "new is new in it and its lines have changed"}),
    "new module": (with_item(PLANT, "extra"), {"extra": None}),
    "moved item": (
        changed(PLANT, "U2-2", module="m3"),
        {"m2": "U2-2 has left it and its lines have changed", "m3": "U2-2 is new in it and its lines have changed"},
    ),
    "lost item": (
        PLANT.replace(equipment=PLANT.equipment[:-1], connections=PLANT.connections[:-1]),
        {"m5": "U5-2 has left it and its lines have changed"},
    ),
    "new name and price": (changed(PLANT, "U2-1", name="Drum").replace(prices=PLANT.prices.replace(land=11)), {}),
}
# Where the search settles without a start, given all the time that it wants.
AFRESH = {
    "larger item": 8591,
    "dearer item": 7311,
    "pinned item": 8509,
    "new item": 7766,
    "new module": 8226,
    "moved item": 7384,
    "lost item": 6846,
    "new name and price": 7577,
}


def test_an_unchanged_plant_is_never_dearer(earlier):
    runs = [earlier]
    for seed, limit in enumerate((0.01, 0.1, 0.5)):
        runs.append(solve(PLANT, start=Start(runs[-1].layout, PLANT), seed=seed, work_limit=limit))
    assert all(b.pricing.total <= a.pricing.total * (1 + 1e-12) for a, b in pairwise(runs))
    assert solve(PLANT, work_limit=0.01).pricing.total > 1.05 * earlier.pricing.total, "as it would be without a start"


def test_nor_is_a_lone_module():
    plant = module_alone(example("c3mr"), "mr-mche")
    first = solve(plant, **QUICK)
    assert (
        solve(plant, start=Start(first.layout, plant), solver="search", work_limit=0.03).pricing.total
        <= first.pricing.total + 1e-9
    )
    assert solve(plant, solver="search", work_limit=0.03).pricing.total > first.pricing.total + 1


@pytest.mark.parametrize("edit", EDITS)
def test_unchanged_modules_can_be_kept_exactly(earlier, edit):
    (plant, touched), notices = EDITS[edit], []
    outcome = solve(plant, start=Start(earlier.layout, PLANT, keep="modules"), notify=notices.append, **QUICK)
    assert sorted(notices) == [f"{name} cannot be kept in place: {why}." for name, why in touched.items() if why]
    assert audit(plant, outcome.layout) == []
    assert all(outcome.layout[name] == earlier.layout[name] for name in plant.members.keys() - touched.keys())


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_is_fitted_in_where_the_site_stands(earlier, edit):
    plant, turned = EDITS[edit][0], at_the_origin(moved(earlier.layout, Pose(turns=1, mirrored=True)))
    outcome = solve(plant, start=Start(turned, PLANT), **QUICK)
    assert audit(plant, outcome.layout) == []
    now, before = (
        np.array([each[name].site_box.centre for name in PLANT.members]) for each in (outcome.layout, turned)
    )

    def travel(turn):
        offsets = np.array([turn.point(*centre) for centre in now]) - before
        return np.abs(offsets - np.median(offsets, axis=0)).sum()

    assert travel(Pose()) < 0.5 * min(travel(Pose(turns=turns)) for turns in (1, 2, 3))


@pytest.mark.parametrize("edit", EDITS)
def test_a_start_is_no_rut(earlier, edit):
    turned = at_the_origin(moved(earlier.layout, Pose(turns=1, mirrored=True)))
    assert gets_below(1.05 * AFRESH[edit], EDITS[edit][0], start=Start(turned, PLANT), solver="search")


def test_modules_that_a_new_rule_parts_cannot_both_be_kept(earlier):
    plant, notices = PLANT.replace(spacing=(Spacing(between=("U1-0", "U2-0"), gap=80),)), []
    outcome = solve(plant, start=Start(earlier.layout, PLANT, "modules"), notify=notices.append, **QUICK)
    assert [notice.split(":")[0] for notice in notices] == ["m1, m2 cannot be kept in place"]
    assert all(outcome.layout[name] == earlier.layout[name] for name in ("m0", "m3", "m4", "m5"))


def test_a_module_that_breaks_a_rule_in_a_layout_file_is_freed_with_the_cause():
    plant, notices = plant_of(item("P-1"), item("P-2"), item("V", module="n"), structure={"min_gap": 1.5}), []
    layout = {"m": module(4.6, 2, **{"P-1": (1, 1), "P-2": (3.6, 1)}), "n": module(2, 2, (0, 9), V=(1, 1))}
    outcome = solve(plant, start=Start(layout, None, "modules"), notify=notices.append, **QUICK)
    assert notices == ["m cannot be kept in place: P-1 and P-2 are 0.6 m apart; a gap of 1.5 m is required (min_gap)."]
    assert outcome.layout["n"] == layout["n"]


def test_a_new_price_list_frees_no_module():
    def priced(cost):
        lines = [{"from": "A", "to": "B", "size": "2 in"}]
        return plant_of(item("A"), item("B"), connections=lines, prices={"pipe": [{"size": "2 in", "cost": cost}]})

    stored = Plant.model_validate_json(priced(10).model_dump_json())
    layout = {"m": module(20, 2, A=(1, 1), B=(19, 1))}
    outcome = solve(priced(30), start=Start(layout, stored, "modules"), **QUICK)
    assert (outcome.layout, outcome.pricing.total) == (layout, 18 * 30)


def test_the_partition_stays(earlier):
    """Left to itself, it would make two large modules."""
    plant = with_item(PLANT, None)
    outcome = solve(relabelled(plant, dict.fromkeys(plant.items)), start=Start(earlier.layout, PLANT), **QUICK)
    assert all(outcome.plant.items[each.id].module == each.module for each in PLANT.equipment)
    assert outcome.plant.items["new"].module == "m2"


def test_but_not_a_module_that_no_longer_fits(earlier):
    plant = relabelled(PLANT, dict.fromkeys(PLANT.items))
    plant = plant.replace(structure=plant.structure.replace(floors=1, max_length=6, max_width=4))
    outcome = solve(plant, start=Start(earlier.layout, PLANT), solver="search", work_limit=1)
    assert len(outcome.modules) > 6


@pytest.mark.parametrize("turn", TURNS, ids=str)
def test_a_turned_site_is_lined_up(earlier, turn):
    back = lined_up(PLANT, moved(earlier.layout, turn), earlier.layout)
    for tag, placed in place(PLANT, back).items():
        assert placed.site_box == pytest.approx(place(PLANT, earlier.layout)[tag].site_box, abs=1e-9)


def test_a_run_of_release_1_is_a_start():
    tables = Folder(ROOT / "tests" / "results" / "format-1").read()
    plant = Plant.model_validate_json(tables["plants"]["plant_json"][0].as_py())
    outcome = solve(plant, start=start_of(tables, plant), **QUICK)
    assert outcome.pricing.total <= tables["runs"]["total_cost"][0].as_py() * (1 + 1e-9)
