"""From a traced network to what gets built: racks that do not overlap, and roads."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import networkx as nx
import numpy as np
import shapely
from numpy.typing import NDArray

from plotplan.layout.roads import Road
from plotplan.plant.orientation import Pair
from plotplan.solvers.compiled.state import Records
from plotplan.streets.pricing import gives_way
from plotplan.streets.problem import LEGS, NOBODY, PIECES, RACK, ROAD, TOUCH, Network, Piece, Rectangle, StreetData

Rectangles = NDArray[np.float64]


class PlannedRack(NamedTuple):
    ground: Rectangle
    axis: int
    only: frozenset[int] = frozenset()  # owners at which each line on it must end, as it stands by their exemption
    exists: bool = False

    @property
    def span(self) -> Pair:
        return self.ground[self.axis], self.ground[self.axis + 2]

    def over(self, start: float, stop: float) -> "PlannedRack":
        x0, y0, x1, y1 = self.ground
        return self._replace(ground=(x0, start, x1, stop) if self.axis else (start, y0, stop, y1))


class _Zone(NamedTuple):
    """Ground that only one owner's lines may pass."""

    owner: int
    shape: shapely.Geometry
    foreign: Rectangles  # the legs of all other lines


def pieces_of(network: Network) -> list[Piece]:
    rows = network.pieces[: network.counts[PIECES]]
    return [Piece(*row) for row in zip(*(rows[name].tolist() for name in Piece._fields), strict=True)]


def roads_of(network: Network, datum: Pair) -> tuple[Road, ...]:
    def point(piece: Piece, along: float) -> Pair:
        x, y = (piece.at, along) if piece.axis else (along, piece.at)
        return round(datum[0] + x, 9), round(datum[1] + y, 9)

    roads = (piece for piece in pieces_of(network) if piece.kind == ROAD)
    return tuple(Road(point(piece, piece.start), point(piece, piece.stop), 2 * piece.half) for piece in roads)


def waypoint(data: StreetData, network: Network, w: int, end: int) -> Pair:
    """The first point of a rack's way that its lines must pass, wherever in their module they begin."""
    way, tips = network.ways[w], network.courses["tips"][w]
    k, port = end * (way["legs"] - 1), data.ports[way["ends"][end]]
    axis, at, along = (way["axis"] + k) % 2, way["at"][k], tips[end]
    if not port["low"][1 - axis] <= at <= port["high"][1 - axis]:  # they may join it anywhere along the module
        along = way["at"][k + 1 - 2 * end] if way["legs"] > 1 else tips[1 - end]
    return (float(at), float(along)) if axis else (float(along), float(at))


def legs_of(network: Network) -> tuple[NDArray[np.int64], Rectangles]:
    """Those on new racks: the way of each, and its ground."""
    ways, grounds = [], []
    for piece in (piece for piece in pieces_of(network) if piece.kind == RACK):
        whole = PlannedRack((*piece.low, *piece.high), piece.axis)
        for leg in network.legs[: network.counts[LEGS]][network.order[slice(*piece.legs)]]:
            ways.append(leg["way"])
            grounds.append(whole.over(leg["low"], leg["high"]).ground)
    return np.array(ways, np.int64), np.reshape(grounds, (-1, 4))


def racks_of(data: StreetData, network: Network) -> list[PlannedRack]:
    """The existing ones too."""
    ways, legs = legs_of(network)
    owners, exempt = data.ends["owner"].reshape(-1, 2)[ways], data.obstacles["exempt"]
    zones = [
        _Zone(owner, _shape(data.obstacles[exempt == owner]), legs[(owners != owner).all(axis=1)])
        for owner in np.unique(exempt[exempt != NOBODY]).tolist()
    ]
    racks = _without_overlaps([each for each in pieces_of(network) if each.kind == RACK], zones)
    for zone in zones:
        racks = [part for rack in racks for part in _with_exemption(rack, *zone)]
    return racks


