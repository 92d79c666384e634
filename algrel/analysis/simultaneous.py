"""How many minimal cuts occur at once."""

from __future__ import annotations

from algrel.algebra.vectors import whole_number
from algrel.aliases import Probabilities, Result
from algrel.attempts import advised
from algrel.diagram.core import Diagram
from algrel.limits import check
from algrel.systems.probabilities import level_masses
from algrel.systems.system import CoherentSystem, raw_system


def simultaneous_cuts(
    system: CoherentSystem,
    p: Probabilities | None = None,
    level: int | None = None,
    most: int | None = None,
) -> tuple[Result, ...]:
    """Find the probabilities that exactly 0, 1, 2, ... minimal cuts occur at once.

    This says how deep failures tend to be: one with a single cut is mended by repairing any one of
    that cut's components. The values come from `MonomialIdeal.lcm_filtration`.

    Parameters
    ----------
    system
        The system, of either kind.
    p
        The components' probabilities; by default, those that the system carries.
    level
        The level to ask about. It may be left out if the system has only one.
    most
        The count at which to stop, which saves much work. The last entry is then the probability of
        so many cuts or more.

    Returns
    -------
    A tuple of probabilities by the number of cuts. The first is the reliability.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.simultaneous_cuts(ar.k_out_of_n(2, 3), 0.9)
    (0.972, 0.027, 0.0, 0.001)
    """
    ideal, table, _ = raw_system(system).side(p, level, "cuts")
    most = ideal.count if most is None else whole_number(most, "most", least=1)
    with advised("Pass a small `most`, such as 3."):
        check("vectors", 20 * most, "room for so many probabilities", "")
        diagrams = ideal.minimal.multiples_of_many(most)
    return tuple(level_masses(diagrams + [Diagram((), 0)] * (most - len(diagrams)), table))
