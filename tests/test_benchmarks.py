"""The benchmarks' bookkeeping and inputs. Nothing here is timed."""

import re

import pytest

from algrel import tuning
from tests.benchmarks import ladders, ours
from tests.benchmarks.contests import Tally
from tests.benchmarks.measure import Measurement
from tests.benchmarks.tuning import JOBS, constants, scaled
from tests.oracle import ROOT


def test_unfinished_and_instant_cases_stay_out_of_the_means():
    tally = Tally(1e-9)
    for name, own, theirs in [("a", 1, 8), ("b", 1, 2), ("c", 2, 1), ("instant", 1, 0.001)]:
        tally.add(name, Measurement(own, answer=0.5), Measurement(theirs, answer=0.5))
    tally.add("slow", Measurement(1, answer=0.5), Measurement(60, stopped="time-out"))
    tally.add("wrong", Measurement(1, answer=0.5), Measurement(9, answer=0.6))
    unfinished, loss, figures = tally.summary().splitlines()
    assert "slow" in unfinished and "peer time-out" in unfinished
    assert loss.startswith("LOSS, c:")
    assert figures.endswith("mean 2.0x, median 2.0x, worst 0.5x; totals 5.00 s and 11.00 s")
    assert tally.disagreements == 1


@pytest.mark.parametrize(
    "inputs, task",
    [
        (ladders.IDEALS, ours.reliability),
        (ladders.NETWORKS, ours.network_reliability),
        (ladders.FAULT_TREES, lambda text: ours.fault_tree(text).answer),
    ],
)
def test_a_seed_gives_its_own_inputs_again(inputs, task):
    cases, again, others = (
        [inputs.case(kind, 0, seed) for kind in inputs.ladders] for seed in (1, 1, 2)
    )
    assert cases == again != others
    assert all(0 < task(*case) < 1 for case in cases)


def test_every_group_of_tuning_constants_names_its_job():
    groups = {name: x for name, x in vars(tuning).items() if isinstance(x, type)}
    assert groups.keys() == JOBS.keys()
    for name, group in groups.items():
        assert f"Job: `{JOBS[name].__name__}`" in group.__doc__


def test_every_tuning_constant_is_read():
    code = "".join(path.read_text("utf-8") for path in (ROOT / "algrel").rglob("*.py"))
    read = set(re.findall(r"\b\w+\.[A-Z_]+\b", code))
    assert {f"{group}.{name}" for group in JOBS for name in constants(group)} <= read


def test_a_scaled_count_stays_whole_and_positive():
    assert scaled(((2, 250), 0.5), 1 / 4) == ((1, 62), 0.125)
