"""What hovering tells. The page shows it as plain text."""

from typing import NamedTuple

from plotplan.plant.grid import Grid
from plotplan.report import outlines
from plotplan.report.drawing.painter import access_key, reach_key, tip_key
from plotplan.report.html import sentences
from plotplan.results.run import Entry, Run, item_box, road_of, row_of
from plotplan.results.text import counted, money, number, percent, sides, significant


class Tip(NamedTuple):
    title: str
    subtitle: str
    facts: list[tuple[str, str]]


def tooltips(run: Run) -> dict[str, Tip]:
    return {
        **{tip_key("item", tag): _item(run, item) for tag, item in run.items.items()},
        **{tip_key("line", line.line): _line(run, line) for line in run.lines},
        **{tip_key("rack", rack.rack): _rack(run, rack) for rack in run.racks},
        **{tip_key("road", road.road): _road(run, road) for road in run.roads},
        **{tip_key("module", name): _module(run, module) for name, module in run.modules.items()},
        **{access_key(space): _access(space) for space in run.access_spaces},
        **{
            tip_key("opening", tag): Tip("Open deck", f"{tag} has nothing above it", [])
            for tag, item in run.items.items()
            if item.open_above
        },
        tip_key("zone", "keep_out"): Tip("Keep-out", "No item or clearance enters it", []),
        tip_key("zone", "maintenance_strip"): Tip("Maintenance strip", "Kept empty on every floor", []),
        **(_surroundings(run) if run.has_surroundings else {}),
    }


def _surroundings(run: Run) -> dict[str, Tip]:
    enclosed = ("Encloses", f"{number(outlines.fenced(run).area, 0)} m²")
    return {
        **{tip_key("item", tag): _feature(run, feature) for tag, feature in run.features.items()},
        **{
            reach_key(tag, scenario): Tip(
                f"Reach of {tag}{f': {scenario}' if scenario else ''}", f"Its damage ends at {sides(radius)}", []
            )
            for tag, scenario, radius in outlines.reaches_of_features(run)
        },
        **{
            tip_key("contour", limit): Tip(f"{number(limit)} kPa", "Within this line, some blast exceeds it", [])
            for limit in sorted({row.limit_kpa for row in run.contours})
        },
        tip_key("fence", ""): Tip("Fence", "", [enclosed, *_overpressure(run, None)]),
        tip_key("setback", ""): Tip("Setback", f"Modules keep {sides(run.summary.setback_m or 0)} from the fence", []),
    }


def _access(space: Entry) -> Tip:
    facts = [("Floor", str(space.floor)), ("Size", sides(space.length_m, space.width_m))]
    if space.headroom_m:
        facts.append(("Headroom", sides(space.headroom_m)))
    return Tip(f"Access to {space.id}", f"At its {space.side}; no other item enters it", facts)


def _odds(run: Run, event: Entry) -> str:
    if event.frequency is None:
        return "certain"
    return f"{significant(event.likelihood)} in {sentences.life(run)}, at {significant(event.frequency)} a year"


def _hazard(run: Run, hazard: Entry) -> list[tuple[str, str]]:
    scenarios = run.scenarios[hazard.id]
    facts = [(f"▲ {row.scenario}", f"reach {sides(row.radius_m)}; likelihood {_odds(run, row)}") for row in scenarios]
    if not scenarios:
        facts = [("▲ Reach", sides(hazard.radius_m)), *[("Likelihood", _odds(run, hazard))] * run.has_frequencies]
    if run.has_frequencies:
        facts.append(("Expected loss", f"{_amount(run, hazard.probable_damage)} over {sentences.life(run)}"))
    return [*facts, ("Protection", hazard.protection)]


def _overpressure(run: Run, tag: str | None) -> list[tuple[str, str]]:
    if (row := run.overpressure_at.get(tag)) is None:
        return []
    worst = f"{number(row.overpressure_kpa)} kPa from {', '.join(sentences.sources(row))}" if row.hazard_id else "none"
    return [("Overpressure", worst), ("Its limit", f"{number(row.limit_kpa)} kPa")]


def _amount(run: Run, amount: float) -> str:
    return f"{money(amount)} {run.summary.currency}"


def _broken(run: Run, name: str) -> list[tuple[str, str]]:
    return [("✕ Violation", message) for message in run.broken.get(name, ())]


