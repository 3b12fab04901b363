"""The exports in JupyterLab's File menu. Each is one file that needs no network."""

import base64
import mimetypes
from pathlib import Path
from typing import Any

import carleman_cells as cells
import carleman_layout as layout
from bs4 import BeautifulSoup
from carleman_links import is_within, local_path
from carleman_pdf import print_to_pdf
from carleman_sanitize import sanitize
from nbconvert.exporters import Exporter
from nbformat import NotebookNode


class SingleFile(Exporter):
    """What the three exports share."""

    output_mimetype = "text/html"
    extension = ".html"

    def from_notebook_node(self, nb: NotebookNode, resources: Any = None, **kw: Any) -> tuple[Any, dict[str, Any]]:
        """Return the file's content, and nbconvert's notes about it."""
        resources = self._init_resources(resources)
        resources["output_extension"] = self.extension
        body = self.body(nb)
        folder = Path(resources["metadata"].get("path") or ".")
        embed_images(body, folder.resolve())
        title = cells.title(body, resources["metadata"]["name"])
        return self.content(title, body), resources

    def body(self, notebook: NotebookNode) -> BeautifulSoup:
        """Return the cells as HTML."""
        raise NotImplementedError

    def content(self, title: str, body: BeautifulSoup) -> str | bytes:
        """Return the whole file."""
        raise NotImplementedError


class Page(SingleFile):
    """A page with formulas and live charts."""

    export_from_notebook = "HTML"
    sanitize_html = False  # the server sets this from a box in the menu's dialog, which is ticked at first

    def body(self, notebook: NotebookNode) -> BeautifulSoup:
        body = cells.as_page(notebook, config=self.config)
        return sanitize(body) if self.sanitize_html else body

    def content(self, title: str, body: BeautifulSoup) -> str:
        # Without npm the page is still of use online, and says what it lacks.
        present = [name for name in layout.PAGE_ASSETS if layout.locate(name).exists()]
        lacking = layout.missing(layout.PAGE_ASSETS)
        charts_are_still = self.sanitize_html and bool(body.select(".carleman-figure"))
        return layout.render("page.html.j2", title, body, present, lacking=lacking, charts_are_still=charts_are_still)


class Slides(SingleFile):
    """A reveal.js presentation."""

    export_from_notebook = "Reveal.js slides"
    extension = ".slides.html"

    def body(self, notebook: NotebookNode) -> BeautifulSoup:
        return cells.as_slides(notebook, config=self.config)

    def content(self, title: str, body: BeautifulSoup) -> str:
        require(layout.SLIDE_ASSETS)
        return layout.render("slides.html.j2", title, body, layout.SLIDE_ASSETS)


class PDF(SingleFile):
    """The page, as Chromium prints it."""

    export_from_notebook = "PDF"
    output_mimetype = "application/pdf"
    extension = ".pdf"

    def body(self, notebook: NotebookNode) -> BeautifulSoup:
        body = cells.as_page(cells.with_pictures(notebook), config=self.config)
        for details in body.select("details"):
            details["open"] = ""  # paper cannot be clicked
        for link in body.select("a[href]"):
            if local_path(str(link["href"])):
                link.unwrap()  # it would lead into the temporary folder of the printing
        return body

    def content(self, title: str, body: BeautifulSoup) -> bytes:
        require(layout.PAGE_ASSETS)
        return print_to_pdf(layout.render("page.html.j2", title, body, layout.PAGE_ASSETS, paper=True))


def require(assets: tuple[str, ...]) -> None:
    """Fail unless the assets are installed."""
    problem = layout.missing(assets)
    if problem:
        raise RuntimeError(problem)


def embed_images(body: BeautifulSoup, folder: Path) -> None:
    """Put pictures from files into the page. They may be beside the notebook's folder, as ../docs is."""
    for image in body.select("img[src]"):
        path = (folder / local_path(str(image["src"]))).resolve()
        kind = mimetypes.guess_type(path)[0] or ""
        if kind.startswith("image/") and path.is_file() and is_within(path, folder.parent):
            encoded = base64.b64encode(path.read_bytes()).decode()
            image["src"] = f"data:{kind};base64,{encoded}"
