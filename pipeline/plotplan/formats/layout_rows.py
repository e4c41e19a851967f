"""The columns of a layout file, and the reading of its rows."""

import io
import re
from dataclasses import replace
from pathlib import Path

from pydantic import Field

from plotplan.errors import InputError
from plotplan.formats import limits
from plotplan.formats.checking.validation import Validation
from plotplan.formats.draft import Findings, Node, Notify, Place, input_error
from plotplan.formats.keys import key_of
from plotplan.formats.readers.dispatch import read_table_file
from plotplan.formats.readers.files import read_bytes
from plotplan.formats.readers.objects import frame_grid
from plotplan.formats.readers.tabular.cells import one_line
from plotplan.formats.readers.tabular.grid import read_table
from plotplan.formats.readers.urls import Source, source_of
from plotplan.formats.tables import Table
from plotplan.layout.layout import Placement
from plotplan.plant.orientation import Pair
from plotplan.plant.records.quantities import Coordinate, Distance, Floor, Name, Record, SiteCoordinate, Turns
from plotplan.plant.schema import Plant

PIN = "modules.at"
"""The column that holds each module's place as the plant file takes it. It is not read."""

_AS_WRITTEN = re.compile(r"x=(-?\d{1,9}(?:\.\d+)?) y=(-?\d{1,9}(?:\.\d+)?) turns=([0-3])")


class Row(Record):
    """In the order of `layout.csv`. New columns go last, for scripts that take the others by their places."""

    id: Name
    module: Name | None = None
    x: Coordinate | None = None
    y: Coordinate | None = None
    floor: Floor
    rotated: bool | None = None
    module_x: SiteCoordinate | None = None
    module_y: SiteCoordinate | None = None
    module_turns: Turns | None = None
    module_mirrored: bool | None = None
    module_min_length: Distance | None = None
    module_min_width: Distance | None = None
    turns: Turns | None = None
    site_x: SiteCoordinate | None = None
    site_y: SiteCoordinate | None = None
    site_turns: Turns | None = None
    modules_at: str | None = None
    as_written: str | None = None  # the three site columns before any edit, which tells whether they or x and y hold
    run_id: Name | None = None

    @property
    def in_frame(self) -> Pair | None:
        return None if self.x is None or self.y is None else (self.x, self.y)

    @property
    def on_site(self) -> Pair | None:
        return None if self.site_x is None or self.site_y is None else (self.site_x, self.site_y)

    @property
    def turns_in_frame(self) -> int | None:
        return self.turns if self.turns is not None or self.rotated is None else int(self.rotated)

    @property
    def written(self) -> Placement | None:
        """On the site."""
        match = _AS_WRITTEN.fullmatch(self.as_written or "")
        return Placement(float(match[1]), float(match[2]), self.floor, int(match[3])) if match else None


class Rows(Record):
    layout: tuple[Row, ...] = Field(min_length=1)


File = Validation[Rows]
Members = dict[int, Row]
"""Some rows, by their positions in the file."""


def _table(x: str, y: str) -> Table:
    """These two count as required, so that a message can point at their empty cells."""
    columns = {path: replace(key, required=True) if path[0] in (x, y) else key for path, key in key_of(Row).walk()}
    synonyms = {"id": "tag, tag no, item no, item", "floor": "deck, level", "rotated": "turned"}
    return Table("Layout", columns, ("id", x, y), synonyms, plant_key="equipment")


_IN_FRAMES, _ON_THE_SITE = _table("x", "y"), _table("site_x", "site_y")
_NO_HEADER = "no header row names"


def read_rows(plant: Plant, source: str | Path, notify: Notify) -> File:
    path, findings = source_of(source), Findings(notify)
    try:
        rows = _read(path, _IN_FRAMES, plant, findings)
    except InputError as error:
        if _NO_HEADER not in str(error):
            raise
        try:
            rows = _read(path, _ON_THE_SITE, plant, findings)
        except InputError as other:
            raise InputError(
                str(other).replace("id, site_x and site_y;", "id with x and y, or site_x and site_y;")
            ) from None
    file = Validation(Rows, Node({"layout": rows}, Place(str(path))), findings)
    for position, row in enumerate(file.record.layout):
        file.report_blanks(("layout", position, key) for key in _blanks(row, rows.at((position,))))
        if row.as_written and not row.written:
            file.report(("layout", position, "as_written"), "is not as plotplan wrote it; undo the edit, or empty it")
    return file


def _blanks(row: Row, cells: Node) -> list[str]:
    """A row needs one whole pair of coordinates."""
    by_site = row.x is None and row.y is None and any(cells.get((key,)) for key in ("site_x", "site_y"))
    keys = ("site_x", "site_y") if by_site else ("x", "y")
    return [key for key in keys if getattr(row, key) is None]


def _read(path: Source, table: Table, plant: Plant, findings: Findings) -> Node:
    named = {one_line(tag) for tag in plant.items}  # an item may be called Total
    if path.suffix.lower() != ".parquet":
        return read_table_file(path, table, findings, named)
    import pyarrow
    import pyarrow.parquet

    place = Place(str(path), sheet="equipment")
    try:
        file = pyarrow.parquet.ParquetFile(io.BytesIO(read_bytes(path)))
        limits.at_most(limits.ITEMS, file.metadata.num_rows, "items", place)
        ours = [name for name in file.schema_arrow.names if name.removesuffix("_m") in Row.model_fields]
        frame = file.read(ours).to_pandas(ignore_metadata=True)
    except (pyarrow.ArrowException, OSError, ValueError):
        raise input_error(Place(str(path)), "the file is damaged, or is not Parquet") from None
    return read_table(frame_grid(frame, place), table, findings, named)
