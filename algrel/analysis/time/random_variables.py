"""The survival function of a `sympy.stats` variable.

sympy integrates a density whose distribution function it does not know, and with a decimal shape it
never finishes. So the usual lifetimes are written out here, and the numbers in a distribution are
symbols until its formula has been found. Whatever comes from sympy is checked.
"""

from collections.abc import Callable, Iterable
from typing import Any

import sympy
from sympy import betainc_regularized, exp, gamma, log, uppergamma
from sympy.stats import cdf
from sympy.stats.crv import SingleContinuousDistribution
from sympy.stats.rv import RandomSymbol

from algrel.analysis.time.law_check import fits_density, fits_draws
from algrel.analysis.time.parameters import Parameters
from algrel.errors import InputError
from algrel.probability.values import as_sympy, read_value
from algrel.text import show

_CONTRADICTED = (
    "the distribution function that sympy gives for {} contradicts {}: write its survival function "
    "as an expression, or use a distribution of scipy's"
)


def _between(t: Any, start: Any, stop: Any, survival: Any) -> Any:
    return sympy.Piecewise((1, t < start), (survival, t < stop), (0, True))


def _beta_above(a: Any, b: Any, x: Any) -> Any:
    return betainc_regularized(b, a, 0, 1 - x)


# Each takes the time, and then the parameters in sympy's order.
_ALWAYS: dict[str, Callable[..., Any]] = {
    "Exponential": lambda t, rate: exp(-rate * t),
    "Weibull": lambda t, scale, shape: exp(-((t / scale) ** shape)),
    "Lomax": lambda t, shape, scale: (1 + t / scale) ** -shape,
}
# With whole parameters, sympy finds simpler forms than these.
_IF_FRACTIONAL: dict[str, Callable[..., Any]] = {
    "Benini": lambda t, a, b, s: _between(t, s, sympy.oo, (t / s) ** (-a - b * log(t / s))),
    "Beta": lambda t, a, b: _between(t, 0, 1, _beta_above(a, b, t)),
    "BetaPrime": lambda t, a, b: _beta_above(a, b, t / (1 + t)),
    "BoundedPareto": lambda t, a, x, y: _between(t, x, y, (t**-a - y**-a) / (x**-a - y**-a)),
    "Chi": lambda t, k: uppergamma(k / 2, t**2 / 2) / gamma(k / 2),
    "FDistribution": lambda t, m, n: _beta_above(m / 2, n / 2, m * t / (m * t + n)),
    "PowerFunction": lambda t, a, x, y: _between(t, x, y, 1 - ((t - x) / (y - x)) ** a),
    "ShiftedGompertz": lambda t, b, eta: 1 - (1 - exp(-b * t)) * exp(-eta * exp(-b * t)),
}


def is_random(law: Any) -> bool:
    return bool(law.has(RandomSymbol))


def summands(law: Any) -> tuple[Any, ...]:
    """The terms of a sum of independent lifetimes, or nothing if it is no such sum."""
    if not law.is_Add or not is_random(law):
        return ()
    shift, rest = law.as_independent(RandomSymbol, as_Add=True)
    first, *others = sympy.Add.make_args(rest)
    parts = [term.as_independent(RandomSymbol, as_Add=False) for term in (first, *others)]
    are_lifetimes = all(c.is_positive and _is_continuous(x) and _is_positive(x) for c, x in parts)
    if not (others and are_lifetimes and shift.is_nonnegative):
        return ()
    return (first + shift, *others) if len({x.symbol for _, x in parts}) == len(parts) else ()


def supports_of(laws: Iterable[Any]) -> list[Any]:
    """The intervals in which those laws that are plain random variables lie."""
    variables = (law for law in laws if isinstance(law, RandomSymbol))
    supports = (getattr(getattr(x.pspace, "distribution", None), "set", None) for x in variables)
    return list(dict.fromkeys(x for x in supports if isinstance(x, sympy.Interval)))


def survival_of(variable: Any, t: Any, parameters: Parameters) -> Any:
    """P(variable > t), for a positive symbol t. Its numbers may go into `parameters`."""
    shift, rest = variable.as_independent(RandomSymbol, as_Add=True)
    scale, plain = rest.as_independent(RandomSymbol, as_Add=False)
    if _is_continuous(plain) and scale.is_positive and (shift == 0 or _is_positive(plain)):
        start, unit = parameters.inside(shift), parameters.inside(scale)
        moved = _of_plain(plain, t, parameters).xreplace({t: (t - start) / unit})
        return sympy.Piecewise((1, t <= start), (moved, True)) if start else moved
    survival, parts = _by_sympy(variable, t), sorted(variable.atoms(RandomSymbol), key=str)
    if all(_is_continuous(x) and _is_positive(x) for x in parts):
        own = Parameters()
        laws = {x: _of_plain(x, t, own) for x in parts}
        if fits_draws(survival, variable, laws, t, own.numbers) is False:
            raise InputError(_CONTRADICTED.format(show(variable), "the densities of its parts"))
    return survival


def _is_continuous(plain: Any) -> bool:
    """Whether it is one continuous variable, none of whose parameters is random."""
    distribution = isinstance(plain, RandomSymbol) and getattr(plain.pspace, "distribution", None)
    return isinstance(distribution, SingleContinuousDistribution) and not is_random(distribution)


def _is_positive(plain: Any) -> bool:
    support = plain.pspace.distribution.set
    return bool(support.is_Interval and support.start.is_nonnegative)


def _by_sympy(variable: Any, t: Any) -> Any:
    try:
        failed = cdf(as_sympy(read_value(variable)[0]))(t)
    except (NotImplementedError, TypeError, ValueError):
        raise InputError(f"sympy finds no distribution function for {show(variable)}") from None
    return 1 - failed.xreplace({x: sympy.expand_func(x) for x in failed.atoms(sympy.beta)})


def _of_plain(variable: Any, t: Any, parameters: Parameters) -> Any:
    """sympy's formula may run on past the ends of the support."""
    distribution = variable.pspace.distribution
    name = type(distribution).__name__.removesuffix("Distribution")
    fractional = any(x.is_number and not x.is_Integer for x in distribution.args)
    symbols = [x if x.is_Integer else parameters.standing_for(x) for x in distribution.args]
    if name in _ALWAYS or (name in _IF_FRACTIONAL and fractional):
        return (_ALWAYS | _IF_FRACTIONAL)[name](t, *symbols)
    if "_cdf" in vars(type(distribution)):
        distribution = type(distribution)(*symbols)
        survival = 1 - distribution.cdf(t)
    else:
        survival = _by_sympy(variable, t)
    if fits_density(survival, distribution, t, parameters.numbers):
        return survival
    survival = _within(distribution.set, t, survival)
    if fits_density(survival, distribution, t, parameters.numbers) is False:
        raise InputError(_CONTRADICTED.format(show(variable), "its density"))
    return survival


def _within(support: Any, t: Any, survival: Any) -> Any:
    start, stop = support.args[:2] if support.is_Interval else (support.inf, support.sup)
    return _between(t, start, stop, survival)
