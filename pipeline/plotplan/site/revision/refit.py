"""Fits a plant into an earlier layout, which may have been made for other items, sizes or rules."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from plotplan.execution.context import Context
from plotplan.execution.outcome import Draft, Start
from plotplan.execution.timetable import Timetable
from plotplan.layout.layout import Layout, ModuleLayout, Placement
from plotplan.layout.repeats import with_repeats
from plotplan.plant.room import turns_of
from plotplan.plant.schema import Plant
from plotplan.site.construction.insertion import inserted
from plotplan.site.construction.rough_layouts import rough_layouts
from plotplan.site.improvement.lns import Alternative, Lns
from plotplan.site.improvement.operators import ADAPT
from plotplan.site.improvement.successive_halving import repair
from plotplan.site.incumbent import Incumbent
from plotplan.site.revision.keeping import broken_rule, kept_modules
from plotplan.solvers.compiled.state import State, state_of
from plotplan.solvers.problem import FREE, Problem

SHARE = 0.4  # of the time limit


def revised(plant: Plant, start: Start, context: Context) -> Draft:
    """A module that no longer fits is mended where it stands, or else put elsewhere. New ones go where they suit."""
    sources = _sources(plant, start.layout)
    earlier = {name: start.layout[source] for name, source in sources.items()}
    intact = {name: module for name, module in earlier.items() if not broken_rule(plant, name, module)}
    kept = kept_modules(plant, start, sources, context.notify) if start.keep_unchanged else ()
    if not plant.has_site_stage:
        return Draft(intact, kept=kept)
    incumbent = Incumbent(plant, Draft({}, kept=kept), context)
    site, changed = incumbent.site, [name for name in plant.members if name not in intact]
    rough = rough_layouts(incumbent.plant, changed, context)

    alternatives = []
    for in_place in (earlier, intact) if len(intact) < len(earlier) else (intact,):
        # The first of the repeats sets the inside of the rest: a kept one, or else an intact one.
        by_right = sorted(in_place, key=lambda name: (name not in kept, name not in intact))
        layout = {name: _restocked(plant, name, in_place[name]) for name in by_right}
        layout = with_repeats(plant, layout | {name: module for name, module in rough.items() if name not in layout})
        if len(layout) == len(plant.members):
            state = _within_choices(plant, site.problem, state_of(site.problem, layout))
            solution = inserted(site, state, site.mask(plant.members.keys() - in_place.keys()))
            alternatives.append(Alternative(solution) if kept or plant.anchored else Alternative.narrow(site, solution))
            incumbent.offer(solution)
    budget = Timetable.of(plant, context).solving.at_most(SHARE * context.options.limit)
    repair(Lns(incumbent, budget), alternatives, ADAPT)
    if incumbent.enter().cost is None:
        if not kept:
            context.notify("The plant no longer fits the earlier layout, so the site may be arranged anew.")
        return incumbent.draft if incumbent.draft.layout else Draft({name: intact[name] for name in kept}, kept=kept)
    incumbent.note(shaped=True)
    return incumbent.enter()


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


def _restocked(plant: Plant, name: str, module: ModuleLayout) -> ModuleLayout:
    """Items that are new to it start at its centre."""
    centre = Placement(module.length / 2, module.width / 2, 1)
    return replace(module, placements={item.id: module.placements.get(item.id, centre) for item in plant.members[name]})


def _within_choices(plant: Plant, problem: Problem, state: State) -> State:
    """Pins, floors, turns, stacks and column grids are built into the moves, so no move would mend them."""
    for b, body in enumerate(problem.bodies):
        positions, items = state.positions[slice(*body.items)], problem.items[slice(*body.items)]
        floor = min(problem.floors_of(b), key=lambda floor: abs(floor - positions["floor"][0]))
        positions["at"] = [now if pin == FREE else pin for pin, now in zip(body.pin, positions["at"][0], strict=True)]
        positions["floor"] = [floor + item.lift for item in items]
        allowed = [turns_of(plant.items[tag]) for tag in problem.ids[slice(*body.items)]]
        turns = zip((positions["turned"] + 2 * positions["flipped"]).tolist(), allowed, strict=True)
        positions["flipped"], positions["turned"] = np.divmod([now if now in own else own[0] for now, own in turns], 2)
    for module, sides in zip(problem.modules[: problem.settings.movers], state.frames["side"], strict=False):
        if step := module.side_step:
            sides[:] = [step * math.ceil(side / step - 1e-6) for side in sides]
    return state
