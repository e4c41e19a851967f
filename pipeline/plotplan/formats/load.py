"""Reads and validates a plant, from a file, a networkx graph or DataFrames."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from plotplan.errors import InputError
from plotplan.formats.attributes import limit_attributes
from plotplan.formats.checking import checks
from plotplan.formats.checking.coercion import as_text
from plotplan.formats.checking.later_columns import drop_foreign_cells
from plotplan.formats.checking.piping_checks import drop_bad_optional_cells, piping_faults
from plotplan.formats.checking.shape_checks import distinct_corners, missing_coordinates
from plotplan.formats.checking.validation import Validation
from plotplan.formats.checking.warnings import plant_warnings
from plotplan.formats.draft import Findings, Node, Notify, Place, input_error
from plotplan.formats.readers.dispatch import read_file
from plotplan.formats.readers.drawing.merging import include_drawing
from plotplan.formats.readers.drawing.units import scale_warning
from plotplan.formats.readers.graphs import read_networkx
from plotplan.formats.readers.objects import frame_grid, node_of
from plotplan.formats.readers.tabular.grid import read_table
from plotplan.formats.readers.tabular.id_column import ids_named
from plotplan.formats.readers.urls import Source, source_of
from plotplan.formats.tables import IN_READING_ORDER, OF_THINGS, WITH_ATTRIBUTES
from plotplan.plant.schema import FORMAT, Plant

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd


def load_plant(
    source: "str | os.PathLike[str] | Mapping[str, object] | nx.Graph", *, notify: Notify = warnings.warn
) -> Plant:
    """From a path, an fsspec URL, a graph, or a dict of the plant file's keys.

    Raises `InputError` with every problem at once. Notices and warnings go to `notify`.
    """
    findings = Findings(notify)
    if isinstance(source, str | os.PathLike):
        return _complete(validated_file(source_of(source), findings))
    if isinstance(source, Mapping):
        return _complete(_validated(node_of(source, Place("plant")), findings))
    if not hasattr(source, "is_multigraph"):
        raise InputError(f"a plant is read from a path, a dict or a networkx graph, not from {type(source).__name__}")
    return _complete(_validated(read_networkx(source, findings), findings))


def plant_from_frames(
    equipment: "pd.DataFrame",
    connections: "pd.DataFrame | None" = None,
    *,
    notify: Notify = warnings.warn,
    **settings: object,
) -> Plant:
    """Columns are read as a workbook's are. `settings` are the other keys of the plant file, such as `structure`.

    Any list that has a sheet may be a DataFrame too, as in `site={"features": frame}`.
    """
    findings = Findings(notify)
    draft = node_of(settings, Place("settings"))
    frames = {"connections": connections, "equipment": equipment}
    for key, frame in frames.items():
        if frame is not None and not hasattr(frame, "itertuples"):
            raise InputError(f"{key} must be a DataFrame, not {type(frame).__name__}")
    for table in IN_READING_ORDER:
        holder: object = settings | frames
        for key in table.section:
            holder = holder.get(key) if isinstance(holder, Mapping) else None
        if isinstance(holder, Mapping) and hasattr(frame := holder.get(str(table.plant_key)), "itertuples"):
            grid = frame_grid(frame, Place("DataFrame", sheet=str(table.plant_key)))
            named = ids_named(draft.value.items()) if table in OF_THINGS else set()
            draft.at(table.section).value[table.plant_key] = read_table(grid, table, findings, named)
    return _complete(_validated(draft, findings))


def with_drawing_read(plant: Plant, *, notify: Notify = warnings.warn) -> Plant:
    """For a plant that was built and not loaded."""
    if not plant.site.drawing:
        return plant
    return load_plant(plant.model_dump(mode="json", exclude_defaults=True), notify=notify)


def validated_file(path: Source, findings: Findings) -> Validation[Plant]:
    """Whatever is wrong is left in `findings`."""
    draft = read_file(path, findings)
    if "name" not in draft.value or draft.value["name"].value in (None, ""):
        # A file's name need not be valid Unicode.
        draft.value["name"] = Node(path.stem.encode(errors="replace").decode(), draft.place)
    return _validated(draft, findings, path.parent)


def _text(draft: Node, key: str) -> str:
    return as_text(draft.at((key,)).value) or ""


def _validated(draft: Node, findings: Findings, folder: Source = Path()) -> Validation[Plant]:
    version = _text(draft, "format")
    if version.isdecimal() and float(version) > FORMAT:  # its other keys would only give misleading errors
        text = f"format {version[:20]} needs a newer plotplan; this one reads format {FORMAT}"
        raise input_error(draft.at(("format",)).place, text)
    drawn = include_drawing(draft, folder, findings)
    drop_bad_optional_cells(draft, findings)
    drop_foreign_cells(draft, findings)
    for table in WITH_ATTRIBUTES:
        limit_attributes(draft.get(table.path), findings)
    for path, effect in ((("piping",), "nothing is routed"), (("site", "roads"), "no roads are planned")):
        if (section := draft.get(path)) and section.value is None:
            text = f"is empty, so {effect}; `{path[-1]}: {{}}` takes every default"
            findings.notice(section.place, f"{'.'.join(path)}: {text}")
    validation = Validation(Plant, draft, findings, _text(draft, "currency") or Plant.model_fields["currency"].default)
    validation.report_blanks(missing_coordinates(validation.record.site))
    for path, text in (*checks.faults(validation.record, findings.hint), *piping_faults(validation.record)):
        validation.report(path, text)
    if drawn and (warning := scale_warning(drawn, validation.record)):
        findings.notice(Place(findings.drawing), warning)
    return validation


def _complete(validation: Validation[Plant]) -> Plant:
    validation.findings.raise_problems()
    for path, text in plant_warnings(validation.record):
        validation.warn(path, text)
    plant = validation.record
    if plant.site.boundary:
        plant = plant.replace(site=plant.site.replace(boundary=distinct_corners(plant.site.boundary)))
    return plant
