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
from algrel.tuning import NetworkTrials


def connection_trial(graph: Connection, given: list[Sweep]) -> Trial:
    sweeps = [*given, *rival_sweeps(graph.ends, graph.source)]
    widest = NetworkTrials.WIDEST_PARTITIONS if graph.is_plain else WIDEST
    trials: list[Trial] = []
    if graph.is_plain and graph.ends:
        orders = best_orders(graph, NetworkTrials.WIDEST_ELIMINATION)[: NetworkTrials.ORDERS]
        trials += [partial(by_elimination, graph, order) for order in orders]
    wide = bool(graph.ends) and min(order.width for order in sweeps) > NetworkTrials.WIDE
    if wide and len(graph.targets) <= NetworkTrials.FEW_TARGETS:
        part = partial(_of_part, graph)
        terminals, slope = (graph.source, graph.targets), NetworkTrials.CORRIDOR_SLOPE
        trials.append(Corridors(graph.ends, *terminals, graph.directed, part, slope))
        widest = WIDEST
    trials += [forgetful(partial(graph.machine, x)) for x in sweeps if x.width <= widest]
    return Race(trials)


def _of_part(graph: Connection, ends: Ends) -> Trial:
    with limits(width=WIDEST):
        return forgetful(partial(graph._replace(ends=ends).machine, sweep(ends).checked()))
