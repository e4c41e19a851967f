import pytest
from results import piped_sample, sample, site_sample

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


@pytest.fixture(scope="session")
def piped_tables():
    return sample.tables(piped_sample.outcome())


@pytest.fixture(scope="session")
def piped_files(piped_tables):
    return render(piped_tables)
