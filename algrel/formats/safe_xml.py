"""XML with line numbers, a limit on nesting, and no entities."""

from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from algrel.errors import InputError
from algrel.formats.files import MOST_DEPTH


class _Builder(TreeBuilder):
    def __init__(self, skipped: int) -> None:
        super().__init__()
        self.lines: dict[Element, int] = {}
        self.expat: Any = None
        self._depth, self._skipped = 0, skipped

    def start(self, tag: str, attrs: dict[str, str]) -> Element:
        element = super().start(tag, attrs)
        self.lines[element] = self.expat.CurrentLineNumber + self._skipped
        self._depth += 1
        if self._depth > MOST_DEPTH:
            raise InputError(f"line {self.lines[element]}: nested more than {MOST_DEPTH} deep")
        return element

    def end(self, tag: str) -> Element:
        self._depth -= 1
        return super().end(tag)


def parse_xml(text: str) -> tuple[Element, dict[Element, int]]:
    """The root, and the line of each element."""
    body = text.lstrip()
    builder = _Builder(text[: len(text) - len(body)].count("\n"))
    parser = DefusedXMLParser(target=builder, encoding="utf-8")
    builder.expat = parser.parser
    try:
        parser.feed(body.encode(errors="replace"))
        return parser.close(), builder.lines
    except DefusedXmlException:
        raise InputError("declares XML entities, which are never expanded") from None
    except ParseError as error:
        raise InputError(f"is not well-formed XML: {error}") from None
