"""Importance measures. They are worked out with states that measure performance."""

from __future__ import annotations

from itertools import islice

from flint import fmpq

from algrel.algebra.frozen import kept
from algrel.algebra.raw import RawIdeal
from algrel.aliases import Name, Probabilities, Result
from algrel.diagram.core import Diagram
from algrel.diagram.folds import gradient
from algrel.limits import check
from algrel.probability.entries import pmf
from algrel.probability.tables import Table
from algrel.probability.values import Kind, Value, as_fraction
from algrel.systems.probabilities import CANCELLATION, choice
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import show

MEASURES = (
    "birnbaum",
    "structural",
    "criticality",
    "fussell-vesely",
    "risk-achievement",
    "risk-reduction",
    "diagnostic",
)
_SYNONYMS = {
    "raw": "risk-achievement",
    "rrw": "risk-reduction",
    "dif": "diagnostic",
    "diagnosis": "diagnostic",
    "posterior": "diagnostic",
}

# A float derivative this much smaller than its terms is left with fewer than nine digits.
_LOST = 1e-6


def importance(
    system: CoherentSystem,
    p: Probabilities | None = None,
    measure: str = "birnbaum",
    level: int | None = None,
) -> dict[Name, Result | tuple[Result, ...]]:
    """Measure how much each component matters to the system.

    Each measure is about a step between two neighbouring states of a component. Call the better of
    the two "up" and the worse "down". Let Q be the probability that the component is down or worse,
    and U the system's unreliability.

    ================== ========================================================================
    birnbaum           B = U(component held down) - U(component held up)
    structural         B when all states are equally likely; `p` is not used
    criticality        B Q / U
    fussell-vesely     P(a minimal cut occurs in which the component is down) / U, exactly
    risk-achievement   U(component held down) / U
    risk-reduction     U / U(component held up)
    diagnostic         P(the component is down or worse | the system has failed)
    ================== ========================================================================

    A zero denominator gives infinity, and 0/0 is an error.

    Parameters
    ----------
    system
        The system, of either kind.
    p
        The components' probabilities; by default, those that the system carries.
    measure
        One of the names in the table.
    level
        The level to ask about. It may be left out if the system has only one.

    Returns
    -------
    A dictionary from each component to its importance. A multi-state component has a tuple, with an
    entry for each k = 1..top, which is about the step between the states k - 1 and k.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.importance(ar.examples.bridge(), "9/10")["a", "b"]
    Fraction(81, 5000)
    >>> ar.importance(ar.series("a", ar.parallel("b", "c")), measure="structural")
    {'a': Fraction(3, 4), 'b': Fraction(1, 4), 'c': Fraction(1, 4)}

    References
    ----------
    Birnbaum (1969), *On the importance of different components in a multicomponent system*.
    """
    raw = raw_system(system)
    if isinstance(measure, str):
        measure = measure.lower().replace("_", "-").replace(" ", "-")
        measure = _SYNONYMS.get(measure, measure)
    if choice(measure, MEASURES, "measure") == "structural":
        check("states", sum(system.max_states), "states of the components", "Use fewer states.")
        even = {top: pmf([as_fraction(fmpq(1, top + 1))] * (top + 1)) for top in system.max_states}
        p, measure = [even[top] for top in system.max_states], "birnbaum"
    paths, table, _ = raw.side(p, level, "paths")
    cuts = raw.ideal("cuts", level)

    def compute(table: Table) -> list[Value]:
        if measure == "fussell-vesely":
            return _fussell_vesely(raw, cuts, table.mirrored())
        return _from_birnbaum(raw, paths.diagram, table, measure)

    values = iter(table.pointwise(compute))
    rows = [tuple(islice(values, top))[:: -1 if raw.failure else 1] for top in system.max_states]
    return {name: row if len(row) > 1 else row[0] for name, row in zip(raw.names, rows)}


def _what(system: RawSystem, measure: str, i: int) -> str:
    return f"the {measure} importance of {show(system.names[i])}"


