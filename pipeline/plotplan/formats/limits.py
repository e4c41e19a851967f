"""How large a plant file may be. Readers check these before the work that they would make slow."""

from plotplan.formats.draft import Place, input_error

MEGABYTES = 50  # of a file, and of what an archive unpacks to
EXPANSION = 200  # of an archive that unpacks to more than 2 MB
ITEMS = 10_000
LINES = 25_000  # also the length of any other list
FEATURES = 2_000
ROW = 100  # items in one
CORNERS = 5_000  # of the fence, an outline or a path
ENTITIES = 50_000  # on the layers that are read from a drawing, with its blocks expanded
VERTICES = 1_000_000  # of those, with their curves flattened
VALUES = 500_000  # in a YAML or JSON file, with its aliases expanded
ALIASED = 50_000  # values that aliases may add; to a longer file, one for each of its characters
FLOORS_LISTED = 100_000  # by all ranges such as 1-3 together
CELLS = 2_000_000  # in a CSV file or a workbook
COLUMNS = 1_000
ATTRIBUTES = 100  # names, in one list
ATTRIBUTE_VALUES = 200_000  # in one list
XML_TAGS = 1_500_000
NESTING = 40
TEXT_LENGTH = 2_000

_of_lists = {
    "equipment": (ITEMS, "items"),
    "connections": (LINES, "lines"),
    "features": (FEATURES, "features"),
    "boundary": (CORNERS, "corners"),
    "outline": (CORNERS, "corners"),
    "path": (CORNERS, "points"),
}


def at_most(limit: int, count: float, what: str, place: Place) -> None:
    if count > limit:
        raise input_error(place, f"more than {limit:,} {what}, which is the limit")


def of_list(key: str | None) -> tuple[int, str]:
    """The limit for the list under this key, and what it counts."""
    return _of_lists.get(key or "", (LINES, "entries"))
