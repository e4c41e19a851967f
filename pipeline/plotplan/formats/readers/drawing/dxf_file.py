"""Opens a DXF file, text or binary. An untidy one is mended; a damaged one is refused, since it may lack a tank."""

import io
import logging
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain

from ezdxf import recover
from ezdxf.audit import AuditError
from ezdxf.document import Drawing
from ezdxf.lldxf.const import DXFError, DXFStructureError
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.types import DXFTag
from ezdxf.tools.codepage import toencoding

from plotplan.errors import InputError
from plotplan.formats.draft import Findings, Place, input_error
from plotplan.formats.readers.encoding import decode

# Its warnings would reach the terminal bare. Those that matter become notices or errors here.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())

_SECTION = re.compile(r"^ *0\nSECTION\n *2\n(\w+)$", re.MULTILINE)
_STRAY = re.compile(r"^ *0\nENDSEC\n *0\n(?!SECTION$|EOF$)", re.MULTILINE)
_END = re.compile(r"^ *0\n *(EOF$|ENDSEC\s*\Z)", re.MULTILINE | re.IGNORECASE)
_R2000 = "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1015\n0\nENDSEC\n"


@contextmanager
def reporting_damage(place: Place) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # on damaged data ezdxf raises errors of any class
        detail = f" ({' '.join(str(error).split())[:100].rstrip('.')})" if isinstance(error, DXFError) else ""
        raise input_error(place, f"the file is damaged, or is not DXF{detail}; save it again from CAD") from None


def opened(data: bytes, place: Place, findings: Findings) -> tuple[Drawing, int]:
    """The drawing, and its $INSUNITS."""
    if re.match(rb"AC10\d\d\0", data):
        raise input_error(place, "is a DWG file; save it from CAD as DXF")
    if data.startswith(b"AutoCAD Binary DXF"):
        document, names_units = Drawing.load(binary_tags_loader(data)), b"$INSUNITS" in data
    else:
        text = "\n".join(map(str.rstrip, decode(data, place, findings, _code_page(data)).split("\n"))).lstrip()
        document, names_units = _from_text(text, place, findings), "$INSUNITS" in text
    # To a file without a header, ezdxf gives its own.
    return document, document.header.get("$INSUNITS", 0) if names_units else 0


def _code_page(data: bytes) -> str | None:
    """Files since 2007 are UTF-8, whichever they name."""
    try:
        data.decode()
    except UnicodeError:
        if named := re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", data):
            return toencoding(named[1].decode())
    return None


def _from_text(text: str, place: Place, findings: Findings) -> Drawing:
    sections = _SECTION.findall(text)
    # The ordinary reader drops a repeated section, and whatever stands between two, without a word.
    if sections and len(sections) == len(set(sections)) and not _STRAY.search(text):
        with suppress(Exception):
            return Drawing.read(io.StringIO(text))
    document = Drawing.from_tags(_recovered(text))
    findings.notice(place, "is untidy DXF, and was mended as it was read")
    return document


def _recovered(text: str) -> Iterator[DXFTag]:
    """The tags from ezdxf's recovering reader, unless it had to drop or guess geometry.

    Its audit is left out: that deletes the entities it finds fault with, which a notice should name.
    """
    if not _END.search(text):
        raise DXFStructureError("it is cut short" if _SECTION.search(text) else "it has no section")
    # It takes a file without a version for R12, and strips the markers that later entities need.
    header = _R2000 if "$ACADVER" not in text and "AcDbEntity" in text else ""
    body = re.split(r"(?im)^ *0\n *EOF$", text)[0].rstrip()
    data = _escaped(f"{body}\n0\nENDSEC\n{header}0\nEOF\n")
    mended = recover.Recover.run(io.BytesIO(data))
    for code, message in mended.errors + mended.fixes:
        is_stray_entity = code == AuditError.FOUND_TAG_OUTSIDE_SECTION and "(0, " in message
        if is_stray_entity or code == AuditError.MISSING_SECTION_NAME_TAG:
            raise DXFStructureError(message.removeprefix("DXF structure error: "))
        if code in (AuditError.INVALID_FLOATING_POINT_VALUE, AuditError.INVALID_INTEGER_VALUE):
            _reject_guessed_number(message)
    codes = Counter(tag.code for tag in recover.bytes_loader(io.BytesIO(data)))
    if any(codes[x] != codes[x + 10] for x in range(10, 14)):
        raise DXFStructureError("a point lacks its x or its y")
    for entities in mended.section_dict.values():
        yield from chain(*entities, [DXFTag(0, "ENDSEC")])
    yield DXFTag(0, "EOF")


def _reject_guessed_number(message: str) -> None:
    """It reads 12,5 as 12. It also reports the sound numbers of the same point, and whole numbers such as 1.0."""
    if found := re.search(r'"(.*)" near line (\d+)', message):
        try:
            float(found[1])
        except ValueError:
            raise DXFStructureError(f"'{found[1][:40]}' near line {found[2]} is not a number") from None


def _escaped(text: str) -> bytes:
    """In ASCII, with DXF's own escapes, since that reader would decode the bytes by its own guess."""

    def escapes(found: re.Match[str]) -> str:
        return "\\U+" + found[0].encode("utf-16-be").hex(" ", 2).upper().replace(" ", "\\U+")

    return re.sub(r"[^\x00-\x7f]+", escapes, text).encode()
