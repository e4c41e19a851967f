import pytest
from report.rendering import read_dxf


@pytest.fixture(scope="session")
def streets_dxf(streets_files):
    return read_dxf(streets_files)


@pytest.fixture(scope="session")
def maintained_dxf(maintained_files):
    return read_dxf(maintained_files)
