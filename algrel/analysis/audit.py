"""Judging what another tool reports of one top event, by that report's own definitions.

Its products are the minimal cuts within its limits. Its probability is exact, or an approximation
from those products, and its importance factors come from the same function: with U the value and
p an event's probability, MIF is U(event occurs) - U(it does not), CIF = MIF p / U,
RAW = 1 + MIF (1 - p) / U, DIF = p RAW and RRW = U / (U - p MIF), or 0 where that is infinite.
"""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from algrel import text
from algrel.analysis.claims import judge_value
from algrel.analysis.importance import importance
from algrel.analysis.lookalikes import explained
from algrel.attempts import attempt
from algrel.diagram.core import Array
from algrel.errors import InputError
from algrel.probability.tables import table_of
from algrel.probability.values import Kind, as_float
from algrel.systems.named_sets import MinimalSets
from algrel.systems.system import CoherentSystem, raw_system

Events: TypeAlias = frozenset[Hashable]
Figures: TypeAlias = Mapping[str, str]  # as printed, by the report's names for them

APPROXIMATIONS: dict[str, Callable[[Array], float]] = {
    "rare-event": lambda chances: min(float(chances.sum()), 1.0),
    "mcub": lambda chances: -float(np.expm1(np.log1p(-chances).sum())),
}
_NOISE = 1e-13  # the relative error that a tool's floats may gather
_EPSILON = 2.0**-52
_MOST_DIAGNOSED = 20
_PAST_THE_LIMITS = "it is past the report's own limits"


class Reported(NamedTuple):
    """A report's section on one top event. An event that the model lacks has any other name."""

    approximation: str  # "none", or one of APPROXIMATIONS
    max_size: int | None
    cutoff: str | None
    digits: int  # that every figure has, though its last zeros may not be printed
    summary: Figures
    products: Sequence[tuple[Events, Figures]]
    importance_summary: Figures | None
    factors: Sequence[tuple[Hashable, Figures]]


class Finding(NamedTuple):
    figure: str
    of: str  # which product or event, where the figure is one of many
    claimed: str
    value: str
    ok: bool
    remark: str = ""


