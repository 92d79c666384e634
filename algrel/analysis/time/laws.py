"""Lifetime laws as users have them: sympy expressions, `sympy.stats` variables, scipy's laws."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
import sympy

from algrel.analysis.time.parameters import Parameters
from algrel.analysis.time.random_variables import is_random, summands, survival_of
from algrel.analysis.time.spares import exact_survival
from algrel.errors import InputError, InputFormError, InputTypeError
from algrel.notes import warn
from algrel.probability.chains import Chain
from algrel.probability.entries import Entry
from algrel.probability.labelled import as_mapping, is_blank, unpadded
from algrel.probability.laws import Exponential, Lifetime, Standby, Weibull
from algrel.probability.markov_math import decay
from algrel.probability.processes import inside
from algrel.probability.rows import Row
from algrel.probability.values import Kind, as_sympy, is_sympy, read_value
from algrel.systems.raw import RawSystem
from algrel.text import listing, show

T = TypeVar("T")
U = TypeVar("U")

TIME = sympy.Dummy("t", positive=True)
SLACK = 1e-9  # by which rounding in a law's own numbers may take it out of [0, 1], or upwards
WRONG_SENSE = "give the probability of still working, not that of having failed"
_SHIFTED = "if failures begin only at a time t0, write Max(t - t0, 0) in place of t - t0"


@dataclass(frozen=True, eq=False)
class Law:
    """`survival` is an expression in TIME and the parameters.

    It is None if the law is scipy's, or a standby whose `units` must be convolved numerically.
    """

    given: Any
    survival: Any
    parameters: Parameters
    units: tuple["Law", ...] = ()

    @property
    def rate(self) -> Any:
        """Its exact failure rate, if that is constant."""
        if self.survival is None or self.survival.func is not sympy.exp:
            return sympy.S.Zero if self.survival == 1 else None
        rate = -self.in_time(TIME).exp / TIME
        return None if (rate := sympy.expand(rate)).has(TIME) else rate

    @property
    def unknowns(self) -> set[Any]:
        """The user's symbols in it, apart from the time."""
        if self.survival is None:
            return set()
        return set(self.survival.free_symbols - {TIME, *self.parameters.numbers})

    @property
    def is_constant(self) -> bool:
        return self.survival is not None and not self.survival.has(TIME)

    def in_time(self, t: Any) -> Any:
        """The survival function as an exact expression in the symbol t."""
        if self.survival is None:
            what = "a standby that is not exponential" if self.units else "a scipy distribution"
            raise InputError(f"{what} needs a grid of times, not a symbol")
        return self.parameters.restored(self.survival).xreplace({TIME: t})


LawRows = list[tuple[Law, ...]]  # for each component, a law for each of its states but the worst


def law_entries(system: RawSystem, survival: object) -> Sequence[object]:
    """What each component was given. A mapping adds to the laws that the system carries."""
    own = system.laws_or_constants() if system.laws else {}
    if survival is None and system.names and not own:
        raise InputFormError(
            "the system carries no laws: pass them, or at the command line give -p rate:0.001 or a "
            "table of rates"
        )
    if own and (named := {} if survival is None else as_mapping(survival)) is not None:
        given = system.components.by_position(named)
        survival = own | {system.names[i]: x for i, x in given.items() if not is_blank(x)}
    return system.components.entries(survival, "law")


def time_symbols(entries: Sequence[object], t: Any) -> set[Any]:
    """`t`; or without it, the one symbol that the laws' expressions may have among them."""
    distinct = {id(x): x for x in entries if not isinstance(x, Chain)}.values()
    return {t} if t is not None else _only_symbol([law for x in distinct for law in row_of(x)])


def read_laws(system: RawSystem, survival: object, t: Any) -> LawRows:
    """`t` is the time's symbol. Without one, the laws may have a single symbol among them."""
    entries = law_entries(system, survival)
    distinct: dict[int, tuple[Any, ...]] = {}
    for name, entry in zip(system.names, entries):
        with about(name):
            if id(entry) not in distinct:
                distinct[id(entry)] = row_of(entry)
    given = [distinct[id(entry)] for entry in entries]
    for name, top, row in zip(system.names, system.tops, given):
        if len(row) != top:
            raise InputError(
                f"component {show(name)}: states 0..{top} need one law for each state above the "
                f"worst, but there are {len(row)}"
            )
    times = time_symbols(entries, t)
    laws = for_each(system, given, lambda law: read_law(law, times))
    if system.failure:
        _note_constants(system, entries, laws)
    return laws