def birnbaum(diagram: Diagram, table: Table) -> tuple[dict[gradient.Power, Value], bool]:
    """The derivatives that are not zero by structure, and whether floats have lost their digits."""
    doubtful = False
    found: list[Value]
    if table.kind == Kind.FLOAT:
        values, sizes = gradient.in_floats(diagram, table.branch_masses)
        found, doubtful = values.tolist(), bool((values < sizes * _LOST).any())
    elif table.kind < Kind.FLOAT:
        tops, bottom = gradient.in_rationals(diagram, table.branch_masses)
        found = [fmpq(top, bottom) for top in tops]
    else:
        if table.kind == Kind.SYMPY:
            table.probability(diagram)  # which refuses quickly if the terms are too many
        found = gradient.in_objects(diagram, table.branch_masses, table.one)
    return dict(zip(gradient.powers_of(diagram), found)), doubtful


def _from_birnbaum(system: RawSystem, diagram: Diagram, table: Table, measure: str) -> list[Value]:
    derivatives, doubtful = birnbaum(diagram, table)
    zero = 0.0 if table.kind == Kind.FLOAT else table.one * 0
    steps = [(i, k) for i, top in enumerate(system.tops) for k in range(1, top + 1)]
    if measure == "birnbaum" and not doubtful:
        return [table.export(derivatives.get(step, zero)) for step in steps]

    risk = table.probability(diagram, inside=False)
    pairs = []
    for i, k in steps:
        masses = table.masses[i]
        if measure in ("birnbaum", "criticality"):
            slope = derivatives.get((i, k), zero)
            pairs.append(
                (slope, zero + 1) if measure == "birnbaum" else (slope * sum(masses[:k]), risk)
            )
            continue
        slopes = [(j, derivatives[i, j]) for j in range(len(masses)) if (i, j) in derivatives]
        if measure == "diagnostic":  # both happen as if independent, plus their covariance
            parts = (b * sum(masses[: min(j, k)]) * sum(masses[max(j, k) :]) for j, b in slopes)
            pairs.append((sum(parts, risk * sum(masses[:k])), risk))
            continue
        # U is linear in the tails, and holding a state sets each of them to 0 or 1.
        state = k - (measure == "risk-achievement")
        lost = sum((slope * sum(masses[j:]) for j, slope in slopes if j > state), zero)
        gained = sum((slope * sum(masses[:j]) for j, slope in slopes if j <= state), zero)
        held = risk + lost - gained
        doubtful |= table.kind == Kind.FLOAT and held < gained * CANCELLATION
        pairs.append((held, risk) if state < k else (risk, held))
    if doubtful or _underflows(table, risk, [x for pair in pairs for x in pair]):
        return table.repaired(
            [], True, lambda exact: _from_birnbaum(system, diagram, exact, measure)
        )
    return [table.ratio(*pair, _what(system, measure, i)) for (i, _), pair in zip(steps, pairs)]


def _fussell_vesely(system: RawSystem, cuts: RawIdeal, table: Table) -> list[Value]:
    """Here `table` is of failure states."""
    through = kept(cuts, "by power", cuts.minimal.ideals_by_power)
    risk = table.probability(cuts.diagram)
    steps = [(i, k) for i, top in enumerate(system.tops) for k in range(top, 0, -1)]
    parts = [table.probability(through.get(step, Diagram((), 0))) for step in steps]
    if _underflows(table, risk, parts):
        return table.repaired([], True, lambda exact: _fussell_vesely(system, cuts, exact))
    names = (_what(system, "fussell-vesely", i) for i, _ in steps)
    return [table.ratio(part, risk, what) for part, what in zip(parts, names)]


def _underflows(table: Table, risk: Value, parts: list[Value]) -> bool:
    """Whether floats may have lost a part whose ratio to the risk is far from negligible."""
    return table.kind == Kind.FLOAT and risk < 1e-30 and min([risk, *parts]) < 1e-290
