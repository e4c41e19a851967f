import pytest
from pytest import approx
from results import maintained_sample, sample
from results.maintained_sample import BLAST, DOCUMENT, FIRE
from results.sample import MARKUP

from plotplan.plant.schema import Plant
from plotplan.risk.curve import Curve


def of(tag, table):
    return [row for row in table.to_pylist() if row.get("hazard_id", row.get("id")) == tag]


def with_scenarios(*scenarios):
    equipment = [item | {"scenarios": scenarios} if item["id"] == "V-1" else item for item in DOCUMENT["equipment"]]
    return sample.evaluation(maintained_sample.layout(), Plant.model_validate(DOCUMENT | {"equipment": equipment}))


def test_a_hazard_sums_up_its_scenarios(maintained_tables):
    [drum], [fire, blast] = of("V-1", maintained_tables["hazards"]), of("V-1", maintained_tables["scenarios"])
    columns = "scenario", "model", "frequency", "likelihood", "damage_factor", "tnt_mass_kg"
    assert [fire[column] for column in columns] == [MARKUP, "given", 0.004, 0.1, 0.5, None]
    assert [blast[column] for column in columns] == ["explosion", "blast", 0.001, 0.025, 1, approx(30)]
    assert [drum[column] for column in columns[1:]] == ["scenarios", 0.005, 0.125, approx(0.075 / 0.125), None]
    assert drum["radius_m"] == blast["radius_m"] > fire["radius_m"] == 20
    assert of("tank", maintained_tables["scenarios"])[1]["material_factor"] == 21


def test_a_lone_hazard_has_a_likelihood_and_no_scenario(maintained_tables, tables):
    [compressor] = of("K-1", maintained_tables["hazards"])
    assert (compressor["frequency"], compressor["likelihood"], of("K-1", maintained_tables["scenarios"])) == (
        0.1,
        1,
        [],
    )
    assert {(row["frequency"], row["likelihood"]) for row in tables["hazards"].to_pylist()} == {(None, 1)}


@pytest.mark.parametrize(
    ("scenarios", "frequency", "likelihood"),
    [
        ([FIRE, BLAST], 0.005, 0.125),
        ([FIRE], 0.004, 0.1),
        ([FIRE | {"frequency": None}, BLAST], None, 1.025),
        ([FIRE | {"damage_factor": 0}, FIRE | {"damage_factor": 0, "name": "other"}], 0.008, 0.2),
    ],
)
def test_the_figures_multiply_out_and_add_up(scenarios, frequency, likelihood):
    tables = with_scenarios(*scenarios)
    [hazard], rows = of("V-1", tables["hazards"]), of("V-1", tables["scenarios"])
    assert (hazard["frequency"], hazard["likelihood"], len(rows)) == (frequency, approx(likelihood), len(scenarios))
    for row in (hazard, *rows):
        assert row["probable_damage"] == approx(0.8 * row["likelihood"] * row["damage_factor"] * row["exposed_value"])
    assert sum(row["probable_damage"] for row in rows) == approx(hazard["probable_damage"])
    assert sum(tables["hazards"]["probable_damage"].to_pylist()) == approx(tables["runs"]["probable_damage"][0].as_py())


def test_a_scenarios_curve_gives_its_exposed_value(maintained_tables):
    knots, exposures = of("V-1", maintained_tables["scenario_curves"]), of("V-1", maintained_tables["exposures"])
    things = maintained_sample.PLANT.things
    for row in of("V-1", maintained_tables["scenarios"]):
        curve = Curve(tuple((k["distance_m"], k["share"]) for k in knots if k["scenario"] == row["scenario"]))
        others = sum(things[each["id"]].cost * curve.share(each["distance_m"]) for each in exposures)
        assert row["exposed_value"] == approx(50_000 + others)
