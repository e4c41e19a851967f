"""Where runs are published. A password is split from its URL here, and only the driver ever gets it."""

import os
import re
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import quote, unquote

from plotplan.errors import InputError

_SET_ASIDE = "_PLOTPLAN_DATABASE"  # the variable in which the whole URL reaches the runs that this process starts
_SECRETS = ("password", "sslpassword", "oauth_client_secret", "scram_client_key", "scram_server_key")
_ENDINGS = (".duckdb", ".ddb", ".db")

_SCHEME = r"postgres(?:ql)?(?:\+\w+)?://"
_HOST = r"(?:\[[^\]@]*\]|[\w.%-]*)(?::\d*)?"
_SETTING = r"\w+=[^&]*"
_PLACE = rf"{_HOST}(?:,{_HOST})*(?:/[^?@]*)?"
_SETTINGS = rf"{_SETTING}(?:&{_SETTING})*"
# People paste passwords as they are, with @ or / in them. So a URL has one only if it cannot be read without, and it
# ends at the first @ that a valid rest follows.
_URL = re.compile(
    rf"{_SCHEME}(?:(?P<user>[^:/?]*?)(?::(?P<password>.*?))?@)??(?P<place>{_PLACE})(?:\?(?P<settings>{_SETTINGS})?)?",
    re.IGNORECASE | re.DOTALL,
)
HOLDS_A_PASSWORD = "|".join(
    [
        rf"://(?!(?:[^:/?]*@)?{_PLACE}(?:\?(?:{_SETTINGS})?)?$)[^:/?]*:[\s\S]*@",  # as `_URL` reads it
        r"^(?![A-Za-z]:[\\/])[^:/\\]*:(?!//)[\s\S]*@",  # with no scheme, unless that is a drive
        *(re.sub("[a-z]", lambda letter: f"[{letter[0].upper()}{letter[0]}]", key) + r"\s*=" for key in _SECRETS),
    ]
)
"""It goes into a JSON Schema, whose patterns take no flags."""


@dataclass(frozen=True)
class Server:
    """A PostgreSQL database. As text it is its URL, without any password."""

    address: str
    settings: dict[str, str]
    secrets: dict[str, str] = field(repr=False)

    def __str__(self) -> str:
        return _joined(self.address, self.settings)

    def for_the_driver(self, **defaults: str) -> str:
        return _joined(self.address, defaults | self.settings | self.secrets)


Target = Server | Path
"""A path is a DuckDB file."""


def target_of(text: str) -> Target:
    """No message repeats the text, since one that is not understood may hold a password anywhere."""
    if re.match(_SCHEME, text, re.IGNORECASE):
        server, kept = _server(text), os.environ.get(_SET_ASIDE)
        return _server(kept) if kept and not server.secrets and str(_server(kept)) == str(server) else server
    if text.startswith("duckdb:///") and (path := text.removeprefix("duckdb:///")):  # as SQLAlchemy writes it
        return Path(path).expanduser()
    if text.lower().endswith(_ENDINGS) and not re.search(f"://|{HOLDS_A_PASSWORD}", text):
        return Path(text).expanduser()
    raise InputError(
        "The database to publish to is neither a URL such as postgresql://user@host/database "
        "nor a file whose name ends in .duckdb"
    )


def set_password_aside(argument: str) -> str:
    """Takes it out of a PostgreSQL URL. `target_of` finds it again, for that very URL alone."""
    if not (found := re.search(_SCHEME, argument, re.IGNORECASE)):
        return argument
    server = _server(url := argument[found.start() :])
    if server.secrets:
        os.environ[_SET_ASIDE] = url
    return argument[: found.start()] + str(server)


def check(target: Target) -> None:
    """Refuses what can never work. It does not connect: a database that is down may be up when the run ends."""
    if isinstance(target, Server):
        if not find_spec("adbc_driver_postgresql"):
            raise InputError(f'{target}: PostgreSQL needs the extra `postgres`: pip install ".[postgres]"')
        return
    from plotplan.publishing.duckdb_file import is_another_kind

    try:
        folder = next(each for each in target.absolute().parents if each.exists())
        if not (folder.is_dir() and os.access(folder, os.W_OK | os.X_OK)):
            raise InputError(f"{target}: cannot be written, as {folder} is not a writable folder")
        if target.exists() and (not target.is_file() or is_another_kind(target)):
            raise InputError(f"{target}: is not a DuckDB file, and is left as it is")
    except OSError as error:
        raise InputError(f"{target}: cannot be read: {error.strerror}") from None


def _server(url: str) -> Server:
    if not (parts := _URL.fullmatch(url)):
        raise InputError(
            "The PostgreSQL URL is not of the form postgresql://user:password@host:port/database?key=value"
        )
    pairs = (setting.partition("=") for setting in (parts["settings"] or "").split("&") if setting)
    settings = {key.lower(): _decoded(value) for key, _, value in pairs}
    secrets = {"password": _decoded(parts["password"])} if parts["password"] else {}
    secrets |= {key: settings.pop(key) for key in _SECRETS if key in settings}
    user = f"{_encoded(_decoded(parts['user']))}@" if parts["user"] else ""
    return Server(f"postgresql://{user}{parts['place']}", settings, secrets)


def _joined(address: str, settings: dict[str, str]) -> str:
    query = "&".join(f"{key}={_encoded(value, safe='/')}" for key, value in settings.items())
    return f"{address}?{query}" if query else address


def _decoded(text: str) -> str:
    return unquote(text, errors="surrogateescape")


def _encoded(text: str, safe: str = "") -> str:
    return quote(text, safe, errors="surrogateescape")
