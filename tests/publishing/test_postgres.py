"""Encodings, privileges and languages, on a real PostgreSQL server."""

import random
from contextlib import contextmanager
from dataclasses import replace

import pyarrow as pa
import pytest
from publishing.published import assert_holds_all, column_comments, create_by_hand, load, named, store
from results import sample, site_sample

from plotplan.errors import PlotplanError
from plotplan.faults import is_passing
from plotplan.publishing.loading import Published
from plotplan.publishing.postgres import connect
from plotplan.publishing.target import target_of
from plotplan.results.catalogue import CATALOGUE

ON_THE_TABLES = f"SELECT, INSERT ON {', '.join(CATALOGUE)}"


def failure(folder, url):
    with pytest.raises(PlotplanError) as failed:
        load(folder, url)
    return failed.value


@pytest.mark.parametrize(
    ("encoding", "held", "lacked"), [("WIN1252", "Süd €", "한"), ("LATIN1", "Süd", "€"), ("EUC_KR", "한국", "ü")]
)
def test_an_encoding_refuses_only_the_runs_that_it_cannot_hold(postgres_server, folder, encoding, held, lacked):
    database = postgres_server.new_database(encoding)

    def store_as(name):
        return store(folder, replace(outcome := site_sample.outcome(), plant=outcome.plant.replace(name=name)))

    store_as(held)
    assert load(folder, database.url) == Published(loaded=1)
    assert_holds_all(database, folder)
    comments = column_comments(database)
    assert comments["modules", "gap"].startswith("1 - `lower_bound`")
    assert not any("?" in comment for comment in comments.values())

    refused = store_as(f"{held} {lacked}")
    store_as("plain")
    done = load(folder, database.url)
    assert (done.loaded, done.present) == (1, 1)
    [why] = done.refused
    assert all(part in why for part in (refused, encoding, f"'{lacked}'", "runs.plant", "UTF8"))


def test_a_client_encoding_in_the_url_garbles_nothing(postgres, folder):
    store(folder, named("Süd"))
    load(folder, postgres.url + "?client_encoding=LATIN1")
    assert postgres.rows("SELECT plant FROM runs") == [{"plant": "Süd"}]


def test_a_transaction_holds_the_publishers_lock_and_its_timeouts_until_it_ends(postgres):
    locks = "SELECT granted FROM pg_locks JOIN pg_database d ON d.oid = database"
    locks += " WHERE locktype = 'advisory' AND datname = current_database()"
    timeouts = "SELECT current_setting('lock_timeout'), current_setting('idle_in_transaction_session_timeout')"
    with connect(target_of(postgres.url)) as database:
        with database.transaction():
            assert (postgres.rows(locks), database.rows(timeouts)) == ([{"granted": True}], [("1min", "1min")])
        assert (postgres.rows(locks), database.rows(timeouts)) == ([], [("0", "0")])


def test_a_role_needs_no_privilege_on_the_views(postgres, folder):
    store(folder)
    load(folder, postgres.url)
    url = postgres.new_role(ON_THE_TABLES)
    store(folder)
    assert load(folder, url) == Published(loaded=1, present=1)

    postgres.execute("DROP VIEW run_changes")
    store(folder)
    assert load(folder, url, (notices := []).append) == Published(loaded=1, present=2)
    assert ["permission denied for schema public). Publish once as their owner" in each for each in notices] == [True]


@pytest.mark.parametrize(
    ("change", "cause", "remedy"),
    [
        ("DROP TABLE racks", "permission denied for schema public", "a role that may create tables"),
        ("ALTER TABLE racks DROP high_m", "must be owner of table racks", "owns those that are there"),
        ("REVOKE ALL ON plants FROM {}", "permission denied for table plants", "SELECT and INSERT on each"),
        ("REVOKE SELECT ON runs FROM {}", "permission denied for table runs", "SELECT and INSERT on each"),
        ("REVOKE ALL ON SCHEMA public FROM PUBLIC", "names no schema", "USAGE"),
    ],
)
def test_a_missing_privilege_is_named_with_its_remedy(postgres, folder, change, cause, remedy):
    store(folder)
    load(folder, postgres.url)
    url = postgres.new_role(ON_THE_TABLES)
    postgres.execute(change.format(url.removeprefix("postgresql://").partition(":")[0]))
    store(folder)
    said = str(error := failure(folder, url)).splitlines()[0]
    assert cause in said and remedy in said and len(said) < 400
    assert not is_passing(error)
    assert load(folder, postgres.url) == Published(loaded=1, present=1)


