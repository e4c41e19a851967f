"""GraphML, whose attributes are single values: a nested key gets a dotted name."""

import io
import re

from plotplan.formats.attributes import ATTRIBUTES
from plotplan.formats.draft import Document, quoted
from plotplan.formats.keys import Key, key_of
from plotplan.formats.tables import CIRCLE, FLUID_SERVICE
from plotplan.formats.writers.document import flattened
from plotplan.plant.records.site import Feature
from plotplan.plant.schema import Item, Line, Plant

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]")


def graphml_bytes(document: Document) -> bytes:
    import networkx as nx

    settings = {key: value for key, value in document.items() if key not in ("equipment", "connections")}
    settings["site"] = site = dict(document.get("site", {}))
    features = site.pop("features", ())
    graph = nx.MultiDiGraph(**_attributes(settings, key_of(Plant)))
    for item in document["equipment"]:
        attributes = _attributes(item, key_of(Item))
        graph.add_node(attributes.pop("id"), **attributes)
    for feature in features:
        attributes = _attributes(feature, key_of(Feature))
        attributes = {CIRCLE if name == "diameter" else name: value for name, value in attributes.items()}
        graph.add_node(attributes.pop("id"), feature=True, **attributes)
    has_names = any(line.get("name") for line in document.get("connections", ()))
    for position, line in enumerate(document.get("connections", ())):
        attributes = _attributes(line, key_of(Line))
        if "service" in attributes and not has_names:
            attributes[FLUID_SERVICE] = attributes.pop("service")
        graph.add_edge(attributes.pop("from"), attributes.pop("to"), position, **attributes)
    stream = io.BytesIO()
    nx.write_graphml_xml(graph, stream)
    return stream.getvalue()


def _attributes(record: Document, key: Key) -> Document:
    attributes = {}
    for path, value in flattened(record, key):
        if isinstance(value, str) and _NOT_IN_XML.search(value):
            raise ValueError(f"GraphML cannot hold the control character in {quoted(value)}")
        if path[0] == ATTRIBUTES:
            attributes[".".join(path)] = value if isinstance(value, str) else float(value)
        elif value is not None:
            # GraphML declares one type for each attribute, so 3 and 3.5 must both be floats; or text beside 110%.
            kind = str if key.at(path).takes_percent or key.at(path).words else float
            attributes[".".join(path)] = kind(value) if key.at(path).kind == "number" else value
    return attributes
