"""What items take from their types, in a plant that has faults."""

from collections.abc import Callable

from plotplan.formats.draft import Document, KeyPath
from plotplan.plant.records.equipment import from_its_type
from plotplan.plant.schema import Plant

_PARTNERS = {"exposure_radius": "damage_factor", "damage_factor": "exposure_radius"}


def origin(path: KeyPath, document: Document, is_faulty: Callable[[KeyPath], bool]) -> KeyPath:
    """The place in `types` of an item's key that came from there. Any other path is returned as it is."""
    if len(path) < 3 or path[0] != "equipment" or not (item := document["equipment"][path[1]]):
        return path
    name = item.get("type")
    defaults = (document.get("types") or {}).get(name) or {}
    for key in (path[2], _PARTNERS.get(path[2])):  # a key may be missed only because its partner is given
        if not name or not key or item.get(key) is not None or is_faulty((*path[:2], key)):
            break
        if key in defaults or (key not in ("id", "type", "at") and is_faulty(("types", name, key))):
            return "types", name, *path[2:]
    return path


def with_defaults(plant: Plant, document: Document) -> Plant:
    """For a plant that was put together without validation."""
    if not plant.types:
        return plant
    items = []
    for item, given in zip(plant.equipment, document.get("equipment") or (), strict=True):
        defaults = from_its_type(given or {}, plant.types)
        items.append(item.replace(**{key: value for key, value in defaults.items() if given.get(key) is None}))
    return plant.replace(equipment=tuple(items))
