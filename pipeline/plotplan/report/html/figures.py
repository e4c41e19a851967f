"""What the viewer tells of each thing that it draws. The page shows it as plain text."""

from typing import NamedTuple

from plotplan.plant.grid import Grid
from plotplan.report import outlines
from plotplan.report.html import sentences
from plotplan.results.run import Entry, Point, Run, area_box, item_box, road_of, row_of
from plotplan.results.text import counted, money, number, percent, sides, significant

Figures = list[tuple[str, str]]


class About(NamedTuple):
    title: str
    subtitle: str
    figures: Figures


def item(run: Run, row: Entry) -> About:
    figures = [
        ("Module", row.module),
        ("Floor", sentences.floors_of(row)),
        ("Size", sides(row.length_m, row.width_m, row.height_m) + ", turned" * row.rotated),
        *_position(run, "Centre", (row.site_x_m, row.site_y_m)),
        ("Centre in module", f"x {number(row.x_m)}, y {number(row.y_m)}"),
        ("Base elevation", sides(row.elevation_m)),
    ]
    if row.front_degrees is not None:
        figures.append(("Front", f"Towards {('+x', '+y', '−x', '−y')[row.front_degrees // 90]} on the site"))
    if spaces := run.access_to[row.id]:
        figures.append(("Access spaces", ", ".join(space.side for space in spaces)))
    if tags := row_of(row):
        figures.append(("Row", ", ".join(tags)))
    if row.open_above:
        figures.append(("Above it", "Open"))
    if row.weight_kg:
        figures.append(("Weight", f"{number(row.weight_kg, 0)} kg"))
    return _thing(run, row, figures)


def feature(run: Run, row: Entry) -> About:
    box = item_box(row)
    place, at = "Low corner" if box.length or box.width else "Point", box[:2]
    if row.shape != "box":
        place, at = "Centre" if row.diameter_m else "Its box's centre", box.centre
    figures = [
        ("Feature", "Already on the site" + "; pipes may cross it" * row.crossable),
        ("Size", sentences.size(run, row)),
        *_position(run, place, at),
    ]
    if row.low_m is not None:
        figures.append(("Carries pipes", f"From {number(row.low_m)} to {sides(row.high_m)} up, at no cost"))
    return _thing(run, row, figures)


def _thing(run: Run, row: Entry, figures: Figures) -> About:
    """With what items and features have in common."""
    if row.clearance_m:
        figures.append(("Clearance", sides(row.clearance_m)))
    if row.purchase_cost:
        figures.append(("Purchase cost", _amount(run, row.purchase_cost)))
    if hazard := run.hazards.get(row.id):
        figures += _hazard(run, hazard)
    if exposures := run.exposed_to[row.id]:
        worst = sorted(exposures, key=lambda exposure: -exposure.share)
        named = ", ".join(f"{exposure.hazard_id} ({percent(exposure.share)})" for exposure in worst[:3])
        figures.append(("Share of its value at risk from", named + f" and {len(worst) - 3} more" * (len(worst) > 3)))
    figures = _broken(run, row.id) + figures + _overpressure(run, row.id)
    return About(row.id, " · ".join(filter(None, (row.name, row.type))), figures)


def module(run: Run, row: Entry) -> About:
    name, box = row.module, area_box(row)
    figures = [
        *_broken(run, name),
        ("Footprint", f"{sides(box.length, box.width)}, along x and y"),
        *_position(run, "Low corner", box[:2]),
        *_position(run, "Centre", box.centre),
    ]
    if orientation := sentences.orientation(run, name):
        figures.append(("Orientation", orientation))
    figures.append(("Cost", f"{_amount(run, run.costs[name].total_cost)}, with its own lines as estimated"))
    if row.weight_kg:
        limit = f" of at most {number(row.max_weight_kg, 0)}" if row.max_weight_kg else ""
        figures.append(("Weight", f"{number(row.weight_kg, 0)} kg{limit}"))
    return About(
        name, " · ".join(filter(None, (sentences.structure(run, name), sentences.repeat_note(run, name)))), figures
    )


def line(run: Run, row: Entry) -> About:
    figures = [(name, text) for name, text in (("Service", row.service), ("Class", row.piping_class)) if text]
    if row.insulation_m:
        figures.append(("Insulation", f"{number(1000 * row.insulation_m, 0)} mm"))
    if row.diameter_m:
        figures.append(("Size", f"{row.size + ', ' if row.size else ''}{number(1000 * row.diameter_m, 1)} mm outside"))
    if row.unrouted_because:
        figures.append(("✕ No route", row.unrouted_because))
    elif run.is_routed:
        figures.append(("Routed length", f"{sides(row.routed_m)}, with {counted(row.bends, 'bend')}"))
        figures.append(("Routed cost", _amount(run, sentences.line_cost(row))))
    parts = f"{number(row.horizontal_m)} horizontal, {number(row.vertical_m)} vertical"
    figures.append(("Estimated length", f"{sides(row.horizontal_m + row.vertical_m)}: {parts}"))
    figures.append(("Estimated cost", _amount(run, row.cost)))
    if row.hook_up_cost:
        figures.append(("Hook-up, included", _amount(run, row.hook_up_cost)))
    if row.from_side or row.to_side:
        figures.append(("Nozzles", f"{row.from_side or 'any side'} → {row.to_side or 'any side'}"))
    figures.append(("Nozzle heights", f"{number(row.from_elevation_m)} → {sides(row.to_elevation_m)}"))
    if row.drop_m is not None:
        drop = row.from_elevation_m - row.to_elevation_m
        figures.append(("Drop", f"{sides(drop)}, of at least {number(row.drop_m)}"))
    return About(f"{row.from_id} → {row.to_id}", " · ".join(filter(None, (f"Line {row.line}", row.name))), figures)


