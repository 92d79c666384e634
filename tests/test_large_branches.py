"""The ways that only large inputs take, with their thresholds lowered until small ones do."""

import random
from collections import Counter
from fractions import Fraction as F
from math import prod

import networkx as nx
import numpy as np
import pytest
import sympy
from flint import fmpq

import algrel as ar
from algrel import tuning
from algrel.algebra.resolutions import minimal
from algrel.diagram.gates import build
from algrel.diagram.lists import generators
from algrel.diagram.machines import forgetting
from algrel.diagram.machines.machine import UNDECIDED, Machine
from algrel.graphs import vertex_order
from algrel.graphs.corridors import Corridors
from algrel.models import flows
from algrel.systems.system import raw_system
from algrel.tuning import BettiNumbers, Circuits, Folds, GateOrders, Lists, Sweeps
from tests.algebra.resolutions.test_resolutions import betti_by_taylor_strands
from tests.graphs.test_routes import only
from tests.known import LADDER, SYSTEMS, expectation, fault_tree, flow, fraction, known, refuse
from tests.oracle import alternating, inclusion_exclusion, least, states


def calls(monkeypatch, owner, name):
    """The list of what a function will have returned."""
    function, results = getattr(owner, name), []

    def spy(*args):
        results.append(function(*args))
        return results[-1]

    monkeypatch.setattr(owner, name, spy)
    return results


@pytest.mark.parametrize("batch", [1, 3, 7])
def test_long_numbers_are_multiplied_in_batches(batch, monkeypatch):
    monkeypatch.setattr(Folds, "OBJECTS", batch)
    s, masses, truth = known("failing vertices")
    wheel, phi = SYSTEMS["wheel"]()
    p = sympy.Symbol("p")
    sizes = Counter(sum(x) for x in states(wheel.max_states) if phi(x))
    with only("elimination"):
        assert s.reliability([fraction(up) for _, up in masses]) == fraction(truth)
        found = sympy.Poly(wheel.reliability(p), p)
    assert found == sum(
        n * sympy.Poly(p) ** k * sympy.Poly(1 - p) ** (8 - k) for k, n in sizes.items()
    )


@pytest.mark.parametrize("way", ["subsets", "unions", "subsets with the whole budget"])
def test_a_list_that_folds_up_well(way, monkeypatch):
    monkeypatch.setattr(Lists, "FEW_PAIRS", 0)
    monkeypatch.setattr(Lists, "FOLDS", 0)
    if way != "subsets":
        monkeypatch.setattr(Lists, "FEW_NODES", 0)
    if way == "subsets with the whole budget":
        monkeypatch.setattr(generators, "_by_unions", refuse)
    by_unions = calls(monkeypatch, generators, "_by_unions")
    layer = [x for x in states((2, 3, 1, 2)) if sum(x) == 4]
    for seed in range(5):
        rows = random.Random(seed).sample(layer, 8)
        terms = ar.MonomialIdeal(rows).hilbert_numerator().terms()
        assert terms == alternating(inclusion_exclusion(least(rows)))
    assert len(by_unions) == (5 if way == "unions" else 0)


@pytest.mark.parametrize("budget", [{"steps": 0}, {"nodes": 1000}], ids=["machine", "gates"])
def test_a_module_that_outlasts_every_attempt(budget, monkeypatch):
    """Each budget leaves one builder able to finish."""
    monkeypatch.setattr(Circuits, "EFFORTS", ((0, 0),) * 3)
    monkeypatch.setattr(GateOrders, "TRIAL_STATES", 1)
    bits = calls(monkeypatch, build, "overflow")
    s, failed = fault_tree(5, events=13)
    masses = [[fmpq(2 + i, 3 + i), fmpq(1, 3 + i)] for i in range(len(s.components))]
    with ar.limits(**budget):
        found = s.unreliability([ar.pmf(*map(fraction, row)) for row in masses])
    assert found == fraction(expectation([int(failed(x)) for x in states(s.max_states)], masses))
    assert len(set(bits)) > 1


@pytest.mark.parametrize(
    ("bits", "first"), [([8, 9, 5], "c"), ([8, 7, 9], "a"), ([0, 0, 0], "a"), ([8, 1, 5], "b")]
)
def test_an_order_goes_first_only_if_it_does_clearly_better(bits, first, monkeypatch):
    monkeypatch.setattr(build.live_gates, "machine_of", lambda module, order: order)
    monkeypatch.setattr(build, "overflow", dict(zip("abc", bits)).get)
    ranked = build._after_trials(None, [build._Candidate(None, order) for order in "abc"])
    assert [x.order for x in ranked] == [first, *"abc".replace(first, "")]


@pytest.mark.parametrize(("memory", "bits"), [(1, 0), (2, 0), (9, 7)])
def test_overflow_counts_the_bits_that_do_not_fit(memory, bits, monkeypatch):
    """The machine recalls its last few inputs. Four states fit, which hold two."""

    def step(position, states, branch):
        verdict = np.full(states.shape[1], branch if position == 9 else UNDECIDED, np.int8)
        return (2 * states + branch) % 2**memory, verdict

    monkeypatch.setattr(GateOrders, "TRIAL_STATES", 4)
    found = forgetting.overflow(Machine(range(10), [(0, 1)] * 10, np.zeros(2, int), step))
    assert found == bits


