"""What is allowed in a plant, but more often a slip than meant."""

from collections.abc import Callable, Iterator

from plotplan.formats.checking.checks import groups, setting_path
from plotplan.formats.draft import KeyPath, listed
from plotplan.formats.readers.tabular.headers import squashed
from plotplan.plant.schema import Plant

LARGEST_USUAL = 200  # metres; above the widest tanks and the tallest columns
SMALLEST_USUAL = 0.05
USUAL_FLOOR_HEIGHT = 30

_Doubts = Iterator[tuple[KeyPath, str]]


def doubts(plant: Plant) -> _Doubts:
    yield from size_doubts(plant)
    yield from _first_of_each(plant, _unconnected, _loops, _twin_labels, _weights, _idle_protection)


def size_doubts(plant: Plant) -> _Doubts:
    """These also hold for a plant with numbers still to fill in."""
    return _first_of_each(plant, _sizes, _floor_heights)


def _first_of_each(plant: Plant, *kinds: Callable[[Plant], _Doubts]) -> _Doubts:
    """One for each kind of slip, at its first place, so that a column in the wrong unit is one warning."""
    for kind in kinds:
        if found := list(kind(plant)):
            path, text = found[0]
            ids = dict.fromkeys(plant.equipment[other[1]].id for other, _ in found if other[0] == "equipment")
            others = listed([*ids][1:], most=10) if ids else f"{len(found) - 1} more" * (len(found) > 1)
            yield path, text + (f"; likewise {others}" if others else "")


def _sizes(plant: Plant) -> _Doubts:
    for position, item in enumerate(plant.equipment):
        for key in ("length", "width", "height", "clearance"):
            size = getattr(item, key)
            if size and (size > LARGEST_USUAL or (size < SMALLEST_USUAL and key != "clearance")):
                yield ("equipment", position, key), f"{size:,g} m is implausible, so check its unit"


def _floor_heights(plant: Plant) -> _Doubts:
    for module in (None, *plant.modules):
        if (height := plant.structure_of(module).floor_height) and height > USUAL_FLOOR_HEIGHT:
            yield setting_path(plant, module, "floor_height"), f"{height:,g} m is implausible, so check its unit"


def _unconnected(plant: Plant) -> _Doubts:
    joined = {tag for line in plant.connections for tag in (line.source, line.target)}
    joined.update(tag for stack in plant.stacks for tag in stack)  # a crane has no line, and needs none
    for position, item in enumerate(plant.equipment):
        if item.id not in joined and len(plant.equipment) > 1:
            yield ("equipment", position), "has no line"


def _loops(plant: Plant) -> _Doubts:
    for position, line in enumerate(plant.connections):
        if line.source == line.target:
            yield ("connections", position), "returns to the item that it leaves"


def _twin_labels(plant: Plant) -> _Doubts:
    for key in ("module", "type"):
        spellings: dict[str, str] = {}
        for position, item in enumerate(plant.equipment):
            if label := getattr(item, key):
                first = spellings.setdefault(squashed(label), label)
                if first != label:
                    yield ("equipment", position, key), f"{label} is not the same {key} as {first}"


def _weights(plant: Plant) -> _Doubts:
    balanced = {module for module in groups(plant) if plant.structure_of(module).max_imbalance is not None}
    for position, item in enumerate(plant.equipment):
        if item.module in balanced and item.weight is None:
            yield ("equipment", position), "has no weight, so max_imbalance leaves it out"


def _idle_protection(plant: Plant) -> _Doubts:
    for position, item in enumerate(plant.equipment):
        if item.protection and not (item.exposure_radius or item.dow or item.blast):
            yield ("equipment", position, "protection"), "has no effect, as the item is no hazard"
