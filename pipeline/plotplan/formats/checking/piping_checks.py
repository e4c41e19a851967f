"""What must hold of sizes, their prices and racks."""

from pydantic import TypeAdapter, ValidationError

from plotplan.formats.attributes import add_attributes
from plotplan.formats.checking.coercion import Coercion
from plotplan.formats.checking.validation import Validation
from plotplan.formats.draft import Faults, Findings, Node, quoted
from plotplan.formats.keys import key_of
from plotplan.plant import sizes
from plotplan.plant.racks import rack_too_wide
from plotplan.plant.records.piping import NominalSize, RackSettings, class_key
from plotplan.plant.records.quantities import Diameter
from plotplan.plant.schema import Line, Plant, Prices

_INCIDENTAL: dict[str, TypeAdapter[object]] = {
    "diameter": TypeAdapter(Diameter),
    "gravity": TypeAdapter(bool),
    "size": TypeAdapter(NominalSize),
}


def piping_faults(plant: Plant) -> Faults:
    yield from _repeated_sizes(plant.prices)
    if plant.piping:
        rack = plant.piping.rack
        yield from ((("piping", "rack", *path), text) for path, text in _rack_faults(rack))
        if all(size.width for size in rack.sizes) and (text := rack_too_wide(plant)):
            yield ("piping", "rack", "sizes" if rack.sizes else "width"), text


def _rack_faults(rack: RackSettings) -> Faults:
    if rack.high <= rack.low:
        yield ("high",), f"must be above piping.rack.low, which is {rack.low:g} m, not {rack.high:g}"
    for key in ("width", "cost"):  # a plant's document fills in their defaults, so those count as left out
        if rack.sizes and getattr(rack, key) != RackSettings.model_fields[key].default:
            yield (key,), f"piping.rack.sizes gives each size its {key}, so leave this out"
    widths = set()
    for position, size in enumerate(rack.sizes):
        if size.width and size.width in widths:
            yield ("sizes", position, "width"), f"an earlier size is {size.width:g} m wide too"
        widths.add(size.width)


def _repeated_sizes(prices: Prices) -> Faults:
    priced = set()
    for position, price in enumerate(prices.pipe):
        nominal, of_class = sizes.inches_or_none(price.size), class_key(price.piping_class)
        if nominal and (nominal, of_class) in priced:
            where = f" in class {price.piping_class}" if of_class else ""
            yield ("prices", "pipe", position, "size"), f"{sizes.label(nominal)} has a price{where} already"
        priced.add((nominal, of_class))


def are_valid_prices(rows: Node) -> bool:
    found = Findings(lambda _: None)
    prices = Validation(Prices, Node({"pipe": rows}, rows.place), found).record
    return not (found.problems or found.blanks or any(_repeated_sizes(prices)))


def needs_sizes(draft: Node) -> bool:
    """Whether its lines are routed, or one of them has no price of its own."""
    return _is_given(draft.get(("piping",))) or not all(_is_given(line.get("pipe_cost")) for line in _lines(draft))


def drop_bad_optional_cells(draft: Node, findings: Findings) -> None:
    """A line list's Size, Diameter or Gravity may mean something else. If unreadable and not needed, it is dropped."""
    if _is_given(draft.get(("piping",))):
        return
    lines, has_prices = _lines(draft), _is_given(draft.get(("prices", "pipe")))
    for name in _INCIDENTAL:
        given = (line for line in lines if name in line and line[name].incidental)
        spare = (line for line in given if name != "size" or not has_prices or _is_given(line.get("pipe_cost")))
        dropped = []
        for line in (line for line in spare if _is_bad(name, line[name])):
            dropped.append(line.pop(name))
            add_attributes(Node(line, dropped[-1].place), dropped[-1:])
        if dropped:
            more = f" and {len(dropped) - 1:,} more" * (len(dropped) > 1)
            findings.notice(dropped[0].place, f"{name}: ignored, as not understood: {quoted(dropped[0].value)}{more}")


def _lines(draft: Node) -> list[dict[str, Node]]:
    lines = node.value if (node := draft.get(("connections",))) and isinstance(node.value, list) else ()
    return [line.value for line in lines if isinstance(line.value, dict)]


def _is_given(node: Node | None) -> bool:
    return node is not None and node.value is not None


def _is_bad(name: str, node: Node) -> bool:
    coercion = Coercion("", Findings(lambda _: None))
    if (value := coercion.read(key_of(Line).fields[name], node)) is None:
        return bool(coercion.faults)
    try:
        _INCIDENTAL[name].validate_python(value)
    except ValidationError:
        return True
    return False
