import itertools
import re
from pathlib import Path

import pytest
from filelock import FileLock

from plotplan.errors import InputError
from plotplan.publishing.target import HOLDS_A_PASSWORD, check, set_password_aside, target_of


@pytest.mark.parametrize(
    ("url", "shown", "password"),
    [
        ("postgresql://me:hush@db/plants", "postgresql://me@db/plants", "hush"),
        (
            "postgres://me:h%40sh@db:5433/plants?sslmode=require",
            "postgresql://me@db:5433/plants?sslmode=require",
            "h@sh",
        ),
        ("postgresql+psycopg2://me:h@u/s#h?!@db/plants", "postgresql://me@db/plants", "h@u/s#h?!"),
        ("postgresql://me:100%@[::1]:5432,other/plants", "postgresql://me@[::1]:5432,other/plants", "100%"),
        ("postgresql://me:123/x@db/plants", "postgresql://me@db/plants", "123/x"),
        ("postgresql://me@corp:hush@db/plants", "postgresql://me%40corp@db/plants", "hush"),
        ("postgresql://db/plants?password=h@sh&user=me", "postgresql://db/plants?user=me", "h@sh"),
        ("postgresql://db:5432/plants?user=me@corp", "postgresql://db:5432/plants?user=me%40corp", None),
        ("postgresql://db/plants?Password=hush", "postgresql://db/plants", "hush"),
        ("postgresql://me@db:5432/x?application_name=a@b", "postgresql://me@db:5432/x?application_name=a%40b", None),
        ("postgresql:///plants?host=/run/postgresql", "postgresql:///plants?host=/run/postgresql", None),
        ("postgresql://", "postgresql://", None),
    ],
)
def test_a_password_is_parted_from_its_url(url, shown, password):
    server = target_of(url)
    assert (str(server), server.secrets.get("password")) == (shown, password)
    assert target_of(server.for_the_driver()) == server
    assert not re.search(HOLDS_A_PASSWORD, shown)
    assert bool(re.search(HOLDS_A_PASSWORD, url)) == bool(password)
    if password:
        assert password not in repr(server)


def test_the_guard_matches_the_urls_that_hold_a_secret_and_no_others():
    users = "", "me@", "me@corp.com@", "me:hush@", "me@corp.com:hush@", "me:1@hush/?@", ":hush@", "me:hush\n@"
    places = "db", "db:5432", "db:5432/plants", "[::1]/plants", "a:1,b:2/plants", "/plants"
    harmless = "", "?", "?user=me@corp.com", "?passfile=C:/me@corp/pgpass&sslmode=require"
    secret = "?Password=hush", "?user=me@corp.com&PASSWORD=hush", "?SslPassword=hush", "?oauth_client_secret=hush"
    for parts in itertools.product(["postgresql://"], users, places, harmless + secret):
        server = target_of(url := "".join(parts))
        assert bool(re.search(HOLDS_A_PASSWORD, url)) == bool(server.secrets) == ("hush" in url), url
        assert "hush" not in str(server)


def test_a_password_that_is_set_aside_goes_to_its_own_database_only(monkeypatch):
    monkeypatch.setenv("_PLOTPLAN_DATABASE", "")
    assert set_password_aside("--publish=postgres://me:hush@db/plants") == "--publish=postgresql://me@db/plants"
    assert target_of("postgresql://me@db/plants").secrets == {"password": "hush"}
    assert target_of("postgresql://me@elsewhere/plants").secrets == {}
    assert target_of("postgresql://me@db/plants?host=elsewhere").secrets == {}


@pytest.mark.parametrize(
    "text",
    ["mysql://me:hush@db/x.db", "Password = hush dbname=x.db", "me:hush@db/x.db", "postgresql://me:hush", "hush", ""],
)
def test_what_is_not_understood_is_not_repeated(text):
    with pytest.raises(InputError, match="postgresql://user") as refused:
        target_of(text)
    assert "hush" not in str(refused.value)


def test_a_duckdb_file_goes_by_its_ending_or_its_url():
    assert target_of("bi/plants.duckdb") == target_of("duckdb:///bi/plants.duckdb") == Path("bi/plants.duckdb")
    assert target_of("duckdb:////srv/plants") == Path("/srv/plants")
    assert target_of(r"C:\Users\me@corp\plants.duckdb") == Path(r"C:\Users\me@corp\plants.duckdb")


@pytest.mark.parametrize(("name", "cause"), [("mine.db", "not a DuckDB file"), ("mine.db/a.db", "not a writable")])
def test_a_file_in_the_way_is_refused(tmp_path, name, cause):
    (tmp_path / "mine.db").write_bytes(b"SQLite format 3\0")
    with pytest.raises(InputError, match=cause):
        check(tmp_path / name)


def test_a_file_is_not_read_while_another_publisher_has_its_lock(tmp_path):
    (file := tmp_path / "mine.db").write_bytes(b"SQLite format 3\0")
    with FileLock(tmp_path / ".mine.db.lock"):
        check(file)
    with pytest.raises(InputError, match="not a DuckDB file"):
        check(file)
