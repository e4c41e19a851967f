"""What hovering tells. The page shows it as plain text."""

from typing import NamedTuple

from plotplan.report.drawing.painter import tip_key
from plotplan.report.html import words
from plotplan.results.run import Entry, Run
from plotplan.results.text import money, number, percent, sides


class Tip(NamedTuple):
    title: str
    subtitle: str
    facts: list[tuple[str, str]]


def tooltips(run: Run) -> dict[str, Tip]:
    return {
        **{tip_key("item", tag): _item(run, item) for tag, item in run.items.items()},
        **{tip_key("line", line.line): _line(run, line) for line in run.lines},
        **{tip_key("module", name): _module(run, module) for name, module in run.modules.items()},
        tip_key("zone", "keep_out"): Tip("Keep-out", "No item or clearance enters it", []),
        tip_key("zone", "maintenance_strip"): Tip("Maintenance strip", "Kept empty on every floor", []),
    }


def _amount(run: Run, amount: float) -> str:
    return f"{money(amount)} {run.summary.currency}"


def _broken(run: Run, name: str) -> list[tuple[str, str]]:
    return [("✕ Violation", message) for message in run.broken.get(name, ())]


def _item(run: Run, item: Entry) -> Tip:
    facts = [
        ("Module", item.module),
        ("Floor", words.floors_of(item)),
        ("Size", sides(item.length_m, item.width_m, item.height_m) + ", turned" * item.rotated),
        ("In module", f"x {number(item.x_m)}, y {number(item.y_m)}"),
        ("On site", f"x {number(item.site_x_m)}, y {number(item.site_y_m)}"),
    ]
    if item.clearance_m:
        facts.append(("Clearance", sides(item.clearance_m)))
    if item.weight_kg:
        facts.append(("Weight", f"{number(item.weight_kg, 0)} kg"))
    if item.purchase_cost:
        facts.append(("Purchase cost", _amount(run, item.purchase_cost)))
    if hazard := run.hazards.get(item.id):
        facts += [("▲ Reach", sides(hazard.radius_m)), ("Protection", hazard.protection)]
    if exposures := run.exposed_to[item.id]:
        worst = sorted(exposures, key=lambda exposure: -exposure.share)
        named = ", ".join(f"{exposure.hazard_id} ({percent(exposure.share)})" for exposure in worst[:3])
        facts.append(("Exposed to", named + f" and {len(worst) - 3} more" * (len(worst) > 3)))
    return Tip(item.id, " · ".join(filter(None, (item.name, item.type))), facts + _broken(run, item.id))


def _line(run: Run, line: Entry) -> Tip:
    facts = [
        ("Horizontal", sides(line.horizontal_m)),
        ("Vertical", sides(line.vertical_m)),
        ("Cost", _amount(run, line.cost)),
    ]
    return Tip(f"{line.from_id} → {line.to_id}", line.name or "", facts)


def _module(run: Run, module: Entry) -> Tip:
    name = module.module
    facts = [("Footprint", sides(module.length_m, module.width_m)), ("Cost", _amount(run, run.costs[name].total_cost))]
    return Tip(name, words.structure(run, name), facts + _broken(run, name))