class Audit:
    def __init__(
        self, system: CoherentSystem, report: Reported, tolerance: Fraction | None, doubt: float = 0
    ) -> None:
        """`doubt` is how far, relatively, the tool's event probabilities may be from ours."""
        self._system, self._raw = system, raw_system(system)
        self._report, self._tolerance = report, tolerance
        if len(self._raw.levels) > 1 or set(self._raw.tops) - {1}:
            raise InputError("a report is about a fault tree, and this system is not binary")
        self._sets = MinimalSets(self._raw, "cuts", 1, report.max_size)
        figures = [report.summary, *(x for _, x in (*report.products, *report.factors))]
        numbers = report.cutoff is not None or any("probability" in x for x in figures)
        self._tails = self._sets.tails(None) if numbers or report.factors else []
        self._chance = {x: as_float(row[1]) for x, row in zip(self._raw.names, self._tails)}
        self._cuts = self._true_cuts()
        self._noise = _NOISE + doubt * max(map(len, self._cuts), default=1)
        self._chances = np.array([self._product(cut) for cut in self._cuts] if self._tails else [])

    def _product(self, events: Events) -> float:
        return math.prod(self._chance[x] for x in events)

    def _true_cuts(self) -> dict[Events, None]:
        """A cut-off allows a tool to leave cuts out, so those that it kept count too."""
        names, cutoff = self._raw.names, self._report.cutoff
        least = Fraction(Decimal(cutoff)) * (1 + Fraction(_NOISE)) if cutoff else None
        found = self._sets.first(self._tails if least else None, least and min(least, 1))
        cuts = dict.fromkeys(frozenset(names[i] for i in members) for members in found)
        for events, _ in self._report.products if least else ():
            small = len(events) <= (self._report.max_size or len(events))
            if small and events not in cuts and self._fault_of(events) == _PAST_THE_LIMITS:
                cuts[events] = None
        return cuts

    def _fault_of(self, events: Events) -> str:
        """Why a product is not among the cuts. The model itself is asked."""
        raw = self._raw

        def fails(occurring: Events) -> bool:
            state = tuple(int((name in occurring) == raw.failure) for name in raw.names)
            return bool(raw.model.level_of(state)) == raw.failure

        if not events <= set(raw.names):
            return "it has an event that the tree does not"
        if not fails(events):
            return "it is no cut"
        return "it is not minimal" if any(fails(events - {x}) for x in events) else _PAST_THE_LIMITS

    def findings(self) -> Iterator[Finding]:
        with np.errstate(divide="ignore"):
            if "probability" in self._report.summary:
                yield self._probability()
            yield from self._products()
            if self._report.importance_summary is not None:
                yield from self._importance()

    # One figure

    def _count(
        self, figure: str, figures: Figures, value: object, of: str = ""
    ) -> Iterator[Finding]:
        if figure in figures:
            claimed = " ".join(figures[figure].split())
            yield Finding(figure, of, claimed, str(value), claimed == str(value))

    def _number(
        self, figure: str, of: str, claimed: str, value: float, noise: float = 0
    ) -> Finding:
        """It must be the value rounded to its digits, give or take the `noise` of floats."""
        number = Decimal(claimed)
        allowed = noise + self._noise * abs(value)
        if self._tolerance is not None:
            allowed += float(self._tolerance) * abs(value)
        elif number and number.is_finite():
            last = min(int(number.as_tuple().exponent), number.adjusted() + 1 - self._report.digits)
            allowed += float(Decimal(5).scaleb(last - 1))
        ok = abs(float(number) - value) <= allowed
        remark = ""
        if not ok and value and math.isfinite(value):
            remark = f"relative error {abs(float(number) / value - 1):.2g}"
        return Finding(figure, of, claimed, f"{value:.10g}", ok, remark)

    # The three parts

    @cached_property
    def _top(self) -> tuple[float, float]:
        """The probability as the report defines it, and the noise that 1 - x leaves in it."""
        if self._report.approximation == "none":
            return float(self._system.unreliability(self._floats)), 0.0
        noise = _EPSILON * len(self._cuts) if self._report.approximation == "mcub" else 0
        return APPROXIMATIONS[self._report.approximation](self._chances), noise

    @cached_property
    def _floats(self) -> Any:
        return table_of(self._raw.table(None).rows, Kind.FLOAT)

    def _probability(self) -> Finding:
        claimed, how = self._report.summary["probability"], self._report.approximation
        found = self._number("probability", "", claimed, *self._top)
        if how != "none":
            value = attempt(lambda: self._system.unreliability(self._floats))
            if value is not None:
                exact = f"exactly it is {value:.6g}"
                remarks = [found.remark, f"by the approximation {how}", exact]
                return found._replace(remark="; ".join(filter(None, remarks)))
        if found.ok or how != "none" or not Decimal(claimed).is_finite():
            return found
        risk, table = Fraction(self._top[0]), table_of(self._floats.rows, Kind.FRACTION)
        digits = max(self._report.digits, len(Decimal(claimed).as_tuple().digits))
        claimed = f"{Decimal(claimed):.{digits - 1}e}"
        verdict = judge_value(claimed, risk)
        verdict = explained(verdict, claimed, risk, self._raw, table, 1, "cuts", None)
        instead = f"; it fits {verdict.instead}" if verdict.instead else ""
        return found._replace(remark=found.remark + instead)

    def _products(self) -> Iterator[Finding]:
        report, cuts = self._report, self._cuts
        sizes = Counter(max(len(cut), 1) for cut in cuts)
        by_size = " ".join(str(sizes[size]) for size in range(1, max(sizes, default=0) + 1))
        yield from self._count("products", report.summary, len(cuts))
        yield from self._count("distribution", report.summary, by_size)
        yield from self._count("basic-events", report.summary, len(frozenset().union(*cuts)))
        seen, total, diagnosed = set(), float(self._chances.sum()), 0
        for events, figures in report.products:
            of, ok = _named(events), events in cuts and events not in seen
            fault = "" if ok else "it is listed twice" if events in cuts else "it is not among them"
            if events not in cuts and (diagnosed := diagnosed + 1) <= _MOST_DIAGNOSED:
                fault = self._fault_of(events)
            yield Finding("minimal cuts", of, "listed", "listed" if ok else "not", ok, fault)
            seen.add(events)
            if not ok:
                continue
            yield from self._count("order", figures, max(len(events), 1), of)
            if "probability" in figures:
                yield self._number(
                    "cut's probability", of, figures["probability"], self._product(events)
                )
            if "contribution" in figures and total:
                yield self._number(
                    "contribution", of, figures["contribution"], self._product(events) / total
                )
        for events in cuts:
            if events not in seen:
                yield Finding(
                    "minimal cuts", _named(events), "not", "listed", False, "it is missing"
                )

    def _slopes(self, holders: Mapping[Hashable, list[int]]) -> Mapping[Hashable, Any]:
        if self._report.approximation == "none":
            return importance(self._system, self._floats)
        top, cuts, slopes = APPROXIMATIONS[self._report.approximation], list(self._cuts), {}
        for event, places in holders.items():
            occurs, never = self._chances.copy(), self._chances.copy()
            occurs[places], never[places] = [self._product(cuts[i] - {event}) for i in places], 0
            slopes[event] = top(occurs) - top(never)
        return slopes

    def _importance(self) -> Iterator[Finding]:
        holders: dict[Hashable, list[int]] = {}
        for place, cut in enumerate(self._cuts):
            for event in cut:
                holders.setdefault(event, []).append(place)
        report, listed = self._report, Counter(event for event, _ in self._report.factors)
        for count in self._count("basic-events", report.importance_summary or {}, len(listed)):
            yield count._replace(figure="events with factors")
        for event in holders.keys() - listed.keys():
            yield Finding("importance", text.label(event), "not", "listed", False, "it is missing")
        slopes = self._slopes(holders) if report.factors else {}
        for event, figures in report.factors:
            of = text.label(event)
            if event not in self._chance or listed[event] > 1:
                fault = (
                    "it is listed twice" if event in self._chance else "the tree has no such event"
                )
                yield Finding("importance", of, "listed", "not", False, fault)
                continue
            yield from self._count("occurrence", figures, len(holders.get(event, ())), of)
            yield from self._factors(of, figures, self._chance[event], slopes.get(event, 0.0))

    def _factors(self, of: str, figures: Figures, p: float, slope: float) -> Iterator[Finding]:
        top, noise = self._top
        noise = 2 * noise + self._noise * (top + (1 - p) * slope)  # MIF is a difference
        values = {"probability": (p, 0.0), "MIF": (slope, noise)}
        if top:
            raw, share = 1 + (1 - p) * slope / top, (noise + self._top[1] * slope / top) / top
            values |= {
                "CIF": (p * slope / top, p * share),
                "RAW": (raw, share),
                "DIF": (p * raw, p * share),
            }
            rest, doubt = 1 - p * slope / top, p * share + self._noise
            if rest > 2 * doubt:
                values["RRW"] = 1 / rest, 2 * doubt / rest**2
            elif "RRW" in figures:
                claimed = figures["RRW"]
                ok = not 0 < abs(float(claimed)) < 0.25 / doubt
                yield Finding("RRW", of, claimed, "infinite", ok)
        for name, (value, doubt) in values.items():
            if name in figures:
                figure = "event's probability" if name == "probability" else name
                yield self._number(figure, of, figures[name], value, doubt)


def _named(events: Events) -> str:
    return "{" + ", ".join(sorted(map(text.label, events))) + "}"
