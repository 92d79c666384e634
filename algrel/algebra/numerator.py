"""The numerator of the multigraded Hilbert series."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NewType

from flint import fmpq, fmpz_mpoly

from algrel import text
from algrel.algebra.frozen import Frozen
from algrel.algebra.variables import Variables
from algrel.aliases import Expr, Probabilities, Result
from algrel.attempts import attempt
from algrel.diagram.core import Diagram, Layer, Vector
from algrel.diagram.folds import fold
from algrel.diagram.folds.fold import USE_A_FORMULA
from algrel.diagram.sets.minimal import MinimalVectors
from algrel.limits import Budgets, check, check_listing, current
from algrel.probability.components import Components
from algrel.probability.polynomials import evaluated, expression, integer_ring
from algrel.probability.tables import Rows, table_of
from algrel.probability.values import Value

if TYPE_CHECKING:
    from algrel.formulas.formula import Formula
else:
    Formula = NewType("Formula", object)  # importing it would load sympy

_MOST_SHOWN = 12
_MOST_EXPANDED_TO_SHOW = 100_000
_TOO_LONG = "a Hilbert numerator with too many terms to show: see its formula()"


class HilbertNumerator(Frozen):
    """The numerator of an ideal's Hilbert series is its generators, corrected for overlaps.

    It is expanded when its terms are first needed, and `len` counts them. Macaulay2's `poincare`
    and Frobby's `hilbert` give the numerator of the quotient ring, which is 1 minus this one.

    Examples
    --------
    >>> import algrel as ar
    >>> N = ar.MonomialIdeal("x*y, y*z").hilbert_numerator()
    >>> N, len(N)
    (x*y + y*z - x*y*z, 3)
    """

    _listed = False  # the generators were given one by one, so they are not too many

    def __init__(
        self, diagram: Diagram, variables: Variables, components: Components, listed: bool = False
    ) -> None:
        self._listed = listed
        self._diagram, self._variables, self._components = diagram, variables, components
        if current().terms != Budgets().terms:  # that budget may be gone when it is needed
            self._polynomial  # noqa: B018

    @cached_property
    def _polynomial(self) -> Any:
        return self._expanded(None)

    def _at_most(self, terms: int) -> Any:
        """The polynomial, or a quick refusal if it is plainly longer than that."""
        if "_polynomial" not in vars(self):
            self._polynomial = self._expanded(terms)
        return self._polynomial

    def _expanded(self, most: int | None) -> Any:
        may_be_vast = len(self._diagram.layers) > 24 and not self._listed
        if may_be_vast and self._diagram.size < 5000:  # counting is quick
            generators = MinimalVectors(self._diagram).count
            check("terms", generators, "generators, each a term of the numerator", USE_A_FORMULA)
        # A change of ring takes several times as long as the fold, so it is in the user's own.
        ring = self._variables.as_flint(ordering="lex")
        return fold.polynomial(
            self._diagram,
            lambda layer: [ring.gen(layer.variable) ** k for k in layer.thresholds],
            ring.constant(1),
            ring.nvars(),
            most,
        )

    def formula(self) -> Formula:
        """Write the numerator without expanding it, so that it stays short.

        Returns
        -------
        A `Formula` in the ideal's variables.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y, y*z").hilbert_numerator().formula()
        N = y*(1 - (1 - x)*(1 - z))
        """
        from algrel.formulas.formula import Subject, formula_of

        x = self._variables.as_sympy()
        return formula_of(self._diagram, lambda i, k: x[i] ** k, Subject("numerator", tuple(x)))

    def __len__(self) -> int:
        return len(self._polynomial)

    def _terms(self, most: int) -> Iterator[tuple[Vector, int]]:
        polynomial, n = self._polynomial, len(self._variables.names)
        for i in range(min(most, len(self))):
            yield tuple(map(int, polynomial.monomial(i)[:n])), int(polynomial.coefficient(i))

    def terms(self) -> dict[Vector, int]:
        """List the terms of the expanded numerator.

        Returns
        -------
        A dictionary from exponent vectors, in descending lexicographic order, to coefficients.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x, y").hilbert_numerator().terms()
        {(1, 1): -1, (1, 0): 1, (0, 1): 1}
        """
        n = len(self._variables.names)
        check_listing(len(self), n, "terms to list", "as_flint() holds them in far less room.")
        return dict(self._terms(len(self)))

    def as_sympy(self) -> Expr:
        """Write the expanded numerator in sympy, as `sympy.sympify` also does.

        Returns
        -------
        A sympy expression.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2, y").hilbert_numerator().as_sympy()
        -x**2*y + x**2 + y
        """
        return expression(self._at_most(current().sympy_terms), self._variables.as_sympy())

    def _sympy_(self) -> Any:
        return self.as_sympy()

    def latex(self) -> str:
        """Typeset the whole numerator, with its terms in the order in which it prints.

        `sympy.latex` gives the same.

        Returns
        -------
        LaTeX for math mode, with the terms of lower degree first.

        Examples
        --------
        >>> import algrel as ar
        >>> print(ar.MonomialIdeal("x1*x2, x2*x3").hilbert_numerator().latex())
        x_{1}\\,x_{2} + x_{2}\\,x_{3} - x_{1}\\,x_{2}\\,x_{3}
        """
        names, terms = self._variables.names, in_order(self.terms().items())
        return text.signed_sum(((c, text.monomial(x, names, True)) for x, c in terms), r"\,")

    def _latex(self, printer: Any) -> str:
        """For `sympy.latex`."""
        return self.latex()

    def as_flint(self) -> fmpz_mpoly:
        """Write the expanded numerator in FLINT.

        Returns
        -------
        A fresh `fmpz_mpoly`. Names that FLINT cannot take become x1, x2, ...

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2, y").hilbert_numerator().as_flint()
        -x^2*y + x^2 + y
        """
        ring = self._variables.as_flint()
        return fmpz_mpoly(self._in_ring(ring), ring)

    def _in_ring(self, ring: Any) -> Any:
        """The polynomial in a ring with as many variables, matched by position."""
        if self._polynomial.context() is ring:
            return self._polynomial
        same = {i: i for i in range(ring.nvars())}
        return self._polynomial.project_to_context(ring, mapping=same)

    def substitute(self, p: Probabilities) -> Result:
        """Replace each x_i^k by P(component i >= k), which is not a power.

        Parameters
        ----------
        p
            The components' probabilities.

        Returns
        -------
        The probability of the ideal, as a value of the same kind as `p`. The paper calls it pr(HN).

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2, y").hilbert_numerator().substitute([("0.9", "0.5"), "0.5"])
        Fraction(3, 4)

        References
        ----------
        Bigatti, Pascual-Ortigosa and Sáenz-de-Cabezón (2021), *A C++ class for multi-state
        algebraic reliability computations*, arXiv:2109.08458.
        """
        return table_of(self._components.rows(p)).evaluate(self._folded)[0]

    def _folded(self, tails: Rows, one: Value) -> list[Value]:
        """Straight from the diagram, so the numerator is never expanded."""

        def own(layer: Layer) -> list[Value]:
            return [tails[layer.variable][k] for k in layer.thresholds]

        def masses(layer: Layer) -> list[Value]:
            return [a - b for a, b in pairwise([*own(layer), 0])]

        if isinstance(one, fmpq):
            return [fmpq(*fold.rational(self._diagram, masses))]
        return [
            fold.polynomial(self._diagram, own, one, one.context().nvars(), current().sympy_terms)
        ]

    @cached_property
    def _by_powers(self) -> tuple[Any, list[tuple[int, int]]]:
        """The numerator with a variable of its own for each power, and those powers."""
        layers = self._diagram.layers
        if all(layer.thresholds == (0, 1) for layer in layers):
            corner = self._diagram.corner(len(self._variables.names))
            return self._polynomial, list(enumerate(corner))
        powers = [(layer.variable, k) for layer in layers[::-1] for k in layer.thresholds[1:]]
        ring = integer_ring(len(powers))
        variables = dict(zip(powers, ring.gens()))
        renamed = fold.polynomial(
            self._diagram,
            lambda layer: [variables.get((layer.variable, k)) for k in layer.thresholds],
            ring.constant(1),
            len(powers),
        )
        return renamed, powers

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, HilbertNumerator):
            return NotImplemented
        ring = self._polynomial.context()
        alike = len(self) == len(other) and ring.nvars() == other._polynomial.context().nvars()
        return alike and bool(self._polynomial == other._in_ring(ring))

    def __hash__(self) -> int:
        return len(self)

    def _written(self, latex: bool, most: int = _MOST_SHOWN) -> str:
        if attempt(lambda: self._at_most(_MOST_EXPANDED_TO_SHOW)) is None:
            return rf"\text{{{_TOO_LONG}}}" if latex else f"<{_TOO_LONG}>"
        terms = in_order(self._terms(10_000 if len(self) <= 10_000 else most))
        names = self._variables.names
        bodies = [(c, text.monomial(exponents, names, latex)) for exponents, c in terms[:most]]
        most = text.fitting([body for _, body in bodies]) if latex else most
        written = text.signed_sum(bodies[:most], r"\," if latex else "*")
        if len(self) <= most:
            return written
        rest = f"({text.plural(len(self), 'term')})"
        return written + (rf" + \cdots \quad \text{{{rest}}}" if latex else f" + ... {rest}")

    def __repr__(self) -> str:
        return self._written(latex=False)

    def _repr_latex_(self) -> str:
        return f"${self._written(latex=True)}$"


def in_order(terms: Iterable[tuple[Vector, int]]) -> list[tuple[Vector, int]]:
    """For people: by total degree, and otherwise as they come."""
    return sorted(terms, key=lambda term: sum(term[0]))


def substituted(numerator: HilbertNumerator, tails: Rows, one: Value) -> list[Value]:
    """The numerator with a tail for each power, as a formula for `Table.evaluate`."""
    polynomial, powers = numerator._by_powers
    return [evaluated(polynomial, [tails[v][k] for v, k in powers], one)]


def variables_of(numerator: HilbertNumerator) -> Variables:
    return numerator._variables
