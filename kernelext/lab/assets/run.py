"""Execute one notebook on the GoNB kernel; exit with 1 if a cell fails.

Usage: run.py NOTEBOOK [--save] [--solutions]
"""

import os
import re
import signal
import sys
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError

# GoNB reports a failed shell command or an unknown magic in a stream, and calls the cell a success.
SILENT_FAILURE = re.compile(r"(exit status \d+|signal: \w+)\s*\Z|unknown or not implemented yet")

# How the verdicts of package exercise begin, and the code in a worked solution.
RIGHT, WRONG = "✓ Right.", "✗ Not yet."
GO_BLOCK = re.compile(r"^```go\n(.*?)^```", re.MULTILINE | re.DOTALL)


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


def run_cell(client: NotebookClient, index: int) -> str:
    """Run one code cell of the client's notebook, and return why it failed, if it did."""
    cell = client.nb.cells[index]
    cell.outputs, problem = [], ""
    try:
        client.execute_cell(cell, index, execution_count=client.code_cells_executed + 1)
    except (CellExecutionError, DeadKernelError) as error:
        problem = str(error)
    if problem := failure(cell) or problem:
        return f"cell {index + 1} failed:\n\n{cell.source}\n\n{problem}"
    cell.outputs = [out for out in cell.outputs if "carleman-progress" not in out.get("data", {}).get("text/html", "")]
    return ""


def shown_text(cell: Any) -> str:
    """Return the text of what a cell displayed."""
    return "\n".join(out.get("data", {}).get("text/plain", "") for out in cell.outputs)


def check_exercise(client: NotebookClient, index: int) -> str:
    """Return what is wrong with an exercise that has been run: it must fail, and the solution after it must pass."""
    cells = client.nb.cells
    if WRONG not in shown_text(cells[index]) or RIGHT in shown_text(cells[index]):
        return f"cell {index + 1} is an exercise whose check does not refuse it as it stands"
    blocks = GO_BLOCK.findall(cells[index + 1].source) if index + 1 < len(cells) else []
    if not blocks:
        return f"cell {index + 1} is an exercise, and the next cell holds no worked solution in a go block"
    cells.append(nbformat.v4.new_code_cell(blocks[-1]))
    problem = run_cell(client, len(cells) - 1)
    verdict = shown_text(cells.pop())
    if not problem and (WRONG in verdict or RIGHT not in verdict):
        problem = verdict or "it checks nothing"
    return f"the solution of cell {index + 1} does not pass: {problem}" if problem else ""


def execute(notebook: Any, folder: Path, solutions: bool) -> str:
    """Run the cells in order, then the solutions if asked, and return the first failure."""
    os.environ["CARLEMAN_HEADLESS"] = "1"  # the kernel inherits it, and live cells draw once
    client = NotebookClient(
        notebook, kernel_name="gonb", record_timing=False, coalesce_streams=True, resources={"metadata": {"path": folder}}
    )
    client.force_raise_errors = True
    code = [index for index, cell in enumerate(notebook.cells) if cell.cell_type == "code"]
    exercises = [index for index in code if solutions and "exercise" in notebook.cells[index].metadata.get("tags", [])]
    with client.setup_kernel():
        for index in code:
            if problem := run_cell(client, index):
                return problem
        for index in exercises:
            if problem := check_exercise(client, index):
                return problem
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
    # By default this signal would skip the clean-up, and the kernel would live on.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    path = Path(sys.argv[1]).resolve()
    try:
        notebook = nbformat.read(path, as_version=4)
    except (OSError, ValueError, AttributeError, nbformat.ValidationError) as error:
        print(f"it cannot be read as a notebook ({error}): give an .ipynb file", file=sys.stderr)
        return 1
    if problem := execute(notebook, path.parent, "--solutions" in sys.argv[2:]):
        print(problem, file=sys.stderr)
        return 1
    if "--save" in sys.argv[2:]:
        save(notebook, path)
    return 0


if __name__ == "__main__":
    sys.exit(main())
