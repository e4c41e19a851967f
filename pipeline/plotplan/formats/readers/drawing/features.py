"""The features, from what lies on the layer FEATURES."""

from collections.abc import Collection, Iterator
from itertools import count
from typing import NamedTuple

import shapely

from plotplan.formats import limits
from plotplan.formats.draft import Findings, Place, listed, point_text, quoted
from plotplan.formats.readers.drawing.fence import report_skipped
from plotplan.formats.readers.drawing.labels import Label
from plotplan.formats.readers.drawing.naming import LabelMatcher
from plotplan.formats.readers.drawing.shapes import TOUCHING, Bounds, Layer, Shape

_MOST_LISTED = 20


class DrawnFeature(NamedTuple):
    id: str
    text: str  # that names it; the id, unless several shapes have this text
    name: str
    box: Bounds
    geometry: shapely.Geometry  # its true shape, with curves as chords


def features_of(
    layer: Layer, other_labels: list[Label], known: Collection[str], place: Place, findings: Findings
) -> list[DrawnFeature]:
    report_skipped("FEATURES", layer.skipped, [shape for shape in layer.shapes if not shape.is_closed], place, findings)
    shapes = layer.closed_shapes()
    limits.at_most(limits.FEATURES, len(shapes), "features", place)

    def tell(text: str, names: list[str]) -> None:
        if names:
            findings.notice(place, f"{text}: {listed(names, most=_MOST_LISTED)}")

    spare = LabelMatcher(shapes, layer.labels, known).assign(pass_on=True)
    shapes = _without_copies(shapes)
    nameless = [shape for shape in shapes if not shape.label]
    if nameless:
        LabelMatcher(shapes, other_labels, known).assign(pass_on=False)
    drawn = dict(zip(shapes, _identified(shapes, known), strict=True))
    tell("skipped on the layer FEATURES, as naming no shape", [quoted(label.text) for label in spare])
    tell("named by a text on another layer", [drawn[shape].id for shape in nameless if shape.label])
    tell("without a text, and so given an id", [_at(drawn[shape]) for shape in nameless if not shape.label])
    tell(
        "numbered, as an earlier shape has the same text",
        [_at(each) for each in drawn.values() if each.id != each.text],
    )
    tell("taken as their bounding boxes", [each.id for shape, each in drawn.items() if not _is_a_box(shape)])
    return [*drawn.values()]


def _at(feature: DrawnFeature) -> str:
    return f"{feature.id} at {point_text(*feature.box[:2])}"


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
    numbers: dict[str, Iterator[int]] = {"": count(1)}
    for shape, (text, *rest) in zip(shapes, texts, strict=True):
        tag = text
        if text in numbers:
            tag = next(tag for number in numbers[text] if (tag := f"{text or 'feature'}-{number}") not in taken)
        numbers.setdefault(text, count(2))
        taken.add(tag)
        yield DrawnFeature(tag, text or tag, " ".join(rest), shape.box, shape.geometry)


def _is_a_box(shape: Shape) -> bool:
    length, width = shape.box[2] - shape.box[0], shape.box[3] - shape.box[1]
    return shape.kind != "INSERT" and length * width - shape.geometry.area <= TOUCHING * (length + width)
