"""The package as it was at an earlier commit, beside today's tests."""

import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


@contextmanager
def checkout(commit):
    """A folder in which `python -m tests...` imports that commit's algrel."""
    archive = subprocess.check_output(["git", "archive", commit, "algrel"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        Path(folder, "tests").symlink_to(ROOT / "tests")
        yield Path(folder)
