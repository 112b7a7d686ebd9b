"""The CPU cost of the tasks that a backtest becomes on a cluster, scaled to 100 portfolios over 5 years.

python benches/backtest_tasks.py FIRST_DAY LAST_DAY CASE...
"""

import pickle
import sys
import time
from datetime import date

from offerstack import BacktestJob, Case, _engine, backtest
from offerstack._case import run

PORTFOLIOS, DAYS = 100, 1826


def task_seconds(case: Case, first: str, last: str, reset_state: bool) -> list[float]:
    """Each task as a worker runs it, on one thread and from the pickled case."""
    seconds = []
    for task in BacktestJob(case, first, last, reset_state=reset_state, threads=1)._split(DAYS):
        start = time.process_time()
        run(_engine.play_backtest_part, pickle.loads(pickle.dumps(case)), task.arguments, *task.details)
        seconds.append(time.process_time() - start)
    return seconds


def main(first: str, last: str, *files: str) -> None:
    days = (date.fromisoformat(last) - date.fromisoformat(first)).days + 1
    for file in files:
        case = Case(file)
        start = time.process_time()
        local = backtest(case, first, last, threads=1)
        rows = [("one process, state carried", time.process_time() - start)]
        if local.days != days:
            sys.exit(f"the history of {file} lacks some of the days")
        carried = task_seconds(case, first, last, reset_state=False)
        rows += [*zip(local.summary["strategies"], carried, strict=True), ("all tasks, state carried", sum(carried))]
        rows += [("all tasks, state reset", sum(task_seconds(case, first, last, reset_state=True)))]
        print(f"{file}: {len(pickle.dumps(case)) / 1e6:.1f} MB\n{'':30}{'CPU s a day':>12}{'core-hours in all':>20}")
        for name, seconds in rows:
            print(f"  {name:28}{seconds / days:12.3f}{seconds / days * DAYS * PORTFOLIOS / 3600:20.1f}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
