"""For a network too wide to sweep: a corridor between its terminals, and two ways to drop the rest.

Without the links outside the corridor the network is surely worse. With all the vertices outside
it merged into one perfect hub, it is surely better.
"""

from collections.abc import Callable, Collection
from math import log2

from algrel.attempts import attempt
from algrel.diagram.brackets import Bracket, Masses, Trial, between
from algrel.graphs.frontier import Ends, sweep
from algrel.limits import limits
from algrel.tuning import NetworkTrials

HUB = -2


class Corridors:
    """A trial. `trial_of` takes some of the links; `slope` is the width for each bit of effort."""

    def __init__(
        self,
        ends: Ends,
        source: int,
        targets: Collection[int],
        directed: bool,
        trial_of: Callable[[Ends], Trial],
        slope: float,
    ) -> None:
        import networkx as nx

        self._ends, self._trial_of, self._slope = ends, trial_of, slope
        graph = nx.DiGraph(ends.values()) if directed else nx.Graph(ends.values())
        spine = {v for t in targets for v in nx.shortest_path(graph, source, t)}
        plain = graph.to_undirected(as_view=True)
        # Cuts are likeliest at the terminals, so the corridor is twice as wide there.
        along = nx.multi_source_dijkstra_path_length(plain, spine)
        around = nx.multi_source_dijkstra_path_length(plain, {source, *targets})
        self._vertices = sorted(along, key=lambda v: (min(2 * along[v], around[v]), around[v]))
        self._size = len(spine)

    def _inner(self, size: int) -> Ends:
        kept = set(self._vertices[:size])
        return {i: link for i, link in self._ends.items() if kept.issuperset(link)}

    def _merged(self, size: int) -> Ends:
        kept = set(self._vertices[:size])
        merged = {i: [v if v in kept else HUB for v in link] for i, link in self._ends.items()}
        return {i: (u, v) for i, (u, v) in merged.items() if u != v}

    def _widen(self) -> None:
        """Until it is the whole graph, or its sweep is refused."""
        while self._size < len(self._vertices):
            wider = int(self._size * NetworkTrials.CORRIDOR_GROWTH) + 1
            sweep(self._inner(wider)).checked()
            self._size = wider

    def __call__(self, masses: Masses, effort: int) -> Bracket:
        with limits(width=int(self._slope * log2(effort))):
            attempt(self._widen)
        worse, better = (self._trial_of(x(self._size)) for x in (self._inner, self._merged))
        return between(worse(masses, effort), better(masses, effort))
