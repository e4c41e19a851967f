import pytest
from results import sample

from plotplan.report.deliverables import render


@pytest.fixture(scope="session")
def tables():
    return sample.tables()


@pytest.fixture(scope="session")
def files(tables):
    return render(tables)
