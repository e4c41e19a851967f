"""Settings given one by one under dotted names, as a sheet or a graph holds them."""

import re
from collections.abc import Iterable

from plotplan.formats.draft import Findings, Node, Place
from plotplan.formats.readers.tabular.headers import column_of
from plotplan.formats.tables import LATER_SETTINGS, SETTING_NAMES, TYPES


def read_settings(entries: Iterable[tuple[str, Node]], place: Place, findings: Findings) -> Node:
    draft = Node({}, place)
    for name, node in entries:
        column = column_of(name, SETTING_NAMES)
        path = column.path if column else _of_module(name) or _of_type(name)
        if not path:
            known = [name for path in SETTING_NAMES.columns for name in (".".join(path), path[-1])]
            findings.problem(node.place, f"{name[:200]}: unknown key{findings.hint(name, known)}")
            continue
        if node.value is not None or not (column and column.rank):  # else it may be a subheading, such as Project
            findings.names_later_keys |= any(path[: len(later)] == later for later in LATER_SETTINGS)
        if column and column.unit:
            node.notation = node.notation._replace(unit=column.unit)
        key = SETTING_NAMES.columns.get(path)
        # An empty setting counts only where it is required, so that the message can point at its cell.
        if (node.value is not None or (key and key.required and key.is_numeric)) and not draft.put(path, node):
            findings.problem(node.place, f"{name}: duplicate key")
    return draft


def _of_type(name: str) -> tuple[str, ...]:
    """`types.NAME.KEY`, where the name and the key may both hold dots."""
    for path in sorted(TYPES.columns, key=len, reverse=True):
        if match := re.fullmatch(rf"types\.(.+)\.{re.escape('.'.join(path))}", name, re.DOTALL):
            return "types", match[1], *path
    return ()


def _of_module(name: str) -> tuple[str, ...]:
    """`modules.NAME.structure.KEY`, and likewise `at.KEY`, `same_as` and `road`, where the name may hold dots."""
    match = re.fullmatch(r"modules\.(.+)\.((?:structure|at)\.[^.]+|same_as|road)", name, re.DOTALL)
    return ("modules", match[1], *match[2].split(".")) if match else ()
