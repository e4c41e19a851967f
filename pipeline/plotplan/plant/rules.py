"""The rules that a plant states, one by one: each in words, and with the way to do without it."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, TypeVar

from plotplan.plant.derive import pruned
from plotplan.plant.records.equipment import Access, Pin
from plotplan.plant.records.quantities import Record, Rule
from plotplan.plant.records.structure import ModulePin
from plotplan.plant.schema import Line, Plant

R = TypeVar("R", bound=Record)


class Stated(NamedTuple):
    key: str
    words: str
    drop: Callable[[Plant], Plant]


def rule_keys(model: type[Record]) -> dict[str, Rule]:
    return {key: mark for key, info in model.model_fields.items() for mark in info.metadata if isinstance(mark, Rule)}


def rules_of(plant: Plant) -> Iterator[Stated]:
    records: list[tuple[str, str, Record]] = [("equipment", item.id, item) for item in plant.equipment]
    records += [("", "", plant), ("structure", "", plant.structure), ("site", "", plant.site)]
    records += [("modules", name, settings) for name, settings in plant.modules.items()]
    records += [("connections", _words(line), line) for line in plant.connections]
    records += [("piping", "", plant.piping)] if plant.piping else []
    for section, tag, record in records:
        for key, words in rule_keys(type(record)).items():
            value, default = getattr(record, key), type(record).model_fields[key].default
            name = f"{section}.{key}" if section in ("site", "modules", "piping") else key
            for entry in value if default == () else [value] * (value != default):
                text = f"{tag} {words.format(shown(entry))} ({name})".lstrip()
                yield Stated(name, text, partial(_without, section, tag, key, entry))


def _words(line: Line) -> str:
    return f"the line from {line.source} to {line.target}"


def shown(value: object) -> object:
    if isinstance(value, Access):
        return ", ".join(
            f"{depth}{' m' * (not isinstance(depth, str))} at its {side}" for side, depth in value if depth
        )
    if isinstance(value, Pin | ModulePin):
        return ", ".join(f"{key} = {pinned}" for key, pinned in value if pinned is not None)
    return (", " if isinstance(value[0], str) else " or ").join(map(str, value)) if isinstance(value, tuple) else value


def _without(section: str, tag: str, key: str, entry: object, plant: Plant) -> Plant:
    def relaxed(record: R) -> R:
        default = type(record).model_fields[key].default
        others = tuple(other for other in getattr(record, key) if other is not entry) if default == () else default
        return record.replace(**{key: others})

    if section == "equipment":
        return plant.replace(equipment=tuple(relaxed(item) if item.id == tag else item for item in plant.equipment))
    if section == "connections":
        lines = (relaxed(line) if tag == _words(line) and line.drop == entry else line for line in plant.connections)
        return plant.replace(connections=tuple(lines))
    if section == "modules":
        return plant.replace(modules=plant.modules | {tag: relaxed(plant.modules[tag])})
    return pruned(plant.replace(**{section: relaxed(getattr(plant, section))}), plant) if section else relaxed(plant)
