"""What must hold of sizes, their prices and racks."""

from collections.abc import Iterator

from pydantic import TypeAdapter, ValidationError

from plotplan.formats.checking.coercion import Coercion
from plotplan.formats.checking.validation import Validation
from plotplan.formats.draft import Faults, Findings, KeyPath, Node, shown
from plotplan.formats.keys import key_of
from plotplan.plant import sizes
from plotplan.plant.racks import rack_too_wide
from plotplan.plant.schema import Diameter, Line, Plant

_DIAMETER: TypeAdapter[float] = TypeAdapter(Diameter)


def piping_faults(plant: Plant) -> Faults:
    for path, size in _sizes(plant):
        try:
            sizes.inches(size)
        except ValueError as error:
            yield path, f"{shown(size)} {error}"
    priced = set()
    for position, price in enumerate(plant.prices.pipe):
        if (nominal := sizes.inches_or_none(price.size)) and nominal in priced:
            yield ("prices", "pipe", position, "size"), f"{sizes.label(nominal)} has a price already"
        priced.add(nominal)
    if plant.piping and plant.piping.rack.high <= plant.piping.rack.low:
        rack = plant.piping.rack
        yield ("piping", "rack", "high"), f"must be above piping.rack.low, which is {rack.low:g} m, not {rack.high:g}"
    if text := rack_too_wide(plant):
        yield ("piping", "rack", "width"), text


def _sizes(plant: Plant) -> Iterator[tuple[KeyPath, str]]:
    yield from ((("connections", k, "size"), line.size) for k, line in enumerate(plant.connections) if line.size)
    yield from ((("prices", "pipe", k, "size"), price.size) for k, price in enumerate(plant.prices.pipe) if price.size)


def explain_missing_prices(validation: Validation) -> None:
    """A line with a size lacks its `pipe_cost` only because that size has no price."""
    plant, blanks = validation.record, validation.findings.blanks
    largest = max(filter(None, (sizes.inches_or_none(price.size) for price in plant.prices.pipe)), default=None)
    cause = f"the largest in prices.pipe is {sizes.label(largest)}" if largest else "prices.pipe lists none"
    better = {}
    for position, line in enumerate(plant.connections):
        if line.pipe_cost is None and sizes.inches_or_none(line.size):
            _, text = validation.locate(("connections", position), "pipe_cost is missing")
            place = validation.draft.at(("connections", position, "pipe_cost")).place
            better[place, text] = place, f"{text}, and size {line.size} has no price: {cause}"
    blanks[:] = [better.get(blank, blank) for blank in blanks]


def drop_incidental_faults(draft: Node, findings: Findings) -> None:
    """A line list's own Size or Gravity may mean anything. Unless the plant needs them, they cannot spoil it."""
    lines, needs_sizes = draft.get(("connections",)), draft.get(("prices", "pipe"))
    if (piping := draft.get(("piping",))) and piping.value is not None:
        return
    for name in ("diameter", "gravity") if needs_sizes else ("diameter", "gravity", "size"):
        records = (line.value for line in (lines.value if lines and isinstance(lines.value, list) else ()))
        given = (record for record in records if isinstance(record, dict) and name in record)
        if dropped := [record.pop(name) for record in given if record[name].incidental and _is_bad(name, record[name])]:
            more = f" and {len(dropped) - 1:,} more" * (len(dropped) > 1)
            findings.notice(dropped[0].place, f"{name}: ignored, as not understood: {shown(dropped[0].value)}{more}")


def _is_bad(name: str, node: Node) -> bool:
    coercion = Coercion("", Findings(lambda _: None))
    if (value := coercion.read(key_of(Line).fields[name], node)) is None:
        return bool(coercion.faults)
    try:
        return not (name == "gravity" or (sizes.inches if name == "size" else _DIAMETER.validate_python)(value))
    except (ValueError, ValidationError):
        return True
