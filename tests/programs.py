"""Optional programs. A test that needs one is skipped unless it can do a trivial job."""

import subprocess
import tempfile
from functools import cache
from pathlib import Path

import pytest

_DOCUMENT = r"""\documentclass{article}\usepackage{geometry,amsmath,longtable}
\begin{document}$x$\end{document}"""

_TREE = """<opsa-mef><define-fault-tree name="t"><define-gate name="g"><basic-event name="e"/>
</define-gate><define-basic-event name="e"/></define-fault-tree></opsa-mef>"""

# For each program: its arguments, and the file that it reads by name or as its input.
_TRIALS = {
    "frobby": (["hilbert", "-iformat", "4ti2"], "trial.mat", "1 1\n1\n"),
    "M2": (["--script", "trial.m2"], "trial.m2", "R = QQ[x]; poincare comodule ideal x"),
    "Singular": (["-q"], "trial.sing", "ring R = 0, x, dp; quit;"),
    "scram": (["--validate", "trial.xml"], "trial.xml", _TREE),
    "pdflatex": (["-halt-on-error", "trial.tex"], "trial.tex", _DOCUMENT),
    "cc": (["trial.c", "-lm"], "trial.c", "#include <stdio.h>\nint main(void) { return 0; }"),
}


@cache
def works(program):
    arguments, name, content = _TRIALS[program]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_text(content)
        try:
            command = [program, *arguments]
            done = subprocess.run(
                command, cwd=folder, input=content.encode(), capture_output=True, timeout=120
            )
        except (OSError, subprocess.TimeoutExpired):
            return False
    return done.returncode == 0


def require(program):
    if not works(program):
        pytest.skip(f"{program} is not installed, or cannot do a trivial job")


def compile_latex(document, folder):
    """pdflatex's log, for a document that must compile."""
    require("pdflatex")
    (folder / "d.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "d.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, stdin=subprocess.DEVNULL)
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log[-800:]
    return log
