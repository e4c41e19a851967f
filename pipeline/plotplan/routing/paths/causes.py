"""Why a line has no route: found by lifting one rule at a time, and put in words."""

from collections.abc import Sequence

from plotplan.layout.pipework import line_name
from plotplan.plant.schema import Line, Plant
from plotplan.routing.paths.maze import Obstacles, rows
from plotplan.routing.paths.pipe_rules import heights, maze_of
from plotplan.routing.scenes.building import RoutingProblem
from plotplan.routing.scenes.scene import OUTSIDE, Cause, Corridor, Pipe, Scene

_MOST_NAMED = 6


def lone_cause(scene: Scene, pipe: Pipe, racks: Corridor, things: Obstacles, met: set[int]) -> Cause:
    """Of a pipe that has no route even alone. `met` are the things that its search ran into."""
    pumped = pipe._replace(up=pipe.level)
    if pipe.up < 0 and maze_of(scene, pumped, racks).solve(things, set()):
        return Cause("gravity")
    if culprits := maze_of(scene, pipe, racks).culprits(things, met):
        return Cause("things", culprits)
    piping = scene.piping
    deeper = piping.rack.replace(high=piping.rack.high + pipe.diameter)
    lifted = {"headroom": piping.replace(headroom=0), "depth": piping.replace(headroom=0, rack=deeper)}
    if maze_of(scene, pumped, racks).among(rows([])):
        return Cause("gravity")
    ways = (
        kind for kind, easier in lifted.items() if maze_of(scene._replace(piping=easier), pumped, racks).among(rows([]))
    )
    return Cause(next(ways, "room"))


def in_words(plant: Plant, problem: RoutingProblem, k: int, cause: Cause) -> str:
    scene, line = problem.scene, plant.connections[problem.lines[k]]
    pipe, piping = scene.pipes[k], scene.piping
    is_inner, a_pipe = pipe.source.module == pipe.target.module != OUTSIDE, f"a pipe of {pipe.diameter:.3g} m"
    if cause.kind == "gravity":
        return f"it is a gravity line, and {_rise(scene, pipe, line, is_inner)}"
    if cause.kind == "headroom":
        top = "" if is_inner else f", with racks that end at {piping.rack.high:g} m"
        return f"no way for {a_pipe} keeps {piping.headroom:g} m of headroom{top}"
    if cause.kind == "depth":
        return f"{a_pipe} does not fit on a rack between {piping.rack.low:g} and {piping.rack.high:g} m"
    if not cause.culprits:
        where = "the footprint leaves" if is_inner else "the footprints and the racks leave"
        return f"{where} no way between its nozzles for {a_pipe}; a larger min_gap or edge_margin gives it room"
    names = [line_name(plant, problem.lines[j]) if cause.kind == "pipes" else problem.names[j] for j in cause.culprits]
    return f"every way {'inside the module ' * is_inner}for {a_pipe} is blocked by {some_of(names)}"


def without_a_rack(plant: Plant, line: Line, culprits: Sequence[str]) -> str:
    assert plant.piping
    rack = f"a rack {plant.piping.rack.on_offer[0].width:g} m wide"
    if not culprits:
        return f"no way for {rack} was found among the other racks and the roads"
    text = f"every way for {rack} is blocked by {some_of(culprits)}"
    if {line.source, line.target} & {*culprits}:
        return f"{text}; a larger piping.reach lets the rack stop short of the line's own end"
    return text


def without_a_road(plant: Plant, culprits: Sequence[str]) -> str:
    roads = plant.site.roads
    assert roads
    road = f"a new road {roads.width:g} m wide"
    if culprits:
        return f"every way for {road} is blocked by {some_of(culprits)}"
    dead_end = f", with no dead end over {roads.max_dead_end:g} m" if roads.max_dead_end is not None else ""
    return f"no way for {road} was found among the racks{dead_end}"


def some_of(names: Sequence[str]) -> str:
    names = [*dict.fromkeys(names)]
    return ", ".join(names[:_MOST_NAMED]) + f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)


def _rise(scene: Scene, pipe: Pipe, line: Line, is_inner: bool) -> str:
    """The plainest reason. An end that is a point may be met at any height."""
    source, target = (scene.things[end.thing] for end in pipe[:2])
    start = heights(scene, pipe, pipe.source)[1] if source[:2] != source[3:5] else float("inf")
    stop = heights(scene, pipe, pipe.target)[0] if target[:2] != target[3:5] else 0
    rack, radius, leaves = scene.piping.rack, pipe.diameter / 2, f"leaves {line.source} at {start:.3g} m or lower"
    if start < stop:
        return f"{leaves}, but must meet {line.target} at {stop:.3g} m or higher; a drop would prevent that"
    if not is_inner and start < rack.low + radius:
        return f"{leaves}, but the racks begin at {rack.low:g} m, and it must lie above that"
    if not is_inner and stop > rack.high - radius:
        return f"must meet {line.target} at {stop:.3g} m or higher, but the racks end at {rack.high:g} m"
    by_rack = "" if is_inner else f", given that it must cross on a rack between {rack.low:g} and {rack.high:g} m"
    return f"every way from {line.source} to {line.target} rises somewhere{by_rack}"
