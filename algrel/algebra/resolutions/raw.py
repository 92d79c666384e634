"""What a resolution is inside: modules of polarized multidegrees, and folds over them."""

import weakref
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from operator import mul
from typing import Any, ClassVar, Protocol

from flint import fmpq

from algrel.algebra.frozen import Frozen
from algrel.algebra.resolutions.complexes import Complex
from algrel.algebra.resolutions.polarization import Polarization, weigher
from algrel.diagram.core import Array, Diagram, Vector
from algrel.limits import check, check_listing
from algrel.probability.polynomials import added, evaluated, integer_ring, times
from algrel.probability.tables import Rows
from algrel.probability.values import Value

Modules = list[Mapping[int, int]]  # for each homological degree, {polarized multidegree: count}
Graded = dict[tuple[int, int], int]  # {(homological degree, total degree): count}

_STEPS_PER_SUMMAND = 2000  # of the step budget, for writing one summand's maps


class Resolved(Protocol):
    """An ideal, as its resolutions see it. Each part is computed when it is first needed."""

    @property
    def matrix(self) -> Array: ...
    @property
    def count(self) -> int: ...
    @property
    def diagram(self) -> Diagram: ...


class RawResolution(Frozen):
    """A resolution supplies `listed` and `complex`, and overrides what can do without a list.

    Throughout, `depth` is the number of homological degrees wanted, or None for all. Whoever
    holds a resolution must hold its ideal too.
    """

    title: ClassVar[str]

    def __init__(self, ideal: Resolved) -> None:
        # The ideal keeps its resolutions. A strong reference back would keep both, and the
        # diagram, in memory until the next collection of cycles.
        self._ideal: Resolved = weakref.proxy(ideal)

    @property
    def generators(self) -> Array:
        return self._ideal.matrix

    @property
    def count(self) -> int:
        """Of the generators, which need not be listed."""
        return self._ideal.count

    @property
    def characteristic(self) -> int | None:
        """That of its field, or None if it is the same over all."""
        return None

    def graded(self) -> Graded:
        ring = integer_ring(1)
        weights = [ring.gen(0) ** (k - before) for _, k, before in self.polarization.steps]
        sums = self.fold(weigher(weights, ring.constant(1)), ring.constant(1), None)
        return {(i, int(d)): int(n) for i, part in enumerate(sums) for (d,), n in part.terms()}

    def complex(self) -> Complex:
        """The resolution with its maps. Callers want `maps`, which keeps it."""
        raise NotImplementedError

    @cached_property
    def maps(self) -> Complex:
        """With each module's basis in the order of `multidegrees`."""
        advice = "Differentials are for small ideals; ranks and tables need none."
        check("steps", _STEPS_PER_SUMMAND * self.summands(), "steps to write the maps", advice)
        return self.complex().sorted(self.polarization.vectors) if self.count else Complex([], [])

    def summands(self) -> int:
        return sum(self.ranks(None))

    def multidegrees(self, i: int) -> dict[Vector, int]:
        modules = self.modules(i + 1)
        module = modules[i] if i < len(modules) else {}
        check_listing(len(module), self.polarization.n, "multidegrees", "Ask for the ranks.")
        vectors = self.polarization.vectors(list(module))
        return dict(sorted(zip(vectors, module.values()), reverse=True))

    @cached_property
    def polarization(self) -> Polarization:
        return Polarization(self.generators)

    def listed(self, depth: int | None) -> Modules:
        raise NotImplementedError

    def modules(self, depth: int | None) -> Modules:
        reached, modules = self._kept.get("modules", (0, []))
        if reached is not None and (depth is None or depth > reached):
            modules = self.listed(depth) if len(self.generators) else []
            whole = depth is None or len(modules) < depth
            self._kept["modules"] = (None if whole else depth), modules
        return list(modules[:depth])

    def ranks(self, depth: int | None) -> tuple[int, ...]:
        return tuple(sum(module.values()) for module in self.modules(depth))

    def fold(self, weigh: Callable[[int], Any], one: Any, depth: int | None) -> list[Any]:
        """For each homological degree, the sum of the weights of its multidegrees."""
        return [
            added([weigh(mask) * count for mask, count in module.items()])
            for module in self.modules(depth)
        ]

    def sums(self, tails: Rows, one: Value, depth: int | None) -> list[Value]:
        """For each homological degree, the sum of the probabilities of its multidegrees."""
        pairs = [(tails[v][k], tails[v][before]) for v, k, before in self.polarization.steps]
        if isinstance(one, fmpq) or all(not b or not a % b for a, b in pairs):
            weights = [a / b if b else one * 0 for a, b in pairs]
            guard = mul if isinstance(one, fmpq) else times
            return self.fold(weigher(weights, one, guard), one, depth)
        return self._sums_without_division(tails, one, depth)

    def _sums_without_division(self, tails: Rows, one: Value, depth: int | None) -> list[Value]:
        """Give each conditional probability a variable; their products telescope to tails."""
        variables: dict[tuple[int, str], int] = {}
        values: list[Value] = []
        earlier, chosen = [], [-1]
        for v, k, before in self.polarization.steps:
            key = (chosen[-1] if before else -1, str(tails[v][k]))
            if key not in variables:
                variables[key] = len(values)
                earlier.append(key[0])
                values.append(tails[v][k])
            chosen.append(variables[key])
        ring = integer_ring(len(values))
        weigh = weigher([ring.gen(i) for i in chosen[1:]], ring.constant(1))

        def telescoped(exponents: Sequence[int]) -> Vector:
            left = [*exponents, 0]
            for exponent, before in zip(exponents, earlier):
                left[before] -= exponent
            return tuple(left[:-1])

        sums = []
        for part in self.fold(weigh, ring.constant(1), depth):
            check_listing(len(part), len(values), "symbolic summands", "Use fewer symbols.")
            terms = {telescoped(exponents): count for exponents, count in part.terms()}
            sums.append(evaluated(ring.from_dict(terms), values, one))
        return sums


def tally(levels: Sequence[Sequence[int]]) -> Modules:
    return [Counter(level) for level in levels if level]
