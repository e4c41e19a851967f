"""The files that people open, made from a run's tables alone."""

import warnings
from collections.abc import Callable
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

MOST_ITEMS, MOST_MODULES = 400, 60
"""The sheets of a larger plant are drawn only when they are asked for."""


def render(
    tables: Tables,
    notify: Callable[[str], None] = warnings.warn,
    *,
    against: Tables | None = None,
    sheets: bool | None = None,
) -> dict[str, bytes]:
    """By file name. What fails is left out, with a notice. The sheets cloud what has changed `against` a run."""
    run, files, modules = Run(tables), dict[str, bytes](), dict[str, list[Drawing]]()

    def add(what: str, make: Callable[[], dict[str, bytes]]) -> None:
        try:
            files.update(make())
        except Exception as error:  # one file's fault should not cost the others
            notify(f"The report lacks {what}, which could not be made: {type(error).__name__}: {error}")

    def plans() -> dict[str, bytes]:
        modules.update({name: floor_plans(run, name) for name in run.modules})
        return _svg_files(run, modules)

    if sheets is None and not (sheets := len(run.items) <= MOST_ITEMS and len(run.modules) <= MOST_MODULES):
        notify("The sheets of so large a plant are left out. `plotplan report OUT RUN_ID --sheets` draws them.")
    if sheets:
        add("the sheets", lambda: _sheets(run, tables, against))
    if "plot-plan.dxf" not in files:
        add("plot-plan.dxf", lambda: {"plot-plan.dxf": plot_plan(run)})
    add("layout.csv", lambda: {"layout.csv": layout_csv(run)})
    add("results.xlsx", lambda: {"results.xlsx": workbook(run)})
    if run.is_routed:
        add("take-off.csv", lambda: {"take-off.csv": take_off_csv(run)})
    if find_spec("ifcopenshell"):
        add("plant.ifc", lambda: _ifc(run))
    add("the SVG plans", plans)
    add("report.html", lambda: {"report.html": report(run, modules, files)})
    return files


def _sheets(run: Run, tables: Tables, against: Tables | None) -> dict[str, bytes]:
    from plotplan.report.sheets.files import sheet_files

    return sheet_files(run, tables, against)


def _ifc(run: Run) -> dict[str, bytes]:
    from plotplan.report.ifc.plant import ifc_file

    return {"plant.ifc": ifc_file(run)}


def _svg_files(run: Run, modules: dict[str, list[Drawing]]) -> dict[str, bytes]:
    files = {}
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
    return files


def _module_sheet(title: str, plans: list[Drawing], key: str) -> bytes:
    return tiled(title, plans, key, columns=max(1, int(1100 / plans[0].width))).file()
