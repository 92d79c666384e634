"""A verdict says how wrong a claim is, and what it is instead."""

import math
from fractions import Fraction as F
from itertools import combinations, product

import pytest
import sympy
from hypothesis import given

import algrel as ar
from tests.cli.test_commands import data
from tests.oracle import cases

CUTS = [{"a", "b"}, {"d", "e"}, {"a", "c", "e"}, {"b", "c", "d"}]
BRIDGE = ar.CutSystem.from_sets(CUTS)
Q = {"a": 0.012345, "b": 0.023, "c": 0.31, "d": 0.041, "e": 0.057}


def chance(events):
    return math.prod(Q[x] for x in events)


def risk(q, cuts=CUTS):
    states = (dict(zip(q, state)) for state in product((0, 1), repeat=5))
    failed = (s for s in states if any(all(s[x] for x in cut) for cut in cuts))
    return sum(math.prod(q[x] if s[x] else 1 - q[x] for x in q) for s in failed)


RARE = sum(map(chance, CUTS))
LOOKALIKES = [
    ("complement", 1 - risk(Q)),
    ("rare-event", RARE),
    ("min-cut-upper-bound", 1 - math.prod(1 - chance(cut) for cut in CUTS)),
    ("swapped", risk({x: 1 - q for x, q in Q.items()})),
    ("truncation", RARE - sum(chance(a | b) for a, b in combinations(CUTS, 2))),
    ("truncation", risk(Q, CUTS[:2])),
    ("truncation", sum(map(chance, CUTS[:2]))),
    (None, 0.5001234),
]


@pytest.mark.parametrize(("name", "value"), LOOKALIKES)
def test_what_a_claim_is_instead(name, value):
    for claim in (value, f"{value:.6g}"):
        found = ar.verify(BRIDGE, Q, claim=claim, quantity="unreliability")
        assert not found and found.verdict.matches == name and str(claim) in repr(found)
        assert found.verdict.relative_error == pytest.approx(abs(value / risk(Q) - 1), rel=0.05)
    assert (
        ar.verify(
            BRIDGE.as_path_system(), {x: ar.failing(q) for x, q in Q.items()}, claim=1 - value
        ).verdict.matches
        == name
    )


def test_in_symbols_and_fractions():
    q = sympy.Symbol("q")
    for p in (q, F(1, 7)):
        verdict = ar.verify(BRIDGE, p, claim=2 * p**2 + 2 * p**3, quantity="unreliability").verdict
        assert verdict.matches == "rare-event"
    assert ar.verify(BRIDGE, q, claim=q).verdict.matches is None


@pytest.mark.parametrize(
    ("value", "claim", "words"),
    [
        ("0.0001", "0.5", "wrong: 0 of 1"),
        ("0.0001", "0.1", "wrong: 0 of 1"),
        ("0.97848", "0.97845", "wrong: 4 of 5"),
        ("0.97848", "0.9784", "misrounded"),
        ("0.97848", "0.97849", "misrounded"),
        ("0.97848", 0.97848 + 3 * math.ulp(0.97848), "a double that is 3 units in its last place"),
        (
            "0.97848",
            f"{0.97848 - math.ulp(0.97848):.17g}",
            "a double that is 1 unit in its last place",
        ),
        ("0.97848", 0.97848 + 1e-12, "misrounded"),
        ("0.97848", 0.97848 + 1.234e-13, "wrong"),
        ("0", "0.25", "wrong"),
    ],
)
def test_the_words_for_an_error(value, claim, words):
    found = ar.verify(ar.series(1), value, claim=claim)
    assert not found and found.verdict.summary.startswith(words)


def test_a_tolerance_is_relative_and_replaces_the_digits():
    def ok(claim, tolerance):
        return ar.verify(ar.series(1), "1.2345e-9", claim=claim, tolerance=tolerance).ok

    assert ok("1.25e-9", 0.013) and ok(F(1, 800_000_000), "1.3%") and not ok("1.25e-9", 0.012)
    assert ok("1.2e-9", None) and not ok("1.2e-9", 1e-6) and ok("1.2345e-9", 0)
    for claim, tolerance in [(0.1, -1), (0.1, float("nan")), (None, 0.1), ([(1,)], 0.1)]:
        with pytest.raises(ar.AlgrelError, match="tolerance"):
            ok(claim, tolerance)


def test_at_the_command_line():
    line = "verify example:bridge -p 0.9 --claim 0.02152"
    claim = data(line, status=1)["claim"]
    assert (claim["claim"], claim["matches"]) == ("0.02152", "complement")
    assert claim["relative_error"] == pytest.approx(1 - 0.02152 / 0.97848)
    assert data("verify example:bridge -p 0.9 --claim 0.97 --tolerance 1e-2")["ok"]


@given(cases())
def test_the_chance_of_an_event_given_the_failure(case):
    system, cut_system = case.system, isinstance(case.system, ar.CutSystem)
    masses = [
        [F(k + 1 + i, sum(range(i + 1, top + i + 2))) for k in range(top + 1)]
        for i, top in enumerate(system.max_states)
    ]
    states = product(*(range(top + 1) for top in system.max_states))
    failed = {
        s: math.prod(row[k] for row, k in zip(masses, s))
        for s in states
        if (system.structure(s) >= case.level) == cut_system
    }
    if failed:
        found = ar.importance(system, [*map(ar.pmf, masses)], "diagnostic", case.level)
        for i, row in enumerate(found.values()):
            for k, value in enumerate(row if isinstance(row, tuple) else [row], 1):
                both = sum(x for s, x in failed.items() if (s[i] >= k) == cut_system)
                assert value == both / sum(failed.values())
