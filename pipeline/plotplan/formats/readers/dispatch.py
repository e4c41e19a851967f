"""Picks the reader for a file."""

from collections.abc import Collection

from plotplan.errors import InputError
from plotplan.formats import limits
from plotplan.formats.draft import Findings, Node, Place, input_error, listed, quoted
from plotplan.formats.readers.encoding import decode
from plotplan.formats.readers.files import is_archive, read_bytes
from plotplan.formats.readers.flowsheets.dexpi import read_dexpi
from plotplan.formats.readers.flowsheets.dexpi2 import read_dexpi2
from plotplan.formats.readers.flowsheets.dwsim import read_dwsim, unpacked
from plotplan.formats.readers.graphs import read_graphml
from plotplan.formats.readers.tabular import sheets
from plotplan.formats.readers.tabular.csv_file import csv_grid
from plotplan.formats.readers.tabular.grid import read_table
from plotplan.formats.readers.tabular.id_column import ids_named
from plotplan.formats.readers.tabular.workbook import read_workbook, sheet_for
from plotplan.formats.readers.urls import Source
from plotplan.formats.readers.xml_file import parse_xml, place_of
from plotplan.formats.readers.yaml_file import parse_yaml
from plotplan.formats.tables import EQUIPMENT, IN_READING_ORDER, OF_THINGS, Table

_CSV = (".csv", ".tsv", ".txt")
_XML = (".graphml", ".xml", ".dwxml", ".dwxmz")
_YAML = (".yaml", ".yml", ".json")
_BY_ROOT = {
    "graphml": read_graphml,
    "DWSIM_Simulation_Data": read_dwsim,
    "PlantModel": read_dexpi,
    "Model": read_dexpi2,
}


def read_file(path: Source, findings: Findings) -> Node:
    data, place, suffix = read_bytes(path), Place(str(path)), path.suffix.lower()
    if suffix in sheets.SUFFIXES:
        return read_workbook(data, place, findings)
    if suffix in _XML:
        return _read_xml(unpacked(data, place) if is_archive(data) else data, place, findings)
    if suffix in _CSV:
        findings.notice(place, "read as an equipment list; the settings and lines need a YAML file or a workbook")
        return Node({"equipment": read_table_file(path, EQUIPMENT, findings)}, place)
    if suffix == ".dxf":
        raise input_error(place, "a drawing holds only the site; name it as site.drawing in a plant file")
    if suffix and suffix not in _YAML:
        raise input_error(place, f"{suffix} is not read; the kinds are {listed([*_YAML, *sheets.SUFFIXES, *_XML])}")
    draft = parse_yaml(decode(data, place, findings), place, findings.problems)
    if not isinstance(draft.value, dict):
        raise input_error(draft.place, f"a plant is keys such as structure and equipment, not {quoted(draft.value)}")
    _include_tables(draft, path.parent, findings)
    return draft


def read_table_file(path: Source, table: Table, findings: Findings, named: Collection[str] = ()) -> Node:
    data, place = read_bytes(path), Place(str(path))
    if path.suffix.lower() in sheets.SUFFIXES:
        return read_table(sheet_for(table, data, place, findings), table, findings, named)
    return read_table(csv_grid(data, place, table, findings), table, findings, named)


def _read_xml(data: bytes, place: Place, findings: Findings) -> Node:
    limits.at_most(limits.ITEMS, data.count(b"<node "), "items", place)  # of GraphML, before the slow parse
    limits.at_most(limits.LINES, data.count(b"<edge "), "lines", place)
    root = parse_xml(data, place, findings)
    if root.tag not in _BY_ROOT:
        raise input_error(place_of(root), f"<{root.tag}> begins neither GraphML, a DWSIM flowsheet nor a DEXPI diagram")
    return _BY_ROOT[root.tag](root, findings)


def _include_tables(draft: Node, folder: Source, findings: Findings) -> None:
    """Puts the rows of a table where the plant names its file."""
    unread: list[str] = []
    for table in IN_READING_ORDER:
        node = draft.get(table.path)
        name = node.value.strip().replace("\\", "/") if node and isinstance(node.value, str) else ""
        if not node or not name.lower().endswith(_CSV + sheets.SUFFIXES):
            continue
        named = ids_named(draft.value.items()) if table in OF_THINGS else set()
        try:
            draft.at(table.section).value[table.plant_key] = read_table_file(folder / name, table, findings, named)
        except InputError as error:
            unread += (f"{problem} (named in {node.place})" for problem in error.problems)
    if unread:
        raise InputError(*findings.error().problems, *unread)
