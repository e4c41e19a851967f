"""Fits a plant into an earlier layout, which may have been made for other items, sizes or rules."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import replace
from functools import cached_property

import numpy as np

from plotplan.execution.budget import Budget
from plotplan.execution.context import Context
from plotplan.execution.outcome import Draft, Start
from plotplan.execution.pins import Pins
from plotplan.layout.audit import audit
from plotplan.layout.frames import carried
from plotplan.layout.layout import Layout, ModuleLayout, Placement
from plotplan.layout.pipe_room import without_room_for_pipes
from plotplan.layout.pricing import price
from plotplan.layout.repeats import retagged, with_repeats
from plotplan.plant.box import Box
from plotplan.plant.derive import module_alone, weighted
from plotplan.plant.pipe_room import pipe_room_of, without_pipe_room
from plotplan.plant.records.site import ROAD, Feature
from plotplan.plant.room import turns_of
from plotplan.plant.schema import Plant
from plotplan.site.construction.insertion import inserted
from plotplan.site.construction.rough_layouts import rough_layouts
from plotplan.site.improvement.lns import Alternative, Lns
from plotplan.site.improvement.operators import ADAPT, PLACE, REHEAT, Operator
from plotplan.site.improvement.successive_halving import repair
from plotplan.site.incumbent import Incumbent
from plotplan.solvers.building_pins import with_floors_and_turns
from plotplan.solvers.compiled.state import State, state_of
from plotplan.solvers.problem import FREE, Problem

BRIEF, THOROUGH = (ADAPT,), (ADAPT, PLACE, REHEAT, ADAPT, REHEAT)
WITH_PIPE_ROOM = 0.7  # of the time, before it is waived


class Refit:
    """A module that no longer fits is mended where it stands, or else put elsewhere. New ones go where they suit."""

    def __init__(self, plant: Plant, start: Start, context: Context) -> None:
        self.plant, self.start, self.context = plant, start, context
        self.sources = _sources(plant, start.layout)
        self.earlier = {name: start.layout[source] for name, source in self.sources.items()}
        self.intact = {name: module for name, module in self.earlier.items() if not broken_rule(plant, name, module)}
        self._rough: Layout = {}

    @cached_property
    def in_place(self) -> Layout:
        """By their modules of today, the items that the start holds, each where it stood on the site."""
        homes = {tag: module for module in self.start.layout.values() for tag in module.placements}
        layout = {}
        for name, items in self.plant.members.items():
            if tags := [item.id for item in items if item.id in homes]:
                module = self.earlier.get(name, homes[tags[0]])
                placements = {tag: _carried(homes[tag].placements[tag], homes[tag], module) for tag in tags}
                layout[name] = replace(module, placements=placements)
        return layout

    def pins(self, items: Set[str], modules: Iterable[str] = ()) -> Pins:
        whole = {name: self.earlier[name] for name in modules}
        parts = (
            (name, replace(module, placements={tag: at for tag, at in module.placements.items() if tag in items}))
            for name, module in self.in_place.items()
        )
        return Pins(whole, {name: part for name, part in parts if part.placements and name not in whole})

    def insist(self, pins: Pins, budget: Budget, walls: Sequence[Box] = ()) -> Draft:
        """Room for pipes is no rule, so a layout without it is better than none. Footprints keep off the walls."""
        if not audit(self.plant, self.earlier):  # the solvers may be stricter than the audit
            return Draft(
                self.earlier,
                price(weighted(self.plant, self.context.options.risk_weight), self.earlier).total,
                pins=pins,
            )
        loose = {item.id for item in self.plant.equipment if pipe_room_of(item) and item.module not in pins.modules}
        plant = _with_walls(self.plant, walls)
        draft = self.attempt(pins, budget.share(WITH_PIPE_ROOM if loose else 1), THOROUGH, plant)
        if draft.cost is None and loose:
            return self.attempt(pins, budget, THOROUGH, without_pipe_room(plant, loose))
        return draft

    def attempt(self, pins: Pins, budget: Budget, operators: Sequence[Operator], plant: Plant | None = None) -> Draft:
        """The first legal layout that repairs come to, or else the nearest miss. Nothing of it is shown or stored."""
        plant = plant or self.plant
        incumbent = Incumbent(plant, Draft({}, pins=pins), self.context.quiet())
        site, alternatives = incumbent.site, []
        for layout, homeless in self._beginnings(pins):
            state = _within_choices(
                with_floors_and_turns(plant, pins.items), site.problem, state_of(site.problem, layout)
            )
            solution = inserted(site, state, site.mask(homeless))
            alternatives.append(Alternative(solution) if pins or plant.anchored else Alternative.narrow(site, solution))
            incumbent.offer(solution)
        lns = Lns(incumbent, budget)
        for operator in operators:
            repair(lns, alternatives, operator)
            if incumbent.draft.cost is not None:
                break
        return incumbent.enter()

    def adopted(self, draft: Draft) -> Draft:
        """A legal attempt, as the run's first layout."""
        plant = without_pipe_room(self.plant, without_room_for_pipes(self.plant, draft.layout))
        incumbent = Incumbent(plant, Draft({}, shaped=True, pins=draft.pins), self.context)
        incumbent.offer(incumbent.solution_of(draft.layout))
        return incumbent.enter() if incumbent.draft.cost is not None else replace(draft, shaped=True)

    def _beginnings(self, pins: Pins) -> Iterator[tuple[Layout, set[str]]]:
        """Whole layouts, each with the modules in it that have no place yet."""
        plant = self.plant
        held = {name: self._with_pinned(name, part) for name, part in pins.items.items()}
        mended, intact = self.earlier | held, self.intact | held
        for in_place in (mended, intact) if len(intact) < len(mended) else (intact,):
            # The first of the repeats sets the inside of the rest: a pinned one, or else an intact one.
            by_right = sorted(
                in_place, key=lambda name: (name not in pins.modules, name not in held, name not in intact)
            )
            layout = with_repeats(plant, {name: restocked(plant, name, in_place[name]) for name in by_right})
            layout = with_repeats(
                plant, layout | self._rough_layouts([name for name in plant.members if name not in layout])
            )
            if len(layout) == len(plant.members):
                yield layout, plant.members.keys() - in_place.keys()

    def _with_pinned(self, name: str, part: ModuleLayout) -> ModuleLayout:
        return replace(part, placements=self.earlier.get(name, part).placements | part.placements)

    def _rough_layouts(self, names: list[str]) -> Layout:
        if missing := [name for name in names if name not in self._rough]:
            self._rough |= rough_layouts(weighted(self.plant, self.context.options.risk_weight), missing, self.context)
        return {name: self._rough[name] for name in names if name in self._rough}


