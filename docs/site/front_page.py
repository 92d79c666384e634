"""The README as the site's front page, with the contents that the sidebar shows."""

import shutil
from pathlib import Path

from algrel.text import natural_key

MANUAL = """systems formulas analysis time design report checking performance-and-repair
algebra large-systems studies pictures formats command-line mathematics"""
REFERENCE = """stating system bounds formulas analysis time design ideals resolutions files plot
examples"""

# Patterns of files, by heading. Sphinx warns of any page that none of them matches.
CONTENTS = {
    "Manual": [f"docs/{name}.md" for name in MANUAL.split()],
    "Course": ["notebooks/README.md", "notebooks/*.ipynb"],
    "Reference": ["docs/names.md", *(f"docs/reference/{name}.rst" for name in REFERENCE.split())],
    "Project": ["docs/performance.md", "docs/code.md", "CHANGELOG.md", "algrel/*/data/README.md"],
    "Solutions": ["notebooks/solutions/*.md"],
}


def toctree(root, patterns, caption):
    lines = ["```{toctree}", ":hidden:", f":caption: {caption}", ""]
    for pattern in patterns:
        pages = (path.relative_to(root).as_posix() for path in root.glob(pattern))
        lines += [f"/{page}" for page in sorted(pages, key=natural_key)]
    return "\n".join(["", *lines, "```", ""])


def add_contents(app, page, source):
    root = Path(app.srcdir)
    if page == app.config.root_doc:
        for caption, patterns in CONTENTS.items():
            source[0] += toctree(root, patterns, caption)


def write_index(app, error):
    front = Path(app.outdir, f"{app.config.root_doc}.html")
    if error is None and front.exists():
        shutil.copyfile(front, front.with_name("index.html"))


def setup(app):
    app.connect("source-read", add_contents)
    app.connect("build-finished", write_index)
    return {"parallel_read_safe": True}