def tree_of_blocks(seed, count):
    """Links, triangles, rings and cliques, each glued on at one vertex; and the blocks."""
    rng, graph = random.Random(seed), nx.empty_graph(1)
    shapes = [nx.path_graph(2), nx.cycle_graph(3), nx.cycle_graph(6), nx.complete_graph(5)]
    blocks = rng.choices(shapes, k=count)
    for block in blocks:
        names = [rng.randrange(len(graph)), *range(len(graph), len(graph) + len(block))]
        graph.add_edges_from((names[u], names[v]) for u, v in block.edges)
    return graph, blocks


@pytest.mark.parametrize("seed", range(3))
def test_a_tree_of_blocks_is_swept_branch_by_branch(seed, monkeypatch):
    monkeypatch.setattr(Sweeps, "MANY_STATES", 0)
    monkeypatch.setattr(Sweeps, "MOST_SEARCHED", 0)  # its rival is breadth first
    orders = calls(monkeypatch, vertex_order, "_by_blocks")
    graph, blocks = tree_of_blocks(seed, 40)
    connected = {2: 1, 3: 4, 6: 7, 5: 728}  # spanning subgraphs, by the size of the block
    with ar.limits(width=9):
        found = ar.network(graph, terminals="all").reliability("1/2", method="diagram")
    assert found == prod(F(connected[len(x)], 2 ** len(x.edges)) for x in blocks)
    assert [sorted(order) for order in orders] == [[*range(len(graph))]]


@pytest.mark.parametrize("demand", [1, 2])
@pytest.mark.parametrize("slope", [0, 0.6])
def test_a_corridor_holds_the_truth_about_a_flow(demand, slope, monkeypatch):
    """Without a slope the corridor stays a single path."""
    monkeypatch.setattr(tuning.NetworkTrials, "FLOW_SLOPE", slope)
    monkeypatch.setattr(tuning.NetworkTrials, "WIDE_FLOW", -1)
    monkeypatch.setattr(flows, "Race", list)
    s, phi = flow([*LADDER, (0, 4), (1, 5)], demand)
    masses = [[fmpq(1, 3 + i), fmpq(2 + i, 3 + i)] for i in range(9)]
    truth = expectation([int(phi(x)) for x in states(s.max_states)], masses)
    corridors = raw_system(s).model.trial(demand)[-1]
    found = [corridors(dict(enumerate(masses)), effort) for effort in (1, 4, 16, 64, 4096)]
    assert isinstance(corridors, Corridors) and all(x.lower <= truth <= x.upper for x in found)
    width = float(found[-1].width)
    assert width < 1e-12 if slope else 0.01 < width < 1


@pytest.mark.parametrize("how", ["sum", "product"])
def test_a_part_that_is_not_proved_minimal_is_listed(how, monkeypatch):
    monkeypatch.setattr(BettiNumbers, "FEW_GENERATORS", 1)
    monkeypatch.setattr(BettiNumbers, "FIRST_STEPS", 0)
    monkeypatch.setattr(BettiNumbers, "STEPS_PER_GENERATOR", 0)
    listed = calls(monkeypatch, minimal.Minimal, "_from_the_list")
    a = [(2, 1, 0), (0, 2, 1), (1, 0, 2), (1, 1, 1)]
    b = [(1, 1, 0), (0, 1, 1), (1, 0, 1)]
    rows = [(*g, 0, 0, 0) for g in a] + [(0, 0, 0, *h) for h in b]
    if how == "product":
        rows = [(*g, *h) for g in a[1:] for h in b]
    ranks, heights = Counter(), []
    for (vector, i), count in betti_by_taylor_strands(rows).items():
        ranks[i] += count
        heights.append(sum(vector) - i)
    assert ar.MonomialIdeal(rows).betti_numbers() == tuple(ranks[i] for i in range(len(ranks)))
    assert listed and all(table[0, 3] < len(rows) for table in listed)  # parts, not the whole
    assert ar.MonomialIdeal(rows).regularity() == max(heights)
    assert ar.MonomialIdeal(rows).projective_dimension() == max(ranks)


def test_stopped_builders_go_on_where_they_were(monkeypatch):
    """Votes on overlapping windows, with so little effort that both builders stop at first."""
    efforts = {"FIRST_STEPS": 1, "STEPS_PER_INPUT": 0, "LEAD": 0}
    efforts["EFFORTS"] = ((5, 10), (20, 40), (40, 80))
    for name, value in efforts.items():
        monkeypatch.setattr(build.Circuits, name, value)
    windows = [[f"e{(i + k) % 12}" for k in (0, 1, 3, 7)] for i in range(12)]
    for most in (0, 5000):  # without the machine, and with it
        monkeypatch.setattr(build.Circuits, "MACHINE_GATES", most)
        tree = ar.or_gate(*(ar.at_least_gate(3, *names) for names in windows))
        places = [[tree.components.index(name) for name in names] for names in windows]
        failed = sum(any(sum(x[i] for i in own) >= 3 for own in places) for x in states([1] * 12))
        assert tree.unreliability("1/2") * 2**12 == failed
