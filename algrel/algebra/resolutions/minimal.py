"""The minimal free resolution.

It is what remains of the Mayer-Vietoris resolution once summands of one multidegree b in
neighbouring homological degrees have cancelled. Where that can happen, the Betti number in degree
i is the rank of the reduced homology, in dimension i - 1, of the upper Koszul complex: the sets
of variables that can be divided out of x^b without leaving the ideal.

That lists every summand. Often nothing need be listed: the splitting resolution may be proved
minimal, and in disjoint variables the tensor product of minimal resolutions is minimal.
"""

import itertools
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, reduce
from typing import Protocol, TypeAlias, TypeVar

from algrel.algebra.frozen import kept
from algrel.algebra.resolutions.complexes import Complex, minimised
from algrel.algebra.resolutions.homology import Homology
from algrel.algebra.resolutions.mayer_vietoris import MayerVietoris
from algrel.algebra.resolutions.polarization import Polarization
from algrel.algebra.resolutions.raw import Graded, Modules, RawResolution, Resolved
from algrel.algebra.resolutions.splitting import Splitting
from algrel.attempts import attempt
from algrel.diagram.core import Diagram
from algrel.limits import progress
from algrel.probability.tables import Rows
from algrel.probability.values import Value
from algrel.tuning import BettiNumbers

T = TypeVar("T")

Height: TypeAlias = Callable[[int, int], int]  # linear in the homological and the total degree


class Ideal(Resolved, Protocol):
    @property
    def tree(self) -> MayerVietoris: ...
    @property
    def splitting(self) -> Splitting: ...
    def part(self, diagram: Diagram) -> "Ideal": ...


class Minimal(RawResolution):
    title = "Minimal"
    _ideal: Ideal

    def __init__(self, ideal: Ideal, characteristic: int) -> None:
        super().__init__(ideal)
        self._characteristic, self._homology = characteristic, Homology(characteristic)

    @property
    def characteristic(self) -> int:
        return self._characteristic

    @cached_property
    def polarization(self) -> Polarization:
        return self._ideal.tree.polarization

    def complex(self) -> Complex:
        return minimised(self._ideal.tree.maps, self.characteristic)

    # From the list of the tree's summands

    def _betti_at(self, b: int) -> dict[int, int]:
        tops = self.polarization.top_bits(b)
        return self._homology.ranks({tops & ~g for g in self.polarization.masks if g | b == b})

    def listed(self, depth: int | None) -> Modules:
        modules = [dict(m) for m in self._ideal.tree.modules(None if depth is None else depth + 1)]
        doubtful = _doubtful(modules)
        for done, b in enumerate(doubtful):
            progress("settling multidegrees", done, len(doubtful))
            betti = self._betti_at(b)
            for i, module in enumerate(modules):
                if b in module:
                    module[b] = betti.get(i, 0)
                    if not module[b]:
                        del module[b]
        return [module for module in modules[:depth] if module]

    def _highest(self, height: Height) -> Graded:
        """One place of the table at which the height is greatest. No lower summand is settled."""
        modules, degree = self._ideal.tree.modules(None), self.polarization.degree
        doubtful = _doubtful(modules)
        places = [
            (height(i, degree(b)), b not in doubtful, i, b)
            for i, x in enumerate(modules)
            for b in x
        ]
        floor = max((place for place in places if place[1]), default=(0,))[0]
        places = sorted((place for place in places if place[0] >= floor), reverse=True)
        for done, (_, sure, i, b) in enumerate(places):
            progress("settling multidegrees", done, len(places))
            if sure or self._betti_at(b).get(i):
                return {(i, degree(b)): 1}
        return {}

    def _from_the_list(self, height: Height | None) -> Graded:
        if height:
            return self._highest(height)
        found = Counter[tuple[int, int]]()
        for i, module in enumerate(self.modules(None)):
            for b, count in module.items():
                found[i, self.polarization.degree(b)] += count
        return dict(found)

    # Without a list

    def _tried(self, proof: Callable[[int], T], f: int) -> T | None:
        steps = BettiNumbers.FIRST_STEPS + BettiNumbers.STEPS_PER_GENERATOR * self.count
        return attempt(lambda: proof(f), steps=steps)

    @cached_property
    def _is_splitting(self) -> bool:
        splitting, few = self._ideal.splitting, BettiNumbers.FEW_GENERATORS
        root = attempt(lambda: splitting.splitter.root if self.count > few else None)
        proofs = splitting.has_one_parity, splitting.if_minimal
        return root is not None and any(self._tried(proof, root) for proof in proofs)

    def _table(self, f: int, height: Height | None, by_degree: bool) -> Graded:
        """Unless it is `by_degree`, it is right only in the total of each homological degree."""
        splitting = self._ideal.splitting
        splitter = splitting.splitter
        for split, join in ((splitter.summands, _of_sum), (splitter.factors, _of_product)):
            if len(parts := split(f)) > 1:
                return reduce(join, (self._table(part, height, by_degree) for part in parts))
        if self._tried(splitting.has_one_parity, f):
            if by_degree:
                return splitting.graded(f)
            return {(i, 0): rank for i, rank in enumerate(splitting.ranks_of(f))}
        if (table := self._tried(splitting.if_minimal, f)) is not None:
            return table
        if f == splitter.root:
            return self._from_the_list(height)
        part = self._ideal.part(splitter.diagram(f))
        return Minimal(part, self.characteristic)._from_the_list(height)

    def graded(self, height: Height | None = None, by_degree: bool = True) -> Graded:
        """With a `height`, the table is right only in where its greatest height is."""

        def found() -> Graded:
            splitter = None
            if self.count > BettiNumbers.FEW_GENERATORS:
                nodes = BettiNumbers.FIRST_NODES + BettiNumbers.NODES_PER_GENERATOR * self.count
                splitter = attempt(lambda: self._ideal.splitting.splitter, nodes=nodes)
            if splitter is None:
                return self._from_the_list(height)
            with splitter.working():
                return self._table(splitter.root, height, by_degree)

        whole: Graded | None = self._kept.get(("graded", None, True))
        return whole or kept(self, ("graded", height, by_degree), found)

    def ranks(self, depth: int | None) -> tuple[int, ...]:
        if depth is not None:
            return (
                self._ideal.splitting.ranks(depth) if self._is_splitting else super().ranks(depth)
            )
        ranks = Counter[int]()
        for (i, _), count in self.graded(by_degree=False).items():
            ranks[i] += count
        return tuple(ranks[i] for i in range(len(ranks)))

    def sums(self, tails: Rows, one: Value, depth: int | None) -> list[Value]:
        if self._is_splitting:
            return self._ideal.splitting.sums(tails, one, depth)
        return super().sums(tails, one, depth)


def _doubtful(modules: Sequence[Mapping[int, int]]) -> set[int]:
    return {b for low, high in itertools.pairwise(modules) for b in low.keys() & high.keys()}


def _of_product(a: Graded, b: Graded) -> Graded:
    found = Counter[tuple[int, int]]()
    for ((i, d), m), ((j, e), n) in itertools.product(a.items(), b.items()):
        found[i + j, d + e] += m * n
    return dict(found)


def _of_sum(a: Graded, b: Graded) -> Graded:
    """The two ideals meet in their product."""
    meet = {(i + 1, degree): count for (i, degree), count in _of_product(a, b).items()}
    return dict(Counter(a) + Counter(b) + Counter(meet))
