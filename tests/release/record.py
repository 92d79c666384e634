"""Record a release for the tests to guard: python -m tests.release.record COMMIT"""

import json
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.checkout import checkout


def record(folder):
    """Runs inside the checkout, so `algrel` is the release."""
    from tests.release import specimens, surface

    with tempfile.TemporaryDirectory() as scratch:
        runs = {line: surface.outcome(line, scratch) for line in surface.COMMAND_LINES}
    flat = specimens.everything()
    answers = {name: specimens.answers(thing) for name, thing in flat.items()}
    folder.mkdir(exist_ok=True)
    for name, table in (
        ("names", surface.names()),
        ("flags", surface.flags()),
        ("runs", runs),
        ("answers", answers),
    ):
        lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(x)}" for key, x in table.items())
        (folder / f"{name}.json").write_text(f"{{\n{lines}\n}}\n")
    # Each is pickled apart, and after use, so that a failure names one of them.
    pickles = {name: pickle.dumps(thing) for name, thing in flat.items()}
    (folder / "specimens.pickle").write_bytes(pickle.dumps(pickles))


if __name__ == "__main__":
    commit, *inside = sys.argv[1:]
    if inside:
        record(Path(inside[0]))
    else:
        target = Path(__file__).resolve().with_name(commit)
        with checkout(commit) as root:
            command = [sys.executable, "-m", __spec__.name, commit, target]
            subprocess.run(command, cwd=root, check=True)
