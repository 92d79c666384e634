"""Each operation on diagrams by itself, against the list of all states."""

import random
from itertools import combinations, product
from math import prod

import numpy as np
import pytest
from flint import fmpq, fmpq_mpoly_ctx, fmpz_poly

from algrel.diagram import merge
from algrel.diagram.arithmetic import Arithmetic, DualCalculation, products
from algrel.diagram.brackets import branch_masses
from algrel.diagram.folds import fold, gradient, spreads
from algrel.diagram.forest import Forest, combined, is_subset, rebranched
from algrel.diagram.lists import generators
from algrel.diagram.lists.generators import from_generators
from algrel.diagram.machines.loop import loop_of
from algrel.diagram.machines.machine import UNDECIDED, Machine, run
from algrel.diagram.sets.minimal import MinimalVectors
from algrel.diagram.sets.packing import Packing
from algrel.diagram.sets.splitting import Splitter
from algrel.diagram.store import questions_of
from algrel.tuning import Folds, Lists
from tests.known import expectation
from tests.oracle import alternating, divides, inclusion_exclusion, least, states

TOPS = (3, 1, 2, 2)
STATES = list(states(TOPS))
seeds = pytest.mark.parametrize("seed", range(6))


def some_ideal(seed):
    """Its minimal generators, and its diagram in a random order."""
    rng = random.Random(seed)
    rows = least(rng.sample([x for x in STATES if sum(x) in (3, 4)], rng.randint(2, 8)))
    return rows, from_generators(np.array(rows), tuple(rng.sample(range(4), 4)))


def multiples(rows):
    return {x for x in STATES if any(divides(g, x) for g in rows)}


def members(diagram):
    return {x for x in STATES if x in diagram}


def some_masses(shift=0):
    rows = [
        [fmpq((3 * i + 5 * k + shift) % 7 + 1) for k in range(t + 1)] for i, t in enumerate(TOPS)
    ]
    return [[mass / sum(row) for mass in row] for row in rows]


def chance_of(inside, masses):
    return expectation([int(x in inside) for x in STATES], masses)


@seeds
def test_a_diagram_has_no_node_or_threshold_to_spare(seed):
    rows, diagram = some_ideal(seed)
    assert members(diagram) == multiples(rows)
    assert diagram.corner(5) == (*map(max, zip(*rows)), 0)
    for variable, thresholds, children in diagram.layers:
        assert thresholds == tuple(sorted({0, *(g[variable] for g in rows)}))
        assert len({*map(tuple, children.T.tolist())}) == children.shape[1]
        assert (children[0] != children[-1]).all()
    mirrored = {tuple(t - k for t, k in zip(TOPS, x)) for x in {*STATES} - multiples(rows)}
    assert members(diagram.dual(TOPS)) == mirrored


@pytest.mark.parametrize("by_unions", [False, True])
def test_a_redundant_generator_leaves_no_threshold(by_unions, monkeypatch):
    monkeypatch.setattr(Lists, "FEW_PAIRS", 10**9 if by_unions else 0)
    diagram = from_generators(np.array([(1, 1, 0), (3, 1, 1), (0, 0, 2), (2, 0, 2)]))
    assert diagram.corner(3) == (1, 1, 2)
    assert sorted(x[:2] for x in diagram.layers) == [(0, (0, 1)), (1, (0, 1)), (2, (0, 2))]


@seeds
def test_unions_intersections_and_subsets(seed):
    (a, first), (b, second) = some_ideal(seed), some_ideal(seed + 10)
    union, meet = combined(first, second, True), combined(first, second, False)
    assert members(union) == multiples(a) | multiples(b)
    assert members(meet) == multiples(a) & multiples(b)
    diagrams = [first, second, union, meet, from_generators(np.array(a[1:] or a))]
    for x, inside in zip(diagrams, map(members, diagrams)):
        assert [is_subset(x, y) for y in diagrams] == [inside <= members(y) for y in diagrams]


def test_every_pair_of_small_ideals():
    """The constants are among them, and diagrams that differ only in a variable or a threshold."""
    square = list(states((2, 2)))
    ideals = {
        frozenset(x for x in square if any(divides(g, x) for g in rows)): rows
        for size in (3, 2, 1, 0)
        for rows in combinations(square, size)
    }
    diagrams = {
        inside: from_generators(np.array(rows, int).reshape(-1, 2), (0, 1))
        for inside, rows in ideals.items()
    }
    assert len(diagrams) == 20
    for a, first in diagrams.items():
        assert {x for x in square if x not in first.dual((2, 2))} == {(2 - i, 2 - j) for i, j in a}
        for b, second in diagrams.items():
            assert first.same_arrays(second) == (a == b) and is_subset(first, second) == (a <= b)
            for union, wanted in ((True, a | b), (False, a & b)):
                found = combined(first, second, union)
                assert {x for x in square if x in found} == wanted


