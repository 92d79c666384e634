"""Multi-state systems from the literature, among them what could be recovered of Table 1.

The paper prints no data for that table. Its rows Army Battle Plan and Bin. S-P could not be
recovered, so they are not here.
"""

from algrel.models.composition import component, total
from algrel.models.families import consecutive_k_out_of_n, generalized_k_out_of_n, series
from algrel.models.functions import from_structure_function
from algrel.models.networks import flow_network
from algrel.models.topology import Link, Topology
from algrel.probability.entries import Entry, pmf
from algrel.systems.system import CoherentSystem


def _masses(*rows: str) -> list[Entry]:
    return [pmf(row.split()) for row in rows]


_FOUR_STATES = pmf("0.1", "0.3", "0.4", "0.2")


def max_min_times() -> CoherentSystem:
    """(max(x1, x2) + min(x3, x4)) * x5, a row of the paper's Table 1. The inputs are recalled from
    the textbook example, which was not opened; the generator counts match the table unfitted.

    Returns
    -------
    The system, with its probabilities.

    Examples
    --------
    >>> import algrel as ar
    >>> s = ar.examples.max_min_times()
    >>> [s.count_minimal_paths(level) for level in s.levels]
    [4, 3, 4, 3, 2, 1]
    """
    system = from_structure_function(
        lambda x: (max(x[0], x[1]) + min(x[2], x[3])) * x[4],
        values=[(5, 8, 12), (8, 10), (0, 2), (0, 3, 5), (1, 1.5)],
    )
    return system.with_probabilities(_masses(".6 .3 .1", ".7 .3", ".6 .4", ".1 .5 .4", ".5 .5"))


def bridge_flow() -> CoherentSystem:
    """The greatest flow across a bridge; level 3 is a row of the paper's Table 1. The inputs are
    from the public repository MuhammadElgamal/SFN_reliability_evaluation, and are taken to be the
    paper's because the capacities and the generator count match.

    Returns
    -------
    The system, with its probabilities.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.examples.bridge_flow().reliability(level=3)
    Fraction(122283, 200000)
    """
    masses = _masses(".05 .1 .25 .6", ".1 .9", ".1 .3 .6", ".1 .9", ".05 .25 .7")
    links = [
        Link(ends[0], ends[1], None, row, len(row.values) - 1)
        for ends, row in zip(("sa", "sb", "at", "ab", "bt"), masses)
    ]
    return flow_network(Topology(links), "s", "t")


def consecutive_stand_in() -> CoherentSystem:
    """A multi-state consecutive system, standing in for a row of the paper's Table 1. Its structure
    was fitted to the row's generator counts, and the probabilities are made up.

    Returns
    -------
    The system, with its probabilities.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.examples.consecutive_stand_in().minimal_paths(2)
    ((2, 2, 1), (1, 2, 2))
    """
    return consecutive_k_out_of_n((3, 2, 3), 3, rule="all").with_probabilities(_FOUR_STATES)


def binary_imaged_stand_in() -> CoherentSystem:
    """A dominant binary-imaged system, standing in for a row of the paper's Table 1. Its structure
    was fitted to the row's generator counts, and the probabilities are made up.

    Returns
    -------
    The system, with its probabilities.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.examples.binary_imaged_stand_in().minimal_paths(2)
    ((2, 2, 0), (0, 2, 2))
    """
    return consecutive_k_out_of_n((1, 2, 3), 3).with_probabilities(_FOUR_STATES)


def generalized_increasing() -> CoherentSystem:
    """Generalized (1, 2, 3)-out-of-3:G. Recalled from the literature; the source was not opened.

    Returns
    -------
    The system, with its probabilities.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.examples.generalized_increasing().reliability(level=2)
    Fraction(81, 125)
    """
    return generalized_k_out_of_n((1, 2, 3), 3).with_probabilities(_FOUR_STATES)


def generalized_decreasing() -> CoherentSystem:
    """Generalized (4, 3, 2, 1)-out-of-4:G. Recalled from the literature; the source was not opened.

    Returns
    -------
    The system, with its probabilities.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.examples.generalized_decreasing().reliability(level=1)
    Fraction(8669, 10000)
    """
    return generalized_k_out_of_n((4, 3, 2, 1), 4).with_probabilities(*_masses(".1 .2 .3 .3 .1"))


def generalized_non_identical() -> CoherentSystem:
    """Generalized (3, 2, 2)-out-of-3:G with unlike components. Recalled from the literature; the
    source was not opened.

    Returns
    -------
    The system, with its probabilities.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.examples.generalized_non_identical().reliability(level=1)
    Fraction(89, 100)
    """
    masses = _masses(".1 .2 .3 .4", ".1 .1 .2 .6", ".1 .2 .4 .3")
    return generalized_k_out_of_n((3, 2, 2), 3).with_probabilities(masses)


def three_pipes() -> CoherentSystem:
    """Two pipes side by side that feed a third: min(g1 + g2, g3). Inputs and results are from the
    tests of MultiStateSystems.jl, which credits Lisnianski, Frenkel and Ding (2010).

    Returns
    -------
    The system, with its probabilities.

    Examples
    --------
    >>> import algrel as ar
    >>> s = ar.examples.three_pipes()
    >>> s.reliability(level=s.level_for(1800))
    Fraction(1280, 1447)
    """
    first = component("g1", "100/107", values=(0, 1500))
    second = component("g2", "8/9", values=(0, 2000))
    third = component("g3", pmf("7/1447", "120/1447", "1320/1447"), values=(0, 1800, 4000))
    return series(total(first, second), third)
