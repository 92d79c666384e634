"""Lifetime laws as users have them: sympy expressions, `sympy.stats` variables, scipy's laws."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from algrel.diagram.core import Array
from algrel.errors import InputError, InputTypeError
from algrel.probability.components import Components
from algrel.probability.entries import Entry
from algrel.probability.values import Value, as_sympy, is_sympy, read_value
from algrel.systems.raw import RawSystem
from algrel.text import show


class Curves(NamedTuple):
    """Functions of an array of times."""

    survival: Callable[[Array], Value]
    failure: Callable[[Array], Value]  # 1 - survival, with its own digits
    density: Callable[[Array], Value]


def performance_components(system: RawSystem) -> Components:
    """A survival function is about performance, whatever the kind of system."""
    return replace(system.components, failure=False)


def each_law(system: RawSystem, survival: object, read: Callable[[Any], Any]) -> list[Any]:
    """For each component, `read` of its laws, as a tuple; one entry is read only once."""
    entries = system.components.entries(survival)
    done: dict[int, tuple[Any, ...]] = {}
    for name, entry in zip(system.names, entries):
        if id(entry) in done:
            continue
        laws = entry if isinstance(entry, list | tuple) else (entry,)
        try:
            if isinstance(entry, Entry):
                if entry.form not in ("tails", "working"):
                    raise InputError(f"give survival functions, not {show(entry)}")
                laws = entry.values
            done[id(entry)] = tuple(map(read, laws))
        except (InputError, InputTypeError) as error:
            raise type(error)(f"component {show(name)}: {error}") from None
    return [done[id(entry)] for entry in entries]


def is_frozen(law: object) -> bool:
    return not is_sympy(law) and (hasattr(law, "sf") or hasattr(law, "ccdf"))


def as_expression(law: Any, t: Any) -> Any:
    """The survival function as a sympy expression in t."""
    import sympy

    if is_frozen(law):
        raise InputError("a scipy distribution needs a grid of times, not a symbol")
    if is_sympy(law) and any(hasattr(part, "pspace") for part in sympy.preorder_traversal(law)):
        from sympy.stats import cdf

        positive = sympy.Dummy(positive=True)
        try:
            return (1 - cdf(law)(positive)).xreplace({positive: t})
        except (NotImplementedError, TypeError, ValueError):
            raise InputError(f"sympy finds no distribution function for {show(law)}") from None
    expression = as_sympy(read_value(law)[0])
    for symbol in expression.free_symbols:
        if symbol != t and str(symbol) == str(t):
            raise InputError(f"{show(law)} has a symbol {t} with other assumptions than the time's")
    start = expression.subs(t, 0)
    if expression.has(t) and start.is_Rational and not 0 < start <= 1:
        raise InputError(
            f"{show(law)} is {start} at the start: give the probability of still working, not that "
            "of having failed"
        )
    return expression


def as_curves(law: Any, t: Any = None) -> Curves:
    """The law in floats. An expression may have one symbol, which is the time."""
    if is_frozen(law):
        if not hasattr(law, "pdf") or np.ndim(law.cdf(1.0)):
            raise InputError(f"{show(law)} is not one continuous distribution")
        return Curves(law.sf if hasattr(law, "sf") else law.ccdf, law.cdf, law.pdf)
    import sympy
    from sympy.codegen.rewriting import expm1_opt, optimize

    time = sympy.Dummy(positive=True)
    expression = as_expression(law, time if t is None else t)
    symbols = expression.free_symbols
    if len(symbols) > 1 or (t is not None and symbols - {t}):
        names = ", ".join(sorted(str(x) for x in symbols - {t, time}))
        raise InputError(
            f"{show(law)} has the symbols {names}: this needs a number for all but time"
        )
    expression = expression.xreplace(dict.fromkeys(symbols, time))
    parts = expression, optimize(1 - expression, [expm1_opt]), -expression.diff(time)
    try:
        curves = Curves(*(sympy.lambdify(time, part, ["scipy", "numpy"]) for part in parts))
        with np.errstate(all="ignore"):
            curves.survival(np.array([0.5, 1.0]))
    except (NotImplementedError, NameError, TypeError, ValueError):
        raise InputError(f"{show(law)} cannot be evaluated in floats") from None
    return curves


def check_survival(values: Array, times: Array) -> None:
    """Refuse values that no survival function takes at these times."""
    order = times.argsort()
    values, times = values[order], times[order]
    bad = (values < -1e-9) | (values > 1 + 1e-9)
    bad[1:] |= np.diff(values) > 1e-9
    if bad.any():
        raise InputError(
            f"the law rises, or leaves [0, 1], at t = {times[bad][0]:.3g}: give the probability of "
            "still working, not that of having failed"
        )


def read_times(times: object) -> Array:
    try:
        grid = np.array(times, float)
    except (TypeError, ValueError):
        raise InputTypeError(f"t must be a sympy symbol or times, not {show(times)}") from None
    if not (grid >= 0).all():
        raise InputError(f"times must be 0 or more, not {grid[~(grid >= 0)].flat[0]}")
    return grid
