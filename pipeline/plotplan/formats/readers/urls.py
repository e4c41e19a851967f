"""A file that is named by an fsspec URL. It answers as a `Path` does, as far as the readers ask."""

import os
import posixpath
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import IO
from urllib.parse import quote, unquote

from plotplan.file_urls import path_of

_WEB_URL = re.compile(r"(?P<head>(?:\w+::)*https?://[^/?#]*)(?P<path>[^?#]*)(?P<tail>.*)", re.DOTALL)
_STORE_URL = re.compile(r"(?P<head>(?:\w+::)*[A-Za-z][\w+-]+://)(?P<path>.*?)(?P<tail>::.*)?", re.DOTALL)
_CONNECT_SECONDS, _SILENT_SECONDS = 10, 30


@dataclass(frozen=True)
class Url:
    """`tail` is a web address's query, or the rest of a chain such as `zip://plant.yaml::s3://bucket/all.zip`."""

    head: str
    path: str
    tail: str

    def __str__(self) -> str:
        """Without what may be secret: a password, or the query that signs a link."""
        text = self.head + self.path + ("" if self._on_the_web else self.tail)
        return re.sub(r"(://[^/:]*):[^/]*@", r"\1@", text)

    def __truediv__(self, name: str) -> "Url":
        path = posixpath.normpath(posixpath.join(self.path, quote(name) if self._on_the_web else name))
        return replace(self, path=path, tail="" if self._on_the_web else self.tail)

    @property
    def parent(self) -> "Url":
        return replace(self, path=posixpath.dirname(self.path))

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.path).suffix

    @property
    def stem(self) -> str:
        return PurePosixPath(unquote(self.path) if self._on_the_web else self.path).stem or "plant"

    @property
    def _on_the_web(self) -> bool:
        return bool(_WEB_URL.fullmatch(self.head))

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        import fsspec

        settings: dict[str, object] = {}
        if self.head.startswith(("http://", "https://")):
            from aiohttp import ClientTimeout

            timeout = ClientTimeout(sock_connect=_CONNECT_SECONDS, sock_read=_SILENT_SECONDS)
            # As a stream, which any server can give. The environment has the proxy, and .netrc the password.
            settings = {"block_size": 0, "client_kwargs": {"timeout": timeout, "trust_env": True}}
            settings |= fsspec.config.conf.get(self.head.partition(":")[0], {})
        files, path = fsspec.url_to_fs(self.head + self.path + self.tail, **settings)
        files.invalidate_cache()
        with files.open(path, "rb") as stream:
            yield stream


Source = Path | Url


def source_of(name: str | os.PathLike[str]) -> Source:
    text = os.fspath(name)
    if text.startswith("file://"):
        return Path(path_of(text))
    parts = _WEB_URL.fullmatch(text) or _STORE_URL.fullmatch(text)
    return Url(parts["head"], parts["path"], parts["tail"] or "") if parts else Path(text)
