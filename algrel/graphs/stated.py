"""A network as it was stated, for pictures and for files."""

from collections.abc import Hashable
from typing import NamedTuple

from algrel.diagram.core import Vector


class Graph(NamedTuple):
    """Vertices are places in `nodes`. Among the components, the links that fail come first."""

    nodes: tuple[Hashable, ...]
    links: tuple[tuple[int, int], ...]
    directed: bool
    source: int
    targets: Vector
    links_fail: bool = True
    failing: Vector = ()
    is_flow: bool = False
    max_hops: int | None = None

    @property
    def terminals(self) -> set[int]:
        return {self.source, *self.targets}

    @property
    def failing_links(self) -> range:
        """Link i among these is component i."""
        return range(len(self.links) if self.links_fail else 0)

    @property
    def failing_nodes(self) -> dict[int, int]:
        """The component of each vertex that can fail."""
        return {v: i for i, v in enumerate(self.failing, len(self.failing_links))}
