"""The numbers, probabilities and capacities in the cells of a table."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction

from algrel.errors import InputError
from algrel.formats.expressions import parse_value
from algrel.headings import Heading
from algrel.probability.columns import carried, entry_of
from algrel.probability.values import Value, as_fraction, parse_number
from algrel.text import show

_ERROR = re.compile(r"#(N/A|NV|N/D|NAME\?|GETTING_DATA|DIV/0!|[^\W\d_]+[!?])|Err:[0-9]{3}|#{3,}")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(\s[0-9]{3})+([.,][0-9]+)?")
_RANGE = re.compile(r"0?[.,][0-9]+\s*-\s*[0-9.,]+")


class Numeric(str):
    """A cell that its file stores as a number, so that its point is a decimal point."""


class Uncalculated(str):
    """A cell with a formula whose result its file does not store."""


def checked(cell: str) -> str:
    """The cell, unless a spreadsheet left something other than a value in it."""
    if isinstance(cell, Uncalculated):
        raise InputError(
            f"the formula {show(str(cell))} was never calculated: open the workbook in a "
            "spreadsheet program and save it"
        )
    if is_error(cell):
        raise InputError(f"{show(cell)} is a spreadsheet's error, not a value")
    return cell


def is_error(cell: str) -> bool:
    return bool(_ERROR.fullmatch(cell))


def number_in(cell: str) -> Fraction | None:
    """A number as a spreadsheet may hold it, with a decimal comma too."""
    text = unicodedata.normalize("NFKC", cell).replace("\u2212", "-").replace("\u2044", "/")
    number = parse_number(
        text.replace(",", ".") if text.count(",") == 1 and "." not in text else text
    )
    return None if number is None else as_fraction(number)


def amount_in(cell: str) -> Fraction | None:
    """A number whose thousands may be set off by spaces."""
    return number_in("".join(cell.split()) if _GROUPED.fullmatch(cell) else cell)


def probability_in(cell: str, percent: bool) -> Value:
    if (number := number_in(cell)) is not None:
        value = number / 100 if percent and not cell.endswith("%") else number
        if not 0 <= value <= 1:
            hint = "; if it is a percentage, put % in the heading" if 1 < value <= 100 else ""
            raise InputError(f"the probability {show(cell)} is outside [0, 1]{hint}")
        return value
    if re.match(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", cell):
        raise InputError(f"{show(cell)} is a date; was a fraction typed into a spreadsheet?")
    if not cell:
        raise InputError("the probability is missing: the cell is empty")
    if percent or _is_a_slip(cell):
        raise InputError(f"{show(cell)} is not a probability")
    return parse_value(cell)


def _is_a_slip(cell: str) -> bool:
    """A symbol looks like p, q2 or p_pump. A word, or a range such as 0.8-0.9, is a slip."""
    is_void = cell.casefold().strip("#-?") in ("", "na", "n/a", "no")
    return is_void or (cell.isalpha() and len(cell) > 2) or bool(_RANGE.fullmatch(cell))


def symbol_in(cell: str, what: str) -> Value:
    """In a cell that holds no number."""
    value = None if _is_a_slip(cell) or " " in cell.strip() else parse_value(cell)
    if not getattr(value, "free_symbols", None) or re.match(r"[0-9.e-]+/h$", cell):
        raise InputError(f"{what} {show(cell)} is not a number; a unit goes after a space")
    return value


def entry_in(found: list[tuple[Heading, str]]) -> object:
    """One component's entry, from its cells under the probability headings, if any."""
    return entry_of(found, probability_in)


def capacity_in(cell: str, entry: object, row: Sequence[str] = ()) -> object:
    """0/50/100 lists the states. The rest of the `row` may show which mark is the decimal one."""
    amounts = []
    for part in cell.split("/"):
        if not isinstance(cell, Numeric) and is_doubtful(part.strip(), row):
            raise InputError(
                f"the capacity {show(part)} is ambiguous: is that a thousands mark? Write "
                f"{re.sub('[.,]', '', part.strip())} or {part.strip()}0"
            )
        if (amount := amount_in(part.strip())) is None:
            raise InputError(
                f"the capacity {show(cell)} is not a number, or numbers such as 0/50/100"
            )
        amounts.append(amount)
    return amounts if len(amounts) > 1 else carried(amounts[0], entry)


def is_doubtful(cell: str, others: Iterable[str]) -> bool:
    """Whether its mark may be for thousands, with none of the others to show that it is decimal."""
    doubt = re.fullmatch(r"[1-9][0-9]{0,2}([.,])[0-9]{3}", cell)
    if not doubt or isinstance(cell, Numeric):
        return False
    return not any(re.fullmatch(f"0[{doubt[1]}][0-9]+", other) for other in others)
