"""Hands the work out: the streets and each distinct module side by side, then the lines between the modules."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from plotplan.execution.workers import Workers
from plotplan.layout.layout import Layout
from plotplan.plant.schema import Plant
from plotplan.routing.corridors import as_far_as_used, corridors_of, is_carried
from plotplan.routing.jobs import Corridors, Routed, draft_site, route_module, route_site
from plotplan.routing.paths.astar import Floats
from plotplan.routing.paths.maze import Path
from plotplan.routing.scenes.building import RoutingProblem, SceneBuilder
from plotplan.routing.scenes.scene import OUTSIDE, Scene
from plotplan.streets.building import StreetProblem
from plotplan.streets.jobs import StreetPlan, add_ways, plan_streets

T = TypeVar("T")
Solved = tuple[RoutingProblem, Routed]
_DISTRICT = 24  # lines
_FIRST = 100  # pipes that the planning counts for besides its ways, so that it starts before the modules
_OTHER_SIDES = (0,), (1,), (0, 1)  # the ends of a way that are tried elsewhere, in turn
_NO_FAULT_OF_THE_WAY = "gravity", "headroom", "depth"
_SECONDS, _SECONDS_A_PIPE = 120, 10  # far more than a job takes; it only tells a worker that has hung


class Router:
    def __init__(self, workers: Workers) -> None:
        self._workers = workers

    def route(
        self, plant: Plant, layout: Layout, floors_built: Mapping[str, int], streets: StreetProblem
    ) -> tuple[StreetPlan, list[Solved]]:
        """The lines outside the modules come first, if there are any."""
        planning = self._start(partial(plan_streets, streets), len(streets.data.demands) + _FIRST)
        if not plant.piping:
            return _done(planning), []
        scenes = SceneBuilder(plant, layout, floors_built)
        modules, outside, parts = scenes.modules(), scenes.site(streets.datum), []
        inner = self._all({problem.scene: partial(route_module, problem.scene, {}, {}) for problem in modules.values()})
        plan = _done(planning)
        if outside:
            fixed, lines = _as_fixed(outside, ((problem, inner[problem.scene].paths) for problem in modules.values()))
            plan, routed = self._site(outside, fixed, streets, plan)
            if routed.wishes:
                routed = self._give_way(outside, routed, [modules.get(name) for name in layout], inner)
            parts.append((replace(outside, lines=lines), routed))
        racks = as_far_as_used(plan.racks, outside.scene, routed.paths) if outside else []
        return plan._replace(racks=racks), parts + [(problem, inner[problem.scene]) for problem in modules.values()]

    def _site(
        self, outside: RoutingProblem, fixed: Mapping[int, Floats], streets: StreetProblem, plan: StreetPlan
    ) -> tuple[StreetPlan, Routed]:
        """A line that is walled in where its rack meets a module gets further ways, by other sides."""
        scene, served = outside.scene, {position: w for w, lines in enumerate(streets.lines) for position in lines}
        demands = {k: served[position] for k, position in enumerate(outside.lines) if position in served}
        corridors = corridors_of(plan, scene, demands)

        def attempt(job: Callable[..., Routed], racks: Corridors, drafts: list[Routed]) -> Routed:
            return _done(self._start(partial(job, scene, fixed, racks, drafts), len(racks)))

        routed = attempt(draft_site, corridors, self._drafts(scene, fixed, corridors))
        best = plan, corridors, routed
        for ends in _OTHER_SIDES:
            if stuck := {
                demands[k]
                for k, cause in routed.causes.items()
                if k in demands and cause.kind not in _NO_FAULT_OF_THE_WAY
            }:
                plan = _done(self._start(partial(add_ways, streets, plan, sorted(stuck), ends), len(stuck)))
                before, corridors = corridors, corridors_of(plan, scene, demands)
                paths = {k: path for k, path in routed.paths.items() if is_carried(scene, k, path, before, corridors)}
                routed = attempt(draft_site, corridors, [Routed(paths, paths, {})])
                best = max((plan, corridors, routed), best, key=lambda each: len(each[2].paths))
        plan, corridors, routed = best
        return plan, attempt(route_site, corridors, [routed]) if routed.causes else routed

    def _drafts(self, scene: Scene, fixed: Mapping[int, Floats], corridors: Corridors) -> list[Routed]:
        """Lines that are far apart seldom meet, so a large site is first drafted district by district."""
        # Long lines take the longest, and a worker that began them last would finish alone.
        districts = sorted(
            _districts(scene, [*corridors]), key=lambda lines: -sum(len(corridors[k].racks) for k in lines)
        )
        parts = ({k: corridors[k] for k in lines} for lines in districts if districts[1:])
        return [*map(_done, [self._start(partial(draft_site, scene, fixed, part, []), _DISTRICT) for part in parts])]

    def _all(self, jobs: Mapping[Scene, Callable[[float], T]]) -> dict[Scene, T]:
        futures = {scene: self._start(job, len(scene.pipes)) for scene, job in jobs.items()}
        return {scene: _done(future) for scene, future in futures.items()}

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
        return routed._replace(paths=routed.paths | granted)


def _done(future: Future[T | None]) -> T:
    result = future.result()
    assert result is not None  # only a job without time is skipped
    return result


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
