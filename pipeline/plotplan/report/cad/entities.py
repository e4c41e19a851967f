"""Writes marks as DXF entities, and adds the layers and text styles that they need."""

import re
from collections.abc import Iterable

from ezdxf.document import Drawing
from ezdxf.entities import DXFGraphic
from ezdxf.layouts import BaseLayout

from plotplan.formats.readers.drawing.labels import APPLICATION
from plotplan.plant.grid import Grid, turned
from plotplan.report.cad.layers import LINE_TYPES, PENS, kind_of
from plotplan.report.cad.marks import Circle, Fill, Line, Mark, Mask, Node, Path, Pipe, Text
from plotplan.results.run import Point
from plotplan.results.text import printable

_ALIGNMENTS = {"left": (0, 2), "centre": (1, 2), "right": (2, 2), "corner": (0, 1)}
_HANGUL = re.compile("[\u1100-\u11ff\u3130-\u318f\uac00-\ud7a3]")
_FONTS = {"BOLD": "arialbd.ttf", "KOREAN": "malgun.ttf"}


class Entities:
    def __init__(self, document: Drawing, grid: Grid | None = None) -> None:
        """With a grid they are for model space, and are carried into the survey. Without, they are for a sheet."""
        self.document, self._on_paper, self._grid = document, grid is None, grid or Grid()
        self._east = turned(1, 0, self._grid.degrees)
        self._attributes: dict[str, dict[str, object]] = {}

    def add(self, space: BaseLayout, mark: Mark) -> None:
        own = self.on(mark.layer)
        match mark:
            case Line():
                start, end = ((*self._at(point), mark.level) for point in (mark.start, mark.end))
                space.new_entity("LINE", own | {"start": start, "end": end})
            case Path():
                own = own | _given(elevation=mark.level, thickness=mark.height, const_width=mark.width)
                path = space.add_lwpolyline((), close=mark.closed, dxfattribs=own)
                path.lwpoints.set([(*self._at(point), 0, 0, mark.bulge) for point in mark.points])
                _name(path, mark.id)
            case Circle():
                own = own | _given(thickness=mark.height)
                _name(space.add_circle((*self._at(mark.centre), mark.level), mark.radius, own), mark.id)
            case Fill():
                hatch = space.add_hatch(color=256, dxfattribs=own)
                for k, ring in enumerate(mark.rings):
                    hatch.paths.add_polyline_path(self._all(ring), flags=0 if k else 1)
            case Text():
                self._add_text(space, mark)
            case Mask():
                space.add_wipeout(mark.box.corners[::2]).update_dxf_attribs(own)
            case Node():
                self.document.header["$PDMODE"], self.document.header["$PDSIZE"] = 34, mark.size  # a cross in a circle
                _name(space.add_point(self._at(mark.at), own), mark.id)
            case Pipe():
                pipe = space.add_polyline3d([(*self._at((x, y)), z) for x, y, z in mark.points], dxfattribs=own)
                _name(pipe, mark.id, (1040, mark.diameter))

    def on(self, layer: str) -> dict[str, object]:
        """The attributes of an entity on this layer. Sheets have layers of their own: a legend's fence is no fence."""
        if layer not in self._attributes:
            pen, name = PENS[kind_of(layer)], "SHEET-" * self._on_paper + layer
            self._attributes[layer] = {"layer": name}
            if dashes := LINE_TYPES.get(pen.line_type):
                period = sum(dashes.in_model)
                if pen.line_type not in self.document.linetypes:
                    pattern = [-length if k % 2 else length for k, length in enumerate(dashes.in_model)]
                    self.document.linetypes.add(pen.line_type, [float(period), *map(float, pattern)])
                if self._on_paper:
                    self._attributes[layer]["ltscale"] = sum(dashes.on_paper) / period
            weight = round(100 * pen.weight)
            added = self.document.layers.add(name, color=pen.colour, linetype=pen.line_type, lineweight=weight)
            if pen.tint:  # some programs draw a viewport over the sheet's texts
                added.rgb, added.transparency = pen.tint, 0.5
            added.dxf.plot = int(layer != "VIEWPORTS")
        return self._attributes[layer]

    def _add_text(self, space: BaseLayout, text: Text) -> None:
        degrees = (90 * text.upright + self._grid.degrees) % 360
        style = "KOREAN" if _HANGUL.search(text.words) else "BOLD" if text.bold else None
        if style and style not in self.document.styles:
            self.document.styles.add(style, font=_FONTS[style])
        at, (across, up) = (*self._at(text.at), text.level), _ALIGNMENTS[text.align]
        rotation = degrees + 180 * (135 < degrees < 315)  # or it would be upside down
        placed = _given(insert=at, align_point=at, halign=across, valign=up, rotation=rotation, style=style)
        space.new_entity("TEXT", self.on(text.layer) | {"text": _literal(text.words), "height": text.height} | placed)

    def _at(self, point: Point) -> Point:
        (x, y), (cos, sin), (east, north) = point, self._east, self._grid.origin
        return east + (x * cos - y * sin), north + (x * sin + y * cos)

    def _all(self, points: Iterable[Point]) -> list[Point]:
        return [*map(self._at, points)]


def _given(**attributes: object) -> dict[str, object]:
    """Setting an attribute is most of what an entity costs, so defaults are left alone."""
    return {key: value for key, value in attributes.items() if value}


def _name(entity: DXFGraphic, tag: str | None, *more: tuple[int, float | None]) -> None:
    """As extended data, from which `site.drawing` reads it back."""
    if tag is not None:
        entity.set_xdata(APPLICATION, [(1000, printable(tag)[:255]), *more])


def _literal(text: str) -> str:
    """CAD reads `%%d`, `^J` and `\\U+0041` in a text as codes."""
    text = re.sub("%{2,}", lambda signs: "%%%" * len(signs[0]), printable(text))
    return re.sub(r"\\(?=[UM]\+)", r"\\U+005C", text.replace("^", "^ "))
