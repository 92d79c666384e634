"""A graph as it was stated: its links in order, with their names, probabilities and capacities."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from algrel.errors import InputError
from algrel.probability.labelled import is_blank, is_missing
from algrel.text import show, suggestion


class Link(NamedTuple):
    u: Hashable
    v: Hashable
    name: Hashable = None  # left out: (u, v), or (u, v, key) if any links are parallel
    probability: object = None
    capacity: object = None


def _plain(name: Any) -> Any:
    """A numpy scalar would compare with a tuple entry by entry."""
    if type(name) is tuple:
        return tuple(map(_plain, name))
    return name.item() if isinstance(name, np.number | np.str_) else name


@dataclass
class Topology:
    """A graph whose links keep the order in which they were given."""

    links: Sequence[Link]
    directed: bool = False
    nodes: Mapping[Hashable, object] = field(default_factory=dict)  # with probabilities, or None

    def __post_init__(self) -> None:
        ends = [end for link in self.links for end in link[:2]]
        for node in [*self.nodes, *ends]:
            if not isinstance(node, Hashable) or (type(node) is not str and is_missing(node)):
                raise InputError(f"{show(node)} cannot be the name of a node")
        if any(isinstance(end, np.generic) for end in ends):
            self.links = [
                Link(_plain(u), _plain(v), _plain(x), *rest) for u, v, x, *rest in self.links
            ]
            ends = [*map(_plain, ends)]
        self.nodes = {_plain(node): p for node, p in self.nodes.items()}
        self.number = {node: i for i, node in enumerate(dict.fromkeys([*self.nodes, *ends]))}
        self.ends = tuple((self.number[link.u], self.number[link.v]) for link in self.links)

    def vertex(self, node: object, role: str) -> int:
        if node is None:
            raise InputError(f"a network needs a {role}: give a source and a target, or terminals")
        if not isinstance(node, Hashable) or node not in self.number:
            hint = suggestion(node, self.number)
            raise InputError(f"the {role} {show(node)} is not a node of the graph{hint}")
        return self.number[node]

    def vertices(self, nodes: object, role: str) -> tuple[int, ...]:
        if isinstance(nodes, str) or not isinstance(nodes, Iterable):
            raise InputError(f'{role}s must be a list of nodes or "all", not {show(nodes)}')
        return tuple(sorted({self.vertex(node, role) for node in nodes if self._is_meant(node)}))

    def _is_meant(self, node: Any) -> bool:
        """Whether an item in a list of nodes is more than padding."""
        return not is_blank(node) or (isinstance(node, str) and node in self.number)

    def pieces(self) -> list[list[Hashable]]:
        """The nodes of each connected part, whichever way the links run."""
        piece = [[v] for v in range(len(self.number))]
        for u, v in self.ends:
            if piece[u] is not piece[v]:
                smaller, larger = sorted((piece[u], piece[v]), key=len)
                larger += smaller
                for w in smaller:
                    piece[w] = larger
        nodes = list(self.number)
        return [[nodes[v] for v in part] for part in {id(x): x for x in piece}.values()]

    def doubled(self) -> int:
        """How many links of an undirected graph are matched by one that runs the other way."""
        counts = Counter(ends for ends in self.ends if ends[0] != ends[1] and not self.directed)
        return sum(min(count, counts[v, u]) for (u, v), count in counts.items())

    def merged(self) -> "Topology":
        """With each link that is listed again, either way round, kept once."""
        kept: dict[object, Link] = {}
        for link, ends in zip(self.links, self.ends):
            first = kept.setdefault(ends if self.directed else frozenset(ends), link)
            if first[3:] != link[3:]:
                raise InputError(f"the link {show(link[:2])} is listed with different values")
        return Topology(list(kept.values()), self.directed, self.nodes)

    def link_names(self) -> tuple[list[Hashable], dict[Hashable, int]]:
        """The links' names, and the other ways to write them."""
        pairs = [ends if self.directed else tuple(sorted(ends)) for ends in self.ends]
        repeats, seen = Counter(pairs), Counter[tuple[int, ...]]()
        names: list[Hashable] = []
        aliases: dict[Hashable, int] = {}
        for i, ((u, v, name, *_), pair) in enumerate(zip(self.links, pairs)):
            default = (u, v, seen[pair]) if len(repeats) < len(pairs) else (u, v)
            seen[pair] += 1
            names.append(name := default if name is None else name)
            if isinstance(name, tuple) and name[:2] == (u, v):
                keys = [name[2:], ()] if repeats[pair] == 1 else [name[2:]]
                for ends in [(u, v)] if self.directed else [(u, v), (v, u)]:
                    aliases.update({(*ends, *key): i for key in keys if (*ends, *key) != name})
        return names, aliases
