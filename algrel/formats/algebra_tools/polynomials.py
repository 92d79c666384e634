"""Polynomials as text, LaTeX and JSON terms."""

import json
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from algrel import text
from algrel.algebra.numerator import HilbertNumerator, in_order, variables_of
from algrel.analysis.polynomial import ReliabilityPolynomial
from algrel.errors import InputError
from algrel.probability.components import default_names
from algrel.probability.polynomials import SymbolRing

Terms = Iterable[tuple[Sequence[int], int | Fraction]]


def terms_of(polynomial: Any, for_programs: bool = False) -> tuple[Sequence[str], Terms]:
    """A numerator's terms are in the order of the screen, or for programs in that of `terms`."""
    if isinstance(polynomial, HilbertNumerator):
        listed = polynomial.terms().items()
        return variables_of(polynomial).names, listed if for_programs else in_order(listed)
    if isinstance(polynomial, ReliabilityPolynomial):
        return ["p"], [((i,), c) for i, c in enumerate(polynomial.coefficients) if c]
    expression = polynomial.as_expr().expand()
    ring = SymbolRing([expression])
    if not all(atom.is_Symbol for atom in ring.atoms):
        raise InputError(f"{text.show(polynomial)} is not a polynomial with rational coefficients")
    order = sorted(range(len(ring.atoms)), key=lambda i: text.natural_key(ring.atoms[i]))
    terms = [
        (tuple(int(exponents[i]) for i in order), Fraction(int(c.p), int(c.q)))
        for exponents, c in ring.element(expression).terms()
    ]
    return [str(ring.atoms[i]) for i in order], sorted(terms, reverse=True)


def json_terms(names: Sequence[str], terms: Terms) -> dict[str, Any]:
    """Coefficients are text, since JSON's readers round long numbers."""
    rows = [{"exponents": list(e), "coefficient": text.fraction(c)} for e, c in terms]
    return {"variables": list(names), "terms": rows}


def polynomial_text(names: Sequence[str], terms: Terms, suffix: str) -> str:
    if suffix == ".json":
        return json.dumps(json_terms(names, terms)) + "\n"
    latex = suffix == ".tex"
    legend = ""
    if not all(name.isidentifier() for name in names):
        plain = default_names(len(names))
        legend = "".join(
            f"{'%' if latex else '#'} {x}: {json.dumps(y)}\n" for x, y in zip(plain, names)
        )
        names = plain
    bodies = ((c, text.monomial(e, names, latex)) for e, c in terms)
    return legend + text.signed_sum(bodies, r"\," if latex else "*") + "\n"


def expression_text(expression: Any, suffix: str) -> str:
    """Any other expression, such as a closed form in n, as sympy writes it."""
    import sympy

    if suffix != ".tex":
        return f"{expression}\n"
    names = text.latex_symbols(expression.free_symbols)
    return f"{sympy.latex(expression, symbol_names=names)}\n"
