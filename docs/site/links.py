"""Links from public names to their entries in the reference, and from folders to their READMEs."""

import re

from docutils import nodes
from sphinx.addnodes import pending_xref

import algrel

OWNERS = {"ar": algrel, "s": algrel.CoherentSystem, "I": algrel.MonomialIdeal}
CALL = re.compile(r"([\w.]+)(\(.*\))?")


def target_of(code):
    """The public name that some code calls or names, if there is no doubt about it.

    A plain word such as `network` may be a key of a file or a command, so it is left alone.
    """
    if not (match := CALL.fullmatch(code)):
        return None
    prefix, _, name = match[1].partition(".")
    if name:
        owners = [OWNERS[prefix]] if prefix in OWNERS else []
    else:
        name = prefix
        owners = OWNERS.values() if "_" in name or name[0].isupper() else []
    for owner in owners:
        if name.partition(".")[0] in dir(owner):
            return f"algrel.{name}" if owner is algrel else f"algrel.{owner.__name__}.{name}"
    return None


def link_names(app, doctree):
    if app.env.docname.startswith("docs/reference/"):
        return
    for code in list(doctree.findall(nodes.literal)):
        taken = isinstance(code.parent, nodes.reference | nodes.title | nodes.inline | pending_xref)
        if not taken and (target := target_of(code.astext())):
            link = pending_xref("", refdomain="py", reftype="obj", reftarget=target)
            code.replace_self(link)
            link += code


def link_folders(app, page, source):
    """A repository shows a folder's README. The site has no folders, so it needs the file."""
    source[0] = re.sub(r"\]\(([\w./-]+/)\)", r"](\1README.md)", source[0])


def setup(app):
    app.connect("source-read", link_folders)
    app.connect("doctree-read", link_names)
    return {"parallel_read_safe": True}
