"""What a derivation shows is read back from its text, and held to enumeration."""

import itertools
import math
import re
from fractions import Fraction

import pytest
import sympy

import algrel as ar
from tests.programs import compile_latex

PLANT = ar.series("tank", ar.parallel("pump", "spare", ar.series("mains", "valve")))
SYSTEMS = [
    (PLANT.with_probabilities(["0.9", "0.0012345", "1/3", "0.5", "0.25"]), 1),
    (PLANT.with_probabilities("0.7").as_cut_system(), 1),
    (ar.examples.bridge().with_probabilities("0.9"), 1),
    (ar.examples.bridge_flow(), 3),
    (ar.examples.parallel_f(), 2),
    (ar.examples.generalized_non_identical(), 1),
    (ar.series(1).with_probabilities("1/3"), 1),
]
EVERY = [(*case, side) for case in SYSTEMS for side in ("paths", "cuts")]


def lines_of(derivation):
    """{left side: the parts between its equals signs}, for the first formula with that left."""
    found = {}
    for line in re.sub(r"\n {5,}", " ", derivation.text).splitlines():
        left, *rights = (part.split(" ~ ")[0].strip() for part in line.split(" = "))
        if rights:
            found.setdefault(left, rights)
    return found


class Reader:
    def __init__(self, system, level, side):
        self.system, self.level = system, level
        self.lines = lines_of(ar.explain(system, level=level, side=side))
        self.names = system.ideal(level).variables
        self.is_own = (side == "paths") == isinstance(system, ar.PathSystem)
        self.states = list(itertools.product(*(range(top + 1) for top in system.max_states)))

    def vector(self, monomial):
        powers = dict((*part.split("^"), 1)[:2] for part in monomial.split("*"))
        return tuple(int(powers.get(name, 0)) for name in self.names)

    def ideal(self, written):
        return [self.vector(x) for x in re.search("<([^<]*)>[^<]*$", written)[1].split(", ")]

    def members(self, generators):
        return {x for x in self.states if any(all(map(int.__le__, g, x)) for g in generators)}

    def mirrored(self, state):
        return tuple(top - k for top, k in zip(self.system.max_states, state))

    def chance(self, vector):
        """Of the multiples of a monomial, as the reliability of a system with that one path."""
        side = self.system
        if not self.is_own:
            side = (
                side.as_cut_system() if isinstance(side, ar.PathSystem) else side.as_path_system()
            )
        alone = type(side)([vector], side.max_states, side.components)
        value = alone.reliability(side.probabilities)
        return value if isinstance(side, ar.PathSystem) else 1 - value


@pytest.mark.parametrize(("system", "level"), SYSTEMS)
def test_each_intersection_is_true_and_the_last_is_the_other_side(system, level):
    read = Reader(system, level, "paths")
    for name, rights in read.lines.items():
        if name[0] in "JT" and "∩" in rights[0]:
            earlier = read.ideal(read.lines[rights[0].split()[0]][-1])
            both = read.members(earlier) & read.members(read.ideal(rights[0]))
            assert read.members(read.ideal(rights[1])) == both
    below = {read.mirrored(x) for x in read.states if system.structure(x) < level}
    assert read.members(read.ideal(read.lines["J"][-1])) == below


@pytest.mark.parametrize(("system", "level", "side"), EVERY)
def test_the_product_that_is_shown_is_the_summands_probability(system, level, side):
    read = Reader(system, level, side)
    summand, (events, *values) = read.lines["m"][0], read.lines["P(m)"]
    assert summand in re.split(
        r" \+ (?:\d+\*)?", " + ".join(read.lines.get("F1", read.lines["F0"]))
    )
    for value in values:
        product = math.prod(Fraction(x.strip("()")) for x in value.split(" * "))
        assert product == read.chance(read.vector(summand))
    for name, sign, bound in re.findall(r"P\((\w+) ([<>])= (\d)\)", events):
        i = read.names.index(name)
        steps = int(bound) if sign == ">" else system.max_states[i] - int(bound)
        assert (steps, sign == ">") == (read.vector(summand)[i], read.is_own)


@pytest.mark.parametrize(("system", "level", "side"), EVERY[:-2])
def test_the_overlaps_of_the_pivots_are_summands_of_the_degree_that_is_said(system, level, side):
    read = Reader(system, level, side)
    for name, rights in read.lines.items():
        if degree := name[0] == "T" and re.search(r"degree (\d)", rights[-1]):
            summands = re.split(r" \+ (?:\d+\*)?", " + " + read.lines[f"F{degree[1]}"][0])[1:]
            assert set(read.ideal(rights[-1])) <= set(map(read.vector, summands))


def test_the_cuts_are_worked_in_q():
    lines = lines_of(ar.explain(ar.examples.double_bridge()))
    assert lines["q"] == ["1 - p"]
    assert lines["U"][-1] == "2*q^3 + 4*q^4 - 2*q^5 - 13*q^6 + 14*q^7 - 4*q^8"  # the paper's
    assert sympy.sympify(lines["R"][0]).subs("p", "9/10") == sympy.Rational(24940791, 25000000)


def test_new_symbols_never_take_the_name_of_a_given_one():
    p, q = sympy.symbols("p q")
    lines = lines_of(ar.explain(ar.parallel(2), [p, q]))
    assert sympy.sympify(lines["U"][-1]) == sympy.expand((1 - p) * (1 - q))


def test_the_users_names_are_kept():
    system = ar.series("fuel tank", ar.parallel("pump-1", "Δ"))
    assert lines_of(ar.explain(system))["I"] == ["<fuel_tank*pump_1, fuel_tank*Δ>"]
    assert lines_of(ar.explain(ar.series("a b", "a-b")))["I"] == ["<x1*x2>"]


def test_a_long_monomial_is_cut_short():
    assert lines_of(ar.explain(ar.series(300), "0.9"))["I"] == ["<x1*x2*x3*...*x300>"]


def test_long_names_stay_on_the_page(tmp_path):
    system = ar.k_out_of_n(3, [f"emergency_diesel_generator_{i}" for i in range(4)])
    derivation = ar.explain(system, "0.9")
    assert "Overfull \\hbox" not in compile_latex(derivation.latex(), tmp_path)


@pytest.mark.parametrize("side", ["paths", "cuts"])
def test_no_sentence_is_mechanical(side):
    constants = [ar.PathSystem([(0,)] * n, (1,)) for n in (0, 1)]
    for system, level in [*SYSTEMS, *((x, 1) for x in (*constants, ar.series(2)))]:
        prose = " ".join(ar.explain(system, level=level, side=side).text.split())
        assert not re.search(r"\bare 1\b[^,]|\bhas [01] [a-z]|\((1 \w+s|0 \w+)\)", prose)
        assert not re.search(r"\bone (minimal )?(path|cut|summand|term|pair|component)s", prose)
