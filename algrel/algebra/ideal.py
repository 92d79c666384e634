"""Monomial ideals as users have them: a thin class above `RawIdeal`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, islice, pairwise
from operator import mul
from typing import Any

import numpy as np
from flint import fmpz_mpoly

from algrel import text
from algrel.algebra import arithmetic, decomposition, depolarization, lcms, vectors
from algrel.algebra.cones import Cone, cones_of
from algrel.algebra.invariants import Invariants
from algrel.algebra.printing import ideal_latex, ideal_repr
from algrel.algebra.raw import RawIdeal, dual_diagram
from algrel.algebra.variables import read_generators
from algrel.aliases import (
    DiGraph,
    Expr,
    Monomial,
    Name,
    Probabilities,
    StatedRow,
    Symbol,
    Vectors,
)
from algrel.diagram.core import Diagram, Vector
from algrel.errors import InputError, InputTypeError, of_both_types
from algrel.limits import check
from algrel.probability.components import Components
from algrel.probability.entries import pmf, tails
from algrel.probability.labelled import by_component, is_missing, is_series
from algrel.probability.tables import Rows, table_of
from algrel.probability.values import Kind, Value


class MonomialIdeal(Invariants):
    """A monomial ideal is the set of all the multiples of some monomials, its generators.

    `I + J` is the sum, `I & J` the intersection, `I * J` the product and `I ** k` a power. `m in I`
    tests membership, and `I <= J` containment. For systems on the same components, the sum works
    when either does, and the intersection when both do. The product works when the components can
    serve both at once, if a state is an amount that they must share.

    Two ideals with named variables are matched by name. An ideal that was made from vectors fits
    any names by position. Ideals are immutable, hashable and picklable.

    Parameters
    ----------
    generators
        Text such as "x^2*y, z", or a list of exponent vectors or of sympy or FLINT monomials. Those
        that are not minimal are dropped.
    variables
        The variables' names or symbols in order, or their number. By default names are sorted, with
        x2 before x10, and the positions of vectors are called x1, x2, ...

    Examples
    --------
    >>> import algrel as ar
    >>> I = ar.MonomialIdeal("x*y, y*z, x*y*z")
    >>> I
    MonomialIdeal('x*y, y*z')
    >>> I == ar.MonomialIdeal([(1, 1, 0), (0, 1, 1)]), "x^2*y" in I
    (True, True)
    >>> I & ar.MonomialIdeal("x")
    MonomialIdeal('x*y', variables='x y z')

    References
    ----------
    Miller and Sturmfels (2004), *Combinatorial Commutative Algebra*.
    """

    def __init__(
        self,
        generators: str | Iterable[Monomial] | Vectors,
        variables: int | str | Iterable[str | Symbol] | None = None,
    ) -> None:
        rows, ring = read_generators(generators, variables)
        self._raw = RawIdeal(ring, rows)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._raw = state.get("_raw") or _first_release(state)

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, in the order of every exponent vector.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x10, x2").variables
        ('x2', 'x10')
        """
        return self._raw.variables.names

    @cached_property
    def generators(self) -> tuple[Vector, ...]:
        """The minimal generators as exponent vectors, in descending lexicographic order.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal([(0, 1), (2, 0), (2, 1)]).generators
        ((2, 0), (0, 1))
        """
        return vectors.as_tuples(self._raw.matrix)

    def count_generators(self) -> int:
        """Count the minimal generators without listing them.

        Returns
        -------
        Their number.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.k_out_of_n(50, 100).ideal().count_generators()
        100891344545564193334812497256
        """
        return self._raw.count

    @property
    def corner(self) -> Vector:
        """The exponents of the least common multiple (lcm) of the minimal generators.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2*y, y^3").corner
        (2, 3)
        """
        return self._raw.corner

    # Arithmetic

    def _principal(self, monomial: object) -> RawIdeal:
        own = self._raw.variables
        monomial = _by_variables(monomial, self._raw)
        several = isinstance(monomial, str) and "," in monomial
        if several or isinstance(monomial, set | frozenset) or is_missing(monomial):
            raise (InputError if several else InputTypeError)(
                f"{text.show(monomial)} is not one monomial: write a product such as 'x*z', or "
                "an ideal such as ar.MonomialIdeal('x, z')"
            )
        monomial = "1" if type(monomial) is int and monomial == 1 else monomial
        is_labelled = is_series(monomial)
        monomial = by_component(monomial, own.names) if is_labelled else monomial
        by_position = isinstance(monomial, tuple | list | np.ndarray) or not own.named
        with of_both_types(is_labelled):
            rows, ring = read_generators([monomial], own if by_position else None)
        return RawIdeal(ring, rows)

    def _operand(self, given: object) -> RawIdeal:
        return given._raw if isinstance(given, MonomialIdeal) else self._principal(given)

    def _read_corner(self, given: object) -> list[int]:
        """A vector, or a monomial in the ideal's own variables."""
        stated = by_component(given, self.variables) or given
        rows, _ = read_generators([stated], replace(self._raw.variables, named=True))
        if len(rows) != 1:
            raise InputError(f"the corner {text.show(given)} is not a monomial")
        corner: list[int] = rows[0].tolist()
        for name, exponent, least in zip(self.variables, corner, self.corner):
            if exponent < least:
                raise InputError(
                    f"the corner has {exponent} for {name}, below a generator's exponent {least}"
                )
        return corner

    def __add__(self, other: MonomialIdeal) -> MonomialIdeal:
        if not isinstance(other, MonomialIdeal):
            return NotImplemented
        return ideal_of(arithmetic.ideal_sum(self._raw, other._raw))

    def __and__(self, other: MonomialIdeal) -> MonomialIdeal:
        if not isinstance(other, MonomialIdeal):
            return NotImplemented
        return ideal_of(arithmetic.intersection(self._raw, other._raw))

    def __mul__(self, other: Monomial | MonomialIdeal) -> MonomialIdeal:
        return ideal_of(arithmetic.product(self._raw, self._operand(other)))

    def __rmul__(self, other: Monomial) -> MonomialIdeal:
        return self * other

    def __pow__(self, k: int) -> MonomialIdeal:
        return ideal_of(arithmetic.power(self._raw, vectors.whole_number(k, "the power")))

    def radical(self) -> MonomialIdeal:
        """Find the radical, which holds each monomial that has a power in this ideal.

        For a multi-state system, it is the binary system whose components are either at 0 or at
        their top states.

        Returns
        -------
        A squarefree ideal in the same variables.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2*y, y^3*z").radical()
        MonomialIdeal('x*y, y*z')
        """
        return ideal_of(arithmetic.radical(self._raw))

    def saturation(self, m: Monomial | MonomialIdeal) -> MonomialIdeal:
        """Find the saturation, which is the union of the quotients by all the powers of `m`.

        Saturating a path ideal by a variable makes that component perfect.

        Parameters
        ----------
        m
            A monomial, in any form that a generator takes, or an ideal.

        Returns
        -------
        The saturated ideal.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2*y, y*z^3").saturation("x")
        MonomialIdeal('y', variables='x y z')
        """
        return ideal_of(arithmetic.saturation(self._raw, self._operand(m)))

    def colon(self, m: Monomial | MonomialIdeal) -> MonomialIdeal:
        """Find the quotient (I : m), which holds the monomials that `m` multiplies into I.

        For a system, it is what remains to be done once the components have reached the state m.

        Parameters
        ----------
        m
            A monomial, in any form that a generator takes, or an ideal.

        Returns
        -------
        The quotient ideal.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2*y, y*z").colon("x*y")
        MonomialIdeal('x, z', variables='x y z')
        """
        return ideal_of(arithmetic.quotient(self._raw, self._operand(m)))

    def __contains__(self, monomial: Monomial) -> bool:
        return arithmetic.is_contained(self._principal(monomial), self._raw)

    def __le__(self, other: MonomialIdeal) -> bool:
        if not isinstance(other, MonomialIdeal):
            return NotImplemented
        return arithmetic.is_contained(self._raw, other._raw)

    def __lt__(self, other: MonomialIdeal) -> bool:
        return self <= other and not other <= self

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, MonomialIdeal):
            return NotImplemented
        return arithmetic.are_equal(self._raw, other._raw)

    def __hash__(self) -> int:
        return hash(tuple(sorted(filter(None, self.corner))))

    def polarize(self) -> MonomialIdeal:
        """Replace each power x^k by a product `x_1*...*x_k` of new variables.

        Returns
        -------
        A squarefree ideal with the same Betti numbers.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2, x*y").polarize()
        MonomialIdeal('x_1*x_2, x_1*y')

        References
        ----------
        Mohammadi, Pascual-Ortigosa, Sáenz-de-Cabezón and Wynn (2020), *Polarization and
        depolarization of monomial ideals with application to multi-state system reliability*.
        """
        return ideal_of(arithmetic.polarized(self._raw))

    def depolarize(self) -> Depolarization:
        """Find the ideal in the fewest variables that has the same polarization, up to names.

        This states a binary system as a smaller multi-state one, with the same Betti numbers.

        Returns
        -------
        A `Depolarization`, which is an ideal that also knows what its variables stand for.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y*z, x*y*t, y*z*t, y*t*u").depolarize().betti_numbers()
        (4, 4, 1)

        References
        ----------
        Mohammadi, Pascual-Ortigosa, Sáenz-de-Cabezón and Wynn (2020), *Polarization and
        depolarization of monomial ideals with application to multi-state system reliability*.
        """
        squarefree = self._raw if max(self.corner, default=0) <= 1 else self.polarize()._raw
        chains = depolarization.fewest_chains(squarefree)
        found = Depolarization.__new__(Depolarization)
        found._raw = depolarization.depolarized(squarefree, chains)
        found._chains = chains
        names = squarefree.variables.names
        found._components = Components(names, (1,) * len(names))
        if squarefree.components and set(squarefree.components.tops) <= {1}:
            found._components = squarefree.components
        return found

    # Duality and decomposition

    def alexander_dual(self, corner: Monomial | None = None) -> MonomialIdeal:
        """Find the Alexander dual, which holds x^b when x^(corner - b) is not in this ideal.

        Duality exchanges paths and cuts. For a system the corner must be the components' top
        states, which `CoherentSystem.dual_ideal` supplies.

        Parameters
        ----------
        corner
            A multiple of every generator, in any form that a generator takes. By default it is
            their lcm.

        Returns
        -------
        The dual ideal, in the same variables.

        Examples
        --------
        >>> import algrel as ar
        >>> I = ar.MonomialIdeal("x*y, y*z")
        >>> I.alexander_dual(), I.alexander_dual((2, 1, 1))
        (MonomialIdeal('x*z, y'), MonomialIdeal('x^2*z, y'))

        References
        ----------
        Miller and Sturmfels (2004), *Combinatorial Commutative Algebra*.
        """
        with of_both_types(not isinstance(corner, tuple | list | np.ndarray)):
            vector = None if corner is None else self._read_corner(corner)
        return ideal_of(self._raw.dual(vector))

    def irreducible_components(self) -> tuple[MonomialIdeal, ...]:
        """Write the ideal as an intersection of ideals whose generators are pure powers.

        Returns
        -------
        A tuple of those ideals, none of which can be left out.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2, x*y").irreducible_components()
        (MonomialIdeal('x^2, y'), MonomialIdeal('x', variables='x y'))

        References
        ----------
        Miller and Sturmfels (2004), *Combinatorial Commutative Algebra*.
        """
        return tuple(map(ideal_of, decomposition.irreducible_parts(self._raw)))

    def minimal_primes(self) -> tuple[MonomialIdeal, ...]:
        """Find the least prime ideals that contain this one.

        The minimal primes of a binary system's path ideal are its minimal cuts.

        Returns
        -------
        A tuple of ideals that are generated by variables, the smallest first.

        Examples
        --------
        >>> import algrel as ar
        >>> [prime.as_sympy() for prime in ar.MonomialIdeal("x*y, y*z").minimal_primes()]
        [[y], [x, z]]
        """
        return tuple(map(ideal_of, decomposition.minimal_primes(self._raw)))

    def associated_primes(self) -> tuple[MonomialIdeal, ...]:
        """Find the prime ideals that are a quotient (I : m) by some monomial m.

        In a multi-state path ideal, each is a set of components that some minimal cut holds down.

        Returns
        -------
        A tuple of ideals that are generated by variables, the smallest first.

        Examples
        --------
        >>> import algrel as ar
        >>> [prime.as_sympy() for prime in ar.MonomialIdeal("x^2, x*y").associated_primes()]
        [[x], [x, y]]
        """
        return tuple(map(ideal_of, decomposition.associated_primes(self._raw)))

    def primary_decomposition(self) -> tuple[MonomialIdeal, ...]:
        """Write the ideal as an intersection of primary ideals.

        Each of them joins the irreducible components that have the same prime. Only those of the
        minimal primes are the same in every decomposition.

        Returns
        -------
        A tuple of primary ideals, in the order of `associated_primes`.

        Examples
        --------
        >>> import algrel as ar
        >>> [part.as_sympy() for part in ar.MonomialIdeal("x^2, x*y").primary_decomposition()]
        [[x], [x**2, y]]
        """
        return tuple(map(ideal_of, decomposition.primary_parts(self._raw)))

    # Lcms and cones

    def lcm_filtration(self, k: int) -> MonomialIdeal:
        """Find the ideal that the lcms of k distinct minimal generators generate.

        For an ideal of cuts, it holds the states in which k or more minimal cuts occur at once.
        `simultaneous_cuts` gives the probabilities of those events.

        Parameters
        ----------
        k
            How many generators each lcm joins.

        Returns
        -------
        An ideal in the same variables.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y, y*z, z*w").lcm_filtration(2)
        MonomialIdeal('w*y*z, x*y*z')
        """
        return ideal_of(lcms.filtration(self._raw, vectors.whole_number(k, "k", most=None)))

    def lcm_lattice(self) -> DiGraph:
        """Order the lcms of all sets of generators, 1 included, by divisibility.

        This lattice determines the Betti numbers.

        Returns
        -------
        A networkx `DiGraph`. Each node is a tuple of exponents, and has its text as the attribute
        "monomial". An arc leads from it to each lcm that covers it.

        Examples
        --------
        >>> import algrel as ar
        >>> list(ar.MonomialIdeal("x, y").lcm_lattice().successors((1, 0)))
        [(1, 1)]

        References
        ----------
        Gasharov, Peeva and Welker (1999), *The lcm-lattice in monomial resolutions*.
        """
        return lcms.lattice(self._raw)

    def disjoint_cones(self) -> tuple[Cone, ...]:
        """Split the ideal into cones that hold each of its monomials exactly once.

        This is a Stanley decomposition. For a system it is a sum of disjoint products, so the
        cones' probabilities add up to the ideal's.

        Returns
        -------
        A tuple of `Cone` objects. They follow the diagram, and need not be the fewest possible.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x, y").disjoint_cones()
        (Cone(exponents=(1, 0), free=('x', 'y')), Cone(exponents=(0, 1), free=('y',)))
        """
        return cones_of(self._raw)

    # Other systems' objects, and display

    def as_sympy(self) -> list[Expr]:
        """Write the minimal generators in sympy.

        Returns
        -------
        A list of monomials, in your own symbols if you gave any.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2, x*y").as_sympy()
        [x**2, x*y]
        """
        import sympy

        check("sympy_terms", self.count_generators(), "sympy monomials", "Use the generators.")
        symbols = self._raw.variables.as_sympy()
        return [sympy.Mul(*(x**e for x, e in zip(symbols, row) if e)) for row in self.generators]

    def as_flint(self) -> list[fmpz_mpoly]:
        """Write the minimal generators in FLINT.

        Returns
        -------
        A list of `fmpz_mpoly` monomials.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2, x*y").as_flint()
        [x^2, x*y]
        """
        ring = self._raw.variables.as_flint()
        return [ring.from_dict({row or (0,): 1}) for row in self.generators]

    def __repr__(self) -> str:
        return ideal_repr(self._raw)

    def _repr_latex_(self) -> str | None:
        return ideal_latex(self._raw)


