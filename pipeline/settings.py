"""Checks and defaults for what the user asks of a run, shared by the command line and the Python API."""

import os
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from plotplan.errors import InputError

Settings = TypeVar("Settings", bound=BaseModel)

_MOST_DEFAULT_WORKERS = 4  # each local Dask worker takes about 300 MB, and a default run should stay under 2 GB


def default_worker_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_DEFAULT_WORKERS)


def validated(model: type[Settings], values: Mapping[str, Any], label: Callable[[str], str] = str) -> Settings:
    """Reports every bad value at once, each under the `label` of its key."""
    try:
        return model.model_validate(values)
    except ValidationError as error:
        problems = []
        for problem in error.errors():
            key = str(problem["loc"][0])
            if problem["type"] == "extra_forbidden":
                hint = "".join(f"; did you mean {near}?" for near in get_close_matches(key, model.model_fields, n=1))
                problems.append(f"{label(key)}: there is no such option{hint}")
            else:
                problems.append(f"{label(key)}: {problem['msg'].removeprefix('Input ')}, not {problem['input']!r}")
        raise InputError(*problems) from None
