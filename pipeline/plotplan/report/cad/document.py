"""The DXF file: model space on the survey, and a layout in paper space for each sheet."""

import io
import re
from collections.abc import Sequence

from ezdxf import units
from ezdxf.document import Drawing
from ezdxf.filemanagement import new
from ezdxf.layouts import Paperspace
from ezdxf.lldxf import const

from plotplan.formats.readers.drawing.labels import APPLICATION
from plotplan.plant.box import Box
from plotplan.plant.grid import turned
from plotplan.report.cad.entities import Entities
from plotplan.report.cad.layers import PENS
from plotplan.report.cad.marks import Dimension, Sheet, Viewport
from plotplan.report.cad.model import Model
from plotplan.results.run import bounds


def dxf_file(model: Model, sheets: Sequence[Sheet] = ()) -> bytes:
    document = new("R2013", units=units.M)
    document.appids.add(APPLICATION)
    document.styles.get("Standard").dxf.font = "arial.ttf"  # the default font has only Latin letters
    entities, space = Entities(document, model.grid), document.modelspace()
    for mark in model.marks:
        entities.add(space, mark)
    view = bounds(Box(*model.grid.in_survey(*corner), 0, 0) for corner in model.view.corners)
    document.set_modelspace_vport(max(view.width, view.length / 1.4), view.centre)
    if sheets:
        _Layouts(document, model).add(sheets)
    file = io.StringIO()
    document.write(file)
    return document.encode(file.getvalue())


class _Layouts:
    def __init__(self, document: Drawing, model: Model) -> None:
        self.document, self.grid, self.entities = document, model.grid, Entities(document)
        self.model_layers = sorted({mark.layer for mark in model.marks})

    def add(self, sheets: Sequence[Sheet]) -> None:
        self.document.header["$PSLTSCALE"] = 0  # dashes are in metres, in a viewport too
        self.document.set_wipeout_variables(frame=0)
        for number, sheet in enumerate(sheets, 1):
            layout = self._layout(number, sheet)
            for mark in sheet.marks:
                if isinstance(mark, Viewport):
                    self._add_viewport(layout, mark)
                elif isinstance(mark, Dimension):
                    self._add_dimension(layout, mark)
                else:
                    self.entities.add(layout, mark)

    def _layout(self, number: int, sheet: Sheet) -> Paperspace:
        name = f"{number:02} " + " ".join(re.sub(r"[^\w.()-]", " ", sheet.title).split())[:60].strip()
        if number == 1:
            self.document.layouts.rename("Layout1", name)
        layout = self.document.paperspace(name) if number == 1 else self.document.layouts.new(name)
        layout.page_setup(sheet.size, name=f"ISO_full_bleed_{sheet.paper}")
        if sheet.paper.startswith("ANSI"):  # as the driver "DWG to PDF" names them
            length, width = (side / 25.4 for side in sheet.size)
            layout.dxf.paper_size = f"ANSI_full_bleed_{sheet.paper[-1]}_({length:.2f}_x_{width:.2f}_Inches)"
        layout.dxf.layout_flags, layout.dxf.taborder = 0, number  # the first is its own $PSLTSCALE
        layout.draw_viewports_first(True)
        layout.print_lineweights(True)
        return layout

    def _add_viewport(self, layout: Paperspace, view: Viewport) -> None:
        centre = turned(*self.grid.in_survey(*view.window.centre), -self.grid.degrees)  # as seen after the twist
        twist = {"view_twist_angle": -self.grid.degrees % 360}
        port = layout.add_viewport(view.box.centre, view.box[2:], centre, view.window.width, dxfattribs=twist)
        port.update_dxf_attribs(self.entities.on(view.layer))
        port.set_flag_state(const.VSF_LOCK_ZOOM, True)
        port.frozen_layers = [layer for layer in self.model_layers if layer not in view.shown]
        for layer in sorted(view.overhead.intersection(self.model_layers)):
            overrides = self.document.layers.get(layer).get_vp_overrides()
            overrides.set_color(port.dxf.handle, PENS["OVERHEAD"].colour)
            overrides.commit()

    def _add_dimension(self, layout: Paperspace, dimension: Dimension) -> None:
        """Its block is as the sheet describes it. Its style gives the same figure, should CAD draw it again."""
        scale, text = dimension.scale, dimension.text
        style = f"1-{scale}"
        if style not in self.document.dimstyles:
            sizes = {"dimtxt": text.height, "dimtsz": 0.9, "dimexo": 1, "dimexe": 1.2, "dimgap": 0.8, "dimtad": 1}
            figures = {"dimlfac": scale / 1000, "dimdec": 2, "dimzin": 0, "dimdsep": ord("."), "dimtmove": 2}
            self.document.dimstyles.new(style, sizes | figures | {"dimtih": 0, "dimtoh": 0, "dimtofl": 1})
        block = self.document.blocks.new_anonymous_block("D")
        for mark in (*dimension.lines, text):
            self.entities.add(block, mark)
        flags = const.DIM_BLOCK_EXCLUSIVE | const.DIM_USER_LOCATION_OVERRIDE
        if dimension.ordinate:
            flags |= const.DIM_ORDINATE | const.DIM_ORDINATE_TYPE * (dimension.axis == 0)
            points, angle = (dimension.start, dimension.end, dimension.through), {}
        else:
            points, angle = (dimension.through, dimension.start, dimension.end), {"angle": 90 * dimension.axis}
        placed = dict(zip(("defpoint", "defpoint2", "defpoint3"), points, strict=True)) | {"text_midpoint": text.at}
        drawn = {"geometry": block.name, "dimstyle": style, "dimtype": flags, "text": "<>"}
        layout.new_entity("DIMENSION", self.entities.on(dimension.layer) | placed | angle | drawn)