class Depolarization(MonomialIdeal):
    """A depolarization is an ideal whose variables stand for chains of binary components.

    `MonomialIdeal.depolarize` returns one, and it has all the methods of an ideal.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.MonomialIdeal("a*b, a*c").depolarize()
    MonomialIdeal('a^2, a*c')
    """

    _chains: list[list[int]]
    _components: Components

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)

    @property
    def chains(self) -> dict[str, tuple[Name, ...]]:
        """The binary variables that each new variable joins; its k-th power is the first k.

        They are the components of the ideal's system, or else the variables of its polarization.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("a*b, a*c").depolarize().chains
        {'a': ('a', 'b'), 'c': ('c',)}
        """
        names = self._components.names
        return {x: tuple(names[i] for i in chain) for x, chain in zip(self.variables, self._chains)}

    def probabilities(self, p: Probabilities) -> dict[str, StatedRow]:
        """Turn the probabilities of the binary components into those of the new variables.

        Parameters
        ----------
        p
            The probabilities of the binary components.

        Returns
        -------
        A dictionary by new variable, which can be passed as `p` to a system of this ideal.

        Examples
        --------
        >>> import algrel as ar
        >>> J = ar.MonomialIdeal("a*b, a*c").depolarize()
        >>> J.probabilities("0.9")["a"].values
        (Fraction(9, 10), Fraction(81, 100))
        >>> ar.PathSystem(J).reliability(J.probabilities("0.9"))
        Fraction(891, 1000)
        """

        def products(rows: Rows, one: Value) -> list[Value]:
            factors = ([rows[i][1] for i in chain] for chain in self._chains)
            return [value for own in factors for value in accumulate(own, mul)]

        def masses(found: list[Value]) -> list[Value]:
            each = iter(found)
            rows = ([1, *islice(each, len(chain)), 0] for chain in self._chains)
            return [a - b for row in rows for a, b in pairwise(row)]

        table, chains = table_of(self._components.rows(p)), self.chains.items()
        if table.kind in (Kind.FLOAT, Kind.ARRAY):  # a tail near 1 would lose the small mass
            values = iter(table.evaluate(products, masses))
            return {x: pmf(*islice(values, len(chain) + 1)) for x, chain in chains}
        values = iter(table.evaluate(products))
        return {x: tails(*islice(values, len(chain))) for x, chain in chains}


