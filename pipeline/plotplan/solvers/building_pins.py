"""The `Problem` of a site on which some items are pinned."""

from plotplan.layout.layout import Layout
from plotplan.plant.orientation import hand_of
from plotplan.plant.schema import Plant
from plotplan.solvers.building import build_problem
from plotplan.solvers.problem import Problem


def with_floors_and_turns(plant: Plant, pinned: Layout) -> Plant:
    """That much of their pins a plant can state, and so pass on through its stacks, rows, drops and repeats."""
    held = {tag: at for module in pinned.values() for tag, at in module.placements.items()}
    items = (
        item.replace(at=item.at.replace(floor=at.floor, turns=at.turns)) if (at := held.get(item.id)) else item
        for item in plant.equipment
    )
    return plant.replace(equipment=tuple(items)) if held else plant


def pinned_problem(plant: Plant, pinned: Layout) -> Problem:
    """It is on a site even if it has one module, since that may grow on any side."""
    problem = build_problem(with_floors_and_turns(plant, pinned))
    settings, modules, bodies = problem.settings, problem.modules, problem.bodies
    problem.settings = settings._replace(
        on_site=True, has_pose_rules=settings.has_pose_rules or bool(pinned), has_site_pins=bool(pinned)
    )
    for m, name in enumerate(problem.members):
        if module := pinned.get(name):
            number = module.pose.orientation.number
            for n in problem.repeats(m):
                allowed = modules[n].orientations
                modules[n] = modules[n]._replace(orientations=allowed & hand_of(number) or allowed)
            modules[m] = modules[m]._replace(orientations=1 << number, has_site_pins=True)
            for i in range(*modules[m].items):
                if at := module.placements.get(problem.ids[i]):
                    (x, y), b = module.pose.point(at.x, at.y), problem.items[i].body
                    bodies[b] = bodies[b]._replace(site_pin=(x - problem.datum[0], y - problem.datum[1]))
    return problem
