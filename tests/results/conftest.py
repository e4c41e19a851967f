import pytest
from results import maintained_sample, piped_sample, sample, site_sample, streets_sample


@pytest.fixture(scope="session")
def tables():
    return sample.tables()


@pytest.fixture(scope="session")
def site_tables():
    return sample.tables(site_sample.outcome())


@pytest.fixture(scope="session")
def piped_tables():
    return sample.tables(piped_sample.outcome())


@pytest.fixture(scope="session")
def maintained_tables():
    return maintained_sample.tables()


@pytest.fixture(scope="session")
def streets_tables():
    return streets_sample.tables()
