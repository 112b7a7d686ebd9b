"""The interpreter goes on while the engine works, and Ctrl-C stops the engine."""

import multiprocessing
import signal
import subprocess
import sys
import threading

import pytest
from conftest import DAYS, ROOT, quick_keys

import offerstack

# At this gap it takes hours.
ENDLESS = ROOT / "benches/cases/fleet_100/case.toml"

INTERRUPTED = """
import signal, sys, time, offerstack
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    offerstack.solve(sys.argv[1], gap=0, progress=lambda step, *_: print(step, flush=True))
except KeyboardInterrupt:
    print("interrupted")
while True:
    before = time.process_time()
    time.sleep(0.5)
    if time.process_time() - before < 0.005:
        break
print("idle", offerstack.reduce(offerstack.Scenarios({"p": [[1], [2], [9]]}), 1).ids)
"""


def test_ctrl_c_stops_the_solver_and_leaves_the_interpreter_usable():
    with subprocess.Popen([sys.executable, "-c", INTERRUPTED, ENDLESS], stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline().startswith("Solving")
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=60)[0] == "interrupted\nidle ['2']\n"
        finally:
            child.kill()


def test_other_threads_run_during_a_solve():
    case, solving, seen = offerstack.Case(ENDLESS), threading.Event(), []
    # Without a listener, the call runs no Python that could hand the lock over.
    solver = threading.Thread(target=lambda: (solving.set(), offerstack.solve(case, gap=0, time_limit=2, threads=1)))
    solver.start()
    solving.wait()
    while solver.is_alive():
        seen.append(solver.join(0.01))
    assert len(seen) > 20


def test_an_exception_in_progress_stops_a_backtest_which_then_resumes(frame, tmp_path):
    # Progress is told twenty times a second, so the days need enough paths to outlast many tellings.
    case = offerstack.Case(quick_keys(frame["day_ahead"]) | {"scenarios": {"paths": 5000, "keep": 4}})

    def stop_midway(step, done, total):
        if 0 < done < total:
            raise LookupError(step)

    days, options = ("2026-03-01", DAYS[1]), {"strategies": ["deterministic"], "threads": 1}
    with pytest.raises(LookupError, match="Replaying days"):
        offerstack.backtest(case, *days, out=tmp_path, progress=stop_midway, **options)
    assert [file.name for file in tmp_path.iterdir()] == ["journal.jsonl"]
    assert offerstack.backtest(case, *days, out=tmp_path, **options) == offerstack.backtest(case, *days, **options)


def test_a_fork_is_refused_and_does_not_hang(case, case_file):
    with multiprocessing.get_context("fork").Pool(1) as pool, pytest.raises(offerstack.Error, match="spawn"):
        pool.apply_async(offerstack.vss, (case_file,)).get(timeout=30)
