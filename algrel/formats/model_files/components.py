"""The `components` and `symbols` of a model file, in both directions."""

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, cast

from flint import fmpq

from algrel.algebra.vectors import whole_number
from algrel.errors import InputError
from algrel.formats.expressions import parse_value
from algrel.formats.files import MOST_STATES, located
from algrel.formats.model_files.document import items, one_of, read_label, table
from algrel.formats.model_files.laws import LAW_KEYS, read_law, written_law
from algrel.probability.chains import Chain, markov, repairable
from algrel.probability.entries import Entry
from algrel.probability.laws import Timed, after
from algrel.probability.processes import inside
from algrel.probability.rows import read_row
from algrel.probability.values import Value, as_fraction, is_sympy
from algrel.systems.descriptions import Document, read_name, written_name
from algrel.systems.model import Amount, read_scale
from algrel.systems.raw import RawSystem
from algrel.text import exact_decimal, show

_FORMS = ("probability", "working", "failing", "tails", "pmf", "repairable", "markov")
KEYS = (*_FORMS, *LAW_KEYS)

_ASSUMPTIONS = tuple(
    "positive nonnegative negative nonpositive nonzero real finite integer rational".split()
)


class Declared(NamedTuple):
    entry: object = None
    top: int | None = None
    values: Sequence[Amount] | None = None
    label: str | None = None


def read_symbols(given: object) -> dict[str, Any]:
    """{name: the assumptions that hold of it}."""
    import sympy

    symbols = {}
    for name, facts in table(given).items():
        for fact in items(facts):
            if fact not in _ASSUMPTIONS:
                raise InputError(f"{show(fact)} is not one of {', '.join(_ASSUMPTIONS)}")
        try:
            symbols[name] = sympy.Symbol(name, **dict.fromkeys(facts, True))
        except ValueError:
            raise InputError(f"the assumptions on {show(name)} contradict each other") from None
    return symbols


def read_entry(given: object, symbols: dict[str, Any]) -> object:
    """A value, a list of tails, or a table with a probability, a law or both; else None."""

    def value(x: object) -> Value:
        return parse_value(x, symbols) if isinstance(x, str) else x

    law = read_law(given, value) if isinstance(given, dict) else None
    probability = _read_probability(given, value, symbols)
    return probability if law is None else Timed(law, probability)


def _read_probability(
    given: object, value: Callable[[object], Value], symbols: dict[str, Any]
) -> object:
    if not isinstance(given, dict):
        return [*map(value, given)] if isinstance(given, list) else value(given)
    form: Any = one_of(given, _FORMS, required=False)
    if form in (None, "probability"):
        return form and read_entry(given[form], symbols)
    if form == "repairable":
        rates = table(given[form], ("failure_rate", "repair_rate"), ())
        return repairable(value(rates["failure_rate"]), value(rates["repair_rate"]))
    if form == "markov":
        moves = [items(move) for move in items(given[form])]
        if any(len(x) != 3 or {type(x[0]), type(x[1])} != {int} for x in moves):
            raise InputError(
                f"each move of a chain is [from, to, rate], unlike one in {show(moves)}"
            )
        if len({(a, b) for a, b, _ in moves}) < len(moves):
            raise InputError(f"a move is listed twice in {show(moves)}")
        return markov({(a, b): value(rate) for a, b, rate in moves})
    values = items(given[form]) if form in ("tails", "pmf") else [given[form]]
    return Entry(form, tuple(map(value, values)))


def read_values(keys: Document) -> Sequence[Amount] | None:
    if "values" not in keys:
        return None
    return read_scale(items(keys["values"]), "the values", strict=False)


def _states(entry: object) -> int | None:
    """The top state that an entry implies."""
    if isinstance(entry, Timed):
        return 1
    if isinstance(entry, Chain):
        return inside(entry).size - 1
    if isinstance(entry, Entry):
        return max(len(entry.values) - (entry.form == "pmf"), 1)
    return None if entry is None else max(len(entry), 1) if isinstance(entry, list) else 1


