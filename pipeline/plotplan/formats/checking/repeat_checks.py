"""What must hold between modules that repeat one another, for one layout to serve them all."""

from collections.abc import Iterator

from plotplan.formats.draft import Faults, Hint, KeyPath, listed, quoted
from plotplan.plant.records.equipment import Pin
from plotplan.plant.repeats import counterparts
from plotplan.plant.schema import Item, Plant

_SIZES = ("length", "width", "height")
_SAME = 1e-6  # metres


def repeat_faults(plant: Plant, hint: Hint) -> Faults:
    yield from _references(plant, hint)
    where = {item.id: ("equipment", position) for position, item in enumerate(plant.equipment)}
    for original, repeats in plant.repeats.items():
        if original != repeats[0]:
            continue
        unlike = {name: text for name in repeats[1:] if (text := _difference(plant, name, original))}
        yield from ((("modules", name, "same_as"), text) for name, text in unlike.items())
        yield from _mirrors(plant, repeats)
        if not unlike:  # else the pairs may be the wrong ones
            yield from _stacks(plant, repeats)
            for items in counterparts(plant, repeats):
                yield from (((*where[item.id], *path), text) for item, path, text in _pins(items))


def _references(plant: Plant, hint: Hint) -> Faults:
    seen: set[str] = set()
    for name, settings in plant.modules.items():
        if settings.same_as and settings.same_as not in plant.members:
            nearest = hint(settings.same_as, plant.members)
            yield ("modules", name, "same_as"), f"there is no module {settings.same_as}{nearest}"
        chain = [name]
        while chain[-1] not in seen and (other := plant.settings_of(chain[-1]).same_as):
            seen.add(chain[-1])
            chain.append(other)
        if chain[-1] in chain[:-1]:
            loop = chain[chain.index(chain[-1]) : -1]
            text = f"{listed(loop, most=10)} repeat one another in a loop; leave same_as out of the original"
            yield ("modules", loop[0], "same_as"), text if loop[1:] else "a module cannot repeat itself"


def _difference(plant: Plant, name: str, original: str) -> str | None:
    """The first difference from the original only, since one item out of order upsets all that follow."""
    own, theirs = plant.members[name], plant.members[original]
    if len(own) != len(theirs):
        return f"{name} has {len(own)} item{'s' * (len(own) > 1)}, but {original}, which it repeats, has {len(theirs)}"
    structures = plant.structure_of(name), plant.structure_of(original)
    is_known = all(structure.floors and structure.floor_height for structure in structures)
    for key in ("floor_height", "side_step") if is_known else ():
        values = [getattr(structure, key) for structure in structures]
        if _differ(*(value or 0 for value in values)):
            here, there = (f"{value:.10g} m" if value else "none" for value in values)
            return f"{key} is {here} in {name}, but {there} in {original}, which it repeats"
    for item, other in zip(own, theirs, strict=True):
        sizes = [[getattr(each, key) for key in _SIZES] for each in (item, other)]
        if not all(map(all, sizes)):
            continue
        if any(map(_differ, *sizes)):
            here, there = (" × ".join(f"{size:.10g}" for size in each) for each in sizes)
            return f"{item.id} is {here} m, but its counterpart {other.id} is {there} m; items pair up in file order"
        if is_known and (spans := (plant.span(item), plant.span(other)))[0] != spans[1]:
            return f"{item.id} occupies {spans[0]} of its module's floors, but its counterpart {other.id} {spans[1]}"
    return None


def _differ(one: float, other: float) -> bool:
    return abs(one - other) > _SAME


def _mirrors(plant: Plant, repeats: list[str]) -> Faults:
    pins = [(name, pin) for name in repeats if (pin := plant.settings_of(name).at.mirrored) is not None]
    for name, pin in pins:
        if pin != pins[0][1]:
            text = f"differs from that of {pins[0][0]}; modules that share a layout are all mirrored, or none is"
            yield ("modules", name, "at", "mirrored"), text


def _stacks(plant: Plant, repeats: list[str]) -> Faults:
    """A stack in one of them holds in all, so each place of the layout is in one stack at most."""
    place = {item.id: position for name in repeats for position, item in enumerate(plant.members[name])}
    first: dict[int, tuple[str, ...]] = {}
    for position, stack in enumerate(plant.stacks):
        if place.keys().isdisjoint(stack) or not all(tag and tag in plant.items for tag in stack):
            continue
        if loose := [tag for tag in stack if not plant.items[tag].module]:
            text = f"{loose[0]} needs its module given, as {listed(repeats, most=10)} share a layout"
            yield ("stacks", position), text
        elif all(tag in place for tag in stack):
            places = [place[tag] for tag in stack]
            others = (first.setdefault(at, stack) for at in places)
            if clashes := [other for other in others if [place[tag] for tag in other] != places]:
                names = (listed(each, most=10) for each in (stack, clashes[0]))
                text = "the stack of {} contradicts that of {}, since their modules share a layout".format(*names)
                yield ("stacks", position), text


def _pins(items: tuple[Item, ...]) -> Iterator[tuple[Item, KeyPath, str]]:
    for key in Pin.model_fields:
        pins = [(item, pin) for item in items if (pin := getattr(item.at, key)) is not None]
        for item, pin in pins:
            if _differ(pin, pins[0][1]):
                here, there = quoted(pin).lower(), quoted(pins[0][1]).lower()
                yield item, ("at", key), f"is {here}, but {there} for its counterpart {pins[0][0].id} (same_as)"
    for item in items:
        if item.at.rotated and item.rotatable and (fixed := [other.id for other in items if not other.rotatable]):
            yield item, ("at", "rotated"), f"is true, but its counterpart {fixed[0]} is not rotatable (same_as)"
        if (turns := item.at.turns) is not None and (clash := _against(turns, item, items)):
            yield item, ("at", "turns"), f"is {turns}, but its counterpart {clash} (same_as)"


def _against(turns: int, item: Item, items: tuple[Item, ...]) -> str | None:
    for other in (other for other in items if other is not item):
        if other.at.rotated is not None and other.at.rotated != turns % 2:
            return f"{other.id} has at.rotated: {str(other.at.rotated).lower()}"
        if turns % 2 and not other.rotatable:
            return f"{other.id} is not rotatable"
    return None
