"""The tables on the sheets."""

from collections.abc import Mapping, Sequence

from plotplan.plant.grid import Grid
from plotplan.report.sheets.table import Column, Table
from plotplan.report.sheets.view import Subject
from plotplan.results.run import Entry

_LONGEST = 320  # millimetres, so that two stand abreast on A1


def site_schedules(subject: Subject, sheet_of: Mapping[str, int]) -> list[Table]:
    run, room = subject.run, min(_LONGEST, subject.paper.room.length)
    items = [item for name in run.modules for item in run.members[name]]
    changed = [*subject.changes.things.items()]
    broken = [[row.rule, row.message] for row in run.violations]
    return [
        _equipment(subject, items, room),
        _modules(subject, sheet_of, room),
        Table("CHANGES", [Column("Tag"), Column(f"Since run {subject.changes.since}")], changed, room),
        Table("RULES BROKEN", [Column("Rule"), Column("What is wrong")], broken, room),
    ]


def _figures(*headings: str) -> list[Column]:
    return [Column(heading, is_figure=True) for heading in headings]


def _places(*metres: float) -> list[str]:
    return [f"{round(each, 6):z.3f}" for each in metres]


def _equipment(subject: Subject, items: Sequence[Entry], room: float) -> Table:
    """Narrow paper has no room for the module, nor for survey coordinates."""
    is_wide, is_surveyed = room > 250, subject.run.grid != Grid()
    columns = [*map(Column, ("Tag", "Description", "Module")), *_figures("Floor", "Centre E", "Centre N", "Foot EL")]
    rows = [
        [
            *(item.id, item.name or item.type or "", item.module * is_wide, str(item.floor)),
            *_places(item.site_x_m, item.site_y_m, item.elevation_m),
            *(figure * is_wide * is_surveyed for figure in _places(item.easting_m, item.northing_m)),
        ]
        for item in items
    ]
    return Table("EQUIPMENT SCHEDULE", [*columns, *_figures("Survey E", "Survey N")], rows, room)


def _modules(subject: Subject, sheet_of: Mapping[str, int], room: float) -> Table:
    modules = [*subject.run.modules.values()]
    sheet = Column("Sheet", True, lambda place: str(sheet_of[modules[int(place)].module]))
    columns = [Column("Module"), *_figures("SW corner E", "SW corner N", "E to W", "N to S", "Floors"), sheet]
    rows = [
        [
            row.module,
            *_places(row.site_x_m, row.site_y_m, row.site_length_m, row.site_width_m),
            str(row.floors_built),
            str(k),
        ]
        for k, row in enumerate(modules)
    ]
    return Table("MODULES", columns, rows, room)


def module_schedule(subject: Subject, module: Entry) -> Table:
    columns = [Column("Tag"), Column("Description"), *_figures("Floor", "Length", "Width", "Height", "Weight, t")]
    rows = [
        [
            *(item.id, item.name or item.type or "", str(item.floor)),
            *(f"{side:.2f}" for side in (item.length_m, item.width_m, item.height_m)),
            f"{item.weight_kg / 1000:.1f}" if item.weight_kg else "",
        ]
        for item in subject.run.members[module.module]
    ]
    return Table("EQUIPMENT LIST", columns, rows, min(200, subject.paper.room.length))
