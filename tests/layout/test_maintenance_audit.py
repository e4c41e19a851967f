"""Each rule of maintenance is broken by a hair's breadth, and by no less."""

import pytest
from piped import module
from plants import item, line, plant_of
from pytest import approx

from plotplan.layout.audit import audit
from plotplan.layout.pricing import price

FLOORS = {"floors": 2}


def broken(plant, *modules):
    return [(each.rule, *each.ids) for each in audit(plant, dict(zip("mn", modules, strict=False)))]


@pytest.mark.parametrize(
    ("side", "turns", "way"),
    [("front", 0, (1, 0)), ("front", 1, (0, 1)), ("left", 0, (0, 1)), ("back", 3, (0, 1)), ("right", 2, (0, 1))],
)
def test_an_access_space_turns_with_its_item(side, turns, way):
    plant = plant_of(item("A", access={side: "150%"}), item("B"), structure=FLOORS)

    def with_b(apart, floor=1, aside=0):
        at = 10 + apart * way[0] + aside * way[1], 10 + apart * way[1] + aside * way[0], floor
        return broken(plant, module(20, 20, A=(10, 10, 1, turns), B=at))

    assert with_b(4.99) == with_b(3, aside=1.99) == [("access", "A", "B")]
    assert with_b(5) == with_b(-2) == with_b(3, floor=2) == with_b(3, aside=2) == []


def test_a_tall_item_from_below_may_not_enter_it():
    plant = plant_of(item("A", access={"front": 3}), item("B", height=7), structure=FLOORS)
    assert broken(plant, module(9, 2, A=(1, 1, 2), B=(4, 1, 1))) == [("access", "A", "B")]


@pytest.mark.parametrize(
    ("site", "others", "found"),
    [
        ({}, (7, 0), []),
        ({}, (4.9, 0), [("access", "A", "n")]),
        ({"features": [{"id": "T", "x": 4, "y": 0, "length": 1, "width": 1}]}, (7, 0), [("access", "A", "T")]),
        ({"features": [{"id": "T", "type": "road", "x": 4, "y": 0, "length": 1, "width": 9}]}, (7, 0), []),
        ({"boundary": [[0, 0], [4.9, 0], [4.9, 9], [0, 9]]}, (0, 5), [("access", "A")]),
    ],
)
def test_out_of_the_footprint_it_meets_only_roads(site, others, found):
    plant = plant_of(item("A", access={"front": 3}), item("B", module="n"), structure={"access_beyond": 3}, site=site)
    assert broken(plant, module(2, 2, A=(1, 1)), module(2, 2, others, B=(1, 1))) == found


def test_it_reaches_out_no_further_than_is_allowed():
    plant = plant_of(item("A", access={"front": 3}), structure={"access_beyond": 1})
    assert (broken(plant, module(4, 2, A=(1, 1))), broken(plant, module(3.99, 2, A=(1, 1)))) == ([], [("access", "A")])


def test_a_mirrored_module_mirrors_its_items():
    feature = {"id": "T", "x": -9, "y": 0, "length": 5, "width": 2}
    keys = {"structure": {"access_beyond": 3}, "site": {"features": [feature]}}
    plant = plant_of(item("A", access={"front": 3}), connections=[line("A", "T", 1, from_side="front")], **keys)
    mirrored = module(2, 2, (0, 0, 0, True), A=(1, 1))
    assert broken(plant, mirrored) == [("access", "A", "T")]
    assert price(plant, {"m": mirrored}).total == approx(4.5)


def test_only_its_own_stack_stands_over_an_item_that_is_open_above():
    keys = {"structure": FLOORS}
    items, over = (item("A", open_above=True), item("B")), module(4, 2, A=(1, 1), B=(1, 1, 2))
    assert broken(plant_of(*items, **keys), module(4, 2, A=(1, 1), B=(2.99, 1, 2))) == [("open_above", "A", "B")]
    assert broken(plant_of(*items, **keys), module(4, 2, A=(1, 1, 2), B=(1, 1))) == []
    assert broken(plant_of(*items, stacks=[["A", "B"]], **keys), over) == []


