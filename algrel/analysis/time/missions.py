"""From laws to probabilities: at the end of a mission, or of each of its phases."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any, cast

import numpy as np
import sympy

from algrel.aliases import Expr, Laws, Real
from algrel.analysis.time.curves import curve_of
from algrel.analysis.time.laws import TIME, Law, about, read_law, row_of, symbols_in
from algrel.analysis.time.lifetimes import row_at
from algrel.errors import InputError, InputTypeError
from algrel.models.phases import mission_of
from algrel.notes import warn
from algrel.probability.chains import Chain, read_positive
from algrel.probability.entries import Entry
from algrel.probability.labelled import as_mapping, as_sequence, is_blank, is_frame
from algrel.probability.laws import Lifetime, after
from algrel.probability.processes import is_repaired
from algrel.probability.values import Value, as_float, as_sympy, is_sympy
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, PathSystem, raw_system, system_of
from algrel.systems.timing import NO_TIMING, Timing
from algrel.text import listing, plural, show


def _time_in(laws: Sequence[object]) -> set[Any]:
    """Of several symbols in the laws' expressions, the time is the one named t."""
    symbols = symbols_in([x for law in laws if law is not None for x in row_of(law)])
    times = symbols if len(symbols) < 2 else {x for x in symbols if str(x) == "t"}
    if symbols and len(times) != 1:
        raise InputError(
            f"the laws have the symbols {listing(sorted(map(str, symbols)))}: call the time t"
        )
    return times


def _is_symbolic(laws: Iterable[Law], times: Iterable[Value]) -> bool:
    return any(law.unknowns for law in laws) or any(is_sympy(x) and x.free_symbols for x in times)


def _in_floats(time: Value) -> float:
    return float(time) if is_sympy(time) else as_float(time)


def at_mission_time(system: RawSystem, given: object, before: Timing = NO_TIMING) -> RawSystem:
    """Each component that has a law gets its probability at this time, unless it did `before`."""
    time, laws = read_positive(given, "the mission time")[0], system.laws
    if not laws and before.mission_time is None:
        raise InputError("the option mission_time does not apply: no component has a rate or a law")
    rows, entries = dict(system.rows), dict[object, object]()
    times = _time_in([law for law in laws.values() if not isinstance(law, Chain)])
    for name, law in laws.items():
        if before.mission_time == time and before.laws.get(name) is law:
            continue
        if id(law) not in entries:
            with about(name):
                entries[id(law)] = after(law, time) or _entry_at(law, time, times)
        rows[name] = system.components.row(system.components.position(name), entries[id(law)])
    if any(
        isinstance(law, Chain) and is_repaired(law) and id(law) in entries for law in laws.values()
    ):
        warn("some components are repaired, so these are availabilities at the mission time")
    return replace(system, rows=rows, timing=Timing(laws, time))


def _entry_at(given: object, time: Value, times: set[Any]) -> object:
    if isinstance(given, Chain):
        return given.at(time if is_sympy(time) else as_float(time))
    laws = [read_law(x, times) for x in row_of(given)]
    if _is_symbolic(laws, [time]):
        return _of_tails([law.in_time(as_sympy(time)) for law in laws])
    masses = row_at(tuple(map(curve_of, laws)), np.array([_in_floats(time)])).masses
    return _of_masses([float(mass[0]) for mass in masses])


def _of_tails(tails: Sequence[Any]) -> Entry:
    masses = [a - b for a, b in zip([1, *tails], [*tails, 0])]
    return Entry("pmf", tuple(masses), of_performance=True)


def _of_masses(masses: Sequence[float]) -> Entry:
    return Entry("pmf", tuple(masses), of_performance=True)


