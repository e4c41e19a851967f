"""Reads a layout to evaluate or to start from: one module's items, or a whole plant as a run writes it."""

import io
import math
import warnings
from collections import Counter
from pathlib import Path
from statistics import fmean

from pydantic import Field

from plotplan.formats import limits
from plotplan.formats.checking.validation import Validation
from plotplan.formats.csv_text import Names
from plotplan.formats.draft import Findings, Node, Notify, Place, input_error, listed
from plotplan.formats.keys import key_of
from plotplan.formats.readers.dispatch import read_table_file
from plotplan.formats.readers.files import read_bytes
from plotplan.formats.readers.objects import frame_grid
from plotplan.formats.readers.tabular.cells import one_line
from plotplan.formats.readers.tabular.grid import read_table
from plotplan.formats.readers.tabular.headers import normalised
from plotplan.formats.readers.urls import Source, source_of
from plotplan.formats.tables import Table
from plotplan.layout.footprint import smallest_footprint
from plotplan.layout.layout import Layout, ModuleLayout, Placement, Pose
from plotplan.plant.derive import module_alone, relabelled
from plotplan.plant.records.equipment import SIDES
from plotplan.plant.records.quantities import Coordinate, Distance, Floor, Name, Record, SiteCoordinate, Turns
from plotplan.plant.records.site import SITE
from plotplan.plant.schema import Plant

UNLABELLED = "plant"
"""The module of items that neither the layout nor the plant labels."""

_POSE = ("module_x", "module_y", "module_turns", "module_mirrored")
_LEAST_SIZE = ("module_min_length", "module_min_width")
_SITE_TOLERANCE = 0.02  # metres; forgives rounded coordinates


class _Row(Record):
    run_id: Name | None = None
    id: Name
    module: Name | None = None
    x: Coordinate
    y: Coordinate
    floor: Floor
    rotated: bool | None = None
    turns: Turns | None = None
    site_x: SiteCoordinate | None = None
    site_y: SiteCoordinate | None = None
    module_x: SiteCoordinate | None = None
    module_y: SiteCoordinate | None = None
    module_turns: Turns | None = None
    module_mirrored: bool | None = None
    module_min_length: Distance | None = None
    module_min_width: Distance | None = None

    @property
    def placement(self) -> Placement:
        return Placement(self.x, self.y, self.floor, int(bool(self.rotated)) if self.turns is None else self.turns)


class _Rows(Record):
    layout: tuple[_Row, ...] = Field(min_length=1)


_TABLE = Table(
    "Layout",
    dict(key_of(_Row).walk()),
    ("id", "x", "y"),
    {"id": "tag, tag no, item no, item", "floor": "deck, level", "rotated": "turned"},
    plant_key="equipment",
)
WRITTEN = {name: key.unit for name, key in key_of(_Row).fields.items() if name not in ("run_id", "site_x", "site_y")}
"""The columns that a run writes to `layout.csv`, with their units."""

_Members = dict[int, _Row]
"""The rows of one module, by their positions in the file."""


def read_layout(plant: Plant, source: str | Path, *, notify: Notify = warnings.warn) -> tuple[Plant, Layout]:
    """The layout, and the plant labelled to match it; cut down to one module if that is all the layout holds."""
    file = _read(plant, source, notify)
    rows = _of_known_items(plant, file)
    plant = _labelled(plant, rows, file.draft.place, file.findings)
    is_whole = len(rows) == len(plant.equipment)
    layout = _layout(plant, rows, file, is_whole and plant.anchored)
    return plant if is_whole else module_alone(plant, next(iter(layout))), layout


def read_earlier_layout(plant: Plant, source: str | Path, *, notify: Notify = warnings.warn) -> Layout:
    """Of a plant that may have gained or lost items since. It stays in the modules that the file gives."""
    file = _read(plant, source, notify)
    rows = _of_known_items(plant, file, skip_others=True)
    if not rows and not file.findings.problems:
        file.findings.problem(file.draft.place, f"holds no item of {plant.name}")
    module_of = {row.id: row.module or plant.items[row.id].module or UNLABELLED for row in rows.values()}
    layout = _layout(relabelled(plant, {tag: module_of.get(tag) for tag in plant.items}), rows, file, anchored=False)
    for position, row in enumerate(file.record.layout):  # what is gone still tells that its module has changed
        if position not in rows and row.module in layout:
            layout[row.module].placements[row.id] = row.placement
    return layout


