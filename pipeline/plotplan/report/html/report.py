"""Gathers what the report shows."""

import json
import re
from collections.abc import Container

from plotplan.plant.records.site import SITE
from plotplan.report import take_off
from plotplan.report.drawing.charts import convergence
from plotplan.report.drawing.network import network
from plotplan.report.drawing.painter import key_of
from plotplan.report.drawing.palette import module_colours
from plotplan.report.drawing.reach import MOST_NAMED, reach_map
from plotplan.report.drawing.svg import Drawing
from plotplan.report.html import sentences, viewer
from plotplan.report.html.page import page
from plotplan.results.bill import Bill
from plotplan.results.run import Run, item_box

MOST_ROWS = 12  # of modules, above the site plan
MOST_MAPS = MOST_CHARTS = 32
MOST_HAZARDS = 300
MOST_INLINE = 1500  # items; beyond, a browser is slow to open the floor plans and the graph
MOST_LINES_UNFOLDED = 300
LINKED = {
    "plot-plan.pdf": "Sheets",
    "plot-plan.dxf": "Drawing",
    "plant.ifc": "3D model",
    "results.xlsx": "Workbook",
    "layout.csv": "Layout",
    "take-off.csv": "Take-off",
    "site.svg": "Site plan",
}


def report(run: Run, floor_plans: dict[str, list[Drawing]], files: Container[str]) -> bytes:
    """`files` are those that will lie beside it."""
    hazards = sorted(run.hazards.values(), key=lambda hazard: -hazard.probable_damage - hazard.protection_cost)
    return page(
        "report.html.j2",
        (*viewer.SCRIPTS, "report.js", "tables.js", "print.js"),
        viewer.STYLES,
        run=run,
        summary=run.summary,
        bill=Bill.of_run(vars(run.summary)),
        sentences=sentences,
        take_off=take_off,
        colours=module_colours(run),
        links={name: words for name, words in LINKED.items() if name in files},
        violations=[(each, [key_of(run, tag) for tag in json.loads(each.ids)]) for each in run.violations],
        item_box=item_box,
        many_modules=len(run.modules) > MOST_ROWS,
        most_hazards=MOST_HAZARDS,
        floor_plans=floor_plans if len(run.items) <= MOST_INLINE else {},
        module_file=module_file,
        hazards=hazards,
        reach_maps=[(hazard, reach_map(run, hazard)) for hazard in hazards[:MOST_MAPS]],
        most_named=MOST_NAMED,
        lines=sorted(run.lines, key=lambda line: -sentences.line_cost(line)),
        many_lines=len(run.lines) > MOST_LINES_UNFOLDED,
        network=network(run) if len(run.items) <= MOST_INLINE else None,
        charts=_charts(run),
        view=viewer.view_data(run),
    )


def module_file(number: int, name: str) -> str:
    """The number keeps files apart. Of the name only plain letters and digits are kept, as a hint."""
    return "-".join(["module", f"{number:02}", *re.findall("[a-z0-9]+", name.lower()[:40])]) + ".svg"


def _charts(run: Run) -> list[Drawing]:
    solved = [name for name in run.modules if run.steps[name]]  # a repeat takes no steps of its own
    titles = {SITE: "The whole plant"} | {name: f"{name}, alone" for name in solved[:MOST_CHARTS]}
    return [chart for name, title in titles.items() if (chart := convergence(title, run.steps[name]))]
