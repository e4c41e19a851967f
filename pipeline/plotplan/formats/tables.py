"""The tables of a workbook or of CSV files: their columns, and the other names that people give them."""

from dataclasses import dataclass, field, replace

from plotplan.formats import limits
from plotplan.formats.attributes import ATTRIBUTES
from plotplan.formats.draft import KeyPath
from plotplan.formats.keys import Key, key_of
from plotplan.plant.records.quantities import MAX_FLOORS
from plotplan.plant.schema import Plant


@dataclass(frozen=True, eq=False)
class Table:
    title: str
    columns: dict[KeyPath, Key]
    recognised_by: tuple[str, ...]  # a header row has these columns
    synonyms: dict[str, str] = field(default_factory=dict)  # by dotted key; where a list has several, the first wins
    other_titles: str = ""
    plant_key: str | None = None  # of the list that it holds, if the plant file has only one such
    section: KeyPath = ()  # where that key is, if not at the top
    later: tuple[str, ...] = ()  # keys that release 1.1 ignored, so that a list may use their names for anything

    @property
    def path(self) -> KeyPath:
        return *self.section, self.plant_key

    def is_later(self, path: KeyPath) -> bool:
        return path[0] in self.later


def _keys(*path: str | int) -> dict[KeyPath, Key]:
    """The keys of the record at this path of the plant file, or of each entry if it is a list or a map."""
    key = key_of(Plant).at(path)
    return {path: inner for path, inner in (key.element or key).walk() if path != (ATTRIBUTES,)}


def _text(description: str, required: bool = False) -> Key:
    return Key("text", description, required=required)


SETTINGS = Table(
    "Settings",
    {
        ("setting",): _text("A key of the plant file, with dots between its levels."),
        ("value",): _text("Left empty, the default holds.", required=True),
        ("unit",): _text("Of the value. Another unit, such as ft, is converted."),
        ("note",): _text("What the setting means."),
    },
    ("setting", "value"),
    {"setting": "key, name, parameter, option", "unit": "units", "note": "notes, description, meaning, comment"},
    "setting, parameters",
)


def _has_unique_last_word(path: KeyPath) -> bool:
    """Whether a setting's last word is enough to tell which it is."""
    is_of_site = path[0] == "site" and ("max" in path[-1] or not {"grid", "layers", "roads"}.isdisjoint(path))
    return not is_of_site and path[0] not in ("piping", "title_block") and path[-1] != "pipe"


SETTING_NAMES = Table(
    "Settings",
    _keys(),
    (),
    {".".join(path): path[-1] for path in _keys() if _has_unique_last_word(path)}
    | {"prices.land": "land, land price", "name": "plant, plant name", "site.wind_from": "wind from, prevailing wind"}
    | {"title_block.project": "project", "title_block.number": "drawing number", "title_block.revision": "revision"}
    | {"title_block.size": "sheet size, paper size"}
    | {"risk.years": "years, plant life, design life"}
    | {f"site.grid.{key}": f"grid {key}, plant grid {key}" for (key,) in _keys("site", "grid")}
    | {f"site.roads.{key}": f"road {key}, roads {key}" for (key,) in _keys("site", "roads")}
    | {f"site.layers.{key}": f"layers {key}, {key.removesuffix('s')} layers" for (key,) in _keys("site", "layers")},
)
LATER_SETTINGS = (
    ("types",),
    ("rows",),
    ("near",),
    ("risk", "years"),
    ("risk", "frequency"),
    ("structure", "access_beyond"),
    ("piping", "drop"),
    ("piping", "rack", "sizes"),
    ("piping", "rack", "piece_cost"),
    ("site", "grid"),
    ("site", "layers"),
    ("site", "roads"),
    ("site", "crs"),
    ("title_block",),
)
"""A plant that names one of these was written after release 1.1."""

_WEIGHTS = ("operating", "installed", "gross", "lift", "erection", "dry", "empty", "net", "shipping", "equipment")
_PULLS = (
    "tube pull",
    "bundle pull",
    "tube bundle pull",
    "tube pulling",
    "bundle pulling",
    "tube removal",
    "bundle removal",
)
_PULL_ENDINGS = ("", "length", "space", "distance", "clearance")
_DIAMETER = {("diameter",): Key("number", "Stands in for an empty length or width.", "m")}

