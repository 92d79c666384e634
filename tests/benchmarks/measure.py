"""One measurement in a process of its own, so that caches are cold and peak memory is its own."""

import importlib
import os
import pickle
import resource
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
MOST_BYTES = 8 << 30  # of address space, for a task and for any program that it starts


class Measurement(NamedTuple):
    seconds: float
    megabytes: float | None = None
    answer: object = None
    stopped: str = ""  # "time-out", "limit", or the reason why it failed


class Timed(NamedTuple):
    """What a task returns when it has timed itself, as a program's wrapper does."""

    answer: object
    seconds: float


def measure(task, arguments, time_limit, repeats=3, root=ROOT):
    """The best of a few fresh runs; one run if it is slow. `root` holds the algrel to run."""
    runs = []
    while len(runs) < repeats and sum(run.seconds for run in runs) < 2:
        runs.append(_once(task, arguments, time_limit, root))
    return min(runs, key=lambda run: run.seconds)


def beside_targets(title, cases, options):
    """A table for jobs without a peer. A case is (name, target in seconds, task, arguments)."""
    print(f"\n## {title}\n{'case':48} {'s':>7} {'MB':>6} {'target':>7}  answer")
    for name, target, task, arguments in cases:
        m = measure(task, arguments, options.time_limit, options.repeats)
        figures = f"{m.seconds:7.2f} {m.megabytes or 0:6.0f} {target or '-':>7}"
        print(f"{name:48} {figures}  {m.stopped or m.answer}", flush=True)


def _once(task, arguments, time_limit, root):
    command = [sys.executable, "-m", __spec__.name]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, cwd=root, start_new_session=True, **pipes) as process:
        try:
            request = pickle.dumps((task.__module__, task.__name__, arguments))
            output, errors = process.communicate(request, time_limit + 1)
        except subprocess.TimeoutExpired:
            return Measurement(time_limit, stopped="time-out")
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    if process.returncode:
        last = errors.decode().strip().rpartition("\n")[2]
        return Measurement(time_limit, stopped=f"failed ({process.returncode}) {last[:80]}")
    return Measurement(*pickle.loads(output))


def _peak_megabytes(who):
    status = Path("/proc/self/status")
    if who == resource.RUSAGE_SELF and status.exists():  # getrusage would count the parent's too
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
    return resource.getrusage(who).ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)


def _serve():
    with suppress(ValueError, OSError):  # a lower cap is already set, or the system has none
        resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    module, name, arguments = pickle.load(sys.stdin.buffer)
    task = getattr(importlib.import_module(module), name)
    for needed in getattr(task, "imports", ()):
        importlib.import_module(needed)
    start = time.perf_counter()
    answer = task(*arguments)
    seconds = time.perf_counter() - start
    external = hasattr(task, "program")
    if type(answer).__name__ == "Timed":
        answer, seconds = answer
    answer = answer() if callable(answer) else answer  # digests are made off the clock
    peak = _peak_megabytes(resource.RUSAGE_CHILDREN if external else resource.RUSAGE_SELF)
    pickle.dump((seconds, peak, answer), sys.stdout.buffer)


if __name__ == "__main__":
    _serve()
