"""Time `carleman reconstruct` and pandas.read_csv in turn, on one table in several layouts.

Usage: table.py compare FOLDER COMMAND, with ours.csv in the folder. Prints JSON.

pandas is imported only in child processes, because a child's peak memory counts its parent's.
"""

import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

REPEATS = 5

LAYOUTS = {
    "ours": "as we write it",
    "savetxt": "from numpy.savetxt",
    "pandas": "from pandas, sorted by t",
    "shuffled": "shuffled, with 7 digits",
    "logger": "from a logger",
    "wide": "in COMSOL's wide form",
}


def write(folder: Path, layout: str) -> None:
    """Write the samples of ours.csv in another layout."""
    import numpy as np
    import pandas as pd

    rows = pd.read_csv(folder / "ours.csv", usecols=["x", "z", "t", "f", "g"])
    path = folder / f"{layout}.csv"
    if layout == "savetxt":
        np.savetxt(path, rows.to_numpy(), delimiter=",", header=",".join(rows.columns))
    elif layout == "pandas":
        rows.sort_values(["t", "x", "z"]).to_csv(path)
    elif layout == "shuffled":
        rows.sample(frac=1, random_state=1).to_csv(path, index=False, float_format="%.7g")
    elif layout == "logger":
        table = rows.pivot(index="t", columns=["z", "x"], values=["f", "g"])
        sensors = table.columns.to_frame(index=False, name=["quantity", "z", "x"])
        sensors["column"] = [f"ch{i}" for i in sensors.index]
        sensors.to_csv(folder / "sensors.csv", index=False)
        table.set_axis(list(sensors["column"]), axis="columns").to_csv(path)
    elif layout == "wide":
        table = rows.pivot(index=["x", "z"], columns="t", values=["f", "g"])
        table.set_axis([f"{name} @ t={t}" for name, t in table.columns], axis="columns").to_csv(path)


def read(path: str) -> None:
    """Print the time of read_csv, without that of the import."""
    import pandas as pd

    clock, cpu = time.perf_counter(), time.process_time()
    pd.read_csv(path)
    print(json.dumps({"seconds": time.perf_counter() - clock, "cpu": time.process_time() - cpu}))


def run(*command: str) -> tuple[dict[str, float], str]:
    """Return what a process took, and what it printed."""
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, used = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - began
    if status != 0:
        raise RuntimeError(f"{command} failed:\n{output}")
    unit = 1 if sys.platform == "darwin" else 1024
    return {"seconds": seconds, "cpu": used.ru_utime + used.ru_stime, "bytes": unit * used.ru_maxrss}, output


def median(runs: list[dict[str, float]]) -> dict[str, float]:
    """Return the median of each figure."""
    return {key: statistics.median(one[key] for one in runs) for key in runs[0]}


def compare(folder: Path, command: str, layout: str) -> dict[str, object]:
    """Return the medians of both programs on one layout."""
    path = folder / f"{layout}.csv"
    if layout != "ours":
        run(sys.executable, __file__, "write", str(folder), layout)
    flags = ["--p", "2", "--diffusivity", "1"]
    if layout == "logger":
        flags += ["--sensors", str(folder / "sensors.csv")]
    ours, theirs = [], []
    for _ in range(REPEATS):
        ours.append(run(command, "reconstruct", str(path), *flags)[0])
        used, output = run(sys.executable, __file__, "read", str(path))
        theirs.append(used | json.loads(output.splitlines()[-1]))
    if layout != "ours":
        path.unlink()
    return {"name": LAYOUTS[layout], "ours": median(ours), "pandas": median(theirs)}


def main() -> None:
    """Do the job that the first argument names."""
    job, *args = sys.argv[1:]
    if job == "write":
        write(Path(args[0]), args[1])
    elif job == "read":
        read(args[0])
    else:
        print(json.dumps([compare(Path(args[0]), args[1], layout) for layout in LAYOUTS]))


if __name__ == "__main__":
    main()