def _read(plant: Plant, source: str | Path, notify: Notify) -> Validation[_Rows]:
    path, findings = source_of(source), Findings(notify)
    return Validation(_Rows, Node({"layout": _table(path, plant, findings)}, Place(str(path))), findings)


def _layout(plant: Plant, rows: _Members, file: Validation[_Rows], anchored: bool) -> Layout:
    """In the modules that the plant's labels give."""
    file.findings.raise_problems()
    modules: dict[str, _Members] = {}
    for position, row in rows.items():
        modules.setdefault(str(plant.items[row.id].module), {})[position] = row
    on_a_site = anchored or len(modules) > 1
    layout = {name: _module(plant, name, members, file, on_a_site) for name, members in modules.items()}
    file.findings.raise_problems()
    return layout


def _table(path: Source, plant: Plant, findings: Findings) -> Node:
    named = {one_line(tag) for tag in plant.items}  # an item may be called Total
    if path.suffix.lower() != ".parquet":
        return read_table_file(path, _TABLE, findings, named)
    import pyarrow
    import pyarrow.parquet

    place = Place(str(path), sheet="equipment")
    try:
        file = pyarrow.parquet.ParquetFile(io.BytesIO(read_bytes(path)))
        limits.at_most(limits.ITEMS, file.metadata.num_rows, "items", place)
        ours = [name for name in file.schema_arrow.names if name.removesuffix("_m") in _Row.model_fields]
        frame = file.read(ours).to_pandas(ignore_metadata=True)
    except (pyarrow.ArrowException, OSError, ValueError):
        raise input_error(Place(str(path)), "the file is damaged, or is not Parquet") from None
    return read_table(frame_grid(frame, place), _TABLE, findings, named)


def _of_known_items(plant: Plant, file: Validation[_Rows], skip_others: bool = False) -> _Members:
    runs = list(dict.fromkeys(row.run_id for row in file.record.layout if row.run_id))
    if len(runs) > 1:
        raise input_error(file.draft.place, f"holds several runs ({listed(runs, most=3)}); keep the rows of one")
    ids, modules = Names(plant.items), Names(plant.members)
    rows, seen = {}, set()
    for position, row in enumerate(file.record.layout):
        tag = row.id and ids.get(row.id)
        if tag in seen:
            file.report(("layout", position, "id"), "duplicate id; an earlier row has it too")
        elif tag:
            seen.add(tag)
            rows[position] = row.replace(id=tag, module=row.module and (modules.get(row.module) or row.module))
        elif row.id and not skip_others:
            hint = file.findings.hint(row.id, plant.items)
            file.report(("layout", position, "id"), f"the plant has no such item{hint}")
        if row.module == SITE:
            file.report(("layout", position, "module"), f"the name {SITE} is reserved for what lies between modules")
    _warn_of_misspelt_modules(plant, rows, file)
    return _with_turns_settled(plant, rows, file)


def _with_turns_settled(plant: Plant, rows: _Members, file: Validation[_Rows]) -> _Members:
    """In a file that a run wrote, an edit of `rotated` alone says all there is to say of an item with no front."""
    facing, settled = _facing(plant), dict(rows)
    for position, row in rows.items():
        if row.turns is None or row.rotated is None or row.rotated == row.turns % 2:
            continue
        clash = f"is {row.turns}, but rotated is {str(row.rotated).lower()}"
        if row.module_turns is not None and row.turns < 2 and row.id not in facing:
            settled[position] = row.replace(turns=int(row.rotated))
            file.warn(("layout", position, "turns"), f"{clash}, which holds; to go by turns, empty rotated")
        else:
            fitting = "1 or 3" if row.rotated else "0 or 2"
            file.report(("layout", position, "turns"), f"{clash}; make turns {fitting}, or empty rotated")
    return settled


def _facing(plant: Plant) -> set[str]:
    """The items for which half a turn makes a difference."""
    tags = {item.id for item in plant.equipment if any(item.access_depths) or item.at.turns is not None}
    for line in plant.connections:
        tags.update(tag for tag, side in ((line.source, line.from_side), (line.target, line.to_side)) if side in SIDES)
    return tags.union(*plant.all_rows)


