"""The flags that `run`, `sweep` and `serve` share."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

from typer import Argument, Option
from typer.models import OptionInfo

from plotplan.errors import InputError
from plotplan.execution.options import validated
from plotplan_flows.request import DEFAULT, Request, flag_of

PlantFile = Annotated[str, Argument(metavar="PLANT", help="A file or URL: YAML, JSON, a workbook or GraphML.")]


def _flag(metavar: str, meaning: str) -> OptionInfo:
    return Option(metavar=metavar, help=meaning)


def _request(
    plant: PlantFile,
    out: Annotated[str, _flag("FOLDER", "Where results go: a folder, or a URL such as s3://.")] = DEFAULT.out,
    time_limit: Annotated[float, _flag("SECONDS", "Wall time for solving the whole plant.")] = DEFAULT.time_limit,
    work_limit: Annotated[float | None, _flag("SECONDS", "Stop by counted work, which is repeatable.")] = None,
    seed: Annotated[int, _flag("N", "Seed of the random choices.")] = DEFAULT.seed,
    solver: Annotated[str, _flag("NAME", "oa, search, ga-sqp or pso.")] = DEFAULT.solver,
    gap: Annotated[float, _flag("SHARE", "Stop proving a module within this share of the best.")] = DEFAULT.gap,
    modules: Annotated[int | None, _flag("N", "Partition into N modules, ignoring labels.")] = None,
    module_size: Annotated[int, _flag("N", "Most items in a module that the partition makes.")] = DEFAULT.module_size,
    risk_weight: Annotated[float | None, _flag("WEIGHT", "Weight of risk in the objective; 1 if left out.")] = None,
    ignore_risk: Annotated[bool, Option("--ignore-risk", help="Optimise without risk, and still report it.")] = False,
    milp_solver: Annotated[str, _flag("NAME", "builtin, highs-mip, scip, gurobi or cplex.")] = DEFAULT.milp_solver,
    no_warm_start: Annotated[bool, Option("--no-warm-start", help="Run oa with no search behind it.")] = False,
    fresh: Annotated[bool, Option("--fresh", help="Solve again what an earlier run has stored.")] = False,
    start_from: Annotated[str | None, _flag("LAYOUT", "Carry on from latest, a run id or a layout.csv.")] = None,
    keep: Annotated[str | None, _flag("items|modules", "Keep the start's items, or unchanged modules.")] = None,
    keep_unchanged: Annotated[bool, Option("--keep-unchanged", help="The same as --keep modules.")] = False,
    workers: Annotated[int | None, _flag("N", "Jobs at a time; one a core, up to 4, if left out.")] = None,
    scheduler: Annotated[str | None, _flag("ADDRESS", "Use this Dask cluster, and leave it running.")] = None,
    publish: Annotated[str | None, _flag("URL", "Then load the runs into PostgreSQL or a DuckDB file.")] = None,
    skip_unchanged: Annotated[bool, Option("--skip-unchanged", help="Do nothing if as the last run in --out.")] = False,
) -> Request:
    values = dict(locals())
    del values["ignore_risk"], values["no_warm_start"]
    if ignore_risk and risk_weight:
        raise InputError("--ignore-risk means --risk-weight 0; give one or the other")
    if risk_weight is None:
        values["risk_weight"] = 0 if ignore_risk else DEFAULT.risk_weight
    values["warm_start"] = not no_warm_start
    return validated(Request, values, label=flag_of)


def takes_request(command: Callable[..., None]) -> Callable[..., None]:
    """Shows Typer the shared flags in place of the command's first parameter, which gets them as a `Request`."""
    shared = inspect.signature(_request).parameters
    _, *own = inspect.signature(command).parameters.values()

    @wraps(command)
    def with_flags(**values: Any) -> None:
        command(_request(**{name: values.pop(name) for name in shared}), **values)

    parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in (*own, *shared.values())]
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags
