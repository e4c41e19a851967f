"""What workers do: the lines within one module, or lines outside the modules."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from plotplan.routing.paths.astar import Floats
from plotplan.routing.paths.maze import Path
from plotplan.routing.paths.negotiation import Negotiation
from plotplan.routing.scenes.scene import Cause, Corridor, Scene

Corridors = Mapping[int, Corridor]  # by pipe


class Routed(NamedTuple):
    """By the scene's pipes."""

    paths: dict[int, Path]
    alone: dict[int, Path]
    causes: dict[int, Cause]
    wishes: Mapping[int, Path] = {}
    """Routes that unrouted pipes could have, if the fixed ones gave way."""


def route_module(scene: Scene, fixed: Mapping[int, Floats], earlier: Mapping[int, Path], _seconds: float) -> Routed:
    pipes = _settled(
        Negotiation(scene, fixed), dict.fromkeys(range(len(scene.pipes)), Corridor()), [Routed(dict(earlier), {}, {})]
    )
    return Routed(
        pipes.paths, pipes.alone, {k: pipes.cause(k) for k in range(len(scene.pipes)) if k not in pipes.paths}
    )


def draft_site(
    scene: Scene, fixed: Mapping[int, Floats], corridors: Corridors, drafts: Sequence[Routed], _seconds: float
) -> Routed:
    """As if the site had no other lines. It soon gives up on one that others shut in."""
    pipes = _settled(Negotiation(scene, fixed, patient=False), corridors, drafts)
    shut_in = {k: Cause("pipes") for k in pipes.alone.keys() - pipes.paths.keys()}
    return Routed(
        pipes.paths, pipes.alone, {k: shut_in.get(k) or pipes.cause(k) for k in corridors if k not in pipes.paths}
    )


def route_site(
    scene: Scene, fixed: Mapping[int, Floats], corridors: Corridors, drafts: Sequence[Routed], _seconds: float
) -> Routed:
    pipes = _settled(Negotiation(scene, fixed), corridors, drafts)
    causes = {k: pipes.cause(k) for k in corridors if k not in pipes.paths}
    return Routed(pipes.paths, pipes.alone, causes, pipes.wishes())


def _settled(pipes: Negotiation, corridors: Corridors, drafts: Sequence[Routed]) -> Negotiation:
    """Of the drafts, what does not clash is kept."""
    alone = {k: path for draft in drafts for k, path in draft.alone.items()}
    for k, corridor in corridors.items():
        pipes.enter(k, corridor, alone.get(k))
    for k, path in (entry for draft in drafts for entry in draft.paths.items()):
        pipes.keep_if_clear(k, path)
    pipes.settle()
    return pipes
