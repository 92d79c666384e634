"""The reliability polynomial of identical binary components, in each of its usual forms."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from typing import Any

from flint import acb, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from algrel import text
from algrel.algebra.frozen import Frozen, kept
from algrel.aliases import Expr, Probability, Result
from algrel.diagram.arithmetic import Calculation
from algrel.diagram.core import Diagram
from algrel.diagram.folds import fold
from algrel.errors import InputError
from algrel.limits import check
from algrel.probability.calculated import in_polynomials
from algrel.probability.entries import Entry, tails
from algrel.probability.precision import is_sharp, sharpened
from algrel.probability.rows import read_row
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Kind, as_array
from algrel.systems.planner import answer
from algrel.systems.probabilities import choice
from algrel.systems.raw import RawSystem
from algrel.systems.routes import Diagrams, Question, Use
from algrel.systems.system import CoherentSystem, raw_system

_MOST_SHOWN = 14


def _check_binary(system: RawSystem, what: str) -> None:
    for name, top in zip(system.names, system.tops):
        if top != 1:
            raise InputError(
                f"{what} needs binary components, but {text.show(name)} has the states 0..{top}"
            )


def working_diagram(system: RawSystem, level: int | None, what: str) -> Diagram:
    """The diagram of the working states of a system whose components are binary."""
    _check_binary(system, what)
    return system.ideal("paths", level).diagram


def counts_by_size(polynomial: fmpz_poly, n: int) -> list[int]:
    """The N_k for which the polynomial is the sum of N_k p^k (1 - p)^(n - k)."""
    coefficients = [polynomial[i] for i in range(n + 1)]
    shifted = fmpz_poly(coefficients[::-1])(fmpz_poly([1, 1]))
    return [int(shifted[n - k]) for k in range(n + 1)]


class ReliabilityPolynomial(Frozen):
    """This is the reliability when every component works with probability p and fails with q.

    `polynomial` returns one. It can be called with a probability, and `sympy.sympify` and
    `sympy.latex` take it.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.polynomial(ar.examples.bridge())
    R(p) = 2*p^2 + 2*p^3 - 5*p^4 + 2*p^5
    """

    def __init__(self, coefficients: tuple[int, ...], n: int) -> None:
        self._coefficients, self._n = coefficients, n

    @property
    def coefficients(self) -> tuple[int, ...]:
        """The coefficients of the reliability, from that of p^0 upwards.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.polynomial(ar.parallel(2)).coefficients
        (0, 2, -1)
        """
        return self._coefficients

    def in_p(self, p: Expr | str | None = None) -> Expr:
        """Write the reliability in the probability p that a component works.

        Parameters
        ----------
        p
            The symbol, name or expression to write it in; by default, the symbol p.

        Returns
        -------
        A sympy expression.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.polynomial(ar.parallel(2)).in_p()
        -p**2 + 2*p
        """
        return _expression(self._coefficients, p, "p")

    def in_q(self, q: Expr | str | None = None) -> Expr:
        """Write the unreliability, and not the reliability, in q = 1 - p.

        Parameters
        ----------
        q
            The symbol, name or expression to write it in; by default, the symbol q.

        Returns
        -------
        A sympy expression.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.polynomial(ar.series(2)).in_q()
        -q**2 + 2*q
        """
        return _expression(failure_coefficients(self), q, "q")

    def leading_term(self, q: Expr | str | None = None) -> Expr:
        """Find the term that dominates the unreliability as q tends to 0.

        Parameters
        ----------
        q
            The symbol, name or expression to write it in; by default, the symbol q.

        Returns
        -------
        A sympy term. Its exponent is the size of the smallest cuts, and its coefficient counts
        them.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.polynomial(ar.examples.double_bridge()).leading_term()
        2*q**3
        """
        coefficients = failure_coefficients(self)
        first = next((i for i, c in enumerate(coefficients) if c), 0)
        return _expression(coefficients[: first + 1], q, "q")

    @cached_property
    def working_sets(self) -> tuple[int, ...]:
        """The numbers N_0, ..., N_n, where N_k counts the sets of k components that suffice.

        They give the Bernstein form, in which the reliability is the sum of N_k p^k q^(n - k).

        Examples
        --------
        >>> import algrel as ar
        >>> ar.polynomial(ar.examples.bridge()).working_sets
        (0, 0, 2, 8, 5, 1)
        """
        return tuple(counts_by_size(in_flint(self), self._n))

    @property
    def signed_domination(self) -> int:
        """The coefficient of p^n, which is 0 if any of the n components is irrelevant.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.polynomial(ar.examples.double_bridge()).signed_domination
        4

        References
        ----------
        Satyanarayana and Chang (1983), *Network reliability and the factoring theorem*.
        """
        return int(in_flint(self)[self._n])

    def __call__(self, p: Probability) -> Result:
        """Evaluate the reliability. Floats are rounded only at the end, so they lose no digits.

        Parameters
        ----------
        p
            The probability that a component works, or an array of such probabilities.

        Returns
        -------
        A value of the same kind as `p`.

        Examples
        --------
        >>> import algrel as ar
        >>> R = ar.polynomial(ar.k_out_of_n(30, 60))
        >>> R(0.9), R([0.4, 0.5]).round(4)
        (0.9999999999999994, array([0.0746, 0.5513]))
        """
        row = read_row(tails(as_array(p)) if not isinstance(p, Entry) else p, 1, failure=False)
        if row.kind == Kind.SYMPY:
            return self.in_p(row.tails[1])
        exact = fmpq_poly(in_flint(self))
        return table_of([row]).evaluate(lambda tails, _: [exact(tails[0][1])])[0]

    def roots(self, variable: str = "p") -> tuple[acb, ...]:
        """Find the complex roots of the reliability.

        Parameters
        ----------
        variable
            "p", or "q" for the same points written as q = 1 - p.

        Returns
        -------
        A tuple of FLINT's `acb` balls, with each root as often as it occurs. Each ball is proved to
        hold its root, at the precision of `flint.ctx`.

        Examples
        --------
        >>> import algrel as ar
        >>> [complex(root) for root in ar.polynomial(ar.parallel(2)).roots()]
        [0j, (2+0j)]
        """
        if not any(self._coefficients):
            raise InputError("the reliability is 0 everywhere, so every number is a root")
        # FLINT isolates them several times as fast in q.
        in_q = in_flint(self)(fmpz_poly([1, -1]))
        degree = max((factor.degree() for factor, _ in in_q.factor_squarefree()[1]), default=0)
        check("steps", degree**4 // 4000, "steps to isolate the roots", "Use fewer components.")
        in_p = choice(variable, ("p", "q"), "variable") == "p"

        def roots() -> list[Any]:
            isolated: Any = in_q.complex_roots()
            return [1 - root if in_p else root for root, count in isolated for _ in range(count)]

        found = sharpened(roots, 30, lambda root: is_sharp(root, 53))
        return tuple(sorted(found, key=lambda root: (float(root.real), float(root.imag))))

    def _sympy_(self) -> Any:
        return self.in_p()

    def _latex(self, printer: Any) -> str:
        """For `sympy.latex`."""
        return str(printer.doprint(self.in_p()))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ReliabilityPolynomial):
            return NotImplemented
        return (self._coefficients, self._n) == (other._coefficients, other._n)

    def __hash__(self) -> int:
        return hash(self._coefficients)

    def __repr__(self) -> str:
        return "R(p) = " + written(self._coefficients, "p", False, _MOST_SHOWN)

    def _repr_latex_(self) -> str:
        terms = [f"{text.fraction(c)}p{i}" for i, c in enumerate(self._coefficients) if c]
        return f"$R(p) = {written(self._coefficients, 'p', True, max(text.fitting(terms), 3))}$"


def in_flint(polynomial: ReliabilityPolynomial) -> fmpz_poly:
    return fmpz_poly(list(polynomial.coefficients))


def failure_coefficients(polynomial: ReliabilityPolynomial) -> tuple[int, ...]:
    """The coefficients of the unreliability, from q^0 up."""
    return tuple(map(int, (1 - in_flint(polynomial)(fmpz_poly([1, -1]))).coeffs()))


def written(coefficients: tuple[int, ...], name: str, latex: bool, most: int | None = None) -> str:
    """Rising powers; past `most` terms, the first few and the last."""
    terms = [(c, text.monomial([i], [name], latex)) for i, c in enumerate(coefficients) if c]
    if most is not None and len(terms) > most:
        terms[most - 2 : -1] = [(1, r"\cdots" if latex else "...")]
    return text.signed_sum(terms, r"\," if latex else "*")


def _expression(coefficients: tuple[int, ...], symbol: Any, default: str) -> Any:
    import sympy

    x = sympy.Symbol(symbol or default) if isinstance(symbol, str | None) else symbol
    return sympy.Add(*(c * x**i for i, c in enumerate(coefficients) if c))


def polynomial(system: CoherentSystem, level: int | None = None) -> ReliabilityPolynomial:
    """Find the reliability as a polynomial in the one probability that all components share.

    Parameters
    ----------
    system
        A system of binary components.
    level
        The level to ask about. It may be left out if the system has only one.

    Returns
    -------
    A `ReliabilityPolynomial`, which gives each of the usual forms.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.polynomial(ar.examples.double_bridge()).in_q()  # the unreliability
    -4*q**8 + 14*q**7 - 13*q**6 - 2*q**5 + 4*q**4 + 2*q**3
    """
    raw = raw_system(system)
    _check_binary(raw, "the polynomial for identical components")
    paths, level = raw.facing("paths", level)

    def found() -> ReliabilityPolynomial:
        question = _ForCoefficients(level, len(raw.names))
        coefficients = answer(paths.routes(question), question).value
        return ReliabilityPolynomial(tuple(map(int, coefficients)), len(raw.names))

    return kept(raw, ("polynomial", level), found)


class _ForCoefficients(Question[list[Any]]):
    use, price = Use.FORMULAS, Table.price

    def __init__(self, level: int, n: int) -> None:
        self.levels, self._n = [level], n

    def sort(self, component: int) -> Hashable:
        return 0

    def by_diagrams(self, diagrams: Diagrams) -> list[Any]:
        one, p = fmpz_poly(1), fmpz_poly([0, 1])
        found = fold.polynomial(diagrams(self.levels[0]), lambda _: (one, p), one, self._n // 8)
        return list(found.coeffs())

    def by_calculation(self, calculation: Calculation) -> list[Any]:
        p = fmpq_mpoly_ctx.get(("x", 1), "lex").gen(0)
        terms = in_polynomials(calculation, [(1 - p, p)] * self._n, p**0)[1].to_dict()
        return [terms.get((i,), 0) for i in range(1 + int(max(terms, default=(-1,))[0]))]
