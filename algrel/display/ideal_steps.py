"""The first half of a derivation: from a system to its two ideals, and the choice between them."""

from collections.abc import Sequence

import numpy as np

from algrel import text
from algrel.algebra.vectors import as_tuples, minimalised
from algrel.diagram.core import Vector
from algrel.display.derivation import Formula, Step
from algrel.display.members import members_text
from algrel.display.notation import MEET, MOST, Notation, equals, indexed, joined, remark, word
from algrel.probability.tables import Table
from algrel.systems.bounds import brief
from algrel.systems.probabilities import OTHER_SIDE
from algrel.systems.raw import BARE_MEANS_FAILURE, RawSystem

_MOST_MEETS = 4  # intersections that are worked out one by one
_MOST_PRODUCTS = 400  # in one of them


class IdealSteps:
    """I is the ideal of the system's own side, and J is its Alexander dual."""

    def __init__(self, system: RawSystem, level: int, notation: Notation) -> None:
        self.system, self.level, self.notation = system, level, notation
        self.own, self.other = system.own_side, OTHER_SIDE[system.own_side]
        self.is_binary = set(system.tops) <= {1}
        self.has_levels = len(system.levels) > 1

    def _event(self, side: str) -> str:
        """What the system does at the states of a side."""
        if not self.has_levels:
            return "works" if side == "paths" else "fails"
        return f"{'reaches' if side == self.own else 'stays below'} level {self.level}"

    def _generators(self, side: str) -> tuple[tuple[Vector, ...], int]:
        ideal = self.system.ideal(side, self.level)
        return as_tuples(ideal.first(MOST)), ideal.count

    def introduction(self, table: Table) -> Step:
        system, n = self.system, len(self.system.names)
        prose = f"The system has {text.number_of(n, 'component')}"
        prose += ", independent of each other. " if n > 1 else ". "
        if self.is_binary:
            bad, good = ("1", "0") if system.failure else ("0", "1")
            prose += f"A component is in state {good} if it works, and {bad} if it has failed. "
            heading = "P(has failed)" if system.failure else "P(works)"
        else:
            prose += f"A higher state is a {'worse' if system.failure else 'better'} one. "
            heading = "P(state >= 1), ..."
        prose += (
            f"R is the probability that the system {self._event('paths')}, and U that it does not."
        )
        if system.failure:
            prose += " " + BARE_MEANS_FAILURE
        rows = [["variable", "component", "states", heading]]
        for variable, name, tails in zip(self.notation.variables, system.names[:MOST], table.tails):
            top = len(tails) - 1
            shown = text.listing([brief(table.export(t)) for t in tails[1:7]], top, most=6)
            rows.append([variable, text.shorten(text.readable(name), 34), f"0..{top}", shown])
        rows = _cut_short(rows, n)
        if self.is_binary:
            rows = [[*row[:2], row[3]] for row in rows]
        if self.notation.variables == system.names:
            rows = [row[1:] for row in rows]
        return Step("The system", prose, table=rows if n else ())

    def _table(self, side: str) -> Sequence[Sequence[str]]:
        """The minimal paths or cuts: by name, as states of the system, and as monomials."""
        vectors, total = self._generators(side)
        rows = [[f"minimal {side[:-1]}", "state"]]
        for vector in vectors:
            state = vector if side == self.own else np.subtract(self.system.tops, vector).tolist()
            members = {i: state[i] for i, k in enumerate(vector) if k}
            names = members_text(self.system, members, at_least=side == self.own)
            rows.append([text.shorten(names, 160), " ".join(map(str, state))])
        if len(self.system.names) > 16:
            rows = [row[:1] for row in rows]
        return _cut_short(rows, total) if total else ()

    def minimal_sets(self) -> Step:
        noun, event = self.own[:-1], self._event(self.own)
        if self.is_binary:
            sort = "failed" if self.system.failure else "working"
            prose = f"A minimal {noun} is a set of {sort} components with which the system {event}"
            prose += ", and from which none can be spared. "
        else:
            prose = f"A minimal {noun} is a state at which the system {event}, and in which no "
            prose += "component can be any lower. "
        total = self._generators(self.own)[1]
        prose += f"This system has {text.number_of(total, 'minimal ' + noun)}."
        return Step(f"Minimal {self.own}", prose, table=self._table(self.own))

    def ideal(self) -> Step:
        prose = (
            "Write a state as a monomial, with each component's state as its exponent. The system "
            f"{self._event(self.own)} exactly when that monomial is a multiple of a minimal "
            f"{self.own[:-1]}'s. Those multiples form the ideal I."
        )
        ideal = self.notation.ideal(*self._generators(self.own))
        return Step("The ideal", prose, [Formula(word("I"), equals(ideal))])

    def duality(self) -> Step:
        noun, verb = self.own[:-1], "works" if self.system.failure else "has failed"
        prose = f"The system {self._event(self.other)} when every minimal {noun} is "
        prose += "prevented. " if self.system.failure else "broken. "
        if self.is_binary:
            undo = "prevent" if self.system.failure else "break"
            prose += (
                f"In the ideal J of those states, let a variable mean that its component {verb}. "
                f"One such member is enough to {undo} a {noun}, so each {noun} gives the ideal of "
                "its variables. "
            )
        else:
            prose += (
                "In the ideal J of those states, let an exponent count the steps down from a "
                "component's top state. If a "
                f"{noun} needs the state k of a component whose top is m, then m + 1 - k steps "
                f"down rule it out, so each {noun} gives an ideal of such powers. "
            )
        vectors, total = self._generators(self.own)
        if total > 1:
            prose += (
                "Intersect these ideals one at a time: take the least common multiple of each "
                "pair of generators, and drop any that is a multiple of another. "
            )
        prose += "The result, J, is the Alexander dual of I, and its generators are the minimal "
        prose += f"{self.other}."
        dual = self.notation.ideal(*self._generators(self.other))
        formulas = self._meets(vectors, total)
        if len(formulas) == total > 0:
            last = formulas.pop().pieces
            formulas.append(Formula(word("J"), last))
        else:
            notes = [remark(f"after all {text.count(total)} {self.own}")] if total > 1 else []
            formulas.append(Formula(word("J"), [*equals(dual), *notes]))
        title = f"From the {self.own} to the {self.other}"
        return Step(title, prose, formulas, self._table(self.other))

    def _meets(self, vectors: Sequence[Vector], total: int) -> list[Formula]:
        """J1, J2, ...: the dual of the first generator, of the first two, and so on."""
        formulas: list[Formula] = []
        so_far = np.zeros((1, len(self.system.tops)), int)
        for number, vector in enumerate(vectors[: _MOST_MEETS - (total > _MOST_MEETS)], 1):
            members = np.flatnonzero(vector)
            if not 0 < len(members) * len(so_far) <= _MOST_PRODUCTS:
                break
            powers = np.zeros((len(members), len(vector)), int)
            powers[range(len(members)), members] = (
                np.subtract(self.system.tops, vector)[members] + 1
            )
            so_far = minimalised(np.maximum(so_far[:, None], powers).reshape(-1, len(vector)))
            pieces = equals(self.notation.ideal(as_tuples(so_far)))
            if number > 1:
                first, *rest = self.notation.ideal(as_tuples(powers))
                pieces = [joined(word("="), indexed("J", number - 1), MEET, first), *rest, *pieces]
            formulas.append(Formula(indexed("J", number), pieces))
        return formulas

    def side(self, chosen: str, by_rule: bool) -> Step:
        paths, cuts = (self.system.ideal(side, self.level).count for side in ("paths", "cuts"))
        prose = (
            f"The system has {text.number_of(paths, 'minimal path')} and "
            f"{text.number_of(cuts, 'minimal cut')}. "
        )
        if not by_rule:
            prose += "As asked, we"
        elif paths == cuts:
            prose += "Neither side has fewer generators, so we"
        else:
            prose += "Fewer generators usually give fewer summands, so we"
        letter, quantity = "I" if chosen == self.own else "J", "R" if chosen == "paths" else "U"
        prose += f" work with the {chosen}. The probability of their ideal {letter} is {quantity}."
        return Step("The side", prose)


def _cut_short(rows: list[list[str]], total: int) -> list[list[str]]:
    if total < len(rows):  # which count the header
        return rows
    blanks = [""] * (len(rows[0]) - 1)
    return [*rows, [f"... ({text.count(total)} in all)", *blanks]]
