"""Sphinx's settings. From the repository's root: sphinx-build -W -c docs/site . build/site

The root is the source folder, so that a relative link means the same there and on the site.
"""

import sys
from pathlib import Path

from pygments.lexers import TextLexer

HERE = Path(__file__).resolve().parent
sys.path[:0] = [str(HERE), str(HERE.parents[1])]

import algrel  # noqa: E402 (this checkout's, whichever is installed)

project = "algrel"
author = "The algrel authors"
copyright = f"2026, {author}"
release = algrel.__version__

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "front_page",
    "links",
    "mathml",
]

root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "docs/**", "notebooks/**", "algrel/*/data/*.md"]
exclude_patterns = [".*", "build", "**/.ipynb_checkpoints", "notebooks/data"]
highlight_language = "none"
smartquotes_action = "D"  # dashes only: a quoted option is there to be copied

myst_enable_extensions = ["amsmath", "dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
nb_execution_mode = "off"  # the tests run the notebooks; the site shows their stored outputs
nb_merge_streams = True
nb_render_markdown_format = "myst"  # so that the formulas of `explain` are typeset

default_role = "py:obj"
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings say in words what is accepted
napoleon_google_docstring = False
napoleon_attr_annotations = False
napoleon_use_param = False
napoleon_custom_sections = ["Returns", ("Attributes", "params_style")]  # a result is a sentence
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"algrel {release}"
html_math_renderer = "mathml"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_copy_source = False


def is_a_field(app, what, name, member, skip, options):
    """A named tuple's fields are described by its class, and not as "Alias for field number 0"."""
    return skip or (getattr(member, "__doc__", None) or "").startswith("Alias for field number")


def setup(app):
    app.connect("autodoc-skip-member", is_a_field)
    app.add_lexer("csv", TextLexer)
