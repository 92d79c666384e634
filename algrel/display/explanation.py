"""The paper's method, worked out as at a blackboard."""

from __future__ import annotations

from algrel.aliases import Probabilities
from algrel.display import probability_steps, resolution_steps
from algrel.display.derivation import Derivation, Step
from algrel.display.ideal_steps import IdealSteps
from algrel.display.notation import Notation
from algrel.errors import InputError
from algrel.limits import check_listing
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Kind
from algrel.systems.bounds import Bounds
from algrel.systems.probabilities import Side
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system


def explain(
    system: CoherentSystem,
    p: Probabilities | None = None,
    level: int | None = None,
    resolution: str = "mayer-vietoris",
    side: str = "auto",
) -> Derivation:
    """Work out the reliability of a small system step by step, as at a blackboard.

    The derivation lists the minimal paths, finds the cuts from them, makes the first pivots of the
    tree, turns a summand into a product of probabilities, and ends with the bounds and the exact
    result. Long lists are cut short. On the side of the cuts, a symbol p gives way to q = 1 - p.

    Parameters
    ----------
    system
        The system to explain.
    p
        The probabilities, as numbers or symbols. By default they are the system's own. If it has
        none, binary components share one symbol, and others get those of `symbols()`.
    level
        The level to explain, if the system has several.
    resolution
        The resolution that gives the summands. Only "mayer-vietoris" has pivots to show.
    side
        The ideal to resolve: "paths", "cuts", or "auto" for the one with fewer generators.

    Returns
    -------
    The steps, which print as text and are typeset in a notebook.

    References
    ----------
    Bigatti, Pascual-Ortigosa and Sáenz-de-Cabezón, *A C++ class for multi-state algebraic
    reliability computations*, arXiv:2109.08458.

    Examples
    --------
    >>> import algrel as ar
    >>> "R = 0.972" in ar.explain(ar.k_out_of_n(2, 3), "0.9").text
    True
    """
    raw = raw_system(system)
    level, table = raw.level(level), _exact_table(system, p)
    chosen, notation = raw.side(table, level, side), Notation(raw.names)
    later = _resolved(raw, chosen, resolution, notation)
    steps = IdealSteps(raw, level, notation)
    return Derivation(
        [
            steps.introduction(table),
            steps.minimal_sets(),
            steps.ideal(),
            steps.duality(),
            steps.side(chosen.name, by_rule=side == "auto"),
            *later,
        ]
    )


def _exact_table(system: CoherentSystem, p: Probabilities | None) -> Table:
    raw = raw_system(system)
    if p is None and not raw.rows:
        import sympy

        binary = set(raw.tops) <= {1}
        p = sympy.Symbol("q" if raw.failure else "p") if binary else system.symbols()
    table = raw.table(p)
    if table.kind in (Kind.ARRAY, Kind.BALL):
        raise InputError("a derivation needs numbers or symbols, not arrays or balls")
    return table if table.kind == Kind.SYMPY else table_of(table.rows, Kind.FRACTION)


def _resolved(system: RawSystem, side: Side, resolution: str, notation: Notation) -> list[Step]:
    """The steps after the side is chosen. One that would have nothing to show is left out."""
    ideal, free = side.ideal, side.ideal.resolution(resolution)
    check_listing(free.summands(), ideal.n, "summands to explain", "Ask for the bounds.")
    # The deepest degree first, so that the others come from the same tree.
    modules = [free.multidegrees(i) for i in reversed(range(len(free.ranks(None))))][::-1]
    working = probability_steps.in_suitable_symbols(system, side)
    sums = working.side.table.evaluate(lambda tails, one: free.sums(tails, one, None))
    quantity = "reliability" if side.name == "paths" else "unreliability"
    bounds = Bounds(working.side, resolution, quantity, None)
    reliability = Bounds(side, resolution, "reliability", None).lower

    steps = []
    if free.title == ideal.tree.title and ideal.count > 1:
        letter = "I" if side.name == system.own_side else "J"
        steps.append(resolution_steps.first_pivots(ideal, letter, notation))
    steps.append(resolution_steps.summands(modules, free.title, ideal.count, notation))
    if modules:
        steps.append(resolution_steps.numerator(modules, notation))
        steps.append(probability_steps.one_summand(system, working, modules, notation))
    if len(sums) > 1:
        steps += [probability_steps.sums_by_degree(sums), probability_steps.truncations(bounds)]
    return [*steps, probability_steps.result(working, sums, bounds.lower, reliability)]
