"""The plant file's record of what each sheet says about itself."""

from typing import Literal

from plotplan.plant.records.quantities import Name, Record


class TitleBlock(Record):
    project: Name | None = None
    """The project's title; the plant's name if left out."""
    number: Name | None = None
    """The drawing's number. Each sheet adds its own."""
    revision: Name | None = None
    """The revision's letter or number."""
    size: Literal["A0", "A1", "A2", "A3", "A4", "ANSI B", "ANSI C", "ANSI D", "ANSI E"] | None = None
    """The paper; A1 if left out."""
