"""Formulas as MathML, which a browser typesets with no script and no network."""

from docutils import nodes
from math_core import LatexError, LatexToMathML
from sphinx.util import logging

CONVERTER = LatexToMathML(fancy_error=False)


def mathml_of(node, display):
    try:
        return CONVERTER.convert_with_local_state(node.astext(), displaystyle=display)
    except LatexError as error:
        logging.getLogger(__name__).warning("%s in %s", error, node.astext(), location=node)
        return ""


def inline(translator, node):
    translator.body.append(mathml_of(node, display=False) + "&NoBreak;")  # before a comma
    raise nodes.SkipNode


def block(translator, node):
    translator.body.append(f'<div class="math">{mathml_of(node, display=True)}</div>')
    raise nodes.SkipNode


def setup(app):
    app.add_html_math_renderer("mathml", (inline, None), (block, None))
    return {"parallel_read_safe": True}
