"""What model space gains for the viewports: paving, the features without their texts, and the pipes floor by floor."""

from collections.abc import Iterator
from itertools import pairwise

import shapely

from plotplan.plant.box import Box
from plotplan.report import outlines, streets
from plotplan.report.cad.layers import on_floor
from plotplan.report.cad.marks import Circle, Fill, Line, Mark, Path
from plotplan.report.cad.model import Model
from plotplan.report.equipment import nozzles
from plotplan.results.run import Entry, Run, area_box, bounds, common, item_box


def with_backdrop(model: Model, run: Run) -> Model:
    paving = (Fill("PAVING", outlines.rings(part)) for part in shapely.get_parts(streets.all_roads(run)) if part.area)
    racks = (Fill("RACK-AREAS", [area_box(rack).corners]) for rack in run.racks)
    marks = sorted(model.marks, key=lambda mark: mark.layer == "MODULES")  # a rack's edge would hide a footprint's
    return Model([*paving, *racks, *_existing(run), *_pipe_runs(run), *marks], model.grid, model.view)


def _existing(run: Run) -> Iterator[Mark]:
    for tag, feature in run.features.items():
        shape, box = run.shapes[tag], item_box(feature)
        if outlines.is_round(feature):
            yield Circle("EXISTING", box.centre, box.length / 2)
        elif shape.geometry.area:
            yield from (Path("EXISTING", ring, True) for ring in outlines.rings(shape.geometry))
        elif shape.geometry.length:
            yield Path("EXISTING", [*shape.geometry.coords])


def _pipe_runs(run: Run) -> Iterator[Mark]:
    for name, module in run.modules.items():
        for line in run.lines_of[name]:
            for a, b in pairwise(run.routes.get(line.line, ())):
                if part := common(bounds([Box(*a[:2], 0, 0), Box(*b[:2], 0, 0)]), area_box(module).grown(1)):
                    for floor in sorted(run.floors_passed(line, a, b, name)):
                        yield _run(module, floor, part, line.diameter_m)
    for tag, bars in nozzles(run).items():
        module = run.modules[run.items[tag].module]
        for start, stop, _ in (bar for bar in bars if bar.start[2] == bar.stop[2]):
            floor = min(module.floors_built, 1 + int(start[2] / module.floor_height_m))
            yield _run(module, floor, bounds([Box(*start[:2], 0, 0), Box(*stop[:2], 0, 0)]), 0)


def _run(module: Entry, floor: int, span: Box, diameter: float) -> Mark:
    layer, level = on_floor("PIPE-RUNS", floor), (floor - 1) * module.floor_height_m
    if max(span[2:]) < 1e-6:
        return Circle(layer, span.centre, max(diameter / 2, 0.05), level)
    return Line(layer, span.corners[0], span.corners[2], level)
