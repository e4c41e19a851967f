"""The last word on racks, roads and routes: what the audit does not pass is not handed on as legal."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from plotplan.layout.layout import Layout
from plotplan.layout.pipework import Pipework, Rack, Route, price_route
from plotplan.layout.rack_audit import of_racks
from plotplan.layout.road_audit import of_roads
from plotplan.layout.roads import Road
from plotplan.layout.route_audit import RouteAudit
from plotplan.layout.streets import Streets
from plotplan.plant.box import Box
from plotplan.plant.ports import on_outline
from plotplan.plant.schema import Plant
from plotplan.routing.paths.causes import in_words, without_a_rack, without_a_road
from plotplan.routing.paths.maze import Path
from plotplan.routing.router import Solved
from plotplan.routing.scenes.building import RoutingProblem
from plotplan.streets.building import StreetProblem
from plotplan.streets.jobs import StreetPlan


def audited(
    plant: Plant,
    layout: Layout,
    floors_built: Mapping[str, int],
    streets: StreetProblem,
    plan: StreetPlan,
    parts: Sequence[Solved],
) -> Streets:
    pipework = None
    if plant.piping:
        (x, y), grounds = streets.datum, ((*map(float, rack.ground), rack.axis) for rack in plan.racks)
        racks = [Rack(Box(x + x0, y + y0, x1 - x0, y1 - y0), int(axis)) for x0, y0, x1, y1, axis in grounds]
        pipework = _passed(plant, layout, floors_built, _proposed(plant, streets, plan, parts, racks), plan.roads)
    roadless = {
        (streets.owners[streets.data.ends["owner"][2 * w]],): without_a_road(plant, culprits)
        for w, culprits in plan.culprits.items()
        if w >= len(streets.lines)
    }
    violations = (
        replace(each, message=f"{each.message}; {roadless[each.ids]}") if each.ids in roadless else each
        for each in of_roads(plant, layout, pipework.racks if pipework else (), plan.roads)
    )
    return Streets(pipework, plan.roads, tuple(violations))


def _proposed(
    plant: Plant, streets: StreetProblem, plan: StreetPlan, parts: Sequence[Solved], racks: list[Rack]
) -> Pipework:
    routes: dict[int, Route] = {}
    alone: dict[int, Route] = {}
    causes = {
        position: without_a_rack(plant, plant.connections[position], plan.culprits[w])
        for w, lines in enumerate(streets.lines)
        for position in (lines if w in plan.culprits else ())
    }
    for problem, routed in parts:
        routes |= {problem.lines[k]: _route(plant, problem, k, path) for k, path in routed.paths.items()}
        alone |= {problem.lines[k]: _route(plant, problem, k, path) for k, path in routed.alone.items()}
        causes |= {problem.lines[k]: in_words(plant, problem, k, cause) for k, cause in routed.causes.items()}
    return Pipework(routes, alone, causes, tuple(racks))


def _passed(
    plant: Plant, layout: Layout, floors_built: Mapping[str, int], proposed: Pipework, roads: Sequence[Road]
) -> Pipework:
    routes, causes = dict(proposed.routes), dict(proposed.causes)
    # As when a given layout has a module outside the fence.
    at_fault = {k for k, _ in of_racks(plant, layout, proposed.racks, routes, roads)}
    racks = [rack for k, rack in enumerate(proposed.racks) if k not in at_fault]
    audit = RouteAudit(plant, layout, floors_built, racks)
    for breach in [*audit.of_routes(routes)]:
        if routes.pop(breach.line, None):
            causes[breach.line] = f"the route that was found fails the audit: {breach.message}"

    def cheapest(position: int) -> Route:
        """Its route among the others is one that it could have alone, too."""
        line, own = plant.connections[position], proposed.alone.get(position)
        legal = [own] if own and own != routes[position] and not any(audit.of_route(position, own)) else []
        return min([*legal, routes[position]], key=lambda route: price_route(line, audit.piping, route).cost)

    unrouted = {position: causes[position] for position in sorted(causes.keys() - routes.keys())}
    routes = dict(sorted(routes.items()))
    return Pipework(routes, {k: cheapest(k) for k in routes}, unrouted, tuple(racks))


def _route(plant: Plant, problem: RoutingProblem, k: int, path: Path) -> Route:
    """The router stops at the box around a feature."""
    points, line = problem.on_site(path.points), plant.connections[problem.lines[k]]
    for end, inner, tag in ((0, 1, line.source), (-1, -2, line.target)):
        if (shape := plant.shapes.get(tag)) and not shape.is_box:
            points[end, :2] = on_outline(shape, points[inner, :2], points[end, :2])
    return tuple((x, y, z) for x, y, z in points.round(9).tolist())
