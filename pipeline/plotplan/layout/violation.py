"""A broken rule, in numbers and in words."""

from collections.abc import Iterator
from dataclasses import dataclass

TOLERANCE = 1e-5  # metres, for routes, racks and roads


@dataclass(frozen=True)
class Violation:
    rule: str
    ids: tuple[str, ...]  # of items and features, or of modules for rules on footprints
    required: float | None
    actual: float | None
    message: str


Violations = Iterator[Violation]


def apart(
    rule: str, ids: tuple[str, ...], required: float, actual: float, tolerance: float, *others: str
) -> Violations:
    if actual < required - tolerance:
        state = f"are {actual:.5g} m apart" if actual >= 0 else f"overlap by {-actual:.5g} m"
        message = f"{' and '.join((*ids, *others))} {state}; a gap of {required:g} m is required"
        yield Violation(rule, ids, required, actual, message)


def at_most(
    rule: str, ids: tuple[str, ...], what: str, limit: float | None, actual: float, tolerance: float
) -> Violations:
    if limit is not None and actual > limit + tolerance:
        yield Violation(rule, ids, limit, actual, f"{what} is {actual:.5g} m; at most {limit:g} m is allowed")
