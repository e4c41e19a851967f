"""Gathers what the report shows."""

import re

from plotplan.plant.records.site import SITE
from plotplan.report import take_off
from plotplan.report.drawing.charts import convergence
from plotplan.report.drawing.network import network
from plotplan.report.drawing.palette import module_colours
from plotplan.report.drawing.reach import MOST_NAMED, reach_map
from plotplan.report.drawing.site_plan import SitePlan
from plotplan.report.drawing.svg import Drawing
from plotplan.report.html import sentences
from plotplan.report.html.page import page
from plotplan.report.html.scene import scene
from plotplan.report.html.tooltips import tooltips
from plotplan.results.bill import Bill
from plotplan.results.run import Run, item_box

MOST_ROWS = 12  # of modules, above the site plan
MOST_MAPS = MOST_CHARTS = 32
MOST_HAZARDS = 300
MOST_INLINE = 1500  # items; beyond, a browser is slow to open the floor plans and the graph


def report(run: Run, site_plans: list[SitePlan], floor_plans: dict[str, list[Drawing]]) -> bytes:
    hazards = sorted(run.hazards.values(), key=lambda hazard: -hazard.probable_damage - hazard.protection_cost)
    return page(
        "report.html.j2",
        ("tooltip.js", "controls.js", "plan.js", "ground3d.js", "pipes3d.js", "view3d.js", "print.js"),
        run=run,
        summary=run.summary,
        bill=Bill.of_run(vars(run.summary)),
        sentences=sentences,
        take_off=take_off,
        colours=module_colours(run),
        site_plans=site_plans,
        item_box=item_box,
        many_modules=len(run.modules) > MOST_ROWS,
        most_hazards=MOST_HAZARDS,
        floor_plans=floor_plans if len(run.items) <= MOST_INLINE else {},
        module_file=module_file,
        hazards=hazards,
        reach_maps=[(hazard, reach_map(run, hazard, site_plans[0].sideways)) for hazard in hazards[:MOST_MAPS]],
        most_named=MOST_NAMED,
        lines=sorted(run.lines, key=lambda line: -line.cost),
        network=network(run) if len(run.items) <= MOST_INLINE else None,
        charts=_charts(run),
        tips=tooltips(run),
        scene=scene(run),
    )


def module_file(number: int, name: str) -> str:
    """The number keeps files apart. Of the name only plain letters and digits are kept, as a hint."""
    return "-".join(["module", f"{number:02}", *re.findall("[a-z0-9]+", name.lower()[:40])]) + ".svg"


def _charts(run: Run) -> list[Drawing]:
    solved = [name for name in run.modules if run.steps[name]]  # a repeat takes no steps of its own
    titles = {SITE: "The whole plant"} | {name: f"{name}, alone" for name in solved[:MOST_CHARTS]}
    return [chart for name, title in titles.items() if (chart := convergence(title, run.steps[name]))]
