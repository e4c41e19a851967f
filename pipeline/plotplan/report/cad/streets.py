"""Draws the new roads and racks, and marks the features that are roads, racks and gates as such."""

from plotplan.plant.records.site import GATE, ROAD
from plotplan.report import outlines, streets
from plotplan.report.cad.document import DxfDocument
from plotplan.results.run import Run, area_box, road_of


def add_streets(drawing: DxfDocument, run: Run) -> None:
    for ring in outlines.rings(streets.new_roads(run)):
        drawing.outline(ring, drawing.layer("ROADS"))
    for road in run.roads:
        drawing.line(road_of(road)[:2], drawing.layer("ROAD-CENTRES"))
    for road in streets.features_of_type(run, ROAD):
        for line in streets.centre_lines(run.shapes[road.id]):
            drawing.line(line, drawing.layer("EXISTING-ROAD-CENTRES"))
    for rack in run.racks:
        drawing.rectangle(area_box(rack), drawing.layer("RACKS"), rack.low_m).dxf.thickness = rack.high_m - rack.low_m
    for key, rows in streets.bents(run).items():
        for bent in (bent for row in rows for bent in row):
            drawing.line(bent, drawing.layer("EXISTING-RACK-BENTS" if key in run.features else "RACK-BENTS"))
    for gate in streets.features_of_type(run, GATE):
        for leaf in streets.gate_leaves(run, gate):
            drawing.line(leaf, drawing.layer("GATES"))
