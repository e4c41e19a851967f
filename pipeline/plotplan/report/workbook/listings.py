"""What each sheet but the summary lists."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from math import dist, fsum
from operator import attrgetter
from typing import Any

from plotplan.formats.attributes import in_column_order
from plotplan.plant import sizes
from plotplan.report.take_off import grouped
from plotplan.report.workbook.listing import (
    COORDINATE,
    COUNT,
    GENERAL,
    HUNDREDTHS,
    MONEY,
    TENTHS,
    Column,
    Listing,
    Value,
)
from plotplan.results.run import Entry, Point, Run, area_box, road_of

_LABELS = ("Tag", "id"), ("Description", "name"), ("Type", "type")


class _Columns:
    """Makes the columns of these rows. Each takes its values from a column of theirs, or from a function."""

    def __init__(self, run: Run, rows: Sequence[Any]) -> None:
        self.run, self.rows = run, rows

    def __call__(self, header: str, of: str | Callable[[Any], Value], numbers: str = GENERAL) -> Column:
        return Column(header, [*map(attrgetter(of) if isinstance(of, str) else of, self.rows)], numbers)

    def summed(self, header: str, of: str | Callable[[Any], Value], numbers: str) -> Column:
        return self(header, of, numbers)._replace(is_summed=True)

    def money(self, header: str, of: str | Callable[[Any], Value]) -> Column:
        return self.summed(f"{header} ({self.run.summary.currency})", of, MONEY)

    def position(self, name: str, of: Callable[[Any], Point], in_survey: bool = True) -> list[Column]:
        points = [*map(of, self.rows)]
        axes = {"grid x": [x for x, _ in points], "grid y": [y for _, y in points]}
        if in_survey:
            points = [self.run.grid.in_survey(*point) for point in points]
            axes |= {"easting": [x for x, _ in points], "northing": [y for _, y in points]}
        return [Column(f"{name} {axis} (m)".strip().capitalize(), axes[axis], COORDINATE) for axis in axes]

    def attributes(self, kind: str, key: str = "id") -> Iterator[Column]:
        own: defaultdict[str, dict[str, Value]] = defaultdict(dict)
        for row in self.run.attributes[kind]:
            own[row.id][row.attribute] = row.value if row.number is None else row.number
        for name in in_column_order([*own.values()]):
            yield Column(name, [own[str(getattr(row, key))].get(name) for row in self.rows], is_the_users=True)


def listings(run: Run) -> dict[str, Listing]:
    """By title, in the order of their sheets. Some may have no rows."""
    makers = _equipment, _lines, _take_off, _modules, _racks, _roads, _hazards, _features, _violations
    return {listing.title: listing for listing in (make(run) for make in makers)}


def _equipment(run: Run) -> Listing:
    column = _Columns(run, [*run.items.values()])
    return Listing(
        "Equipment",
        [
            *(column(header, name) for header, name in _LABELS),
            column("Module", "module"),
            column("Floor", "floor"),
            *column.position("", lambda item: (item.site_x_m, item.site_y_m)),
            column("Elevation (m)", "elevation_m", COORDINATE),
            column("Length along", lambda item: "y" if (item.turns + item.module_turns) % 2 else "x"),
            *(column(f"{side.capitalize()} (m)", f"{side}_m", HUNDREDTHS) for side in ("length", "width", "height")),
            column.summed("Weight (kg)", "weight_kg", COUNT),
            column.money("Purchase cost", "purchase_cost"),
            *column.attributes("item"),
        ],
    )


def _estimated_metres(line: Entry) -> float:
    return line.horizontal_m + line.vertical_m


def _estimated_cost(line: Entry) -> float:
    return line.cost - (line.hook_up_cost or 0)


def _metres(line: Entry) -> float:
    return _estimated_metres(line) if line.routed_m is None else line.routed_m


def _cost(line: Entry) -> float:
    return _estimated_cost(line) if line.routed_cost is None else line.routed_cost


def _pipe(column: _Columns) -> list[Column]:
    """What tells one pipe from another."""
    return [
        column("Class", "piping_class"),
        column("Size", "size"),
        column("NPS (in)", lambda line: sizes.inches_or_none(line.size)),
        column("Outside diameter (mm)", lambda line: line.bare_diameter_m and 1000 * line.bare_diameter_m, TENTHS),
        column("Insulation (mm)", lambda line: 1000 * line.insulation_m or None, TENTHS),
    ]


def _lines(run: Run) -> Listing:
    column = _Columns(run, run.lines)
    return Listing(
        "Lines",
        [
            column("Line", "line"),
            column("Name", "name"),
            column("From", "from_id"),
            column("To", "to_id"),
            column("Module", "scope"),
            column("Service", "service"),
            *_pipe(column),
            column(f"Pipe price ({run.summary.currency}/m)", "pipe_cost_per_m", HUNDREDTHS),
            column.summed("Estimated length (m)", _estimated_metres, TENTHS),
            column.money("Estimated cost", _estimated_cost),
            column.summed("Routed length (m)", "routed_m", TENTHS),
            column.summed("Bends", "bends", COUNT),
            column.money("Routed cost", "routed_cost"),
            column.money("Hook-up", lambda line: line.hook_up_cost or None),
            column.money("All-in cost", lambda line: _cost(line) + (line.hook_up_cost or 0)),
            column("No route, because", "unrouted_because"),
            *column.attributes("line", "line"),
        ],
        frozen=2,
    )


def _take_off(run: Run) -> Listing:
    groups = grouped(run.lines)
    column = _Columns(run, groups)

    def added(of: Callable[[Entry], float], routed: bool | None = None) -> Callable[[list[Entry]], float | None]:
        def total(lines: list[Entry]) -> float | None:
            amounts = [of(line) for line in lines if routed in (None, line.routed_m is not None)]
            return fsum(amounts) if amounts else None

        return total

    kinds = _pipe(_Columns(run, [group[0] for group in groups]))
    kinds[1] = kinds[1]._replace(values=[size or "none" for size in kinds[1].values])
    return Listing(
        "Take-off",
        [
            *kinds,
            column.summed("Lines", len, COUNT),
            column.summed("Routed length (m)", added(_metres, routed=True), TENTHS),
            column.summed("Bends", added(attrgetter("bends"), routed=True), COUNT),
            *[column.summed("Lines without a route", added(lambda line: 1, routed=False), COUNT)] * run.is_routed,
            column.summed(f"Estimated length{' of those' * run.is_routed} (m)", added(_metres, routed=False), TENTHS),
            column.money("Cost", added(_cost)),
        ],
        frozen=2,
    )


def _modules(run: Run) -> Listing:
    column = _Columns(run, [*run.modules.values()])

    def weights(module: Entry) -> list[float]:
        return [item.weight_kg for item in run.members[module.module] if item.weight_kg is not None]

    def unweighed(module: Entry) -> int | None:
        return len(run.members[module.module]) - len(weights(module)) or None

    return Listing(
        "Modules",
        [
            column("Module", "module"),
            column("Same as", "same_as"),
            *column.position("Centre", lambda module: area_box(module).centre, in_survey=False),
            column("Length (m)", "length_m", HUNDREDTHS),
            column("Width (m)", "width_m", HUNDREDTHS),
            column("Floors built", "floors_built"),
            column("Floor height (m)", "floor_height_m", HUNDREDTHS),
            column.summed("Footprint (m²)", lambda module: module.length_m * module.width_m, TENTHS),
            column.summed("Deck area (m²)", lambda each: each.length_m * each.width_m * each.floors_built, TENTHS),
            column.summed("Items", lambda module: len(run.members[module.module]), COUNT),
            column.summed("Equipment weight (kg)", lambda each: fsum(weights(each)) if weights(each) else None, COUNT),
            column.summed("Items without a weight", unweighed, COUNT),
            column("Weight limit (kg)", "max_weight_kg", COUNT),
            column.money("Purchase cost", lambda each: fsum(item.purchase_cost for item in run.members[each.module])),
            column.money("Land and floors", lambda module: run.costs[module.module].land_cost),
        ],
    )


def _racks(run: Run) -> Listing:
    column = _Columns(run, run.racks)

    def end(rack: Entry, share: int) -> Point:
        box = area_box(rack)
        x, y = box.centre
        return (box.x + share * box.length, y) if rack.axis == "x" else (x, box.y + share * box.width)

    return Listing(
        "Racks",
        [
            column("Rack", "rack"),
            *column.position("Start", lambda rack: end(rack, 0), in_survey=False),
            *column.position("End", lambda rack: end(rack, 1), in_survey=False),
            column("Width (m)", "width_m", HUNDREDTHS),
            column("Pipes above (m)", "low_m", HUNDREDTHS),
            column("Pipes below (m)", "high_m", HUNDREDTHS),
            column.summed("Length (m)", lambda rack: dist(end(rack, 0), end(rack, 1)), TENTHS),
            column.money("Cost", "cost"),
        ],
    )


def _roads(run: Run) -> Listing:
    column = _Columns(run, run.roads)
    return Listing(
        "Roads",
        [
            column("Road", "road"),
            *column.position("Start", lambda road: road_of(road).start, in_survey=False),
            *column.position("End", lambda road: road_of(road).end, in_survey=False),
            column("Width (m)", "width_m", HUNDREDTHS),
            column.summed("Length (m)", lambda road: road_of(road).length, TENTHS),
            column.money("Cost", "cost"),
        ],
    )


def _hazards(run: Run) -> Listing:
    column = _Columns(run, [*run.hazards.values()])
    return Listing(
        "Hazards",
        [
            column("Tag", "id"),
            column("Description", lambda hazard: run.things[hazard.id].name),
            column("Module", "module"),
            column("Radius (m)", "radius_m", TENTHS),
            column("Protection", "protection"),
            column("Credit", "protection_credit", COORDINATE),
            column("Likelihood", "likelihood", "0.0000"),
            column("Damage factor", "damage_factor", COORDINATE),
            column(f"Exposed value ({run.summary.currency})", "exposed_value", MONEY),
            column.money("Protection cost", "protection_cost"),
            column.money("Expected loss", "probable_damage"),
        ],
    )


def _features(run: Run) -> Listing:
    column = _Columns(run, [*run.features.values()])
    return Listing(
        "Features",
        [
            *(column(header, name) for header, name in _LABELS),
            *column.position("", lambda feature: (feature.site_x_m, feature.site_y_m)),
            column("Extent along x (m)", "site_length_m", HUNDREDTHS),
            column("Extent along y (m)", "site_width_m", HUNDREDTHS),
            column("Height (m)", "height_m", HUNDREDTHS),
            column.money("Value", "purchase_cost"),
            *column.attributes("feature"),
        ],
    )


def _violations(run: Run) -> Listing:
    column = _Columns(run, run.violations)
    return Listing(
        "Violations",
        [
            column("Violation", "violation"),
            column("Rule", "rule"),
            column("Concerns", lambda violation: ", ".join(json.loads(violation.ids))),
            column("What is wrong", "message"),
        ],
    )
