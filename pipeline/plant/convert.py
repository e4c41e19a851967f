"""Writes a plant in another form."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import yaml

from plotplan.plant.load import load_plant
from plotplan.plant.schema import Plant


def as_document(plant: Plant) -> dict[str, Any]:
    return plant.model_dump(mode="json", exclude_none=True)


def convert(source: Path, target: Path, *, notify: Callable[[str], None] = warnings.warn) -> None:
    target.write_text(yaml.safe_dump(as_document(load_plant(source, notify=notify)), sort_keys=False))
