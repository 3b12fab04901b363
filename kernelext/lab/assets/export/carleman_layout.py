"""Put cells on a page with its styles and scripts, which are either inside it or shared by a site."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from bs4 import BeautifulSoup
from jinja2 import Environment, FileSystemLoader

WEB = Path(__file__).parent / "web"
LIBRARIES = Path(os.environ["CARLEMAN_LIBRARIES"])

# In the order of loading: MathJax reads its settings from formulas.js.
PAGE_ASSETS = ("page.css", "echarts.min.js", "formulas.js", "mathjax.js")
SLIDE_ASSETS = ("reveal.css", *PAGE_ASSETS, "slides.css", "reveal.js", "reveal-notes.js", "slides.js")

# The library's own exports and no define, so that no module loader can capture it.
ECHARTS_WRAPPER = """window.carlemanECharts = (function (exports, module, define) {
%s
return exports;
})({}, {});
"""


@dataclass(frozen=True)
class Link:
    """A page of the site, as another page names it."""

    href: str
    title: str


def locate(name: str) -> Path:
    """Return where an asset is: among ours, or among the libraries that npm fetched."""
    own = WEB / name
    return own if own.exists() else LIBRARIES / name


def missing(assets: Sequence[str]) -> str:
    """Say which assets are not installed and how to get them, or nothing if all are there."""
    absent = [name for name in assets if not locate(name).exists()]
    if not absent:
        return ""
    remedy = "install Node.js, which includes npm, and start carleman lab again"
    return f"Carleman Lab lacks {', '.join(absent)}, which npm fetches: {remedy}"


def asset(name: str) -> str:
    """Return the text of a style sheet or script."""
    text = locate(name).read_text(encoding="utf-8")
    return ECHARTS_WRAPPER % text if name == "echarts.min.js" else text


def inline(name: str) -> str:
    """Return an asset that may stand inside a page: a script tag in one of its strings would end it early."""
    return re.sub(r"<(?=/?script)", r"\\x3C", asset(name), flags=re.IGNORECASE)


def render(template: str, title: str, body: BeautifulSoup, assets: Sequence[str], **values: object) -> str:
    """Fill in a template from web/. Everything but the body is escaped."""
    environment = Environment(loader=FileSystemLoader(WEB), autoescape=True, trim_blocks=True, lstrip_blocks=True)
    page = environment.get_template(template)
    return page.render(title=title, body=str(body), assets=assets, inline=inline, **values)
