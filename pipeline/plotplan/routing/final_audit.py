"""The last word on the routes: those that the audit does not pass are not handed on."""

from collections.abc import Mapping, Sequence

from plotplan.layout.layout import Layout
from plotplan.layout.pipework import Pipework, Rack, Route, price_route
from plotplan.layout.rack_audit import of_racks
from plotplan.layout.route_audit import RouteAudit
from plotplan.plant.box import Box
from plotplan.plant.schema import Plant
from plotplan.routing.paths.causes import in_words
from plotplan.routing.paths.maze import Path
from plotplan.routing.router import Solved
from plotplan.routing.scenes.building import RoutingProblem


def audited_pipework(
    plant: Plant, layout: Layout, floors_built: Mapping[str, int], parts: Sequence[Solved]
) -> Pipework:
    routes: dict[int, Route] = {}
    alone: dict[int, Route] = {}
    causes: dict[int, str] = {}
    racks = []
    for problem, routed in parts:
        routes |= {problem.lines[k]: _route(problem, path) for k, path in routed.paths.items()}
        alone |= {problem.lines[k]: _route(problem, path) for k, path in routed.alone.items()}
        causes |= {problem.lines[k]: in_words(plant, problem, k, cause) for k, cause in routed.causes.items()}
        for leg in routed.racks:
            x0, y0, _, x1, y1, _ = map(float, leg.box(problem.scene.piping.rack.width))
            racks.append(Rack(problem.frame.box(Box(x0, y0, x1 - x0, y1 - y0)), leg.axis))
    # As when a given layout has a module outside the fence.
    at_fault = {k for k, _ in of_racks(plant, layout, racks, routes, ())}
    racks = [rack for k, rack in enumerate(racks) if k not in at_fault]
    audit = RouteAudit(plant, layout, floors_built, racks)
    for breach in [*audit.of_routes(routes)]:
        if routes.pop(breach.line, None):
            causes[breach.line] = f"the route that was found fails the audit: {breach.message}"

    def cheapest(position: int) -> Route:
        """Its route among the others is one that it could have alone, too."""
        line, own = plant.connections[position], alone.get(position)
        legal = [own] if own and own != routes[position] and not any(audit.of_route(position, own)) else []
        return min([*legal, routes[position]], key=lambda route: price_route(line, audit.piping, route).cost)

    unrouted = {position: causes[position] for position in sorted(causes.keys() - routes.keys())}
    routes = dict(sorted(routes.items()))
    return Pipework(routes, {k: cheapest(k) for k in routes}, unrouted, tuple(racks))


def _route(problem: RoutingProblem, path: Path) -> Route:
    return tuple((x, y, z) for x, y, z in problem.on_site(path.points).round(9).tolist())
