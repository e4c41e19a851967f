"""Warnings of unclear pipe sizes and classes, and of settings that will probably leave some lines without a route."""

from itertools import pairwise

from plotplan.formats.checking.checks import setting_path
from plotplan.formats.draft import Faults, KeyPath, listed, quoted
from plotplan.layout.pipework import aisle_for, diameter_of
from plotplan.plant import sizes
from plotplan.plant.lines import drop_of, nozzles_of
from plotplan.plant.records.piping import NOZZLE_PLAY, FromSize, class_key
from plotplan.plant.schema import Item, Line, Plant

LARGEST_USUAL = 2.5  # metres


def assumed_sizes(plant: Plant) -> Faults:
    """One for each spelling, at its first place."""
    places: dict[str, list[KeyPath]] = {}
    given: dict[KeyPath, str | None] = {("connections", at): line.size for at, line in enumerate(plant.connections)}
    given |= {("prices", "pipe", at): price.size for at, price in enumerate(plant.prices.pipe)}
    for path, size in given.items():
        if size and sizes.read(size).notice:
            places.setdefault(size, []).append((*path, "size"))
    for size, (first, *others) in places.items():
        yield first, f"{quoted(size)} {sizes.read(size).notice}" + f"; likewise {len(others)} more" * bool(others)


def unpriced_classes(plant: Plant) -> Faults:
    """Where a line falls back on a price without a class, and a slip may be the cause. One for each class."""
    largest: dict[str, float] = {}
    for price in plant.prices.pipe:
        key = class_key(price.piping_class)
        largest[key] = max(sizes.inches(price.size), largest.get(key, 0))
    used, told = {"", *(class_key(line.piping_class) for line in plant.connections)}, {""}
    unused = [*dict.fromkeys(str(p.piping_class) for p in plant.prices.pipe if class_key(p.piping_class) not in used)]
    for position, line in enumerate(plant.connections):
        if (key := class_key(line.piping_class)) in told or not (line.size and isinstance(line.pipe_cost, FromSize)):
            continue
        if key in largest and sizes.inches(line.size) > largest[key]:
            cause = f"is priced only up to {sizes.label(largest[key])}, so {line.size} takes the price without a class"
        elif key not in largest and unused:
            cause = f"takes the prices without a class, while no line has the class {listed(unused, most=5)}"
        else:
            continue
        told.add(key)
        yield ("connections", position, "class"), f"{quoted(line.piping_class)} {cause}"


def _diameters(plant: Plant) -> Faults:
    for position, line in enumerate(plant.connections):
        bare = sizes.outside_diameter(sizes.inches(line.size)) if line.size else 0
        if line.diameter and line.diameter > max(LARGEST_USUAL, 2 * bare):
            yield ("connections", position, "diameter"), f"{line.diameter:g} m is implausible, so check its unit"
        elif line.diameter and line.diameter < 0.8 * bare:  # tables round, and some give the bore
            yield ("connections", position, "diameter"), f"{line.diameter:g} m is less than a bare {line.size} pipe"


def _nozzles(plant: Plant) -> Faults:
    for position, line in enumerate(plant.connections):
        ends = zip(("from_height", "to_height"), (line.source, line.target), nozzles_of(plant, line), strict=True)
        for key, tag, nozzle in ends:
            if (item := plant.items.get(tag)) and nozzle.height > item.height + NOZZLE_PLAY:
                yield ("connections", position, key), f"is above {tag}, so the route ends at its top, {item.height:g} m"


def _narrow_gaps(plant: Plant) -> Faults:
    """Where `min_gap` is too narrow for even the smallest pipe of a module."""
    assert plant.piping
    least: dict[str | None, float] = {}
    for line in plant.connections:
        needs = aisle_for(line, plant.piping)
        for item in filter(None, map(plant.items.get, (line.source, line.target))):
            least[item.module] = min(needs, least.get(item.module, needs))
    short = (module for module in least if plant.structure_of(module).min_gap < least[module])
    for path, module in {setting_path(plant, module, "min_gap"): module for module in short}.items():
        gap = plant.structure_of(module).min_gap
        yield path, f"no pipe fits between items that keep {gap:g} m apart; the smallest needs {least[module]:.3g} m"


def _small_racks(plant: Plant) -> Faults:
    assert plant.piping
    piping, rack = plant.piping, plant.piping.rack
    outer = [diameter_of(line, piping) for line in plant.connections if _leaves_its_module(plant, line)]
    if too_large := [diameter for diameter in outer if max(rack.low, piping.headroom) + diameter > rack.high]:
        bottom = f"piping.{'headroom' if piping.headroom > rack.low else 'rack.low'}"
        room = f"{bottom}, {max(rack.low, piping.headroom):g} m, and {rack.high:g} m"
        yield ("piping", "rack", "high"), f"a rack has no room for a pipe of {min(too_large):.3g} m between {room}"
    if too_wide := [diameter for diameter in outer if diameter > rack.on_offer[-1].width]:
        text = f"a rack {rack.on_offer[-1].width:g} m wide has no room for a pipe of {min(too_wide):.3g} m"
        yield ("piping", "rack", "sizes" if rack.sizes else "width"), text


def _cheaper_wider_racks(plant: Plant) -> Faults:
    """As when a price is left out."""
    assert plant.piping
    rack = plant.piping.rack
    for narrower, wider in pairwise(rack.on_offer):
        if wider.cost < narrower.cost:
            text = f"a rack {wider.width:g} m wide costs {wider.cost:,.10g}, less than one of {narrower.width:g} m"
            yield ("piping", "rack", "sizes", rack.sizes.index(wider)), text


def _leaves_its_module(plant: Plant, line: Line) -> bool:
    ends = [plant.things[tag] for tag in (line.source, line.target)]
    return ends[0].module != ends[1].module or line.source in plant.features


def _gravity_without_a_rule(plant: Plant) -> Faults:
    above = {(rule.above, rule.below) for rule in plant.elevation}
    above.update((upper, lower) for stack in plant.stacks for lower, upper in pairwise(stack))
    for position, line in enumerate(plant.connections):
        ends = [plant.items[tag] for tag in (line.source, line.target) if tag in plant.items]
        if line.gravity and drop_of(plant, line) is None and len(ends) == 2 and (line.source, line.target) not in above:
            lowest, highest = min(_possible_elevations(plant, ends[0])), max(_possible_elevations(plant, ends[1]))
            sending, receiving = nozzles_of(plant, line)
            if lowest + sending.height < highest + receiving.height:
                text = (
                    f"does not move items, so {line.target} may come to stand too high; add an elevation rule or a drop"
                )
                yield ("connections", position, "gravity"), text


def _possible_elevations(plant: Plant, item: Item) -> list[float]:
    structure = plant.structure_of(item.module)
    floors = [item.at.floor] if item.at.floor else item.floors or range(1, structure.floors + 1)
    return [(floor - 1) * structure.floor_height for floor in floors]


CHECKS = _diameters, _nozzles, _narrow_gaps, _small_racks, _cheaper_wider_racks, _gravity_without_a_rule
