"""Where results are kept: OUT/TABLE/RUN_ID.parquet, on a disk or an object store."""

import os
import posixpath
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from plotplan.errors import InputError, PlotplanError
from plotplan.execution.storage import PLAIN_NAME, Storage, explained, plain
from plotplan.results.catalogue import ARROW_TYPES, CATALOGUE, STREETS, TABLE_FORMAT
from plotplan.results.older_runs import completed
from plotplan.results.rows import Row, Tables

_NEVER_EMPTY = ("runs", "costs", "modules", "equipment")


class Folder(Storage):
    """A path or an fsspec URL that holds any number of runs."""

    def check_writable(self) -> None:
        """Tries a real write, so that no solving is wasted."""
        with explained(InputError, f"{self.name}: cannot write results here"):
            probe = self._staging_path()
            try:
                self._put(probe, b"probe")
            finally:
                self._remove(probe)
            if self._local:
                for name in CATALOGUE:
                    self._check_table_folder(Path(self._path(name)))

    @staticmethod
    def _check_table_folder(path: Path) -> None:
        if path.exists() and not (path.is_dir() and os.access(path, os.W_OK | os.X_OK)):
            raise OSError(f"{path.name} is not a writable folder")

    def write(self, tables: Tables, *, replace: bool = False) -> None:
        """All of the run or none of it. `runs` comes last, so a run that is listed there is whole."""
        run_id = plain(tables["runs"]["run_id"][0].as_py())
        names = sorted(CATALOGUE, key=lambda name: name == "runs")
        files = {self._path(name, f"{run_id}.parquet"): _parquet(tables[name]) for name in names}
        with explained(PlotplanError, f"{self.name}: the tables of run {run_id} were not written"):
            if not replace and self.fs.exists(self._path("runs", f"{run_id}.parquet")):
                raise FileExistsError("it is there already")
            try:
                self._publish(files)
            except BaseException:
                self._roll_back(*reversed(files))
                raise

    def _roll_back(self, listing: str, *others: str) -> None:
        """The tables go only once the file in `runs` is surely gone: a store may keep a write that failed."""
        with suppress(Exception):  # the failure that led here is the one to report
            with suppress(FileNotFoundError, NotADirectoryError):
                self.fs.rm_file(listing)
            self._remove(*others)

    def run_ids(self) -> list[str]:
        """Oldest first."""
        self.fs.invalidate_cache()
        with explained(InputError, f"{self.name}: cannot be read"):
            try:  # `isdir` would take a store that is down for an empty one
                paths = self.fs.ls(self._path("runs"), detail=False)
            except (FileNotFoundError, NotADirectoryError):
                paths = []
        stems = (posixpath.basename(path).removesuffix(".parquet") for path in paths if path.endswith(".parquet"))
        return sorted(filter(PLAIN_NAME.fullmatch, stems))

    def read(self, run_id: str | None = None) -> Tables:
        """The latest run, unless one is named."""
        return self.read_listed(self.find(run_id))

    def read_listed(self, run_id: str) -> Tables:
        """One of `run_ids`."""
        runs = self._read_table("runs", run_id)
        if "table_format" in runs.column_names and any(n > TABLE_FORMAT for n in runs["table_format"].to_pylist()):
            raise InputError(f"{self.name}: run {run_id} was written by a newer plotplan; upgrade to read it")
        stored = set(runs.column_names)
        edition = max((column.edition for column in CATALOGUE["runs"].columns if column.name in stored), default=1)
        tables = {name: self._read_upgraded(name, run_id, edition) for name in CATALOGUE}
        for name, table in tables.items():
            schema = CATALOGUE[name].schema
            if table.schema != schema and (missing := [field.name for field in schema if field not in table.schema]):
                raise InputError(f"{self._shown(name, run_id)}: columns are missing or retyped: {', '.join(missing)}")
            if name in _NEVER_EMPTY and not table.num_rows:
                raise InputError(f"{self._shown(name, run_id)}: has no rows")
        return completed(tables) if edition < STREETS else tables

    def summary(self, run_id: str) -> Row:
        """The row of `runs`; empty if it cannot be read."""
        try:
            return self._read_table("runs", run_id).slice(0, 1).to_pylist()[0]
        except (InputError, IndexError):
            return {}

    def report_file(self, run_id: str, name: str) -> bytes:
        path = self._path("reports", self.find(run_id), plain(name))
        with explained(InputError, f"Run {run_id} has no {name}, which `plotplan report` makes"):
            return bytes(self.fs.cat_file(path))

    def find(self, run_id: str | None = None) -> str:
        """Only an id that the folder lists is ever made into a path."""
        known = self.run_ids()
        if not known:
            raise InputError(f"{self.name}: holds no runs; `plotplan run PLANT --out FOLDER` writes one")
        if run_id is None or run_id in known:
            return run_id or known[-1]
        nearest = get_close_matches(run_id, known, n=1, cutoff=0.8)
        hint = f"did you mean {nearest[0]}?" if nearest else f"the latest are {', '.join(known[-3:])}"
        raise InputError(f"{self.name}: holds no run {run_id!r}; {hint}")

    def _read_upgraded(self, name: str, run_id: str, edition: int) -> pa.Table:
        """Tables that were added after the run's edition are empty, and such columns null."""
        later = [column for column in CATALOGUE[name].columns if column.edition > edition]
        if len(later) == len(CATALOGUE[name].columns):
            return pa.Table.from_batches([], CATALOGUE[name].schema)
        table = self._read_table(name, run_id)
        for column in later:
            if column.name not in table.column_names:
                table = table.append_column(column.name, pa.nulls(table.num_rows, ARROW_TYPES[column.type]))
        return table

    def _read_table(self, name: str, run_id: str) -> pa.Table:
        with explained(InputError, f"{self._shown(name, run_id)}: cannot be read"):
            data = self.fs.cat_file(self._path(name, f"{run_id}.parquet"))
            return pq.ParquetFile(pa.BufferReader(data)).read(use_threads=False)

    def _shown(self, name: str, run_id: str) -> str:
        return posixpath.join(self.name, name, f"{run_id}.parquet")


def _parquet(table: pa.Table) -> bytes:
    buffer = pa.BufferOutputStream()
    pq.write_table(table, buffer, compression="snappy")
    return buffer.getvalue().to_pybytes()
