"""A thing of every kind that a user may have pickled, and what each answers."""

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


def later_systems():
    """The kinds that came with the second release."""
    pump = ar.repairable("0.001", "0.05")
    sets = [{f"e{i}", f"e{i + 1}", f"e{i + 3}"} for i in range(9)]
    return {
        "with chains": ar.parallel("a", "b").with_probabilities(pump),
        "member of a family": ar.strip([("top", "bottom")], 2, source="top", target="bottom"),
        "table of sets": ar.load(FIXTURES / "ordinary" / "cut-sets.csv"),
        "many sets": ar.CutSystem.from_sets(sets * 3400),
        "galileo": ar.load(FIXTURES / "ordinary" / "static.dft"),
    }


def formulas():
    rate, t = sympy.symbols("rate t", positive=True)
    bridge = ar.examples.bridge()
    return {
        "bridge": ar.formula(bridge),
        "unreliability": ar.formula(ar.k_out_of_n(3, 6), quantity="unreliability"),
        "multi-state": ar.formula(ar.series("a", ar.component("b", max_state=2)), level=1),
        "of a law": ar.formula(bridge, sympy.exp(-rate * t)),
        "derivative": ar.formula(ar.parallel(3)).diff("p1"),
        "numerator": bridge.ideal().hilbert_numerator().formula(),
    }


def families():
    n = sympy.Symbol("n")
    return {
        "series": ar.series(n),
        "parallel": ar.parallel(n),
        "k-out-of-n": ar.k_out_of_n(2, n),
        "consecutive": ar.consecutive_k_out_of_n(2, n, kind="F"),
        "circular": ar.consecutive_k_out_of_n(2, n, kind="F", circular=True),
        "ladder": ar.strip([("top", "bottom")], n, source="top", target="bottom"),
        "fan": ar.strip([("hub", "rim")], n, fixed=["hub"], terminals="all"),
    }


def chains():
    return {
        "repairable": ar.repairable("0.001", "0.05"),
        "floats": ar.repairable(0.0012345, 0.5),
        "symbols": ar.repairable(*sympy.symbols("a m", positive=True)),
        "markov": ar.markov({(2, 1): "0.002", (1, 0): "0.01", (2, 0): "0.0005", (0, 2): "0.04"}),
    }


def enclosures():
    """They are exact, since a later release may enclose more tightly."""
    bridge = ar.examples.bridge()
    return {
        "reliability": ar.enclose(bridge, "0.9"),
        "unreliability": ar.enclose(bridge, 0.9987655, quantity="unreliability"),
    }


def resolutions():
    listed, solved = ar.MonomialIdeal("a^2*b, b*c, a*c^2"), ar.examples.bridge().ideal()
    kinds = ("taylor", "scarf", "lyubeznik", "mayer-vietoris", "minimal", "splitting")
    found = {kind: listed.resolution(kind) for kind in kinds}
    return found | {f"{kind} of a diagram": solved.resolution(kind) for kind in kinds[3:]}


def everything():
    groups = {
        "system": systems() | later_systems(),
        "ideal": ideals(),
        "formula": formulas(),
        "family": families(),
        "chain": chains(),
        "enclosure": enclosures(),
        "resolution": resolutions(),
    }
    return {f"{kind}: {name}": x for kind, group in groups.items() for name, x in group.items()}


def answers(thing):
    """Plain data, from the public interface alone."""
    return next(ask(thing) for cls, ask in QUESTIONS.items() if isinstance(thing, cls))


def _of_ideal(thing):
    return {
        "variables": repr(thing.variables),
        "generators": repr(thing.generators),
        "sympy": sympy.srepr(thing.as_sympy()[:2]),
        "terms": len(thing.hilbert_numerator()),
    }


def _of_formula(thing):
    return {
        "symbols": sympy.srepr(thing.symbols),
        "expanded": str(thing.as_sympy().expand()),
        "value": f"{thing(*(1 / (2 + i) for i in range(len(thing.symbols)))):.12g}",
    }


def _of_family(thing):
    n = thing.first + 3
    return {
        "first": thing.first,
        "member": repr(thing[n].reliability("0.9")),
        "far member": repr(thing.reliability("0.9", n=n + 20)),
    }


def _of_chain(thing):
    masses = (sympy.factor(x) for x in thing.steady_state().values)
    return {"rates": repr(sorted(thing.rates.items())), "steady state": repr([*masses])}


def _of_enclosure(thing):
    return {"lower": repr(thing.lower), "upper": repr(thing.upper)}


def _of_resolution(thing):
    degrees = [sorted(thing.multidegrees(i).items()) for i in range(len(thing.ranks))]
    return {"ranks": repr(thing.ranks), "multidegrees": repr(degrees)}


def _of_system(thing):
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


QUESTIONS = {
    ar.MonomialIdeal: _of_ideal,
    ar.CoherentSystem: _of_system,
    ar.Formula: _of_formula,
    ar.Family: _of_family,
    ar.Chain: _of_chain,
    ar.Enclosure: _of_enclosure,
    ar.Resolution: _of_resolution,
}
