"""First failures, spares and missions against their targets."""

import random
import warnings

import networkx as nx
import numpy as np
import sympy

import algrel as ar
from algrel.systems.system import raw_system
from tests.benchmarks.measure import beside_targets


def _chains(n, seed):
    draw = random.Random(seed).uniform
    return [ar.repairable(round(draw(1e-4, 1e-3), 7), round(draw(0.02, 0.5), 4)) for _ in range(n)]


def unlike(k, n, seed):
    return ar.mttf(ar.k_out_of_n(k, n), _chains(n, seed))


def unlike_over_time(k, n, seed):
    times = np.linspace(0, 8760, 50)
    return float(ar.reliability_over_time(ar.k_out_of_n(k, n), _chains(n, seed), times)[-1])


def alike(k, n):
    return ar.mttf(ar.k_out_of_n(k, n), ar.repairable(1.2345e-6, 0.5))


def bridge():
    mean = ar.mttf(ar.examples.bridge(), ar.repairable(*sympy.symbols("a m")))
    return f"{sympy.count_ops(mean)} operations"


def spares(count):
    with warnings.catch_warnings(action="ignore"):
        return ar.mttf(ar.series(1), ar.standby(*[ar.weibull(1500, 1.4)] * (1 + count)))


def garr_mission(seed):
    """Each phase connects another pair of nodes, and every link has its own rate."""
    draw, graph = random.Random(seed), raw_system(ar.examples.garr_2009()).graph
    links = nx.MultiGraph(graph.links)
    phases = [ar.network(links, *draw.sample(list(links), 2)) for _ in range(5)]
    laws = [ar.exponential(round(draw.uniform(1e-5, 1e-3), 7)) for _ in graph.links]
    return ar.phased(phases, [1, 10, 2.5, 40, 0.3], laws).unreliability(level=5)


def lifetimes(options):
    seed = options.seed
    cases = [
        ("first failure of 12 unlike in parallel", 5, unlike, [1, 12, seed]),
        ("first failure of 6 out of 12 unlike", 5, unlike, [6, 12, seed]),
        ("its reliability at 50 times in a year", None, unlike_over_time, [6, 12, seed]),
        ("first failure of 57 out of 60 alike", None, alike, [57, 60]),
        ("first failure of the bridge in two symbols", 2, bridge, []),
        ("mean life of a Weibull unit with 3 spares", None, spares, [3]),
    ]
    cases += [("five phases over garr-2009", 10, garr_mission, [seed + i]) for i in range(4)]
    beside_targets("Time", cases, options)
