"""algrel beside each peer: the same inputs, in one run, with the answers compared."""

import math
from collections.abc import Callable
from statistics import geometric_mean, median
from typing import NamedTuple

from tests.benchmarks import ladders, ours, peers
from tests.benchmarks.measure import measure
from tests.checkout import checkout

RELEASE = "d4965ac"

_FLOOR = 0.01  # seconds; a peer's time below it is within the noise of its start-up
_NOTICEABLE = 0.05
_LAST_RUNG = 1 / 6  # of the time limit: the next rung would most likely run out of time


class Contest(NamedTuple):
    title: str
    inputs: ladders.Inputs
    task: Callable
    peer: Callable | None  # None: the same task, in the release
    target: str
    tolerance: float = 1e-9


_AHEAD = "ahead of the peer"
CONTESTS = {
    "paths": Contest(
        "Reliability from minimal paths, relibmss",
        ladders.IDEALS,
        ours.reliability,
        peers.relibmss,
        "10x",
    ),
    "dual": Contest(
        "Alexander dual, Frobby", ladders.IDEALS, ours.alexander_dual, peers.frobby_alexdual, "8x"
    ),
    "numerator": Contest(
        "Hilbert numerator, Frobby", ladders.IDEALS, ours.numerator, peers.frobby_hilbert, "12x"
    ),
    "tree": Contest(
        f"Mayer-Vietoris ranks and all bounds, {RELEASE}", ladders.IDEALS, ours.bounds, None, "2x"
    ),
    "networks": Contest(
        "Two-terminal networks, Graphillion",
        ladders.NETWORKS,
        ours.network_reliability,
        peers.graphillion,
        "20x",
    ),
    "trees": Contest(
        "Fault trees, SCRAM",
        ladders.FAULT_TREES,
        ours.fault_tree,
        peers.scram,
        "a total ahead of the peer's",
        1e-5,
    ),
    "betti": Contest(
        "Betti numbers, Macaulay2", ladders.IDEALS, ours.betti, peers.macaulay2_betti, _AHEAD
    ),
    "regularity": Contest(
        "Regularity, Macaulay2", ladders.IDEALS, ours.regularity, peers.macaulay2_regularity, _AHEAD
    ),
    "primes": Contest(
        "Minimal primes, Macaulay2",
        ladders.IDEALS,
        ours.minimal_primes,
        peers.macaulay2_minimal_primes,
        _AHEAD,
    ),
    "associated": Contest(
        "Associated primes, Macaulay2",
        ladders.IDEALS,
        ours.associated_primes,
        peers.macaulay2_associated_primes,
        _AHEAD,
    ),
    "squares": Contest(
        "Squares of ideals, Macaulay2", ladders.IDEALS, ours.square, peers.macaulay2_square, _AHEAD
    ),
}


def agree(a, b, tolerance):
    return math.isclose(a, b, rel_tol=tolerance) if isinstance(a, float) else a == b


class Tally:
    """The cases of one contest. Those that either side did not finish stay out of the means."""

    def __init__(self, tolerance):
        self.tolerance = tolerance
        self.counted, self.apart = {}, []
        self.totals = [0, 0]  # of every case that both finished, however quick
        self.disagreements = 0

    def add(self, name, a, b):
        """Note algrel's measurement and the peer's. Returns a remark for the case's line."""
        if a.stopped or b.stopped:
            outcomes = [m.stopped or f"{m.seconds:.3f} s" for m in (a, b)]
            self.apart.append(f"{name}: algrel {outcomes[0]}; peer {outcomes[1]}")
            return "listed apart"
        if not agree(a.answer, b.answer, self.tolerance):
            self.disagreements += 1
            return f"DISAGREE: {a.answer} and {b.answer}"
        self.totals = [self.totals[0] + a.seconds, self.totals[1] + b.seconds]
        if b.seconds < _FLOOR:
            return f"{b.seconds / a.seconds:6.1f}x  too quick to count"
        self.counted[name] = a.seconds, b.seconds
        return f"{b.seconds / a.seconds:6.1f}x"

    def summary(self):
        lines = [f"not finished, {line}" for line in self.apart]
        for name, (a, b) in self.counted.items():
            if a > b > _NOTICEABLE:
                lines.append(f"LOSS, {name}: algrel {a:.3f} s; peer {b:.3f} s")
        if self.counted:
            ratios = [b / a for a, b in self.counted.values()]
            theirs = [b for _, b in self.counted.values()]
            totals = " and ".join(f"{seconds:.2f} s" for seconds in self.totals)
            lines.append(
                f"{len(ratios)} cases, the peer taking {min(theirs):.3f} to {max(theirs):.1f} s: "
                f"geometric mean {geometric_mean(ratios):.1f}x, median {median(ratios):.1f}x, "
                f"worst {min(ratios):.1f}x; totals {totals}"
            )
        return "\n".join(lines)


def hold(contest, options):
    """Print a contest's table, and return the number of answers that disagree."""
    print(f"\n## {contest.title}: target {contest.target}")
    if contest.peer is None:
        with checkout(RELEASE) as release:
            return _climb(contest._replace(peer=contest.task), options, root=release)
    if not contest.peer.available:
        print(f"skipped: needs {contest.peer.peer}")
        return 0
    return _climb(contest, options)


def _climb(contest, options, **where):
    print(f"{'case':28} {'algrel s':>9} {'MB':>6} {'peer s':>9} {'MB':>6} {'ratio':>7}")
    tally = Tally(contest.tolerance)
    for cases in _kinds(contest, options):
        for name, arguments in cases:
            a = measure(contest.task, arguments, options.time_limit, options.repeats)
            b = measure(contest.peer, arguments, options.time_limit, options.repeats, **where)
            figures = " ".join(f"{m.seconds:9.3f} {m.megabytes or 0:6.0f}" for m in (a, b))
            print(f"{name:28} {figures} {tally.add(name, a, b)}", flush=True)
            if b.stopped or b.seconds > _LAST_RUNG * options.time_limit:
                break
    print(tally.summary())
    return tally.disagreements


def _kinds(contest, options):
    """For each kind of input, its named cases from the smallest up."""
    if options.reference:
        return [[case] for case in contest.inputs.reference().items() if options.only in case[0]]
    kinds = [kind for kind in contest.inputs.ladders if options.only in kind]
    return [contest.inputs.climb(kind, options.rungs, options.seed) for kind in kinds]
