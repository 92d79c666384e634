"""sympy's `RootSum`, with FLINT behind substitution.

Given a number for n, sympy writes out a symmetric function of all the roots, which takes seconds
for a cubic and never ends for a sextic. Here the sum of a(x) / b(x) over the roots of f is read off
the resultant of f and b + t a, which is the product of b + t a over those roots.
"""

from typing import Any

import sympy
from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from algrel.errors import InputError
from algrel.formulas.expressions import recorded
from algrel.formulas.passes import evaluated
from algrel.formulas.program import Node, Program
from algrel.probability.polynomials import expression
from algrel.probability.precision import by_mpmath, in_mpmath, is_sharp, sharpened
from algrel.probability.values import as_sympy, read_value
from algrel.tuning import Formulas

_STEADY = 1000  # with coefficients up to this size in all, floats lose only three digits


class RootSum(sympy.RootSum):  # type: ignore[misc]
    __slots__ = ()

    def __new__(cls, polynomial: Any, summand: Any, x: Any = None) -> Any:
        """sympy calls this again after every substitution."""
        x = summand.variables[0] if x is None else x
        body = summand(x)
        if body.has(sympy.nan, sympy.zoo):
            return sympy.nan
        exponents = [power.exp for power in body.atoms(sympy.Pow) if power.has(x)]
        monic = sympy.PurePoly(polynomial, x)
        cost = monic.degree() ** (3 * len(monic.free_symbols))
        small = all(e.is_Integer and abs(e) * cost <= Formulas.ROOT_SUM_COST for e in exponents)
        if small and body.is_rational_function(x):
            exact = _summed(read_value(polynomial)[0], read_value(body)[0], x)
            return exact.evalf() if (polynomial + body).has(sympy.Float) else exact
        return cls.new(monic, summand, auto=False)

    def _eval_subs(self, old: Any, new: Any) -> Any:
        """In floats the long coefficients would cancel, so a float is the decimal it prints as."""
        return self.subs(old, read_value(new)[0]) if new.has(sympy.Float) else None

    def _pythoncode(self, printer: Any) -> str:
        """For `lambdify`. Roots found in floats would lose their digits wherever two are close."""
        raise InputError(
            "a sum over roots cannot be written as code: for values, call the family's "
            "reliability(p, n=...), which takes a numpy array as p"
        )

    _numpycode = _mpmathcode = _pythoncode

    def doit(self, **hints: Any) -> Any:
        """Nested radicals would help nobody."""
        return self

    def _eval_evalf(self, prec: int) -> Any:
        numbers = [read_value(c)[0] for c in self.poly.all_coeffs()]
        if self.free_symbols:
            return None
        bits = 2 * prec + 200  # for a high power of the roots, and for terms that cancel
        exact = (c if c.is_Rational else sympy.Rational(c.evalf(bits // 3)) for c in numbers)
        polynomial: Any = fmpq_poly([fmpq(int(c.p), int(c.q)) for c in exact][::-1])

        def roots() -> list[Any]:
            return [root for root, count in polynomial.complex_roots() for _ in range(count)]

        found = sharpened(roots, bits, lambda root: is_sharp(root, bits))
        summand = by_mpmath(*self.fun.args)
        with in_mpmath(bits) as context:
            total = sum(summand(context.convert(root)) for root in found)
            return sympy.Float(total.real, precision=prec)


def _summed(polynomial: Any, body: Any, x: Any) -> Any:
    """The exact sum. Each part is made a polynomial, in x, in t and in whatever else it holds."""
    program, t = Program(), sympy.Dummy()
    parts = (polynomial.as_numer_denom()[0], *body.as_numer_denom())
    roots = [recorded(part, program) for part in parts]
    leaves = (node[1] for node in program.nodes if node[0] == "leaf")
    atoms = list(dict.fromkeys([x, t, *leaves]))
    ring = fmpq_mpoly_ctx.get(("x", len(atoms)), "lex")
    variables = dict(zip(atoms, ring.gens()))

    def given(node: Node) -> Any:
        if node[0] == "number":
            return ring.constant(node[1])
        return variables[node[1]] if node[0] == "leaf" else None

    f, top, bottom = (evaluated(program, root, given) for root in roots)
    norm = f.resultant(bottom % f + variables[t] * (top % f), 0)
    above, below = norm.derivative(1) % variables[t], norm % variables[t]
    if not below:
        return sympy.nan
    common = above.gcd(below)
    return _steady(above / common, atoms) / _steady(below / common, atoms)


def _steady(polynomial: Any, atoms: list[Any]) -> Any:
    """A long polynomial in one p, in powers of p and 1 - p, where floats do not cancel."""
    if len(atoms) != 3 or sum(map(abs, polynomial.coeffs())) < _STEADY:
        return expression(polynomial, atoms)
    p, degree = atoms[2], int(polynomial.degrees()[2])
    falling = fmpq_poly([polynomial[0, 0, degree - k] for k in range(degree + 1)])
    counts = enumerate(falling(fmpq_poly([1, 1])).coeffs())
    return sympy.Add(*(as_sympy(c) * p ** (degree - k) * (1 - p) ** k for k, c in counts))
