"""Remove a notebook's scripts from its HTML. nbconvert's own filter would show headings as raw tags."""

import bleach
from bleach.css_sanitizer import CSSSanitizer
from bs4 import BeautifulSoup

TAGS = frozenset(
    """a abbr b blockquote br caption code dd del details div dl dt em figcaption figure h1 h2 h3 h4 h5 h6 hr i img
    kbd li ol p pre s small span strong sub summary sup table tbody td tfoot th thead tr u ul""".split()
)
ATTRIBUTES = frozenset("alt class colspan data-mime-type height id open rowspan src start style title width".split())


def sanitize(body: BeautifulSoup) -> BeautifulSoup:
    """Return the text, tables and pictures alone. A figure falls back to its picture."""
    for element in body.select("script, style"):
        element.decompose()  # bleach would keep their source as text
    html = bleach.clean(
        str(body),
        tags=TAGS,
        attributes=is_allowed,
        protocols={"http", "https", "mailto", "data"},
        css_sanitizer=CSSSanitizer(),
        strip=True,
    )
    return BeautifulSoup(html, "html.parser")


def is_allowed(tag: str, attribute: str, value: str) -> bool:
    """Say whether an attribute stays. A picture may be a data address, but a link may not: that can be a page."""
    if attribute == "href":
        address = "".join(value.lower().split())
        # bleach alone takes javascript:1 for a host and a port.
        return "data:" not in address and "javascript:" not in address
    return attribute in ATTRIBUTES
