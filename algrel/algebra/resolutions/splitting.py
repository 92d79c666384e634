"""The splitting resolution, which lists neither generators nor summands.

With I = I_0 + x^k J as in `diagram/sets/splitting.py`, and x^k K the intersection of those two
parts, the Mayer-Vietoris sequence gives a free resolution with the series

    P(I) = P(I_0) + x^k P(J) + t x^k P(K).

It is minimal if those three are, and no summand of K has the degree and the homological degree of
one of J. (Those of I_0 lack x^k, so nothing else could cancel.) That holds whenever J has a linear
resolution: see Francisco, Hà and Van Tuyl, Splittings of monomial ideals.

It is minimal too if the homological degrees of the summands of one multidegree all have the same
parity, since only neighbours can cancel.
"""

from collections.abc import Callable, Sequence
from functools import cache, cached_property
from operator import add, mul
from typing import Any

from flint import fmpq

from algrel.algebra.frozen import kept
from algrel.algebra.resolutions.complexes import Complex, cone, principal
from algrel.algebra.resolutions.raw import Graded, Modules, RawResolution, tally
from algrel.algebra.resolutions.series import Monomials
from algrel.diagram.sets.splitting import Power, Splitter
from algrel.limits import check, check_listing, progress
from algrel.probability.polynomials import check_terms, integer_ring, times
from algrel.probability.tables import Rows
from algrel.probability.values import Value

_ADVICE = "Ask for bounds of a low order."
_TERMS_PER_STEP = 2  # values computed, for each step of the budget
_STEPS_PER_PAIR = 4  # of the budget, for each pair of sets in a proof by parity
_ALL = 1 << 30  # homological degrees


class Splitting(RawResolution):
    title = "Splitting"

    @cached_property
    def splitter(self) -> Splitter:
        return Splitter(self._ideal.diagram)

    def _series(
        self,
        weight: Callable[[Power], Any],
        one: Any,
        depth: int | None,
        times: Any = mul,
        root: int | None = None,
    ) -> list[Any]:
        """For each homological degree, the sum of the weights of its multidegrees.

        They are those of the whole ideal, unless `root` is another set of the splitter.
        """
        splitter, weight = self.splitter, cache(weight)
        known: dict[int, tuple[int, list[Any]]] = {0: (_ALL, []), 1: (_ALL, [one])}
        work = _Work()

        def series(f: int, length: int) -> list[Any]:
            if f not in known or known[f][0] < length:
                power, rest, cofactor = splitter.split(f)
                own = series(cofactor, length)
                if rest and length > 1:
                    own = own[:1] + _added(own[1:], series(splitter.meet(f), length - 1))
                factor = weight(power)
                found = _added(series(rest, length), [times(value, factor) for value in own])
                known[f] = length if len(found) == length else _ALL, found
                work.spend(len(found), found[-1])
            return known[f][1][:length]

        with splitter.working():
            return series(splitter.root if root is None else root, depth or _ALL)

    def ranks(self, depth: int | None) -> tuple[int, ...]:
        return kept(self, ("ranks", depth), lambda: tuple(self._series(lambda _: 1, 1, depth)))

    def sums(self, tails: Rows, one: Value, depth: int | None) -> list[Value]:
        product = mul if isinstance(one, fmpq) else times
        return self._series(lambda power: tails[power[0]][power[1]], one, depth, product)

    def ranks_of(self, root: int) -> list[int]:
        return self._series(lambda _: 1, 1, None, root=root)

    def graded(self, root: int | None = None) -> Graded:
        ring = integer_ring(1)
        x, one = ring.gen(0), ring.constant(1)
        sums = self._series(lambda power: x ** power[1], one, None, root=root)
        return {(i, int(d)): int(n) for i, part in enumerate(sums) for (d,), n in part.terms()}

    def listed(self, depth: int | None) -> Modules:
        advice = "Ranks, tables and bounds from the splitting resolution need no list."
        check_listing(sum(self.ranks(depth)), self.polarization.n, "summands to list", advice)
        mask = self.polarization.of_power
        sums = self._series(lambda power: Monomials([mask(*power)]), Monomials([0]), depth)
        return tally([part.masks for part in sums])

    def complex(self) -> Complex:
        splitter = self.splitter

        @cache
        def resolved(f: int) -> Complex:
            if f == 1:
                return principal(0)
            power, rest, cofactor = splitter.split(f)
            mask = self.polarization.of_power(*power)
            own = resolved(cofactor).shifted(mask)
            return (
                cone(resolved(rest), own, resolved(splitter.meet(f)).shifted(mask)) if rest else own
            )

        with splitter.working():
            return resolved(splitter.root)

    def if_minimal(self, root: int) -> Graded | None:
        """The graded ranks of some set of the splitter, if they are proved to be Betti numbers."""
        splitter, work = self.splitter, _Work()
        known: dict[int, Graded | None] = kept(self, "proofs", lambda: {0: {}, 1: {(0, 0): 1}})

        def proved(f: int) -> Graded | None:
            (_, k), rest, cofactor = splitter.split(f)
            if (own := table(cofactor)) is None or (others := table(rest)) is None:
                return None
            if (meet := table(splitter.meet(f))) is None or not own.keys().isdisjoint(meet):
                return None
            found = dict(others)
            for shift, part in enumerate((own, meet)):
                for (i, degree), count in part.items():
                    found[i + shift, degree + k] = found.get((i + shift, degree + k), 0) + count
            work.spend(len(found), 0)
            return found

        def table(f: int) -> Graded | None:
            if f not in known:
                known[f] = proved(f)
            return known[f]

        with splitter.working():
            return table(root)

    def has_one_parity(self, root: int) -> bool:
        """Walk two copies of the splitting that take the same powers, and keep their difference."""
        splitter, start = self.splitter, (root, root, 0)
        seen, waiting = {start}, [start]
        with splitter.working():
            while waiting:
                f, g, parity = waiting.pop()
                for a, b, change in splitter.together(f, g):
                    if a and b and (pair := (min(a, b), max(a, b), parity ^ change)) not in seen:
                        if pair == (1, 1, 1):
                            return False
                        seen.add(pair)
                        waiting.append(pair)
                check("steps", _STEPS_PER_PAIR * len(seen), "steps to compare summands", _ADVICE)
        return True


def _added(a: Sequence[Any], b: Sequence[Any]) -> list[Any]:
    return [*map(add, a, b), *a[len(b) :], *b[len(a) :]]


class _Work:
    """The budgets of one fold, which keeps every value that it makes."""

    def __init__(self) -> None:
        self._nodes = self._values = self._terms = 0

    def spend(self, values: int, sample: Any) -> None:
        self._nodes += 1
        self._values += values
        if hasattr(sample, "context"):
            self._terms += 2 * values * len(sample)
            check_terms(self._terms, sample.context().nvars())
        if self._nodes % 64 == 0:
            steps = self._nodes + self._values // _TERMS_PER_STEP
            check("steps", steps, "steps to add up the splitting resolution", _ADVICE)
            progress("splitting ideals", self._nodes)
