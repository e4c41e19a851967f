import pytest

from plotplan.results.folder import Folder


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path / "out")
