"""Sharing a study's tasks out among the workers of an executor."""

import os
import pickle
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from itertools import islice
from typing import Any

from aero.core.errors import InputError
from aero.design.goals import Measure
from aero.design.journal import Finished

_MOST_TASKS_UNDER_WAY = max(256, 4 * (os.cpu_count() or 1))


def check_executor(executor: object, measures: Iterable[Measure]) -> None:
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            "executor must be a concurrent.futures.Executor. For Dask give client.get_executor()."
        )
    for measure in measures if isinstance(executor, ProcessPoolExecutor) else ():
        try:
            pickle.dumps(measure)
        except (pickle.PicklingError, AttributeError, TypeError):
            raise InputError(
                f"{measure.name} cannot be sent to another process. Define it with def at the top "
                "of a module, or use threads."
            ) from None


def completed(
    work: Callable[[Any], list[Finished]],
    tasks: Iterator[Any],
    executor: Executor | None,
) -> Iterator[list[Finished]]:
    if executor is None:
        yield from map(work, tasks)
        return
    running: set[Future[list[Finished]]] = set()
    try:
        while True:
            room = _MOST_TASKS_UNDER_WAY - len(running)
            running.update(executor.submit(work, task) for task in islice(tasks, room))
            if not running:
                return
            done, running = wait(running, return_when=FIRST_COMPLETED)
            # Those that succeeded come first, so that they are recorded even if a worker died.
            for future in sorted(done, key=lambda future: future.exception() is not None):
                yield future.result()
    except BrokenExecutor as error:
        raise InputError(
            "A worker was killed or could not start, as happens when memory runs out. Try fewer "
            "workers. With a resume file, the same study goes on from the designs that finished."
        ) from error
    finally:
        for future in running:
            future.cancel()
