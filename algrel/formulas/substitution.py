"""A program at the values that a user gives for its symbols, in their own kind."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import sympy
from flint import arb, fmpq

from algrel.errors import InputError, InputTypeError
from algrel.formulas.law_code import in_floats
from algrel.formulas.passes import evaluated
from algrel.formulas.program import Node, Program
from algrel.probability.labelled import as_mapping, is_frame, is_series
from algrel.probability.precision import steady
from algrel.probability.rows import broadcast, common_kind, decimal_difference
from algrel.probability.values import (
    Kind,
    Value,
    as_array,
    as_float,
    as_fraction,
    as_sympy,
    read_value,
)
from algrel.text import listing, plural, show


def read_values(
    symbols: Sequence[Any], given: Sequence[Any], owners: Mapping[Any, Hashable]
) -> tuple[dict[Any, Value], Kind]:
    """One value for each symbol; or one mapping, labelled Series or frame with them all.

    A symbol that is one component's probability may go by the name that `owners` has for it.
    """
    if len(given) == 1 and (by_name := _by_name(symbols, given[0], owners)) is not None:
        given = [by_name[_key(x, by_name, owners)] for x in symbols]
    if len(given) != len(symbols):
        names = listing([str(symbol) for symbol in symbols[:8]], len(symbols))
        hint = "; to pass a list, write f(*values)" if len(given) == 1 else ""
        raise InputError(
            f"the formula takes {plural(len(symbols), 'value')} ({names}), not {len(given)}{hint}"
        )
    values, kinds = {}, set()
    for symbol, value in zip(symbols, _aligned(symbols, given)):
        try:
            values[symbol], kind = read_value(as_array(value))
        except (InputError, InputTypeError) as error:
            raise type(error)(f"the value of {show(symbol)}: {error}") from None
        kinds.add(kind)
    return values, common_kind(kinds)


def _aligned(symbols: Sequence[Any], given: Sequence[Any]) -> list[Any]:
    """Series go together by their labels, in the order of the first."""
    labels: Any = next((value.index for value in given if is_series(value)), None)
    found = []
    for symbol, value in zip(symbols, given):
        if is_series(value) and not value.index.equals(labels):
            own = value.index
            if not own.is_unique or len(own) != len(labels) or not own.isin(labels).all():
                raise InputError(
                    f"the Series for {show(symbol)} has other labels than the first: give them "
                    "the same, or pass .to_numpy() to pair them by position"
                )
            value = value.reindex(labels)
        found.append(value)
    return found


def _by_name(
    symbols: Sequence[Any], thing: Any, owners: Mapping[Any, Hashable]
) -> Mapping[Hashable, Any] | None:
    if is_frame(thing):
        return dict(thing.items())
    if (
        is_series(thing)
        and len(symbols) == 1
        and not {*symbols, *map(str, symbols), *owners.values()} & {*thing.index}
    ):
        return None  # a sweep of the only symbol
    return as_mapping(thing)


def _key(symbol: Any, by_name: Mapping[Hashable, Any], owners: Mapping[Any, Hashable]) -> Hashable:
    for key in (symbol, str(symbol)):
        if key in by_name:
            return key
    if symbol in owners and owners[symbol] in by_name:
        return owners[symbol]
    keys = listing([show(key) for key in by_name][:8], len(by_name))
    raise InputError(
        f"there is no value for {show(symbol)}: values go by the formula's `symbols`, and the "
        f"given ones are for {keys or 'nothing'}"
    )


def substituted(program: Program, root: int, values: Mapping[Any, Value], kind: Kind) -> Value:
    inexact = kind in (Kind.FLOAT, Kind.ARRAY)
    convert: Any = {Kind.SYMPY: as_sympy, Kind.BALL: arb}.get(kind, _float if inexact else fmpq)
    arrays = [value for value in values.values() if isinstance(value, np.ndarray)]
    shape = broadcast(arrays)[0].shape if arrays else ()

    def as_given(node: Node) -> Value | None:
        return (
            node[1] if node[0] == "number" else values.get(node[1]) if node[0] == "leaf" else None
        )

    def given(node: Node) -> Value | None:
        if (value := as_given(node)) is not None:
            return convert(value)
        if node[0] == "leaf":
            return _function_value(node[1], values, kind)
        if inexact and node[0] == "difference":
            a, b = (as_given(program.nodes[i]) for i in node[1:])
            if a is not None and b is not None:
                return _difference(a, b)
        return None

    try:
        with np.errstate(divide="raise"), steady(kind):
            result = evaluated(program, root, given)
    except (ZeroDivisionError, FloatingPointError):
        raise InputError("the formula divides by zero at these values") from None
    if kind == Kind.ARRAY:
        return np.zeros(shape) + result
    return as_fraction(result) if kind == Kind.FRACTION else result


def _float(value: Value) -> Value:
    return as_float(value) if isinstance(value, fmpq) else value


def _difference(a: Value, b: Value) -> Value:
    """A float is the decimal that it prints as, so 1 - 0.999999999999 is 1e-12."""
    if isinstance(a, fmpq) and isinstance(b, fmpq):
        return as_float(a - b)
    return decimal_difference(*broadcast([_float(a), _float(b)]))


def _function_value(part: Any, values: Mapping[Any, Value], kind: Kind) -> Value:
    symbols = list(part.free_symbols)
    if kind in (Kind.FLOAT, Kind.ARRAY):
        found = in_floats(part, {symbol: _float(values[symbol]) for symbol in symbols})
        return found if kind == Kind.ARRAY else float(found)
    if kind != Kind.BALL:
        found = part.xreplace({symbol: as_sympy(values[symbol]) for symbol in symbols})
        if kind == Kind.SYMPY:
            return found
        if (found := found.rewrite(sympy.exp)).is_Rational:
            return fmpq(int(found.p), int(found.q))
    raise InputError(f"{show(part)} has no exact value here: pass floats, or sympy numbers")
