"""Text from bytes, however it was saved."""

import codecs
import re

from plotplan.formats.draft import Findings, Place, input_error, quoted
from plotplan.formats.readers.east_asian import east_asian_code_page

_MARKS = {  # UTF-32 first, as its mark begins like UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "cp949", "cp950", "gb18030"]
_SAMPLE = 100_000


def decode(data: bytes, place: Place, findings: Findings, declared: str | None = None) -> str:
    """Line ends become \\n. A code page is not marked in a file, so the user is told which one was taken."""
    encoding = _marked(data) or declared
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError as error:
        if encoding or _is_mostly_utf8(data):
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise input_error(
                place._replace(line=line), f"is not valid {encoding or 'UTF-8'}; save it again as UTF-8"
            ) from None
        text = _in_code_page(data, place, findings)
    except LookupError:
        raise input_error(place, f"the encoding {encoding} is not known; save it as UTF-8") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # DOS ends a file with Ctrl-Z
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise input_error(place._replace(line=line), "is not a text file: it holds a zero byte")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero in every other byte of Latin letters.
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    """Then a few bytes are damaged, and any code page would garble the rest."""
    foreign = re.sub(r"[\x00-\x7f]+", "", data[:1_000_000].decode(errors="replace"))
    return foreign.count("\ufffd") <= len(foreign) / 4


def _in_code_page(data: bytes, place: Place, findings: Findings) -> str:
    encoding = _code_page(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        raise input_error(place, "is not text in a known encoding; save it as UTF-8") from None
    first = re.search(r"[^\x00-\x7f]", text)
    if first and "\0" not in text:
        example = quoted(text[max(0, first.start() - 8) : first.end() + 8])
        findings.notice(place, f"is not UTF-8, and was read as {encoding}; if {example} is wrong, save it as UTF-8")
    return text


def _code_page(data: bytes) -> str:
    """Statistical detection fails on a list with few foreign words, so the usual cases are decided first."""
    start = len(data) - len(data.lstrip(bytes(range(128))))
    sample = data[start : start + _SAMPLE]
    if encoding := east_asian_code_page(sample):
        return encoding
    runs = re.findall(rb"[\x80-\xff]+", sample)
    foreign = b"".join(runs)
    # Accents come one or two at a time, where other scripts fill whole words.
    if len(foreign) < 2.5 * len(runs) and not re.search(rb"[\x81-\x83\x88\x8d\x8f\x90\x9d]", foreign):
        return "cp1252"
    if min(foreign) >= 0xA8 and sum(byte >= 0xE0 for byte in foreign) > 0.7 * len(foreign):  # small Cyrillic letters
        return "cp1251"
    from charset_normalizer import from_bytes

    best = from_bytes(data[: start + _SAMPLE].rpartition(b"\n")[0] or data, cp_isolation=_OTHER_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
