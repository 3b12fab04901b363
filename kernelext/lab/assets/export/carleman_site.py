"""Write notebooks as a static site into an empty folder. All pages are side by side, so links stay simple."""

import argparse
import re
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, urlsplit

import carleman_cells as cells
import carleman_layout as layout
import nbformat
from bs4 import BeautifulSoup, Tag
from carleman_layout import Link
from carleman_links import Folders, Target, local_path
from nbformat.v4 import new_markdown_cell, new_notebook

CONTENTS = "contents.ipynb"
SITE_TITLE = "Carleman Lab"
INDEX = "index.html"


@dataclass(frozen=True)
class Page:
    """A notebook or a markdown file, converted."""

    source: Path
    file: str
    title: str
    body: BeautifulSoup

    @property
    def link(self) -> Link:
        return Link(href=quote(self.file), title=self.title)


class Site:
    """The pages and files of a site, which grow as links are followed."""

    def __init__(self, out: Path, folders: Folders) -> None:
        self.out = out
        self.folders = folders
        self.pages: dict[Path, Page] = {}  # by source
        self.slides: dict[Path, Page] = {}
        self.files: dict[Path, str] = {}
        self.contents: Page | None = None
        self.taken = {INDEX}

    def claim(self, stem: str, extension: str) -> str:
        """Return a file name that nothing else has, even where case is ignored."""
        name = stem + extension
        number = 1
        while name.lower() in self.taken:
            number += 1
            name = f"{stem}-{number}{extension}"
        self.taken.add(name.lower())
        return name

    def add_notebook(self, path: Path) -> None:
        """Convert a notebook to a page, and to slides too if it has slideshow metadata."""
        notebook = nbformat.read(path, as_version=4)
        body = cells.as_page(notebook)
        if path.name == CONTENTS and not self.contents:
            self.contents = Page(source=path, file=INDEX, title=cells.title(body, SITE_TITLE), body=body)
            self.pages[path] = self.contents
            return
        title = cells.title(body, path.stem)
        self.pages[path] = Page(source=path, file=self.claim(path.stem, ".html"), title=title, body=body)
        if cells.is_slideshow(notebook):
            file = self.claim(path.stem, ".slides.html")
            self.slides[path] = Page(source=path, file=file, title=title, body=cells.as_slides(notebook))

    def linked_from_contents(self) -> list[Path]:
        """Return the lessons in the order in which the contents first link to them."""
        if not self.contents:
            return []
        names = [local_path(str(link["href"])) for link in self.contents.body.select("a[href]")]
        paths = [(self.contents.source.parent / name).resolve() for name in names]
        return [path for path in dict.fromkeys(paths) if path in self.pages and path != self.contents.source]

    def write(self) -> None:
        """Write the index, the lessons, their slides, and all that they load or link to."""
        listed = self.linked_from_contents()
        unlisted = [path for path, page in self.pages.items() if path not in listed and page is not self.contents]
        lessons = [self.pages[path] for path in listed + unlisted]
        self.write_index([self.pages[path].link for path in unlisted])
        for number, lesson in enumerate(lessons):
            previous = lessons[number - 1].link if number > 0 else None
            following = lessons[number + 1].link if number + 1 < len(lessons) else None
            slides = self.slides.get(lesson.source)
            self.write_page(lesson, "page.html.j2", previous=previous, following=following, slides=slides)
            if slides:
                self.write_page(slides, "slides.html.j2", lesson=lesson.link)
        self.write_assets()

    def write_index(self, unlisted: list[Link]) -> None:
        """Write the contents notebook, then links to the lessons that it leaves out and to the slides."""
        empty = Page(source=Path(), file=INDEX, title=SITE_TITLE, body=BeautifulSoup("", "html.parser"))
        decks = [slides.link for slides in self.slides.values()]
        self.write_page(self.contents or empty, "index.html.j2", unlisted=unlisted, decks=decks)

    def write_page(self, page: Page, template: str, **values: object) -> None:
        """Write one page, with its links leading into the site."""
        for attribute in ("href", "src"):
            for element in page.body.select(f"[{attribute}]"):
                self.relink(page, element, attribute)
        assets = layout.SLIDE_ASSETS if template == "slides.html.j2" else layout.PAGE_ASSETS
        html = layout.render(template, page.title, page.body, assets, in_site=True, **values)
        (self.out / page.file).write_text(html, encoding="utf-8")

    def relink(self, page: Page, element: Tag, attribute: str) -> None:
        """Point a link or picture at the site's copy of its file. If there can be none, leave only its text."""
        href = str(element[attribute])
        name = local_path(href)
        if not name:
            return
        file = self.publish((page.source.parent / name).resolve(), page)
        if file:
            anchor = urlsplit(href).fragment
            element[attribute] = f"{quote(file)}#{anchor}" if anchor else quote(file)
            return
        remedy = "name it too" if name.endswith(".ipynb") else "link to a file under the working folder, not hidden"
        print(f"{page.source.name}: {name} is not in the site, so its link is now plain text: {remedy}")
        element.insert(0, str(element.get("alt", "")))
        element.unwrap()

    def publish(self, path: Path, page: Page) -> str | None:
        """Return the site's name for a file that a page links to, and add the file if it is new."""
        if path in self.pages:
            return self.pages[path].file
        target = self.folders.find(path, page.source)
        if not target:
            return None
        if path.suffix == ".ipynb":
            # The library's documents link to its own course, for which the user's copy stands.
            copy = self.pages.get(self.folders.working / target.name)
            return copy.file if copy else None
        if path.suffix == ".md":
            return self.publish_document(target)
        return self.publish_file(target)

    def publish_file(self, target: Target) -> str:
        """Copy a file. Two folders may each have one of that name, and then the second gets a number."""
        if target.path not in self.files:
            name = Path("files", target.name)
            self.files[target.path] = self.claim(name.with_suffix("").as_posix(), name.suffix)
            copy = self.out / self.files[target.path]
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(target.path, copy)
        return self.files[target.path]

    def publish_document(self, target: Target) -> str:
        """Write a markdown file as a page, since a web server would send it as raw text."""
        if target.path not in self.pages:
            text = target.path.read_text(encoding="utf-8", errors="replace")
            body = cells.as_page(new_notebook(cells=[new_markdown_cell(text, id="document")]))
            use_git_host_anchors(body)
            stem = target.name.removesuffix(".md").replace("/", "-")
            page = Page(source=target.path, file=self.claim(stem, ".html"), title=cells.title(body, stem), body=body)
            self.pages[target.path] = page  # before its links are followed, as they may lead back to it
            self.write_page(page, "page.html.j2")
        return self.pages[target.path].file

    def write_assets(self) -> None:
        """Write the styles and scripts that the pages share, and the libraries' licences."""
        folder = self.out / "assets"
        folder.mkdir()
        for name in layout.SLIDE_ASSETS if self.slides else layout.PAGE_ASSETS:
            (folder / name).write_text(layout.asset(name), encoding="utf-8")
        for licence in layout.LIBRARIES.glob("*-LICENSE.txt"):
            shutil.copyfile(licence, folder / licence.name)


def use_git_host_anchors(body: BeautifulSoup) -> None:
    """Name the headings as a git host does, which is what links to a markdown file assume."""
    for heading in body.select("h1, h2, h3, h4, h5, h6"):
        words = re.sub(r"[^\w\- ]", "", heading.get_text().lower())
        heading["id"] = words.replace(" ", "-")


def main() -> None:
    """Write the site that the command line asks for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--folder", type=Path, required=True, help="the user's working folder")
    parser.add_argument("--source", type=Path, required=True, help="the library's source")
    parser.add_argument("notebooks", type=Path, nargs="+")
    args = parser.parse_args()

    site = Site(args.out, Folders(working=args.folder.resolve(), source=args.source.resolve()))
    paths = {path.resolve() for path in args.notebooks}
    for path in sorted(paths, key=lambda path: (path.name, path)):
        try:
            site.add_notebook(path)
        except Exception as error:  # nbformat and nbconvert raise many kinds, and the remedy is the same
            sys.exit(f"{path} cannot be converted ({error}): mend it in JupyterLab, or name the other notebooks")
    site.write()


if __name__ == "__main__":
    main()
