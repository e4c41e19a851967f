import pytest
from results import sample, site_sample

from plotplan.report.deliverables import render


@pytest.fixture(scope="session")
def tables():
    return sample.tables()


@pytest.fixture(scope="session")
def files(tables):
    return render(tables)


@pytest.fixture(scope="session")
def site_tables():
    return sample.tables(site_sample.outcome())


@pytest.fixture(scope="session")
def site_files(site_tables):
    return render(site_tables)
