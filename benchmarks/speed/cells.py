"""Time a warm cell that takes a Picard step and draws it, and a hello-world cell.

Prints JSON: the median seconds of each. Runs in the lab's environment.
"""

import json
import statistics
import time

from jupyter_client.manager import start_new_kernel

HELLO = '%%\nfmt.Println("hello", {n})'

SETUP = """
import (
    "github.com/carlemanlab/carlemanlab/carleman"
    "github.com/carlemanlab/carlemanlab/carleman/forward"
    "github.com/carlemanlab/carlemanlab/carleman/phantom"
    . "github.com/carlemanlab/carlemanlab/kernelext"
)

var data = Must(forward.AddNoise(Keep(forward.Simulate, Must(forward.New(phantom.Test1, forward.Paper()))), forward.Uniform(0.05), 1))
var boundary = Must(carleman.Project(data, carleman.Cutoff{X: 15, T: 10}, Must(carleman.EstimateNoise(data))))
"""

# λ changes each time, so the cell is compiled, linked and factored afresh.
PICARD = """%%
weights := carleman.Weights{{Lambda: 10 + {n}, Pole: -10, Epsilon: 0.01, Lateral: 0.1, Trust: 0.001}}
system := Must(carleman.NewSystem(Context(), boundary, weights))
Show(Must(system.Picard(Context(), system.InitialGuess())))
"""


def median_seconds(setup: str, cell: str) -> float:
    """Run a cell several times in a new kernel; the first two only warm it."""
    manager, client = start_new_kernel(kernel_name="gonb")
    seconds = []
    try:
        for code in [setup] + [cell.format(n=time.time() % 1) for _ in range(11)]:
            began = time.perf_counter()
            reply = client.execute_interactive(code, timeout=300, output_hook=lambda _: None)
            seconds.append(time.perf_counter() - began)
            if reply["content"]["status"] != "ok":
                raise RuntimeError(reply["content"])
    finally:
        client.stop_channels()
        manager.shutdown_kernel()
    return statistics.median(seconds[3:])


if __name__ == "__main__":
    print(json.dumps({"hello": median_seconds("", HELLO), "picard": median_seconds(SETUP, PICARD)}))
