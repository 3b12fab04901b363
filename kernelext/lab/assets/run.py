"""Execute one notebook on the GoNB kernel; exit with 1 if a cell fails.

Usage: run.py NOTEBOOK [--save]
"""

import os
import re
import sys
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError

# GoNB reports a failed shell command or an unknown magic in a stream, and calls the cell a success.
SILENT_FAILURE = re.compile(r"(exit status \d+|signal: \w+)\s*\Z|unknown or not implemented yet")


def stream_text(cell: Any, name: str | None = None) -> str:
    """Return what a cell wrote to one stream, or to both."""
    return "".join(out.text for out in cell.outputs if out.output_type == "stream" and name in (None, out.name))


def failure(cell: Any) -> str:
    """Return why an executed cell failed, or nothing if it did not."""
    errors = [f"{out.evalue}\n" + "\n".join(out.traceback) for out in cell.outputs if out.output_type == "error"]
    special = re.search(r"^\s*[!%](?!%\s*$)", cell.source, re.MULTILINE)
    if errors or (special and SILENT_FAILURE.search(stream_text(cell, "stderr"))):
        return stream_text(cell) + "\n".join(errors)
    return ""


def execute(notebook: Any, folder: Path) -> str:
    """Run the cells in order, and return the first failure."""
    os.environ["CARLEMAN_HEADLESS"] = "1"  # the kernel inherits it, and live cells draw once
    client = NotebookClient(
        notebook, kernel_name="gonb", record_timing=False, coalesce_streams=True, resources={"metadata": {"path": folder}}
    )
    client.force_raise_errors = True
    with client.setup_kernel():
        for index, cell in enumerate(notebook.cells):
            if cell.cell_type != "code":
                continue
            cell.outputs, problem = [], ""
            try:
                client.execute_cell(cell, index, execution_count=client.code_cells_executed + 1)
            except (CellExecutionError, DeadKernelError) as error:
                problem = str(error)
            if problem := failure(cell) or problem:
                return f"cell {index + 1} failed:\n\n{cell.source}\n\n{problem}"
            cell.outputs = [out for out in cell.outputs if "carleman-progress" not in out.get("data", {}).get("text/html", "")]
    return ""


def save(notebook: Any, path: Path) -> None:
    """Replace the file whole, and only if it changed."""
    text = nbformat.writes(notebook) + "\n"
    if text != path.read_text(encoding="utf-8"):
        partial = path.with_name(f".{path.name}.partial")
        partial.write_text(text, encoding="utf-8")
        os.replace(partial, path)


def main() -> int:
    """Run the notebook named on the command line."""
    path = Path(sys.argv[1]).resolve()
    try:
        notebook = nbformat.read(path, as_version=4)
    except (OSError, ValueError, AttributeError, nbformat.ValidationError) as error:
        print(f"it cannot be read as a notebook ({error}): give an .ipynb file", file=sys.stderr)
        return 1
    if problem := execute(notebook, path.parent):
        print(problem, file=sys.stderr)
        return 1
    if "--save" in sys.argv[2:]:
        save(notebook, path)
    return 0


if __name__ == "__main__":
    sys.exit(main())
