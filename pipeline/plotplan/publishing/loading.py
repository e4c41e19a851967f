"""Loads the runs that a database lacks. Each is in one transaction, so it appears whole or not at all."""

import shlex
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from dataclasses import dataclass, field

import pyarrow as pa

from plotplan.errors import InputError, PlotplanError
from plotplan.faults import is_passing
from plotplan.publishing.database import Database, DeniedError, RefusedDataError
from plotplan.publishing.schema import bring_up_to_date
from plotplan.publishing.target import Server, Target
from plotplan.results.catalogue import CATALOGUE
from plotplan.results.folder import Folder
from plotplan.results.rows import Tables

# A transaction and its statements cost more than a small run's rows, so runs share one.
_BATCH_RUNS, _BATCH_BYTES = 50, 50_000_000
_READERS = 8  # an object store answers slowly, but many at once

Batch = dict[str, Tables]


@dataclass
class Published:
    loaded: int = 0
    present: int = 0
    refused: list[str] = field(default_factory=list)
    """Why, for each run that cannot be published. It does not hold up the others."""


def publish(folder: Folder, target: Target, notify: Callable[[str], None]) -> Published:
    published = Published()
    try:
        stored = folder.run_ids()
        with _connect(target) as database:
            bring_up_to_date(database, notify)
            present = {run_id for (run_id,) in database.rows("SELECT run_id FROM runs")}
            for batch in _batches(folder, [run_id for run_id in stored if run_id not in present], published):
                _load(database, batch, published)
    except PlotplanError as error:
        raise _with_remedy(error, folder, target) from error
    published.present = len(stored) - published.loaded - len(published.refused)
    return published


def _connect(target: Target) -> AbstractContextManager[Database]:
    if isinstance(target, Server):
        from plotplan.publishing import postgres

        return postgres.connect(target)
    from plotplan.publishing import duckdb_file

    return duckdb_file.connect(target)


def _with_remedy(error: PlotplanError, folder: Folder, target: Target) -> PlotplanError:
    command = shlex.join(["plotplan", "publish", folder.name, str(target)])
    password = " (with its password)" if isinstance(target, Server) and target.secrets else ""
    kind = InputError if isinstance(error, InputError) and not is_passing(error) else PlotplanError
    remedy = ". The role needs SELECT and INSERT on each of plotplan's tables" if isinstance(error, DeniedError) else ""
    return kind(
        f"Cannot publish to {target}: {error}{remedy}\nThe Parquet tables are safe. Later, run{password}: {command}"
    )


def _batches(folder: Folder, run_ids: list[str], published: Published) -> Iterator[Batch]:
    batch: Batch = {}
    size = 0
    with ThreadPoolExecutor(_READERS) as readers:
        for first in range(0, len(run_ids), _READERS):
            reads = {run_id: readers.submit(_read, folder, run_id) for run_id in run_ids[first : first + _READERS]}
            for run_id, read in reads.items():
                try:
                    batch[run_id] = read.result()
                    size += sum(table.get_total_buffer_size() for table in batch[run_id].values())
                except InputError as error:
                    if is_passing(error):
                        raise
                    published.refused.append(str(error))
            if len(batch) >= _BATCH_RUNS or size >= _BATCH_BYTES:
                yield batch
                batch, size = {}, 0
    if batch:
        yield batch


def _read(folder: Folder, run_id: str) -> Tables:
    tables = folder.read_listed(run_id)
    if tables["runs"].num_columns > len(CATALOGUE["runs"].columns):  # loaded now, it would lack them for ever
        raise InputError(f"{folder.name}: run {run_id} has columns of a newer plotplan; upgrade to publish it")
    for name, table in tables.items():
        if any(ids.unique().to_pylist() not in ([], [run_id]) for ids in table["run_id"].chunks):
            raise InputError(f"{folder.name}: {name}/{run_id}.parquet holds another run than its name says")
    return {name: table.select([column.name for column in CATALOGUE[name].columns]) for name, table in tables.items()}


def _load(database: Database, batch: Batch, published: Published) -> None:
    try:
        with database.transaction():
            arrived = {run_id for (run_id,) in database.rows(f"SELECT run_id FROM runs WHERE {_among(batch)}")}
            if not (runs := {run_id: tables for run_id, tables in batch.items() if run_id not in arrived}):
                return
            _delete_orphans(database, runs)
            for name in CATALOGUE:
                if parts := [tables[name] for tables in runs.values() if tables[name].num_rows]:
                    database.append(name, pa.concat_tables(parts))
        published.loaded += len(runs)
    except RefusedDataError as error:
        if len(batch) == 1:
            published.refused.append(f"Run {next(iter(batch))}: the database refuses it: {error}")
            return
        for run_id, tables in batch.items():
            _load(database, {run_id: tables}, published)


def _delete_orphans(database: Database, run_ids: Iterable[str]) -> None:
    """Without a foreign key, a run that is deleted from `runs` leaves rows, which would clash or be doubled."""
    among, tied = _among(run_ids), {"runs", *database.tables_with_foreign_key()}
    if not (queries := [f"SELECT '{name}' FROM \"{name}\" WHERE {among}" for name in CATALOGUE if name not in tied]):
        return
    for (name,) in database.rows(" UNION ".join(queries)):  # only where there are some, since a role may not delete
        try:
            database.execute(f'DELETE FROM "{name}" WHERE {among}')
        except DeniedError:
            raise RefusedDataError(
                f"it was deleted from runs but has rows left in {name}, which the role may not delete. "
                "Delete its rows from every table"
            ) from None


def _among(run_ids: Iterable[str]) -> str:
    listed = ", ".join(f"'{run_id}'" for run_id in run_ids)  # a folder lists plain names only
    return f"run_id IN ({listed})"
