"""How a file's graph is to be read."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from algrel.errors import InputError
from algrel.systems.probabilities import choice
from algrel.text import show

LAYOUTS = ("links", "counted", "matrix", "neighbours", "adjacency-list")

MIXED_DIRECTIONS = (
    "some links are marked as directed and some are not: say whether the network is with "
    "`directed` (--directed or --undirected)"
)


@dataclass(frozen=True)
class Reading:
    """None leaves a choice to the evidence in the file."""

    flow: bool = False
    directed: bool | None = None
    merge_links: bool = False
    columns: Mapping[str, object] = field(default_factory=dict)
    sheet: str | None = None
    layout: str | None = None
    first_node: int | None = None
    node_names: str | None = None
    mentioned: tuple[str, ...] = ()  # the nodes that the user named, which are evidence too

    def __post_init__(self) -> None:
        for name in ("flow", "directed", "merge_links"):
            if not isinstance(value := getattr(self, name), bool | None):
                raise InputError(f"{name} must be true or false, not {show(value)}")
        if self.layout is not None:
            choice(self.layout, LAYOUTS, "layout")
        if self.first_node not in (None, 0, 1):
            raise InputError(f"the first node is 0 or 1, not {show(self.first_node)}")


def read_columns(columns: object) -> Mapping[str, object]:
    if not isinstance(columns, Mapping):
        raise InputError(
            f'columns must be a mapping such as {{"source": "von"}}, not {show(columns)}'
        )
    return columns