EQUIPMENT = Table(
    "Equipment",
    _keys("equipment") | _DIAMETER,
    ("id",),
    {
        "id": "tag, tag no, tag number, tag name, equipment tag, equipment id, equipment no, equipment number, "
        "item tag, item id, item no, item number, item, equipment",
        "name": "description, equipment name, item name, service",
        "type": "equipment type, class, category, kind",
        "module": "module name, module no",
        "length": "len, l, overall length",
        "width": "w, breadth, overall width, depth",
        "height": "h, ht, overall height",
        "diameter": "dia, diam, od, outside diameter, outer diameter, ø",
        "cost": "purchase cost, equipment cost, price, purchase price, unit cost, unit price, cost each, "
        "price each, cost per unit, price per unit, cost/unit, price/unit, cost per item, total cost, total price, "
        "cost total, price total, extended cost, extended price",
        "weight": "operating weight, mass, wt, unit weight, weight each, total weight, "
        + ", ".join(f"{state} weight, weight {state}, {state} mass" for state in _WEIGHTS),
        "clearance": "maintenance clearance, maintenance space",
        "floors": "allowed floors",
        "max_overpressure": "maximum overpressure, overpressure limit, allowable overpressure, blast rating",
        "access.front": "front access, " + ", ".join(f"{pull} {word}" for word in _PULL_ENDINGS for pull in _PULLS),
        "access.back": "back access, access rear, rear access",
        "access.left": "left access",
        "access.right": "right access",
        "open_above": "open to sky, open sky, nothing above",
        "max_from_edge": "maximum from edge, max distance from edge, maximum distance from edge, max distance to edge",
        "frequency": "event frequency, hazard frequency, events per year",
    },
    "equipment list, items, item list, equipments",
    "equipment",
    later=("shape", "access", "open_above", "max_from_edge", "side_by_side", "frequency", "scenarios"),
)

TYPES = Table(
    "Types",
    {("type",): _text("The items of this type take the row's values, unless they have their own.", required=True)}
    | _keys("types")
    | _DIAMETER,
    ("type",),
    {key: names for key, names in EQUIPMENT.synonyms.items() if key != "id"},
    "equipment types, item types",
    "types",
)

SIZE_UNITS = {"nps": "NPS {}", "dn": "DN {}"}
"""Columns that stand in for `size`, and say what its bare numbers are."""
_SIZES = {(name,): _text("Stands in for an empty size.") for name in SIZE_UNITS}
_SIZE_NAMES = ("size", "line size", "pipe size", "nominal size", "nominal diameter", "nominal bore", "nb")
_LOOSER_SIZE_NAMES = (
    *("nominal pipe size", "nominal line size", "nominal pipe diameter", "size nominal", "diameter nominal"),
    *("line nb", "pipe nb", "nd", "dia", "diam", "line dia", "pipe dia"),
)


def _sizes_in(column: str, *units: str) -> str:
    names = (*_SIZE_NAMES, column, *_LOOSER_SIZE_NAMES)
    with_units = (f"{name} {unit}" for name in names for unit in units)
    return ", ".join([*with_units, f"diameter {column}", f"line {column}", f"pipe {column}", f"{column} size"])


def _end(word: str, *others: str) -> str:
    """The names of a line's start or end."""
    things = ("equipment", "equipment tag", "equipment number", "equipment id", "tag number", "item number", "location")
    before = (f"{noun} {word}" for noun in ("line", "pipe", "route", "routing", "connected", "runs", "equipment"))
    return ", ".join([*before, *(f"{name} {thing}" for name in (word, *others) for thing in (*things, "tag"))])


_SIZE_SYNONYMS = {
    "size": ", ".join(_SIZE_NAMES + _LOOSER_SIZE_NAMES),
    "nps": _sizes_in("nps", "in", "inch", "inches", '"', "nps", "ins", "in nb", "nb in"),
    "dn": _sizes_in("dn", "mm", "dn", "mm nb", "nb mm", "dn mm"),
}

_CLASS_NAMES = (
    "piping class, pipe class, line class, piping spec, pipe spec, line spec, piping specification, "
    "pipe specification, piping material class, piping material spec, piping material specification, "
    "material class, material spec, piping class code, class code, pipe material class, pms, spec, specification"
)
_INSULATION_NAMES = (
    f"{noun} {word}"
    for word in ("thickness", "thk", "thick", "thkns", "")
    for noun in ("insulation", "insul", "insuln", "ins", "lagging")
)
FLUID_SERVICE = "fluid_service"
"""A line's `service`, as a column or an attribute that never stands in for its name, as a plain Service does."""

