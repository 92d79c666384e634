"""A system and an ideal of every kind that a user may have pickled, and what each answers."""

from fractions import Fraction

import networkx as nx
import numpy as np
import sympy
from flint import arb, fmpq, fmpz_mpoly_ctx

import algrel as ar
from tests.release.surface import FIXTURES


def systems():
    ring = nx.cycle_graph(5)
    pipes = nx.DiGraph()
    pipes.add_edges_from([("s", "a"), ("a", "t"), ("s", "t")], capacity=(0, 50, 120))
    pair = ar.parallel("a", "b")
    rate = sympy.Symbol("rate", positive=True)
    return {
        "paths": ar.PathSystem({1: [(1, 1, 0), (0, 1, 1)], 2: [(2, 2, 1)]}),
        "cuts": ar.CutSystem.from_sets([{"pump", "spare"}, {"valve"}]).with_probabilities("0.1"),
        "function": ar.examples.max_min_times(),
        "k-out-of-n": ar.k_out_of_n(2, 4),
        "generalized": ar.examples.generalized_non_identical(),
        "consecutive": ar.consecutive_k_out_of_n(2, 5, kind="F", circular=True),
        "weighted": ar.weighted_k_out_of_n(("2.5", 5), {"a": 4, "b": "2.5", "c": 2}),
        "network": ar.examples.bridge().with_probabilities(0.9),
        "failing nodes": ar.network(ring, 0, [2, 3], require="any", failing_nodes="inner"),
        "directed network": ar.network(nx.DiGraph(ring), 0, terminals="all"),
        "flow": ar.examples.bridge_flow(),
        "flow of amounts": ar.flow_network(pipes, "s", "t"),
        "blocks": ar.examples.three_pipes(),
        "nested": ar.series("tank", ar.examples.double_bridge()),
        "gates": ar.or_gate("valve", ar.at_least_gate(2, "a", "b", "c")),
        "fault tree": ar.load(FIXTURES / "tree.xml"),
        "component": ar.component("pump", "0.9"),
        "dual": ar.examples.bridge().dual(),
        "mirrored": ar.examples.series_g().as_cut_system(),
        "fmpq": pair.with_probabilities(fmpq(2, 3)),
        "arrays": pair.with_probabilities(ar.tails(np.array([0.5, 0.75]))),
        "balls": pair.with_probabilities(arb("0.75", "0.001")),
        "symbols": pair.with_probabilities(sympy.exp(-rate)),
    }


def ideals():
    x, y = sympy.symbols("x y", positive=True)
    u, v = fmpz_mpoly_ctx.get(("u", "v"), "deglex").gens()
    listed = ar.MonomialIdeal("a^2*b, b*c")
    solved = ar.series("c", ar.parallel("a", "d")).ideal()
    found = {
        "text": listed,
        "vectors": ar.MonomialIdeal([(2, 1), (0, 3)]),
        "sympy": ar.MonomialIdeal([x**2, x * y]),
        "flint": ar.MonomialIdeal([u * v, v**2]),
        "zero": ar.MonomialIdeal([], 2),
        "alexander dual": listed.alexander_dual(),
        "dual at a corner": listed.alexander_dual((3, 2, 1)),
        "sum of diagrams": listed + solved,
        "intersection of diagrams": solved & listed,
        "polarized": listed.polarize(),
    }
    for name, system in systems().items():
        found[f"ideal of {name}"] = system.ideal(1)
        found[f"dual ideal of {name}"] = system.dual_ideal(1)
    return found


def answers(thing):
    """Plain data, from the public interface alone."""
    if isinstance(thing, ar.MonomialIdeal):
        return {
            "variables": repr(thing.variables),
            "generators": repr(thing.generators),
            "sympy": sympy.srepr(thing.as_sympy()[:2]),
            "terms": len(thing.hilbert_numerator()),
        }
    rows = [[Fraction(1, 2 + i + k) for k in range(top)] for i, top in enumerate(thing.max_states)]
    found = {
        "kind": type(thing).__name__,
        "components": repr(thing.components),
        "performances": repr(thing.performances),
        "paths": repr([thing.minimal_paths(level) for level in thing.levels]),
        "distribution": repr(thing.distribution(rows)),
    }
    if thing.probabilities:
        found["reliability"] = repr(thing.reliability(level=1))
    return found