def overlapping(rectangles: Rectangles, other: Iterable[float], margin: float = -TOUCH) -> list[int]:
    x0, y0, x1, y1 = other
    apart = np.maximum(rectangles[:, :2] - (x1, y1), (x0, y0) - rectangles[:, 2:]).max(axis=1, initial=-np.inf)
    return [*map(int, np.flatnonzero(apart < margin))]


def _without_overlaps(pieces: list[Piece], zones: list[_Zone]) -> list[PlannedRack]:
    """Each is cut back to the sides of those that it gives way to. Where that goes round in a ring, one goes first."""
    grounds, wins = np.reshape([(*piece.low, *piece.high) for piece in pieces], (-1, 4)), nx.DiGraph()
    wins.add_nodes_from(range(len(pieces)))
    for p, piece in enumerate(pieces):
        for q in (q for q in overlapping(grounds[:p], grounds[p]) if piece.size != NOBODY):
            is_cut = piece.axis == pieces[q].axis or _is_cut(piece, pieces[q], zones)
            wins.add_edge(*((q, p) if is_cut else (p, q)))
    rings, kept, grounds = nx.condensation(wins), list[PlannedRack](), np.zeros((0, 4))
    for piece in (pieces[p] for ring in nx.topological_sort(rings) for p in sorted(rings.nodes[ring]["members"])):
        rack = PlannedRack((*piece.low, *piece.high), piece.axis, exists=piece.size == NOBODY)
        taken = [] if rack.exists else grounds[overlapping(grounds, rack.ground)][:, rack.axis :: 2].tolist()
        parts = [rack.over(*span) for span in _less(rack.span, taken)]
        kept, grounds = kept + parts, np.vstack([grounds, *(part.ground for part in parts)])
    return kept


def _is_cut(a: Piece, b: Piece, zones: list[_Zone]) -> bool:
    """Of two that meet, the first. Where it would then carry other lines into a zone, the other is cut after all."""
    cut, whole = (a, b) if gives_way(a, b) else (b, a)
    junction = PlannedRack((*whole.low, *whole.high), whole.axis).over(cut.low[whole.axis], cut.high[whole.axis]).ground
    is_barred = whole.size != NOBODY and any(
        overlapping(zone.foreign, junction) and zone.shape.intersects(shapely.box(*junction)) for zone in zones
    )
    return (cut is a) != is_barred


def _shape(obstacles: Records) -> shapely.Geometry:
    """A little too large, as a buffer's corners are cut."""
    boxes, edges = obstacles[obstacles["is_box"]], obstacles[~obstacles["is_box"]]
    segments = shapely.linestrings(np.stack([edges["start"], edges["end"]], axis=1))
    parts = *shapely.box(*boxes["low"].T, *boxes["high"].T), *shapely.buffer(segments, 1.005 * edges["margin"])
    return shapely.union_all(parts).buffer(-2 * TOUCH, join_style="mitre")


def _with_exemption(
    rack: PlannedRack, owner: int, zone: shapely.Geometry, foreign: Rectangles
) -> Iterator[PlannedRack]:
    """A stretch that stands in the owner's zone becomes a piece of its own, which other owners' lines keep off."""
    own = []
    if not rack.exists and zone.intersects(shapely.box(*rack.ground)):
        spans = _less(rack.span, foreign[overlapping(foreign, rack.ground)][:, rack.axis :: 2].tolist())
        own = [span for span in spans if zone.intersects(shapely.box(*rack.over(*span).ground))]
    yield from (rack.over(*span)._replace(only=rack.only | {owner}) for span in own)
    yield from (rack.over(*span) for span in _less(rack.span, own))


def _less(span: Pair, others: Iterable[Pair]) -> list[Pair]:
    parts, reached = [], span[0]
    for start, stop in [*sorted(map(tuple, others)), (span[1], span[1])]:
        if min(start, span[1]) > reached + 10 * TOUCH:
            parts.append((reached, min(start, span[1])))
        reached = max(reached, stop)
    return parts
