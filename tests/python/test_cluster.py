"""A real scheduler and two worker processes, all on the loopback interface."""

import shutil
import subprocess
import sys
import time
from contextlib import ExitStack
from dataclasses import replace

import pytest
from conftest import DAYS, quick_keys, two_market_keys, write_quick_case
from distributed import Client

import offerstack
from offerstack import BacktestJob

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The client, and each worker's process by its name."""
    address = tmp_path_factory.mktemp("cluster") / "scheduler.json"
    with ExitStack() as stack:

        def start(*words):
            command = [sys.executable, "-m", "dask", *words, *LOOPBACK, "--scheduler-file", address]
            process = stack.enter_context(subprocess.Popen(command, cwd=tmp_path_factory.mktemp(words[0])))
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", "0")
        workers = {name: start("worker", "--name", name, "--nthreads", "1", "--no-nanny") for name in ("a", "b")}
        client = stack.enter_context(Client(scheduler_file=address, timeout=120, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield client, workers


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    """A case whose files are gone, so that no worker can read them."""
    folder = tmp_path_factory.mktemp("gone")
    case = offerstack.Case(write_quick_case(folder))
    shutil.rmtree(folder)
    return case


def running(client):
    """The number of the engine's tasks that each worker is in the middle of, by its name."""

    def look(dask_worker):
        return dask_worker.name, sum(not task.key.startswith("case") for task in dask_worker.state.executing)

    return dict(client.run(look).values())


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_portfolios_and_settings_equal_a_local_run(cluster, case, frame):
    jobs = {
        "carried": BacktestJob(case, *DAYS),
        "reset": BacktestJob(case, "2026-04-08", "2026-04-16", reset_state=True, every=2, seed=9),
        ("frames", 2): BacktestJob(two_market_keys(frame), DAYS[0], "2026-03-29", strategies=["classic"]),
    }
    told = []
    results = offerstack.backtests(jobs, client=cluster[0], days_per_task=3, progress=lambda *now: told.append(now))
    assert results == offerstack.backtests(jobs)
    assert results["reset"].summary["skipped_days"] == ["2026-04-16"]
    # Four strategies and perfect foresight; four days in runs of three; one strategy and perfect foresight.
    assert told[-1] == ("Running tasks", 5 + 2 + 2, 9)


def test_results_are_written_by_the_client(cluster, case, tmp_path):
    offerstack.backtest(case, DAYS[0], DAYS[0], client=cluster[0], out=tmp_path / "cluster")
    offerstack.backtest(case, DAYS[0], DAYS[0], out=tmp_path / "local")
    for name in ("days.csv", "summary.json", "report.html"):
        assert (tmp_path / "cluster" / name).read_bytes() == (tmp_path / "local" / name).read_bytes()


def test_evaluations_equal_a_local_run(cluster, case, frame):
    for bid, draws in ((offerstack.bid(case), 500), (offerstack.bid(two_market_keys(frame)), 6)):
        assert offerstack.evaluate(bid, draws, client=cluster[0]) == offerstack.evaluate(bid, draws)


def test_a_failure_on_a_worker_is_the_local_exception(cluster, case, frame):
    keys = quick_keys(frame["day_ahead"]) | {"imbalance": None, "contract": [{"name": "too much", "mw": 900}]}
    keys["market"][0]["min_mw"] = 0
    jobs = {
        "bad": BacktestJob(keys, *DAYS),
        "no days": BacktestJob(case, *DAYS[::-1]),
        "good": BacktestJob(case, DAYS[0], DAYS[0]),
    }
    ours, local = (offerstack.backtests(jobs, client=client, return_errors=True) for client in (cluster[0], None))
    assert [type(result) for result in ours.values()] == [
        offerstack.InfeasibleError,
        offerstack.InputError,
        offerstack.Backtest,
    ]
    assert list(map(repr, ours.values())) == list(map(repr, local.values()))
    with pytest.raises(offerstack.InfeasibleError):
        offerstack.backtest(keys, *DAYS, client=cluster[0])


def test_a_worker_of_another_release_is_refused(cluster, case):
    task = replace(BacktestJob(case, *DAYS)._split(1)[0], version="0.0.0")
    with pytest.raises(offerstack.Error, match="install one release on all"):
        cluster[0].submit(task, case, pure=False).result()


def test_parts_that_are_missing_or_repeated_are_refused(cluster, case):
    job = BacktestJob(case, DAYS[0], DAYS[0], strategies=["deterministic"])
    first, second = (cluster[0].submit(task, case, pure=False).result() for task in job._split(1))
    assert job._join([second, first]) == job._run()
    for parts in ([first], [second], [first, first], [first, second, second]):
        with pytest.raises(offerstack.Error, match="not those of this backtest"):
            job._join(parts)


def test_ctrl_c_frees_the_workers(cluster, case, frame):
    def interrupt(*_):
        wait_until(lambda: sum(running(cluster[0]).values()) == 2)
        raise KeyboardInterrupt

    # Each of this job's tasks takes far longer than the test waits.
    slow = quick_keys(frame["day_ahead"]) | {"scenarios": {"paths": 3000, "keep": 1000}}
    jobs = {
        "first": BacktestJob(case, DAYS[0], DAYS[0], reset_state=True),
        "slow": BacktestJob(slow, "2026-02-15", "2026-04-14", gap=0, method="extensive"),
    }
    with pytest.raises(KeyboardInterrupt):
        offerstack.backtests(jobs, client=cluster[0], progress=interrupt)
    wait_until(lambda: sum(running(cluster[0]).values()) == 0)


def test_a_worker_killed_midway_changes_nothing(cluster, case):
    """The last test, since the worker stays dead."""
    client, workers = cluster
    jobs = {seed: BacktestJob(case, "2026-03-15", DAYS[1], seed=seed) for seed in (1, 2)}

    def kill_a_busy_worker(_, done, total):
        if done == 2:
            wait_until(lambda: running(client)["a"])
            workers["a"].kill()

    results = offerstack.backtests(jobs, client=client, progress=kill_a_busy_worker)
    assert workers["a"].wait(timeout=10) != 0
    assert len(client.nthreads()) == 1
    assert results == offerstack.backtests(jobs)
