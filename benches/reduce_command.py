"""`offerstack reduce` against ScenarioReducer, each as a whole command on one table of made-up paths.

    python benches/reduce_command.py target/release/offerstack [--large]

With --large, 100,000 paths are reduced to 50 instead, which the peer's full matrix cannot hold.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

PERIODS = 24

PEER = """
import json, sys
import numpy as np
from ScenarioReducer import Fast_forward
rows = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1)
periods = int(rows[:, 2].max())
paths = rows[:, 3].reshape(-1, periods)
kept, probabilities = Fast_forward(paths.T, rows[::periods, 1].copy()).reduce(2, int(sys.argv[2]))
ids = [str(int((paths == path).all(axis=1).argmax()) + 1) for path in kept.T]
print(json.dumps({"kept": ids, "probabilities": probabilities.tolist()}))
"""


@dataclass
class Run:
    kept: list[str]
    probabilities: list[float]
    seconds: float
    cpu_seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:7.2f} s, {self.cpu_seconds:7.2f} s of processor time, {self.megabytes:5.0f} MB"


def write_table(file: Path, count: int) -> None:
    """Days of prices whose errors carry over from hour to hour."""
    rng = np.random.default_rng(1)
    paths = np.empty((count, PERIODS))
    error = 20 * rng.standard_normal(count)
    for hour in range(PERIODS):
        error = 0.9 * error + 9 * rng.standard_normal(count)
        paths[:, hour] = 70 + 25 * np.sin(hour / 2) + error
    with file.open("w") as out:
        out.write("scenario,probability,period,price\n")
        for scenario, path in enumerate(paths, 1):
            out.writelines(f"{scenario},{1 / count},{t},{price:.4f}\n" for t, price in enumerate(path.tolist(), 1))


def run(*command: object) -> Run:
    start = time.perf_counter()
    with subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE) as child:
        assert child.stdout is not None
        printed = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - start
    if status != 0:
        sys.exit(f"{command[0]} failed")
    answer = json.loads(printed)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return Run(answer["kept"], answer["probabilities"], seconds, usage.ru_utime + usage.ru_stime, megabytes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--large", action="store_true")
    args = parser.parse_args()
    count, keep = (100_000, 50) if args.large else (10_000, 25)
    with tempfile.TemporaryDirectory() as folder:
        table, small = Path(folder, "paths.csv"), Path(folder, "small.csv")
        write_table(table, count)
        ours = run(args.binary, "reduce", table, "--keep", keep, "--json")
        print(f"{count:,} paths to {keep}\nofferstack      {ours}")
        if args.large:
            return
        # The peer compiles its kernels on first use and caches them; that is not held against it.
        write_table(small, 100)
        run(sys.executable, "-c", PEER, small, keep)
        peer = run(sys.executable, "-c", PEER, table, keep)
    print(f"ScenarioReducer {peer}")
    if ours.kept != peer.kept or not np.allclose(ours.probabilities, peer.probabilities, rtol=0, atol=1e-12):
        sys.exit("the selections differ")
    ratios = peer.seconds / ours.seconds, peer.cpu_seconds / ours.cpu_seconds
    print("the same selection, {:.0f} times as fast, {:.0f} times less processor time".format(*ratios))


if __name__ == "__main__":
    main()
