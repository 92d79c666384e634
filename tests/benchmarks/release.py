"""Today's code beside a released commit, on the quick cases of every job, in turns."""

from statistics import geometric_mean

from tests.benchmarks import scale
from tests.benchmarks.contests import CONTESTS, agree
from tests.benchmarks.measure import measure
from tests.checkout import checkout

_RUNG, _ROUNDS = 2, 5
_SLOW_SECONDS = 3


def _jobs(seed):
    jobs = {}
    for job in ("paths", "dual", "numerator", "tree", "networks", "trees"):
        task, inputs = CONTESTS[job].task, CONTESTS[job].inputs
        jobs[job] = task, {kind: inputs.case(kind, _RUNG, seed) for kind in inputs.ladders}
    return jobs | {"blocks": (scale.chain, {"2,000 pairs": [2000]})}


def beside_release(commit, options):
    """Returns the number of answers that differ."""
    print(f"\n## Beside {commit}\n{'case':40} {'now s':>8} {'then s':>8} {'speed-up':>8}")
    differences, ratios = 0, []
    with checkout(commit) as then:
        for job, (task, inputs) in _jobs(options.seed).items():
            for name, arguments in inputs.items():
                new, old = [], []
                while len(new) < _ROUNDS and sum(run.seconds for run in old) < _SLOW_SECONDS:
                    new.append(measure(task, arguments, options.time_limit, repeats=1))
                    old.append(measure(task, arguments, options.time_limit, repeats=1, root=then))
                a, b = (min(runs, key=lambda run: run.seconds) for runs in (new, old))
                remark = a.stopped or b.stopped
                if not remark and not agree(a.answer, b.answer, 1e-12):
                    remark, differences = "DISAGREE", differences + 1
                ratios.append(b.seconds / a.seconds)
                times = f"{a.seconds:8.3f} {b.seconds:8.3f} {ratios[-1]:7.2f}x"
                print(f"{f'{job}, {name}':40} {times}  {remark}", flush=True)
    print(f"geometric mean {geometric_mean(ratios):.2f}x, worst {min(ratios):.2f}x")
    return differences
