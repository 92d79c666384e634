"""A family of systems in n, which is a machine that repeats."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from algrel.algebra.frozen import Frozen, kept
from algrel.algebra.resolutions.repeating import RepeatingSplitting
from algrel.algebra.vectors import whole_number
from algrel.aliases import Expr, Probability, Result, Symbol
from algrel.attempts import attempt
from algrel.diagram.machines.loop import Loop, Spread
from algrel.errors import InputError, InputTypeError
from algrel.probability.entries import Entry, tails
from algrel.probability.labelled import is_frame, is_series
from algrel.probability.polynomials import SymbolRing
from algrel.probability.tables import Symbols, Table
from algrel.probability.values import Kind, as_sympy, is_sympy
from algrel.systems.probabilities import choice
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import printable, show

_MOST_EXPANDED = 500  # beyond this n, a symbolic value comes from the expression in n

Count: TypeAlias = int | float | Expr  # a whole number, or an expression that stands for one


def is_open(n: Any) -> bool:
    """Whether a size is a sympy symbol, and so asks for a family."""
    if is_sympy(n) and n.free_symbols and not n.is_Symbol:
        raise InputError(f"n must be a number or a symbol, not the expression {show(n)}")
    return is_sympy(n) and bool(n.is_Symbol)


@dataclass(frozen=True)
class Pattern:
    """How a family repeats. The machine of `loop(level)` is that of the member `sample`."""

    member: Callable[[int], CoherentSystem]
    loop: Callable[[int], Loop]
    first: int
    sample: int
    base: int  # the member that runs the period no times


class Family(Frozen):
    """A family stands for the systems of every size n at once, and gives formulas in n.

    You get one by passing a sympy symbol as the `n` of a model such as `k_out_of_n` or `automaton`.
    `F[7]` is its member of size 7, which is an ordinary system.

    In every method, `p` is the one probability that all components share. By default it is what the
    members carry, or else a symbol.

    Examples
    --------
    >>> import algrel as ar
    >>> import sympy
    >>> F = ar.k_out_of_n(2, sympy.Symbol("n"))
    >>> F.reliability()
    -n*p*(1 - p)**(n - 1) - (1 - p)**n + 1
    >>> F[3].reliability("0.9")
    Fraction(243, 250)
    """

    __iter__ = None  # a family has no end

    def __init__(self, n: Any, name: str, pattern: Pattern) -> None:
        self._n, self._name, self._pattern = n, name, pattern
        self._sample = raw_system(pattern.member(pattern.sample))

    @property
    def first(self) -> int:
        """The least n for which the family has a member.

        Examples
        --------
        >>> import algrel as ar
        >>> import sympy
        >>> ar.k_out_of_n(3, sympy.Symbol("n")).first
        3
        """
        return self._pattern.first

    def __getitem__(self, n: int) -> CoherentSystem:
        return self._pattern.member(self._size(n))

    def _size(self, n: Any) -> int:
        whole = int(n) if isinstance(n, float) and n.is_integer() else n
        return whole_number(whole, "n", self.first, None)

    def __repr__(self) -> str:
        return f"<Family: {self._name}, for {printable(str(self._n))} >= {self.first}>"

    def reliability(
        self, p: Probability | None = None, n: Count | None = None, level: int | None = None
    ) -> Result:
        """Find the reliability as an expression in n, or its value at one size.

        Parameters
        ----------
        p
            The probability that all components share.
        n
            A size, which may be in the billions, or an expression; by default, the family's symbol.
        level
            The level to ask about. It may be left out if the system has only one.

        Returns
        -------
        An exact sympy expression; or, if `n` is a number, a value of the same kind as `p`.

        Examples
        --------
        >>> import algrel as ar
        >>> import sympy
        >>> F = ar.consecutive_k_out_of_n(3, sympy.Symbol("n"), kind="F")
        >>> round(F.reliability(ar.failing(0.001), n=10**9), 6)
        0.368248
        """
        return self._probability(p, n, level, "paths")

    def unreliability(
        self, p: Probability | None = None, n: Count | None = None, level: int | None = None
    ) -> Result:
        """Find the complement of `reliability`, in such a way that a tiny float keeps its digits.

        Parameters
        ----------
        p
            The probability that all components share.
        n
            A size, which may be in the billions, or an expression; by default, the family's symbol.
        level
            The level to ask about. It may be left out if the system has only one.

        Returns
        -------
        An exact sympy expression; or, if `n` is a number, a value of the same kind as `p`.

        Examples
        --------
        >>> import algrel as ar
        >>> import sympy
        >>> ar.series(sympy.Symbol("n")).unreliability(ar.failing(1e-30), n=10**9)
        1e-21
        """
        return self._probability(p, n, level, "cuts")

    def generating_function(
        self, p: Probability | None = None, z: Symbol | None = None, level: int | None = None
    ) -> Expr:
        """Sum R_n z^n over all n from `first` on, where R_n is the reliability at the size n.

        Parameters
        ----------
        p
            The probability that all components share.
        z
            The sympy symbol of the series; by default, z.
        level
            The level to ask about. It may be left out if the system has only one.

        Returns
        -------
        A rational function in sympy, in lowest terms.

        Examples
        --------
        >>> import algrel as ar
        >>> import sympy
        >>> n, p, z = sympy.symbols("n p z")
        >>> ar.series(n).generating_function(p, z)
        p*z/(-p*z + 1)
        """
        z = _read_symbol(z, "z")
        sequence, writer = self._sequence(p, level, z)
        return writer.generating_function(sequence, z)

    def recurrence(
        self, p: Probability | None = None, level: int | None = None
    ) -> tuple[Expr, ...]:
        """Find the shortest linear recurrence that the reliabilities R_n obey for all large n.

        Parameters
        ----------
        p
            The probability that all components share.
        level
            The level to ask about. It may be left out if the system has only one.

        Returns
        -------
        The sympy expressions (c_1, ..., c_d) with R_n = c_1 R_(n-1) + ... + c_d R_(n-d).

        Examples
        --------
        >>> import algrel as ar
        >>> import sympy
        >>> ar.parallel(sympy.Symbol("n")).recurrence()
        (2 - p, p - 1)
        """
        sequence, writer = self._sequence(p, level)
        return tuple(map(writer.factored, sequence.recurrence()))

    def resolution_series(
        self,
        t: Symbol | int | None = None,
        z: Symbol | None = None,
        side: str = "paths",
        level: int | None = None,
    ) -> Expr:
        """Sum r_i(n) t^i z^n over all n from `first` on, for the ranks of a splitting resolution.

        The ranks are at least the Betti numbers, and are those wherever `betti_series` answers. A
        family whose splitting does not repeat is refused.

        Parameters
        ----------
        t
            The sympy symbol that marks the homological degree; by default, t. At 0 the series
            counts the minimal paths or cuts.
        z
            The sympy symbol that marks the size; by default, z.
        side
            "paths" or "cuts": the ideal that they generate.
        level
            The level to ask about. It may be left out if the system has only one.

        Returns
        -------
        A rational function in sympy, in lowest terms.

        Examples
        --------
        >>> import algrel as ar
        >>> import sympy
        >>> ar.k_out_of_n(2, sympy.Symbol("n")).resolution_series(t=0)
        z**2/(1 - z)**3
        """
        return self._series_of_ranks(t, z, side, level, proved=False)

    def betti_series(
        self,
        t: Symbol | int | None = None,
        z: Symbol | None = None,
        side: str = "paths",
        level: int | None = None,
    ) -> Expr:
        """Sum b_i(n) t^i z^n over all n from `first` on, where b_i(n) are the Betti numbers.

        It is `resolution_series`, once that resolution is proved minimal for every n. Where the
        proof fails, the family is refused.

        Parameters
        ----------
        t
            The sympy symbol that marks the homological degree; by default, t. At 0 the series
            counts the minimal paths or cuts.
        z
            The sympy symbol that marks the size; by default, z.
        side
            "paths" or "cuts": the ideal that they generate.
        level
            The level to ask about. It may be left out if the system has only one.

        Returns
        -------
        A rational function in sympy, in lowest terms.

        Examples
        --------
        >>> import algrel as ar
        >>> import sympy
        >>> ar.parallel(sympy.Symbol("n")).betti_series()
        z/((1 - z)*(-z*(t + 1) + 1))
        """
        return self._series_of_ranks(t, z, side, level, proved=True)

    def _series_of_ranks(self, t: Any, z: Any, side: str, level: int | None, proved: bool) -> Any:
        import sympy

        from algrel.formulas.closed_forms import Writer

        z, t = _read_symbol(z, "z"), t if type(t) is int else _read_symbol(t, "t")
        if t == z:
            raise InputError(f"t and z must be different symbols, but both are {show(z)}")
        dual = choice(side, ("paths", "cuts"), "side") != self._sample.own_side
        key = (side, self._sample.level(level))
        splitting = kept(self, key, lambda: RepeatingSplitting(self._loop(level), dual))
        is_minimal = splitting.is_minimal if proved else attempt(lambda: splitting.is_minimal)
        if proved and not is_minimal:
            raise InputError(
                f"the splitting resolution of the {side} is not proved minimal for every n, since "
                "summands of one multidegree might cancel. `resolution_series` gives its ranks, "
                "which are upper bounds, and F[n] has its own `betti_numbers`"
            )
        ring = SymbolRing([sympy.Dummy(), sympy.sympify(t)])
        mark, known = ring.element(sympy.sympify(t)), []
        for n in range(self.first, self._pattern.base):
            ideal = raw_system(self[n]).ideal(side, level)
            ranks = ideal.resolution("minimal" if is_minimal else "splitting").ranks(None)
            known.append(sum((rank * mark**i for i, rank in enumerate(ranks)), mark * 0))
        sequence = self._from_the_first(known, *splitting.transfer(mark))
        return Writer(ring.atoms[1:]).generating_function(sequence, z)

    def _probability(self, p: object, n: Any, level: int | None, side: str) -> Any:
        if n is None or (is_sympy(n) and n.free_symbols):
            n = self._n if n is None else n
            sequence, writer = self._sequence(p, level, *n.free_symbols)
            term = writer.term(sequence, n)
            return term if side == "paths" else 1 - term
        from algrel.formulas.powers import far_term

        n, entry = self._size(n), self._entry(p)
        table = self._sample.table(entry)
        if table.kind == Kind.SYMPY and n > _MOST_EXPANDED and _has_symbols(table):
            in_n = attempt(lambda: self._probability(p, None, level, side))
            if in_n is not None:
                return in_n.subs(self._n, n)
        if table.kind == Kind.SYMPY or n < self._pattern.base:
            return raw_system(self[n]).probability(entry, level, side)
        verdict = int(side == self._sample.own_side)
        return far_term(self._loop(level), table, verdict, n - self._pattern.base)

    def _loop(self, level: int | None) -> Loop:
        level = self._sample.level(level)
        return kept(self, level, lambda: self._pattern.loop(level))

    def _entry(self, p: Any) -> Entry | None:
        """`p` as an entry that no member can take for a list by component."""
        if p is None:
            return None if self._sample.rows else _default_entry(self._sample)
        inner = p.values[0] if isinstance(p, Entry) and p.form != "pmf" and p.values else p
        if isinstance(inner, Mapping) or is_frame(inner) or is_series(inner):
            raise InputError(
                "a family's components share one probability, so it cannot go by name: to sweep, "
                "pass a numpy array; for unlike links, put the probabilities on the cell and joins"
            )
        if isinstance(p, Entry):
            return p
        return tails(*p) if isinstance(p, list | tuple) else tails(p)

    def _sequence(self, p: object, level: int | None, *reserved: Any) -> tuple[Any, Any]:
        """The reliabilities as a rational sequence, and what writes its polynomials in sympy."""
        import sympy

        from algrel.formulas.closed_forms import Writer

        entry = self._entry(p)
        table = self._sample.table(entry)
        if table.kind in (Kind.ARRAY, Kind.BALL):
            raise InputError("with arrays or balls, ask for the value at a number n")
        given = list(dict.fromkeys(as_sympy(tail) for row in table.rows for tail in row.tails))
        for symbol in reserved:
            if any(tail.has(symbol) for tail in given):
                raise InputError(f"the probability may not depend on {show(symbol)}")
        ring = SymbolRing([sympy.Dummy(), *given])
        key = (self._sample.level(level), *(tuple(map(as_sympy, row.tails)) for row in table.rows))
        sequence = kept(self, key, lambda: self._summed(entry, level, ring))
        return sequence, Writer(ring.atoms[1:])

    def _summed(self, entry: Entry | None, level: int | None, ring: SymbolRing) -> Any:
        def table(system: RawSystem) -> Table:
            return Symbols(system.table(entry).rows, Kind.SYMPY, ring)

        inside, base, loop = not self._sample.failure, self._pattern.base, self._loop(level)
        early = (raw_system(self[n]) for n in range(self.first, base))
        known = [table(s).probability(s.ideal(s.own_side, level).diagram, inside) for s in early]
        masses, one = table(self._sample).branch_masses, ring.one
        start, matrix = loop.entered(masses, one), loop.transfer(masses, one)
        return self._from_the_first(known, start, matrix, loop.endings(masses, one, int(inside)))

    def _from_the_first(
        self, known: list[Any], start: Spread, matrix: list[Spread], ends: list[Any]
    ) -> Any:
        """The sequence of the members before the base, which are `known`, and of the loop's."""
        from algrel.formulas.recurrences import stepped, summed

        for _ in range(self._pattern.base, self.first):
            start = stepped(start, matrix)
        return summed(known, self.first, start, matrix, ends)


def _read_symbol(given: Any, name: str) -> Any:
    import sympy

    if given is not None and not (is_sympy(given) and given.is_Symbol):
        raise InputTypeError(f"{name} must be a sympy symbol, not {show(given)}")
    return sympy.Symbol(name) if given is None else given


def _has_symbols(table: Table) -> bool:
    return any(as_sympy(tail).free_symbols for row in table.rows for tail in row.tails)


def _default_entry(sample: RawSystem) -> Entry:
    import sympy

    letter, top = "q" if sample.failure else "p", max(sample.tops, default=1)
    names = [f"{letter}_{k + 1}" for k in range(top)] if top > 1 else [letter]
    return tails(*map(sympy.Symbol, names))
