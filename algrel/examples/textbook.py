"""The paper's worked examples, and two classics."""

from collections.abc import Callable
from fractions import Fraction

from algrel.diagram.core import Vector
from algrel.models.families import k_out_of_n, parallel, series
from algrel.models.networks import network
from algrel.models.topology import Link, Topology
from algrel.systems.system import CoherentSystem


def series_g() -> CoherentSystem:
    """A series:G system of three components with three states. A worked example of the paper.

    Returns
    -------
    The system, with its probabilities.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.examples.series_g().reliability(level=2)
    Fraction(21, 50)
    """
    tails = [("0.8", "0.75"), ("0.9", "0.8"), ("0.75", "0.7")]
    return series(3, max_state=2).with_probabilities(tails)


def parallel_f() -> CoherentSystem:
    """A parallel:F system of three components with three states. A worked example of the paper.

    Returns
    -------
    The system, with its probabilities.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.examples.parallel_f().unreliability(level=1)
    Fraction(29, 50)
    """
    tails = [("0.25", "0.2"), ("0.2", "0.1"), ("0.3", "0.25")]
    return parallel(3, kind="F", max_state=2).with_probabilities(tails)


def binary_series() -> CoherentSystem:
    """Three binary components in series. The paper's worked example of duality.

    Returns
    -------
    The system, with its probabilities.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.examples.binary_series().dual_ideal()
    MonomialIdeal('x1, x2, x3')
    """
    return series(3).with_probabilities(["0.8", "0.9", "0.75"])


def bridge() -> CoherentSystem:
    """The five-link bridge from s to t, with the middle link a-b. A classic; no probabilities.

    Returns
    -------
    The system, without probabilities.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.examples.bridge().components
    (('s', 'a'), ('s', 'b'), ('a', 'b'), ('a', 't'), ('b', 't'))
    """
    return network(Topology([Link(*ends) for ends in ("sa", "sb", "ab", "at", "bt")]), "s", "t")


def double_bridge() -> CoherentSystem:
    """The double bridge from s to t, as in the paper; no probabilities. Its links x1..x8 are s-a,
    s-b, s-c, a-b, b-c, a-t, b-t and c-t. The paper's cut ideal is its dual ideal.

    Returns
    -------
    The system, without probabilities.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.examples.double_bridge().count_minimal_cuts()
    8
    """
    ends = ("sa", "sb", "sc", "ab", "bc", "at", "bt", "ct")
    links = [Link(pair[0], pair[1], f"x{i}") for i, pair in enumerate(ends, 1)]
    return network(Topology(links), "s", "t")


def common_cause() -> tuple[CoherentSystem, Callable[[Vector], Fraction]]:
    """A 2-out-of-3:F system and its joint survival function, for `dependent_reliability`. A shock
    fails all three pumps with probability 1/100; apart from that each fails alone with
    probability 1/10. The figures are made up.

    Returns
    -------
    The system and its joint survival function.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.dependent_reliability(*ar.examples.common_cause())
    Fraction(24057, 25000)
    """
    return k_out_of_n(2, ["pump1", "pump2", "pump3"], kind="F"), _all_failed


def _all_failed(vector: Vector) -> Fraction:
    shock, alone = Fraction(1, 100), Fraction(1, 10)
    return shock + (1 - shock) * alone ** sum(vector)
