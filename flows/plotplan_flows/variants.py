"""Turns `--set KEY=A,B,C` into the plants and options of a sweep."""

import json
import math
from collections import Counter
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import product

from plotplan.errors import InputError
from plotplan.execution.options import Options, validated
from plotplan.execution.outcome import Start
from plotplan.formats.convert import as_document
from plotplan.formats.draft import Document
from plotplan.formats.load import load_plant
from plotplan.plant.schema import Plant

MOST_VARIANTS = 1000


@dataclass(frozen=True)
class Variant:
    """One run's problem. A plain run is a variant with no parameters."""

    plant: Plant
    options: Options
    parameters: dict[str, object] = field(default_factory=dict)
    start: Start | None = None
    request_hash: str | None = None

    @property
    def label(self) -> str:
        return _label(self.parameters)


def variants_of(plant: Plant, options: Options, settings: Sequence[str]) -> list[Variant]:
    """Every combination of the values. All that is wrong with any of them is reported at once."""
    axes = _axes(settings)
    if (count := math.prod(map(len, axes.values()))) > MOST_VARIANTS:
        raise InputError(f"--set: these values make {count:,} variants; the limit is {MOST_VARIANTS:,}")
    variants = []
    problems: dict[str, str] = {}
    for values in product(*axes.values()):
        parameters = dict(zip(axes, values, strict=True))
        try:
            variants.append(_variant(plant, options, parameters))
        except InputError as error:
            for problem in error.problems:  # one bad value spoils many variants, but is reported once
                problems.setdefault(problem, f"--set {_label(parameters)}: {problem}")
    if problems:
        raise InputError(*problems.values())
    return variants


def _axes(settings: Sequence[str]) -> dict[str, list[object]]:
    axes: dict[str, list[object]] = {}
    for setting in settings:
        name, _, listed = setting.partition("=")
        key, texts = name.strip(), [text.strip() for text in listed.split(",")]
        if key.replace("-", "_") in Options.model_fields:
            key = key.replace("-", "_")
        if not (key and all(texts)):
            raise InputError(f"--set {setting}: write KEY=A,B,C, as in prices.land=2000,5000")
        if key in ("site.drawing", "site.drawing_units") or key.startswith("site.layers"):
            raise InputError(f"--set {setting}: the drawing is read with the plant; run a plant file for each drawing")
        if key in axes:
            raise InputError(f"--set {setting}: {key} is set twice; list all its values in one --set")
        axes[key] = [_value(text) for text in dict.fromkeys(texts)]
    return axes


def _value(text: str) -> object:
    try:
        return json.loads(text)
    except ValueError:
        return text


def _label(parameters: dict[str, object]) -> str:
    return ", ".join(f"{key}={v if isinstance(v, str) else json.dumps(v)}" for key, v in parameters.items())


def _variant(plant: Plant, options: Options, parameters: dict[str, object]) -> Variant:
    chosen = {key: value for key, value in parameters.items() if _is_option(key)}
    if changes := {key: value for key, value in parameters.items() if key not in chosen}:
        document = as_document(plant)
        _leave_out_defaults(plant, document)
        for key in sorted(changes, key=lambda key: not key.startswith("types.")):  # items copy from their types
            _copy_block_of_type(document, key)
            _assign(document, key, changes[key])
        plant = load_plant(document, notify=lambda _: None)
    return Variant(plant, validated(Options, options.model_dump() | chosen), parameters)


def _is_option(key: str) -> bool:
    return key in Options.model_fields or ("." not in key and key not in Plant.model_fields)


def _leave_out_defaults(plant: Plant, document: Document) -> None:
    """Filled in, an item's `clearance: 0` would hold instead of what its type is about to give."""
    for item, keys in zip(plant.equipment, document["equipment"], strict=True):
        for key in keys.keys() - item.model_fields_set:
            del keys[key]


def _copy_block_of_type(document: Document, key: str) -> None:
    """An item's own block holds instead of its type's whole, so setting one key of it must not lose the others."""
    if not (key.startswith("equipment.") and isinstance(types := document.get("types"), dict)):
        return
    for item in document["equipment"]:
        defaults = types.get(item.get("type"))
        for block in defaults if isinstance(defaults, dict) else ():
            if key.startswith(f"equipment.{item['id']}.{block}."):
                item.setdefault(block, deepcopy(types[item["type"]][block]))


def _by_name(entries: list[object]) -> dict[str | None, object]:
    """A rule of `near` or `upwind` goes by its number, or by its `keep` if no other has the same."""
    records = [entry for entry in entries if isinstance(entry, dict)]
    if not all("keep" in entry for entry in records):
        return {_entry_name(entry): entry for entry in records}
    counts = Counter(rule["keep"] for rule in records)
    numbered: dict[str | None, object] = {str(number): rule for number, rule in enumerate(records, 1)}
    return numbered | {rule["keep"]: rule for rule in records if counts[rule["keep"]] == 1}


def _entry_name(entry: dict[str, str]) -> str | None:
    """An entry of the pipe price list goes by its size, after its class if it has one."""
    if entry.keys() - {"class"} == {"size", "cost"}:
        return f"{entry['class']}.{entry['size']}" if "class" in entry else entry["size"]
    return entry.get("id") or entry.get("name")


def _assign(node: object, key: str, value: object) -> None:
    """Follows a dotted key. In a list, an entry goes by its id or name, which may itself hold dots."""
    if isinstance(node, list):
        named = _by_name(node)
        names = [name for name in named if name and key.startswith(f"{name}.")]
        if not names and "1" in named and "keep" in node[0]:
            raise InputError(f"{key} does not start with a rule's number, or with a keep that only one rule has")
        if not names:
            raise InputError(f"{key} does not start with an entry's id or name, as in equipment.P-1.cost")
        name = max(names, key=len)
        _assign(named[name], key.removeprefix(f"{name}."), value)
    elif not isinstance(node, dict):
        raise InputError(f"{key} lies under a single value, which has no keys")
    elif "." in key:
        head = max((name for name in node if key.startswith(f"{name}.")), key=len, default=key.partition(".")[0])
        _assign(node.setdefault(head, {}), key.removeprefix(f"{head}."), value)
    else:
        node[key] = value
