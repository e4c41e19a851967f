"""What the site's keys need of one another."""

from plotplan.formats.draft import Faults, Hint
from plotplan.plant.records.site import GATE, ROAD, Layers
from plotplan.plant.schema import Plant


def site_faults(plant: Plant, hint: Hint) -> Faults:
    site = plant.site
    for key, is_given in (("drawing_units", site.drawing_units), ("layers", site.layers != Layers())):
        if is_given and not site.drawing:
            yield ("site", "drawing"), f"is missing; site.{key} needs it"
    if site.boundary is None:
        for key in ("setback", "fence_overpressure"):
            if getattr(site, key):
                yield ("site", "boundary"), f"is missing; site.{key} needs it"
        if site.grid and site.grid.angle == "auto":
            yield ("site", "boundary"), "is missing; site.grid.angle: auto follows it. Or give the angle in degrees"
    if plant.upwind and site.wind_from is None:
        yield ("site", "wind_from"), "is missing; upwind needs it, in compass degrees such as 270 for a west wind"
    yield from _roads(plant, hint)


def _roads(plant: Plant, hint: Hint) -> Faults:
    if not plant.site.roads:
        for name in (name for name, settings in plant.modules.items() if "road" in settings.model_fields_set):
            yield ("site", "roads"), f"is missing; modules.{name}.road needs it. `roads: {{}}` takes every default"
        return
    types = {feature.type for feature in plant.site.features if feature.type}
    if types.isdisjoint((ROAD, GATE)) and any(plant.settings_of(item.module or "").road for item in plant.equipment):
        slip = next((f"; {name} is another type" for name in sorted(types) if hint(name, (ROAD, GATE))), "")
        yield ("site", "roads"), f"has nowhere to start from: no feature has the type road or gate{slip}"
