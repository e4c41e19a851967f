"""How a plant is to be solved: what the user may ask, its defaults and its checks."""

import os
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from typing import Literal, TypeVar, get_args

from pydantic import BaseModel, Field, ValidationError, field_validator

from plotplan.errors import InputError
from plotplan.plant.records.quantities import NonNegative, Positive, Record

Settings = TypeVar("Settings", bound=BaseModel)
Keep = Literal["items", "modules"]
_MOST_DEFAULT_WORKERS = 4  # each local Dask worker takes about 300 MB, and a default run should stay under 2 GB


class Options(Record):
    solver: Literal["oa", "search", "ga-sqp", "pso"] = "oa"
    """The method for each module."""
    time_limit: Positive = 60
    """Seconds of wall time for solving the whole plant. Start-up and compilation are outside it."""
    work_limit: Positive | None = None
    """Stop after this much counted work, in seconds of a typical machine. The layout is then the same on any."""
    seed: int = Field(0, ge=0, lt=2**63)  # the tables hold it in 64 bits
    """The same seed gives the same layout, unless the time limit ends the run."""
    gap: float = Field(0.001, ge=0, lt=1)
    """A module is optimal once its cost is proven within this share of the best possible."""
    modules: int | None = Field(None, ge=1)
    """Partition into this many modules, ignoring `module` labels."""
    module_size: int = Field(12, ge=1)
    """Most items in a module that the partition makes, unless `modules` or a group that cannot be split needs more."""
    risk_weight: NonNegative = 1
    """Weight of risk in the objective; 0 ignores it. Reported costs are never weighted."""
    milp_solver: Literal["builtin", "highs-mip", "scip", "gurobi", "cplex"] = "builtin"
    """Solves the master problems of `oa`: plotplan's own branch and bound, or a MILP solver that takes them whole."""
    warm_start: bool = True
    """Whether the search supplies `oa` with its first layout."""

    @field_validator("milp_solver", mode="before")
    @classmethod
    def _by_its_old_name(cls, name: object) -> object:
        return "builtin" if name == "highs" else name

    @property
    def limit(self) -> float:
        """The seconds that the stages share."""
        return self.work_limit or self.time_limit

    @property
    def branches(self) -> bool:
        """Whether our own branch and bound proves the modules."""
        return self.solver == "oa" and self.milp_solver == "builtin"

    @property
    def searches(self) -> bool:
        """If not, the solver is to show what it can do for a module by itself."""
        return self.solver == "search" or (self.solver == "oa" and self.warm_start)


def what_to_keep(keep: object, keep_unchanged: bool, has_start: bool, label: Callable[[str], str] = str) -> Keep | None:
    """`keep_unchanged` is the older name of `keep="modules"`."""
    if keep not in (None, *get_args(Keep)):
        raise InputError(f"{label('keep')}: should be 'items' or 'modules', not {keep!r}")
    if keep == "items" and keep_unchanged:
        raise InputError(f"{label('keep_unchanged')} means {label('keep')} modules; give one or the other")
    if (keep or keep_unchanged) and not has_start:
        given = label("keep" if keep else "keep_unchanged")
        raise InputError(f"{given} needs a layout to keep: give {label('start_from')} too")
    return "items" if keep == "items" else "modules" if keep or keep_unchanged else None


def default_worker_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_DEFAULT_WORKERS)


def validated(model: type[Settings], values: Mapping[str, object], label: Callable[[str], str] = str) -> Settings:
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
