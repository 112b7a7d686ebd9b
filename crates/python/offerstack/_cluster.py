"""Running parts of a job on Dask.

A task gets its case, data included, from the scheduler and returns text, so workers need no shared disk.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar
from uuid import uuid4

from . import _engine
from ._call import Arguments, Progress
from ._case import Case, run
from ._errors import Error

if TYPE_CHECKING:
    from distributed import Client, Future

T = TypeVar("T")


@dataclass(frozen=True)
class Task:
    """One call of the engine. Its job goes by name, since a worker has its own copy of the engine."""

    job: str
    arguments: Arguments
    details: tuple[Any, ...]
    version: str = _engine.VERSION

    def __call__(self, case: Case) -> str:
        if self.version != _engine.VERSION:
            raise Error(f"a worker has offerstack {_engine.VERSION}, not {self.version}; install one release on all")
        job: Callable[..., str] = getattr(_engine, self.job)
        # Dask counts a task as one thread.
        arguments = replace(self.arguments, threads=self.arguments.threads or 1, listener=_stop_when_cancelled())
        return run(job, case, arguments, *self.details)


def _stop_when_cancelled() -> Progress:
    """Dask cannot stop a task that is running, and these can run for an hour."""
    from distributed import Reschedule, get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def look(*_: object) -> None:
        if task.state == "cancelled":
            # Unlike an error, this does no harm if the scheduler wants the task after all.
            raise Reschedule

    return look


def _kept(case: Case) -> Case:
    return case


def threads_of(client: Client) -> int:
    return max(1, sum(client.nthreads().values()))


def whole(result: T | Error) -> T:
    """A result, unless it is an error."""
    if isinstance(result, Error):
        raise result
    return result


def gather(
    client: Client, tasks: Sequence[tuple[Case, Task]], progress: Progress | None, return_errors: bool = False
) -> list[str | Error]:
    """The tasks' results in their order. Any exception, Ctrl-C too, cancels those that are left."""
    from distributed import as_completed

    cases: dict[Case, Future[Case]] = {}
    waiting: dict[Future[str], int] = {}
    results: dict[int, str | Error] = {}
    try:
        for position, (case, task) in enumerate(tasks):
            if case not in cases:
                # Sent once, and as a task's result: scattered data would be lost with the worker that held it.
                cases[case] = client.submit(_kept, case, key=f"case-{uuid4()}")
            sent = replace(task, arguments=replace(task.arguments, listener=None))
            waiting[client.submit(sent, cases[case], key=f"{task.job}-{uuid4()}")] = position
        for future in as_completed(list(waiting), loop=client.loop):
            try:
                results[waiting[future]] = future.result()
            except Error as error:
                if not return_errors:
                    raise
                results[waiting[future]] = error
            # A result that is still wanted would be computed again if its worker died.
            future.release()
            if progress is not None:
                progress("Running tasks", len(results), len(tasks))
    finally:
        left: list[Future[Any]] = [*waiting, *cases.values()]
        for unfinished in left:
            unfinished.release()
    return [results[position] for position in range(len(tasks))]