def test_rows_that_the_role_may_not_delete_hold_up_no_other_run(postgres, folder):
    create_by_hand(postgres)
    deleted = store(folder)
    load(folder, postgres.url)
    postgres.execute("DELETE FROM runs")
    store(folder)
    done = load(folder, postgres.new_role(ON_THE_TABLES))
    assert (done.loaded, [deleted in why and "may not delete" in why for why in done.refused]) == (1, [True])


def test_text_that_postgres_cannot_hold(postgres, folder):
    store(folder, named("a\0b"))
    too_long = "".join(map(chr, random.Random(0).choices(range(0xAC00, 0xD7A4), k=2000)))
    tables = sample.tables()
    tables["costs"] = tables["costs"].set_column(1, "scope", pa.array([too_long, "b", "c"]))
    folder.write(tables)
    [why] = load(folder, postgres.url).refused
    assert "index row size" in why
    assert postgres.rows("SELECT plant FROM runs") == [{"plant": "a\ufffdb"}]


def test_a_user_who_may_only_insert_publishes_into_a_schema(postgres, folder):
    postgres.execute("CREATE SCHEMA layouts")
    in_schema = "?options=-csearch_path%3Dlayouts"
    first = store(folder)
    load(folder, postgres.url + in_schema)
    postgres.execute(
        """CREATE USER loader PASSWORD 'x'; GRANT USAGE ON SCHEMA layouts TO loader;
        GRANT SELECT, INSERT ON ALL TABLES IN SCHEMA layouts TO loader"""
    )
    second = store(folder)
    assert load(folder, postgres.bare_url.replace("owner", "loader:x") + in_schema).loaded == 1
    postgres.execute(f"DELETE FROM layouts.runs WHERE run_id = '{first}'")
    assert postgres.rows("SELECT DISTINCT run_id FROM layouts.equipment") == [{"run_id": second}]


@pytest.mark.parametrize(
    ("change", "cause", "passing"),
    [
        (lambda url: url.replace("owner:", "owner:wrong"), "password authentication failed", False),
        (lambda url: url + "_missing", "does not exist", False),
        (lambda url: url + "?sslmod=require", "sslmod", False),
        (lambda url: url + "?sslmode=require", "does not support SSL", False),
        (lambda url: url + "?host=/nowhere", "No such file", True),
    ],
)
def test_a_failure_to_connect_is_tried_again_only_if_it_may_pass(postgres, folder, change, cause, passing):
    store(folder)
    with pytest.raises(PlotplanError, match=cause) as failed:
        load(folder, change(postgres.url))
    assert (is_passing(failed.value), failed.value.exit_status) == (passing, 3)
    assert "s3cr" not in str(failed.value)


@contextmanager
def restarted(server, language, more=""):
    server.stop()
    try:
        server.start(language, more)
        yield
    finally:
        server.stop()
        server.start()


@pytest.mark.parametrize("language", ["de", "ko", "ru"])
def test_so_it_is_in_any_language(postgres_server, postgres, folder, language):
    store(folder)
    url = postgres.new_role("pg_monitor")
    with restarted(postgres_server, language):
        wrong, missing, denied = (failure(folder, each) for each in (url.replace(":x@", ":y@"), url + "_missing", url))
    if "authentication failed" in str(wrong):
        pytest.skip("this PostgreSQL has no translations")
    assert [is_passing(error) for error in (wrong, missing, denied)] == [False] * 3
    assert "may create tables" in str(denied) and "CREATE TABLE" not in str(denied)


def test_a_server_that_is_full_is_tried_again_in_any_language(postgres_server, postgres, folder):
    store(folder)
    with restarted(postgres_server, "ru", "-N 1 -c superuser_reserved_connections=0"), postgres.connect():
        assert is_passing(failure(folder, postgres.url))