def _warn_of_misspelt_modules(plant: Plant, rows: _Members, file: Validation[_Rows]) -> None:
    """A typo in one row would split a module in two."""
    spellings = {normalised(name): name for name in plant.members}
    firsts = {row.module: position for position, row in reversed(rows.items()) if row.module}
    for name, position in sorted(firsts.items(), key=lambda entry: entry[1]):
        if (other := spellings.setdefault(normalised(name), name)) != name and name not in plant.members:
            file.warn(("layout", position, "module"), f"{name} is not the same module as {other}")


def _labelled(plant: Plant, rows: _Members, place: Place, findings: Findings) -> Plant:
    """Also reports items that have no row, unless the layout is all of one module."""
    given = {row.id: row.module or plant.items[row.id].module for row in rows.values()}
    names = {name for name in given.values() if name}
    if len(names) > 1 and (unlabelled := [tag for tag, name in given.items() if not name]):
        findings.problem(place, f"there are several modules, and none is given for {listed(unlabelled, most=20)}")
    only = min(names, default=UNLABELLED)
    module_of = {item.id: item.module for item in plant.equipment} | {tag: name or only for tag, name in given.items()}
    # An unlabelled plant may be evaluated in part only where the layout itself names the module.
    expected = {only} if names else {None, only}
    missing = [tag for tag, name in module_of.items() if tag not in given and (len(names) > 1 or name in expected)]
    missing += [tag for stack in plant.stacks if given.keys() & stack for tag in stack if tag not in given]
    if missing and rows:
        text = f"there is no row for {listed([*dict.fromkeys(missing)], most=20)}"
        findings.problem(place, f"{text}; a layout holds one whole module, or the whole plant")
    return relabelled(plant, module_of)


def _module(plant: Plant, name: str, members: _Members, file: Validation[_Rows], on_a_site: bool) -> ModuleLayout:
    placements = {row.id: row.placement for row in members.values()}
    x, y, turns, mirrored, least_length, least_width = (_shared(key, members, file) for key in _POSE + _LEAST_SIZE)
    length, width = smallest_footprint(plant, name, placements, at_least=(least_length or 0, least_width or 0))
    if x is not None and y is not None:
        pose = Pose(x, y, int(turns or 0), bool(mirrored))
    elif all(row.site_x is not None and row.site_y is not None for row in members.values()):
        pose = _inferred_pose(name, members, file)
    else:
        pose = Pose(0, 0, int(turns or 0), bool(mirrored)) if plant.upwind else Pose()
        if on_a_site:
            text = f"module {name} has no place on the site; give module_x and module_y, or site_x and site_y"
            file.report(("layout", next(iter(members))), text)
    return ModuleLayout(length, width, placements, pose)


def _shared(key: str, members: _Members, file: Validation[_Rows]) -> float | None:
    """A module's value, which one of its rows may give for all."""
    given = {position: value for position, row in members.items() if (value := getattr(row, key)) is not None}
    if not given:
        return None
    usual = Counter(given.values()).most_common(1)[0][0]
    for position, value in given.items():
        if abs(value - usual) > 1e-6:
            file.report(("layout", position, key), f"is {value:.15g}, and {usual:.15g} in other rows of its module")
    return usual


def _inferred_pose(name: str, members: _Members, file: Validation[_Rows]) -> Pose:
    """The first of the eight poses that carries every centre to its place on the site."""
    fits = [_fit(members, turns, mirrored) for mirrored in (False, True) for turns in range(4)]
    least = min(max(errors.values()) for _, errors in fits)
    (pose, errors), *as_good = (fit for fit in fits if max(fit[1].values()) <= least + 1e-6)
    if least > _SITE_TOLERANCE:
        text = f"its site coordinates do not follow from its x and y by moving, turning or mirroring module {name}"
        file.report(("layout", max(errors, key=errors.__getitem__)), text)
    elif as_good:
        text = f"the items of {name} lie on one line, which leaves its pose open; module_x and the like would fix it"
        file.findings.notice(file.draft.place, text)
    return pose


def _fit(members: _Members, turns: int, mirrored: bool) -> tuple[Pose, dict[int, float]]:
    shifts = {}
    for position, row in members.items():
        x, y = Pose(0, 0, turns, mirrored).point(row.x, row.y)
        shifts[position] = (row.site_x or 0) - x, (row.site_y or 0) - y
    origin = fmean(x for x, _ in shifts.values()), fmean(y for _, y in shifts.values())
    return Pose(*origin, turns, mirrored), {position: math.dist(shift, origin) for position, shift in shifts.items()}
