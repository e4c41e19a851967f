from pathlib import Path

import pytest

from plotplan.formats.load import load_plant
from plotplan.plant.hazard import fire_index, hazards_of
from plotplan.plant.records.hazards import Dow
from plotplan.risk import dow

C3MR = load_plant(Path(__file__).parents[2] / "configs" / "c3mr.yaml")
POUND, BTU_PER_POUND = 0.45359237, 2.326


def hazard_of(**block):
    item = C3MR.equipment[0].replace(exposure_radius=None, damage_factor=None, dow=Dow(**block))
    return hazards_of(C3MR.replace(equipment=(item,)))[item.id]


@pytest.mark.parametrize("tag", ["V-101", "V-102", "V-103", "K-101", "V-201", "V-301", "V-302", "K-301"])
def test_the_c3mr_pairs_of_radius_and_damage_factor(tag):
    published = C3MR.items[tag]
    hazard = hazard_of(material="propane", f1=1, f2=published.exposure_radius / (0.256032 * 21))
    assert hazard.curve.radius == pytest.approx(published.exposure_radius, abs=0.001)
    assert hazard.events[0].damage_factor == pytest.approx(published.damage_factor, abs=0.001)


@pytest.mark.parametrize(
    ("factor", "f3", "printed"),
    [(4, 3.337, "0.084"), (10, 75.24 / 10, "0.27"), (16, 61.92 / 16, "0.45"), (24, 1.85 * 1.58, "0.657")],
)
def test_published_damage_factors(factor, f3, printed):
    assert f"{dow.damage_factor(factor, f3):.{len(printed) - 2}f}" == printed


def test_a_published_radius():
    assert round(hazard_of(material="diesel", f1=1, f2=7.524).curve.radius, 2) == 19.26


def test_f3_is_capped_for_the_damage_factor_only():
    hazard = hazard_of(material_factor=21, f1=1, f2=10.03)
    assert round(hazard.curve.radius, 1) == 53.9
    assert hazard.events[0].damage_factor == dow.damage_factor(21, 8)


def test_degrees_of_hazard():
    degrees = [dow.degree_of_hazard(index) for index in (60, 61, 96, 97, 127, 128, 158, 159)]
    assert degrees == ["light", *["moderate"] * 2, *["intermediate"] * 2, *["heavy"] * 2, "severe"]


def test_penalties_add_to_their_own_factor():
    index = fire_index(Dow(material="Ethylene", penalties={"access": 0.35, "drainage": 0.5, "leakage": 0.58}))
    assert (index.material_factor, index.f1, index.f2, index.estimated) == (24, 1.85, 1.58, ())
    assert index.value == pytest.approx(24 * 1.85 * 1.58)


def test_the_quantity_estimate_at_its_checked_point():
    assert round(dow.quantity_penalty(217_000 * POUND, 20_800 * BTU_PER_POUND), 2) == 2.18


def test_the_pressure_estimate_at_500_psig():
    assert dow.pressure_penalty(500 * 6.894757) == pytest.approx(0.16109 + 1.61503 / 2 - 1.42879 / 4 + 0.5172 / 8)


def test_estimates_are_named_and_give_way_to_a_penalty():
    block = Dow(material="LPG", gauge_pressure=1500, mass=20_000, heat_of_combustion=46_300)
    assert fire_index(block).estimated == ("pressure", "quantity")
    index = fire_index(block.replace(penalties={"pressure": 0.5, "quantity": 0}))
    assert (index.f2, index.estimated) == (1.5, ())
