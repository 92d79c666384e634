"""The capacities or the outages of a plant with their probabilities, as one component."""

from collections import defaultdict
from fractions import Fraction
from operator import mul
from typing import Any

from algrel.errors import InputError
from algrel.formats.asked import Asked
from algrel.formats.files import located
from algrel.formats.tables.cells import capacity_in, probability_in
from algrel.formats.tables.figures import is_whole, rough
from algrel.formats.tables.headers import Header, find_header
from algrel.formats.tables.layouts.units import Unit, units_meaning
from algrel.formats.tables.lines import Line
from algrel.formats.tables.margins import leave_footers
from algrel.formats.tables.reading import Evidence, Meaning, Reading
from algrel.headings import Heading, has_word, state_heading, words_of
from algrel.probability.entries import Entry
from algrel.text import exact_decimal, plural, show

_NEARLY = 0.02  # probabilities whose sum is so near to 1 suggest a distribution
_AVAILABLE = {"available", "in", "service", "output"}


def state_header(lines: list[Line], asked: Asked) -> Header | None:
    def understand(texts: list[str], usual: list[Heading]) -> list[Heading] | None:
        headings = [*map(state_heading, texts, usual)]
        roles = {heading.role for heading in headings}
        fits = roles & {"capacity", "outage"} and roles & {"plain", "working", "cumulative"}
        return headings if fits and roles.isdisjoint({"source", "count", "failing"}) else None

    return find_header(lines, asked, understand)


def read_states(reading: Reading) -> Meaning | None:
    """With a column of names, there may be several plants, each with its own states."""
    if not (header := state_header(reading.rows, reading.asked)):
        return None
    header.begin(reading)
    amount = (header.columns("capacity") or header.columns("outage"))[0]
    chance = (header.columns("plain") or header.columns("working", "cumulative"))[0]
    leave_footers(reading, lambda line: line.text(amount)[:1].isdecimal())
    name = next((i for i in header.columns("name") if _repeats(reading.column(i))), None)
    plants = defaultdict[str, list[Line]](list)
    for line in reading.rows:
        plants["capacity" if name is None else str(line.text(name))].append(line)
    if not (evidence := _evidence(header, [*plants.values()], amount, chance, reading.asked)):
        return None
    reading.evidence, reading.options["holds"] = evidence, "states"
    if header.headings[chance].role == "cumulative":
        raise InputError(
            f"{show(header.text(chance))} is cumulative: add a column headed probability, with "
            "that of each state alone"
        )
    header.headings[chance] = header.headings[chance]._replace(role="probability of the state")
    header.use(reading, [name, amount, chance])
    units = [_plant(reading, header, *plant, amount, chance) for plant in plants.items()]
    if header.headings[amount].role == "capacity":
        _check_sense(reading, header, amount, units)
    states = plural(sum(len(unit.capacities) for unit in units), "state")
    return units_meaning(units, f"{plural(len(units), 'component')} of {states}")


def _check_sense(reading: Reading, header: Header, amount: int, units: list[Unit]) -> None:
    """Outage tables often head the capacity that is out Capacity, beside a cumulative column."""
    is_low = all(2 * sum(map(mul, x.capacities, x.entry.values)) < x.capacities[-1] for x in units)
    is_stated = "capacity" in reading.asked.columns or has_word(header.text(amount), _AVAILABLE)
    if is_low and not is_stated:
        doubt = (
            f"less than half of the greatest {show(header.text(amount))} would be there on "
            "average, so it may be the capacity that is out: head it 'capacity out', or else "
            "'available capacity'"
        )
        if header.columns("cumulative"):
            raise InputError(doubt)
        reading.notes.append(f"{doubt}, as it is read")


def _repeats(names: list[str]) -> bool:
    return len(set(names)) < len(names)


def _evidence(
    header: Header, plants: list[list[Line]], amount: int, chance: int, asked: Asked
) -> Evidence | None:
    """That the rows are states, rather than independent units."""
    role, _, percent = header.headings[chance]
    if asked.holds or header.columns("outage") or "state" in words_of(header.text(chance)):
        return Evidence.CERTAIN
    sums = [
        sum((rough(cell) or 0) / (100 if percent and "%" not in cell else 1) for cell in cells)
        for cells in ([line.text(chance) for line in rows] for rows in plants)
        if len(cells) > 1
    ]
    adds_up = any(abs(total - 1) < (_NEARLY if role == "plain" else 1e-6) for total in sums)
    has_zero = any(rough(line.text(amount)) == 0 for rows in plants for line in rows)
    if role != "working" and has_zero and (adds_up or not header.columns("name")):
        return Evidence.LIKELY
    return Evidence.POSSIBLE if adds_up and (role == "plain" or has_zero) else None


def _plant(
    reading: Reading, header: Header, name: str, rows: list[Line], amount: int, chance: int
) -> Unit:
    percent, masses = header.headings[chance].percent, defaultdict[Any, Fraction](Fraction)
    for line in rows:
        with located(f"line {line.number}"):
            value = capacity_in(line.cell(amount), None, line.cells)
            mass = probability_in(line.cell(chance), percent)
            if not isinstance(value, Fraction) or value < 0 or not isinstance(mass, Fraction):
                raise InputError(f"{show(line.filled)} is not an amount and its probability")
            masses[value] += mass
    total, place = sum(masses.values(), Fraction(0)), f"lines {rows[0].number} to {rows[-1].number}"
    problem = f"the probabilities of the states in {place} sum to {exact_decimal(total)}"
    if not is_whole(total, [line.text(chance) for line in rows], 100 if percent else 1):
        raise InputError(f"{problem}, and not to 1: is a state missing, or are they cumulative?")
    if header.headings[amount].role == "outage":
        if total != 1:
            raise InputError(f"{problem}, so outages may be missing: add a column headed capacity")
        installed = max(masses)
        masses = defaultdict(Fraction, {installed - x: mass for x, mass in masses.items()})
        reading.notes.append(
            f"the greatest outage, {exact_decimal(installed)}, is taken to leave nothing; if more "
            "is installed, add a column headed capacity, with what is available in each state"
        )
    if total != 1:
        reading.notes.append(f"{problem}, as rounded figures may: they are scaled to sum to 1")
    capacities = sorted({Fraction(0), *masses})
    return Unit(name, capacities, Entry("pmf", tuple(masses[x] / total for x in capacities)))
