"""Widens footprints by a pipe chase. A footprint that an item fills leaves no way from one floor to the next."""

import math
from collections.abc import Collection, Iterable
from dataclasses import replace

from plotplan.layout.alignment import at_the_origin
from plotplan.layout.audit import audit
from plotplan.layout.layout import Layout, ModuleLayout
from plotplan.layout.pipework import diameter_of
from plotplan.plant.schema import Plant

_ROWS = 2  # of risers, so that one can be passed


def with_chases(plant: Plant, layout: Layout, names: Iterable[str], kept: Collection[str]) -> Layout:
    """Each module, with its repeats, is widened along its shorter side, or else its longer, if that breaks no rule."""
    given = layout
    for name in names:
        repeats, depth = plant.repeats.get(name, [name]), _depth(plant, name)
        axes = (0, 1) if layout[name].width <= layout[name].length else (1, 0)
        for axis, backwards in ((axis, backwards) for axis in axes for backwards in (False, True)):
            wider = layout
            for member in repeats:
                wider = _widened(wider, member, axis, depth, backwards, plant.site.module_gap)
            if all(wider[each] == layout[each] for each in kept) and not audit(plant, wider):
                layout = wider
                break
    return layout if layout is given or kept or plant.anchored else at_the_origin(layout)


def _depth(plant: Plant, name: str) -> float:
    assert plant.piping
    tags = {item.id for member in plant.repeats.get(name, [name]) for item in plant.members[member]}
    largest = max(diameter_of(line, plant.piping) for line in plant.connections if tags & {line.source, line.target})
    depth, step = _ROWS * (largest + plant.piping.gap), plant.structure_of(name).side_step
    return step * math.ceil(depth / step) if step else depth


def _widened(layout: Layout, name: str, axis: int, depth: float, backwards: bool, gap: float) -> Layout:
    """Either the new edge moves out, or the module moves back. What is in the way is pushed along."""
    old = layout[name]
    new = replace(old, length=old.length + depth * (axis == 0), width=old.width + depth * (axis == 1))
    along = (axis + old.pose.turns) % 2
    sign = (-1 if new.site_box[along] < old.site_box[along] - depth / 2 else 1) * (-1 if backwards else 1)
    pushed = {name: _moved(new, along, sign * depth * backwards)}

    def span(module: ModuleLayout) -> list[float]:
        box = module.site_box
        return sorted([sign * box[along], sign * (box[along] + box[along + 2])])

    ahead = (other for other in layout if span(layout[other])[0] > span(old)[0])
    for other in sorted(ahead, key=lambda other: span(layout[other])):
        module = layout[other]
        for behind in [*pushed.values()]:
            if (
                behind.site_box.gap(module.site_box) < gap - 1e-7
                and (push := span(behind)[1] + gap - span(module)[0]) > 0
            ):
                pushed[other] = module = _moved(module, along, sign * min(push, depth))
    return layout | pushed


def _moved(module: ModuleLayout, axis: int, metres: float) -> ModuleLayout:
    pose = module.pose
    return replace(module, pose=replace(pose, x=pose.x + metres * (axis == 0), y=pose.y + metres * (axis == 1)))
