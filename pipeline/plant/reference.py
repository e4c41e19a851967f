"""The JSON Schema of the plant file."""

from typing import Any

from plotplan.plant.schema import Plant


def json_schema() -> dict[str, Any]:
    return Plant.model_json_schema()
