"""Send cells to the kernel gonb, and print its answers as a JSON list.

Usage: converse.py CELL...

A cell that holds ‸ is not run: Shift-Tab is pressed there. The answer to any other is its error or its output.
"""

import json
import sys

from jupyter_client.manager import start_new_kernel

PATIENCE = 240  # seconds; it only ends a hang
PRESSES = 20


def inspect(client, cell):
    """Press Shift-Tab, and again while GoNB gives up on a gopls that is still reading the library."""
    for _ in range(PRESSES):
        reply = client.inspect(cell.replace("‸", ""), cell.index("‸"), reply=True, timeout=PATIENCE)
        text = "".join(reply["content"]["data"].values())
        if "deadline exceeded" not in text:
            break
    return text


def answer(client, cell):
    """Return what the user would read."""
    if "‸" in cell:
        return inspect(client, cell)
    shown = []

    def collect(message):
        shown.append(message["content"].get("text", ""))
        shown.append(message["content"].get("data", {}).get("text/plain", ""))
        shown.append("\n".join(message["content"].get("traceback", [])))

    client.execute_interactive(cell, output_hook=collect, timeout=PATIENCE)
    return "".join(shown)


def main():
    """Hold the whole conversation with one kernel."""
    manager, client = start_new_kernel(kernel_name="gonb", startup_timeout=PATIENCE)
    try:
        print(json.dumps([answer(client, cell) for cell in sys.argv[1:]]))
    finally:
        client.stop_channels()
        manager.shutdown_kernel()


if __name__ == "__main__":
    main()
