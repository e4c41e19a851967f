"""What sizes, classes and routing add to the result tables."""

from itertools import pairwise

from plotplan.layout.pipework import Pipework, price_pipework, price_rack, price_route
from plotplan.plant import sizes
from plotplan.plant.records.piping import class_key
from plotplan.plant.schema import Plant
from plotplan.results.rows import Row
from plotplan.results.site_rows import box_columns

_ENDS = "x0_m", "y0_m", "z0_m", "x1_m", "y1_m", "z1_m"


def add_pipework(rows: dict[str, list[Row]], plant: Plant, pipework: Pipework | None) -> None:
    piping = plant.piping
    spelt = {class_key(line.piping_class): line.piping_class for line in reversed(plant.connections)}
    for line, row in zip(plant.connections, rows["connections"], strict=True):
        nominal = sizes.inches_or_none(line.size)
        row["size"] = sizes.label(nominal) if nominal else None
        row["bare_diameter_m"] = bare = line.diameter or (piping.diameter if piping else None)
        row["diameter_m"] = round(bare + 2 * line.insulation, 9) if bare and line.insulation else bare
        row |= {"service": line.service, "piping_class": spelt[class_key(line.piping_class)]}
        row |= {"insulation_m": line.insulation, "pipe_cost_per_m": line.pipe_cost}
    if not (piping and pipework):
        return
    priced, lines = price_pipework(plant, pipework), rows["connections"]
    rows["runs"][0] |= {
        "routed_cost": priced.cost,
        "rack_cost": priced.rack_cost,
        "unrouted_lines": len(pipework.causes),
        "routing_seconds": pipework.seconds,
    }
    for k, (metres, bends, cost) in priced.lines.items():
        alone = price_route(plant.connections[k], piping, pipework.alone[k]).cost
        lines[k] |= {"routed_m": metres, "bends": bends, "routed_cost": cost, "alone_cost": alone}
    for k, cause in pipework.causes.items():
        lines[k]["unrouted_because"] = cause
    rows["routes"] = [
        {"line": k + 1, "segment": number, "diameter_m": lines[k]["diameter_m"], **dict(zip(_ENDS, a + b, strict=True))}
        for k, route in pipework.routes.items()
        for number, (a, b) in enumerate(pairwise(route), 1)
    ]
    heights = {"low_m": piping.rack.low, "high_m": piping.rack.high}
    rows["racks"] = [
        {"rack": number, "cost": price_rack(rack, piping.rack), "axis": "xy"[rack.along], **box_columns(rack.box)}
        | {"width_m": rack.width, **heights}
        for number, rack in enumerate(pipework.racks, 1)
    ]
