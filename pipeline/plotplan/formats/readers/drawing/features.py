"""The features, from what lies on their layers."""

from collections.abc import Collection, Iterator
from itertools import count
from typing import NamedTuple

from plotplan.formats import limits
from plotplan.formats.draft import Findings, Place, listed, point_text, quoted
from plotplan.formats.readers.drawing.fence import report_skipped
from plotplan.formats.readers.drawing.labels import Label
from plotplan.formats.readers.drawing.layers import FEATURES, GATES, RACKS, ROADS
from plotplan.formats.readers.drawing.naming import LabelMatcher
from plotplan.formats.readers.drawing.shapes import Layer, Shape
from plotplan.formats.readers.drawing.streets import gates_of, streets_of
from plotplan.plant.records.site import RACK, ROAD

MOST_LISTED = 20


class DrawnFeature(NamedTuple):
    id: str
    text: str  # that names it; the id, unless several shapes have this text or it goes by its type
    name: str
    shape: Shape

    @property
    def where(self) -> str:
        return f"{self.id} at {point_text(*(self.shape.points[0] if self.shape.type else self.shape.box[:2]))}"


def features_of(
    layers: dict[str, Layer], other_labels: list[Label], known: Collection[str], place: Place, findings: Findings
) -> list[DrawnFeature]:
    def tell(text: str, names: list[str]) -> None:
        if names:
            findings.notice(place, f"{text}: {listed(names, most=MOST_LISTED)}")

    layer = layers[FEATURES]
    report_skipped(
        layer.title, layer.skipped, [shape for shape in layer.shapes if not shape.is_closed], place, findings
    )
    by_role = {
        FEATURES: layer.closed_shapes(),
        ROADS: streets_of(layers[ROADS], ROAD, place, findings),
        RACKS: streets_of(layers[RACKS], RACK, place, findings),
        GATES: gates_of(layers[GATES], place, findings),
    }
    limits.at_most(limits.FEATURES, sum(map(len, by_role.values())), "features", place)
    for role, shapes in by_role.items():
        spare = LabelMatcher(shapes, layers[role].labels, known).assign(pass_on=True)
        tell(f"skipped on the layer {layers[role].title}, as naming no shape", [quoted(label.text) for label in spare])
    shapes = _without_copies(by_role.pop(FEATURES)) + [shape for shapes in by_role.values() for shape in shapes]
    shapes.sort(key=lambda shape: bool(shape.type) or shape.has_two_ends)  # what 1.1 read keeps its number
    nameless = [shape for shape in shapes if not shape.label]
    if nameless:
        LabelMatcher(shapes, other_labels, known).assign(pass_on=False)
    drawn = dict(zip(shapes, _identified(shapes, known), strict=True))
    tell("named by a text on another layer", [drawn[shape].id for shape in nameless if shape.label])
    unnamed = (drawn[shape] for shape in nameless if not shape.label and not shape.is_bare)
    tell("without a text, and so given an id", [each.where for each in unnamed])
    repeated = (each for shape, each in drawn.items() if shape.label and each.id != each.text)
    tell("numbered, as an earlier shape has the same text", [each.where for each in repeated])
    return [*drawn.values()]


def _without_copies(shapes: list[Shape]) -> list[Shape]:
    """A shape that was pasted onto itself, with or without its text, is one."""
    boxes = {shape: tuple(round(side, 3) for side in shape.box) for shape in shapes}
    named = {box: shape for shape, box in reversed(boxes.items()) if shape.label}
    kept: dict[object, Shape] = {}
    for shape, box in boxes.items():
        is_kept = shape.label or box not in named
        first = kept.setdefault((box, shape.label and shape.label.text), shape) if is_kept else named[box]
        if first is not shape:
            first.absorb(shape)
    return [*kept.values()]


def _identified(shapes: list[Shape], known: Collection[str]) -> Iterator[DrawnFeature]:
    """Of several lines, the first is the id and the rest describe it, unless the plant file uses them all as one."""
    texts = [shape.label.lines if shape.label else ("",) for shape in shapes]
    texts = [(" ".join(lines),) if " ".join(lines) in known else lines for lines in texts]
    taken = {lines[0] for lines in texts}
    numbers: dict[tuple[str, str], Iterator[int]] = {}
    for shape, (text, *rest) in zip(shapes, texts, strict=True):
        tag, stem = text, text or shape.type or "feature"
        if not text or (text, stem) in numbers:
            free = (f"{stem}-{number}" for number in numbers.setdefault((text, stem), count(1)))
            tag = next(tag for tag in free if tag not in taken)
        numbers.setdefault((text, stem), count(2))
        taken.add(tag)
        yield DrawnFeature(tag, text or shape.type or tag, " ".join(rest), shape)
