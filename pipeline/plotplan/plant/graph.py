"""The plant as a networkx graph."""

import networkx as nx

from plotplan.plant.schema import Plant


def to_graph(plant: Plant) -> nx.MultiDiGraph:
    """Items and features are nodes, lines are edges, and all other settings are in `graph.graph`.

    Only a feature has the attribute `feature`, which is true.
    An edge's key is its line's position in the plant, since networkx itself groups edges by node.
    """
    document = plant.document()
    equipment, connections = document.pop("equipment"), document.pop("connections")
    features = document["site"].pop("features")
    for feature in features:
        if "diameter" in feature:  # as an attribute, that stands in for a length and a width
            feature["circle_diameter"] = feature.pop("diameter")
    for line in connections:
        if "service" in line:  # where no edge has a name, that would stand in for one
            line.setdefault("name", None)
    graph = nx.MultiDiGraph(**document)
    graph.add_nodes_from((item.pop("id"), item) for item in equipment)
    graph.add_nodes_from(((feature.pop("id"), feature) for feature in features), feature=True)
    graph.add_edges_from((line.pop("from"), line.pop("to"), key, line) for key, line in enumerate(connections))
    return graph
