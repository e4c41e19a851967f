"""Reads a plant."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from plotplan.errors import InputError
from plotplan.plant.schema import Plant


def load_plant(source: Any, *, notify: Callable[[str], None] = warnings.warn) -> Plant:
    if hasattr(source, "nodes"):
        edges = sorted(source.edges(keys=True, data=True), key=lambda edge: edge[2])
        document = source.graph | {
            "equipment": [{"id": tag} | keys for tag, keys in source.nodes(data=True)],
            "connections": [{"from": a, "to": b} | keys for a, b, _, keys in edges],
        }
    else:
        try:
            document = {"name": Path(source).stem} | yaml.load(Path(source).read_bytes(), yaml.CSafeLoader)
        except (OSError, yaml.YAMLError) as error:
            raise InputError(f"{source}: {error}") from None
    try:
        return Plant.model_validate(document)
    except ValidationError as error:
        raise InputError(*(f"{source}: {e['loc']}: {e['msg']}" for e in error.errors())) from None


def plant_from_frames(equipment: Any, connections: Any = None, **settings: Any) -> Plant:
    lines = [] if connections is None else connections.to_dict("records")
    return Plant.model_validate(settings | {"equipment": equipment.to_dict("records"), "connections": lines})