LINES = Table(
    "Lines",
    _keys("connections") | _SIZES,
    ("from", "to"),
    {
        "from": "from tag, from equipment, from item, from id, source, origin, upstream, "
        + _end("from", "source", "origin"),
        "to": "to tag, to equipment, to item, to id, target, destination, downstream, "
        + _end("to", "destination", "target"),
        "name": "line no, line number, line id, line, tag, stream, label, description, service, "
        "line tag, line name, line designation, pipe number, pipeline number",
        "pipe_cost": "piping cost, pipe price, unit cost, cost/, price/",  # with "/", only if the unit is per length
        "diameter": "outside diameter, outer diameter, od",
        "service": f"{FLUID_SERVICE}, line service, service code, fluid code, fluid, fluid name, service fluid, "
        "service description, commodity, commodity code, medium",
        "class": _CLASS_NAMES,
        "insulation": ", ".join([*_INSULATION_NAMES, "thickness insulation", "thickness of insulation"]),
        "gravity": "gravity flow, free draining",
        "from_side": "from nozzle side, source side, origin side, side from",
        "to_side": "to nozzle side, destination side, target side, side to",
        "drop": "min drop, minimum drop, required drop, elevation drop, height drop",
    }
    | _SIZE_SYNONYMS,
    "line list, connections, pipes, piping, streams",
    "connections",
    later=("from_side", "to_side", "drop", "service", "class", "insulation"),
)

CLASS_OF_PRICE = "prices.pipe.class"
"""A header that no list has by chance."""

PIPE_PRICES = Table(
    "Pipe prices",
    _keys("prices", "pipe") | _SIZES,
    ("cost",),
    _SIZE_SYNONYMS
    | {"cost": "price, pipe cost, unit cost, unit price, cost/, price/", "class": f"{CLASS_OF_PRICE}, {_CLASS_NAMES}"},
    plant_key="pipe",
    section=("prices",),
    later=("class",),
)

RACK_SIZES = Table(
    "Rack sizes",
    _keys("piping", "rack", "sizes"),
    ("width",),
    {"width": "rack width", "cost": "price, rack cost, unit cost, unit price, cost/, price/"},
    plant_key="sizes",
    section=("piping", "rack"),
)

CIRCLE = "circle_diameter"
"""A feature's `diameter`, as a column or an attribute. Since release 1.0, a plain Diameter gives a square box."""
_EAST_AND_NORTH = {"x": "easting, east, e, x coordinate", "y": "northing, north, n, y coordinate"}

FEATURES = Table(
    "Features",
    {(CIRCLE,) if path == ("diameter",) else path: key for path, key in _keys("site", "features").items()} | _DIAMETER,
    ("id",),
    {key: EQUIPMENT.synonyms[key] for key in ("type", "length", "width", "height", "diameter", "max_overpressure")}
    | {"frequency": EQUIPMENT.synonyms["frequency"]}
    | _EAST_AND_NORTH
    | {
        "id": "tag, tag no, tag number, feature id, feature, item no, item",
        "name": "description, feature name, service",
        "cost": "value, replacement cost, replacement value, price",
        "clearance": "setback, standoff",
        "path": "centre line, center line",
    },
    "site features",
    "features",
    ("site",),
    later=("frequency", "scenarios", "outline", "path", CIRCLE),
)


def _points(title: str, meaning: str) -> Table:
    columns: dict[KeyPath, Key] = {
        ("feature",): _text("Its id on the sheet Features. Left empty, it is that of the row above."),
        ("x",): Key("number", meaning, "m", required=True),
        ("y",): Key("number", "The same point, to the north.", "m", required=True),
    }
    return Table(title, columns, ("feature", "x", "y"), _EAST_AND_NORTH | {"feature": "feature id, tag, id"})


OF_SHAPES = {
    _points("Outlines", "A corner of its outline, to the east. The rows go round it in order."): "outline",
    _points("Paths", "A point of its centre line, to the east. The rows go along it in order."): "path",
}
"""With the key of a feature that each gives."""

BOUNDARY = Table(
    "Boundary",
    {
        ("x",): Key("number", "A corner of the fence, to the east. The rows go round it in order.", "m", required=True),
        ("y",): Key("number", "The same corner, to the north.", "m", required=True),
    },
    ("x", "y"),
    _EAST_AND_NORTH,
    "site boundary, fence",
    "boundary",
    ("site",),
)

_OF_MODULE = {("module",): _text("Left empty, the row holds for every module that has no rows of its own here.")}

