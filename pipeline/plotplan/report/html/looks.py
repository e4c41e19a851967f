"""How the viewer draws each kind of mark, and what its legend calls it."""

from typing import NamedTuple

from plotplan.report.drawing import palette as ink
from plotplan.report.drawing.palette import tint


class Look(NamedTuple):
    """Widths, dashes and radii are in pixels, so they hold at any zoom."""

    legend: str | None = None
    fill: str | None = None
    stroke: str | None = None
    width: float = 1
    dashes: tuple[float, ...] = ()
    hatch: int = 0  # the spacing of its lines; negative for the other diagonal
    radius: float = 0  # of a dot
    detail: bool = False  # left out from afar
    street: bool = False  # dimmed while a move is previewed


LOOKS = {
    "item": Look("Equipment, in its module's colour", tint(ink.BLUE, 0.3), ink.BLUE),
    "below": Look("Rises from the floor below", tint(ink.BLUE, 0.08), ink.BLUE, dashes=(4, 2)),
    "hazard": Look("▲ Hazard", stroke=ink.HAZARD, width=1.8),
    "broken": Look("✕ Breaks a rule", stroke=ink.BROKEN, width=3),
    "deck": Look("Module", ink.DECK, ink.MUTED),
    "no deck": Look(None, "#ffffff80", ink.MUTED, dashes=(2, 3)),
    "clearance": Look("Clearance", stroke=ink.MUTED, width=0.8, dashes=(1, 2), detail=True),
    "zone": Look("Kept empty", tint(ink.ZONE, 0.1), tint(ink.ZONE, 0.7), 0.7, hatch=9),
    "access": Look("Access space", ink.ACCESS + "12", ink.ACCESS, 0.7, (3, 2), hatch=-6, detail=True),
    "front": Look("Front", stroke=ink.INK, width=1.2, detail=True),
    "opening": Look("Open deck", "#ffffff", ink.MUTED, 0.7),
    "route": Look("Pipe, as routed", stroke=ink.PIPE, width=1.1),
    "estimate": Look("Pipe, as estimated", stroke=ink.PIPE),
    "between": Look("Pipe that leaves its module, as estimated", stroke=ink.PIPE, dashes=(5, 3)),
    "unrouted": Look("✕ Line without a route", stroke=ink.BROKEN, width=1.5, dashes=(5, 3)),
    "riser": Look("Riser", "#ffffff", ink.PIPE, radius=2.2, detail=True),
    "nozzle": Look("Nozzle", ink.PIPE, radius=2, detail=True),
    "rack": Look("New pipe rack", tint(ink.NEW_RACK, 0.25) + "99", ink.NEW_RACK, 0.9, street=True),
    "bents": Look(stroke=ink.NEW_RACK, width=0.6, detail=True, street=True),
    "old rack": Look("Existing rack", tint(ink.EXISTING, 0.2) + "99", ink.EXISTING),
    "old bents": Look(stroke=ink.EXISTING, width=0.6, detail=True),
    "road": Look("New road", ink.NEW_ROAD, street=True),
    "old road": Look("Existing road", ink.ROAD),
    "crossable": Look("Pipes may cross", ink.ROAD),
    "kerb": Look(stroke=ink.KERB, width=0.7, street=True),
    "centre line": Look(stroke="#ffffff", width=0.9, dashes=(7, 5), street=True),
    "gate": Look("Gate", stroke=ink.INK),
    "gateway": Look(stroke="#ffffff", width=2.6),
    "land": Look(fill=ink.LAND),
    "fence": Look("Fence", stroke=ink.INK, width=1.8),
    "setback": Look("Setback", stroke=ink.MUTED, width=0.8, dashes=(7, 4)),
    "feature": Look("Already there", tint(ink.EXISTING, 0.22), ink.EXISTING),
    "tank's box": Look(None, "#ffffff", ink.EXISTING, 0.4),
    "point": Look("Tie-in or other point", "#ffffff", ink.INK, 1.3, radius=3.5),
    "feature's clearance": Look("Clearance", stroke=ink.MUTED, width=0.8, dashes=(1, 2)),
    "reach": Look("Reach of a feature's hazard", stroke=ink.HAZARD, width=0.9, dashes=(5, 3)),
    "contour": Look("Overpressure contour", stroke=ink.BLAST, width=1.1, dashes=(10, 3, 2, 3)),
    "unseen": Look(),
}
