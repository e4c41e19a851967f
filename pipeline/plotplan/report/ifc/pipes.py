"""Each route as a system of straights and elbows, joined port to port."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise

import numpy as np

from plotplan.report.drawing.palette import PIPE, tint
from plotplan.report.ifc.model import Container, Entity, Length, Model, label
from plotplan.report.solids import short_of_shell
from plotplan.results.run import Entry, Run

_SIDES, _STEPS = 16, 4  # of an elbow's mesh: around the pipe, and around the bend
_SEAM = 0.005  # radians that it stops short at each end: clash tests take faces that coincide for an overlap
_SHORTEST = 0.002  # metres; elbows with less between them meet face to face
_COLOUR = tint(PIPE, 0.75)


class Pipes:
    def __init__(self, model: Model, run: Run) -> None:
        self.model, self.run, self._keys = model, run, _keys_of(run.lines)
        self._disc, self._elbow = cache(model.disc), cache(self._elbow_map)
        self._identity = model.new("IfcCartesianTransformationOperator3D", None, None, model.point((0, 0, 0)))

    def add(self, line: Entry, within: Container) -> None:
        model, name, key = self.model, label(line.name or f"Line {line.line}"), self._keys[line.line]
        parts, ports = [], []
        for number, (kind, attributes, ends) in enumerate(self._parts(line, within), 1):
            part = model.root(kind, (key, number), Name=name, Tag=f"{line.line}.{number}", **attributes)
            pair = [self._port(part, direction, at) for direction, at in zip(("SINK", "SOURCE"), ends, strict=True)]
            model.root("IfcRelNests", part.GlobalId, RelatingObject=part, RelatedObjects=pair)
            parts.append(part)
            ports.append(pair)
        for (_, outlet), (inlet, _) in pairwise(ports):
            model.root("IfcRelConnectsPorts", outlet.GlobalId, RelatingPort=outlet, RelatedPort=inlet)
        system = model.root("IfcDistributionSystem", key, Name=name, LongName=label(f"{line.from_id} to {line.to_id}"))
        model.root("IfcRelAssignsToGroup", key, RelatedObjects=parts, RelatingGroup=system)
        facts = {"Line": line.line, "From": line.from_id, "To": line.to_id, "Size": line.size, "Module": line.scope}
        facts |= {
            "Service": line.service,
            "PipingClass": line.piping_class,
            "OutsideDiameter": Length(line.bare_diameter_m),
            "InsulationThickness": Length(line.insulation_m) if line.insulation_m else None,
            "RoutedLength": Length(line.routed_m),
            "Bends": line.bends,
        }
        model.describe([system, *parts], "Line", facts | {"RoutedCost": line.routed_cost})
        within.elements.extend(parts)

    def _parts(
        self, line: Entry, within: Container
    ) -> Iterator[tuple[str, Mapping[str, object], tuple[Entity, Entity]]]:
        """An elbow turns on half a diameter, which is all the room that a route is sure to have."""
        model, radius, points = self.model, line.diameter_m / 2, np.array(self.run.routes[line.line])
        steps = np.diff(points, axis=0)
        directions = np.round(steps / np.linalg.norm(steps, axis=1, keepdims=True))
        route = self.run.routes[line.line]
        first = short_of_shell(self.run, line.from_id, route[0], route[1], line.diameter_m)
        last = short_of_shell(self.run, line.to_id, route[-1], route[-2], line.diameter_m)
        for k, direction in enumerate(directions):
            start = points[k] + radius * direction * (k > 0)
            stop = points[k + 1] - radius * direction * (k + 1 < len(directions))
            if (length := float((stop - start) @ direction)) >= _SHORTEST:
                placement = model.placement(within, start, tuple(direction), tuple(np.roll(np.abs(direction), 1)))
                before, after = first * (k == 0), last * (k + 1 == len(directions))
                depth, position = length - before - after, model.axes((0, 0, before)) if before else None
                bodies = [model.extruded(self._disc(radius), depth, position)] if depth >= _SHORTEST else []
                shape = model.shape(bodies, _COLOUR)
                straight = {"ObjectPlacement": placement, "Representation": shape, "PredefinedType": "RIGIDSEGMENT"}
                yield "IfcPipeSegment", straight, (model.zero, model.axes((0, 0, length)))
            if k + 1 < len(directions):
                mapped = model.new("IfcMappedItem", self._elbow(radius), self._identity)
                placement = model.placement(within, stop, tuple(direction), tuple(directions[k + 1]))
                shape = model.shape([mapped], None, "MappedRepresentation")
                elbow = {"ObjectPlacement": placement, "Representation": shape, "PredefinedType": "BEND"}
                yield "IfcPipeFitting", elbow, (model.zero, model.axes((radius, 0, radius), (1, 0, 0), (0, 0, -1)))

    def _port(self, part: Entity, direction: str, at: Entity) -> Entity:
        placement = self.model.new("IfcLocalPlacement", part.ObjectPlacement, at)
        key = part.GlobalId, direction
        return self.model.root(
            "IfcDistributionPort", key, ObjectPlacement=placement, FlowDirection=direction, PredefinedType="PIPE"
        )

    def _elbow_map(self, radius: float) -> Entity:
        """From the origin along z, to along x. No corner lies on the inside of the bend, where it has no length."""
        around = [2 * math.pi * (k + 0.5) / _SIDES for k in range(_SIDES)]
        corners = [
            (radius - arm * math.cos(turn), radius * math.sin(angle), arm * math.sin(turn))
            for turn in np.linspace(_SEAM, math.pi / 2 - _SEAM, _STEPS + 1)
            for angle in around
            for arm in [radius * (1 - math.cos(angle))]
        ]
        faces = []
        for k in range(_STEPS * _SIDES):
            beside = k - k % _SIDES + (k + 1) % _SIDES
            faces += [(k, beside, beside + _SIDES), (k, beside + _SIDES, k + _SIDES)]
        last = _STEPS * _SIDES
        for k in range(1, _SIDES - 1):
            faces += [(0, k + 1, k), (last, last + k, last + k + 1)]
        model = self.model
        points = model.new("IfcCartesianPointList3D", corners)
        mesh = model.new("IfcTriangulatedFaceSet", points, None, True, (np.array(faces) + 1).tolist())
        return model.new("IfcRepresentationMap", model.zero, model.body([mesh], _COLOUR, "Tessellation"))


def _keys_of(lines: Sequence[Entry]) -> dict[int, object]:
    """A line is known by its name and its ends, wherever the list has it. Where these are shared, by more."""
    shared, seen = Counter((line.name, line.from_id, line.to_id) for line in lines), Counter[object]()
    keys: dict[int, object] = {}
    for line in lines:
        key: tuple[object, ...] = line.name, line.from_id, line.to_id
        if shared[line.name, line.from_id, line.to_id] > 1:
            key += line.size, line.from_side, line.to_side
        seen[key] += 1
        keys[line.line] = key, seen[key]
    return keys
