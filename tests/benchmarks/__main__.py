"""Run algrel and its peers side by side: python -m tests.benchmarks [JOB ...]"""

import argparse
import platform
import secrets

from tests.benchmarks import scale
from tests.benchmarks.capacity import capacity
from tests.benchmarks.contests import Contests
from tests.benchmarks.cut_sets import cut_sets
from tests.benchmarks.formulas import formulas
from tests.benchmarks.large import large
from tests.benchmarks.release import beside_release
from tests.benchmarks.unlisted import unlisted

JOBS = (
    "paths",
    "dual",
    "numerator",
    "tree",
    "betti",
    "primes",
    "powers",
    "regularity",
    "unlisted",
    "networks",
    "trees",
    "targets",
    "growth",
    "formulas",
    "large",
    "cuts",
    "capacity",
)
WITHOUT_PEERS = {"formulas": formulas, "unlisted": unlisted, "cuts": cut_sets, "capacity": capacity}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"of {', '.join(JOBS)}; all by default")
parser.add_argument(
    "--seed", type=int, default=secrets.randbelow(10**6), help="of the fresh inputs"
)
parser.add_argument("--time-limit", type=float, default=40, help="seconds for one run")
parser.add_argument("--only", default="", help="only the cases with this in their names")
parser.add_argument("--beside", metavar="COMMIT", help="instead, time quick cases beside a release")
given = parser.parse_args()
if unknown := set(given.jobs) - set(JOBS):
    parser.error(f"there is no job {min(unknown)}")

print(f"seed {given.seed}; Python {platform.python_version()} on {platform.machine()}")
if given.beside:
    raise SystemExit(beside_release(given.beside, given.seed, given.time_limit))
contests = Contests(given.seed, given.time_limit, given.only)
for job in given.jobs or JOBS:
    if job == "large":
        large(given.seed, given.only)
    elif job in WITHOUT_PEERS:
        WITHOUT_PEERS[job](given.seed, given.time_limit)
    elif hasattr(scale, job):
        getattr(scale, job)(given.seed, given.time_limit)
    else:
        getattr(contests, job)()
raise SystemExit(f"{contests.disagreements} answers disagree" if contests.disagreements else 0)
