"""What an item looks like. Plans, elevations, the 3D view, the DXF and the IFC are all drawn from this.

Each shape is a few parts that lie within the item's box, and reach its top. They are described unturned, from the
middle of its foot, with the front at +x. The first is the body, to which pipes lead.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache
from statistics import median

from plotplan.plant.orientation import Orientation, Pair
from plotplan.report.parts import Block, Part, Revolved, Vector, X, Y, Z, cylinder
from plotplan.report.solids import Bar, solid
from plotplan.results.run import Entry, Run, item_box

_HEAD_STEPS = 6
_SHORTEST = 0.02  # metres, of a nozzle


def parts_of(item: Entry) -> list[Part]:
    """On the site."""
    facing = Orientation(item.turns).then(Orientation(item.module_turns, item.module_mirrored))
    at = item.site_x_m, item.site_y_m, item.elevation_m
    return [part.placed(facing, at) for part in _unturned(item.shape, item.length_m, item.width_m, item.height_m)]


@lru_cache(4096)
def _unturned(shape: str, length: float, width: float, height: float) -> list[Part]:
    build = _SHAPES.get(shape, _box)
    if width > length:  # it lies along its longer side
        return [part.placed(Orientation(1), (0, 0, 0)) for part in build(width, length, height)]
    return build(length, width, height)


def _block(x0: float, x1: float, width: float, z0: float, z1: float, y: float = 0) -> Block:
    return Block((x0, y - width / 2, z0), (x1, y + width / 2, z1))


def _head(seam: float, tip: float, radius: float) -> list[Pair]:
    """A quarter of an ellipse, in order along the axis."""
    angles = (math.pi / 2 * step / _HEAD_STEPS for step in range(_HEAD_STEPS + 1))
    return sorted((seam + (tip - seam) * math.sin(angle), radius * round(math.cos(angle), 9)) for angle in angles)


def _box(length: float, width: float, height: float) -> list[Part]:
    return [_block(-length / 2, length / 2, width, 0, height)]


def _vertical_vessel(_length: float, width: float, height: float) -> list[Part]:
    radius, skirt = width / 2, min(0.12 * height, width)
    shell = (skirt, radius), *_head(height - min(radius / 2, height / 4), height, radius)
    return [Revolved((0, 0, 0), Z, shell), cylinder((0, 0, 0), Z, 0, skirt, 0.94 * radius)]


def _tank(_length: float, width: float, height: float) -> list[Part]:
    radius = width / 2
    return [Revolved((0, 0, 0), Z, ((0, radius), (height - min(radius / 6, height / 4), radius), (height, 0)))]


def _sphere(_length: float, width: float, height: float) -> list[Part]:
    radius = min(width, height) / 2
    middle, leg, out = height - radius, radius / 16, 0.64 * radius
    ball = *_head(middle, middle - radius, radius), *_head(middle, height, radius)[1:]
    legs = (cylinder((x, y, 0), Z, 0, middle, leg) for x in (-out, out) for y in (-out, out))
    return [Revolved((0, 0, 0), Z, ball), *legs]


def _saddles(length: float, radius: float, level: float) -> list[Part]:
    half, top = min(0.03 * length, radius / 4), level - radius / 2
    return [_block(x - half, x + half, 1.7 * radius, 0, top) for x in (-0.3 * length, 0.25 * length)]


def _horizontal_vessel(length: float, width: float, height: float) -> list[Part]:
    radius, end = min(width, height) / 2, length / 2
    shell = *_head(radius / 2 - end, -end, radius), *_head(end - radius / 2, end, radius)
    return [Revolved((0, 0, height - radius), X, shell), *_saddles(length, radius, height - radius)]


def _exchanger(length: float, width: float, height: float) -> list[Part]:
    """The channel is at the front, where the bundle is pulled."""
    flange, end = min(width, height) / 2, length / 2
    radius, axis, thick = 0.85 * flange, (0, 0, height - flange), min(flange / 4, length / 40)
    sheet = end - min(2 * flange, length / 5)
    return [
        Revolved(axis, X, (*_head(radius / 2 - end, -end, radius), (sheet - thick, radius))),
        cylinder(axis, X, sheet - thick, sheet, flange),
        cylinder(axis, X, sheet, end - thick, radius),
        cylinder(axis, X, end - thick, end, flange),
        *_saddles(length, radius, axis[Z]),
    ]


def _air_cooler(length: float, width: float, height: float) -> list[Part]:
    """The bundle stands on legs, under a row of fans."""
    fans, end, leg = min(8, max(1, round(length / width))), length / 2, min(0.25, width / 12)
    radius, deck, rim = 0.42 * min(width, length / fans), 0.78 * height, 0.96 * height
    parts: list[Part] = [_block(-end, end, width, 0.5 * height, deck)]
    for x in (length * (k + 0.5) / fans - end for k in range(fans)):
        tip, blade = 0.85 * radius, radius / 6
        parts.append(cylinder((x, 0, 0), Z, deck, rim, radius))
        parts += [
            _block(x - tip, x + tip, blade, rim, height),
            _block(x - blade / 2, x + blade / 2, 2 * tip, rim, height),
        ]
    sides = (width - leg) / 2, (leg - width) / 2
    return parts + [_block(x, x + leg, leg, 0, 0.5 * height, y) for x in (-end, end - leg) for y in sides]


def _machine(length: float, width: float, height: float, casing: float) -> tuple[list[Part], Vector, float]:
    """A casing at the front, which takes this share of the length, on a base plate. Also its shaft and radius."""
    end, plate = length / 2, 0.15 * height
    radius = min(0.45 * width, (height - plate) / 2)
    shaft, back, front = (0, 0, height - radius), (0.46 - casing) * length, 0.46 * length
    parts: list[Part] = [
        cylinder(shaft, X, back, front, radius),
        cylinder(shaft, X, 0, back, radius / 4),
        _block(back, front, radius, plate, shaft[Z] - radius / 2),
        _block(-end, end, width, 0, plate),
    ]
    return parts, shaft, radius


def _pump(length: float, width: float, height: float) -> list[Part]:
    parts, shaft, radius = _machine(length, width, height, casing=0.22)
    feet = _block(-0.38 * length, -0.08 * length, radius, 0.15 * height, shaft[Z] - radius / 2)
    return [*parts, cylinder(shaft, X, -0.46 * length, 0, 0.8 * radius), feet]


def _compressor(length: float, width: float, height: float) -> list[Part]:
    parts, _, _ = _machine(length, width, height, casing=0.36)
    return [*parts, _block(-0.46 * length, 0, 0.9 * width, 0.15 * height, height)]


_SHAPES: dict[str, Callable[[float, float, float], list[Part]]] = {
    "vertical-vessel": _vertical_vessel,
    "horizontal-vessel": _horizontal_vessel,
    "tank": _tank,
    "sphere": _sphere,
    "exchanger": _exchanger,
    "air-cooler": _air_cooler,
    "pump": _pump,
    "compressor": _compressor,
}


def nozzles(run: Run) -> dict[str, list[Bar]]:
    """By item. A route ends on its box, and these lead on to what is drawn within that."""
    found: dict[str, list[Bar]] = defaultdict(list)
    for line in (line for line in run.lines if line.line in run.routes):
        route = run.routes[line.line]
        for tag, end, before in ((line.from_id, route[0], route[1]), (line.to_id, route[-1], route[-2])):
            if tag in run.items and run.items[tag].shape != "box":
                axis = max(range(3), key=lambda k: abs(end[k] - before[k]))
                found[tag] += _to_the_body(run.items[tag], end, axis, line.diameter_m)
    return dict(found)


def _to_the_body(item: Entry, start: Vector, first: int, diameter: float) -> list[Bar]:
    """Straight on, and then along the other axes until it meets a part. It is no thicker than the box has room for."""
    parts, box = parts_of(item), solid(item_box(item), item.elevation_m, item.height_m)
    body, bars = parts[0].bounds, []
    halves = [(high - low) / 2 for low, high in zip(*body, strict=True)]
    for axis in (first, *(axis for axis in (Z, Y, X) if axis != first)):
        half = min(halves[axis], median(halves))  # so that it makes for the axis of a round body
        goal = min(max(start[axis], body.low[axis] + half), body.high[axis] - half)
        steps = math.ceil(abs(goal - start[axis]) / max(_SHORTEST, half / 20))
        stop, met = start, False
        for step in range(steps + 1):
            stop = (*start[:axis], start[axis] + (goal - start[axis]) * step / max(1, steps), *start[axis + 1 :])
            if met := any(part.contains(stop) for part in parts):
                break
        room = min(min(start[k] - box[k], box[k + 3] - start[k]) for k in range(3) if k != axis)
        if min(math.dist(start, stop), room) >= _SHORTEST:
            bars.append(Bar((start[X], start[Y], start[Z]), (stop[X], stop[Y], stop[Z]), min(diameter, 2 * room)))
        if met:
            break
        start = stop
    return bars