def _note_constants(system: RawSystem, entries: Sequence[object], laws: LawRows) -> None:
    for name, entry, (law, *_) in zip(system.names, entries, laws):
        if not isinstance(entry, Entry | Lifetime) and law.is_constant:
            warn(
                f"among laws, the constant {show(law.given)} of {show(name)} is a probability of "
                "working, even in a cut system; for one of failure, pass ar.failing(q)"
            )
            return


def for_each(
    system: RawSystem, rows: Sequence[tuple[T, ...]], work: Callable[[T], U]
) -> list[tuple[U, ...]]:
    """`work` on each component's laws. A row that components share is worked on only once."""
    done: dict[int, tuple[U, ...]] = {}
    for name, row in zip(system.names, rows):
        if id(row) not in done:
            with about(name):
                done[id(row)] = tuple(map(work, row))
    return [done[id(row)] for row in rows]


def symbolic_rows(system: RawSystem, laws: LawRows, t: Any) -> tuple[Row, ...]:
    """A survival function is about performance, whatever the kind of system."""
    components = replace(system.components, failure=False)
    return components.rows(for_each(system, laws, lambda law: law.in_time(t)))


@contextmanager
def about(name: object) -> Iterator[None]:
    try:
        yield
    except (InputError, InputTypeError) as error:
        raise type(error)(f"component {show(name)}: {error}") from None


@dataclass(frozen=True, eq=False, repr=False)
class _Stay:
    """The time that a chain stays at some state or above."""

    chain: Chain
    survival: Any

    def __repr__(self) -> str:
        return repr(self.chain)


def _stays(chain: Chain) -> tuple[_Stay, ...]:
    size, rates, _ = inside(chain)
    if repairs := [move for move in rates if move[0] < move[1]]:
        raise InputError(
            f"its chain has the repair {show(repairs[0])}, and a lifetime has none. `mttf`, "
            "`reliability_over_time` and `availability` take it"
        )
    masses = decay(size, {move: as_sympy(rate) for move, rate in rates.items()}, TIME)
    return tuple(_Stay(chain, sympy.Add(*masses[k:])) for k in range(1, size))


def row_of(entry: object) -> tuple[Any, ...]:
    if isinstance(entry, Chain):
        return _stays(entry)
    if isinstance(entry, Entry):
        if entry.form == "failing" and not hasattr(entry.values[0], "cdf"):
            chance = entry.values[0]
            if not (is_sympy(chance) and is_random(chance)):
                return (1 - (chance if is_sympy(chance) else as_sympy(read_value(chance)[0])),)
        if entry.form not in ("tails", "working"):
            raise InputError(f"give survival functions, not {show(entry)}")
        return entry.values
    return unpadded(entry) if isinstance(entry, list | tuple) else (entry,)


def symbols_in(laws: Sequence[Any]) -> set[Any]:
    """The symbols of those laws that are expressions in the time."""
    inner = (symbols_in(law.units) for law in laws if isinstance(law, Standby))
    own = (law.free_symbols for law in laws if is_sympy(law) and not is_random(law))
    return set().union(*own, *inner)


def _only_symbol(laws: Sequence[Any]) -> set[Any]:
    symbols = symbols_in(laws)
    if len(names := sorted(set(map(str, symbols)))) > 1:
        raise InputError(
            f"the laws have the symbols {listing(names)}: this needs a number for all but the time"
        )
    return symbols


