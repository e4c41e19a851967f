"""The keys are put into the plant file, which is then laid out afresh."""

import pytest
import yaml
from editor.editing import edited, evaluated, items, modules, places, small_layout, small_plant
from plants import item, plant_of, solve

from plotplan.editor.edits import Pin
from plotplan.editor.pin_keys import pin_keys, pinned_plant
from plotplan.formats.load import load_plant
from plotplan.formats.writers.text import yaml_bytes
from plotplan.layout.audit import audit
from plotplan.layout.layout import ModuleLayout, Placement, Pose
from plotplan.plant.derive import relabelled

HOSTILE = ["no", "007", "a: b # c", "x\n- id: y", "*z &w !!int", "'\"}]", "압축기", "1e3", "~"]


def with_keys(plant, keys, folder):
    document, pins = plant.model_dump(mode="json", exclude_defaults=True), yaml.safe_load(keys)
    added = {each["id"]: each for each in pins["equipment"]}
    document["equipment"] = [each | added.get(each["id"], {}) for each in document["equipment"]]
    (path := folder / "plant.yaml").write_bytes(yaml_bytes(document | {"modules": pins["modules"]}))
    return load_plant(path, notify=lambda notice: None)


def laid_out(plant):
    outcome = solve(plant, solver="search", work_limit=0.1)
    return evaluated(outcome.plant, outcome.layout)


@pytest.mark.parametrize(
    ("orientation", "structure"),
    [((0, False), {}), ((1, False), {"side_step": 2}), ((2, False), {}), ((0, True), {"maintenance_strip": 2})],
)
def test_the_keys_pin_things_where_they_are(orientation, structure, tmp_path):
    now = evaluated(plant := small_plant(structure=structure), small_layout(*orientation))
    now = edited(now, Pin(selection=items("A")), Pin(selection=modules("n")))
    pinned = with_keys(plant, pin_keys(plant, now), tmp_path)
    assert audit(pinned, now.layout) == []
    assert places(laid_out(pinned), "A", "D") == places(now, "A", "D")


@pytest.mark.parametrize("structure", [{}, {"free_area": [{"floor": 1, "fraction": 0.85}]}])
def test_room_to_spare_in_a_footprint_does_not_shift_them(structure, tmp_path):
    layout = small_layout() | {"m": ModuleLayout(13, 9, small_layout()["m"].placements, Pose(0, 0, 2))}
    now = edited(evaluated(plant := small_plant(structure=structure), layout), Pin(selection=items("A")))
    assert places(laid_out(with_keys(plant, pin_keys(plant, now), tmp_path)), "A") == places(now, "A")


def test_items_without_a_module_get_theirs(tmp_path):
    plant = relabelled(small_plant(), dict.fromkeys("ABCD"))
    now = edited(evaluated(plant, small_layout(1)), Pin(selection=items("A")))
    assert places(laid_out(with_keys(plant, pin_keys(plant, now), tmp_path)), "A") == places(now, "A")


def test_hostile_names_stay_names(tmp_path):
    plant = plant_of(*(item(name, module=name) for name in HOSTILE))
    layout = {name: ModuleLayout(2, 2, {name: Placement(1, 1, 1)}, Pose(5 * k, 1e-7)) for k, name in enumerate(HOSTILE)}
    now = edited(evaluated(plant, layout), Pin(selection=modules(*HOSTILE)))
    pinned = with_keys(plant, keys := pin_keys(plant, now), tmp_path)
    assert [(pinned.modules[name].at.x, pinned.items[name].at.x) for name in HOSTILE] == [(5 * k, 1) for k in range(9)]
    assert [*yaml.safe_load(keys)["modules"]] == HOSTILE


@pytest.mark.parametrize("structure", [{}, {"floors": 2, "max_length": 40}])
def test_the_whole_plant_comes_with_the_same_keys_in_it(structure, tmp_path):
    plant = small_plant(modules={"m": {"structure": structure}})
    now = edited(evaluated(plant, small_layout(2)), Pin(selection=items("A")))
    (path := tmp_path / "pinned.yaml").write_text(pinned_plant(plant, now), encoding="utf-8")
    pinned = load_plant(path, notify=lambda notice: None)
    assert pinned.modules["m"].structure.floors == structure.get("floors")
    assert pinned.equipment == with_keys(plant, pin_keys(plant, now), tmp_path).equipment
    assert places(laid_out(pinned), "A") == places(now, "A")


def test_there_are_no_keys_without_pins():
    assert pin_keys(small_plant(), evaluated()) == ""
