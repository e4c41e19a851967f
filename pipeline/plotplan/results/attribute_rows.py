"""The user's own columns, as rows of one table."""

from collections.abc import Iterator

from plotplan.plant.schema import Plant
from plotplan.results.rows import Row


def attribute_rows(plant: Plant) -> Iterator[Row]:
    owners = [
        *(("item", item.id, None, item.attributes) for item in plant.equipment),
        *(("feature", feature.id, None, feature.attributes) for feature in plant.site.features),
        *(("line", str(number), number, line.attributes) for number, line in enumerate(plant.connections, 1)),
    ]
    for kind, tag, line, attributes in owners:
        for name, value in (attributes or {}).items():
            text, number = (value, None) if isinstance(value, str) else (f"{value:.15g}", value)
            yield {"kind": kind, "id": tag, "line": line, "attribute": name, "value": text, "number": number}
