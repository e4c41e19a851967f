"""Draws the new roads and racks, and marks the features that are roads, racks and gates as such."""

from collections.abc import Iterator

from plotplan.plant.records.site import GATE, ROAD
from plotplan.report import outlines, streets
from plotplan.report.cad.marks import Mark, Path
from plotplan.results.run import Run, area_box, road_of


def street_marks(run: Run) -> Iterator[Mark]:
    yield from (Path("ROADS", ring, True) for ring in outlines.rings(streets.new_roads(run)))
    yield from (Path("ROAD-CENTRES", road_of(road)[:2]) for road in run.roads)
    for road in streets.features_of_type(run, ROAD):
        yield from (Path("EXISTING-ROAD-CENTRES", line) for line in streets.centre_lines(run.shapes[road.id]))
    for rack in run.racks:
        yield Path("RACKS", area_box(rack).corners, True, rack.low_m, rack.high_m - rack.low_m)
    for key, rows in streets.bents(run).items():
        layer = "EXISTING-RACK-BENTS" if key in run.features else "RACK-BENTS"
        yield from (Path(layer, bent) for row in rows for bent in row)
    for gate in streets.features_of_type(run, GATE):
        yield from (Path("GATES", leaf) for leaf in streets.gate_leaves(run, gate))
