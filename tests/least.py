"""Run the tests on the least versions that `pyproject.toml` allows.

`python -m tests.least` installs them in `build/least`, and passes its arguments to pytest.
`python -m tests.least --quick` runs a part that uses every library.
"""

import os
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
QUICK = [
    "tests/formats/test_ordinary_files.py",
    "tests/formats/test_driver.py",
    "tests/formats/test_model_files.py",
    "tests/formulas/test_law_code.py",
    "tests/analysis/time/test_checks.py",
    "tests/probability/test_python_objects.py",
    "tests/cli/test_reports.py",
    "tests/release",
]


def least_versions():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    wanted = [*project["dependencies"], *extras["plot"], *extras["test"]]
    return [x.replace(">=", "==") for x in wanted if not x.startswith("algrel")]


def main(arguments):
    folder = ROOT / "build" / "least"
    venv.create(folder, with_pip=True)
    python = folder / ("Scripts" if os.name == "nt" else "bin") / "python"
    install = [python, "-m", "pip", "install", "-q", "--no-compile", "-e", ".", *least_versions()]
    subprocess.run(install, cwd=ROOT, check=True)
    chosen = QUICK if arguments == ["--quick"] else arguments
    return subprocess.run(
        [python, "-m", "pytest", "-n", "auto", "--dist", "worksteal", *chosen], cwd=ROOT
    ).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
