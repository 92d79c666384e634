"""The layout of `algrel report`. Prose wraps between words; a number or a command never does."""

import textwrap
from collections.abc import Callable, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

from algrel import examples, text
from algrel.analysis.enclosure import in_words
from algrel.analysis.polynomial import failure_coefficients
from algrel.cli.again import command_line
from algrel.cli.printer import (
    Printer,
    count_for_json,
    enclosure_for_json,
    for_json,
    readable,
    screen_width,
)
from algrel.cli.results import levels_of
from algrel.display.findings import Findings, description, findings, middle_level, values
from algrel.display.highlights import most_important, smallest_cuts, telling_bounds
from algrel.errors import LimitError
from algrel.formats.saving import PAGES, check_suffix, save
from algrel.probability.values import Value, is_sympy
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system

_MOST_LEVELS = 8
_NARROWEST, _WIDEST = 72, 100
_LABEL = 15  # the width of the words before a value
_MEASURES = {
    "criticality": "criticality: the share of system failures that each decides",
    "structural": "structural importance: the share of states that each decides",
}


def write_page(system: CoherentSystem, out: Printer, level: int | None, output: str) -> None:
    from algrel.display.page.report import report

    check_suffix(Path(output), "a report", PAGES)
    page = report(system, level=level)
    save(page, output)
    out.data |= {"written": output, "left_out": page.left_out}
    out.line(f"wrote {text.printable(output)}")
    for part, reason in page.left_out.items():
        out.line(f"left out: {part} ({reason})")


def print_report(system: CoherentSystem, out: Printer, level: int | None) -> None:
    raw, flags = raw_system(system), click.get_current_context().params
    levels = levels_of(raw, level)
    origin = ""
    if flags["model"].startswith("example:"):
        origin = examples.provenance(flags["model"].removeprefix("example:"))
    if out.as_json:
        out.data = {
            "components": len(raw.names),
            "levels": [_data(findings(raw, j)) for j in levels],
        }
        out.data |= {"provenance": origin} if origin else {}
        return
    page = _Page(raw, out)
    page.prose(description(raw))
    if origin:
        page.prose(origin + (" Probabilities given with -p take precedence." if flags["p"] else ""))
    if len(levels) > 1:
        page.overview(levels)
    page.details(middle_level(levels), chosen=len(levels) == 1)


