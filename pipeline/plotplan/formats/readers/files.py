"""Bytes from files, URLs and archives, within the limits."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from plotplan.errors import InputError
from plotplan.faults import PassingError, is_passing
from plotplan.formats import limits
from plotplan.formats.draft import Place, input_error
from plotplan.formats.readers.urls import Source, Url

_MEGABYTE = 1_000_000
_MOST_MEMBERS = 5_000


def read_bytes(source: Source) -> bytes:
    place = Place(str(source))
    data = _fetched(source, place) if isinstance(source, Url) else _from_disk(source, place)
    if not data or data.isspace():
        raise input_error(place, "the file is empty")
    return data


def _from_disk(path: Path, place: Place) -> bytes:
    try:
        if not path.is_file():  # a pipe or a device might never end
            raise input_error(place, "is not a file" if path.exists() else "no such file")
        limits.at_most(limits.MEGABYTES, path.stat().st_size / _MEGABYTE, "MB", place)
        return path.read_bytes()
    except OSError as error:
        raise input_error(place, f"cannot be read: {error.strerror}") from None


def _fetched(url: Url, place: Place) -> bytes:
    data = bytearray()
    try:
        with url.open() as stream:
            while len(data) <= limits.MEGABYTES * _MEGABYTE and (part := stream.read(_MEGABYTE)):
                data += part
    except Exception as error:  # each store raises kinds of its own
        cause = _cause(error)
        if is_passing(error):  # no fault of the input
            raise PassingError(f"{place}: cannot be read: {cause}") from None
        raise input_error(place, f"cannot be read: {cause}" if cause else "no such file") from None
    limits.at_most(limits.MEGABYTES, len(data) / _MEGABYTE, "MB", place)
    return bytes(data)


def _cause(error: BaseException) -> str:
    """Empty if the file is not there. Over HTTP, fsspec says so of any failure, and chains the true one."""
    if status := getattr(error, "status", None):
        return f"the server answers {status} {getattr(error, 'message', '')}".strip()
    if isinstance(error, FileNotFoundError):
        return _cause(error.__cause__) if error.__cause__ and str(error).startswith("http") else ""
    text = getattr(error, "strerror", None) or str(error) or type(error).__name__
    return re.sub(r"\S+://\S+", "it", text)  # a whole URL may hold a password


def is_archive(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


@contextmanager
def archive(data: bytes, place: Place) -> Iterator[zipfile.ZipFile]:
    """Members are read in memory, never unpacked, and zipfile stops at the size that each declares."""
    limits.at_most(_MOST_MEMBERS, data.count(b"PK\x01\x02"), "files in the archive", place)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as opened:
            size = sum(member.file_size for member in opened.infolist())
            limits.at_most(limits.MEGABYTES, size / _MEGABYTE, "MB when unpacked", place)
            if size > 2 * _MEGABYTE:
                limits.at_most(limits.EXPANSION, size / len(data), "times its size when unpacked", place)
            yield opened
    except InputError:
        raise
    except Exception as error:  # zipfile and its codecs have no common error class
        raise input_error(place, f"the file is damaged or protected by a password ({error})") from None


def read_member(opened: zipfile.ZipFile, name: str) -> bytes:
    member = opened.getinfo(name)
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile("unusual compression")  # only these two unpack in bounded steps
    with opened.open(member) as stream:
        return stream.read(member.file_size)
