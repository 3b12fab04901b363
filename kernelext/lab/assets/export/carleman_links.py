"""Find the file that a link in a notebook names."""

from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urlsplit


def local_path(href: str) -> str:
    """Return the file that a link names, or nothing if it leads to the web or stays on its page."""
    try:
        parts = urlsplit(href)
    except ValueError:
        return ""
    if parts.scheme or parts.netloc:
        return ""
    return unquote(parts.path)


def is_within(path: Path, folder: Path) -> bool:
    """Say whether a path is under a folder and not hidden there, as .git and .ssh are."""
    if not path.is_relative_to(folder):
        return False
    return not any(part.startswith(".") for part in path.relative_to(folder).parts)


@dataclass(frozen=True)
class Target:
    """A file that a site may publish."""

    path: Path
    name: str  # relative to the folder in which it was found


@dataclass(frozen=True)
class Folders:
    """Where a site may take files from, so that a stray link cannot publish a private one."""

    working: Path
    source: Path  # the library's, which has files that a user's copy of the course lacks

    def find(self, path: Path, page: Path) -> Target | None:
        """Return the file that a page links to, if it exists and may be published."""
        for folder in (self.source, self.working, page.parent):
            if not is_within(path, folder):
                continue
            name = path.relative_to(folder)
            if path.is_file():
                return Target(path=path, name=name.as_posix())
            if folder == self.working and (self.source / name).is_file():
                return Target(path=self.source / name, name=name.as_posix())
        return None
