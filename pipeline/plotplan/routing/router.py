"""Hands the routing to the workers: each distinct module once and side by side, then the lines between them."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from plotplan.execution.workers import Workers
from plotplan.layout.layout import Layout
from plotplan.plant.schema import Plant
from plotplan.routing.jobs import Routed, draft_site, plan_racks, route_module, route_site, used
from plotplan.routing.paths.astar import Floats
from plotplan.routing.paths.maze import Path
from plotplan.routing.scenes.building import RoutingProblem, SceneBuilder
from plotplan.routing.scenes.scene import OUTSIDE, Ground, Scene

T = TypeVar("T")
Solved = tuple[RoutingProblem, Routed]
_DISTRICT = 24  # lines
_SECONDS, _SECONDS_A_PIPE = 120, 10  # far more than a job takes; it only tells a worker that has hung


class Router:
    def __init__(self, workers: Workers) -> None:
        self._workers = workers

    def route(self, plant: Plant, layout: Layout, floors_built: Mapping[str, int]) -> list[Solved]:
        scenes = SceneBuilder(plant, layout, floors_built)
        modules, site, parts = scenes.modules(), scenes.site(), []
        inner = self._all({problem.scene: partial(route_module, problem.scene, {}, {}) for problem in modules.values()})
        if site:
            outside, ground = site
            fixed, lines = _as_fixed(outside, ((problem, inner[problem.scene].paths) for problem in modules.values()))
            routed = self._site(outside.scene, ground, fixed)
            if routed.wishes:
                routed = self._give_way(outside, routed, [modules.get(name) for name in layout], inner)
            parts.append((replace(outside, lines=lines), routed))
        return parts + [(problem, inner[problem.scene]) for problem in modules.values()]

    def _site(self, scene: Scene, ground: Ground, fixed: Mapping[int, Floats]) -> Routed:
        """Lines that are far apart seldom meet, so a large site is first drafted district by district."""
        [planned] = self._all({scene: partial(plan_racks, scene, ground)}).values()
        metres = {k: sum(leg.stop - leg.start for leg in way.legs) for k, way in planned.ways.items()}
        # Long lines take the longest, and a worker that began them last would finish alone.
        districts = sorted(_districts(scene, [*metres]), key=lambda lines: -sum(metres[k] for k in lines))
        parts = (planned._replace(ways={k: planned.ways[k] for k in lines}) for lines in districts)
        futures = [self._start(partial(draft_site, scene, fixed, part), _DISTRICT) for part in parts if districts[1:]]
        drafts = [draft for future in futures if (draft := future.result())]
        return self._all({scene: partial(route_site, scene, ground, fixed, planned, drafts)})[scene]

    def _all(self, jobs: Mapping[Scene, Callable[[float], T]]) -> dict[Scene, T]:
        futures = {scene: self._start(job, len(scene.pipes)) for scene, job in jobs.items()}
        return {scene: done for scene, future in futures.items() if (done := future.result())}

    def _start(self, job: Callable[[float], T], pipes: int) -> Future[T | None]:
        """The largest go first."""
        return self._workers.submit(job, partial(float, _SECONDS + _SECONDS_A_PIPE * pipes), rank=-pipes)

    def _give_way(
        self,
        outside: RoutingProblem,
        routed: Routed,
        modules: list[RoutingProblem | None],
        inner: dict[Scene, Routed],
    ) -> Routed:
        """Where inner lines shut in one that leaves, they are routed again around it, in all repeats alike.

        `modules` are by the site's ends. A module that would lose a line by it stays as it was.
        """

        def homes(k: int) -> list[RoutingProblem]:
            ends = {end.module for end in outside.scene.pipes[k][:2]} - {OUTSIDE}
            return [problem for m in sorted(ends) if (problem := modules[m])]

        def job(scene: Scene) -> Callable[[float], Routed]:
            paths = (routed.paths | dict(routed.wishes)).items()
            visits = ((problem, {k: path}) for k, path in paths for problem in homes(k) if problem.scene == scene)
            boxes = (box for problem, path in visits for box in _as_fixed(problem, [(outside, path)])[0].values())
            return partial(route_module, scene, dict(enumerate(boxes, len(scene.pipes))), inner[scene].paths)

        refusing = set()
        asked = dict.fromkeys(problem.scene for k in routed.wishes for problem in homes(k))
        for scene, again in self._all({scene: job(scene) for scene in asked}).items():
            if again.paths.keys() >= inner[scene].paths.keys():
                inner[scene] = inner[scene]._replace(paths=again.paths)
            else:
                refusing.add(scene)
        granted = {k: wish for k, wish in routed.wishes.items() if refusing.isdisjoint(p.scene for p in homes(k))}
        paths = routed.paths | granted
        return routed._replace(paths=paths, racks=used(routed.racks, outside.scene, paths))


def _districts(scene: Scene, lines: list[int]) -> list[list[int]]:
    """Halved, across the axis along which their ends lie further apart, until each has few."""
    if len(lines) <= _DISTRICT:
        return [lines]
    places = np.array([np.mean([scene.things[end.thing][:2] for end in scene.pipes[k][:2]], axis=0) for k in lines])
    order = [lines[k] for k in np.argsort(places[:, np.ptp(places, axis=0).argmax()], kind="stable")]
    return _districts(scene, order[: len(order) // 2]) + _districts(scene, order[len(order) // 2 :])


def _as_fixed(
    here: RoutingProblem, others: Iterable[tuple[RoutingProblem, Mapping[int, Path]]]
) -> tuple[dict[int, Floats], list[int]]:
    """The pipes of other scenes as boxes in this one, numbered on from its own; and the lines of all those numbers."""
    fixed, lines = {}, list(here.lines)
    for problem, paths in others:
        for k, path in paths.items():
            moved = path._replace(points=here.from_site(problem.on_site(path.points)))
            fixed[len(lines)] = moved.boxes(problem.scene.pipes[k].diameter / 2)
            lines.append(problem.lines[k])
    return fixed, lines