def phased(
    systems: Sequence[CoherentSystem] | Mapping[str, CoherentSystem],
    durations: Sequence[Real | Expr] | Mapping[str, Real | Expr],
    laws: Laws | Sequence[Laws] | None = None,
) -> PathSystem:
    """Make the system of a mission whose needs change from one phase to the next.

    Nothing is repaired. A phase succeeds if its system works until the phase ends. A component ages
    from the start of the mission, also in phases that do not need it.

    Parameters
    ----------
    systems
        For each phase in turn, a binary system of either kind; or a mapping from the phases' names.
        One name is one component in all of them.
    durations
        The length of each phase, in numbers or symbols.
    laws
        The components' laws: one for all, a sequence, or a mapping by name. A component may have a
        list of laws, one for each phase, in which None means that it does not age. You may also
        give a list with a mapping for each phase. In each phase a component has the hazard that
        this phase's law gives at that time of the mission. By default the laws are those that the
        systems carry.

    Returns
    -------
    A `PathSystem` that carries its probabilities. It is at the level j or above if the first j
    phases succeed, and a component's state is the number of phases that it survives.

    Examples
    --------
    >>> import algrel as ar
    >>> engines = ["left", "right"]
    >>> flight = ar.phased([ar.series(engines), ar.parallel(engines)], [1, 9], ar.exponential(0.01))
    >>> flight.minimal_paths(2)
    ((2, 1), (1, 2))
    >>> round(flight.reliability(level=2), 6)
    0.972938
    """
    titled = as_mapping(systems)
    listed = as_sequence(systems) if titled is None else list(titled.values())
    if listed is None:
        raise InputTypeError(f"give a list of systems, one for each phase, not {show(systems)}")
    phases = [raw_system(x) for x in listed]
    for i, title in enumerate(titled or ()):
        phases[i] = replace(phases[i], words=phases[i].words._replace(title=str(title)))
    by_title = as_mapping(durations)
    if by_title is not None and titled is not None and by_title.keys() == titled.keys():
        lengths = [by_title[title] for title in titled]
    elif (lengths := cast(list[Any], as_sequence(durations))) is None:
        raise InputTypeError(f"give a duration for each phase, not {show(durations)}")
    mission = mission_of(phases)
    return cast(PathSystem, system_of(_flown(mission, lengths, _plans(mission, phases, laws))))


def with_phases_timed(
    mission: RawSystem,
    phases: Sequence[RawSystem],
    durations: Sequence[object],
    usual: Mapping[Hashable, object],
) -> RawSystem:
    """The mission with its probabilities. A law that a phase carries wins over the `usual` one."""
    laws = [{**usual, **_renamed(phase.laws_or_constants(), mission)} for phase in phases]
    return _flown(mission, durations, _by_phase(mission, phases, laws, carried=True))


def _renamed(laws: Mapping[Hashable, object], mission: RawSystem) -> dict[Hashable, object]:
    return {mission.names[i]: x for i, x in mission.components.by_position(laws).items()}


def _flown(mission: RawSystem, durations: Sequence[object], plans: list[list[object]]) -> RawSystem:
    if len(durations) != (count := len(mission.levels)):
        raise InputError(
            f"there are {plural(count, 'phase')}, but {plural(len(durations), 'duration')}"
        )
    lengths = [
        read_positive(x, f"the duration of phase {j}")[0] for j, x in enumerate(durations, 1)
    ]
    ends = [*accumulate(map(as_sympy, lengths) if any(map(is_sympy, lengths)) else lengths)]
    times = _time_in([law for plan in plans for law in plan])
    read: dict[int, Law | None] = {id(None): None}
    rows = {}
    for i, (name, plan) in enumerate(zip(mission.names, plans)):
        with about(name):
            read |= {id(x): _binary_law(x, times) for x in plan if id(x) not in read}
            entry = _survived([read[id(x)] for x in plan], ends)
        rows[name] = mission.components.row(i, entry)
    if all(law.is_constant and not isinstance(law.given, Lifetime) for law in read.values() if law):
        warn("no law depends on the time: for a failure rate r, pass ar.exponential(r)")
    return replace(mission, rows=rows)


def _binary_law(given: object, times: set[Any]) -> Law:
    if len(row := row_of(given)) != 1:
        raise InputError(f"{show(given)} is no law of a binary component")
    return read_law(row[0], times)


