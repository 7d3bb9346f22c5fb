"""Sphinx's settings. Its source is the whole checkout, so links work there and on the site."""

import inspect
import re
import shutil
from pathlib import Path

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml
from sphinx.util import logging

import bpc

project, author, release = "bpc", "the bpc contributors", bpc.__version__
html_title, html_theme, html_show_copyright = f"bpc {release}", "furo", False
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc, include_patterns = "README", ["*.md", "docs/**", "examples/*.ipynb"]

html_static_path, html_css_files, html_math_renderer = ["site.css"], ["site.css"], "mathml"
myst_enable_extensions, myst_heading_anchors = ["dollarmath"], 3
nb_execution_mode, nb_execution_timeout, nb_execution_raise_on_error = "force", 900, True
nb_render_markdown_format = "myst"

default_role, add_module_names, toc_object_entries_show_parents = "py:obj", False, "hide"
autodoc_member_order, autodoc_typehints = "bysource", "none"
napoleon_use_param, napoleon_custom_sections = False, [("Attributes", "params_style")]
napoleon_attr_annotations = False

# These classes hold data. Their other methods serve bpc's own code, and are not promised to users.
DATA_CLASSES = re.compile(
    r"\w+Problem|Calendar|DayNotation|Fleet|Formulation|Job|Network|Reference|Run|Shifts|SumRow"
    r"|Vehicle\w+|\w*Resource|Description|DurationLimit|Latency|Option"
)
THEIR_PUBLIC_MEMBERS = re.compile(
    "contradiction|customers|from_networkx|load|read|simulate|size|solve|step|time|with_mean_times"
)
NOT_MADE_BY_USERS = (
    "Annealer",
    "Bounder",
    "BranchingRule",
    "Heuristic",
    "Model",
    "Separator",
    "State",
)


def add_contents(app, name, source):
    """Make the sidebar from the README's table of pages."""
    if name == root_doc:
        for part, links in re.findall(r"^\| ([\w ]+) \| (\[.*) \|$", source[0], re.M):
            pages = "\n".join(re.findall(r"\]\((.*?)\.\w+\)", links))
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {part}\n\n{pages}\n```\n"
    elif name == "docs/reference/python":
        pages = "\n".join(re.findall(r"\]\((python/\w+)\.md\)", source[0]))
        source[0] += f"\n```{{toctree}}\n:hidden:\n\n{pages}\n```\n"


def skip_internals(app, what, name, member, skip, options):
    """Leave out internal members, and the fields of named tuples, which their class lists."""
    function = getattr(member, "fget", getattr(member, "func", member))
    owner, _, own_name = getattr(function, "__qualname__", "").partition(".")
    internal = (
        own_name and DATA_CLASSES.fullmatch(owner) and not THEIR_PUBLIC_MEMBERS.fullmatch(name)
    )
    return True if internal or type(member).__name__ == "_tuplegetter" else None


def hide_constructors(app, what, name, member, options, signature, returns):
    """Show no arguments for protocols, nor for what only the search makes."""
    return ("", None) if name.rpartition(".")[2] in NOT_MADE_BY_USERS else None


def require_parameters(app, what, name, member, options, lines):
    """Warn of each argument that a docstring does not list."""
    own = getattr(member, "__module__", "").startswith(("bpc", "master", "pricing"))
    if what in ("function", "method", "class") and own:
        entries = re.findall(r"^(\S.*)\n    ", inspect.getdoc(member) or "", re.M)
        listed = {"self", "cls", *re.findall(r"\w+", " ".join(entries))}
        missing = inspect.signature(member).parameters.keys() - listed
        if missing and name.rpartition(".")[2] not in NOT_MADE_BY_USERS:
            logging.getLogger(__name__).warning(f"{name} does not document {sorted(missing)}")


def write_formula(writer, node):
    """Write a formula as MathML, which browsers show without a script."""
    writer.body.append(tex2mathml(node.astext(), as_block=isinstance(node, nodes.math_block)))
    raise nodes.SkipNode


def add_index(app, error):
    """Make the README the site's front page."""
    if error is None:
        shutil.copy(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
    app.connect("source-read", add_contents)
    app.connect("autodoc-skip-member", skip_internals)
    app.connect("autodoc-process-signature", hide_constructors)
    app.connect("autodoc-process-docstring", require_parameters)
    app.connect("build-finished", add_index)
