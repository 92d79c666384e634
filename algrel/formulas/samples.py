"""Fixed values for symbols, at which to check what sympy says about them."""

import random
from collections.abc import Iterable, Iterator
from typing import Any

import sympy

# Some symbols are probabilities, some are weights with a sum below 1, and some must pass 1.
_RANGES = ((0.31, 0.89), (1.23, 3.1), (0.011, 0.093), (3.7, 19.3))
_DENOMINATOR = 9973  # a prime, so that no value falls on a break


def sample_points(symbols: Iterable[Any]) -> Iterator[dict[Any, Any]]:
    """A dozen points, with the symbols rising, falling and mixed; or one, if there is no symbol.

    A symbol is positive unless it says otherwise. Not every point will suit a given law.
    """
    ordered, rng = sorted(symbols, key=sympy.default_sort_key), random.Random(0)
    for i in range(3 * len(_RANGES) if ordered else 1):
        if i < 2 * len(_RANGES):
            falling = bool((i + i // len(_RANGES)) % 2)
            span = _RANGES[i % len(_RANGES)]
            values = sorted((rng.uniform(*span) for _ in ordered), reverse=falling)
        else:
            values = [rng.uniform(*rng.choice(_RANGES[:2])) for _ in ordered]
        yield {x: _suited(x, value) for x, value in zip(ordered, values)}


def _suited(symbol: Any, value: float) -> Any:
    if symbol.is_integer:
        size = sympy.Integer(2 * int(2 * value + 1) + bool(symbol.is_odd))
    else:
        size = sympy.Rational(round(value * _DENOMINATOR), _DENOMINATOR)
    return -size if symbol.is_positive is False else size
