"""A real PostgreSQL server on loopback, and the databases that tests publish to."""

import os
import secrets
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

import duckdb
from adbc_driver_postgresql import dbapi
from ports import free_port

PASSWORD = "s3cr@t/pass:wörd"
_QUICK = "-c fsync=off -c jit=off -c autovacuum=off -c shared_buffers=16MB"


def postgres_programs():
    """Their folder, which Debian keeps off the path."""
    found = [Path(path).resolve() for path in [shutil.which("initdb")] if path]
    return next((path.parent for path in [*found, *Path("/usr/lib/postgresql").glob("*/bin/initdb")]), None)


class Postgres:
    def __init__(self, folder):
        self.folder, self._user = folder, "nobody" if os.geteuid() == 0 else None  # it refuses to run as root
        self.port, self._connections = free_port(), {}
        (folder / "password").write_text(PASSWORD, encoding="utf-8")
        if self._user:
            shutil.chown(folder, self._user)
        self._run("initdb", "--no-sync", "-Uowner", "--pwfile=password", "-Ascram-sha-256", "-EUTF8", "--no-locale")

    def start(self, language=None, more=""):
        """gettext heeds LANGUAGE in any locale but C, so none needs to be installed."""
        settings = f"-h 127.0.0.1 -p {self.port} -k {self.folder} {_QUICK} {more}"
        settings += " -c lc_messages=C.UTF-8" * bool(language)
        self._run("pg_ctl", "start", "-w", "-l", "log", "-o", settings, LANGUAGE=language or "")

    def stop(self):
        self._disconnect()
        self._run("pg_ctl", "stop", "-w", "-m", "immediate")

    def new_database(self, encoding="UTF8"):
        name = f"plants_{secrets.token_hex(4)}"
        self._disconnect(but="postgres")
        PostgresDatabase(self, "postgres").execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING '{encoding}'")
        return PostgresDatabase(self, name)

    def drop(self, database):
        """Files that have yet to reach the disk are quick to delete."""
        self._disconnect(but="postgres")
        PostgresDatabase(self, "postgres").execute(f"DROP DATABASE {database.name} WITH (FORCE)")

    def connection_to(self, database):
        """It is kept open, since connecting costs more than a query."""
        if database.name not in self._connections:
            self._connections[database.name] = database.connect()
        return self._connections[database.name]

    def _disconnect(self, but=None):
        for name in self._connections.keys() - {but}:
            self._connections.pop(name).close()

    def _run(self, program, *arguments, **variables):
        command = [postgres_programs() / program, *arguments, "-D", "data"]
        env = os.environ | variables
        subprocess.run(command, cwd=self.folder, user=self._user, env=env, check=True, stdout=subprocess.DEVNULL)


@contextmanager
def postgres_server():
    with tempfile.TemporaryDirectory(prefix="plotplan-postgres-") as folder:
        (server := Postgres(Path(folder))).start()
        try:
            yield server
        finally:
            server.stop()


class Database:
    """`reading` gives a function like `rows` that keeps one connection, since connecting costs more than a query."""

    def rows(self, query):
        with self.reading() as rows:
            return rows(query)


class PostgresDatabase(Database):
    def __init__(self, server, name):
        self.server, self.name = server, name
        self.bare_url = f"postgresql://owner@127.0.0.1:{server.port}/{name}"
        self.url = self.bare_url.replace("@", f":{quote(PASSWORD, safe='')}@")

    def new_role(self, grant):
        """Gives its URL."""
        name = f"role_{secrets.token_hex(4)}"
        self.execute(f"CREATE USER {name} PASSWORD 'x'; GRANT {grant} TO {name}")
        return self.bare_url.replace("owner", f"{name}:x")

    def connect(self):
        return dbapi.connect(f"{self.url}?client_encoding=UTF8", autocommit=True)

    def execute(self, script):
        with self.server.connection_to(self).cursor() as cursor:
            cursor.executescript(script)
            cursor.executescript("RESET ALL")  # a dump changes the session's settings

    @contextmanager
    def reading(self):
        with self.server.connection_to(self).cursor() as cursor:

            def rows(query):
                cursor.execute(query)
                return cursor.fetch_arrow_table().to_pylist()

            yield rows


class DuckDatabase(Database):
    def __init__(self, path):
        self.url = self.bare_url = str(path)

    def execute(self, script):
        with duckdb.connect(self.url) as connection:
            connection.execute(script)

    @contextmanager
    def reading(self):
        with duckdb.connect(self.url) as connection:
            yield lambda query: connection.sql(query).to_arrow_table().to_pylist()
