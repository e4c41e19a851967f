"""The last word on the routes: those that the audit does not pass are not handed on."""

from collections.abc import Mapping, Sequence

from plotplan.layout.layout import Box, Layout
from plotplan.layout.pipework import Pipework, Rack, Route, line_name, price_route
from plotplan.layout.route_audit import RouteAudit
from plotplan.plant.schema import Plant
from plotplan.routing.maze import Path
from plotplan.routing.posing import Posed
from plotplan.routing.router import Part
from plotplan.routing.scene import Cause

_MOST_NAMED = 6


def certify(plant: Plant, layout: Layout, floors_built: Mapping[str, int], parts: Sequence[Part]) -> Pipework:
    routes: dict[int, Route] = {}
    alone: dict[int, Route] = {}
    causes: dict[int, str] = {}
    racks = []
    for posed, routed in parts:
        routes |= {posed.lines[k]: _route(posed, path) for k, path in routed.paths.items()}
        alone |= {posed.lines[k]: _route(posed, path) for k, path in routed.alone.items()}
        causes |= {posed.lines[k]: _words(plant, posed, k, cause) for k, cause in routed.causes.items()}
        for leg in routed.racks:
            x0, y0, _, x1, y1, _ = map(float, leg.box(posed.scene.piping.rack.width))
            racks.append(Rack(posed.frame.box(Box(x0, y0, x1 - x0, y1 - y0)), leg.axis))
    audit = RouteAudit(plant, layout, floors_built, racks)
    if any(audit.of_racks()):  # as when a given layout has a module outside the fence
        racks = [rack for rack in racks if not any(RouteAudit(plant, layout, floors_built, [rack]).of_racks())]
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


def _route(posed: Posed, path: Path) -> Route:
    return tuple((x, y, z) for x, y, z in posed.on_site(path.points).round(9).tolist())


def _words(plant: Plant, posed: Posed, k: int, cause: Cause) -> str:
    line, pipe = plant.connections[posed.lines[k]], posed.scene.pipes[k]
    is_inner = pipe.source.plot == pipe.target.plot >= 0
    if cause.kind == "gravity":
        return f"it is a gravity line, and every way from {line.source} to {line.target} rises somewhere"
    if cause.kind == "room" or not cause.culprits:
        where = "the footprint leaves" if is_inner else "the footprints and the racks leave"
        return f"{where} no way between its nozzles for a pipe of {pipe.diameter:g} m that keeps its headroom"
    names = [
        line_name(plant, posed.lines[j]) if cause.kind == "pipes" else [*posed.names, "the fence"][j]
        for j in cause.culprits
    ]
    more = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
    what = (
        f"a rack {posed.scene.piping.rack.width:g} m wide" if cause.kind == "rack" else f"a pipe of {pipe.diameter:g} m"
    )
    return f"every way {'inside the module ' * is_inner}for {what} is blocked by {', '.join(names[:_MOST_NAMED])}{more}"
