"""Writes a plant in another form."""

import os
import warnings
from pathlib import Path

from plotplan.formats.checking.warnings import size_warnings
from plotplan.formats.draft import Document, Findings, Notify, Place, input_error, listed
from plotplan.formats.load import validated_file
from plotplan.formats.readers.urls import source_of
from plotplan.formats.writers.document import with_blanks
from plotplan.formats.writers.graphml import graphml_bytes
from plotplan.formats.writers.text import json_bytes, yaml_bytes
from plotplan.formats.writers.workbook import workbook_bytes
from plotplan.plant.records.piping import Piping
from plotplan.plant.records.site import GridSettings, Roads
from plotplan.plant.records.structure import ModuleSettings
from plotplan.plant.schema import FORMAT, Plant

_WRITERS = {
    ".xlsx": workbook_bytes,
    ".yaml": yaml_bytes,
    ".yml": yaml_bytes,
    ".json": json_bytes,
    ".graphml": graphml_bytes,
}


def as_document(plant: Plant) -> Document:
    """The plant in the keys of its file, with defaults filled in. It is the same whatever form it was read from."""
    modules = {name: settings for name, settings in sorted(plant.modules.items()) if settings != ModuleSettings()}
    document = plant.replace(modules=modules).document()
    if types := document.get("types", {}):
        document["types"] = dict(sorted(types.items()))
    for thing in (*document["equipment"], *types.values()):
        for hazard in (thing, *thing.get("scenarios", ())):
            if "dow" in hazard:
                hazard["dow"]["penalties"] = dict(sorted(hazard["dow"]["penalties"].items()))
    return document


def convert(source: str | Path, target: Path, *, notify: Notify = warnings.warn, overwrite: bool = False) -> None:
    """Required numbers may still be missing, as in a flowsheet: they are written as blanks to fill in."""
    target = Path(target)
    place = Place(str(target))
    writer = _WRITERS.get(target.suffix.lower())
    if not writer:
        raise input_error(place, f"cannot write this kind of file; the kinds are {listed([*_WRITERS])}")
    findings = Findings(notify)
    validation = validated_file(source_of(source), findings)
    if findings.problems:
        findings.blanks.clear()
        raise findings.error()
    if os.path.lexists(target) and not overwrite:
        raise input_error(place, "exists already; remove it, or choose another name")
    document: Document = {"format": FORMAT} | validation.document
    _fill_empty_sections(document)
    try:
        data = writer(with_blanks(document))
    except ValueError as error:
        raise input_error(place, str(error)) from None
    write_whole(data, target)
    for path, text in size_warnings(validation.record):
        validation.warn(path, text)
    if drawing := findings.drawing:
        findings.notice(place, f"holds what was read from {drawing}, and will not follow changes to that drawing")
    if findings.blanks:
        findings.notice(place, f"{len(findings.blanks):,} entries lack required numbers; `plotplan check` lists them")


def _fill_empty_sections(document: Document) -> None:
    """A workbook or a graph cannot hold an empty section, and these have a meaning even so."""
    site = document.get("site", {})
    for section, default in (
        (document.get("piping"), {"diameter": Piping().diameter}),
        (site.get("roads"), {"width": Roads().width}),
        (site.get("grid"), {"angle": GridSettings().angle}),
    ):
        if section is not None and not any(section.values()):
            section |= default | section


def write_whole(data: bytes, target: Path) -> None:
    staged = target.with_name(f".plotplan-{os.getpid()}.partial")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            staged.write_bytes(data)
            staged.replace(target)
        finally:
            staged.unlink(missing_ok=True)
    except OSError as error:
        raise input_error(Place(str(target)), f"cannot be written: {error.strerror}") from None
