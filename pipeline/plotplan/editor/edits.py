"""The edits: small values, each with the state that it makes of another. All coordinates are the site's."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from plotplan.editor.state import Evaluated, Selection, State
from plotplan.editor.ties import moved_with, with_ties
from plotplan.errors import InputError
from plotplan.layout.frames import carried
from plotplan.layout.layout import Layout, Placement, Pose
from plotplan.layout.refit import refitted, tidied
from plotplan.layout.repeats import originals
from plotplan.plant.orientation import Orientation
from plotplan.plant.records.quantities import Coordinate, Distance, Floor, Record, SiteCoordinate
from plotplan.results.text import counted

FURTHEST = 1e5  # metres; a layout file takes no larger module


class _Edit(Record):
    selection: Selection

    def applied_to(self, now: Evaluated) -> State:
        if not self.selection:
            raise InputError("Select an item or a module first.")
        self.selection.check(now.plant)
        return self._state(now)

    def _state(self, now: Evaluated) -> State:
        return replace(now.state, layout=self._layout(now))

    def _layout(self, now: Evaluated) -> Layout:
        raise NotImplementedError


class Move(_Edit):
    kind: Literal["move"] = "move"
    dx: Coordinate
    dy: Coordinate
    snap: Distance = 0
    """How much further it may go to meet a gap or an alignment."""

    @property
    def words(self) -> str:
        return f"Move {self.selection.words}"

    def _layout(self, now: Evaluated) -> Layout:
        if not (self.dx or self.dy):
            return now.layout
        return _carried(now, moved_with(now, self.selection), Pose(self.dx, self.dy))


class Place(_Edit):
    """Of one item its centre; of anything else, the low corner of its box."""

    kind: Literal["place"] = "place"
    x: SiteCoordinate | None = None
    y: SiteCoordinate | None = None

    @property
    def words(self) -> str:
        return f"Move {self.selection.words}"

    def _layout(self, now: Evaluated) -> Layout:
        x, y = position_of(now, self.selection)
        dx, dy = 0 if self.x is None else self.x - x, 0 if self.y is None else self.y - y
        if max(abs(dx), abs(dy)) > FURTHEST:
            raise InputError(f"That is more than {FURTHEST / 1000:g} km away. Coordinates are on the plant grid.")
        return Move(selection=self.selection, dx=dx, dy=dy).applied_to(now).layout


class Turn(_Edit):
    """About the centre of all that turns."""

    kind: Literal["turn"] = "turn"
    turns: int = Field(1, ge=1, le=3)
    """Quarter turns, anticlockwise as seen on the site."""

    @property
    def words(self) -> str:
        return f"Turn {self.selection.words}"

    def _layout(self, now: Evaluated) -> Layout:
        turned = with_ties(now, self.selection, stacks=False)
        about = _about(now.box_around(turned).centre, Orientation(self.turns))
        # The items of a stack turn independently, so one that turns on the spot takes no other along.
        is_on_the_spot = len({now.plant.stack_of[tag] for tag in turned.items}) == 1 and not turned.modules
        return _carried(now, turned if is_on_the_spot else with_ties(now, turned), about)


class Mirror(_Edit):
    """Swaps the east and the west of each module where it stands. Its repeats follow, as their rule asks."""

    kind: Literal["mirror"] = "mirror"

    @property
    def words(self) -> str:
        return f"Mirror {self.selection.words}"

    def _layout(self, now: Evaluated) -> Layout:
        if not self.selection.modules:
            raise InputError("Only a module can be mirrored.")
        layout = dict(now.layout)
        for name in self.selection.modules:
            for each in now.plant.repeats.get(name, [name]):
                if (module := now.layout[each]).pose.mirrored == now.layout[name].pose.mirrored:
                    flip = _about(module.site_box.centre, Orientation(mirrored=True))
                    layout[each] = replace(module, pose=tidied(module.pose.then(flip)))
        return layout


class ToFloor(_Edit):
    """Puts the lowest of the selected items on this floor. The others rise or fall by as much."""

    kind: Literal["floor"] = "floor"
    floor: Floor

    @property
    def words(self) -> str:
        return f"Put {self.selection.words} on floor {self.floor}"

    def _layout(self, now: Evaluated) -> Layout:
        if not self.selection.items:
            raise InputError("Only an item can change its floor.")
        rise, changed = self.floor - min(now.placed[tag].at.floor for tag in self.selection.items), {}
        for tag in sorted(with_ties(now, Selection(items=self.selection.items)).items):
            own = now.placed[tag]
            floor, floors = own.at.floor + rise, now.plant.structure_of(own.module).floors
            if not 1 <= floor <= floors:
                raise InputError(f"{tag} would be on floor {floor}, and {own.module} has {counted(floors, 'floor')}.")
            changed[tag] = replace(own.at, floor=floor)
        return _with_placements(now, changed) if rise else now.layout


class Pin(_Edit):
    """A pin holds against the solver only. It goes along with what is moved by hand."""

    kind: Literal["pin"] = "pin"
    pinned: bool = True

    @property
    def words(self) -> str:
        return f"{'Pin' if self.pinned else 'Unpin'} {self.selection.words}"

    def _state(self, now: Evaluated) -> State:
        (items, modules), own = (now.state.pins.items, now.state.pins.modules), self.selection
        if self.pinned:
            return replace(now.state, pins=Selection(items=items | own.items, modules=modules | own.modules))
        return replace(now.state, pins=Selection(items=items - own.items, modules=modules - own.modules))


Edit = Annotated[Move | Place | Turn | Mirror | ToFloor | Pin, Field(discriminator="kind")]


def position_of(now: Evaluated, selection: Selection) -> tuple[float, float]:
    box = now.box_around(selection)
    return box.centre if is_one_item(selection) else (box.x, box.y)


def is_one_item(selection: Selection) -> bool:
    return len(selection.items) == 1 and not selection.modules


def _about(centre: tuple[float, float], orientation: Orientation) -> Pose:
    return Pose(-centre[0], -centre[1]).then(Pose(*centre, *orientation))


def _carried(now: Evaluated, moved: Selection, by: Pose) -> Layout:
    changed = {}
    for tag in moved.items:
        own = now.placed[tag]
        pose = now.layout[own.module].pose
        changed[tag] = carried(own.at, pose.then(by).then(pose.inverse))
    layout = _with_placements(now, changed)
    return layout | {name: replace(layout[name], pose=tidied(layout[name].pose.then(by))) for name in moved.modules}


def _with_placements(now: Evaluated, changed: Mapping[str, Placement]) -> Layout:
    if not changed:
        return now.layout
    plant, layout = now.with_pipe_room, dict(now.layout)
    homes = {plant.items[tag].module for tag in changed}
    for name in originals(plant, [name for name in layout if name in homes]):
        module = layout[name]
        layout |= refitted(plant, layout, name, {tag: changed.get(tag, at) for tag, at in module.placements.items()})
        if max(layout[name].length, layout[name].width) > FURTHEST:
            raise InputError(f"That would make {name} more than {FURTHEST / 1000:g} km long.")
    return layout
