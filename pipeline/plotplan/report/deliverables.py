"""The files that people open, made from a run's tables alone."""

from importlib.util import find_spec

from plotplan.plant.records.site import GATE, RACK, ROAD
from plotplan.report.cad.plot_plan import plot_plan
from plotplan.report.drawing.floor_plans import floor_plans
from plotplan.report.drawing.site_plan import site_plans
from plotplan.report.drawing.svg import Drawing, tiled
from plotplan.report.html.report import module_file, report
from plotplan.report.layout_csv import layout_csv
from plotplan.report.streets import features_of_type
from plotplan.report.take_off import take_off_csv
from plotplan.report.workbook.book import workbook
from plotplan.results.rows import Tables
from plotplan.results.run import Run

_KEY = "Metres. ▲ hazard · dashed outline: rises from below · hatched: kept empty · violet: pipe, ringed at a riser"
_SITE_KEY = "Heavy line: fence · long dashes: setback · grey: already there · dotted: clearance · orange dashes: reach"
_ROUTE_KEY = "Blue band with bents: new pipe rack; grey: existing · red dashes with a cross: a line that has no route"
_ROAD_KEY = "Buff band with a centre line: new road; grey: existing · two swinging leaves: gate"
_CONTOUR_KEY = "Dash-dot: within it, some blast exceeds that overpressure"

_ACCESS_KEY = "Green hatching: access space · chevron: front · crossed box: open deck · violet dot: nozzle"


def render(tables: Tables) -> dict[str, bytes]:
    """By file name."""
    run = Run(tables)
    modules = {name: floor_plans(run, name) for name in run.modules}
    files = {
        "plot-plan.dxf": plot_plan(run),
        "layout.csv": layout_csv(run),
        "results.xlsx": workbook(run),
    }
    if run.is_routed:
        files["take-off.csv"] = take_off_csv(run)
    if find_spec("ifcopenshell"):
        from plotplan.report.ifc.plant import ifc_file

        files["plant.ifc"] = ifc_file(run)
    module_key = _KEY + f"\n{_ACCESS_KEY}" * (run.has_fronts or run.has_nozzle_sides or run.has_openings)
    keys = {
        module_key: True,
        _SITE_KEY: run.fence or run.features,
        _CONTOUR_KEY: run.contours,
        _ROUTE_KEY: run.is_routed or features_of_type(run, RACK),
        _ROAD_KEY: run.roads or features_of_type(run, ROAD) or features_of_type(run, GATE),
    }
    key = "\n".join(text for text, applies in keys.items() if applies)
    for plan in site_plans(run):
        for floor, drawing in plan.drawings.items():
            name = f"site-floor-{floor}" if floor else "site-modules" if plan.enlarged else "site"
            files[f"{name}.svg"] = tiled(drawing.title, [drawing], key).file()
    for number, (name, plans) in enumerate(modules.items(), 1):
        files[module_file(number, name)] = _module_sheet(f"{run.summary.plant}: {name}", plans, module_key)
    return {"report.html": report(run, modules, files)} | files


def _module_sheet(title: str, plans: list[Drawing], key: str) -> bytes:
    return tiled(title, plans, key, columns=max(1, int(1100 / plans[0].width))).file()
