"""The time that each case in cases/ takes to solve at its own gap, as a share of the minute that it may take.

python benches/shipped_cases.py target/release/offerstack [COMMAND]
"""

import json
import subprocess
import sys
import time
from pathlib import Path

ALLOWED_SECONDS = 60


def main(binary: str, command: str = "solve") -> int:
    slowest = 0.0
    for case in sorted(Path(__file__).resolve().parents[1].glob("cases/*/case.toml")):
        start = time.perf_counter()
        found = json.loads(subprocess.run([binary, command, case, "--json"], check=True, stdout=subprocess.PIPE).stdout)
        seconds = time.perf_counter() - start
        slowest = max(slowest, seconds)
        ending = f"{found['status']}, gap {found['gap']:.3%}"
        print(f"{case.parent.name:<28}{seconds:>7.2f} s{seconds / ALLOWED_SECONDS:>6.0%}  {ending}", flush=True)
    return int(slowest > ALLOWED_SECONDS)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