MODULES = Table(
    "Modules",
    {("module",): _text("The module that differs. An empty cell keeps the plant's value.", required=True)}
    | {path: replace(key, required=False, default=None) for path, key in _keys("structure").items()}
    | {path: key for path, key in _keys("modules").items() if path[0] != "structure"},
    ("module",),
    {
        "module": "name",
        "at.x": f"x, {_EAST_AND_NORTH['x']}",
        "at.y": f"y, {_EAST_AND_NORTH['y']}",
        "at.turns": "turns, quarter turns",
        "at.mirrored": "mirrored",
        "same_as": "repeats, copy of, identical to",
        "max_weight": "maximum weight, weight limit",
        "road": "needs road, needs a road",
    },
    later=("road",),
)
FREE_AREA = Table("Free area", _OF_MODULE | _keys("structure", "free_area"), ("fraction",), other_titles="free areas")
KEEP_OUT = Table("Keep-out", _OF_MODULE | _keys("structure", "keep_out"), ("x", "y"), other_titles="keep-outs")
_FOR_TYPE = {("for_type",): _text("Instead of an item: the type whose items have it.")}
PROTECTION = Table(
    "Protection",
    {("item",): _text("Left empty, the option is for every hazard that has none of its own.")}
    | _FOR_TYPE
    | _keys("risk", "protection"),
    ("name", "credit"),
    {"item": "id, tag", "name": "option"},
)
SCENARIOS = Table(
    "Scenarios",
    {("item",): _text("The item or feature to which it can happen.")} | _FOR_TYPE | _keys("equipment", 0, "scenarios"),
    ("name",),
    {"item": "id, tag, equipment", "name": "scenario, event", "frequency": EQUIPMENT.synonyms["frequency"]},
)
ROWS = Table(
    "Rows",
    {
        (f"item_{place}",): _text("The id of the item at one end." if place == 1 else "The item next to the last.")
        for place in range(1, limits.ROW + 1)
    },
    ("item_1",),
    {f"item_{place}": f"id {place}, tag {place}" for place in range(1, limits.ROW + 1)},
    plant_key="rows",
)
NEAR = Table(
    "Near",
    _keys("near"),
    ("keep", "of"),
    {"keep": "a", "of": "near, near to, b", "within": "distance, max distance, at most"},
    plant_key="near",
)
STACKS = Table(
    "Stacks",
    {
        (f"level_{level}",): _text("The id of the lowest item." if level == 1 else "The item just above the last.")
        for level in range(1, MAX_FLOORS + 1)
    },
    ("level_1",),
    {"level_1": "bottom, lower", "level_2": "middle", "level_3": "top, upper"},
    plant_key="stacks",
)
SPACING = Table(
    "Spacing",
    {
        ("between",): _text("An id or a type.", required=True),
        ("and",): _text("Another id or type, or the same type.", required=True),
        ("gap",): _keys("spacing")["gap",],
    },
    ("between", "and"),
    {"between": "a, from", "and": "b, to", "gap": "distance, spacing"},
    plant_key="spacing",
)
ELEVATION = Table("Elevation", _keys("elevation"), ("above", "below"), plant_key="elevation")
UPWIND = Table(
    "Upwind",
    _keys("upwind"),
    ("keep", "of"),
    {"keep": "upwind, a", "of": "upwind of, downwind, b", "by": "distance, at least"},
    plant_key="upwind",
)

OF_SITE = (BOUNDARY, FEATURES, UPWIND)
OF_IDS = (STACKS, ROWS)
LISTS = (EQUIPMENT, LINES, TYPES, *OF_IDS, NEAR, SPACING, ELEVATION, *OF_SITE, PIPE_PRICES, RACK_SIZES)
OF_THINGS = (FEATURES, EQUIPMENT)
WITH_ATTRIBUTES = (EQUIPMENT, FEATURES, LINES)
IN_READING_ORDER = (*(table for table in reversed(LISTS) if table not in OF_THINGS), *OF_THINGS)
"""The lines and rules come first, as they show which rows and columns of the others hold ids."""
_ALWAYS = (EQUIPMENT, LINES, SETTINGS, MODULES, PROTECTION, STACKS, SPACING, ELEVATION, FREE_AREA, KEEP_OUT)
LATER_SHEETS = (TYPES, ROWS, NEAR, SCENARIOS, *OF_SITE, *OF_SHAPES, PIPE_PRICES, RACK_SIZES)
"""Release 1.0 knew nothing of these titles, so its workbooks may use them for anything."""
SHEETS = (*_ALWAYS, *LATER_SHEETS)
