"""Writing to a store that goes away for a while."""

import errno

import fsspec
import pytest
from fsspec.implementations.memory import MemoryFileSystem

from plotplan.errors import PlotplanError
from plotplan.faults import is_passing, retried
from plotplan.results.folder import Folder


class FailsOnce(MemoryFileSystem):
    """Keeps the run's last file, and goes down before it can say so."""

    protocol = "failsonce"
    cachable = False
    down = False

    def pipe_file(self, path, *arguments, **options):
        super().pipe_file(path, *arguments, **options)
        if "/runs/" in path and not self.down:
            self.down = True
            raise ConnectionResetError(errno.ECONNRESET, "Connection reset")

    def rm_file(self, path):
        if "/runs/" in path:
            raise ConnectionRefusedError
        super().rm_file(path)


def test_a_run_that_may_be_listed_keeps_its_tables_and_is_written_again(tmp_path, tables):
    fsspec.register_implementation("failsonce", FailsOnce, clobber=True)
    folder, notices = Folder(f"failsonce://{tmp_path}"), []

    def meanwhile(notice):
        notices.append(notice)
        assert folder.read() == tables

    retried(lambda: folder.write(tables, replace=True), meanwhile)
    assert [notice.partition("were not written: ")[2] for notice in notices] == [
        "Connection reset. Trying again in 1 s."
    ]
    assert folder.read() == tables


@pytest.mark.parametrize(
    ("code", "passing"),
    [
        (errno.ESTALE, True),
        (errno.ETIMEDOUT, True),
        (errno.ENOSPC, False),
        (errno.EACCES, False),
        (errno.ENOENT, False),
    ],
)
def test_a_fault_is_judged_by_its_cause(code, passing):
    error = PlotplanError("the tables were not written")
    error.__cause__ = OSError(code, "")
    assert is_passing(error) == passing
