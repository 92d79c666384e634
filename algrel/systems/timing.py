"""The laws that a system carries. Like its words, they play no part in its equality."""

from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple

from algrel.errors import InputError
from algrel.probability.components import Components
from algrel.probability.laws import split
from algrel.probability.rows import Row
from algrel.probability.values import Value
from algrel.text import show

NO_TIME = (
    "the system holds rates or lifetimes, which are no probabilities until there is a mission "
    "time: give one with `mission_time` (--mission-time), or ask for `mttf` (algrel lifetime)"
)


class Timing(NamedTuple):
    laws: Mapping[Hashable, object] = {}  # by name; some may be missing
    mission_time: Value = None  # at which they gave the system its probabilities

    def renamed(self, names: Mapping[Hashable, Hashable]) -> "Timing":
        """Of the components that have a new name."""
        return self._replace(laws={new: self.laws[x] for x, new in names.items() if x in self.laws})

    def joined(self, other: "Timing") -> "Timing":
        for name in self.laws.keys() & other.laws.keys():
            if self.laws[name] != other.laws[name]:
                raise InputError(f"component {show(name)} has different laws in two parts")
        if not (self.laws and other.laws):
            return self if self.laws else other
        time = self.mission_time if self.mission_time == other.mission_time else None
        return Timing({**self.laws, **other.laws}, time)


NO_TIMING = Timing()


def carried(
    components: Components, entries: Iterable[tuple[int, object]]
) -> tuple[dict[Hashable, Row], Timing]:
    """The probabilities and the laws in the entries of some components, which come by place."""
    rows, laws = {}, {}
    read: dict[tuple[int, int], tuple[object, Row]] = {}  # an entry is kept, so its id is its own
    for i, entry in entries:
        name, (probability, law) = components.names[i], split(entry)
        if law is not None:
            if components.tops[i] != 1 and not hasattr(law, "steady_state"):
                raise InputError(f"component {show(name)} has several states, unlike {show(law)}")
            laws[name] = law
        if probability is not None:
            if (key := (id(entry), components.tops[i])) not in read:
                read[key] = entry, components.row(i, probability)
            rows[name] = read[key][1]
    return rows, Timing(laws)
