"""How many minimal cuts occur at once."""

from __future__ import annotations

from algrel.algebra.vectors import whole_number
from algrel.aliases import Probabilities, Result
from algrel.diagram.core import Diagram
from algrel.errors import LimitError, advising
from algrel.limits import check
from algrel.systems.probabilities import level_masses
from algrel.systems.system import CoherentSystem, raw_system


def simultaneous_cuts(
    system: CoherentSystem,
    p: Probabilities | None = None,
    level: int | None = None,
    most: int | None = None,
) -> tuple[Result, ...]:
    """The probabilities that exactly 0, 1, 2, ... minimal cuts occur at once.

    The first is the reliability. A failure with a single cut is mended by repairing any one of its
    components. With `most`, the last entry is the probability of so many or more, which is far
    less work. They come from the `lcm_filtration` of the ideal of cuts.

    >>> import algrel as ar
    >>> ar.simultaneous_cuts(ar.k_out_of_n(2, 3), 0.9)
    (0.972, 0.027, 0.0, 0.001)
    """
    ideal, table, _ = raw_system(system).side(p, level, "cuts")
    most = ideal.count if most is None else whole_number(most, "most", least=1)
    try:
        check("vectors", 20 * most, "room for so many probabilities", "")
        diagrams = ideal.minimal.multiples_of_many(most)
    except LimitError as error:
        raise advising(error, "Pass a small `most`, such as 3.") from None
    return tuple(level_masses(diagrams + [Diagram((), 0)] * (most - len(diagrams)), table))
