"""Turn a notebook's cells into HTML, with nbconvert."""

import re
from copy import deepcopy
from typing import Any

from bs4 import BeautifulSoup
from nbconvert.exporters import HTMLExporter, SlidesExporter
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

SLIDE_STARTS = {"slide", "subslide"}
SLIDE_TYPES = SLIDE_STARTS | {"fragment", "skip", "notes"}
HEADING = re.compile(r"#{1,3}\s")
FENCE = re.compile(r"\s*(```|~~~)")


def as_page(notebook: NotebookNode, **options: Any) -> BeautifulSoup:
    """Return the cells one after another. The options are nbconvert's."""
    return convert(HTMLExporter, notebook, options)


def as_slides(notebook: NotebookNode, **options: Any) -> BeautifulSoup:
    """Return the cells in reveal.js sections. If no cell starts a slide, every heading does."""
    if not any(slide_type(cell) in SLIDE_STARTS for cell in notebook.cells):
        notebook = deepcopy(notebook)
        notebook.cells = [part for cell in notebook.cells for part in split_at_headings(cell)]
    if all(slide_type(cell) in {"skip", "notes"} for cell in notebook.cells):
        raise ValueError("no cell would be on a slide: add one whose slide type is neither Skip nor Notes")
    return convert(SlidesExporter, notebook, options)


def convert(kind: type[HTMLExporter], notebook: NotebookNode, options: dict[str, Any]) -> BeautifulSoup:
    """Run an exporter on its base template, which has the cells and none of the scripts from CDNs."""
    notebook = deepcopy(notebook)
    notebook.metadata.setdefault("language_info", {"name": "go"})
    exporter = kind(template_file="base.html.j2", **options)
    exporter.exclude_input_prompt = True
    exporter.exclude_output_prompt = True
    html, _ = exporter.from_notebook_node(notebook)
    body = BeautifulSoup(html, "html.parser")
    for pilcrow in body.select("a.anchor-link"):
        pilcrow.decompose()
    return body


def title(body: BeautifulSoup, default: str) -> str:
    """Return the text of the first heading."""
    heading = body.select_one("h1, h2, h3")
    return heading.get_text().strip() if heading else default


def with_pictures(notebook: NotebookNode) -> NotebookNode:
    """Return a copy in which each figure that has a picture shows it, and not its live charts."""
    notebook = deepcopy(notebook)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                output.data.pop("text/html", None)
    return notebook


def slide_type(cell: NotebookNode) -> str:
    """Return what the cell's slideshow metadata say, if anything."""
    slideshow = cell.metadata.get("slideshow") or {}
    return str(slideshow.get("slide_type", ""))


def is_slideshow(notebook: NotebookNode) -> bool:
    """Say whether the author gave any cell a slide type."""
    return any(slide_type(cell) in SLIDE_TYPES for cell in notebook.cells)


def split_at_headings(cell: NotebookNode) -> list[NotebookNode]:
    """Cut a markdown cell before each heading, and let the heading start a slide."""
    if cell.cell_type != "markdown" or slide_type(cell) in SLIDE_TYPES:
        return [cell]
    parts = []
    for text in sections(cell.source):
        part = new_markdown_cell(text, attachments=cell.get("attachments", {}))
        if HEADING.match(text):
            part.metadata["slideshow"] = {"slide_type": "slide"}
        parts.append(part)
    return parts


def sections(markdown: str) -> list[str]:
    """Cut text before each heading that is outside code and outside a <details> block."""
    texts = [""]
    in_code = False
    open_details = 0
    for line in markdown.splitlines(keepends=True):
        if FENCE.match(line):
            in_code = not in_code
        if not in_code:
            open_details += line.count("<details") - line.count("</details")
            if open_details == 0 and HEADING.match(line):
                texts.append("")
        texts[-1] += line
    return [text for text in texts if text.strip()]
