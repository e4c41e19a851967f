import pytest

from plotplan.plant.kinds import kind_of, suggested_shape

pytestmark = pytest.mark.quick


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("Compressor suction drum", "vessel"),
        ("pump house", "other"),
        ("Pump, centrifugal", "pump"),
        ("CentrifugalPump", "pump"),
        ("TANK BOTTOMS PUMPS", "pump"),
        ("drum for the compressor", "vessel"),
        ("Column reboiler (kettle drum)", "exchanger"),
        ("compressor aftercooler", "exchanger"),
        ("air-cooler", "air-cooler"),
        ("AirCooledHeatExchanger", "air-cooler"),
        ("fin-fan", "air-cooler"),
        ("instrument air compressor", "compressor"),
        ("tank farm", "other"),
        ("storage tank", "tank"),
        ("cooling tower", "other"),
        ("pumpkin", None),
        ("펌프", None),
        (None, None),
    ],
)
def test_a_type_is_known_by_its_last_noun(name, kind):
    assert kind_of(name) == kind


@pytest.mark.parametrize(
    ("name", "size", "shape"),
    [
        ("column", (2.6, 2.6, 24), "vertical-vessel"),
        ("vessel", (8, 2.4, 3.6), "horizontal-vessel"),
        ("exchanger", (7.3, 1.2, 1.8), "exchanger"),
        ("exchanger", (4, 4, 40), "vertical-vessel"),
        ("plate heat exchanger", (3, 1, 2), "box"),
        ("tank", (20, 20, 12), "tank"),
        ("tank", (20, 8, 4), "box"),
        ("vessel", (8, 2, 20), "box"),
        ("pump house", (8, 4, 4), "box"),
        (None, (2, 2, 20), "box"),
    ],
)
def test_the_type_and_the_proportions_suggest_a_shape(name, size, shape):
    assert suggested_shape(name, *size) == shape
