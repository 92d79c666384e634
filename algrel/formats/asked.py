"""What the user has said about how a file is to be read."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from algrel.errors import InputError
from algrel.probability.components import Components
from algrel.systems.probabilities import choice
from algrel.text import show

LAYOUTS = ("links", "counted", "matrix", "neighbours", "adjacency-list")
HOLDS = ("cuts", "paths", "units", "states", "demands", "probabilities", "options")

MIXED_DIRECTIONS = (
    "some links are marked as directed and some are not: say whether the network is with "
    "`directed` (--directed or --undirected)"
)

Columns = Mapping[str, object]  # from a meaning, such as "source", to a heading or a number

_SPAN = re.compile(r"\s*([0-9]{1,9})\s*(-\s*([0-9]{1,9})?\s*)?")
_LAST_LINE = 10**9


@dataclass(frozen=True)
class Asked:
    """None leaves a choice to the evidence in the file."""

    flow: bool = False
    directed: bool | None = None
    merge_links: bool = False
    columns: Columns = field(default_factory=dict)
    sheet: str | None = None
    layout: str | None = None
    first_node: int | None = None
    node_names: str | None = None
    holds: str | None = None
    lines: str | None = None
    join: str | None = None
    # What is known from elsewhere is evidence too.
    mentioned: tuple[str, ...] = ()  # the nodes that the user named
    events: frozenset[str] = frozenset()  # the names in a table of probabilities
    components: Components | None = None  # those that a table of probabilities or options is for
    resources: tuple[str, ...] = ()  # those that a table of options must have

    def __post_init__(self) -> None:
        for name in ("flow", "directed", "merge_links"):
            if not isinstance(value := getattr(self, name), bool | None):
                raise InputError(f"{name} must be true or false, not {show(value)}")
        if self.layout is not None:
            choice(self.layout, LAYOUTS, "layout")
        if self.holds is not None:
            choice(self.holds, HOLDS, "kind of table")
        if self.first_node not in (None, 0, 1):
            raise InputError(f"the first node is 0 or 1, not {show(self.first_node)}")
        if self.join is not None and not (isinstance(self.join, str) and self.join):
            raise InputError(f'join must be text such as "*", or "none", not {show(self.join)}')
        read_columns(self.columns)

    @cached_property
    def spans(self) -> list[range]:
        """The numbers of the lines of data, if `lines` gives them."""
        spans = []
        for part in [] if self.lines is None else str(self.lines).split(","):
            found = _SPAN.fullmatch(part) if isinstance(self.lines, str) else None
            if not found or (found[3] and int(found[3]) < int(found[1])):
                raise InputError(
                    f'lines must be text such as "3-20", "3-" or "2-5,8", not {show(self.lines)}'
                )
            last = int(found[3] or _LAST_LINE) if found[2] else int(found[1])
            spans.append(range(int(found[1]), last + 1))
        return spans

    def is_data(self, number: int) -> bool:
        """Whether the user has said that this line holds data."""
        return any(number in span for span in self.spans)


def read_columns(columns: object) -> Columns:
    if not isinstance(columns, Mapping):
        raise InputError(
            f'columns must be a mapping such as {{"source": "von"}}, not {show(columns)}'
        )
    return columns
