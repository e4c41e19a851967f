"""Reads a layout to evaluate or to start from: one module's items, or a whole plant as a run writes it."""

import warnings
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from plotplan.formats.csv_text import Names
from plotplan.formats.draft import Findings, Notify, Place, input_error, listed
from plotplan.formats.layout_places import module_of
from plotplan.formats.layout_rows import File, Members, read_rows
from plotplan.formats.readers.tabular.headers import normalised
from plotplan.layout.layout import Layout, Placement
from plotplan.plant.derive import module_alone, relabelled
from plotplan.plant.records.equipment import SIDES
from plotplan.plant.records.site import SITE
from plotplan.plant.schema import Plant

UNLABELLED = "plant"
"""The module of items that neither the layout nor the plant labels."""


class Given(NamedTuple):
    plant: Plant
    layout: Layout
    run_id: str | None  # that it says it came from


def read_layout(plant: Plant, source: str | Path, *, notify: Notify = warnings.warn) -> tuple[Plant, Layout]:
    return read_given(plant, source, notify=notify)[:2]


def read_given(plant: Plant, source: str | Path, *, notify: Notify = warnings.warn) -> Given:
    """The layout, and the plant labelled to match it; cut down to one module if that is all the layout holds."""
    file = read_rows(plant, source, notify)
    rows = _of_known_items(plant, file)
    plant = _labelled(plant, rows, file.draft.place, file.findings)
    is_whole = len(rows) == len(plant.equipment)
    layout = _layout(plant, rows, file, is_whole and plant.anchored)
    return Given(plant if is_whole else module_alone(plant, next(iter(layout))), layout, _run_of(file))


def read_earlier_layout(plant: Plant, source: str | Path, *, notify: Notify = warnings.warn) -> Given:
    """Of a plant that may have gained or lost items since. It stays in the modules that the file gives."""
    file = read_rows(plant, source, notify)
    rows = _of_known_items(plant, file, skip_others=True)
    if not rows and not file.findings.problems:
        file.findings.problem(file.draft.place, f"holds no item of {plant.name}")
    homes = {row.id: row.module or plant.items[row.id].module or UNLABELLED for row in rows.values()}
    layout = _layout(relabelled(plant, {tag: homes.get(tag) for tag in plant.items}), rows, file, anchored=False)
    for position, row in enumerate(file.record.layout):  # what is gone still tells that its module has changed
        if position not in rows and row.module in layout:
            layout[row.module].placements[row.id] = Placement(row.x or 0, row.y or 0, row.floor)
    return Given(plant, layout, _run_of(file))


def _run_of(file: File) -> str | None:
    """That of most rows, since some may have been pasted from another."""
    runs = Counter(row.run_id for row in file.record.layout if row.run_id)
    return runs.most_common(1)[0][0] if runs else None


def _layout(plant: Plant, rows: Members, file: File, anchored: bool) -> Layout:
    """In the modules that the plant's labels give."""
    file.findings.raise_problems()
    modules: dict[str, Members] = {}
    for position, row in rows.items():
        modules.setdefault(str(plant.items[row.id].module), {})[position] = row
    on_a_site = anchored or len(modules) > 1
    layout: Layout = {}
    for name, members in modules.items():
        layout[name] = module_of(plant, name, members, file, on_a_site, layout)
    file.findings.raise_problems()
    return layout


def _of_known_items(plant: Plant, file: File, skip_others: bool = False) -> Members:
    runs = list(dict.fromkeys(row.run_id for row in file.record.layout if row.run_id and not row.as_written))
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


def _with_turns_settled(plant: Plant, rows: Members, file: File) -> Members:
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


def _warn_of_misspelt_modules(plant: Plant, rows: Members, file: File) -> None:
    """A typo in one row would split a module in two."""
    spellings = {normalised(name): name for name in plant.members}
    firsts = {row.module: position for position, row in reversed(rows.items()) if row.module}
    for name, position in sorted(firsts.items(), key=lambda entry: entry[1]):
        if (other := spellings.setdefault(normalised(name), name)) != name and name not in plant.members:
            file.warn(("layout", position, "module"), f"{name} is not the same module as {other}")


def _labelled(plant: Plant, rows: Members, place: Place, findings: Findings) -> Plant:
    """Also reports items that have no row, unless the layout is all of one module."""
    given = {row.id: row.module or plant.items[row.id].module for row in rows.values()}
    names = {name for name in given.values() if name}
    if len(names) > 1 and (unlabelled := [tag for tag, name in given.items() if not name]):
        findings.problem(place, f"there are several modules, and none is given for {listed(unlabelled, most=20)}")
    only = min(names, default=UNLABELLED)
    homes = {item.id: item.module for item in plant.equipment} | {tag: name or only for tag, name in given.items()}
    # An unlabelled plant may be evaluated in part only where the layout itself names the module.
    expected = {only} if names else {None, only}
    missing = [tag for tag, name in homes.items() if tag not in given and (len(names) > 1 or name in expected)]
    missing += [tag for stack in plant.stacks if given.keys() & stack for tag in stack if tag not in given]
    if missing and rows:
        text = f"there is no row for {listed([*dict.fromkeys(missing)], most=20)}"
        findings.problem(place, f"{text}; a layout holds one whole module, or the whole plant")
    return relabelled(plant, homes)
