"""Plants that are built around a layout, with rules as tight as that layout allows. Each is so known to be possible."""

import copy
import random
from dataclasses import replace
from itertools import pairwise, product

from plants import item, line

from plotplan.errors import InputError
from plotplan.formats.load import load_plant
from plotplan.layout.audit import audit
from plotplan.layout.layout import ModuleLayout, Placement, Pose, site_box
from plotplan.plant.box import Box
from plotplan.plant.records.equipment import SIDES

BLAST = {"mass": 2, "heat_of_combustion": 46_000}
EXACT = 1e-9


def plant_and_layout(seed, most_items=5):
    draw = random.Random(f"legal {seed}")
    keys, layout = _packed(draw, most_items)
    rules = list(_rules(draw, keys, layout))
    draw.shuffle(rules)
    share = draw.choice([0.3, 0.6, 1])
    for path, make, extreme, tightest in rules:
        if draw.random() < share or path[-1] in ("max_length", "max_width", "min_gap"):
            keys = _tightened(keys, layout, path, make, extreme, tightest)
    if seed % 2:
        for rule in _rules_of_maintenance(draw, keys, layout):
            keys = _tightened(keys, layout, *rule) if draw.random() < 0.6 else keys
    plant = _read(keys)
    assert audit(plant, layout, EXACT) == []
    return plant, layout


def _packed(draw, most_items):
    """Items abut each other, and so do modules. Sizes are in tenths, so that sums are rounded."""
    keys = {"structure": {"floors": draw.randint(1, 3), "floor_height": 5}, "equipment": [], "modules": {}}
    keys["site"] = {"wind_from": draw.choice([0, 90, 200])}
    layout, module_gap = {}, draw.choice([0, 0, 1.3])
    while (left := most_items - len(keys["equipment"])) and (len(layout) < 2 or draw.random() < 0.7):
        name = f"m{len(layout)}"
        if layout and len(layout["m0"].placements) <= left and draw.random() < 0.2:
            module = _repeat_of_the_first(name, keys, layout)
        else:
            module = _module(draw, name, keys, draw.randint(1, min(3, left)))
        pose = Pose(0, 0, draw.randrange(4), module.pose.mirrored)
        box = replace(module, pose=pose).site_box
        x, y = _beside(draw, [each.site_box for each in layout.values()], box.length, box.width, module_gap)
        layout[name] = replace(module, pose=replace(pose, x=x - box.x, y=y - box.y))
    return keys, layout


