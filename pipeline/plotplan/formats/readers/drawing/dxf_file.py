"""Opens a DXF file, text or binary. A damaged one is refused, since a mended one may lack a tank."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager

from ezdxf.document import Drawing
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.tools.codepage import toencoding

from plotplan.errors import InputError
from plotplan.formats.draft import Findings, Place, refusal
from plotplan.formats.measures.units import FOOT, INCH
from plotplan.formats.readers.encoding import decode

_UNITS = {  # by their codes in $INSUNITS
    1: ("inches", INCH),
    2: ("feet", FOOT),
    3: ("miles", 5280 * FOOT),
    4: ("millimetres", 0.001),
    5: ("centimetres", 0.01),
    6: ("metres", 1),
    7: ("kilometres", 1000),
    10: ("yards", 3 * FOOT),
    14: ("decimetres", 0.1),
    15: ("decametres", 10),
    16: ("hectometres", 100),
    21: ("US survey feet", 1200 / 3937),
    22: ("US survey inches", 100 / 3937),
    23: ("US survey yards", 3600 / 3937),
}


@contextmanager
def refusing_damage(place: Place) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # on damaged data ezdxf raises errors of any class
        detail = f" ({' '.join(str(error).split())[:100].rstrip('.')})" if isinstance(error, DXFError) else ""
        raise refusal(place, f"the file is damaged, or is not DXF{detail}; save it again from CAD") from None


def opened(data: bytes, place: Place, findings: Findings) -> tuple[Drawing, float]:
    """The drawing, and the metres in one of its units."""
    if re.match(rb"AC10\d\d\0", data):
        raise refusal(place, "is a DWG file; save it from CAD as DXF")
    if data.startswith(b"AutoCAD Binary DXF"):
        document, names_units = Drawing.load(binary_tags_loader(data)), b"$INSUNITS" in data
    else:
        text = "\n".join(map(str.rstrip, decode(data, place, findings, _code_page(data)).split("\n")))
        document, names_units = Drawing.read(io.StringIO(text.lstrip())), "$INSUNITS" in text
    # To a file without a header, ezdxf gives its own.
    return document, _metres(document.header.get("$INSUNITS", 0) if names_units else 0, place, findings)


def _code_page(data: bytes) -> str | None:
    """Files since 2007 are UTF-8, whichever they name."""
    try:
        data.decode()
    except UnicodeError:
        if named := re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", data):
            return toencoding(named[1].decode())
    return None


def _metres(code: int, place: Place, findings: Findings) -> float:
    if not code:
        findings.notice(place, "names no units ($INSUNITS), so metres are assumed")
        return 1
    if code not in _UNITS:
        raise refusal(place, f"its units ($INSUNITS = {code}) are not those of a site; set them with UNITS in CAD")
    name, metres = _UNITS[code]
    if metres != 1:
        findings.notice(place, f"read in {name}, as its $INSUNITS says")
    return metres
