"""A DXF file, with its layers and the few kinds of thing that are drawn on them."""

import io
import math
import re
from collections.abc import Sequence

from ezdxf import units
from ezdxf.entities import DXFEntity, LWPolyline, Text
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.math import Matrix44

from plotplan.formats.readers.drawing.labels import APPLICATION
from plotplan.plant.box import Box
from plotplan.plant.grid import Grid
from plotplan.report.outlines import corners
from plotplan.results.run import Point, bounds
from plotplan.results.text import printable

# In metres: the period, then each dash and gap.
_LINE_TYPES = {"DASHED": [0.75, 0.5, -0.25], "LONG-DASHED": [6.0, 4.0, -2.0], "DASH-DOT": [9.0, 6.0, -1.5, 0.0, -1.5]}

# By kind: AutoCAD colour index, and line type.
_PENS = {
    "MODULES": (8, "Continuous"),
    "MODULE-NAMES": (8, "Continuous"),
    "EQUIPMENT": (7, "Continuous"),
    "FROM-BELOW": (9, "DASHED"),
    "TAGS": (7, "Continuous"),
    "CLEARANCE": (9, "DASHED"),
    "ACCESS": (122, "DASHED"),
    "FRONTS": (7, "Continuous"),
    "OPENINGS": (8, "Continuous"),
    "PIPES": (150, "Continuous"),
    "UNROUTED": (1, "DASHED"),
    "RACKS": (152, "Continuous"),
    "RACK-BENTS": (152, "Continuous"),
    "ROADS": (33, "Continuous"),
    "ROAD-CENTRES": (33, "DASH-DOT"),
    "EXISTING-RACK-BENTS": (8, "Continuous"),
    "EXISTING-ROAD-CENTRES": (8, "DASH-DOT"),
    "GATES": (7, "Continuous"),
    "MAINTENANCE-STRIP": (42, "DASHED"),
    "KEEP-OUT": (42, "DASHED"),
    "HAZARD-REACH": (30, "DASHED"),
    "BOUNDARY": (7, "Continuous"),
    "SETBACK": (8, "LONG-DASHED"),
    "FEATURES": (8, "Continuous"),
    "FEATURE-NAMES": (8, "Continuous"),
    "FEATURE-CLEARANCE": (9, "DASHED"),
    "OVERPRESSURE": (222, "DASH-DOT"),
    "NORTH": (7, "Continuous"),
    "PLANT-NORTH": (8, "Continuous"),
    "WIND": (150, "Continuous"),
}


class DxfDocument:
    def __init__(self) -> None:
        self.document = new("R2013", units=units.M)
        self.document.appids.add(APPLICATION)
        self.document.styles.get("Standard").dxf.font = "arial.ttf"  # the default font has only Latin letters
        self.space = self.document.modelspace()

    def file(self, view: Box, grid: Grid) -> bytes:
        """All is drawn on the grid, and carried into the survey here. It opens on the view."""
        if grid != Grid():
            matrix = Matrix44.z_rotate(math.radians(grid.degrees)) @ Matrix44.translate(*grid.origin, 0)
            for entity in self.space:
                entity.transform(matrix)
                if isinstance(entity, Text) and 135 < entity.dxf.rotation % 360 < 315:  # it would be upside down
                    entity.dxf.rotation += 180
        view = bounds(Box(*grid.in_survey(*corner), 0, 0) for corner in view.corners)
        self.document.set_modelspace_vport(max(view.width, view.length / 1.4), view.centre)
        file = io.StringIO()
        self.document.write(file)
        return self.document.encode(file.getvalue())

    def layer(self, kind: str, floor: int | None = None) -> str:
        name = kind if floor is None else f"F{floor:02}-{kind}"
        if name not in self.document.layers:
            colour, line_type = _PENS[kind]
            if line_type not in self.document.linetypes:
                self.document.linetypes.add(line_type, _LINE_TYPES[line_type])
            self.document.layers.add(name, color=colour, linetype=line_type)
        return name

    def rectangle(self, box: Box, layer: str, elevation: float = 0) -> LWPolyline:
        return self.outline(corners(box), layer, elevation)

    def outline(self, points: Sequence[Point], layer: str, elevation: float = 0) -> LWPolyline:
        return self.space.add_lwpolyline(points, close=True, dxfattribs={"layer": layer, "elevation": elevation})

    def line(self, points: Sequence[Point], layer: str, elevation: float = 0) -> LWPolyline:
        return self.space.add_lwpolyline(points, dxfattribs={"layer": layer, "elevation": elevation})

    def text(
        self,
        text: str,
        at: Point,
        height: float,
        layer: str,
        level: float = 0,
        upright: bool = False,
        align: TextEntityAlignment = TextEntityAlignment.MIDDLE_CENTER,
    ) -> None:
        entity = self.space.add_text(_literal(text), height=height, rotation=90 * upright, dxfattribs={"layer": layer})
        entity.set_placement((*at, level), align=align)


def set_id(entity: DXFEntity, tag: str, *more: tuple[int, float]) -> None:
    """As extended data, from which `site.drawing` reads it back."""
    entity.set_xdata(APPLICATION, [(1000, printable(tag)[:255]), *more])


def _literal(text: str) -> str:
    """CAD reads `%%d`, `^J` and `\\U+0041` in a text as codes."""
    text = re.sub("%{2,}", lambda signs: "%%%" * len(signs[0]), printable(text))
    return re.sub(r"\\(?=[UM]\+)", r"\\U+005C", text.replace("^", "^ "))
