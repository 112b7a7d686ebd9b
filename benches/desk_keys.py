"""The CPU time of `bid` with a desk's keys, as a multiple of that for the plain plant.

python benches/desk_keys.py target/release/offerstack [DAY...]
"""

import re
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

ALLOWED_RATIO = 2.0
DAYS = ("2026-01-14", "2026-02-22", "2026-04-15")
CONNECTION = r"\[\[connection\]\]\n(.+\n)+"
# For each example, the patterns that are replaced to make the plain case.
PLAIN = {
    "gas": {
        r"\[series\.(gas|carbon)\]\n(.+\n)+": "",
        r"\[\[fuel\]\]\n(.+\n)+": "",
        r"(?m)^(fuel|no_load_fuel_mw|startup_fuel_mwh|daily_max_starts|marginal_cost) = .*\n": "",
        r"heat_rate = .*": "marginal_cost = [{ up_to_mw = 280, cost = 71 }, { up_to_mw = 400, cost = 77 }]",
        r"startup_cost = .*": "startup_cost = 16000\nno_load_cost = 2400",
    },
    "solar-battery": {
        CONNECTION: "",
        r"(?m)^(premium|support_min_price|min_mwh|daily_max_cycles|final_value) = .*\n": "",
    },
    "solar-battery apart": {r"(?m)^daily_max_cycles = .*\n": ""},
    "battery": {r"(?m)^(min_mwh|max_mwh|daily_max_cycles|charge_cost|self_discharge_per_h) = .*\n": ""},
}


def cpu_seconds(binary: str, case: Path, days: tuple[str, ...]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    for day in days:
        subprocess.run([binary, "bid", case, "--day", day, "--threads", "1"], check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return (after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime) / len(days)


def main(binary: str, *days: str) -> int:
    worst = 0.0
    for plant, changes in PLAIN.items():
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run([binary, "init", folder, "--plant", plant.split()[0]], check=True, capture_output=True)
            with_keys, plain = Path(folder, "case.toml"), Path(folder, "plain.toml")
            # One cycle a day is a limit that binds on most days.
            text = with_keys.read_text().replace("daily_max_cycles = 1.5", "daily_max_cycles = 1")
            if plant.endswith("apart"):
                text = re.sub(CONNECTION, "", text)
            with_keys.write_text(text)
            for pattern, replacement in changes.items():
                text = re.sub(pattern, replacement, text)
            plain.write_text(text)
            keyed, usual = (cpu_seconds(binary, case, days or DAYS) for case in (with_keys, plain))
        worst = max(worst, keyed / usual)
        print(f"{plant:<20}{keyed:>7.2f} s with the keys{usual:>7.2f} s plain{keyed / usual:>7.2f}", flush=True)
    return int(worst > ALLOWED_RATIO)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
