"""The room that new racks and roads need."""

from plotplan.plant.schema import Plant


def rack_too_wide(plant: Plant) -> str | None:
    """It matters only if a line joins two modules. Items without a label are not yet in any."""
    if not plant.piping or (width := plant.piping.rack.on_offer[0].width) <= plant.site.module_gap:
        return None
    for line in plant.connections:
        modules = {item.module for tag in (line.source, line.target) if (item := plant.items.get(tag))}
        if len(modules - {None}) == 2:
            remedy = "add a narrower size" if plant.piping.rack.sizes else "lower piping.rack.width"
            return (
                f"a rack {width:g} m wide does not fit between modules that keep {plant.site.module_gap:g} m apart; "
                f"raise site.module_gap, or {remedy}"
            )
    return None


def gaps_to(plant: Plant, kind: str) -> dict[str, float]:
    """By item and feature, what `spacing` asks of new racks or new roads: `kind` is their type."""
    gaps: dict[str, float] = {}
    for rule in plant.spacing:
        for own, other in (rule.between, rule.between[::-1]):
            for tag in plant.named.get(other, ()) if own == kind else ():
                if tag in plant.items or plant.features[tag].type != own:
                    gaps[tag] = max(rule.gap, gaps.get(tag, 0))
    return gaps
