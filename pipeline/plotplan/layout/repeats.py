"""Copies the layout of a module to those that repeat it."""

from dataclasses import replace

from plotplan.layout.layout import Layout, ModuleLayout
from plotplan.plant.schema import Plant


def originals(plant: Plant, names: list[str]) -> list[str]:
    """Of these modules, the first of each set that shares a layout."""
    return [*{plant.repeats.get(name, [name])[0]: name for name in reversed(names)}.values()][::-1]


def with_repeats(plant: Plant, layout: Layout) -> Layout:
    """Repeats get the inside of the first of them in `layout`. One that is there keeps its place on the site."""
    whole = dict(layout)
    for source in (name for name in originals(plant, [*layout]) if name in plant.repeats):
        for name in plant.repeats[source]:
            pose = layout.get(name, layout[source]).pose
            whole[name] = replace(retagged(plant, layout[source], source, name), pose=pose)
    return whole


def retagged(plant: Plant, module: ModuleLayout, source: str, repeat: str) -> ModuleLayout:
    pairs = zip(plant.members[repeat], plant.members[source], strict=True)
    return replace(module, placements={item.id: module.placements[model.id] for item, model in pairs})
