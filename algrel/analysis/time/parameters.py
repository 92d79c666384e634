"""The numbers in a law, kept out of sympy's reach.

To sympy, exp(-2469*t/2000000) is a polynomial of degree 2469, and a decimal power of a decimal is a
root of an enormous integer. So while a law is worked on, a symbol stands for each such number.
"""

from typing import Any

import sympy

from algrel.probability.values import as_sympy, read_value

_SIMPLE_DENOMINATOR = 100  # an exact power with such an exponent is no trouble


class Parameters:
    def __init__(self) -> None:
        self.numbers: dict[Any, Any] = {}  # for each symbol, the positive number as it was given
        self._symbols: dict[Any, Any] = {}
        self.typed_as_floats = False  # its numbers are exact by now, but may be long decimals

    def standing_for(self, value: Any) -> Any:
        """A symbol for a number, with the sign outside it."""
        if not value.is_number or not value.is_finite:
            return self.inside(value)
        if value.is_zero:
            return sympy.S.Zero
        if abs(value) not in self._symbols:
            self._symbols[abs(value)] = symbol = sympy.Dummy(positive=True)
            self.numbers[symbol] = abs(value)
        return sympy.sign(value) * self._symbols[abs(value)]

    def inside(self, expression: Any) -> Any:
        """The expression with symbols for its floats."""
        return expression.xreplace({x: self.standing_for(x) for x in expression.atoms(sympy.Float)})

    @property
    def has_floats(self) -> bool:
        return self.typed_as_floats or any(x.has(sympy.Float) for x in self.numbers.values())

    def restored(self, expression: Any) -> Any:
        """The expression with its numbers back, each float as the decimal that it prints as.

        A long decimal power of a number is irrational, and sympy works it out as a float.
        """
        exact = {x: _as_typed(number) for x, number in self.numbers.items()}
        exponents = [power.exp for power in expression.atoms(sympy.Pow)]
        awkward = {
            x: self.numbers[x]
            for x, value in exact.items()
            if getattr(value, "q", 1) > _SIMPLE_DENOMINATOR and any(e.has(x) for e in exponents)
        }
        return as_sympy(read_value(expression.xreplace(exact | awkward))[0])


def _as_typed(number: Any) -> Any:
    """sympy turns t/8760.0 into 0.000114155251141553*t, which is the float nearest to 1/8760."""
    exact = as_sympy(read_value(number)[0])
    if (
        number.is_Float
        and 1e-300 < (value := float(number)) < 1e300
        and float(f"{value:.12g}") != value
    ):
        divisor = float(f"{1 / value:.9g}")
        if 1 / divisor == value:
            return 1 / as_sympy(read_value(divisor)[0])
    return exact
