"""Keeps every test, and every process that one starts, away from the user's own servers, settings and accounts."""

import gc
import os
import sys

import pytest

# Without cached bytecode, each process that a test starts would compile all its imports anew.
sys.dont_write_bytecode = False
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

QUICK = (
    "formats/",
    "layout/",
    "risk/",
    "results/test_tables",
    "results/test_folder",
    "results/test_site_tables",
    "solvers/rules/test_every_rule",
)
# Those in front need no kernel, so they have work to do while the kernels compile.
LONG = "publishing/", "report/", "test_benchmarks", "test_stages", "solvers/test_methods", "solvers/outer", "site/"


@pytest.hookimpl(tryfirst=True)  # before `-m` selects
def pytest_collection_modifyitems(config, items):
    for test in items:
        if test.nodeid.removeprefix("tests/").startswith(QUICK):
            test.add_marker("quick")
    items[:] = _long_tests_first(items, getattr(config, "workerinput", {}).get("workercount", 1))


def _long_tests_first(tests, workers):
    """Each worker is dealt an equal stretch of the list, and an idle one steals from the end of another's.

    So a group of long tests heads a stretch. Then one worker starts the servers that they share, and short tests are
    left to even out the end.
    """

    def place(test):
        """Its group, and its turn in it."""
        if "users_server" in test.fixturenames:
            return 0, 0
        if {"start", "cluster"} & {*test.fixturenames}:
            return 1, "first_home" not in test.fixturenames
        path = test.nodeid.removeprefix("tests/")
        return next(((2, k) for k, each in enumerate(LONG) if path.startswith(each)), (3, 0))

    groups = [], [], [], []
    for test in sorted(tests, key=place):
        groups[place(test)[0]].append(test)
    ordered, (*long, short) = [], groups
    for k, group in enumerate(long):
        missing = max(0, min(k, workers - 1) * len(tests) // workers - len(ordered))
        ordered += short[:missing] + group
        del short[:missing]
    return ordered + short


def pytest_collection_finish():
    gc.freeze()  # or each full collection walks all that has been imported
    gc.set_threshold(50_000)


def pytest_addoption(parser):
    parser.addoption("--seeds", metavar="FIRST:STOP", help="random plants for each test marked `seeds`")


def pytest_generate_tests(metafunc):
    """A test marked `seeds(n)` runs on the first n random plants, or on those that `--seeds` names."""
    if marker := metafunc.definition.get_closest_marker("seeds"):
        asked = metafunc.config.getoption("seeds")
        metafunc.parametrize("seed", range(*(map(int, asked.split(":")) if asked else marker.args)))


@pytest.fixture(scope="session", autouse=True)
def own_settings(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith(("PREFECT_", "PLOTPLAN_", "DASK_", "AWS_", "FSSPEC_", "PG")):
                patch.delenv(name)
        for name, value in {
            "PLOTPLAN_HOME": home / "plotplan",
            "PREFECT_HOME": home / "prefect",
            "DO_NOT_TRACK": "1",
            "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
            "DASK_TEMPORARY_DIRECTORY": home,
            "AWS_ACCESS_KEY_ID": "testing",
            "AWS_SECRET_ACCESS_KEY": "testing",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_CONFIG_FILE": home / "no-aws-config",
            "AWS_SHARED_CREDENTIALS_FILE": home / "no-aws-credentials",
            "AWS_EC2_METADATA_DISABLED": "true",
        }.items():
            patch.setenv(name, str(value))
        yield


@pytest.fixture(scope="session")
def postgres_server():
    import databases

    if not databases.postgres_programs():
        pytest.skip("needs PostgreSQL's initdb")
    with databases.postgres_server() as server:
        yield server


@pytest.fixture
def postgres(postgres_server):
    """An empty database."""
    yield (database := postgres_server.new_database())
    postgres_server.drop(database)


@pytest.fixture(params=["postgres", "duckdb"])
def database(request, tmp_path):
    from databases import DuckDatabase

    return request.getfixturevalue("postgres") if request.param == "postgres" else DuckDatabase(tmp_path / "bi.duckdb")
