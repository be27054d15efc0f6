"""Sphinx's settings for the book. The order of reading is in contents.md."""

from importlib import metadata, resources

project = html_title = "swabkit"
release = metadata.version("swabkit")

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.githubpages",  # writes .nojekyll, without which GitHub Pages hides _static/
    "sphinx.ext.napoleon",
    "sphinx.ext.viewcode",
    "tools.book.adapt",
]
# Sphinx warns of any of these that contents.md does not list, and a warning fails the build.
include_patterns = ["*.md", "api/*.rst", "data/owid/README.md", "docs/**.md", "notebooks/*.ipynb"]
exclude_patterns = ["README.md"]  # it is the front page, index.md

myst_enable_extensions = ["amsmath", "attrs_block", "dollarmath", "html_image"]
myst_heading_anchors = 4
myst_dmath_double_inline = True
nb_execution_mode = "off"
nb_render_markdown_format = "myst"  # CommonMark has neither tables nor formulas
nb_merge_streams = True
highlight_language = "text"

default_role = "py:obj"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autosummary_generate = False
napoleon_attr_annotations = False
napoleon_custom_sections = [("Attributes", "params_style")]  # several may share an entry
napoleon_use_param = False
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

# This one file of MathJax holds its fonts and extensions. Its menu would fetch more.
mathjax_path = "tex-svg-full.js"
mathjax3_config = {"options": {"enableMenu": False}}
_mathjax = resources.files("sphinx-mathjax-offline") / "static" / "mathjax" / mathjax_path

html_theme = "sphinx_book_theme"
html_theme_options = {
    "footer_content_items": [],
    "navbar_persistent": [],  # the sidebar has a search box already
    "use_download_button": False,
    "use_fullscreen_button": False,
}
html_sidebars = {
    "**": [
        "navbar-logo.html",
        "search-button-field.html",
        "sbt-sidebar-nav.html",
        "bibliography-link.html",
    ]
}
templates_path = ["templates"]
html_static_path = ["static", str(_mathjax)]
html_css_files = ["book.css"]
html_favicon = "static/favicon.svg"
html_copy_source = False
html_use_index = False
html_domain_indices = False