def _by_variables(monomial: object, ideal: RawIdeal) -> object:
    """Where a system's names could not be its variables, one of them still stands for its own."""
    components = ideal.components
    if not components or components.names == ideal.variables.names:
        return monomial
    powers = monomial if isinstance(monomial, Mapping) else None
    if isinstance(monomial, str) and monomial in components.by_text:
        powers = {monomial: 1}
    if not powers or any(name in ideal.variables.names for name in powers):
        return monomial
    placed = components.by_position(powers)
    return tuple(placed.get(i, 0) for i in range(ideal.n))


def raw_ideal(ideal: object) -> RawIdeal:
    """The one way from a user's ideal to its rows, diagram and resolutions."""
    if not isinstance(ideal, MonomialIdeal):
        raise InputTypeError(f"expected a MonomialIdeal, not {text.show(ideal)}")
    return ideal._raw


def ideal_of(raw: RawIdeal) -> MonomialIdeal:
    """The way back."""
    ideal = MonomialIdeal.__new__(MonomialIdeal)
    ideal._raw = raw
    return ideal


# Pickles of the first release hold an ideal's fields directly, and name `_dual_diagram`.


def _first_release(state: dict[str, Any]) -> RawIdeal:
    return RawIdeal(**{name.lstrip("_"): value for name, value in state.items()})


def _dual_diagram(ideal: MonomialIdeal, corner: Sequence[int] | None) -> Diagram:
    return dual_diagram(ideal._raw, corner)