@pytest.mark.parametrize("by_unions", [False, True])
def test_the_generator_one_among_others_and_more_exponents_than_a_byte_has(by_unions, monkeypatch):
    monkeypatch.setattr(Lists, "MOST_PAIRS", 0 if by_unions else 10**9)
    unit = from_generators(np.array([(1, 2), (0, 0)]))
    assert (unit.layers, unit.root) == ((), 1)
    diagram = from_generators(np.array([(k, 260 - k) for k in range(261)]))
    assert all((k, 260 - k) in diagram and (k, 259 - k) not in diagram for k in range(260))


def test_a_union_that_recurses_through_thousands_of_questions():
    forest, chains = Forest({i: [1] for i in range(3000)}), [1, 1]
    for i in reversed(range(3000)):
        chains[i % 2] = forest.node(i, 0, chains[i % 2])
    with forest.room():
        both = forest.diagram(forest.intersection(*chains))
    assert both.size == 3002 and [1] * 3000 in both and [1] * 2999 + [0] not in both


@seeds
def test_complements_and_new_exponents(seed):
    rows, diagram = some_ideal(seed)
    forest = Forest(questions_of([diagram]))
    outside = forest.diagram(forest.complement(forest.add(diagram)))
    assert members(outside) == {*STATES} - multiples(rows)
    halved = rebranched(diagram, lambda variable, k: (k + variable % 2) // 2)
    assert members(halved) == multiples([[(k + i % 2) // 2 for i, k in enumerate(g)] for g in rows])


def test_the_complements_of_the_first_nodes():
    forest = Forest({1: [1]})
    assert (forest.complement(0), forest.complement(1)) == (1, 0)
    outside = forest.diagram(forest.complement(forest.at_least(1, 1)))
    assert members(outside) == {x for x in STATES if not x[1]}


def test_a_chain_of_questions_is_the_union_of_its_branches():
    forest = Forest({0: [1, 2, 3], 2: [1, 2], 3: [1]})
    node, children = 0, [forest.at_least(2, 2), forest.at_least(2, 1), 1]
    for threshold, child in enumerate(children, 1):
        node = forest.chained(forest.depth_of[0, threshold], node, child)
    assert node == forest.pivot(0, (0, 1, 2, 3), (0, *children))
    assert members(forest.diagram(node)) == {x for x in STATES if x[0] and x[0] + x[2] >= 3}


def test_a_lower_threshold_overrides_the_first_node():
    forest = Forest({0: [1, 2]})
    assert forest.chained(forest.depth_of[0, 1], forest.at_least(0, 2), 1) == forest.at_least(0, 1)


@seeds
def test_the_parts_of_every_split_meet_in_their_lcms(seed):
    rng = random.Random(seed)
    rows = rng.sample([x for x in states((3,) * 5) if sum(x) == 7], 12)
    splitter = Splitter(from_generators(np.array(rows), tuple(range(5))))

    def listed(f):
        if f < 2:
            return [(0,) * 5] * f
        (i, k), rest, cofactor = splitter.split(f)
        return listed(rest) + [(*g[:i], k, *g[i + 1 :]) for g in listed(cofactor)]

    assert sorted(listed(splitter.root)) == sorted(rows)
    waiting, seen = {splitter.root}, {0, 1}
    with splitter.working():
        while waiting := waiting - seen:
            seen.add(f := max(waiting))
            (i, _), rest, cofactor = splitter.split(f)
            lcms = [(*map(max, g, h),) for g, h in product(listed(rest), listed(cofactor))]
            wanted = least([(*g[:i], 0, *g[i + 1 :]) for g in lcms])
            assert sorted(listed(splitter.meet(f))) == sorted(wanted)
            waiting |= {rest, cofactor, splitter.meet(f)}


@seeds
def test_the_multiples_of_many_generators(seed):
    rows, diagram = some_ideal(seed)
    vectors = MinimalVectors(diagram)
    counts = {x: sum(divides(g, x) for g in rows) for x in STATES}
    for most in (1, 2, 9):
        found = [*map(members, vectors.multiples_of_many(most))]
        wanted = range(1, min(most, len(rows)) + 1)
        assert found == [{x for x in STATES if counts[x] >= k} for k in wanted]
    powers = {(i, k) for g in rows for i, k in enumerate(g) if k}
    assert {power: members(x) for power, x in vectors.ideals_by_power().items()} == {
        (i, k): multiples([g for g in rows if g[i] == k]) for i, k in powers
    }


@seeds
@pytest.mark.parametrize("outcome", [0, 1])
def test_folds_in_floats(seed, outcome, monkeypatch):
    rows, diagram = some_ideal(seed)
    monkeypatch.setattr(Folds, "CELLS", 2 * diagram.size)  # five points make three batches
    points = [some_masses(shift) for shift in range(5)]
    wanted = [float(abs(1 - outcome - chance_of(multiples(rows), x))) for x in points]

    def masses(layer):
        return np.array(
            [branch_masses(x[layer.variable], layer.thresholds) for x in points], float
        ).T

    assert fold.sweep(diagram, masses, outcome, 5) == pytest.approx(wanted, rel=1e-14, abs=0)
    values = fold.node_values(diagram, lambda x: masses(x)[:, 0], (1 - outcome, outcome), float)
    assert values[diagram.root] == pytest.approx(wanted[0], rel=1e-14, abs=0)


def branches_of(masses):
    return lambda layer: branch_masses(masses[layer.variable], layer.thresholds)


@seeds
@pytest.mark.parametrize("thin", [0, 10**9], ids=["rising scales", "one scale"])
def test_folds_in_fractions_over_layers_that_are_skipped(seed, thin, monkeypatch):
    monkeypatch.setattr(Folds, "THIN", thin)
    rng = random.Random(seed)
    supports = [rng.sample(range(9), rng.randint(2, 3)) for _ in range(6)]
    rows = np.array([[int(i in support) for i in range(9)] for support in supports])
    masses = [[fmpq(1, d), fmpq(d - 1, d)] for d in (2, 3, 5, 7, 11, 13, 17, 19, 23)]
    table = [int(any(all(x[i] for i in s) for s in supports)) for x in states((1,) * 9)]
    for given, wanted in ((rows, expectation(table, masses)), (rows[:0], 0), (rows * 0, 1)):
        assert fmpq(*fold.rational(from_generators(given), branches_of(masses))) == wanted
    assert fold.rational(from_generators(rows), branches_of([[fmpq(1), fmpq(0)]] * 9))[0] == 0


@seeds
@pytest.mark.parametrize("rarity", [1, 10**9, fmpq(1, 10**9)], ids=str)
def test_a_derivative_is_the_difference_of_two_conditional_chances(seed, rarity):
    """In floats it keeps its digits, whether the ideal is nearly sure or nearly impossible."""
    rows, diagram = some_ideal(seed)
    weights = [[m * fmpq(rarity) ** k for k, m in enumerate(row)] for row in some_masses(seed)]
    masses = [[m / sum(row) for m in row] for row in weights]
    inside, exact = multiples(rows), branches_of(masses)

    def given(i, k):
        sure = [int(state == k) for state in range(TOPS[i] + 1)]
        return chance_of(inside, [*masses[:i], sure, *masses[i + 1 :]])

    ends = [(given(i, k - 1), given(i, k)) for i, k in gradient.powers_of(diagram)]
    wanted = [high - low for low, high in ends]
    tops, bottom = gradient.in_rationals(diagram, exact)
    assert [fmpq(top, bottom) for top in tops] == wanted
    assert gradient.in_objects(diagram, exact, fmpq(1)) == wanted
    found = gradient.in_floats(diagram, lambda layer: [*map(float, exact(layer))])
    for value, size, (low, high) in zip(*found, ends, strict=True):
        assert abs(value - float(high - low)) <= 1e-14 * size
        assert value <= size * (1 + 1e-14) <= float(min(high, 1 - low)) * (1 + 1e-13)


@seeds
def test_folds_in_polynomials_and_of_the_largest_product(seed):
    rows, diagram = some_ideal(seed)
    terms = alternating(inclusion_exclusion(rows))
    ring, t = fmpq_mpoly_ctx.get(("x", 4)), fmpz_poly([0, 1])
    found = fold.polynomial(
        diagram, lambda x: [ring.gen(x.variable) ** k for k in x.thresholds], ring.constant(1), 4
    )
    assert found.to_dict() == terms
    found = fold.polynomial(diagram, lambda x: [t**k for k in x.thresholds], t**0)
    assert found == sum(c * t ** sum(vector) for vector, c in terms.items())
    largest = fold.largest_product(
        diagram, lambda x: [fmpq(1, x.variable + 2) ** k for k in x.thresholds], object
    )
    assert largest == max(prod(fmpq(1, i + 2) ** k for i, k in enumerate(g)) for g in rows)


@pytest.mark.parametrize("capped", [False, True])
def test_a_machine_gives_the_chance_and_the_diagram_of_each_level(capped):
    """It adds up the states. If capped, it decides early at 3, and otherwise it only measures."""

    def step(position, totals, branch):
        totals = totals + branch
        settled = capped & ((totals[0] >= 3) | (position == 3))
        return totals, np.where(settled, totals[0].clip(0, 3), UNDECIDED)

    found = run(Machine(range(4), [tuple(range(t + 1)) for t in TOPS], np.zeros(1, int), step))
    top = 3 if capped else sum(TOPS)
    found = type(found)(found.layers, (0, 1, 2, 3)) if capped else found
    levels = [{x for x in STATES if min(sum(x), top) == j} for j in range(top + 1)]
    points = [some_masses(0), some_masses(1)]
    wanted = [[chance_of(level, masses) for masses in points] for level in levels]
    assert found.outcomes == tuple(range(top + 1))
    assert [*found.chances(Arithmetic(points[0].__getitem__, fmpq(1)))] == [x[0] for x in wanted]
    doubled = Arithmetic(lambda i: [2 * mass for mass in points[0][i]], fmpq(1))
    assert [*found.chances(doubled)] == [2 ** len(found.layers) * x[0] for x in wanted]
    arrays = [np.array(rows, float).T for rows in zip(*points)]
    both = found.chances(Arithmetic(arrays.__getitem__, np.ones(2), float))
    assert np.array(both) == pytest.approx(np.array(wanted, float), rel=1e-14, abs=0)
    for j in range(1, top + 1):
        assert members(found.diagram(j)) == set().union(*levels[j:])


def test_a_loop_with_a_state_that_is_sure_but_undecided():
    """It counts up to two working components, and gives its verdict only at the end."""

    def step(position, counts, branch):
        counts = np.minimum(counts + branch, 2)
        return counts, np.where(position == 2, counts[0] == 2, UNDECIDED)

    loop = loop_of(Machine(range(3), [(0, 1)] * 3, np.zeros(1, int), step), range(1, 2))
    p, q, one = fmpq(1, 3), fmpq(2, 3), fmpq(1)
    at, rows = loop.entered(lambda _: (q, p), one), loop.transfer(lambda _: (q, p), one)
    endings = loop.endings(lambda _: (q, p), one, 1)
    for n in range(2, 7):
        assert sum(x * endings[i] for i, x in at.items()) == 1 - q**n - n * p * q ** (n - 1)
        at = {j: sum(x * rows[i].get(j, 0) for i, x in at.items()) for j in range(loop.size)}


@pytest.mark.parametrize("step", [1, 2**39, 2**62, -(2**62)])
def test_a_sum_of_large_values_whose_masses_vanish_at_some_points(step):
    """At the first point, each of the three parts is sure to be 0."""
    (low, first), (high, second) = sorted([(0, (1, 0.5)), (step, (0, 0.5))])
    part = spreads.Spread(spreads.whole_numbers([low, high]), np.array([first, second]))
    wanted = {0: [1, 1 / 8], step: [0, 3 / 8], 2 * step: [0, 3 / 8], 3 * step: [0, 1 / 8]}
    for count in (0, 4):  # merged, and as a convolution
        found = spreads.summed([part] * 3, Arithmetic(None, np.ones(2), float), count)
        assert dict(zip(found.values.tolist(), found.masses.tolist())) == wanted
    assert (found.values.dtype == object) == (step != 1)  # so that further sums fit


def test_sums_of_products_and_the_dual_of_a_route():
    class Series:
        homogeneous, cost = True, 1

        def outcomes(self, arithmetic):
            a, b = (arithmetic.array(arithmetic.masses(i)) for i in (0, 1))
            pairs = np.array([[1, 0, 0, 1], [1, 0, 1, 0], [1, 0, 0, 0]], np.int32)
            return tuple(products(*pairs).of(a, b, arithmetic))

    arithmetic = Arithmetic([(2, 3), (5, 7)].__getitem__, 1)
    assert Series().outcomes(arithmetic) == (10 + 14 + 15, 21)
    assert DualCalculation(Series()).outcomes(arithmetic) == (10, 14 + 15 + 21)
    alone = products(np.array([1, 0, 1]), None, np.array([1, 0, 0], np.int32))
    assert alone.of(np.array([2, 3]), None, arithmetic).tolist() == [5, 3]


def test_sums_of_products_at_several_points():
    a, b = np.array([[2.0, 3], [5, 7]]), np.array([[11.0, 13], [17, 19]])
    left, right, groups = np.array([[1, 0, 1], [1, 0, 0], [1, 0, 0]])
    arithmetic = Arithmetic(None, np.ones(2), float)
    assert products(left, right, groups).of(a, b, arithmetic).tolist() == [[77, 130], [85, 133]]
    assert products(left, None, groups).of(a, b, arithmetic).tolist() == [[7, 10], [5, 7]]
    assert products(left[:0], right[:0], groups[:0]).of(a, b, arithmetic).shape == (0, 2)


@pytest.mark.parametrize("width", [1, 2, 4, 8, 16, 32])
def test_packed_vectors_that_end_near_the_end_of_a_word(width):
    rng, top = random.Random(width), 2**width - 1
    for n in (64 * words // width + more for words, more in product((1, 2), (-1, 0, 1))):
        packing = Packing(n, top)
        rows = [[rng.choice([0, 1, top]) for _ in range(n)] for _ in range(8)]
        keys = [sum(packing.power(*power) for power in enumerate(row)) for row in rows]
        assert packing.descending(np.vstack(keys)).tolist() == sorted(rows, reverse=True)


@pytest.mark.parametrize("count", [40, 600, 2100])
@pytest.mark.parametrize(
    "tops",
    [
        (1,) * 40,
        (1,) * 54,
        (1,) * 62,
        (1,) * 63 + (0,),
        (1,) * 70,
        (2,) * 30,
        (2**33, 3, 3),
        (2**62, 2**62),
        (2**70, 1),
    ],
    ids=lambda tops: f"{len(tops)}x{tops[0]}",
)
def test_columns_that_differ_in_one_entry_are_not_merged(tops, count):
    """A key that overflows loses the entries at the end of a word."""
    rng = random.Random(count)
    pool = [tops, (0,) * len(tops)]
    pool += [(*x[:i], top - x[i], *x[i + 1 :]) for x in pool for i, top in enumerate(tops)]
    given = [*pool, *rng.choices(pool, k=count)][:count]
    dtype = object if tops[0] > 2**63 else np.uint8 if tops[0] < 256 else np.int64
    chosen, groups = merge.distinct(np.array(given, dtype).T)
    assert len(chosen) == len(set(given)) and [given[i] for i in chosen[groups]] == given


@pytest.mark.parametrize("count", [40, 600, 2100])
@pytest.mark.parametrize(("base", "length"), [(2, 40), (3, 39), (5, 20), (5, 27), (5, 28), (7, 30)])
def test_columns_whose_keys_differ_by_a_whole_word_are_not_merged(base, length, count):
    numbers = [base**length - 1, 0, *(2**k for k in range(31, 65) if 2**k < base**length)]
    pool = [[x // base**i % base for i in range(length)] for x in numbers]
    columns = np.array([pool[i % len(pool)] for i in range(count)], np.uint8).T
    chosen, groups = merge.distinct(columns)
    assert len(chosen) == len(pool) and (columns[:, chosen[groups]] == columns).all()


@pytest.mark.parametrize("step", [1, -1])
def test_columns_whose_hashes_collide_are_not_merged(step, monkeypatch):
    """One of the columns is below all the others, and one above."""
    monkeypatch.setattr(merge, "scramble", np.zeros_like)
    columns = np.tile(np.array([0, 1, 1, 2], np.uint8)[::step], (70, 1))
    chosen, groups = merge.distinct(columns)
    assert len(chosen) == 3 and (columns[:, chosen[groups]] == columns).all()


def test_the_empty_state_stays_first_when_states_are_merged_by_hash():
    table = np.random.default_rng(0).integers(0, 50, (40, 9))[:, [0, 1, 2, 3, 1, 4, 5, 6, 2, 7, 8]]
    table[:, 0] = 0
    assert merge.distinct(table)[1][0] != 0  # or there would be nothing to put right
    for _ in range(10):
        table[:, 1:] = np.roll(table[:, 1:], 1, axis=1)
        chosen, groups = generators._merged(table)
        assert groups[0] == 0 and len(chosen) == 9 and (table[:, chosen[groups]] == table).all()
