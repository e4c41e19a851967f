"""Fits a layout to a plant that may have changed since, without a solver, so that all that was placed stays."""

import math
from collections import Counter
from dataclasses import replace

from plotplan.editor.state import Evaluated, Selection, State
from plotplan.formats.layout_file import UNLABELLED
from plotplan.layout.footprint import smallest_footprint
from plotplan.layout.frames import carried
from plotplan.layout.layout import Layout, ModuleLayout, Placement, Pose, site_box
from plotplan.layout.placed import box_of
from plotplan.layout.refit import around
from plotplan.plant.derive import relabelled
from plotplan.plant.floors import standing_floors
from plotplan.plant.pipe_room import with_pipe_room
from plotplan.plant.room import SLACK, turns_of
from plotplan.plant.schema import Plant


def fitted(plant: Plant, state: State) -> Evaluated:
    """A new item is put beside the others of its module, and a new module beside the site."""
    earlier, plant = state.layout, _labelled(plant, state.layout)
    layout: Layout = {}
    for name, members in plant.members.items():
        if name in earlier and earlier[name].placements.keys() == {item.id for item in members}:
            placements = {item.id: earlier[name].placements[item.id] for item in members}
            layout[name] = _large_enough(plant, name, replace(earlier[name], placements=placements))
    if changed := [name for name in plant.members if name not in layout]:
        with_room, floors = with_pipe_room(plant), standing_floors(plant)
        for name in changed:
            layout[name] = _rebuilt(with_room, name, earlier, floors, layout)
    pins = Selection(items=state.pins.items & {*plant.items}, modules=state.pins.modules & {*layout})
    return Evaluated(plant, State({name: layout[name] for name in plant.members}, pins))


def homes_in(layout: Layout) -> dict[str, str]:
    return {tag: name for name, module in layout.items() for tag in module.placements}


def _labelled(plant: Plant, layout: Layout) -> Plant:
    """The plant's labels hold, unless the layout was partitioned in spite of them. It also labels what has none."""
    homes = {tag: name for tag, name in homes_in(layout).items() if tag in plant.items}
    pairs = {(plant.items[tag].module, name) for tag, name in homes.items()}
    is_renamed = len(pairs) == len({label for label, _ in pairs}) == len({name for _, name in pairs})
    labels_hold = is_renamed or bool(plant.members.keys() & layout.keys())
    labels = {tag: (item.module if labels_hold else None) or homes.get(tag) for tag, item in plant.items.items()}
    for tag in [tag for tag, label in labels.items() if not label]:
        lines = ((line.source, line.target) for line in plant.connections)
        ties = (tie for tie in (*plant.stacks, *plant.all_rows, *lines) if tag in tie)
        neighbours = (labels.get(other) for tie in ties for other in tie)
        labels[tag] = next(filter(None, (*neighbours, *labels.values())), UNLABELLED)
    return plant if all(item.module == labels[item.id] for item in plant.equipment) else relabelled(plant, labels)


def _large_enough(plant: Plant, name: str, module: ModuleLayout) -> ModuleLayout:
    """As it would be if it were read from a layout file."""
    own = module.length, module.width
    length, width = smallest_footprint(plant, name, module.placements, at_least=own)
    return module if math.dist(own, (length, width)) <= SLACK else replace(module, length=length, width=width)


def _rebuilt(plant: Plant, name: str, earlier: Layout, floors: dict[str, list[int]], so_far: Layout) -> ModuleLayout:
    homes, members = homes_in(earlier), plant.members[name]
    if sources := Counter(homes[item.id] for item in members if item.id in homes):
        module = earlier[name if name in sources else sources.most_common(1)[0][0]]
    else:
        site = site_box(earlier | so_far)
        module = ModuleLayout(0, 0, {}, Pose(site.x + site.length + plant.site.module_gap, site.y))
    placements = {}
    for item in (item for item in members if item.id in homes):
        home = earlier[homes[item.id]]
        placements[item.id] = carried(home.placements[item.id], home.pose.then(module.pose.inverse))
    for item in (item for item in members if item.id not in homes):
        placements[item.id] = _beside(plant, item.id, placements, next(iter(floors[item.id]), 1))
    inside = around(plant, name, replace(module, placements={item.id: placements[item.id] for item in members}))
    return inside if sources else replace(inside, pose=module.pose)


def _beside(plant: Plant, tag: str, others: dict[str, Placement], floor: int) -> Placement:
    item = plant.items[tag]
    at = Placement(0, 0, floor, next(iter(turns_of(item)), 0))
    if stacked := [others[other] for other in plant.stack_of[tag] if other in others]:
        return replace(at, x=stacked[0].x, y=stacked[0].y)
    if not others:
        return at
    boxes = [box_of(plant.items[other], its) for other, its in others.items()]
    needs = (max(each.clearance, *each.access_depths) for each in map(plant.items.__getitem__, others))
    gap = max(plant.structure_of(item.module).min_gap, max(needs) + max(item.clearance, *item.access_depths))
    own = box_of(item, at)
    return replace(at, x=max(box.x + box.length for box in boxes) + gap - own.x, y=min(box.y for box in boxes) - own.y)