def _module(draw, name, keys, count):
    own = {"floors": draw.randint(1, 3), "floor_height": draw.choice([4, 5]), "overhang": draw.random() < 0.5}
    keys["modules"][name] = {"structure": own if draw.random() < 0.3 else {}}
    structure = {"overhang": False} | keys["structure"] | keys["modules"][name]["structure"]
    gap, margin, strip, step = (draw.choice([0, 0, size]) for size in (1.1, 0.7, 2, 1.5))
    boxes, places, on_top = [], {}, None
    for k in range(count):
        length, width, tall = draw.randint(10, 60) / 10, draw.randint(10, 40) / 10, draw.random() < 0.2
        span, rotated = min(1 + tall, structure["floors"]), draw.random() < 0.5
        sides = (width, length) if rotated else (length, width)
        if on_top and on_top + span - 1 <= structure["floors"] and draw.random() < 0.5:
            floor, box = on_top, Box.around(*boxes[-1].centre, *sides)
        else:
            floor = draw.randint(1, structure["floors"] - (span - 1) * (not structure["overhang"]))
            box = Box(*_beside(draw, boxes, *sides, gap), *sides)
        if any(other.gap(box) < -EXACT for other in boxes[:-1]):
            continue
        boxes.append(box)
        on_top, places[f"{name}-{k}"] = floor + span, (floor, rotated)
        facts = {"weight": draw.randint(1, 3), "type": draw.choice("pq"), "blast": draw.choice([None, None, BLAST])}
        keys["equipment"].append(item(f"{name}-{k}", length, width, 7 if tall else 2, name, **facts))
    x, y = min(box.x for box in boxes) - margin, min(box.y for box in boxes) - margin
    length = max(box.x + box.length for box in boxes) + margin - x
    width = max(box.y + box.width for box in boxes) + max(margin, strip) - y
    if step:
        length, width = (step * -(-side // step) for side in (length, width))
    centres = [(box.centre[0] - x, box.centre[1] - y) for box in boxes]
    placements = {tag: Placement(*centre, *places[tag]) for tag, centre in zip(places, centres, strict=True)}
    return ModuleLayout(length, width, placements, Pose(mirrored=draw.random() < 0.5))


def _repeat_of_the_first(name, keys, layout):
    keys["modules"][name] = {"same_as": "m0", "structure": dict(keys["modules"]["m0"]["structure"])}
    originals = [each for each in keys["equipment"] if each["module"] == "m0"]
    keys["equipment"] += [each | {"id": each["id"].replace("m0", name), "module": name} for each in originals]
    return replace(layout["m0"], placements={t.replace("m0", name): at for t, at in layout["m0"].placements.items()})


def _beside(draw, boxes, length, width, gap):
    """A low corner that is `gap` from one of the boxes, and no nearer to any."""
    corners = [corner for b in boxes for corner in ((b.x + b.length + gap, b.y), (b.x, b.y + b.width + gap))]
    free = [at for at in corners if all(Box(*at, length, width).gap(box) >= gap - EXACT for box in boxes)]
    return draw.choice(free or [(0, 0)])


def _rules(draw, keys, layout):
    """Where each goes in the file, how it is made from a number, an extreme number, and which is the tightest."""

    def at_least(*path, make=float):
        return path, make, 50, min

    def at_most(*path):
        return path, float, 0.01, max

    def given(value, *path):
        return path, lambda _: value, None, None

    tags, box = [each["id"] for each in keys["equipment"]], site_box(layout)
    for holder in (("structure",), *(("modules", name, "structure") for name in draw.sample([*layout], 1))):
        yield from (at_least(*holder, key) for key in ("min_gap", "edge_margin", "maintenance_strip"))
        yield from (at_most(*holder, key) for key in ("max_length", "max_width", "max_imbalance", "max_weight"))
        yield given(1.5, *holder, "side_step")
        yield given([{"x": 0, "y": 0, "length": 0.7, "width": draw.choice([0.7, 5])}], *holder, "keep_out")
        yield (*holder, "free_area"), lambda share: [{"floor": 1, "fraction": share}], 0.99, min
    for k, each in enumerate(keys["equipment"]):
        at = layout[each["module"]].placements[each["id"]]
        pin = {key: getattr(at, key) for key in ("x", "y", "floor", "rotated") if draw.random() < 0.3}
        yield from (given(pin, "equipment", k, "at"), given([at.floor], "equipment", k, "floors"))
        yield from (given(False, "equipment", k, "rotatable"), at_least("equipment", k, "clearance"))
        yield at_most("equipment", k, "max_overpressure")
    for name, module in layout.items():
        pin = {"x": module.site_box.x, "y": module.site_box.y, "turns": module.pose.turns}
        pin["mirrored"] = module.pose.mirrored
        yield given({key: value for key, value in pin.items() if draw.random() < 0.3}, "modules", name, "at")
    for pair in pairwise(tags):
        yield given(list(pair), "stacks", ...)
    for a, b in (draw.sample([*tags, "p", "q", "q", "tank"], 2) for _ in range(3)):
        yield at_least("spacing", ..., make=lambda gap, a=a, b=b: {"between": [a, b], "gap": gap})
        yield at_least("upwind", ..., make=lambda by, a=a, b=b: {"keep": a, "of": b, "by": by})
        yield at_least("elevation", ..., make=lambda by, a=a, b=b: {"above": a, "below": b, "by": by})
    yield from (at_least("site", "module_gap"), at_most("site", "max_length"), at_most("site", "max_width"))
    air = draw.choice([0, 2.2])
    (x0, y0), (x1, y1) = (box.x - air, box.y - air), (box.x + box.length + air, box.y + box.width + air)
    keys["site"]["boundary"] = draw.choice([None, [(x0, y0), (x1, y0), (x1 + draw.choice([0, 3]), y1), (x0, y1)]])
    yield from (at_least("site", "setback"), at_most("site", "fence_overpressure"))
    tank = {"id": "tank", "x": x1 + draw.choice([0, 4]), "y": y0, "length": 3, "width": 3}
    keys["site"]["features"] = draw.choice([[], [tank], [tank | {"blast": BLAST}]])
    if keys["site"]["features"]:
        yield from (at_least("site", "features", 0, "clearance"), at_most("site", "features", 0, "max_overpressure"))


def _rules_of_maintenance(draw, keys, layout):
    """As `_rules`. The depths of access are those that `_module` and `_packed` leave between things."""
    tags = [each["id"] for each in keys["equipment"]]
    yield ("structure", "access_beyond"), lambda _: draw.choice([1.3, 4]), None, None
    for pair in pairwise(tags):
        yield ("rows", ...), lambda _, pair=pair: list(pair), None, None
        yield ("connections", ...), lambda drop, pair=pair: line(*pair, from_side="top", drop=drop), 50, min
    for k, each in enumerate(keys["equipment"]):
        turns = layout[each["module"]].placements[each["id"]].turns
        yield ("equipment", k, "at", "turns"), lambda _, turns=turns: turns, None, None
        yield ("equipment", k, "open_above"), lambda _: True, None, None
        yield ("equipment", k, "max_from_edge"), float, 0, max
        for side, depth in product(draw.sample(SIDES, 2), (0.7, 1.1, 2)):
            yield ("equipment", k, "access", side), lambda _, depth=depth: depth, None, None
    for a, b in (draw.sample([*tags, "p", "q", "tank"], 2) for _ in range(2)):
        yield ("near", ...), lambda gap, a=a, b=b: {"keep": a, "of": b, "within": gap or 0}, 0, max


def _tightened(keys, layout, path, make, extreme, tightest):
    """The audit of an extreme rule says how much of it the layout keeps. A rule that it cannot keep is left out."""
    try:
        if not (broken := audit(_read(tighter := _with(keys, path, make(extreme))), layout, EXACT)):
            return tighter
        if not tightest:
            return keys
        tighter = _with(keys, path, make(tightest(violation.actual or 0 for violation in broken)))
        return keys if audit(_read(tighter), layout, EXACT) else tighter
    except InputError:
        return keys


def _with(keys, path, value):
    node = keys = copy.deepcopy(keys)
    for step in path[:-1]:
        node = node[step] if isinstance(node, list) else node.setdefault(step, [] if path[-1] is ... else {})
    if path[-1] is ...:
        node.append(value)
    else:
        node[path[-1]] = value
    return keys


def _read(keys):
    return load_plant(keys, notify=lambda notice: None)
