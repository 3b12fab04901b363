"""Print a page with Chromium."""

import os
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

# Only ends a hang: a lesson takes a few seconds.
TIME_LIMIT_SECONDS = 180
OTHER_WAY = "set CHROMIUM to another Chromium or Chrome, or export HTML and print that from your browser"

FLAGS = (
    "--headless",
    "--disable-gpu",
    "--no-first-run",
    "--no-pdf-header-footer",
    "--generate-pdf-document-outline",
    # Lets MathJax and the charts finish. Virtual time passes at once when the page is idle.
    "--virtual-time-budget=20000",
    # The page holds all that it needs, so neither it nor the browser gets the network.
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--disable-background-networking",
    "--disable-component-update",
)


def print_to_pdf(html: str) -> bytes:
    """Return the PDF of a self-contained page."""
    chromium = os.environ.get("CARLEMAN_CHROMIUM")
    if not chromium:
        raise RuntimeError(
            "PDF export needs Chromium or Chrome, and none was found: install one (Debian: apt install chromium) "
            "or set CHROMIUM to its path, then start carleman lab again. Or export HTML, and print that."
        )
    with TemporaryDirectory(prefix="carleman-pdf", ignore_cleanup_errors=True) as scratch:
        page = Path(scratch, "page.html")
        pdf = Path(scratch, "page.pdf")
        page.write_text(html, encoding="utf-8")
        command = [chromium, *FLAGS, f"--user-data-dir={scratch}/profile", f"--print-to-pdf={pdf}"]
        if os.geteuid() == 0:
            command.append("--no-sandbox")  # as root, Chromium refuses to start otherwise
        command.append(page.as_uri())
        try:
            run = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=TIME_LIMIT_SECONDS)
        except (OSError, subprocess.TimeoutExpired) as error:
            raise RuntimeError(f"{chromium} printed no PDF ({error}): {OTHER_WAY}") from error
        if not pdf.exists():
            last_words = " ".join(run.stderr.splitlines()[-3:])
            raise RuntimeError(f"{chromium} printed no PDF (status {run.returncode}, {last_words}): {OTHER_WAY}")
        return pdf.read_bytes()
