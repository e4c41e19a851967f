"""The columns of a user's list that plotplan does not use. They are kept, and nothing in them is ever an error."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import accumulate
from typing import TypeVar

from plotplan.formats import limits
from plotplan.formats.draft import BadValue, Findings, Node, listed, quoted
from plotplan.formats.measures.quantities import quantity

ATTRIBUTES = "attributes"
_MARK = re.compile(rf"^{ATTRIBUTES}\.", re.IGNORECASE)
_LONGEST_NAME = 100
_DIGITS = 15  # that a spreadsheet keeps
# 007, 1E5 and 1.200.300 are codes.
_NUMBER = re.compile(
    r"[-−]?(?!0\d|\d+(\.\d+){2,}$)\d{1,20}([ \u00a0\u202f]\d{3}){0,4}([.,]\d{1,20}){0,6}([eE][-+]\d{1,3})?", re.ASCII
)
_Id = TypeVar("_Id")


def is_marked(header: str) -> bool:
    """As in `attributes.Length`, which is the user's own whatever follows the dot."""
    return header == ATTRIBUTES or bool(_MARK.match(header))


def attribute_names(titles: Mapping[_Id, str], *, are_headers: bool = True) -> dict[_Id, str]:
    """Short, printable and distinct: a second Remarks becomes "Remarks (2)"."""
    names: dict[_Id, str] = {}
    taken: Counter[str] = Counter()
    for at, title in titles.items():
        first = name = _tidied(_MARK.sub("", title) if are_headers else title)
        while taken[name]:
            taken[first] += 1
            name = _tidied(first[: _LONGEST_NAME - 10] + f" ({taken[first]})")
        names[at], taken[name] = name, 1
    return names


@lru_cache(maxsize=4096)
def _tidied(title: str) -> str:
    printable = "".join(
        c if c.isprintable() else " " for c in unicodedata.normalize("NFC", title[: limits.TEXT_LENGTH])
    )
    return " ".join(printable.split())[:_LONGEST_NAME].strip() or "?"


def add_attributes(record: Node, cells: Iterable[Node]) -> None:
    """Each goes by its title. The items of one row share their blocks, so the record gets a new one."""
    added: dict[str, Node] = {}
    for cell in cells:
        if cell.title == ATTRIBUTES and isinstance(cell.value, dict):
            added |= cell.value
        elif cell.value is not None and not isinstance(cell.value, dict | list):
            added[cell.title] = cell
    if added:
        earlier = record.value.get(ATTRIBUTES)
        record.value[ATTRIBUTES] = Node((earlier.value if earlier else {}) | added, record.place)


def attribute_value(node: Node) -> float | str:
    """Empty if it holds nothing, like a failed formula."""
    value = node.value
    if isinstance(value, str) and node.untyped and _NUMBER.fullmatch(value.strip()):
        with suppress(ValueError):  # such as a 1,234 that may be either
            value = quantity(value.strip(), node.notation._replace(unit=""), "", "")[0]
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float) and abs(value) < 10**_DIGITS:
        return float(f"{value:.{_DIGITS}g}")
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    text = value.shown.removesuffix(" 00:00:00") if isinstance(value, BadValue) else str(node.value)
    return text[: limits.TEXT_LENGTH].encode(errors="replace").decode()


def limit_attributes(listing: Node | None, findings: Findings) -> None:
    """Leaves out whole columns, from the right."""
    records = listing.value if listing and isinstance(listing.value, list) else ()
    blocks = [node for record in records if (node := record.get((ATTRIBUTES,))) and isinstance(node.value, dict)]
    counts = Counter(name for block in blocks for name in block.value)
    fitting = sum(total <= limits.ATTRIBUTE_VALUES for total in accumulate(counts.values()))
    if surplus := [*counts][min(fitting, limits.ATTRIBUTES) :]:
        limit = f"{limits.ATTRIBUTES} attributes and {limits.ATTRIBUTE_VALUES:,} of their values"
        names = listed([quoted(name) for name in surplus], most=10)
        findings.notice(blocks[0].place, f"left out, as a list keeps at most {limit}: {names}")
        gone = set(surplus)
        for block in blocks:
            block.value = {name: node for name, node in block.value.items() if name not in gone}


def in_column_order(rows: Iterable[Iterable[str]]) -> list[str]:
    """All the names in these rows. One that the first rows lack still comes before those to its right."""
    order: list[str] = []
    for names in dict.fromkeys(map(tuple, rows)):
        for position, name in enumerate(names):
            if name not in order:
                following = (order.index(other) for other in names[position + 1 :] if other in order)
                order.insert(next(following, len(order)), name)
    return order
