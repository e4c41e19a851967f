"""The files that people open, made from a run's tables alone."""

from plotplan.report.drawing.floor_plans import floor_plans
from plotplan.report.drawing.site_plan import SitePlan
from plotplan.report.drawing.svg import Drawing, tiled
from plotplan.report.dxf import plot_plan
from plotplan.report.html.report import module_file, report
from plotplan.report.layout_csv import layout_csv
from plotplan.results.rows import Tables
from plotplan.results.run import Run

_KEY = "Metres. ▲ hazard · dashed outline: rises from below · hatched: kept empty · violet: pipe, ringed at a riser"


def render(tables: Tables) -> dict[str, bytes]:
    """By file name."""
    run = Run(tables)
    floors, whole = run.floors(), SitePlan(run)
    site = {floor: whole.drawing(floor) for floor in [None, *(floors if len(floors) > 1 else ())]}
    modules = {name: floor_plans(run, name) for name in run.modules}
    files = {
        "report.html": report(run, whole, site, modules),
        "plot-plan.dxf": plot_plan(run),
        "layout.csv": layout_csv(run),
    }
    for floor, plan in site.items():
        files[f"site-floor-{floor}.svg" if floor else "site.svg"] = tiled(plan.title, [plan], _KEY).file()
    for number, (name, plans) in enumerate(modules.items(), 1):
        files[module_file(number, name)] = _module_sheet(f"{run.summary.plant}: {name}", plans)
    return files


def _module_sheet(title: str, plans: list[Drawing]) -> bytes:
    return tiled(title, plans, _KEY, columns=max(1, int(1100 / plans[0].width))).file()
