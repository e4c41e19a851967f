"""Solving and evaluating from Python, in this process and without Prefect."""

import math
import os
import warnings
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from plotplan.errors import InputError
from plotplan.execution.options import Keep, Options, default_worker_count, validated, what_to_keep
from plotplan.execution.outcome import Start
from plotplan.execution.workers import Workers
from plotplan.faults import retried
from plotplan.formats.layout_file import Given, read_given
from plotplan.formats.load import load_plant, with_drawing_read
from plotplan.layout.audit import audit
from plotplan.layout.layout import Layout
from plotplan.layout.pricing import price
from plotplan.layout.streets import NO_STREETS, Streets
from plotplan.plant.schema import Plant
from plotplan.results import earlier
from plotplan.results.folder import Folder
from plotplan.results.tables import Tables, new_run_id, tabulate, tabulate_evaluation, with_note

if TYPE_CHECKING:
    from pandas import DataFrame

NOT_COMPARABLE = "risk that is priced as published cannot be stored, since no other run is priced so"


class _Priced:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables

    @cached_property
    def tables(self) -> "Mapping[str, DataFrame]":
        """By name: `runs`, `costs`, `modules`, `equipment` and the rest of the result tables."""
        return {name: table.to_pandas() for name, table in self._tables.items()}

    @property
    def total_cost(self) -> float:
        return self._of_run("total_cost")

    @property
    def all_in_cost(self) -> float:
        """With the lines as they are routed, and the racks and roads."""
        return self._of_run("all_in_cost")

    @property
    def run_id(self) -> str:
        return self._of_run("run_id")

    def write(
        self, out: str | os.PathLike[str] = "outputs", *, notify: Callable[[str], None] = warnings.warn
    ) -> str | None:
        """Adds the tables to a folder or fsspec URL, then the report. Returns the report's folder, if it was made."""
        folder = Folder(out)
        folder.write(self._tables)
        return add_report(folder, self._tables, notify)

    def _of_run(self, column: str) -> Any:
        return self._tables["runs"][column][0].as_py()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self._of_run('plant')}: {self.all_in_cost:,.0f} {self._of_run('currency')}>"


class Evaluation(_Priced):
    """What a given layout costs, and the rules that it breaks."""

    def __init__(self, tables: Tables, as_published: bool = False) -> None:
        super().__init__(tables)
        self._as_published = as_published

    @property
    def violations(self) -> list[str]:
        return self._tables["violations"]["message"].to_pylist()

    def write(
        self,
        out: str | os.PathLike[str] = "outputs",
        *,
        note: str | None = None,
        notify: Callable[[str], None] = warnings.warn,
    ) -> str | None:
        """Stores it as a run whose `solver` is `manual`, with any violations. Returns the report's folder."""
        if self._as_published:
            raise InputError(f"as_published: {NOT_COMPARABLE}")
        if not isinstance(note, str | None):
            raise InputError(f"note: text is needed, not a {type(note).__name__}")
        return Result(with_note(self._tables, note)).write(out, notify=notify)


class Result(_Priced):
    """A solved plant, audited and priced."""


def add_report(folder: Folder, tables: Tables, notify: Callable[[str], None]) -> str | None:
    """Of a run whose tables are written. Gives its folder, if it was made."""
    try:
        from plotplan.report.deliverables import render

        files = render(tables, notify, against=start_run_in(folder, tables, notify))
        return retried(lambda: folder.write_files(f"reports/{Result(tables).run_id}", files), notify)
    except Exception as error:  # whatever went wrong, the run itself is done
        notify(f"The tables are written, but not the report: {error}. `plotplan report` makes it from them.")
        return None


def start_run_in(folder: Folder, tables: Tables, notify: Callable[[str], None]) -> Tables | None:
    """The run that these tables started from, if the folder holds it."""
    run_id = tables["runs"]["start_run_id"][0].as_py()
    try:
        return folder.read_listed(run_id) if run_id and run_id in folder.run_ids() else None
    except InputError as error:
        notify(f"The sheets do not cloud what has changed: {error}")
        return None


