"""From a draft to a record of the schema, with every problem traced to its place and id."""

from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar, cast

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from plotplan.formats.checking.coercion import Coercion, as_text, holds_points
from plotplan.formats.checking.inheritance import origin, with_defaults
from plotplan.formats.draft import Document, Findings, KeyPath, Node, Parsed, Place, listed, quoted
from plotplan.formats.keys import Key, key_of
from plotplan.formats.measures.units import may_mean
from plotplan.plant import sizes
from plotplan.plant.records.piping import class_key
from plotplan.plant.records.quantities import Record
from plotplan.plant.schema import Plant

_BOUNDS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}
R = TypeVar("R", bound=Record)


class Validation(Generic[R]):
    """`document` holds the values that are sound. `record` is built from them, with None for required ones that
    are not, so that further checks can run beside a fault. It is valid only if nothing was found."""

    def __init__(self, model: type[R], draft: Node, findings: Findings, currency: str = "") -> None:
        self.draft, self.findings = draft, findings
        self._key = key_of(model)
        self._faulty: set[KeyPath] = set()
        self._holds_a_fault: set[KeyPath] = set()
        self.document = self._coerced(currency)
        try:
            self.record: R = model.model_validate(self.document)
        except ValidationError as error:
            self.report_blanks(self._explained(error.errors(include_url=False)))
            record = _partial(self._key, self.document)
            self.record = cast(R, with_defaults(record, self.document) if isinstance(record, Plant) else record)

    def report(self, path: KeyPath, text: str) -> None:
        """Adds a problem, unless it may only follow from a value that could not be read."""
        if not self._follows_from_a_fault(path := self._origin(path)):
            self.findings.problem(*self._locate(path, text))

    def report_blanks(self, paths: Iterable[KeyPath]) -> None:
        """Of numbers that are needed and not filled in, with one message for each record."""
        blanks: dict[KeyPath, list[str]] = {}
        for path in paths:
            if not self._follows_from_a_fault(path):
                blanks.setdefault(path[:-1], []).append(path[-1])
                self._mark(path)
        for parent, names in blanks.items():
            _, text = self._locate(parent, f"{listed(names)} {'is' if len(names) == 1 else 'are'} missing")
            text += self._why_unpriced(parent[1]) if "pipe_cost" in names else ""
            text += self._why_unsized(parent[1]) if parent[:-1] == ("equipment",) else ""
            self.findings.blanks.append((self.draft.at((*parent, names[0])).place, text))

    def warn(self, path: KeyPath, text: str) -> None:
        self.findings.notice(*self._locate(self._origin(path), text))

    def _origin(self, path: KeyPath) -> KeyPath:
        return origin(path, self.document, self._follows_from_a_fault)

    def _locate(self, path: KeyPath, text: str) -> tuple[Place, str]:
        end = 3 if path[:2] == ("site", "features") else 2
        is_entry = len(path) >= end and isinstance(path[end - 1], int)
        owner = _owner(self.draft.at(path[:end]), path[end - 1]) if is_entry else ""
        keys = ".".join(step for step in (path[end:] if owner else path) if isinstance(step, str))
        subject = ", ".join(filter(None, (owner, keys[:200])))
        for at in (at for at in range(1, len(path)) if holds_points(path[:at]) and isinstance(path[at], int)):
            point = f"{'point' if path[at - 1] == 'path' else 'corner'} {path[at] + 1}"
            subject = ", ".join([subject, point, *("xy"[axis] for axis in path[at + 1 :])])
        return self.draft.at(path).place, f"{subject}: {text}" if subject else text

    def _coerced(self, currency: str) -> Document:
        coercion = Coercion(currency, self.findings)
        document = coercion.read(self._key, self.draft)
        for path, text in coercion.faults:
            self._fault(path, text)
        for sign, place in coercion.currencies.items():
            if not may_mean(sign, currency):
                self.findings.notice(place, f"an amount is in {sign} and the plant in {currency}; nothing is converted")
        return document or {}

    def _fault(self, path: KeyPath, text: str) -> None:
        self.findings.problem(*self._locate(path, text))
        self._mark(path)

    def _mark(self, path: KeyPath) -> None:
        self._faulty.add(path)
        self._holds_a_fault.update(path[:end] for end in range(len(path)))

    def _follows_from_a_fault(self, path: KeyPath) -> bool:
        return path in self._holds_a_fault or any(path[:end] in self._faulty for end in range(len(path) + 1))

    def _explained(self, errors: list[ErrorDetails]) -> Iterator[KeyPath]:
        """Reports each error, but for the missing numbers, which it yields."""
        for error in sorted(errors, key=lambda error: error["loc"][-1:] == ("pipe_cost",)):  # it depends on others
            path = _to_the_value(self._key, error["loc"])
            if self._origin(path) != path:  # its type gives it, and has a fault of its own
                self._holds_a_fault.add(path[:1])
                continue
            if error["type"] != "missing":
                _remove(self.document, path)
            if self._follows_from_a_fault(path) or (error["type"] == "missing" and self._awaits_a_price(path)):
                continue
            if error["type"] == "missing" and self._key.at(path).is_numeric:
                yield path
            elif error["type"] == "literal_error":
                self._fault(path, self._no_choice(self._key.at(path), error["input"]))
            elif path[-1] == "insulation" and error["type"] == "less_than_equal":
                self._fault(path, f"{_cause(error)}; it is in metres, unless the value or its header names a unit")
            else:
                self._fault(path, _cause(error))

    def _no_choice(self, key: Key, value: object) -> str:
        *others, last = map(repr, key.choices)
        hint = self.findings.hint(value, map(str, key.choices)) if isinstance(value, str) else ""
        return f"must be {' or '.join(filter(None, [', '.join(others), last]))}, not {quoted(value)}{hint}"

    def _awaits_a_price(self, path: KeyPath) -> bool:
        """Whether a line would take its missing `pipe_cost` from its size, but for a fault in that or in the prices."""
        if path[0] != "connections" or path[-1] != "pipe_cost":
            return False
        has_size = bool(self.document["connections"][path[1]].get("size"))
        return (*path[:2], "size") in self._faulty or (has_size and self._follows_from_a_fault(("prices",)))

    def _why_unsized(self, position: int) -> str:
        name, types = self.document["equipment"][position].get("type"), self.document.get("types")
        return (
            f", and types has no {name}{self.findings.hint(name, types)}"
            if name and types and name not in types
            else ""
        )

    def _why_unpriced(self, position: int) -> str:
        line, prices = self.document["connections"][position], self.document.get("prices", {}).get("pipe", ())
        if not (size := line.get("size")):
            return ""
        own, classes = line.get("class"), {price["class"] for price in prices if price.get("class")}
        whose = "" if not classes else f" for class {own[:200]}" if own else " without a class"
        usable = (price for price in prices if class_key(price.get("class")) in ("", class_key(own)))
        if priced := [sizes.inches(price["size"]) for price in usable]:
            cause = f"the largest in prices.pipe{whose} is {sizes.label(max(priced))}"
        else:
            cause = f"prices.pipe lists none{whose}{self.findings.hint(own, classes) if own else ''}"
        return f", and size {size} has no price: {cause}"


def _to_the_value(key: Key | None, location: KeyPath) -> KeyPath:
    """Without the last step that pydantic adds for each form that a value may take."""
    for end, step in enumerate(location):
        if key and not (key.element or key.fields):
            return location[:end]
        key = key and (key.element or key.fields.get(step))
    return location


def _owner(entry: Node, position: int) -> str:
    """What the user calls an entry of a list: its id, or a line's two ends."""
    keys = entry.value if isinstance(entry.value, dict) else {}
    tag, source, target = (as_text(keys[name].value) if name in keys else None for name in ("id", "from", "to"))
    if source or target:
        return f"connection {source or '?'} to {target or '?'}"[:200]
    return (tag or ("" if entry.place.line else f"entry {position + 1}"))[:200]


def _cause(error: ErrorDetails) -> str:
    context, value = error.get("ctx", {}), error["input"]
    if error["type"] == "missing":
        return "needs two names" if isinstance(error["loc"][-1], int) else "is missing"
    if value is None or error["type"] in ("too_short", "string_too_short"):
        return "is empty"
    for name, words in _BOUNDS.items():
        if name in context:
            return f"must be {words} {context[name]:,.10g}, not {quoted(value)}"
    if error["type"] == "value_error":
        return f"{quoted(value)} {context['error']}"
    if error["type"] == "too_long":
        return f"takes {context['max_length']} entries, not {len(value)}"
    return f"{quoted(value)} is not valid here"


def _remove(document: Parsed, path: KeyPath) -> None:
    """Takes out a single value. A list or a record stays, for the sound values that it holds."""
    try:
        for step in path[:-1]:
            document = document[step]
        if not isinstance(document[path[-1]], list | dict):
            document[path[-1]] = None
    except (LookupError, TypeError):
        pass  # the fault is in a key of a map, not in a value


def _partial(key: Key, value: Parsed) -> Parsed:
    if key.kind == "list":
        return tuple(_partial(key.each, entry) for entry in value or ())
    if key.kind not in ("record", "map"):
        return value
    given = {name: entry for name, entry in (value or {}).items() if entry is not None}
    required = {name: None for name, inner in key.fields.items() if inner.required}
    values = {name: _partial(key.element or key.fields[name], entry) for name, entry in (required | given).items()}
    return key.model.model_construct(**values) if key.model else values
