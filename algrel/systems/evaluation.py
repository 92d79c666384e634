"""The part of a system that gives exact probabilities."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import cast

from algrel.aliases import Probabilities, Result, Symbol
from algrel.limits import check
from algrel.probability.chains import Chain
from algrel.probability.entries import Entry
from algrel.systems.questions import Distribution
from algrel.systems.structure import Structure


class Evaluation(Structure):
    @property
    def probabilities(self) -> dict[Hashable, Entry | Chain]:
        """The probabilities that the system carries, as a dictionary that can be passed as `p`.

        Examples
        --------
        >>> import algrel as ar
        >>> s = ar.series("a", "b").with_probabilities(0.9)
        >>> s.reliability(s.probabilities | {"a": 1})
        0.9
        """
        rows, failure = self._raw.rows, self._raw.failure
        entries = {name: rows[name].entry(failure) for name in self.components if name in rows}
        return cast(dict[Hashable, Entry | Chain], entries)

    def symbols(self) -> tuple[Symbol | tuple[Symbol, ...], ...]:
        """Make a sympy symbol for each probability, to pass as `p`.

        Their names begin with p in a path system, and with q in a cut system.

        Returns
        -------
        A tuple in the order of the components. A binary component has one symbol, and any other has
        a tuple with a symbol for each tail.

        Examples
        --------
        >>> import algrel as ar
        >>> s = ar.PathSystem([(1, 2)])
        >>> s.symbols(), s.reliability(s.symbols())
        ((p1, (p2_1, p2_2)), p1*p2_2)
        """
        import sympy

        check("states", 4 * sum(self.max_states), "room for the symbols", "Use fewer states.")
        letter, variables = "q" if self._raw.failure else "p", self._raw.variables

        def rows(stems: Sequence[str]) -> list[list[str]]:
            return [
                [f"{letter}{stem}_{k + 1}" for k in range(top)] if top > 1 else [letter + stem]
                for stem, top in zip(stems, self.max_states)
            ]

        names = rows([f"_{name}" for name in variables.names])
        distinct = len({name for row in names for name in row}) == sum(self.max_states)
        if not (variables.named and distinct):
            names = rows([str(i + 1) for i in range(len(names))])
        symbols = (tuple(map(sympy.Symbol, row)) for row in names)
        return tuple(row if len(row) > 1 else row[0] for row in symbols)

    def reliability(
        self, p: Probabilities | None = None, level: int | None = None, method: str = "auto"
    ) -> Result:
        """Find the probability that the system works.

        A path system works when it is at `level` or above. A cut system works while its failure
        stays below `level`. Nothing here approximates: for a system that is too large, see
        `enclose`.

        Parameters
        ----------
        p
            The components' probabilities: one entry for all, a sequence in their order, or a
            mapping by name. By default they are those that the system carries. In a cut system, a
            bare value is a probability of failure.
        level
            The level to ask about. It may be left out if the system has only one.
        method
            The route: "diagram", "mayer-vietoris" (the paper's, on the side with fewer generators)
            or "numerator", which all give the same value. "auto" takes the diagram, or a cheaper
            exact route where the system has one.

        Returns
        -------
        A value of the same kind as `p`: a fraction for exact numbers and text, a float for floats,
        a sympy expression for symbols, and an array for arrays.

        Examples
        --------
        >>> import algrel as ar
        >>> import sympy
        >>> s = ar.k_out_of_n(2, 3)
        >>> s.reliability("9/10"), s.reliability(0.5), s.reliability(sympy.Symbol("p"))
        (Fraction(243, 250), 0.5, -2*p**3 + 3*p**2)

        References
        ----------
        Bigatti, Pascual-Ortigosa and Sáenz-de-Cabezón (2021), *A C++ class for multi-state
        algebraic reliability computations*, arXiv:2109.08458.
        """
        return self._raw.probability(p, level, "paths", method)

    def unreliability(
        self, p: Probabilities | None = None, level: int | None = None, method: str = "auto"
    ) -> Result:
        """Find the probability that the system has failed.

        It is not computed as 1 minus the reliability, so a tiny float keeps its digits.

        Parameters
        ----------
        p
            The components' probabilities; by default, those that the system carries.
        level
            The level to ask about. It may be left out if the system has only one.
        method
            The route, as in `reliability`.

        Returns
        -------
        A value of the same kind as `p`.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.examples.parallel_f().unreliability(level=2)
        Fraction(23, 50)
        """
        return self._raw.probability(p, level, "cuts", method)

    def distribution(
        self, p: Probabilities | None = None, method: str = "auto"
    ) -> tuple[Result, ...]:
        """Find the probability that the system is at exactly each of its levels.

        Sums, minima, maxima and flows give them all in one pass, however many levels they have.

        Parameters
        ----------
        p
            The components' probabilities; by default, those that the system carries.
        method
            The route, as in `reliability`.

        Returns
        -------
        A tuple with the probabilities of the levels 0, ..., M.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.examples.series_g().distribution()
        (Fraction(23, 50), Fraction(3, 25), Fraction(21, 50))
        """
        return self._raw.answer(Distribution(self._raw.table(p), self._raw.levels), method).value
