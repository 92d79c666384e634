"""Judging a claim to list all the minimal paths or cuts."""

from collections.abc import Iterable, Mapping
from typing import Any

from algrel import text
from algrel.algebra.vectors import as_tuples
from algrel.analysis.claims import Verdict
from algrel.diagram.core import Vector
from algrel.errors import InputError
from algrel.probability.labelled import as_sequence, is_frame, names_in
from algrel.probability.values import is_sympy
from algrel.systems.raw import RawSystem


def is_list(claim: object) -> bool:
    return isinstance(claim, Iterable) and not isinstance(claim, str) and not is_sympy(claim)


def judge_vectors(claim: Any, system: RawSystem, level: int) -> Verdict:
    if not isinstance(claim, Mapping):
        listed = _items(claim)
        verdicts = [_judge_side(listed, system, level, side) for side in ("paths", "cuts")]
        return min(verdicts, key=lambda v: (not v.ok, len(v.extra), len(v.missing)))
    if len(claim) != 1 or not {"paths", "cuts"} >= set(claim):
        raise InputError(
            f'a list is claimed as {{"paths": ...}} or {{"cuts": ...}}, not {text.show(claim)}'
        )
    ((side, listed),) = claim.items()
    return _judge_side(listed, system, level, side)


def faults_in(verdict: Verdict, system: RawSystem) -> list[list[str]]:
    """A row for each way in which a list is wrong, with its first few sets."""

    def shown(vector: Vector) -> str:
        if system.components.anonymous or set(system.tops) - {1}:
            return text.show(vector)
        member = int(verdict.kind == system.own_side)
        names = (text.readable(name) for name, k in zip(system.names, vector) if k == member)
        return text.shorten("{" + ", ".join(names) + "}", 200)

    kinds = {"missing": verdict.missing, "extra": verdict.extra, "not minimal": verdict.not_minimal}
    return [
        [x, text.listing([*map(shown, sets[:3])], len(sets), 3)]
        for x, sets in kinds.items()
        if sets
    ]


def _items(listed: Any) -> list[Any]:
    """A data frame gives its rows."""
    return [row for _, row in listed.iterrows()] if is_frame(listed) else list(listed)


def _vector(item: Any, system: RawSystem, side: str) -> Vector:
    """A vector, or the set of the components that a path or cut consists of."""
    cells = as_sequence(item) or ()
    named = any(isinstance(cell, str | tuple) for cell in cells)
    if not named and not isinstance(item, set | frozenset | Mapping):
        return system.state(item)
    own = side == system.own_side
    states = item if isinstance(item, Mapping) else dict.fromkeys(names_in(item), int(own))
    given = system.components.by_position(states)
    return system.state([given.get(i, 0 if own else top) for i, top in enumerate(system.tops)])


def _judge_side(listed: Any, system: RawSystem, level: int, side: str) -> Verdict:
    if not is_list(listed):
        raise InputError(f"the claimed {side} must be a list, not {text.show(listed)}")
    claimed = dict.fromkeys(_vector(item, system, side) for item in _items(listed))
    true = dict.fromkeys(as_tuples(system.vectors(side, level)))
    own = side == system.own_side
    genuine = {v: (system.model.level_of(v) >= level) == own for v in claimed if v not in true}
    missing = tuple(v for v in true if v not in claimed)
    extra = tuple(v for v in genuine if not genuine[v])
    loose = tuple(v for v in genuine if genuine[v])
    ok = not (missing or genuine)
    summary = f"exactly the {text.count(len(true))} minimal {side}"
    if not ok:
        summary = (
            f"not the minimal {side}: {len(missing)} missing, {len(extra)} not a {side[:-1]}, "
            f"{len(loose)} not minimal"
        )
    return Verdict(side, ok, summary, missing=missing, extra=extra, not_minimal=loose)