def read_law(given: Any, times: set[Any]) -> Law:
    parameters = Parameters()
    if isinstance(given, _Stay):
        if given.survival.has(*times - {TIME}):
            raise InputError(f"the rates of {show(given)} must not depend on the time")
        parameters.typed_as_floats = inside(given.chain).kind == Kind.FLOAT
        return Law(given, given.survival, parameters)
    if isinstance(given, Lifetime):
        return _of_lifetime(given, times)
    if is_sympy(given) and (terms := summands(given)):
        return _of_lifetime(Standby(terms), times)
    if not is_sympy(given) and hasattr(given, "cdf"):
        _check_distribution(given)
        return Law(given, None, parameters)
    if is_sympy(given) and is_random(given):
        return Law(given, survival_of(given, TIME, parameters), parameters)
    if callable(given) and not is_sympy(given):
        raise InputTypeError(
            f"{show(given)} is a Python function: give a sympy expression or a scipy distribution"
        )
    if isinstance(given, sympy.Expr):
        expression = as_sympy(read_value(parameters.inside(given))[0])
    else:
        expression = as_sympy(read_value(given)[0])
    if not is_sympy(expression):
        raise InputTypeError(f"{show(given)} is not a law: give one for each component")
    for symbol in expression.free_symbols - times:
        if str(symbol) in map(str, times):
            raise InputError(
                f"{show(given)} has a symbol {symbol} with other assumptions than the time's"
            )
    law = Law(given, expression.xreplace(dict.fromkeys(times, TIME)), parameters)
    _check_start(law)
    return law


def _of_lifetime(given: Lifetime, times: set[Any]) -> Law:
    parameters = Parameters()

    def exact(value: object) -> Any:
        number, kind = read_value(value)
        if (number := as_sympy(number)).has(*times):
            raise InputError(f"the parameters of {show(given)} must not depend on the time")
        parameters.typed_as_floats |= kind == Kind.FLOAT or getattr(number, "q", 1) > 100
        return number

    def held(value: object) -> Any:
        return x if (x := exact(value)).is_Integer else parameters.standing_for(x)

    if isinstance(given, Exponential):
        return Law(given, sympy.exp(-held(given.rate) * TIME), parameters)
    if isinstance(given, Weibull):
        return Law(given, sympy.exp(-((TIME / held(given.scale)) ** held(given.shape))), parameters)
    if not isinstance(given, Standby):
        raise InputError(f"its file gives it {show(given)}; give it a law with `with_laws` (-p)")
    rows = [row_of(unit) for unit in given.units]
    units = tuple(read_law(row[0], times) for row in rows)
    if any(len(row) > 1 for row in rows) or any(x.is_constant and x.rate is None for x in units):
        raise InputError(f"each unit of {show(given)} must have one lifetime")
    dormant, switch = exact(given.dormant), exact(given.switch)
    if None not in (rates := [unit.rate for unit in units]):
        parameters.typed_as_floats |= any(unit.parameters.has_floats for unit in units)
        return Law(given, exact_survival(rates, dormant, switch, TIME), parameters)
    if any(unit.unknowns for unit in units) or (dormant + switch).free_symbols:
        raise InputError(f"{show(given)} has symbols, so its units must be exponential")
    return Law(given, None, parameters, units)


def _check_start(law: Law) -> None:
    floats = {x: sympy.Float(number, 20) for x, number in law.parameters.numbers.items()}
    try:
        start = law.survival.xreplace({TIME: sympy.S.Zero, **floats})
    except (TypeError, ValueError):  # it compares something that is infinite at the start
        return
    if not (start.is_Number and start.is_finite):
        return
    if not law.survival.has(TIME):
        if not 0 <= start <= 1:
            raise InputError(f"the probability {show(law.given)} is outside [0, 1]")
    elif not 0 < start <= 1 + SLACK:
        advice = _SHIFTED if start > 1 else WRONG_SENSE
        raise InputError(f"{show(law.given)} is {float(start):g} at the start: {advice}")


def _check_distribution(law: Any) -> None:
    family = getattr(law, "dist", law)
    kinds = {kind.__name__ for kind in type(family).__mro__}
    name = getattr(family, "name", None) or getattr(law, "__name__", type(law).__name__)
    if kinds & {"rv_discrete", "DiscreteDistribution"} or not hasattr(law, "pdf"):
        raise InputError(f"{name} is a discrete distribution, and a lifetime must be continuous")
    if isinstance(law, type) or (family is law and getattr(law, "numargs", 0) > 0):
        raise InputError(f"{name} needs its parameters, as in {name}(...)")
    if not (hasattr(law, "sf") or hasattr(law, "ccdf")) or np.ndim(law.cdf(1.0)):
        raise InputError(f"{name} is not one continuous distribution: give one for each component")
    if np.isnan(law.cdf(1.0)) and np.isnan(law.median()):
        raise InputError(f"the parameters of {name} are outside their range")
