"""Run algrel and its peers side by side: python -m tests.benchmarks [JOB ...]"""

import argparse
import platform
import secrets

from tests.benchmarks import ladders, scale
from tests.benchmarks.capacity import capacity
from tests.benchmarks.contests import CONTESTS, hold
from tests.benchmarks.cut_sets import cut_sets
from tests.benchmarks.designs import designs
from tests.benchmarks.formulas import formulas, memories
from tests.benchmarks.large import large
from tests.benchmarks.lifetimes import lifetimes
from tests.benchmarks.release import beside_release
from tests.benchmarks.unlisted import unlisted

WITHOUT_PEERS = {
    "formulas": formulas,
    "memories": memories,
    "time": lifetimes,
    "designs": designs,
    "unlisted": unlisted,
    "cuts": cut_sets,
    "capacity": capacity,
    "large": large,
    "targets": scale.targets,
    "growth": scale.growth,
}
JOBS = (*CONTESTS, *WITHOUT_PEERS)
NOT_QUICK = ("betti", "regularity", "associated", "primes", "squares", "targets", "growth")
NOT_QUICK += ("memories", "time", "designs")

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"of {', '.join(JOBS)}; all by default")
parser.add_argument("--seed", type=int, default=secrets.randbelow(10**6), help="of the inputs")
parser.add_argument("--quick", action="store_true", help="small cases, once each: two minutes")
parser.add_argument("--time-limit", type=float, help="seconds for one run: 60, or 6 if quick")
parser.add_argument("--repeats", type=int, help="of a short run: 3, or 1 if quick")
parser.add_argument("--only", default="", help="only the kinds or cases with this in their names")
parser.add_argument(
    "--reference", action="store_true", help="the reference cases, if they are here"
)
parser.add_argument("--beside", metavar="COMMIT", help="instead, time small cases beside a release")
options = parser.parse_args()
if unknown := set(options.jobs) - set(JOBS):
    parser.error(f"there is no job {min(unknown)}")
options.time_limit = options.time_limit or (6 if options.quick else 60)
options.repeats = options.repeats or (1 if options.quick else 3)
options.rungs = ladders.QUICK_RUNGS if options.quick else ladders.RUNGS

print(f"seed {options.seed}; Python {platform.python_version()} on {platform.machine()}")
if options.beside:
    raise SystemExit(beside_release(options.beside, options))
disagreements = 0
for job in options.jobs or [job for job in JOBS if not (options.quick and job in NOT_QUICK)]:
    if job in CONTESTS:
        disagreements += hold(CONTESTS[job], options)
    else:
        WITHOUT_PEERS[job](options)
raise SystemExit(f"{disagreements} answers disagree" if disagreements else 0)