def line_in_brief(run: Run, row: Entry) -> list[str]:
    """Its size, length and cost, for a list of lines."""
    metres, how = (
        (row.routed_m, "routed") if row.line in run.routes else (row.horizontal_m + row.vertical_m, "estimated")
    )
    return [row.size or "", f"{number(metres, 1)} m {how}", _amount(run, sentences.line_cost(row))]


def rack(run: Run, row: Entry) -> About:
    length = row.site_length_m if row.axis == "x" else row.site_width_m
    figures = [("Length", sides(length)), ("Width", sides(row.width_m)), ("Cost", _amount(run, row.cost))]
    return About(f"Rack {row.rack}", f"New. Pipes lie from {number(row.low_m)} to {sides(row.high_m)} up", figures)


def road(run: Run, row: Entry) -> About:
    figures = [("Length", sides(road_of(row).length)), ("Width", sides(row.width_m)), ("Cost", _amount(run, row.cost))]
    return About(f"Road {row.road}", "New", figures)


def access(space: Entry) -> About:
    figures = [("Floor", str(space.floor)), ("Size", sides(space.length_m, space.width_m))]
    if space.headroom_m:
        figures.append(("Headroom", sides(space.headroom_m)))
    return About(f"Access to {space.id}", f"At its {space.side}; no other item enters it", figures)


def opening(row: Entry) -> About:
    return About("Open deck", f"{row.id} has nothing above it", [])


def zone(row: Entry) -> About:
    if row.kind == "keep_out":
        return About("Keep-out", "No item or clearance enters it", [])
    return About("Maintenance strip", "Kept empty on every floor", [])


def fence(run: Run) -> About:
    x0, y0, x1, y1 = (area := outlines.fenced(run)).bounds
    enclosed = f"{number(area.area, 0)} m², within {sides(x1 - x0, y1 - y0)}"
    return About("Fence", "", [("Encloses", enclosed), *_overpressure(run, None)])


def setback(run: Run) -> About:
    return About("Setback", f"Modules keep {sides(run.summary.setback_m or 0)} from the fence", [])


def reach(tag: str, scenario: str | None, radius: float) -> About:
    return About(f"Reach of {tag}{f': {scenario}' if scenario else ''}", f"Its damage ends at {sides(radius)}", [])


def contour(limit: float) -> About:
    return About(f"{number(limit)} kPa", "Within this line, some blast exceeds it", [])


def _position(run: Run, point: str, at: Point) -> Figures:
    figures = [(f"{point} on site", f"x {number(at[0])}, y {number(at[1])}")]
    if run.grid != Grid():
        east, north = run.grid.in_survey(*at)
        figures.append((f"{point} in survey", f"E {number(east)},\nN {number(north)}"))
    return figures


def _odds(run: Run, event: Entry) -> str:
    if event.frequency is None:
        return "certain"
    return f"{significant(event.likelihood)} in {sentences.life(run)}, at {significant(event.frequency)} a year"


def _hazard(run: Run, hazard: Entry) -> Figures:
    scenarios = run.scenarios[hazard.id]
    figures = [(f"▲ {row.scenario}", f"reach {sides(row.radius_m)}; likelihood {_odds(run, row)}") for row in scenarios]
    if not scenarios:
        figures = [("▲ Reach", sides(hazard.radius_m)), *[("Likelihood", _odds(run, hazard))] * run.has_frequencies]
    if run.has_frequencies:
        figures.append(("Expected loss", f"{_amount(run, hazard.probable_damage)} over {sentences.life(run)}"))
    return [*figures, ("Protection", hazard.protection)]


def _overpressure(run: Run, tag: str | None) -> Figures:
    if (row := run.overpressure_at.get(tag)) is None:
        return []
    worst = f"{number(row.overpressure_kpa)} kPa from {', '.join(sentences.sources(row))}" if row.hazard_id else "none"
    return [("Overpressure", worst), ("Its limit", f"{number(row.limit_kpa)} kPa")]


def _amount(run: Run, amount: float) -> str:
    return f"{money(amount)} {run.summary.currency}"


def _broken(run: Run, name: str) -> Figures:
    return [("✕ Violation", message) for message in run.broken.get(name, ())]