def solve(
    plant: Any,
    *,
    workers: int | None = None,
    start_from: "str | os.PathLike[str] | Result | Evaluation | None" = None,
    keep: Keep | None = None,
    keep_unchanged: bool = False,
    out: str | os.PathLike[str] = "outputs",
    **options: Any,
) -> Result:
    """Lays out a plant, or anything that `load_plant` reads, on `workers` threads.

    The options are those of `plotplan run`: `solver`, `time_limit`, `work_limit`, `seed`, `gap`, `modules`,
    `module_size`, `risk_weight`, `milp_solver` and `warm_start`. `start_from` is an earlier `Result` or `Evaluation`,
    a layout file, or "latest" or a run id to look up in `out`. Nothing is written there.
    `keep` is "items" or "modules", and `keep_unchanged=True` means the latter.
    """
    from plotplan import stages

    if workers is not None and not (isinstance(workers, int) and workers >= 1):
        raise InputError(f"workers: {workers!r} is not a whole number of 1 or more")
    plant, chosen, started_at = _loaded(plant), validated(Options, options), datetime.now(UTC)
    stages.screen(plant, chosen)
    start = _start(start_from, plant, out, what_to_keep(keep, keep_unchanged, start_from is not None))
    stages.warm_up(chosen, routes=plant.is_routed)
    with Workers(workers or default_worker_count()) as threads:
        outcome = stages.solve_all(plant, stages.Context(chosen, threads, start=start), stages.Runner())
    return Result(
        tabulate(outcome, run_id=new_run_id(), started_at=started_at, start_run_id=start.run_id if start else None)
    )


def _start(source: object, plant: Plant, out: str | os.PathLike[str], keep: Keep | None) -> Start | None:
    if isinstance(source, _Priced):
        return earlier.start_of(source._tables, plant, keep)
    if isinstance(source, str | os.PathLike):
        return earlier.start_from(os.fspath(source), plant, out, keep, warnings.warn)
    if source is not None:
        raise InputError(f"start_from: a Result, a path, a run id or latest is needed, not a {type(source).__name__}")
    return None


def evaluate(
    plant: Any, layout: "str | os.PathLike[str] | DataFrame", *, as_published: bool = False, tolerance: float = 0.02
) -> Evaluation:
    """Prices, audits and routes a layout: a CSV or DataFrame of `id, x, y, floor, rotated`, or an `equipment` table."""
    if not 0 <= tolerance < math.inf:
        raise InputError(f"tolerance: {tolerance} is not a length of zero or more")
    plant, placed, run_id = _read_layout(_loaded(plant), layout)
    pricing = price(plant, placed, as_published=as_published)
    streets = streets_of(plant, placed, warnings.warn)
    violations = [*audit(plant, placed, tolerance), *streets.violations]
    return Evaluation(
        tabulate_evaluation(plant, placed, pricing, violations, streets, start_run_id=run_id), as_published
    )


def streets_of(plant: Plant, layout: Layout, notify: Callable[[str], None]) -> Streets:
    """Of a given layout, if the plant has `piping` or `roads`."""
    if not plant.is_routed:
        return NO_STREETS
    from plotplan import compiling
    from plotplan.routing import stage

    compiling.load(compiling.FOR_A_GIVEN_LAYOUT)
    with Workers(default_worker_count()) as threads:
        streets = stage.route(plant, layout, threads)
    stage.name_unrouted(plant, streets, notify)
    return streets


def _loaded(plant: Any) -> Plant:
    return with_drawing_read(plant) if isinstance(plant, Plant) else load_plant(plant)


def _read_layout(plant: Plant, layout: "str | os.PathLike[str] | DataFrame") -> Given:
    if isinstance(layout, str | os.PathLike):
        read = read_given(plant, os.fspath(layout))
        return read._replace(run_id=earlier.run_of_file(os.fspath(layout), read.run_id))
    if not hasattr(layout, "to_csv"):
        raise InputError(f"layout: a path or a DataFrame is needed, not a {type(layout).__name__}")
    # Going through a file gives a frame the very same checks.
    with TemporaryDirectory() as folder:
        path = Path(folder, "layout.csv")
        layout.to_csv(path, index=layout.index.name == "id")
        notices: list[str] = []
        try:
            read = read_given(plant, path, notify=notices.append)
        except InputError as error:
            raise InputError(*(problem.replace(str(path), "layout") for problem in error.problems)) from None
    if (
        "as_written" in layout.columns or "run_id" not in layout.columns
    ):  # the spare columns of our own table are no news
        for notice in notices:
            warnings.warn(notice.replace(str(path), "layout"), stacklevel=3)
    return read
