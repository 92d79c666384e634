"""algrel beside each peer: the same inputs, in one run, with the answers compared."""

import math
from functools import cache
from statistics import geometric_mean

import algrel as ar
from tests.benchmarks import ours, peers, workloads
from tests.benchmarks.measure import Measurement, measure


class Contests:
    def __init__(self, seed, time_limit, only=""):
        self.seed, self.time_limit, self.only = seed, time_limit, only
        self.ideals = workloads.ideals(seed)
        self.disagreements = 0
        self._frobby = cache(
            lambda name: measure(peers.frobby_hilbert, [self.ideals[name]], time_limit)
        )

    def _contest(self, title, inputs, task, peer, target, floor=0.0, tolerance=1e-9, theirs=None):
        """Cases that the peer does in under `floor` seconds are shown but not counted."""
        print(f"\n## {title}: target {target}")
        if not peer.available or not inputs:
            print(f"skipped: needs {'the reference cases' if peer.available else peer.peer}")
            return []
        print(f"{'case':32} {'algrel s':>9} {'MB':>6} {'peer s':>9} {'MB':>6} {'ratio':>8}")
        results = []
        for name, arguments in inputs.items():
            if self.only not in name:
                continue
            a = measure(task, arguments, self.time_limit)
            b = theirs(name) if theirs else measure(peer, arguments, self.time_limit)
            remarks = [
                f"{who}: {m.stopped}" for who, m in (("algrel", a), ("peer", b)) if m.stopped
            ]
            if not remarks and not agree(a.answer, b.answer, tolerance):
                self.disagreements += 1
                remarks.append(f"DISAGREE: {a.answer} and {b.answer}")
            counted = b.seconds > floor and not b.stopped.startswith("failed")
            remarks += ["not counted"] * (not counted)
            results += [(a.seconds, b.seconds)] * counted
            sizes = [f"{m.megabytes:6.0f}" if m.megabytes else "     -" for m in (a, b)]
            times = f"{a.seconds:9.3f} {sizes[0]} {b.seconds:9.3f} {sizes[1]}"
            print(
                f"{name:32} {times} {b.seconds / a.seconds:7.1f}x  {'; '.join(remarks)}", flush=True
            )
        if results:
            ratios = [b / a for a, b in results]
            totals = [sum(column) for column in zip(*results)]
            print(
                f"geometric mean {geometric_mean(ratios):.1f}x over {len(ratios)} cases, worst "
                f"{min(ratios):.1f}x; totals {totals[0]:.2f} s and {totals[1]:.2f} s"
            )
        return results

    def _rows(self, *too_large):
        return {name: [rows] for name, rows in self.ideals.items() if name not in too_large}

    def paths(self):
        target = "10x, and no slower where the peer takes over 0.2 s"
        self._contest(
            "Reliability from minimal paths, relibmss",
            self._rows(),
            ours.reliability,
            peers.relibmss,
            target,
        )

    def dual(self):
        inputs = self._rows("consecutive-5-of-300")  # about 10^42 generators
        self._contest(
            "Alexander dual, Frobby", inputs, ours.alexander_dual, peers.frobby_alexdual, "5x"
        )

    def numerator(self):
        inputs = self._rows("consecutive-5-of-300", "grid-5")  # neither fits in memory
        self._contest(
            "Hilbert numerator, Frobby",
            inputs,
            ours.numerator,
            peers.frobby_hilbert,
            "10x",
            theirs=self._frobby,
        )

    def tree(self):
        """CoCoALib is not packaged: its recorded time is scaled by Frobby's, here over there."""
        recorded = {
            n: c for n, c in workloads.expected("ideals").items() if "cocoalib_seconds" in c
        }

        def scaled(name):
            anchors = [
                n
                for n in ([name] if "frobby_hilbert_seconds" in recorded[name] else recorded)
                if "frobby_hilbert_seconds" in recorded[n]
            ]
            scale = geometric_mean(
                self._frobby(n).seconds / recorded[n]["frobby_hilbert_seconds"] for n in anchors
            )
            return Measurement(
                recorded[name]["cocoalib_seconds"] * scale, None, recorded[name]["reliability"]
            )

        inputs = {name: [self.ideals[name]] for name in recorded}
        self._contest(
            "Mayer-Vietoris ranks and all bounds, CoCoALib",
            inputs,
            ours.bounds,
            peers.frobby_hilbert,
            "30x",
            theirs=scaled,
        )
        inputs = {name: rows for name, rows in inputs.items() if name == "erdos-renyi-1"}
        title = "All bounds beside Frobby's numerator"
        self._contest(
            title,
            inputs,
            ours.bounds,
            peers.frobby_hilbert,
            "20x",
            theirs=lambda name: self._frobby(name)._replace(answer=recorded[name]["reliability"]),
        )

    def _resolvable(self):
        inputs = {}
        for name, rows in self.ideals.items():
            if "barabasi" in name:
                inputs[f"{name}, dual"] = [ar.MonomialIdeal(rows).alexander_dual().generators]
            elif name in (
                "grid-4",
                "random-multistate",
                "fresh multistate",
                "fresh squarefree",
                "fresh consecutive",
            ):
                inputs[name] = [rows]
        return inputs

    def betti(self):
        target = "2x where the peer takes over 0.4 s"
        self._contest(
            "Minimal Betti numbers, Macaulay2",
            self._resolvable(),
            ours.betti,
            peers.macaulay2_betti,
            target,
            0.4,
        )

    def _beside_macaulay2(self, title, inputs, job):
        task, peer = getattr(ours, job), getattr(peers, f"macaulay2_{job}")
        target = "ahead wherever the peer takes over 0.4 s"
        self._contest(f"{title}, Macaulay2", inputs, task, peer, target, 0.4)

    def primes(self):
        inputs = self._rows("consecutive-5-of-300")
        self._beside_macaulay2("Minimal primes", inputs, "minimal_primes")
        self._beside_macaulay2("Associated primes", inputs, "associated_primes")

    def powers(self):
        """Each ideal's highest power that has at most 300,000 products of generators."""
        inputs = {}
        for name, rows in self.ideals.items():
            fitting = [k for k in range(2, 9) if math.comb(len(rows) + k - 1, k) <= 300_000]
            if fitting:
                inputs[f"{name}, power {fitting[-1]}"] = [rows, fitting[-1]]
        self._beside_macaulay2("Powers", inputs, "power")

    def regularity(self):
        self._beside_macaulay2("Regularity", self._resolvable(), "regularity")

    def networks(self):
        inputs, target = workloads.networks(self.seed), "5x where the peer takes over 0.25 s"
        self._contest(
            "Networks, Graphillion",
            inputs,
            ours.network_reliability,
            peers.graphillion,
            target,
            0.25,
        )

    def trees(self):
        inputs = {name: [path] for name, path in workloads.fault_trees().items()}
        target = "a total within 3x of the peer's"
        self._contest(
            "Aralia fault trees, SCRAM",
            inputs,
            ours.fault_tree,
            peers.scram,
            target,
            tolerance=1e-5,
        )


def agree(a, b, tolerance):
    return math.isclose(a, b, rel_tol=tolerance) if isinstance(a, float) else a == b
