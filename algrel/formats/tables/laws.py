"""The columns of a table that state lifetimes and repair."""

import re
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from algrel.errors import InputError
from algrel.formats.files import located
from algrel.formats.rates import RATES, in_hours, law_of, quantity
from algrel.formats.tables.cells import amount_in, is_doubtful, symbol_in
from algrel.formats.tables.figures import rough
from algrel.formats.tables.headers import Header
from algrel.formats.tables.lines import Line
from algrel.formats.tables.reading import Reading
from algrel.headings import LAW_ROLES, has_word, law_heading, plain_text
from algrel.probability.chains import Chain
from algrel.probability.laws import Lifetime, Timed
from algrel.text import show

_FAILURE = {"failure rate", "mttf", "scale"}
_OTHER_TIMES = r"fits?|fpmh|million|annual|yearly|daily|(?:year|yr|month|week|day|minute)s?"
_FIRST_OF_A_UNIT = re.compile(rf"[(\[/%]|\b(?:per|1e-?[0-9]+|{_OTHER_TIMES})\b")
_UNITS = {"unit", "units", "uom"}
_NOTHING = ("", "-", "\u2013", "\u2014", "n/a", "na")


def law_places(header: Header, bare_rate: bool = False) -> dict[str, list[tuple[int, str]]]:
    """For each role, the columns that may hold it, with the unit in their headings."""
    found: dict[str, list[tuple[int, str]]] = {}
    for i in header.columns("other", *LAW_ROLES):
        role, unit = law_heading(header.text(i), bare_rate) or ("", "")
        if (asked := header.headings[i].role) not in ("other", role):
            named = _FIRST_OF_A_UNIT.search(plain := plain_text(header.text(i)))
            role, unit = asked, plain[named.start() :] if named else ""
        found.setdefault(role, []).append((i, unit))
    found.pop("", None)
    if not found.keys() >= {"scale", "shape"}:
        found = {role: x for role, x in found.items() if role not in ("scale", "shape")}
    return found if found.keys() & _FAILURE else {}


@dataclass
class _Column:
    place: int
    factor: Fraction | None
    units: int | None  # the column that has a unit for each row


class LawColumns:
    """Unless they are `needed`, columns that cannot be read are set aside with a note."""

    def __init__(
        self, header: Header, reading: Reading, needed: bool, bare_rate: bool = False
    ) -> None:
        self._header, self._reading = header, reading
        self._columns: dict[str, _Column] = {}
        self._laws: dict[int, Lifetime | Chain] = {}
        above = (x for left in reading.left if left.noun == "line" for x in left.texts.values())
        self._title = next(
            (x for x in above if re.search(rf"\b({_OTHER_TIMES})\b", plain_text(x))), ""
        )
        self._has_commas = any(
            re.fullmatch("[0-9]+,[0-9]+", x) for row in reading.rows[:200] for x in row.cells
        )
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
            is_bare = factor is None and role != "shape"
            found.append(_Column(i, factor, self._units_of(i, role) if is_bare else None))
        if len(found) > 1:
            both = " and ".join(show(header.text(x.place)) for x in found[:2])
            raise InputError(f"{both} both head the {role}: choose with `columns` (--column)")
        if not found:
            raise errors[0]
        return found[0]

    def _units_of(self, place: int, role: str) -> int | None:
        """The nearest other column that has units for this role, whatever its heading."""
        header = self._header
        others = [i for i in header.columns("other", "name") if i != place]
        others = [
            i
            for i in others
            if has_word(header.text(i), _UNITS) or not law_heading(header.text(i), True)
        ]
        for i in sorted(others, key=lambda i: (i < place, abs(i - place))):
            if has_word(header.text(i), _UNITS) or role in RATES:
                for cell in {*self._reading.column(i)}:
                    with suppress(InputError):
                        if len(cell) > 1 and in_hours(cell, role in RATES):
                            return i
        return None

    def _check_bare(self, role: str, column: _Column, named: bool) -> None:
        """A number without a unit, in a table that may say elsewhere what it is in."""
        heading = show(self._header.text(column.place))
        if column.units is not None:
            raise InputError(f"the {role} has no unit in {show(self._header.text(column.units))}")
        if self._title:
            raise InputError(
                f"{show(self._title)} may give the unit of {heading}: put it in that heading"
            )
        if (
            named
            and (doubt := f"{heading} names no unit, and is taken to be in hours")
            not in self._reading.notes
        ):
            self._reading.notes.append(doubt)

    def _read(self, line: Line) -> None:
        values, factors = dict[str, Any](), dict[str, Fraction | None]()
        for role, column in self._columns.items():
            if (cell := line.cell(column.place)).casefold() in _NOTHING:
                continue
            number, factor = quantity(cell, role in RATES)
            unit = "" if column.units is None else line.text(column.units)
            others = (x for row in self._reading.rows for x in row.cells)
            has_thousands = role != "shape" and (
                role not in RATES or "," in cell or self._has_commas
            )
            if has_thousands and is_doubtful(number, others):
                raise InputError(
                    f"the {role} {show(cell)} is ambiguous: drop a thousands mark, or add a 0"
                )
            amount = amount_in(number)
            values[role] = symbol_in(cell, f"the {role}") if amount is None else amount
            factors[role] = factor or in_hours(unit, role in RATES) or column.factor
        if values.keys() & {*_FAILURE, "shape"}:
            self._check_kind(line, values)
            self._laws[line.number] = law_of(values, factors)
            for role in (x for x in values if factors[x] is None and x != "shape"):
                self._check_bare(role, self._columns[role], any(factors.values()))

    def _check_kind(self, line: Line, values: dict[str, Any]) -> None:
        """Refuse a row whose other columns speak of another law. A rate may have an uncertainty."""
        is_weibull = "shape" in values
        more = {"shift", "gamma", "\u03b3", "location"} if is_weibull else {"shape"}
        for i in self._header.columns("other"):
            heading, cell = self._header.text(i), line.text(i)
            is_other = has_word(heading, more) and rough(cell) not in (None, int(not is_weibull))
            if cell and has_word(heading, {"distribution", "law", "dist"}):
                own = ("weib" if is_weibull else "exp") in cell.casefold()
                is_other = not own and ("failure rate" not in values or "weib" in cell.casefold())
            if is_other:
                raise InputError(
                    f"its {show(heading)} is {show(cell)}: only constant rates are read, and only "
                    "Weibull laws with a scale and a shape"
                )
