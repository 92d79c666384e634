import gc
import os
import sys

from hypothesis import HealthCheck, settings

os.environ["MPLBACKEND"] = "Agg"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests themselves run on every core

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=1500)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


def pytest_collection_finish():
    """The imported libraries are millions of objects, which the collector need not visit again."""
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_runtest_teardown():
    if plt := sys.modules.get("matplotlib.pyplot"):
        plt.close("all")
