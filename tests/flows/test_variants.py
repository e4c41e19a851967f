from importlib.resources import files

import pytest
from plants import item, line, plant_of

from plotplan import InputError, load_plant
from plotplan.execution.options import Options
from plotplan_flows.variants import variants_of

C3MR = load_plant(files("plotplan.configs") / "c3mr.yaml")


def test_variants_are_every_combination():
    settings = ["prices.land=1,2.5", "structure.floors=5,6", "risk-weight=0,2", "solver=search"]
    variants = variants_of(C3MR, Options(seed=3), settings)
    assert [(v.plant.prices.land, v.plant.structure.floors, v.options.risk_weight) for v in variants] == [
        (land, floors, weight) for land in (1, 2.5) for floors in (5, 6) for weight in (0, 2)
    ]
    assert {(v.options.seed, v.options.solver, v.plant.equipment) for v in variants} == {(3, "search", C3MR.equipment)}
    assert variants[0].label == "prices.land=1, structure.floors=5, risk_weight=0, solver=search"


def test_keys_reach_into_lists_and_modules():
    settings = ["equipment.K-101.cost=5", "risk.protection.psv.credit=0.5", "modules.precooling.structure.floors=7"]
    [variant] = variants_of(C3MR, Options(), [*settings, "modules=4"])
    assert variant.plant.items["K-101"].cost == 5
    assert variant.plant.risk.protection[0].credit == 0.5
    assert variant.plant.structure_of("precooling").floors == 7
    assert variant.options.modules == 4


def test_a_line_s_price_and_diameter_follow_its_size_and_the_price_list():
    lines = [{"from": "A", "to": "B", "name": "L1", "size": "2 in"}, line("A", "B", 100, name="L2", size="2 in")]
    prices = {"pipe": [{"size": "2 in", "cost": 100}, {"size": "24 in", "cost": 900}]}
    plant = plant_of(item("A"), item("B"), connections=lines, prices=prices)

    def lines_of(*settings):
        variants = variants_of(plant, Options(), settings)
        return [[(each.pipe_cost, each.diameter) for each in variant.plant.connections] for variant in variants]

    small, large = 0.060325, 0.6096
    assert lines_of("connections.L1.size=2 in,24 in") == [[(100, small)] * 2, [(900, large), (100, small)]]
    assert lines_of("connections.L2.size=24 in") == [[(100, small), (100, large)]]
    assert lines_of("prices.pipe.2 in.cost=70") == [[(70, small), (100, small)]]
    prices["pipe"].append({"size": "2 in", "cost": 300, "class": "SS"})
    plant = plant_of(item("A"), item("B"), connections=[lines[0], lines[0] | {"class": "SS"}], prices=prices)
    assert lines_of("prices.pipe.SS.2 in.cost=400") == [[(100, small), (400, small)]]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (["prices.land"], "write KEY=A,B,C"),
        (["prices.land=1,,2"], "write KEY=A,B,C"),
        (["seed=1", "seed=2"], "set twice"),
        (["prices.lnad=1"], "lnad.*land"),
        (["risk_wieght=1"], "did you mean risk_weight"),
        (["prices.land=1,-1"], "--set prices.land=-1: "),
        (["prices.land=NaN"], "--set prices.land=NaN: "),
        (["prices.land.price=1"], "has no keys"),
        (["equipment.K-999.cost=1"], "K-999"),
        (["structure.floors=1"], "stack"),
        ([f"{key}={','.join(map(str, range(40)))}" for key in ("seed", "prices.land")], "1,600 variants"),
    ],
)
def test_a_bad_setting_is_refused(settings, words):
    with pytest.raises(InputError, match=words):
        variants_of(C3MR, Options(), settings)
