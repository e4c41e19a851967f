"""The pins as keys of the plant file, so that later runs keep them.

The file pins an item in its module's frame, and a module by the low corner of its box. If a module is turned or
mirrored, that corner is not its frame's origin, so the side between the two must keep its length as well.
"""

from typing import Any

from plotplan.editor.state import Evaluated
from plotplan.formats.convert import as_document
from plotplan.formats.writers.text import yaml_bytes
from plotplan.layout.footprint import smallest_footprint
from plotplan.layout.layout import ModuleLayout
from plotplan.layout.refit import DIGITS, room_of
from plotplan.plant.box import Box
from plotplan.plant.derive import module_alone
from plotplan.plant.records.piping import FromSize
from plotplan.plant.schema import Plant

Keys = dict[str, Any]
_LIMITS = "max_length", "max_width"
_MODULES = "# Add this section, or merge it into the one that is there.\n"
_EQUIPMENT = "# Add these keys to the items with these ids. x and y are a centre, in its module.\n"


def pin_keys(as_read: Plant, now: Evaluated) -> str:
    """YAML; empty if nothing is pinned."""
    modules, items = _keys(as_read, now)
    equipment = [{"id": tag} | keys for tag, keys in items.items() if keys]
    return _MODULES + _yaml(modules=modules) + _EQUIPMENT + _yaml(equipment=equipment) if modules else ""


def pinned_plant(as_read: Plant, now: Evaluated) -> str:
    """The whole plant as YAML, with those keys in it."""
    (modules, items), document = _keys(as_read, now), as_document(as_read)
    for name, keys in modules.items():
        earlier = document["modules"].get(name, {})
        document["modules"][name] = (
            earlier | keys | {"structure": earlier.get("structure", {}) | keys.get("structure", {})}
        )
    equipment = [item | items.get(item["id"], {}) for item in document["equipment"]]
    lines = [
        {key: each for key, each in line.items() if not isinstance(each, FromSize)} for line in document["connections"]
    ]
    return _yaml(**document | {"equipment": equipment, "connections": lines})


def _keys(as_read: Plant, now: Evaluated) -> tuple[dict[str, Keys], dict[str, Keys]]:
    """By module, and by item."""
    plant, pins = now.with_pipe_room, now.state.pins
    modules: dict[str, Keys] = {}
    items: dict[str, Keys] = {}
    for name, module in now.layout.items():
        if not (pinned := [tag for tag in module.placements if name in pins.modules or tag in pins.items]):
            continue
        reversed_axes = [axis for axis in (0, 1) if min(module.pose.orientation.point(1 - axis, axis)) < 0]
        structure = plant.structure_of(name)
        if reversed_axes and (structure.free_area or structure.max_imbalance is not None):
            pinned, reversed_axes = [*module.placements], [0, 1]  # every item has a say in both sides
        sides = _least_sides(plant, name, module)
        corner = module.pose.box(Box(0, 0, *sides))
        at = {"x": corner.x, "y": corner.y, "turns": module.pose.turns, "mirrored": module.pose.mirrored}
        modules[name] = {"at": _rounded(at)}
        if reversed_axes:
            modules[name]["structure"] = _rounded({_LIMITS[axis]: sides[axis] for axis in reversed_axes})
        for tag in module.placements:
            own, keys = module.placements[tag], ["x", "y", "floor"] * (tag in pinned)
            keys += ["xy"[axis] for axis in reversed_axes if tag == _outermost(plant, module, axis, pinned)]
            items[tag] = {"module": name} if as_read.items[tag].module != name else {}
            if keys:
                own_pins = {key: value for key, value in plant.items[tag].at if value is not None and key != "rotated"}
                items[tag]["at"] = own_pins | _rounded({key: getattr(own, key) for key in [*keys, "turns"]})
    return modules, items


def _reach(plant: Plant, module: ModuleLayout, tag: str, axis: int) -> float:
    return round(room_of(plant, plant.items[tag], module.placements[tag], pipes=True)[axis], 6)


def _outermost(plant: Plant, module: ModuleLayout, axis: int, pinned: list[str]) -> str:
    return max(module.placements, key=lambda tag: (_reach(plant, module, tag, axis), tag in pinned))


def _least_sides(plant: Plant, name: str, module: ModuleLayout) -> tuple[float, float]:
    """Without the room to spare that a solver would take away."""
    length, width = (
        min(side, max(_reach(plant, module, tag, axis) for tag in module.placements))
        for axis, side in enumerate((module.length, module.width))
    )
    alone = module_alone(plant, name)
    no_wider = alone.replace(structure=alone.structure.replace(max_width=module.width))
    return smallest_footprint(no_wider, name, module.placements, at_least=(length, width))


def _rounded(keys: Keys) -> Keys:
    return {
        key: round(float(value), DIGITS) + 0.0 if isinstance(value, float) else value for key, value in keys.items()
    }


def _yaml(**keys: object) -> str:
    return yaml_bytes(keys).decode()
