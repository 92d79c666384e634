"""The trials that race to bound the probability of a connection."""

from functools import partial

from algrel.diagram.brackets import Race, Trial
from algrel.diagram.machines.forgetting import forgetful
from algrel.graphs.connection import Connection
from algrel.graphs.corridors import Corridors
from algrel.graphs.forgetful_elimination import by_elimination
from algrel.graphs.frontier import Ends, Sweep, rival_sweeps, sweep
from algrel.graphs.min_fill import best_orders
from algrel.graphs.vertex_order import WIDEST
from algrel.limits import limits

_WIDE = 35  # beyond this, a corridor may do better than the whole network
_WIDEST_ELIMINATION = 30
_WIDEST_PARTITIONS = 2000
_FEW_TARGETS = 20
_CORRIDOR_SLOPE = 1.5


def connection_trial(graph: Connection, given: list[Sweep]) -> Trial:
    sweeps = [*given, *rival_sweeps(graph.ends, graph.source)]
    widest = _WIDEST_PARTITIONS if graph.is_plain else WIDEST
    trials: list[Trial] = []
    if graph.is_plain and graph.ends:
        orders = best_orders(graph, _WIDEST_ELIMINATION)
        trials += [partial(by_elimination, graph, order) for order in orders[:3]]
    wide = bool(graph.ends) and min(order.width for order in sweeps) > _WIDE
    if wide and len(graph.targets) <= _FEW_TARGETS:
        part = partial(_of_part, graph)
        terminals = graph.source, graph.targets
        trials.append(Corridors(graph.ends, *terminals, graph.directed, part, _CORRIDOR_SLOPE))
        widest = WIDEST
    trials += [forgetful(partial(graph.machine, x)) for x in sweeps if x.width <= widest]
    return Race(trials)


def _of_part(graph: Connection, ends: Ends) -> Trial:
    with limits(width=WIDEST):
        return forgetful(partial(graph._replace(ends=ends).machine, sweep(ends).checked()))
