"""XML without entities or namespaces, in which each element knows its place."""

import re
from typing import cast
from xml.etree.ElementTree import Element, ParseError, TreeBuilder
from xml.parsers.expat import ErrorString, XMLParserType

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from plotplan.formats import limits
from plotplan.formats.draft import Findings, Place, input_error
from plotplan.formats.readers.encoding import decode


class _Located(Element):
    __slots__ = ("place",)
    place: Place


def place_of(element: Element) -> Place:
    assert isinstance(element, _Located)
    return element.place


def parse_xml(data: bytes, place: Place, findings: Findings) -> Element:
    limits.at_most(limits.XML_TAGS, data.count(b"<"), "XML tags", place)
    declared = re.match(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["'](?!utf)([\w.-]+)""", data, re.IGNORECASE)
    text = decode(data, place, findings, declared[1].decode() if declared else None)
    # Lines before the declaration are against the standard, and harmless. They go after it, so that lines still count.
    text = re.sub(r"\A(\s+)(<\?xml[^>]*>)", r"\2\1", text)
    builder = _Builder(place.file)
    parser = DefusedXMLParser(target=builder)
    builder.expat = parser.parser
    try:
        parser.feed(text)
        return parser.close()
    except DefusedXmlException:
        raise input_error(builder.place(), "XML entities are not allowed") from None
    except ParseError as error:
        line, column = error.position
        raise input_error(Place(place.file, line, column + 1), f"bad XML: {ErrorString(error.code)}") from None


class _Builder:
    expat: XMLParserType

    def __init__(self, file: str) -> None:
        self.file, self.depth = file, 0
        self.tree = TreeBuilder(element_factory=_Located)
        self.data, self.close = self.tree.data, self.tree.close

    def place(self) -> Place:
        return Place(self.file, self.expat.CurrentLineNumber, self.expat.CurrentColumnNumber + 1)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        element = cast(_Located, self.tree.start(tag.rpartition("}")[2], attributes))
        element.place = self.place()
        self.depth += 1
        limits.at_most(limits.NESTING, self.depth, "levels of nesting", element.place)

    def end(self, tag: str) -> None:
        self.depth -= 1
        self.tree.end(tag.rpartition("}")[2])
