"""The command `lifetime`."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy
from scipy.optimize import brentq

from algrel.analysis.time.lifetimes import hazard, reliability_over_time
from algrel.analysis.time.mttf import mttf
from algrel.analysis.time.quadrature import InfiniteError
from algrel.cli.printer import Printer, for_json, in_full, readable
from algrel.cli.results import level_asked
from algrel.errors import InputError
from algrel.formats.files import located
from algrel.formats.rates import in_its_unit
from algrel.notes import holding, warn
from algrel.probability.chains import read_positive
from algrel.probability.values import Value, as_float, as_fraction, as_sympy, is_sympy, read_value
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import listing, show


def lifetime(
    system: CoherentSystem,
    out: Printer,
    level: int | None,
    demand: str | None,
    times: Sequence[str],
    falls_to: Sequence[str],
    exact: bool,
) -> None:
    raw = raw_system(system)
    level = level_asked(system, level, demand)
    with located("--time"):
        moments = [read_positive(in_its_unit(x, is_rate=False), "a time")[0] for x in times]
    with located("--falls-to"):
        targets = [*map(_target, falls_to)]
    if raw.laws and (fixed := [show(x) for x in raw.rows if x not in raw.laws]):
        warn(f"these have no rates, and never change: {listing(fixed)}")
    try:
        mean = _plain(mttf(system, level=level))
    except InfiniteError:
        mean = math.inf
    out.data["mttf"] = for_json(mean)
    out.line(f"mean time to failure  {readable(mean)}")
    if exact and not isinstance(mean, float):
        out.data["exact"] = {"mttf": in_full(mean)}
        out.line(f"mean time to failure = {in_full(mean)}")
    elif exact and mean < math.inf:
        warn("the mean is given as a float: it is no fraction, or has thousands of digits")
    has_symbols = is_sympy(mean) or (mean == math.inf and _laws_have_symbols(system, level))
    rows = [_at(system, level, x, has_symbols) for x in moments]
    keys = ("time", "reliability", "hazard")
    out.data["times"] = [dict(zip(keys, map(for_json, row))) for row in rows]
    if rows:
        out.table([keys, *([*map(readable, row)] for row in rows)], left=3)
    out.data["falls_to"] = []
    for target in targets:
        time = _time_of(system, level, target, mean)
        out.data["falls_to"].append({"reliability": target, "time": for_json(time)})
        when = "never falls" if time == math.inf else "falls"
        at = f" at the time {readable(time)}" * (time < math.inf)
        out.line(f"the reliability {when} to {readable(target)}{at}")


def _target(text: str) -> float:
    value = read_value(text)[0]
    if not 0 < value < 1:
        raise InputError(f"the reliability {show(text)} must be between 0 and 1")
    return as_float(value)


def _plain(value: Any) -> Value:
    """A number of sympy's as a fraction or a float."""
    if not is_sympy(value) or value.free_symbols:
        return value
    return as_fraction(read_value(str(value))[0]) if _is_short(value) else float(value)


def _is_short(value: Any) -> bool:
    return bool(value.is_Rational and max(abs(value.p), value.q).bit_length() < 6000)


def _laws_have_symbols(system: CoherentSystem, level: int) -> bool:
    try:
        with holding():
            reliability_over_time(system, None, 0, level)
    except InputError:
        return True
    return False


def _at(system: CoherentSystem, level: int, time: Value, has_symbols: bool) -> list[Value]:
    functions = (reliability_over_time, hazard)
    if not has_symbols and not is_sympy(time):
        at = as_float(time)
        reliability = reliability_over_time(system, None, at, level)
        try:
            return [at, reliability, hazard(system, None, at, level)]
        except InputError as error:  # the reliability still stands
            warn(str(error))
            return [at, reliability, math.nan]
    t = time if is_sympy(time) and time.is_Symbol else sympy.Dummy("t")
    found: list[Any] = [sympy.S(f(system, None, t, level)) for f in functions]
    return [time if is_sympy(time) else as_float(time), *(x.subs(t, as_sympy(time)) for x in found)]


def _time_of(system: CoherentSystem, level: int, target: float, mean: Value) -> float:
    """The first time at which the reliability is down to the target."""
    if is_sympy(mean):
        raise InputError("--falls-to needs numbers for the symbols")

    def excess(time: float) -> float:
        with holding():  # the notes have been given with the mean
            return float(np.asarray(reliability_over_time(system, None, time, level))) - target

    if excess(0) <= 0:
        return 0.0
    late = float(mean) if 0 < mean < math.inf else 1.0
    while excess(late) > 0:
        if (late := late * 16) > 1e100:
            return math.inf
    early = late / 16
    while excess(early) <= 0:
        early, late = early / 16, early
    return float(f"{brentq(excess, early, late, xtol=1e-300, rtol=1e-11):.9g}")
