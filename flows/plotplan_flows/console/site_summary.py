"""What the commands print about a site: its fence, grid, features, roads, wind and overpressure limits."""

from collections.abc import Iterator, Sequence

import shapely

from plotplan.layout.layout import Layout
from plotplan.plant.records.site import GATE, RACK, ROAD
from plotplan.plant.schema import Plant
from plotplan.results.margins import limits_of, margins
from plotplan.results.text import bearing, counted, number

MOST_NAMED = 8


def of_site(plant: Plant) -> Iterator[str]:
    site = plant.site
    if site.boundary:
        setback = f", with a setback of {number(site.setback)} m" if site.setback else ""
        yield f"Fence: {len(site.boundary)} corners around {number(shapely.Polygon(site.boundary).area, 0)} m²{setback}"
    if site.grid:
        degrees, (east, north) = site.on_grid.grid
        turn = f"turned {number(abs(degrees), 3)}° {'anti' * (degrees > 0)}clockwise from" if degrees else "along"
        yield f"Plant grid: {turn} the survey's, with its origin at E {number(east, 3)}, N {number(north, 3)}"
    if site.features:
        yield f"Features: {_listed([*plant.features])}"
    for title, kind in (("Existing roads", ROAD), ("Gates", GATE), ("Existing racks", RACK)):
        if tags := [feature.id for feature in site.features if feature.type == kind]:
            yield f"{title}: {_listed(tags)}"
    if roads := site.roads:
        exempt = [name for name in plant.members if not plant.settings_of(name).road]
        served = f"every module but {_listed(exempt)}" if exempt else "every module"
        dead_ends = "" if roads.max_dead_end is None else f"; dead ends of at most {number(roads.max_dead_end)} m"
        yield f"New roads: {number(roads.width)} m wide, within {number(roads.reach)} m of {served}{dead_ends}"
    if site.wind_from is not None:
        yield f"Wind: from {bearing(site.wind_from)}"
    if limits := [f"{target or 'the fence'} {number(limit)} kPa" for target, limit in limits_of(plant).items()]:
        yield f"Overpressure limits: {_listed(limits)}"


def of_layout(plant: Plant, layout: Layout) -> Iterator[str]:
    if plant.features:
        yield f"The row for the site includes the lines and risk of its {counted(len(plant.features), 'feature')}."
    if repeats := [f"{name} repeats {names[0]}" for name, names in plant.repeats.items() if name != names[0]]:
        yield f"{_listed(repeats)}."
    if reached := [margin for margin in margins(plant, layout) if margin.strongest]:
        tightest = max(reached, key=lambda margin: margin.overpressure / margin.limit)
        load = tightest.strongest[0]
        yield (
            f"The tightest overpressure margin is {number(load.limit - load.overpressure)} kPa: "
            f"{load.target or 'the fence'} takes {number(load.overpressure)} of {number(load.limit)} kPa "
            f"from {_listed(tightest.sources)}, {number(load.distance, 1)} m away."
        )


def _listed(names: Sequence[str]) -> str:
    more = len(names) - MOST_NAMED
    return ", ".join(names[:MOST_NAMED]) + f" and {more:,} more" * (more > 0)