class _Page:
    def __init__(self, system: RawSystem, out: Printer) -> None:
        self.system, self.out = system, out
        self.width = min(max(screen_width(), _NARROWEST), _WIDEST)

    def prose(self, words: str) -> None:
        for line in textwrap.wrap(
            words, self.width, break_long_words=False, break_on_hyphens=False
        ):
            self.out.line(line)

    def section(self, title: str, rows: Sequence[Sequence[str]], left: int = 2) -> None:
        self.out.line()
        self.prose(title)
        self.out.line(textwrap.indent(text.columns(rows, left), "  "))

    def fact(self, name: str, value: str) -> None:
        self.out.line(f"{name:{_LABEL}}{value}")

    def command(self, name: str, level: int, *own: str) -> str:
        which = ["--level", str(level)] if len(self.system.levels) > 1 else []
        return text.printable(command_line(name, [*which, *own], self.out.options))

    def overview(self, levels: Sequence[int]) -> None:
        """The value at each level, or at a few that are evenly spread."""
        shares = range(min(len(levels), _MOST_LEVELS))
        shown = [levels[i * (len(levels) - 1) // shares[-1]] for i in shares]
        rows = [["level", "performance", "reliability", "unreliability"]]
        for level in shown:
            found = values(self.system, level)
            if found.enclosures:
                cells = [in_words(x).lstrip("= ") for x in found.enclosures.values()]
            elif found.reliability is None or is_sympy(found.reliability):
                return
            else:
                cells = [*_probabilities(found.reliability, found.unreliability)]
            rows.append([str(found.level), self._performance(found.level), *cells])
        if all(row[0] == row[1] for row in rows[1:]):
            rows = [[row[0], *row[2:]] for row in rows]
        part = f"{len(shown)} of the levels, evenly spread; `algrel reliability` gives them all"
        self.section("Each level" if len(shown) == len(levels) else part, rows, left=4)

    def _performance(self, level: int) -> str:
        return readable(Fraction(self.system.model.performances[level]))

    def details(self, level: int, chosen: bool) -> None:
        found = findings(self.system, level)
        self.out.line()
        if len(self.system.levels) > 1:
            amount = self._performance(level)
            physical = "" if amount == str(level) else f", a performance of {amount} or more"
            self.prose(
                f"Level {level}{physical}" + ("" if chosen else " (--level chooses another)")
            )
        self._value(found)
        self._polynomial(found)
        self._cuts(found)
        self._importance(found)
        self._bounds(found)
        self._savings(found)
        if found.left_out:
            self.out.line()
        reasons: dict[str, list[str]] = {}
        for part, error in found.left_out.items():
            reasons.setdefault(_why(error), []).append(part)
        for reason, parts in reasons.items():
            self.prose(f"Left out: {text.in_a_sentence(parts)} ({reason}).")

    def _value(self, found: Findings) -> None:
        if found.enclosures:
            for quantity, enclosure in found.enclosures.items():
                self.fact(quantity, in_words(enclosure).lstrip("= "))
            self.prose("It is too large to solve, so these are proved bounds. For more digits:")
            digits = int(min(*(x.digits for x in found.enclosures.values()), 30)) + 3
            more = self.command("reliability", found.level, "--digits", str(max(digits, 6)))
            self.out.line("  " + more)
        elif found.reliability is None:
            if not self.system.rows:
                self.prose("The model has no probabilities. Give them with -p, as in -p 0.9.")
        elif is_sympy(found.reliability):
            self._expressions(found)
        else:
            self._numbers(found)

    def _numbers(self, found: Findings) -> None:
        exact = found.exact
        pair = (found.reliability, found.unreliability) if exact is None else (exact, 1 - exact)
        for name, shown in zip(("reliability", "unreliability"), _probabilities(*pair)):
            self.fact(name, shown)
        if exact is None or exact.denominator == 1:
            return
        letter, value = ("U", 1 - exact) if self.system.failure else ("R", exact)
        if len(fraction := f"{letter} = {text.fraction(value)}") <= self.width - _LABEL:
            self.fact("exactly", fraction)
        else:
            self.fact(
                "exactly", "too long; run: " + self.command("reliability", found.level, "--exact")
            )

    def _expressions(self, found: Findings) -> None:
        pair = {"reliability": found.reliability, "unreliability": found.unreliability}
        shown = {name: _expression(value, self.width - _LABEL) for name, value in pair.items()}
        for name, expression in shown.items():
            self.fact(name, expression)
        if any(expression.endswith("...") for expression in shown.values()):
            self.fact("", "in full: " + self.command("reliability", found.level))

    def _polynomial(self, found: Findings) -> None:
        """In the letter that the system's own probabilities have."""
        if found.polynomial is None:
            return
        if self.system.failure:
            left, letter = "U(q) = ", "q"
            coefficients = failure_coefficients(found.polynomial)
        else:
            left, letter = "R(p) = ", "p"
            coefficients = found.polynomial.coefficients
        terms = [(c, text.monomial([i], [letter])) for i, c in enumerate(coefficients) if c]
        room = self.width - _LABEL - len(left)
        shown = _fitted(lambda n: text.signed_sum(terms[:n]), len(terms), " + ...", room)
        self.fact("polynomial", left + shown)
        verb = "fails" if self.system.failure else "works"
        self.fact("", f"if each component {verb} with probability {letter}")
        if shown.endswith("..."):
            form = ["--form", "q"] if self.system.failure else []
            self.fact("", "in full: " + self.command("polynomial", found.level, *form))

    def _cuts(self, found: Findings) -> None:
        rows = []
        for members, chance in smallest_cuts(self.system, found):
            figure = "" if chance is None else text.decimal(chance, 4)
            rows.append([_members(members, self.width - 16), figure])
        if not rows:
            return
        count = found.counts.get("cuts")
        if count is None:
            title = "Among the smallest minimal cuts"
        elif count > len(rows):
            title = f"The smallest of the {text.count(count)} minimal cuts"
        else:
            title = "The only minimal cut" if count == 1 else f"The {count} minimal cuts"
        if rows[0][1]:
            title += ", with its probability" if count == 1 else ", with their probabilities"
        self.section(title, rows)

    def _importance(self, found: Findings) -> None:
        if ranking := most_important(self.system, found):
            rows = [[text.shorten(name, self.width - 16), f"{x:.4g}"] for name, x in ranking.first]
            if ranking.ties:
                rows.append([f"and {ranking.ties:,} more", rows[-1][1]])
            self.section(f"Most important, by {_MEASURES[ranking.measure]}", rows)

    def _bounds(self, found: Findings) -> None:
        side, bounds = telling_bounds(found)
        rows = []
        for order, kind, value, summands in bounds:
            # The smaller quantity is the one whose digits show.
            letter = "R" if found.reliability <= 0.5 else "U"
            if letter == "U":
                kind, value = "upper" if kind == "lower" else "lower", 1 - value
            bound = f"{letter} {'<=' if kind == 'upper' else '>='} {readable(value, kind)}"
            rows.append([bound, f"order {order}, from {text.number_of(summands, 'summand')}"])
        if rows:
            quantity = "reliability R" if rows[0][0].startswith("R") else "unreliability U"
            self.section(f"Bounds on the {quantity}, from the {side}", rows)

    def _savings(self, found: Findings) -> None:
        rows = [["", "minimal", "inclusion-exclusion", "Mayer-Vietoris"]]
        for side, n in found.counts.items():
            ours = text.count(found.summands[side]) if side in found.summands else "-"
            rows.append([side, text.count(n), _subsets(n), ours])
        if found.summands:
            self.section("What the algebra saves: the summands that each method needs", rows, 1)
        elif found.counts:
            counts = [text.number_of(n, f"minimal {side[:-1]}") for side, n in found.counts.items()]
            self.out.line()
            self.prose(f"The system has {text.in_a_sentence(counts)}.")


def _probabilities(good: Value, bad: Value) -> tuple[str, str]:
    """One that would be rounded to 1 is written as 1 less the other."""
    reliability, unreliability = readable(good), readable(bad)
    if reliability == "1" and bad:
        return f"1 - {unreliability}", unreliability
    if unreliability == "1" and good:
        return reliability, f"1 - {reliability}"
    return reliability, unreliability


def _fitted(first: Callable[[int], str], count: int, ending: str, room: int) -> str:
    """All of some items if they fit; otherwise as many whole ones as do, and the ending."""
    if count <= room and len(whole := first(count)) <= room:
        return whole
    fitting = 0
    while fitting + 1 < count and len(first(fitting + 1) + ending) <= room:
        fitting += 1
    return first(fitting) + ending if fitting else ending.lstrip("+, ")


def _expression(value: Value, room: int) -> str:
    """A long sum begins with its lowest powers."""
    import sympy

    terms = sympy.Add.make_args(value)
    if len(terms) <= room and len(whole := readable(value)) <= room:
        return whole
    if len(terms) < 500:
        terms = value.as_ordered_terms()[::-1]
    shown = [*map(readable, terms[:room])]
    return _fitted(lambda n: " + ".join(shown[:n]).replace("+ -", "- "), len(terms), " + ...", room)


def _members(names: Sequence[str], room: int) -> str:
    ending = f", ... ({len(names):,} in all)"
    short = [text.shorten(name, room - len(ending)) for name in names]
    return _fitted(lambda n: ", ".join(short[:n]), len(names), ending, room) or "(none)"


def _subsets(n: int) -> str:
    """How many nonempty subsets n things have."""
    if n < 30:
        return text.count(2**n - 1)
    return f"2^{n} - 1" if n < 10**9 else f"2^({text.count(n)}) - 1"


def _why(error: LimitError) -> str:
    if error.budget in ("width", "nodes"):
        return error.reason
    return f"past the budget of {error.limit:,}; see --max-{error.budget.replace('_', '-')}"


def _data(found: Findings) -> dict[str, Any]:
    data: dict[str, Any] = {"level": found.level}
    if found.reliability is not None:
        data |= {
            "reliability": for_json(found.reliability),
            "unreliability": for_json(found.unreliability),
        }
    if found.enclosures:
        data["enclosure"] = {name: enclosure_for_json(x) for name, x in found.enclosures.items()}
    if found.exact is not None:
        data["exact"] = text.fraction(found.exact)
    if found.polynomial is not None:
        data["polynomial"] = [*map(text.fraction, found.polynomial.coefficients)]
    data |= {f"minimal_{side}": count_for_json(n) for side, n in found.counts.items()}
    data["summands"] = {side: count_for_json(n) for side, n in found.summands.items()}
    data["bounds"] = {
        side: [{"order": b.order, "kind": b.kind, "value": for_json(b.value)} for b in bounds]
        for side, bounds in found.bounds.items()
    }
    return data | {"left_out": {part: error.reason for part, error in found.left_out.items()}}
