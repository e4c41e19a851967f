import pytest
from results.conftest import maintained_tables, piped_tables, site_tables, streets_tables, tables  # noqa: F401

from plotplan.report.deliverables import render


@pytest.fixture(scope="session")
def files(tables):  # noqa: F811
    return render(tables)


@pytest.fixture(scope="session")
def site_files(site_tables):  # noqa: F811
    return render(site_tables)


@pytest.fixture(scope="session")
def piped_files(piped_tables):  # noqa: F811
    return render(piped_tables)


@pytest.fixture(scope="session")
def maintained_files(maintained_tables):  # noqa: F811
    return render(maintained_tables)


@pytest.fixture(scope="session")
def streets_files(streets_tables):  # noqa: F811
    return render(streets_tables)
