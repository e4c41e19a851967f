"""Graphs: nodes are items or features, edges are lines, and the graph's own attributes are the settings."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple
from xml.etree.ElementTree import Element

from plotplan.formats import limits
from plotplan.formats.attributes import add_attributes, attribute_names
from plotplan.formats.checking.coercion import Coercion
from plotplan.formats.draft import Findings, Node, Place, input_error, listed
from plotplan.formats.keys import Key
from plotplan.formats.readers.objects import node_of
from plotplan.formats.readers.tabular.grid import record_of
from plotplan.formats.readers.tabular.headers import match_columns
from plotplan.formats.readers.tabular.settings import read_settings
from plotplan.formats.readers.xml_file import place_of
from plotplan.formats.tables import EQUIPMENT, FEATURES, LINES, Table

if TYPE_CHECKING:
    import networkx as nx

_NO_FLOOR_SPACE = re.compile(r"(raw ?material|feed|(output)? ?product|mix(er|ing ?unit)|splitt(er|ing ?unit))[-_ ]?\d*")


class _Part(NamedTuple):
    """A node or an edge."""

    attributes: dict[str, Node]
    place: Place
    key: object = None


def read_networkx(graph: "nx.Graph", findings: Findings) -> Node:
    place = Place("graph")
    limits.at_most(limits.ITEMS, graph.number_of_nodes(), "items", place)
    limits.at_most(limits.LINES, graph.number_of_edges(), "lines", place)

    def part(attributes: dict[object, object], key: object = None) -> _Part:
        return _Part(node_of(attributes, place).value, place, key)

    # networkx keeps a GraphML file's defaults among the graph's attributes, without applying them.
    settings = dict(graph.graph)
    of_nodes, of_edges = settings.pop("node_default", {}), settings.pop("edge_default", {})
    nodes = [part(of_nodes | attributes | {"id": tag}) for tag, attributes in graph.nodes(data=True)]
    edges = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    lines = [part(of_edges | edge[-1] | {"from": edge[0], "to": edge[1]}, *edge[2:-1]) for edge in edges]
    if all(str(line.attributes["id"].value).isdecimal() for line in lines if "id" in line.attributes):
        for line in lines:  # networkx keeps the numbers of a GraphML file's edges there
            line.attributes.pop("id", None)
    return _draft(part(settings), nodes, lines, graph.is_directed(), findings)


def read_graphml(root: Element, findings: Findings) -> Node:
    graphs = list(root.iter("graph"))
    if len(graphs) != 1 or root.find(".//hyperedge") is not None:
        raise input_error(place_of(root), "a plant is exactly one graph, without groups or hyperedges")
    keys = {key.get("id"): key for key in root.findall("key")}
    defaults = {kind: dict(_defaults(root, kind)) for kind in ("graph", "node", "edge")}

    def part(element: Element, **own: str) -> _Part:
        place = place_of(element)
        attributes = defaults[element.tag] | dict(_data(element, keys, findings))
        attributes |= {name: Node(element.get(attribute), place) for attribute, name in own.items()}
        return _Part(attributes, place, element.get("id"))

    graph = graphs[0]
    nodes = [part(node, id="id") for node in graph.findall("node")]
    edges = [part(edge, source="from", target="to") for edge in graph.findall("edge")]
    return _draft(part(graph), nodes, edges, graph.get("edgedefault") != "undirected", findings)


def _defaults(root: Element, kind: str) -> Iterator[tuple[str, Node]]:
    for key in root.findall("key"):
        if key.get("for", "all") in (kind, "all") and (default := key.find("default")) is not None:
            yield _name(key), Node(default.text, place_of(default), untyped=_is_numeric(key))


def _data(element: Element, keys: dict[str | None, Element], findings: Findings) -> Iterator[tuple[str, Node]]:
    seen = set()
    for data in element.findall("data"):
        key = keys.get(data.get("key"))
        if key is None or key in seen:
            cause = "is not declared" if key is None else "is given twice"
            findings.problem(place_of(data), f"{element.get('id', element.tag)}: the key {data.get('key')} {cause}")
        elif len(data) == 0 and (data.text or "").strip():  # editors keep their drawings in child elements
            seen.add(key)
            yield _name(key), Node(data.text, place_of(data), untyped=_is_numeric(key))


def _is_numeric(key: Element) -> bool:
    return key.get("attr.type") in ("int", "integer", "long", "float", "double")


def _name(key: Element) -> str:
    return key.get("attr.name") or key.get("id") or ""


def _draft(graph: _Part, nodes: list[_Part], edges: list[_Part], directed: bool, findings: Findings) -> Node:
    draft = read_settings(graph.attributes.items(), graph.place, findings)
    nodes, features = _items_and_features(nodes, findings)
    for table, parts in ((EQUIPMENT, nodes), (FEATURES, features), (LINES, _in_order(edges))):
        records = Node(_records(parts, table, findings), graph.place)
        if (parts or table is not FEATURES) and not draft.put(table.path, records):
            findings.problem(graph.place, f"{'.'.join(table.path)}: a graph holds these as nodes and edges")
    if edges and not directed:
        findings.notice(graph.place, "the graph is undirected, so each line flows from the end that is named first")
    tags = [str(node.attributes["id"].value) for node in nodes if len(node.attributes) == 1]
    if streams := [tag for tag in tags if _NO_FLOOR_SPACE.fullmatch(tag.lower())]:
        text = f"every node is an item; by their names, {listed(streams, most=30)} may take no floor space"
        findings.notice(graph.place, text)
    return draft


def _items_and_features(nodes: list[_Part], findings: Findings) -> tuple[list[_Part], list[_Part]]:
    """A node is a feature if its attribute `feature` is true."""
    items: list[_Part] = []
    features: list[_Part] = []
    for node in nodes:
        marks = [node.attributes.pop(name) for name in [*node.attributes] if name.strip().lower() == "feature"]
        flags = Coercion("", findings)
        (features if any(flags.read(Key("flag"), mark) for mark in marks) else items).append(node)
        for _, text in flags.faults:
            findings.problem(marks[0].place, f"{str(node.attributes['id'].value)[:200]}, feature: {text}")
    return items, features


def _in_order(edges: list[_Part]) -> list[_Part]:
    """Keys that number all the edges give back the order of the lines, which networkx does not keep."""
    keys = [str(edge.key) for edge in edges]
    numbered = len(set(keys)) == len(keys) and all(re.fullmatch(r"[0-9]{1,9}", key) for key in keys)
    return sorted(edges, key=lambda edge: int(str(edge.key))) if numbered else edges


def _records(parts: list[_Part], table: Table, findings: Findings) -> list[Node]:
    headers: dict[str, tuple[str, Place]] = {}
    for part in parts:
        for name, node in part.attributes.items():
            headers.setdefault(name, (name, node.place))
    columns = match_columns(headers, table, findings)
    titles = attribute_names({name: name for name in sorted(headers, key=lambda name: name in columns)})
    records = []
    for part in parts:
        cells = {name: replace(node, title=titles[name]) for name, node in part.attributes.items()}
        read = {columns[name]: node for name, node in cells.items() if name in columns}
        records.append(record_of(read, table, part.place, findings))
        add_attributes(records[-1], [node for name, node in cells.items() if name not in columns])
    return records
