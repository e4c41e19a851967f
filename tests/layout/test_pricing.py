import csv
import subprocess
import sys

import pytest
from plants import ROOT, example, item, line, plant_of

from plotplan.layout.audit import audit
from plotplan.layout.footprint import smallest_footprint
from plotplan.layout.layout import ModuleLayout, Placement, Pose
from plotplan.layout.pricing import Costs, price
from plotplan.plant.derive import module_alone, weighted

PLANT = plant_of(
    item("drum", cost=1000, exposure_radius=25, damage_factor=0.5),
    item("cooler", cost=2000),
    item("pump", module="n", cost=10_000),
    structure={"floors": 2},
    prices={"land": 10, "floor_area": 1, "floor_fixed": 100, "open_land": 3},
    risk={
        "plateau": 5,
        "protection": [{"name": "none", "cost": 0, "credit": 1}, {"name": "deluge", "cost": 1000, "credit": 0.5}],
    },
    connections=[
        line("drum", "cooler", horizontal_cost=1, rise_cost=2, from_height=1),
        line("cooler", "pump", fall_cost=3),
    ],
)
LAYOUT = {
    "m": ModuleLayout(6, 2, {"drum": Placement(1, 1, 1), "cooler": Placement(5, 1, 2)}),
    "n": ModuleLayout(2, 4, {"pump": Placement(1, 1, 1)}, Pose(17, 0, turns=1)),  # the pump is at (16, 1)
}


def test_a_tiny_plant_priced_by_hand():
    pricing = price(PLANT, LAYOUT)
    # The cooler is 4 + 5 m from the drum (share 0.8), the pump 15 m (share 0.5). The pump makes the deluge pay.
    assert pricing.hazards[0].exposed_value == pytest.approx(1000 + 1600 + 5000)
    assert pricing.hazards[0].protection.name == "deluge"
    assert pricing.scopes == {
        "m": Costs(10 * (4 + 4) + 1 * 4 + 2 * 4, pytest.approx(1000 + 0.25 * 2600), 12 * 12 + 200),
        "n": Costs(0, 0, 8 * 12 + 200),
        "site": Costs(10 * (11 + 5) + 3 * 5, pytest.approx(0.25 * 5000), 3 * (17 * 2 - 12 - 8)),
    }
    assert audit(PLANT, LAYOUT) == []


def test_straight_lines_are_shorter():
    exposures = price(PLANT.replace(risk=PLANT.risk.replace(distance="euclidean")), LAYOUT).hazards[0].exposures
    assert [exposure.distance for exposure in exposures] == pytest.approx([41**0.5, 15])


@pytest.mark.parametrize("weight", [0, 0.5, 3])
def test_a_weight_scales_risk_alone(weight):
    plain = price(PLANT, LAYOUT).plant
    expected = plain.connection + plain.land + weight * plain.risk
    assert price(weighted(PLANT, weight), LAYOUT).total == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "module", "file", "expected"),
    [
        ("c3mr", "precooling", "c3mr-precooling", (309_147, 959_076, 627_479, 1_185_213)),
        ("c3mr", "mr-mche", "c3mr-mr-mche", (739_622, 17_099_897, 16_436_772, 6_859_346)),
        ("ethylene-oxide-5m", "plant", "ethylene-oxide-5m", (134_410, 0, 0, 0)),
        ("ethylene-oxide-7m", "plant", "ethylene-oxide-7m", (158_490, 0, 0, 0)),
    ],
)
def test_published_layouts_cost_the_reference_values(name, module, file, expected):
    plant = module_alone(example(name), module)
    rows = csv.DictReader((ROOT / "tests" / "data" / f"{file}-published.csv").read_text().splitlines())
    placements = {
        r["id"]: Placement(float(r["x"]), float(r["y"]), int(r["floor"]), r["rotated"] == "true") for r in rows
    }
    layout = {module: ModuleLayout(*smallest_footprint(plant, module, placements), placements)}
    costs, published = price(plant, layout).plant, price(plant, layout, as_published=True).plant
    assert (costs.connection, costs.risk, published.risk, costs.land) == pytest.approx(expected, abs=1)


def test_the_judge_imports_no_solver():
    code = (
        "import sys, plotplan.layout.audit, plotplan.layout.pricing; print([m for m in sys.modules if '.solvers' in m])"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "[]\n"
