"""The time until a large chain is absorbed: its moments, and its distribution.

The moment k is k N times the moment k - 1, where N inverts the generator on the living states.
"""

from collections.abc import Callable, Mapping, Sequence
from math import ceil, factorial
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq, fmpq_mat
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from algrel.diagram.core import Array
from algrel.errors import InputError
from algrel.limits import check, progress
from algrel.probability.ratios import Ratios
from algrel.probability.values import Value, as_float, as_sympy
from algrel.tuning import Absorption

_TOO_LARGE = "a rate, a time or the result is too large or too small for floats"


class Absorbing(NamedTuple):
    """The living states are 0..size - 1, and `size` is the absorbing one. Values are exact."""

    size: int
    rates: Mapping[tuple[int, int], Value]
    start: Mapping[int, Value]

    def matrix(self) -> Any:
        rates = [*map(as_float, self.rates.values())]
        if not all(1e-150 < rate < 1e150 for rate in rates):
            raise InputError(_TOO_LARGE)
        return self._sparse(rates)

    def _sparse(self, values: Sequence[float]) -> Any:
        ends = np.array(list(self.rates), np.int32).reshape(-1, 2).T
        return sparse.csr_matrix((values, tuple(ends)), (self.size + 1, self.size + 1), float)

    def first_masses(self) -> Array:
        return np.array([as_float(self.start.get(k, fmpq(0))) for k in range(self.size + 1)])

    def surely_ends(self) -> bool:
        backwards = self._sparse([1.0] * len(self.rates)).T.tocsr()
        return len(breadth_first_order(backwards, self.size, True, False)) == self.size + 1


