"""What the commands print about routed pipes."""

from collections.abc import Iterator

from plotplan.layout.pipework import Pipework, price_pipework
from plotplan.layout.pricing import Pricing
from plotplan.plant.records.site import SITE
from plotplan.plant.schema import Plant
from plotplan.results.text import counted, money, number


def of_pipework(plant: Plant, pricing: Pricing, pipework: Pipework | None) -> Iterator[str]:
    if not pipework:
        return
    priced = price_pipework(plant, pipework)
    metres = sum(each.metres for each in priced.lines.values())
    bends = sum(each.bends for each in priced.lines.values())
    estimates = (pricing.lines[position] for position in priced.lines)
    estimate = sum(line.cost - plant.prices.hook_up * (line.scope == SITE) for line in estimates)
    has_sides = any(line.from_side or line.to_side for line in plant.connections)
    share = f"{len(priced.lines):,} of {counted(len(plant.connections), 'line')}"
    yield (
        f"Routed {share} in {number(pipework.seconds, 1)} s: "
        f"{number(metres, 1)} m and {counted(bends, 'bend')} for {money(priced.cost)}, against {money(estimate)} "
        f"from {'nozzle to nozzle' if has_sides else 'centre to centre'}."
    )


def document(plant: Plant, pipework: Pipework | None) -> dict[str, object]:
    if not pipework:
        return {}
    priced = price_pipework(plant, pipework)
    return {
        "routed_cost": priced.cost,
        "rack_cost": priced.rack_cost,
        "unrouted_lines": len(pipework.causes),
        "unrouted": [{"line": k + 1, "cause": cause} for k, cause in pipework.causes.items()],
    }
