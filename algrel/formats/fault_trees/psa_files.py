"""The XML of an Open-PSA model, with its includes in place and the place of every element."""

import re
from pathlib import Path
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from algrel.errors import InputError
from algrel.formats.files import MOST_DEPTH, located, read_text
from algrel.formats.safe_xml import parse_xml
from algrel.limits import check
from algrel.text import printable, show

ROOTS = ("opsa-mef", "open-psa")

_INCLUDES = ("include", *(f"{{http://www.w3.org/{year}/XInclude}}include" for year in (2001, 2003)))
_LEAST_BYTES = 4096  # what a file counts as, so that many small ones are bounded too


class Source:
    """The `roots` of a model's files."""

    def __init__(self) -> None:
        self.roots: list[Element] = []
        self.places: dict[Element, tuple[Path, int]] = {}
        self._bytes = 0

    def place(self, element: Element) -> str:
        path, line = self.places[element]
        return f"{printable(str(path))}, line {line}"

    def refusal(self, element: Element, message: str) -> InputError:
        return InputError(f"{self.place(element)}: {message}")

    def read(self, path: Path) -> None:
        root = self._parsed(path, [])
        if root.tag not in ROOTS:
            hint = "; a report goes to `verify --claim-report`" if root.tag == "report" else ""
            with located(path):
                raise InputError(f"is not an Open-PSA model: its root is {show(root.tag)}{hint}")
        self.roots.append(root)

    def _parsed(self, path: Path, trail: list[Path]) -> Element:
        """`trail` has the files that led to this one, the model's own first."""
        with located(path):
            text = read_text(path)
            root, lines = parse_xml(text)
        if trail:
            self._bytes += max(len(text), _LEAST_BYTES)
            check("file_bytes", self._bytes, "the size of the included files", "")
        self.places.update({element: (path, line) for element, line in lines.items()})
        includes = any(element.tag in _INCLUDES for element in lines)
        for parent in lines if includes else ():
            if any(child.tag in _INCLUDES for child in parent):
                parent[:] = [x for child in parent for x in self._included(child, [*trail, path])]
        return root

    def _included(self, element: Element, trail: list[Path]) -> list[Element]:
        if element.tag not in _INCLUDES:
            return [element]
        path = self._target(element, trail)
        root = self._parsed(path, trail)
        if (pointer := element.get("xpointer")) is None:
            return list(root) if root.tag in ROOTS else [root]
        steps = re.fullmatch(r"\s*xpointer\(\s*(/[^()]*?)\s*\)\s*", pointer)
        document = Element("document")
        document.append(root)
        try:
            found = document.findall(f".{steps[1]}") if steps else []
        except (SyntaxError, KeyError, TypeError):
            found = []
        if not found:
            message = f"{show(pointer)} selects nothing; write a path such as xpointer(/opsa-mef/*)"
            raise self.refusal(element, message)
        return [x for part in found for x in (part if part.tag in ROOTS else [part])]

    def _target(self, element: Element, trail: list[Path]) -> Path:
        name = element.get("file", "").strip() or unquote(element.get("href", "").strip())
        if not name or "\0" in name or element.get("parse", "xml") != "xml":
            raise self.refusal(element, "an include must name a file of XML")
        path = trail[-1].parent / name.replace("\\", "/")
        try:
            real, folder = path.resolve(), trail[0].parent.resolve()
            is_file = real.is_file()
        except (OSError, RuntimeError):
            raise self.refusal(element, f"the included file {show(name)} cannot be read") from None
        if re.match(r"[A-Za-z][\w+.-]*:", name) or not real.is_relative_to(folder):
            reason = "only files in or below the model's folder are included"
            raise self.refusal(element, f"{show(name)} is not followed: {reason}")
        if not is_file:
            raise self.refusal(element, f"there is no file {show(name)} to include")
        if real in [x.resolve() for x in trail] or len(trail) > MOST_DEPTH // 5:
            raise self.refusal(element, f"{show(name)} includes itself, or is nested too deep")
        return path
