"""algrel's side of each job, from the raw input. Imports are start-up, and are off the clock."""

import time
from fractions import Fraction

import networkx as nx

from algrel import MonomialIdeal, PathSystem, load, network
from tests.benchmarks.measure import Timed
from tests.benchmarks.peers import digest, tails_of, written


def reliability(rows):
    system = PathSystem(rows)
    exact = [[Fraction(t, 100) for t in row] for row in tails_of(system.max_states)]
    return float(system.reliability(exact))


def alexander_dual(rows):
    generators = MonomialIdeal(rows).alexander_dual().generators
    return lambda: digest(generators)


def numerator(rows):
    return len(MonomialIdeal(rows).hilbert_numerator().as_flint())


def bounds(rows):
    system = PathSystem(rows)
    exact = [[Fraction(t, 100) for t in row] for row in tails_of(system.max_states)]
    return float(system.reliability_bounds(exact, side="paths")[-1].value)


def betti(rows):
    return list(MonomialIdeal(rows).betti_numbers(32003))


def _primes(primes):
    return lambda: [len(primes), sum(prime.count_generators() for prime in primes)]


def minimal_primes(rows):
    return _primes(MonomialIdeal(rows).minimal_primes())


def associated_primes(rows):
    return _primes(MonomialIdeal(rows).associated_primes())


def square(rows):
    generators = (MonomialIdeal(rows) ** 2).generators
    return lambda: [len(generators), sum(map(sum, generators))]


def regularity(rows):
    return [MonomialIdeal(rows).regularity(32003)]


def network_reliability(links, terminals):
    graph = nx.Graph((u, v, {"probability": p}) for u, v, p in links)
    return network(graph, terminals=terminals).reliability()


def fault_tree(text):
    with written(text) as path:
        start = time.perf_counter()
        return Timed(load(path, floats=True).unreliability(), time.perf_counter() - start)
