"""The columns of a table that state lifetimes and repair."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from algrel.errors import InputError
from algrel.formats.files import located
from algrel.formats.rates import RATES, in_hours, law_of, split_unit
from algrel.formats.tables.cells import amount_in, is_doubtful, symbol_in
from algrel.formats.tables.figures import rough
from algrel.formats.tables.headers import Header
from algrel.formats.tables.lines import Line
from algrel.formats.tables.reading import Reading
from algrel.headings import LAW_ROLES, has_word, law_heading, words_of
from algrel.probability.chains import Chain
from algrel.probability.laws import Lifetime, Timed
from algrel.text import show

_FAILURE = {"failure rate", "mttf", "scale"}
_NOTHING = ("", "-", "\u2013", "\u2014", "n/a", "na")


def law_places(header: Header, bare_rate: bool = False) -> dict[str, list[tuple[int, str]]]:
    """For each role, the columns that may hold it, with the unit in their headings."""
    found: dict[str, list[tuple[int, str]]] = {}
    for i in header.columns("other", *LAW_ROLES):
        role, unit = law_heading(header.text(i), bare_rate) or ("", "")
        if (asked := header.headings[i].role) not in ("other", role):
            _, mark, rest = header.text(i).replace("[", "(").partition("(")
            role, unit = asked, mark + rest
        found.setdefault(role, []).append((i, unit))
    found.pop("", None)
    if not found.keys() >= {"scale", "shape"}:
        found = {role: x for role, x in found.items() if role not in ("scale", "shape")}
    return found if found.keys() & _FAILURE else {}


@dataclass
class _Column:
    place: int
    factor: Fraction | None
    units: int | None  # the column beside it, which has a unit for each row


class LawColumns:
    """Unless they are `needed`, columns that cannot be read are set aside with a note."""

    def __init__(
        self, header: Header, reading: Reading, needed: bool, bare_rate: bool = False
    ) -> None:
        self._header, self._reading = header, reading
        self._columns: dict[str, _Column] = {}
        self._laws: dict[int, Lifetime | Chain] = {}
        try:
            places = law_places(header, bare_rate)
            self._columns = {role: self._column(role, x) for role, x in places.items()}
            for line in reading.rows if places else ():
                with located(f"line {line.number}"):
                    self._read(line)
        except InputError as error:
            if needed:
                raise
            self._columns, self._laws = {}, {}
            reading.notes.append(f"its rates and lifetimes are set aside: {error}")
        for role, column in self._columns.items() if self._laws else ():
            converted = ", converted to hours" * (column.factor not in (None, 1))
            reading.roles[column.place] = role + converted
            reading.roles |= {} if column.units is None else {column.units: f"unit of the {role}"}

    def entry(self, line: Line, probability: object) -> object:
        law = self._laws.get(line.number)
        return probability if law is None else Timed(law, probability)

    def has_law(self, line: Line) -> bool:
        return line.number in self._laws

    def _column(self, role: str, headed: list[tuple[int, str]]) -> _Column:
        """Of headings such as `MTTF (h)` and `MTTF source`, the one whose rest is a unit."""
        header, found, errors = self._header, [], []
        for i, unit in headed:
            try:
                with located(f"the column {show(header.text(i))}"):
                    factor = None if role == "shape" else in_hours(unit, role in RATES)
            except InputError as error:
                errors.append(error)
                continue
            beside = has_word(header.text(i + 1), {"unit", "units"}) and factor is None
            found.append(_Column(i, factor, i + 1 if beside and role != "shape" else None))
        if len(found) > 1:
            both = " and ".join(show(header.text(x.place)) for x in found[:2])
            raise InputError(f"{both} both head the {role}: choose with `columns` (--column)")
        if not found:
            raise errors[0]
        return found[0]

    def _read(self, line: Line) -> None:
        values, factors = dict[str, Any](), dict[str, Fraction | None]()
        for role, column in self._columns.items():
            if (cell := line.cell(column.place)).casefold() in _NOTHING:
                continue
            number, unit = split_unit(cell)
            unit = unit or ("" if column.units is None else line.text(column.units))
            others = (x for row in self._reading.rows for x in row.cells)
            has_thousands = role != "shape" and (role not in RATES or "," in cell)
            if has_thousands and is_doubtful(cell if number == cell else number, others):
                raise InputError(f"the {role} {show(cell)} is ambiguous: is that a thousands mark?")
            amount = amount_in(number)
            values[role] = symbol_in(cell, f"the {role}") if amount is None else amount
            factors[role] = in_hours(unit, role in RATES) or column.factor
        if "shape" in values:
            self._check_is_weibull(line)
        if values.keys() & {*_FAILURE, "shape"}:
            self._laws[line.number] = law_of(values, factors)

    def _check_is_weibull(self, line: Line) -> None:
        for i in self._header.columns("other"):
            heading, cell = self._header.text(i), line.text(i)
            is_shifted = has_word(heading, {"shift", "gamma", "\u03b3", "location"}) and rough(cell)
            is_named = {*words_of(heading)} & {"distribution", "law", "dist"} and cell
            if is_shifted or (is_named and "weib" not in cell.casefold()):
                raise InputError(
                    f"its {show(heading)} is {show(cell)}, and only Weibull laws with a scale "
                    "and a shape are read"
                )
