"""What a Markov chain is inside. Rows know a chain only as this, since a chain reads rows."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from algrel.errors import InputError
from algrel.probability import markov_math
from algrel.probability.values import Kind, Value
from algrel.text import listing, show


@dataclass(frozen=True, repr=False)
class Process:
    _rates: tuple[tuple[int, int, Value], ...]  # exact, in rising order of their states
    _kind: Kind

    @cached_property
    def _size(self) -> int:
        return 1 + max(max(a, b) for a, b, _ in self._rates)

    @cached_property
    def _moves(self) -> markov_math.Rates:
        return {(a, b): rate for a, b, rate in self._rates if rate != 0}

    @cached_property
    def _steady(self) -> tuple[Value, ...]:
        classes = markov_math.closed_classes(self._size, self._moves)
        if len(classes) > 1:
            raise InputError(
                f"{show(self)} has no unique steady state: it never leaves any of the sets of "
                f"states {listing([*map(show, classes)])}"
            )
        return markov_math.steady_state(
            self._size, self._moves, classes[0], self._kind == Kind.SYMPY
        )


class Inside(NamedTuple):
    """What the packages above need of a chain, in exact values."""

    size: int
    rates: markov_math.Rates  # those that are not zero
    kind: Kind


def inside(chain: Process) -> Inside:
    return Inside(chain._size, chain._moves, chain._kind)


def steady_masses(chain: Process) -> tuple[Value, ...]:
    return chain._steady


def is_repaired(chain: Process) -> bool:
    return any(a < b for a, b in chain._moves)