def _plans(mission: RawSystem, phases: Sequence[RawSystem], laws: object) -> list[list[object]]:
    """For each component, its law in each phase; or one law for them all."""
    count, listed = len(phases), None if is_frame(laws) else as_sequence(laws)
    if laws is None:
        return _by_phase(mission, phases, [x.laws_or_constants() for x in phases], carried=True)
    if listed and all(as_mapping(x) is not None for x in listed):
        if len(listed) != count:
            raise InputError(f"there are {plural(count, 'phase')}, but laws for {len(listed)}")
        return _by_phase(mission, phases, [as_mapping(x) or {} for x in listed], carried=False)
    if listed and len(listed) == count and as_mapping(laws) is None:
        if count != len(mission.names):
            return [list(listed)] * len(mission.names)
        if any(x != listed[0] for x in listed):
            raise InputError(
                f"the {count} laws may be for the components or for the phases: give a mapping "
                "from each component to its law, or to its list of laws"
            )
    plans = []
    for name, entry in zip(mission.names, mission.components.entries(laws, "law")):
        plan = list(entry) if isinstance(entry, list | tuple) else [entry]
        if len(plan) not in (1, count) or all(map(is_blank, plan)):
            raise InputError(
                f"component {show(name)} needs one law, or one for each of the {count} phases, "
                f"not {show(entry)}"
            )
        plans.append([None if is_blank(x) else x for x in plan])
    return plans


def _by_phase(
    mission: RawSystem,
    phases: Sequence[RawSystem],
    laws: Sequence[Mapping[Hashable, object]],
    carried: bool,
) -> list[list[object]]:
    """A law that is `carried`, and the same wherever it is, holds in the other phases too."""
    components = mission.components
    found = [
        components.by_position({k: x for k, x in own.items() if not is_blank(x)}) for own in laws
    ]
    needed = [{*map(components.position, phase.names)} for phase in phases]
    plans = []
    for i, name in enumerate(mission.names):
        plan = [own.get(i) for own in found]
        stated = [law for law in plan if law is not None]
        if carried and stated and all(law == stated[0] for law in stated):
            plan = stated[:1]
        elif lacking := [j for j, own in enumerate(needed) if i in own and plan[j] is None]:
            raise InputError(f"component {show(name)} has no law in phase {lacking[0] + 1}")
        plans.append(plan)
    return plans


def _survived(plan: Sequence[Law | None], ends: Sequence[Value]) -> Entry:
    """The masses of the number of phases survived. A constant is the chance of one demand."""
    if len(plan) == 1:
        plan = [*plan, *[None if plan[0] and plan[0].is_constant else plan[0]] * (len(ends) - 1)]
    steps = list(zip(plan, [None, *ends], ends))
    if _is_symbolic(filter(None, plan), ends):
        tails = accumulate((_exact_chance(*step) for step in steps), lambda a, b: a * b)
        return _of_tails([sympy.powsimp(tail, combine="exp") for tail in tails])
    masses, alive = [], 1.0
    for step in steps:
        passing, failing = _chances(*step)
        masses.append(alive * failing)
        alive *= passing
    return _of_masses([*masses, alive])


def _exact_chance(law: Law | None, start: Value, stop: Value) -> Any:
    if law is None:
        return sympy.S.One
    survival = law.in_time(TIME)
    before = 1 if start is None or law.is_constant else survival.subs(TIME, as_sympy(start))
    return survival.subs(TIME, as_sympy(stop)) / before if before != 0 else sympy.S.Zero


def _chances(law: Law | None, start: Value, stop: Value) -> tuple[float, float]:
    """Of surviving a phase, and of failing in it, for a component that has reached it."""
    if law is None:
        return 1.0, 0.0
    span = [0.0 if start is None else _in_floats(start), _in_floats(stop)]
    (alive, after), (dead, failed) = curve_of(law).chances(np.array(span))
    if start is None or law.is_constant:
        return float(after), float(failed)
    lost = max(failed - dead if failed < alive else alive - after, 0)
    return (float(after / (after + lost)), float(lost / (after + lost))) if alive else (0.0, 1.0)
