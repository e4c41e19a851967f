"""The files that people open, made from a run's tables alone."""

import re

from plotplan.report.drawing.plans import floor_plans, site_plan
from plotplan.report.drawing.svg import Drawing, tiled
from plotplan.report.dxf import plot_plan
from plotplan.report.html.report import report
from plotplan.report.layout_csv import layout_csv
from plotplan.results.rows import Tables
from plotplan.results.run import Run

_KEY = "Metres. ▲ hazard · dashed outline: rises from below · hatched: kept empty · violet: pipe, ringed at a riser"


def render(tables: Tables) -> dict[str, bytes]:
    """By file name."""
    run = Run(tables)
    floors = run.floors()
    site = {floor: site_plan(run, floor) for floor in [None, *(floors if len(floors) > 1 else ())]}
    modules = {name: floor_plans(run, name) for name in run.modules}
    files = {"report.html": report(run, site, modules), "plot-plan.dxf": plot_plan(run), "layout.csv": layout_csv(run)}
    for floor, plan in site.items():
        files[f"site-floor-{floor}.svg" if floor else "site.svg"] = tiled(plan.title, [plan], _KEY).file()
    for number, (name, plans) in enumerate(modules.items(), 1):
        files[_module_file(number, name)] = _module_sheet(f"{run.summary.plant}: {name}", plans)
    return files


def _module_file(number: int, name: str) -> str:
    """The number keeps files apart. Of the name only plain letters and digits are kept, as a hint."""
    return "-".join(["module", f"{number:02}", *re.findall("[a-z0-9]+", name.lower()[:40])]) + ".svg"


def _module_sheet(title: str, plans: list[Drawing]) -> bytes:
    return tiled(title, plans, _KEY, columns=max(1, int(1100 / plans[0].width))).file()