def broken_rule(plant: Plant, name: str, module: ModuleLayout) -> str | None:
    """The first that the inside of the module breaks, for it or for a module that repeats it."""
    for repeat in dict.fromkeys([name, *plant.repeats.get(name, ())]):
        inside = module if repeat == name else retagged(plant, module, name, repeat)
        if violations := audit(module_alone(plant, repeat), {repeat: inside}):
            return f"{violations[0].message} ({violations[0].rule})"
    return None


def tags_in(layout: Layout) -> frozenset[str]:
    return frozenset(tag for module in layout.values() for tag in module.placements)


def _with_walls(plant: Plant, walls: Sequence[Box]) -> Plant:
    """As roads, which access spaces may overlap. No user has such ids."""
    grid = plant.site.on_grid.grid
    outlines = (tuple(grid.in_survey(*corner) for corner in wall.corners) for wall in walls)
    more = [Feature.model_construct(id=f"\0{k}", type=ROAD, outline=outline) for k, outline in enumerate(outlines)]
    return plant.replace(site=plant.site.replace(features=(*plant.site.features, *more))) if more else plant


def _carried(at: Placement, home: ModuleLayout, module: ModuleLayout) -> Placement:
    return at if home is module else carried(at, home.pose.then(module.pose.inverse))


def _sources(plant: Plant, earlier: Layout) -> dict[str, str]:
    """By module, the earlier one that held most of its items. Each is claimed once."""
    home = {tag: name for name, module in earlier.items() for tag in module.placements}
    shared = Counter((str(item.module), home[item.id]) for item in plant.equipment if item.id in home)
    sources: dict[str, str] = {}
    claimed = set()
    for (name, source), _ in shared.most_common():
        if name not in sources and source not in claimed:
            sources[name] = source
            claimed.add(source)
    return sources


def restocked(plant: Plant, name: str, module: ModuleLayout) -> ModuleLayout:
    """Items that are new to it start at its centre."""
    centre = Placement(module.length / 2, module.width / 2, 1)
    return replace(module, placements={item.id: module.placements.get(item.id, centre) for item in plant.members[name]})


def _within_choices(plant: Plant, problem: Problem, state: State) -> State:
    """Pins, floors, turns, stacks and column grids are built into the moves, so no move would mend them."""
    for b, body in enumerate(problem.bodies):
        positions, items = state.positions[slice(*body.items)], problem.items[slice(*body.items)]
        floor = min(problem.floors_of(b), key=lambda floor: abs(floor - positions["floor"][0]))
        if body.site_pin[0] != FREE:
            frame = state.frames[body.module]
            positions["at"] = (frame["sign"] * (body.site_pin - frame["origin"]))[[frame["swap"], 1 - frame["swap"]]]
        positions["at"] = [now if pin == FREE else pin for pin, now in zip(body.pin, positions["at"][0], strict=True)]
        positions["floor"] = [floor + item.lift for item in items]
        allowed = [turns_of(plant.items[tag]) for tag in problem.ids[slice(*body.items)]]
        turns = zip((positions["turned"] + 2 * positions["flipped"]).tolist(), allowed, strict=True)
        positions["flipped"], positions["turned"] = np.divmod([now if now in own else own[0] for now, own in turns], 2)
    for module, sides in zip(problem.modules[: problem.settings.movers], state.frames["side"], strict=False):
        if step := module.side_step:
            sides[:] = [step * math.ceil(side / step - 1e-6) for side in sides]
    return state
