"""What workers do: the lines within one module, the racks, or lines outside the modules."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from plotplan.routing.paths.astar import Floats
from plotplan.routing.paths.maze import Path
from plotplan.routing.paths.negotiation import Negotiation
from plotplan.routing.racks.ground import RackGround
from plotplan.routing.racks.plan import Leg, RackPath, RackPlan
from plotplan.routing.racks.shapes import as_far_as_used, jointed, stranded
from plotplan.routing.scenes.scene import Cause, Cuboid, Ground, Scene

_OTHER_WAYS = 3  # that are tried for a line that has no route on its own
_OTHER_RACKS, _ASIDE = 10, 4  # that a line may take besides those planned for it: the nearest, within so many widths


class Routed(NamedTuple):
    """By the scene's pipes."""

    paths: dict[int, Path]
    alone: dict[int, Path]
    causes: dict[int, Cause]
    racks: Sequence[Leg] = ()
    wishes: Mapping[int, Path] = {}
    """Routes that unrouted pipes could have, if the fixed ones gave way."""


class Racks(NamedTuple):
    ways: dict[int, RackPath]  # by pipe
    racks: list[Leg]


def route_module(scene: Scene, fixed: Mapping[int, Floats], earlier: Mapping[int, Path], _seconds: float) -> Routed:
    pipes = Negotiation(scene, fixed)
    for k in range(len(scene.pipes)):
        pipes.enter(k)
    for k, path in earlier.items():
        pipes.keep_if_clear(k, path)
    pipes.settle()
    return Routed(pipes.paths, pipes.alone, {k: pipes.cause(k) for k in _unrouted(pipes)})


def plan_racks(scene: Scene, ground: Ground, _seconds: float) -> Racks:
    (plan := RackPlan(scene, RackGround(scene, ground))).choose()
    return Racks(plan.ways, jointed([], plan.legs(), plan.width, plan.ground.has_room_for))


def draft_site(scene: Scene, fixed: Mapping[int, Floats], planned: Racks, _seconds: float) -> Routed:
    """The lines that have ways in `planned`, as if the site had no others."""
    pipes = Negotiation(scene, fixed)
    _enter(pipes, planned.racks, {k: [way] for k, way in planned.ways.items()}, {})
    pipes.settle()
    return Routed(pipes.paths, pipes.alone, {})


def route_site(
    scene: Scene, ground: Ground, fixed: Mapping[int, Floats], planned: Racks, drafts: Sequence[Routed], _seconds: float
) -> Routed:
    """All of them. Of the drafts, what does not clash is kept."""
    (plan := RackPlan(scene, RackGround(scene, ground))).adopt(planned.ways)
    ways, racks, pipes = {k: [way] for k, way in planned.ways.items()}, planned.racks, Negotiation(scene, fixed)
    _enter(pipes, racks, ways, {k: path for draft in drafts for k, path in draft.alone.items()})
    for k, path in (entry for draft in drafts for entry in draft.paths.items()):
        pipes.keep_if_clear(k, path)
    pipes.settle()
    for _ in range(_OTHER_WAYS):
        stuck = [k for k in _unrouted(pipes) if k in ways and (k in pipes.alone or pipes.cause(k).kind != "gravity")]
        for k in stuck:
            if another := plan.add_another_way(k, ways[k]):
                ways[k].append(another[0])
                racks = jointed(racks, another[1], plan.width, plan.ground.has_room_for)
        if stuck:
            _enter(pipes, racks, {k: ways[k] for k in stuck}, {})
            pipes.settle()
    causes = {k: pipes.cause(k) if k in ways else plan.cause(k) for k in _unrouted(pipes)}
    wishes = pipes.wishes()
    left = used(racks, scene, pipes.paths | wishes)
    alone = {k: pipes.alone[k].boxes(scene.pipes[k].diameter / 2) for k in (*pipes.paths, *wishes)}
    _enter(pipes, left, {k: ways[k] for k in stranded(alone, racks, left, plan.width)}, {})
    return Routed(pipes.paths, pipes.alone, causes, left, wishes)


def used(racks: Sequence[Leg], scene: Scene, paths: Mapping[int, Path]) -> list[Leg]:
    boxes = [path.boxes(scene.pipes[k].diameter / 2) for k, path in paths.items()]
    return as_far_as_used(racks, scene.piping.rack.width, np.vstack([np.empty((0, 6)), *boxes]))


def _enter(
    pipes: Negotiation, racks: Sequence[Leg], ways: Mapping[int, list[RackPath]], alone: Mapping[int, Path]
) -> None:
    width = pipes.scene.piping.rack.width
    boxes = np.reshape([rack.box(width) for rack in racks], (-1, 6))
    for k, own in ways.items():
        pipes.enter(k, _corridor(boxes, own, width), alone.get(k))


def _unrouted(pipes: Negotiation) -> list[int]:
    return [k for k in range(len(pipes.scene.pipes)) if k not in pipes.paths]


def _corridor(racks: Floats, ways: Sequence[RackPath], width: float) -> list[Cuboid]:
    """The racks along a line's ways, and a few more. All of a large site's would make too fine a grid."""
    legs = np.reshape([leg.box(width) for way in ways for leg in way.legs], (-1, 1, 6))
    gaps = np.maximum(racks[:, :2] - legs[..., 3:5], legs[..., :2] - racks[:, 3:5]).max(axis=2).min(axis=0, initial=1e9)
    nearest = np.argsort(gaps, kind="stable")[
        : min((gaps < width / 100).sum() + _OTHER_RACKS, (gaps < _ASIDE * width).sum())
    ]
    return [tuple(box) for box in racks[np.sort(nearest)].tolist()]
