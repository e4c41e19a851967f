"""The shapes that the viewer draws, as JSON, in site coordinates to the millimetre."""

from collections.abc import Iterable, Sequence
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from plotplan.plant.box import Box
from plotplan.report import outlines
from plotplan.report.parts import Block, Part
from plotplan.report.solids import Bar
from plotplan.results.run import Entry, Run

Json = dict[str, Any]
Points = Iterable[Sequence[float]]


def rounded(points: Points) -> list[list[float]]:
    return [[round(1000 * value) / 1000 for value in point] for point in points]  # thrice as quick as `round(value, 3)`


def ends(box: Box) -> list[float]:
    """Its low x and y, then its high ones."""
    return rounded([(box.x, box.y, box.x + box.length, box.y + box.width)])[0]


def rings_of(area: BaseGeometry) -> list[outlines.Stroke]:
    """Each has the inside on its left."""
    return outlines.rings(shapely.orient_polygons(area))


def area(look: str, rings: Iterable[Points], **more: object) -> Json:
    return {"look": look, "rings": [*map(rounded, rings)], **more}


def strokes(look: str, lines: Iterable[Points], **more: object) -> Json:
    return {"look": look, "strokes": [*map(rounded, lines)], **more}


def dots(look: str, points: Points, **more: object) -> Json:
    return {"look": look, "dots": rounded(points), **more}


def prism(rings: Iterable[Points], foot: float, height: float) -> Json:
    """An upright solid. Each ring has the inside on its left."""
    return {"rings": [*map(rounded, rings)], "low": round(foot, 3), "high": round(foot + height, 3)}


def bar(member: Bar, is_round: bool) -> Json:
    """A solid along any axis, round or square in section."""
    return {"axis": rounded(member[:2]), "thickness": member.thickness, "round": is_round}


def solid(part: Part) -> Json:
    if isinstance(part, Block):
        (x0, y0, z0), (x1, y1, z1) = part
        return prism([Box(x0, y0, x1 - x0, y1 - y0).corners], z0, z1 - z0)
    start, stop = part.profile[0][0], part.profile[-1][0]
    made = {"axis": rounded([part.at(start), part.at(stop)]), "thickness": round(2 * part.radius, 3), "round": True}
    if any(radius < part.radius for _, radius in part.profile):
        made["profile"] = rounded((along - start, radius) for along, radius in part.profile)
    return made


def border(run: Run, thing: Entry) -> str | None:
    """The look that takes the place of its own outline."""
    return "broken" if thing.id in run.broken else "hazard" if thing.id in run.hazards else None
