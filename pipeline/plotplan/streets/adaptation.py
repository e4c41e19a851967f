"""Lays out the insides of the modules again, now that their lines leave for racks and not straight for each other.

That is the site's own search, on a plant whose footprints are pinned and whose lines end once they are on their way.
"""

from plotplan.execution.budget import Budget
from plotplan.execution.context import Context
from plotplan.execution.outcome import Draft
from plotplan.execution.pins import Pins
from plotplan.layout.layout import Layout
from plotplan.plant.orientation import Pair
from plotplan.plant.records.piping import Piping
from plotplan.plant.records.site import Feature
from plotplan.plant.records.structure import ModulePin
from plotplan.plant.schema import Line, Plant
from plotplan.site.improvement.lns import Alternative, Lns
from plotplan.site.improvement.operators import ADAPT, ROUND, SETTLE
from plotplan.site.incumbent import Incumbent
from plotplan.solvers.compiled.state import Records
from plotplan.streets.building import StreetProblem, heights_of, rack_level
from plotplan.streets.pieces import waypoint
from plotplan.streets.planner import Planner

OPERATORS = SETTLE, ROUND[1], ADAPT._replace(size=11)
PATIENCE = 2  # rounds that save next to nothing
WORTHWHILE = 1e-4  # of the cost


def adapted(
    plant: Plant,
    layout: Layout,
    streets: StreetProblem,
    ways: Records,
    pins: Pins,
    context: Context,
    budget: Budget,
) -> Layout:
    incumbent = Incumbent(_between_racks(plant, layout, streets, ways), Draft(layout, pins=pins), context.quiet())
    assert incumbent.best
    lns, leader, idle = Lns(incumbent, budget), Alternative(incumbent.best), 0
    while lns.time_left and idle < PATIENCE:
        before = leader.solution.cost
        for operator in OPERATORS:
            lns.begin([leader], operator)
        lns.finish()
        idle += leader.solution.cost > before * (1 - WORTHWHILE)
    draft = incumbent.enter()
    return layout if draft.cost is None else draft.layout


def _between_racks(plant: Plant, layout: Layout, streets: StreetProblem, ways: Records) -> Plant:
    planner, grid = Planner(streets.data, streets.frames, ways=ways), plant.site.on_grid.grid
    lines, points = dict(enumerate([line] for line in plant.connections)), dict[str, Pair]()
    for w, positions in enumerate(streets.lines):
        for position in positions if not planner.missing[w] else ():
            line, lines[position] = plant.connections[position], []
            level = rack_level(plant.piping or Piping(), *heights_of(plant, layout, line))
            for end, owner in enumerate(streets.owners[k] for k in planner.owners[w]):
                tag, (x, y) = f"\0{w} {end}", waypoint(planner.data, planner.network, w, end)  # no user's id
                if planner.owners[w, end] < len(layout):
                    lines[position].append(_cut_short(line, plant.things[line.source].module == owner, tag, level))
                    points[tag] = grid.in_survey(streets.datum[0] + x, streets.datum[1] + y)
            if line.drop is not None or line.gravity:  # the rule stays
                lines[position].append(line.replace(pipe_cost=0, horizontal_cost=0, rise_cost=0, fall_cost=0))
    modules = {}
    for name, module in layout.items():
        settings, (x, y, *_) = plant.settings_of(name), module.site_box
        structure = settings.structure.replace(max_length=module.length, max_width=module.width)
        pin = ModulePin().replace(x=x, y=y, turns=module.pose.turns, mirrored=module.pose.mirrored)
        modules[name] = settings.replace(at=pin, structure=structure)
    ends = (Feature.model_construct(id=tag, x=x, y=y) for tag, (x, y) in points.items())
    site = plant.site.replace(features=(*plant.site.features, *ends))
    return plant.replace(
        modules=modules, site=site, connections=tuple(line for each in lines.values() for line in each)
    )


def _cut_short(line: Line, sends: bool, tag: str, level: float) -> Line:
    """With a point on its way in place of its far end."""
    line = line.replace(drop=None, gravity=False)
    if sends:
        return line.replace(target=tag, to_height=level, to_side=None)
    return line.replace(source=tag, from_height=level, from_side=None)