def _item(run: Run, item: Entry) -> Tip:
    facts = [
        ("Module", item.module),
        ("Floor", sentences.floors_of(item)),
        ("Size", sides(item.length_m, item.width_m, item.height_m) + ", turned" * item.rotated),
        ("In module", f"x {number(item.x_m)}, y {number(item.y_m)}"),
        ("On site", f"x {number(item.site_x_m)}, y {number(item.site_y_m)}"),
    ]
    if run.grid != Grid():
        facts.append(("In the survey", f"E {number(item.easting_m)}, N {number(item.northing_m)}"))
    if item.front_degrees is not None:
        facts.append(("Front", f"Towards {('+x', '+y', '−x', '−y')[item.front_degrees // 90]} on the site"))
    if spaces := run.access_to[item.id]:
        facts.append(("Access", ", ".join(space.side for space in spaces)))
    if row := row_of(item):
        facts.append(("Row", ", ".join(row)))
    if item.open_above:
        facts.append(("Above it", "Open"))
    if item.weight_kg:
        facts.append(("Weight", f"{number(item.weight_kg, 0)} kg"))
    return _thing(run, item, facts)


def _feature(run: Run, feature: Entry) -> Tip:
    box = item_box(feature)
    place, (x, y) = "Low corner" if box.length or box.width else "On site", box[:2]
    if feature.shape != "box":
        place, (x, y) = "Centre" if feature.diameter_m else "Centre of its box", box.centre
    facts = [
        ("Feature", "Already on the site" + "; pipes may cross it" * feature.crossable),
        ("Size", sentences.size(run, feature)),
        (place, f"x {number(x)}, y {number(y)}"),
    ]
    if feature.low_m is not None:
        facts.append(("Carries pipes", f"From {number(feature.low_m)} to {sides(feature.high_m)} up, at no cost"))
    return _thing(run, feature, facts)


def _thing(run: Run, item: Entry, facts: list[tuple[str, str]]) -> Tip:
    """With what items and features have in common."""
    if item.clearance_m:
        facts.append(("Clearance", sides(item.clearance_m)))
    if item.purchase_cost:
        facts.append(("Purchase cost", _amount(run, item.purchase_cost)))
    if hazard := run.hazards.get(item.id):
        facts += _hazard(run, hazard)
    if exposures := run.exposed_to[item.id]:
        worst = sorted(exposures, key=lambda exposure: -exposure.share)
        named = ", ".join(f"{exposure.hazard_id} ({percent(exposure.share)})" for exposure in worst[:3])
        facts.append(("Exposed to", named + f" and {len(worst) - 3} more" * (len(worst) > 3)))
    facts += _overpressure(run, item.id) + _broken(run, item.id)
    return Tip(item.id, " · ".join(filter(None, (item.name, item.type))), facts)


def _line(run: Run, line: Entry) -> Tip:
    facts = [
        ("Horizontal", sides(line.horizontal_m)),
        ("Vertical", sides(line.vertical_m)),
        ("Cost", _amount(run, line.cost)),
    ]
    if line.hook_up_cost:
        facts.append(("Of that, hook-up", _amount(run, line.hook_up_cost)))
    if line.from_side or line.to_side:
        facts.append(("Nozzles", f"{line.from_side or 'any side'} → {line.to_side or 'any side'}"))
    if line.drop_m is not None:
        drop = line.from_elevation_m - line.to_elevation_m
        facts.append(("Drop", f"{sides(drop)}, of at least {number(line.drop_m)}"))
    if line.diameter_m:
        facts.append(("Size", f"{line.size + ', ' if line.size else ''}{number(1000 * line.diameter_m, 1)} mm outside"))
    if line.unrouted_because:
        facts.append(("✕ No route", line.unrouted_because))
    elif run.is_routed:
        facts += [("Route", f"{sides(line.routed_m)}, {counted(line.bends, 'bend')}")]
        facts += [("Routed cost", _amount(run, line.routed_cost))]
    return Tip(f"{line.from_id} → {line.to_id}", line.name or "", facts)


def _rack(run: Run, rack: Entry) -> Tip:
    length = rack.site_length_m if rack.axis == "x" else rack.site_width_m
    facts = [("Length", sides(length)), ("Width", sides(rack.width_m)), ("Cost", _amount(run, rack.cost))]
    return Tip(f"Rack {rack.rack}", f"New. Pipes lie from {number(rack.low_m)} to {sides(rack.high_m)} up", facts)


def _road(run: Run, road: Entry) -> Tip:
    facts = [("Length", sides(road_of(road).length)), ("Width", sides(road.width_m)), ("Cost", _amount(run, road.cost))]
    return Tip(f"Road {road.road}", "New", facts)


def _module(run: Run, module: Entry) -> Tip:
    name = module.module
    facts = [("Footprint", sides(module.length_m, module.width_m)), ("Cost", _amount(run, run.costs[name].total_cost))]
    if module.weight_kg:
        limit = f" of at most {number(module.max_weight_kg, 0)}" if module.max_weight_kg else ""
        facts.append(("Weight", f"{number(module.weight_kg, 0)} kg{limit}"))
    return Tip(
        name,
        " · ".join(filter(None, (sentences.structure(run, name), sentences.repeat_note(run, name)))),
        facts + _broken(run, name),
    )