def read_components(given: object, symbols: dict[str, Any]) -> dict[Hashable, Declared]:
    """From a table by name, or from a list of names or of tables with a `name`."""
    pairs: list[tuple[Any, Any]] = list(given.items()) if isinstance(given, dict) else []
    for item in [] if isinstance(given, dict) else items(given):
        rest = dict(table(item, ["name"])) if isinstance(item, dict) else {"name": item}
        pairs.append((read_name(rest.pop("name")), rest))
    declared = {}
    for name, item in pairs:
        with located(show(name)):
            if name in declared:
                raise InputError("it is listed twice")
            known = (*KEYS, "max_state", "values", "label")
            keys = table(item, (), known) if isinstance(item, dict) else {}
            entry = read_entry(item, symbols)
            values = read_values(keys)
            top = keys.get("max_state", len(values) - 1 if values else _states(entry))
            top = None if top is None else whole_number(top, "max_state", 1, MOST_STATES)
            if values and top != len(values) - 1:
                raise InputError(f"it has {len(values)} values but the top state {top}")
            declared[name] = Declared(entry, top, values, read_label(keys))
    return declared


def _written_value(value: Value, symbols: dict[str, Any]) -> object:
    if isinstance(value, float):
        return value
    if isinstance(value, Fraction | fmpq):
        return exact_decimal(value if isinstance(value, Fraction) else as_fraction(value))
    if not is_sympy(value):
        raise InputError("arrays and balls cannot be saved")
    for symbol in value.free_symbols:
        symbols.setdefault(str(symbol), symbol)
    written = str(value)
    known = read_symbols(written_symbols({str(x): symbols[str(x)] for x in value.free_symbols}))
    if (parse_value(written, known) - value).expand() != 0:
        raise InputError(f"{show(value)} cannot be saved: it would not read back the same")
    return written


def written_symbols(symbols: dict[str, Any]) -> Document:
    facts = {}
    for name, symbol in sorted(symbols.items()):
        true = [fact for fact in _ASSUMPTIONS if symbol.assumptions0.get(fact)]
        enough = [fact for fact in true if read_symbols({name: [fact]})[name] == symbol]
        if true:
            facts[name] = enough[:1] or true
    return facts


def _written_entry(entry: Entry | Chain, top: int, symbols: dict[str, Any]) -> Document:
    if isinstance(entry, Chain):
        rates = {move: _written_value(rate, symbols) for move, rate in entry.rates.items()}
        if rates.keys() == {(0, 1), (1, 0)}:
            return {"repairable": {"failure_rate": rates[1, 0], "repair_rate": rates[0, 1]}}
        return {"markov": [[*move, rate] for move, rate in rates.items()]}
    values = [_written_value(value, symbols) for value in entry.values]
    form = "probability" if (entry.form, top) == ("tails", 1) else entry.form
    return {form: values if form in ("tails", "pmf") else values[0]}


def written_time(system: RawSystem, symbols: dict[str, Any]) -> Document:
    """The mission time, if the laws give their components' probabilities at it."""
    laws, time = system.timing
    if time is None or not laws or any(row.chain for row in system.rows.values()):
        return {}
    for name, law in laws.items():
        entry = after(law, time)
        if entry is None or system.rows.get(name) != read_row(entry, 1, system.failure):
            return {}
    return {"mission_time": _written_value(time, symbols)}


def written_components(
    system: RawSystem, symbols: dict[str, Any], is_timed: bool = False
) -> object:
    """If it `is_timed`, the laws stand for the probabilities."""
    laws = system.timing.laws
    entries = {
        x: row.entry(system.failure)
        for x, row in system.rows.items()
        if not (is_timed and x in laws)
    }
    rows = []
    for name, top in zip(system.names, system.tops):
        row: Document = {"max_state": top} if top > 1 else {}
        if top > MOST_STATES:
            raise InputError(f"component {show(name)} has more than {MOST_STATES:,} states")
        with located(f"component {show(name)}"):
            if name in laws:
                row |= written_law(laws[name], lambda value: _written_value(value, symbols))
            if entry := entries.get(name):
                row |= _written_entry(cast(Entry | Chain, entry), top, symbols)
        if name in system.words.labels:
            row["label"] = system.words.labels[name]
        rows.append((written_name(name), row))
    if (entries or laws) and all(isinstance(name, str) for name, _ in rows):
        return {
            name: row["probability"] if set(row) == {"probability"} else row for name, row in rows
        }
    if not any(row for _, row in rows):
        return [name for name, _ in rows]
    return [{"name": name, **row} for name, row in rows]
