"""An Open-PSA report, such as SCRAM writes: its settings, and its figures as they are printed."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from algrel.analysis.audit import APPROXIMATIONS, Events, Figures, Reported
from algrel.errors import InputError
from algrel.formats.fault_trees.writer import identifiers
from algrel.formats.files import located, read_text
from algrel.formats.safe_xml import parse_xml
from algrel.text import label, printable, show

_NUMBER = re.compile(r"[+-]?(([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?|(?i:inf|nan))")
_NUMBERS = ("probability", "contribution", "MIF", "CIF", "DIF", "RAW", "RRW")
_SCRAM_DIGITS = 6


class Section(NamedTuple):
    top: str
    phase: str | None


class Report:
    def __init__(self, path: Path) -> None:
        self._path = path
        with located(path):
            self._root, self._lines = parse_xml(read_text(path))
            if self._root.tag != "report":
                raise InputError(f"is not an Open-PSA report: its root is {show(self._root.tag)}")
            self.sections: dict[Section, dict[str, Element]] = {}
            self.not_judged: list[str] = []
            for result in self._root.findall("results/*"):
                self._collect(result)
            if not self.sections:
                raise InputError("has no products of a fault tree to judge")
            self.mission_time = self._limit("mission-time")
            self._size, self._cutoff = self._limit("product-order"), self._limit("cut-off")
            if self._size is not None and not self._size.isdecimal():
                raise InputError(f"the product-order {show(self._size)} is not a whole number")
            quantities = self._root.findall("information/calculated-quantity")
            self._approximation = _approximation(quantities)
        self._by_scram = self._root.find("information/software[@name='SCRAM']") is not None
        names = [quantity.get("name", "").lower() for quantity in quantities]
        self.common_causes = (
            not self._by_scram
            or any("common cause" in name for name in names)
            or self._root.find(".//ccf-event") is not None
        )

    @property
    def latest_time(self) -> str | None:
        """The most that the mission time may have been, if it looks rounded."""
        time = Decimal(self.mission_time or 0).normalize()
        if not self._by_scram or len(time.as_tuple().digits) != _SCRAM_DIGITS:
            return None
        return str(time + Decimal(5).scaleb(time.adjusted() - _SCRAM_DIGITS))

    def _collect(self, result: Element) -> None:
        name = result.get("name", "").strip()
        if (
            result.tag not in ("sum-of-products", "importance")
            or "initiating-event" in result.attrib
        ):
            self.not_judged.append(printable(f"{result.tag} of {name}"))
            return
        phase = (
            f"{result.get('alignment')}.{result.get('phase')}" if "phase" in result.attrib else None
        )
        parts = self.sections.setdefault(Section(name, phase), {})
        if parts.setdefault(result.tag, result) is not result:
            raise InputError(f"line {self._lines[result]}: a second {result.tag} of {show(name)}")

    def _number(self, element: Element, name: str, given: str) -> str:
        if not _NUMBER.fullmatch(given.strip()) or len(given) > 100:
            raise InputError(
                f"line {self._lines[element]}: the {name} {show(given)} is not a number"
            )
        return given.strip()

    def _limit(self, name: str) -> str | None:
        elements = self._root.findall(f"information/calculated-quantity//limits/{name}")
        found = {self._number(x, name, x.text or "") for x in elements}
        if len(found) > 1 or any(not 0 <= float(x) < float("inf") for x in found):
            raise InputError(
                f"line {self._lines[elements[-1]]}: the {name} is {show(sorted(found))}"
            )
        return found.pop() if found else None

    def _figures(self, element: Element) -> Figures:
        pairs = element.attrib.items()
        return {
            name: self._number(element, name, x) if name in _NUMBERS else x for name, x in pairs
        }

    def reported(self, section: Section, names: Sequence[Hashable]) -> Reported:
        """With the events under the `names` that the model has for them."""
        known: dict[object, Hashable] = dict(zip(identifiers(names), names))
        for name in names:
            known[written := label(name)] = name
            if cause := re.fullmatch(r"\[(.*)\]", written):
                known[frozenset(x.rpartition(".")[2] for x in cause[1].split())] = name

        def event(element: Element) -> Hashable:
            name, parts = element.get("name", "").strip(), [x.get("name", "") for x in element]
            if element.tag == "ccf-event":
                members = frozenset(x.rpartition(".")[2] for x in parts)
                if element.get("order", str(len(parts))).strip() != str(len(parts)):
                    return f"[{' '.join(parts)}] of order {element.get('order')}"
                return known.get(members, f"[{' '.join(parts)}]")
            return f"not {' '.join(parts)}" if element.tag == "not" else known.get(name, name)

        def events(product: Element) -> Events:
            counts = Counter(map(event, product))
            return frozenset(x if n == 1 else f"{label(x)} {n} times" for x, n in counts.items())

        parts = self.sections[section]
        if (cuts := parts.get("sum-of-products")) is None:
            raise InputError(f"{printable(str(self._path))}: {show(section.top)} has no products")
        factors = parts.get("importance")
        with located(self._path):
            return Reported(
                self._approximation,
                None if self._size is None else int(self._size),
                self._cutoff,
                _SCRAM_DIGITS if self._by_scram else 1,
                self._figures(cuts),
                [(events(x), self._figures(x)) for x in cuts.findall("product")],
                None if factors is None else self._figures(factors),
                [(event(x), self._figures(x)) for x in ([] if factors is None else factors)],
            )


def _approximation(quantities: list[Element]) -> str:
    stated = {x.get("approximation", "none").strip().lower() for x in quantities} - {"none"}
    if len(stated) > 1 or stated - APPROXIMATIONS.keys():
        known = " and ".join(APPROXIMATIONS)
        raise InputError(f"the approximation {show(sorted(stated))} is unknown; {known} are known")
    return stated.pop() if stated else "none"
