"""From a plant and its layout to scenes, and from what is routed in them back to the site."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from plotplan.layout.layout import Layout, Pose
from plotplan.plant.box import Box
from plotplan.plant.lines import Nozzle, nozzles_of, prices_of
from plotplan.plant.orientation import Orientation, Pair
from plotplan.plant.ports import faces_of, slices_of
from plotplan.plant.records.equipment import SIDES
from plotplan.plant.records.site import RACK
from plotplan.plant.schema import Line, Plant
from plotplan.routing.paths.astar import Floats
from plotplan.routing.scenes.scene import (
    ANY_FACE,
    OUTSIDE,
    SKY,
    TOP,
    Cuboid,
    End,
    Face,
    Module,
    Pipe,
    Scene,
    Space,
    between,
    gap_in_plan,
    with_span,
)


@dataclass(frozen=True)
class RoutingProblem:
    """A scene, with what its numbers stand for."""

    scene: Scene
    frame: Pose  # from the scene to the site
    lines: list[int]  # the position in the plant of each pipe
    names: list[str]  # of the things, the modules, the slices and the spaces

    def on_site(self, points: Floats) -> Floats:
        return points @ self._turn + (self.frame.x, self.frame.y, 0)

    def from_site(self, points: Floats) -> Floats:
        return (points - (self.frame.x, self.frame.y, 0)) @ self._turn.T

    @property
    def _turn(self) -> Floats:
        turn = self.frame.orientation
        return np.array([[*turn.point(1, 0), 0], [*turn.point(0, 1), 0], [0, 0, 1]], dtype=float)


class SceneBuilder:
    def __init__(self, plant: Plant, layout: Layout, floors_built: Mapping[str, int]) -> None:
        assert plant.piping
        self.plant, self.piping, self.layout, self.built = plant, plant.piping, layout, floors_built
        self._lines: dict[str | None, list[int]] = {}
        for position, line in enumerate(plant.connections):
            first, second = (
                item.module if (item := plant.items.get(tag)) else None for tag in (line.source, line.target)
            )
            self._lines.setdefault(first if first == second else None, []).append(position)

    def modules(self) -> dict[str, RoutingProblem]:
        """Those that have lines within them, each in its own frame."""
        around = [_cuboid(module.site_box, 0, 0) for module in self.layout.values()]
        around += [self._feature(tag, Pose()) for tag, feature in self.plant.features.items() if feature.height]
        problem = {}
        for k, (name, module) in enumerate(self.layout.items()):
            if lines := self._lines.get(name):
                hemmed_in = any(gap_in_plan(around[k], box) < self.piping.gap for box in around[:k] + around[k + 1 :])
                problem[name] = self._problem({name: Pose()}, [], lines, module.pose, self.piping.gap * hemmed_in)
        return problem

    def site(self, datum: Pair) -> RoutingProblem | None:
        """Of the other lines, if there are any. It is moved near the origin, as survey coordinates waste digits."""
        if not (lines := self._lines.get(None)):
            return None
        poses = {name: module.pose.then(Pose(-datum[0], -datum[1])) for name, module in self.layout.items()}
        return self._problem(poses, [*self.plant.features], lines, Pose(*datum), 0)

    def _problem(
        self, poses: dict[str, Pose], features: list[str], lines: list[int], frame: Pose, margin: float
    ) -> RoutingProblem:
        things: dict[str, Cuboid] = {}
        homes: dict[str, int] = {}
        modules, facing = [], dict.fromkeys(features, Orientation())
        for name, pose in poses.items():
            placements = self.layout[name].placements.items()
            facing |= {tag: at.orientation.then(pose.orientation) for tag, at in placements}
            items = dict(self._items(name, pose))
            modules.append(
                self._module(name, pose, range(len(things), len(things) + len(items)), items.values(), margin)
            )
            things, homes = things | items, homes | dict.fromkeys(items, len(modules) - 1)
        things |= {tag: self._feature(tag, frame) for tag in features}
        places = {tag: (k, homes.get(tag, OUTSIDE)) for k, tag in enumerate(things)}
        # In an order of their own, so that a repeat is the same scene however the file lists its lines.
        pipes = sorted(
            (self._pipe(self.plant.connections[position], places, facing, frame), position) for position in lines
        )
        spaces = [space for k, tag in enumerate(things) for space in self._spaces(tag, k, things[tag], facing[tag])]
        scene = Scene(self.piping, (*things.values(),), (*modules,), (*(pipe for pipe, _ in pipes),), (*spaces,))
        shaped = [tag for tag in features if not self.plant.shapes[tag].is_box]
        racks = [tag for tag in features if self.plant.features[tag].type == RACK]
        slices = [(box, places[tag][0]) for tag in shaped if tag not in racks for box in self._slices(tag, frame)]
        scene = scene._replace(hollow=tuple(places[tag][0] for tag in (*shaped, *racks)), slices=tuple(slices))
        names = [*things, *(f"module {name}" for name in poses)]
        names += [names[thing] for _, thing in slices]
        names += [f"the access space of {names[space.thing]}" for space in spaces]
        return RoutingProblem(scene, frame, [position for _, position in pipes], names)

    def _items(self, name: str, pose: Pose) -> Iterable[tuple[str, Cuboid]]:
        for item in self.plant.members[name]:
            at = self.layout[name].placements[item.id]
            sides = at.orientation.extents(item.length, item.width)
            foot = (at.floor - 1) * self.plant.structure_of(name).floor_height
            yield item.id, _cuboid(pose.box(Box.around(at.x, at.y, *sides)), foot, foot + item.height)

    def _spaces(self, tag: str, thing: int, box: Cuboid, facing: Orientation) -> Iterator[Space]:
        box = between(box, box[2], box[2] + self.piping.headroom)
        for side, depth in enumerate(self.plant.things[tag].access_depths):
            if depth:
                axis, is_down = divmod(_heading(side, facing), 2)
                face, sign = (box[axis], -1) if is_down else (box[axis + 3], 1)
                spans = (
                    sorted((face + sign * start, face + sign * depth)) for start in (0, min(depth, self.piping.reach))
                )
                whole, out_of_reach = (with_span(box, axis, *span) for span in spans)
                yield Space(whole, out_of_reach, thing)

    def _feature(self, tag: str, frame: Pose) -> Cuboid:
        return _cuboid(Pose(-frame.x, -frame.y).box(self.plant.shapes[tag].box), 0, self.plant.features[tag].height)

    def _slices(self, tag: str, frame: Pose) -> Iterator[Cuboid]:
        height, to_scene = self.plant.features[tag].height, Pose(-frame.x, -frame.y)
        return (_cuboid(to_scene.box(box), 0, height) for box in (slices_of(self.plant.shapes[tag]) if height else ()))

    def _faces(self, tag: str, frame: Pose) -> tuple[Face, ...]:
        if tag in self.plant.items or (shape := self.plant.shapes[tag]).is_box:
            return ()
        height, to_scene = self.plant.features[tag].height, Pose(-frame.x, -frame.y)
        faces = faces_of(shape, self.piping.reach)
        return tuple(
            Face(heading, *(_cuboid(to_scene.box(box), 0, height) for box in boxes)) for heading, *boxes in faces
        )

    def _module(self, name: str, pose: Pose, items: range, boxes: Iterable[Cuboid], margin: float) -> Module:
        module, structure = self.layout[name], self.plant.structure_of(name)
        height, strip = structure.floor_height, structure.maintenance_strip
        floors = tuple(k * height for k in range(1, self.built[name]))

        def zone(box: Box, on: Sequence[int] | None) -> list[Cuboid]:
            spans = [((k - 1) * height, k * height if k < self.built[name] else SKY) for k in on] if on else [(0, SKY)]
            return [_cuboid(pose.box(box), *span) for span in spans]

        zones = [each for z in structure.keep_out for each in zone(Box(z.x, z.y, z.length, z.width), z.floors)]
        zones += zone(Box(0, module.width - strip, module.length, strip), None) if strip else []
        top = max(*floors, *(box[5] for box in boxes), 0)
        return Module(
            _cuboid(pose.box(Box(0, 0, module.length, module.width)), 0, top), floors, tuple(zones), items, margin
        )

    def _pipe(
        self, line: Line, places: Mapping[str, tuple[int, int]], facing: Mapping[str, Orientation], frame: Pose
    ) -> Pipe:
        """Nothing is quite free, so that a line without a price still gets a short and plain route."""
        least = 1e-4 * max(prices_of(line)) or 1
        level, up, down = (max(least, price) for price in prices_of(line))

        def end(tag: str, side: str | None, nozzle: Nozzle) -> End:
            heading = ANY_FACE if side is None else TOP if side == "top" else _heading(SIDES.index(side), facing[tag])
            return End(*places[tag], nozzle.height, heading, self._faces(tag, frame))

        sending, receiving = nozzles_of(self.plant, line)
        ends = end(line.source, line.from_side, sending), end(line.target, line.to_side, receiving)
        bend = max(least, line.pipe_cost * self.piping.bend_length)
        diameter = (line.diameter or self.piping.diameter) + 2 * line.insulation
        return Pipe(*ends, diameter, level, -1 if line.gravity else up, down, bend)


def _heading(side: int, facing: Orientation) -> int:
    x, y = facing.point(*Orientation(side).point(1, 0))
    return int(x < 0) if x else 2 + (y < 0)


def _cuboid(box: Box, foot: float, top: float) -> Cuboid:
    return box.x, box.y, foot, box.x + box.length, box.y + box.width, top