def moment_in_fractions(chain: Absorbing, moment: int) -> fmpq:
    n = chain.size
    bits = max((rate.height_bits() for rate in chain.rates.values()), default=1)
    work = moment**2 * n**3 * (1 + bits // 16) // 4
    check("steps", work, "steps to solve the chain exactly", "Give the rates as floats.")
    generator, times = fmpq_mat(n, n), fmpq_mat(n, 1, [1] * n)
    for (a, b), rate in chain.rates.items():
        generator[a, a] += rate
        if b < n:
            generator[a, b] -= rate
    for k in range(1, moment + 1):
        times = generator.solve(times) * k
    return sum((mass * times[a, 0] for a, mass in chain.start.items() if a < n), fmpq(0))


def moment_in_symbols(chain: Absorbing, moment: int) -> Any:
    """State by state, from the last. A visit becomes a move from where it began to its end."""
    n = chain.size
    field = Ratios([*map(as_sympy, {*chain.rates.values(), *chain.start.values()})])
    zero, out = field.of(0), [dict[int, Any]() for _ in range(n)]
    for (a, b), rate in chain.rates.items():
        out[a][b] = field.of(rate)
    totals, shares = [zero] * n, [dict[int, Any]() for _ in range(n)]
    for k in reversed(range(n)):
        progress("eliminating states", n - k, n)
        totals[k] = sum(out[k].values(), zero)
        shares[k] = {a: out[a].pop(k) / totals[k] for a in range(k) if k in out[a]}
        for a, share in shares[k].items():
            for b in out[k].keys() - {a}:
                out[a][b] = out[a].get(b, zero) + share * out[k][b]
    times = [field.of(1)] * n
    for _ in range(moment):
        for k in reversed(range(n)):
            for a, share in shares[k].items():
                times[a] += share * times[k]
        for k in range(n):
            later = (rate * times[b] for b, rate in out[k].items() if b < n)
            times[k] = sum(later, times[k]) / totals[k]
    parts = (field.of(mass) * times[a] for a, mass in chain.start.items() if a < n)
    return (sum(parts, zero) * field.of(factorial(moment))).in_sympy()


def moment_in_floats(chain: Absorbing, moment: int) -> float:
    """The same elimination, a block of states at a time. Nothing is subtracted."""
    n = chain.size
    rates = chain.matrix()[:n].toarray()
    blocks = [slice(max(k - Absorption.BLOCK, 0), k) for k in range(n, 0, -Absorption.BLOCK)]
    times = np.ones(n)
    with np.errstate(all="ignore"):
        for block in blocks:
            progress("eliminating states", n - block.stop, n)
            _eliminate(rates, block)
        for k in range(1, moment + 1):
            for block in blocks:
                times[: block.start] += rates[: block.start, block] @ times[block]
            for block in reversed(blocks):
                before = rates[block, : block.start] @ times[: block.start]
                times[block] = rates[block, block] @ (times[block] + before)
            times *= k
        mean = float(chain.first_masses()[:n] @ times)
    if not np.isfinite(mean):
        raise InputError(f"{_TOO_LARGE}: give the rates as fractions")
    return mean


def _eliminate(rates: Array, block: slice) -> None:
    """The block's own rates become its sojourn times, and the rates into it the time they bring."""
    first = block.start
    leaving = rates[block, :first].sum(axis=1) + rates[block, -1]
    rates[block, block] = _sojourns(rates[block, block].copy(), leaving)
    touching = rates[:first, block].any(axis=1) | rates[block, :first].any(axis=0)
    near = slice(int(touching.argmax()) if first else 0, first)
    rates[near, block] = rates[near, block] @ rates[block, block]
    rates[near, near] += rates[near, block] @ rates[block, near]
    rates[near, -1] += rates[near, block] @ rates[block, -1]


def _sojourns(rates: Array, leaving: Array) -> Array:
    """The mean time spent in each state, from each state, before the chain leaves them all."""
    n = len(rates)
    times, totals = np.eye(n), np.empty(n)
    for k in reversed(range(n)):
        totals[k] = rates[k, :k].sum() + leaving[k]
        shares = rates[:k, k] / totals[k]
        rates[:k, :k] += np.outer(shares, rates[k, :k])
        leaving[:k] += shares * leaving[k]
        times[:k] += np.outer(shares, times[k])
    for k in range(n):
        times[k] = (times[k] + rates[k, :k] @ times[:k]) / totals[k]
    return times


def survival_and_density(chain: Absorbing, times: Array) -> tuple[Array, Array]:
    """By uniformisation: jump after jump, or with the squares of one short step if that is less."""
    rates, n = chain.matrix(), chain.size + 1
    totals = np.asarray(rates.sum(axis=1)).ravel()
    pace = 1.25 * totals.max() or 1.0
    if not pace * float(times.max(initial=0)) < 1e300:
        raise InputError(_TOO_LARGE)
    jumps, means = (rates / pace + sparse.diags(1 - totals / pace)).T.tocsr(), pace * times
    most = ceil(means.max(initial=0))
    ways: list[tuple[int, Callable[[Any, Array, Array], Array]]] = [
        ((4 * most + 40 * len(times)) * (jumps.nnz + Absorption.STEP), _jump_by_jump),
        (most.bit_length() * n**2 * (n + len(times)) // Absorption.DENSE, _by_squaring),
    ]
    work, follow = min(ways, key=lambda way: way[0])
    check("terms", work // 120, "work to follow the chain", "Ask for an earlier time.")
    living = follow(jumps, chain.first_masses(), means)[:-1]
    return np.minimum(living.sum(axis=0), 1), rates[:-1, -1].toarray().ravel() @ living


def _after(jumps: Any, masses: Array, mean: Any) -> Array:
    """A Poisson number of jumps. A column of masses has its own mean, which is at most 32."""
    term, total = masses, masses.copy()
    for k in range(1, int(np.max(mean) + 10 * np.max(mean) ** 0.5) + 24):
        term = jumps @ term * (mean / k)
        total += term
    return np.asarray(total / total.sum(axis=0))


def _jump_by_jump(jumps: Any, masses: Array, means: Array) -> Array:
    found, done = np.empty((len(masses), len(means))), 0.0
    for i in means.argsort():
        steps = ceil((means[i] - done) / 32)
        for step in range(steps):
            progress("following the chain", step, steps)
            masses = _after(jumps, masses, (means[i] - done) / steps)
        found[:, i], done = masses, means[i]
    return found


def _by_squaring(jumps: Any, masses: Array, means: Array) -> Array:
    whole, rest = np.divmod(means, 1)
    found = np.tile(masses[:, None], len(means))
    found = _after(jumps, found, rest) if len(means) else found
    step = _after(jumps, np.eye(len(masses)), 1.0)
    while whole.any():
        progress("following the chain", 0)
        whole, odd = np.divmod(whole, 2)
        found[:, odd == 1] = step @ found[:, odd == 1]
        step = step @ step
        step /= step.sum(axis=0)
    return found