def test_any_edge_may_be_the_near_one():
    plant = plant_of(item("A", max_from_edge=3))
    assert broken(plant, module(20, 20, A=(10, 16))) == []
    assert broken(plant, module(20, 20, A=(10, 15.99))) == [("max_from_edge", "A")]


@pytest.mark.parametrize(
    ("b", "c", "words"),
    [
        ((9, 12), (9, 16), None),
        ((9, 5), (9, 2), None),
        ((9, 12), (9, 16.01), "have their centres 4.01 m apart instead of 4 m"),
        ((9.01, 12), (9.01, 16), "are 0.01 m out of line"),
        ((9, 12, 2), (9, 16, 2), "are on different floors"),
        ((9, 12, 1, 2), (9, 16, 1, 2), "face different ways"),
        ((9, 16), (9, 13), "have their centres 7 m apart"),
    ],
)
@pytest.mark.parametrize("key", ["rows", "side_by_side"])
def test_a_row(key, b, c, words):
    """B needs 2 m at its left, which is between B and C if the row runs that way, and else between A and B."""
    items = item("P-1A", side_by_side=key != "rows"), item("P-1B", access={"left": 2}), item("P-1C"), item("P-2")
    plant = plant_of(*items, structure=FLOORS | {"min_gap": 1}, rows=[["P-1A", "P-1B", "P-1C"]] * (key == "rows"))
    found = audit(plant, {"m": module(20, 20, **{"P-1A": (9, 9), "P-1B": b, "P-1C": c, "P-2": (1, 1)})})
    assert any(each.rule == key and words in each.message for each in found) if words else found == []


def test_each_has_some_other_near_it():
    items = item("A", type="pump"), item("B", type="pump"), item("C", type="pump", module="n")
    plant = plant_of(*items, near=[{"keep": "pump", "of": "pump", "within": 3}])
    pair = module(4, 2, A=(1, 1), B=(3, 1))
    assert broken(plant, pair, module(2, 2, (7, 5), C=(1, 1))) == []
    assert broken(plant, pair, module(2, 2, (7.01, 0), C=(1, 1))) == [("near", "C", "B")]


@pytest.mark.parametrize(("drop", "found"), [(3.5, []), (3.51, [("drop", "A", "B")])])
@pytest.mark.parametrize("own", [True, False])
def test_a_line_drops_from_nozzle_to_nozzle(drop, found, own):
    keys = {"from_height": 0.5, "to_side": "top", "to_height": 9} | ({"drop": drop} if own else {"gravity": True})
    plant = plant_of(
        item("A"), item("B"), structure=FLOORS, connections=[line("A", "B", **keys)], piping={"drop": drop}
    )
    assert broken(plant, module(2, 2, A=(1, 1, 2), B=(1, 1))) == found


def test_risk_is_the_expected_loss_under_one_protection():
    fire = {"name": "fire", "exposure_radius": 10, "damage_factor": 0.5, "frequency": 0.01}
    options = [{"name": "none", "cost": 0, "credit": 1}, {"name": "wall", "cost": 50, "credit": 0.5}]
    hazard = item("A", cost=100, scenarios=[fire, fire | {"name": "pool", "exposure_radius": 5, "frequency": 1}])
    plant = plant_of(hazard, item("B", cost=1000), risk={"years": 20, "protection": options})
    [priced] = (pricing := price(plant, {"m": module(6, 2, A=(1, 1), B=(5, 1))})).hazards
    assert priced.exposed_by_event == approx((100 + 600, 100 + 200))
    assert pricing.total == approx(50 + 0.5 * (0.2 * 0.5 * 700 + 1 * 0.5 * 300))


def test_a_limit_on_overpressure_holds_however_unlikely_the_blast():
    blast = {"name": "blast", "frequency": 1e-9, "blast": {"mass": 156.2, "heat_of_combustion": 1000}}
    plant = plant_of(item("A", scenarios=[blast]), item("B", max_overpressure=19.9708), risk={"years": 1})
    assert broken(plant, module(20, 2, A=(1, 1), B=(12.01, 1))) == []
    assert broken(plant, module(20, 2, A=(1, 1), B=(11.9, 1))) == [("max_overpressure", "B", "A")]
