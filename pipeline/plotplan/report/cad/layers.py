"""The kinds of layer, and the pen that each is drawn with."""

import re
from typing import NamedTuple


class LineType(NamedTuple):
    """Dashes and gaps, in turn."""

    in_model: tuple[float, ...]  # metres
    on_paper: tuple[float, ...]  # millimetres


LINE_TYPES = {
    "DASHED": LineType((0.5, 0.25), (1.6, 0.8)),
    "LONG-DASHED": LineType((4, 2), (5, 2.5)),
    "DASH-DOT": LineType((6, 1.5, 0, 1.5), (6, 1.2, 0, 1.2)),
}


class Pen(NamedTuple):
    colour: int  # AutoCAD's index
    line_type: str = "Continuous"
    weight: float = 0.18  # millimetres
    legend: str = ""
    tint: tuple[int, int, int] | None = None  # a true colour, where the index has none so pale


# The legend lists them in this order.
PENS = {
    "MODULES": Pen(8, weight=0.5, legend="Module's footprint"),
    "MODULE-NAMES": Pen(8),
    "EQUIPMENT": Pen(7),
    "SHAPES": Pen(7, weight=0.25, legend="Equipment"),
    "OVERHEAD": Pen(194, legend="On an upper floor"),
    "FROM-BELOW": Pen(9, "DASHED"),
    "SHAPES-BELOW": Pen(7, "DASHED", 0.25, "Rises from below"),
    "HIDDEN": Pen(8, "DASHED", legend="Hidden equipment"),
    "TAGS": Pen(7, weight=0.13),
    "CLEARANCE": Pen(9, "DASHED"),
    "ACCESS": Pen(122, "DASHED", legend="Access or pull space"),
    "FRONTS": Pen(7),
    "OPENINGS": Pen(8, weight=0.13, legend="Opening in the deck"),
    "PIPES": Pen(150),
    "PIPE-RUNS": Pen(150, weight=0.13, legend="Pipe, ringed at a riser"),
    "UNROUTED": Pen(1, "DASHED"),
    "RACKS": Pen(152, weight=0.25, legend="New pipe rack"),
    "RACK-BENTS": Pen(152, weight=0.13),
    "PAVING": Pen(254, tint=(234, 234, 234)),
    "RACK-AREAS": Pen(151, tint=(226, 238, 248)),
    "ROADS": Pen(33, weight=0.35, legend="New road"),
    "ROAD-CENTRES": Pen(33, "DASH-DOT", 0.13),
    "EXISTING": Pen(8, weight=0.25, legend="Existing"),
    "POINTS": Pen(7, legend="Tie-in or other point"),
    "EXISTING-RACK-BENTS": Pen(8, weight=0.13),
    "EXISTING-ROAD-CENTRES": Pen(8, "DASH-DOT", 0.13),
    "GATES": Pen(7),
    "MAINTENANCE-STRIP": Pen(42, "DASHED", legend="Maintenance strip"),
    "KEEP-OUT": Pen(22, "DASHED", legend="Kept empty"),
    "HAZARD-REACH": Pen(30, "DASHED"),
    "BOUNDARY": Pen(7, weight=0.7, legend="Fence"),
    "SETBACK": Pen(8, "LONG-DASHED", legend="Setback"),
    "FEATURES": Pen(8),
    "FEATURE-NAMES": Pen(8),
    "FEATURE-CLEARANCE": Pen(9, "DASHED"),
    "OVERPRESSURE": Pen(222, "DASH-DOT"),
    "NORTH": Pen(7),
    "PLANT-NORTH": Pen(8),
    "WIND": Pen(150),
    "BORDER": Pen(7, weight=0.7),
    "NOTES": Pen(7),
    "RULES": Pen(9, weight=0.13),
    "VIEWPORTS": Pen(9),
    "GRID": Pen(9, weight=0.09, legend="Plant grid"),
    "DIMENSIONS": Pen(7, weight=0.13),
    "CENTRE-LINES": Pen(8, "DASH-DOT", 0.09),
    "DECKS": Pen(8, weight=0.5),
    "KEY-PLAN": Pen(1, weight=0.35),
    "MATCH-LINES": Pen(7, "DASH-DOT", 0.5, "Limit of a sheet's plan"),
    "REVISION": Pen(1, weight=0.35, legend="Changed"),
    "FORMER": Pen(1, "DASHED", legend="Former place"),
    "VIOLATIONS": Pen(1, weight=0.25),
}


def on_floor(kind: str, floor: int) -> str:
    return f"F{floor:02}-{kind}"


def kind_of(layer: str) -> str:
    return re.sub(r"^F-?\d+-", "", layer)
