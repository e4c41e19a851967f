"""Whether racks have room between the modules."""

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
