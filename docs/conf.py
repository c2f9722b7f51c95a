"""Sphinx settings. The reference is read from the installed package's docstrings."""

import halfturn

project = "halfturn"
release = halfturn.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["_build"]
default_role = "py:obj"

autodoc_default_options = {"members": True, "inherited-members": True}
autodoc_typehints = "none"
myst_heading_anchors = 3
napoleon_google_docstring = False
# Types are prose, such as "array_like, shape (3,)", and must not be read as links.
napoleon_use_param = False
napoleon_use_rtype = False
napoleon_custom_sections = [("Attributes", "params_style")]
html_show_copyright = False
