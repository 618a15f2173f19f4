"""What `sweep` and `optimize` share: what to vary, and the processes that do the work."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from aero.cli.options import numbers
from aero.core.errors import InputError

if TYPE_CHECKING:
    from concurrent.futures import Executor

_MOST_WORKERS = 256
PARAMETERS = (
    "Both kinds: solidity, chord, blades, pitch, airfoil, radius, scale, tsr, rpm, blade.chord[2]. "
    "Vertical axis: aspect_ratio, height, mount, helix, pitch_sin1, pitch_cos1. "
    "Horizontal axis: cone, tilt, chord_root, chord_mid, chord_tip, twist_root and so on."
)


def varied(entries: list[str] | None, *, ends: bool) -> dict[str, Any]:
    """The values of each `--vary NAME=VALUES`. With `ends`, LOW:HIGH gives those two."""
    values: dict[str, Any] = {}
    for entry in entries or ():
        name, _, text = (part.strip() for part in entry.partition("="))
        name = name.lower().replace("-", "_")
        if not text:
            example = "solidity=0.1:0.3" if ends else "solidity=0.1:0.3:0.05"
            raise InputError(f"--vary takes NAME=VALUES, such as {example}, not {entry!r:.60}.")
        if name in values:
            raise InputError(f"--vary names {name} twice.")
        if name == "airfoil":
            values[name] = [airfoil.strip() for airfoil in text.split(",")]
        else:
            two_ends = ends and text.count(":") == 1
            values[name] = numbers(f"--vary {name}", text.replace(":", ",") if two_ends else text)
    return values


@contextmanager
def pool(workers: int) -> Iterator["Executor | None"]:
    """Local processes that end with this one, however it ends. None for a single worker."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import active_children, get_context

    if not 1 <= workers <= _MOST_WORKERS:
        raise InputError(f"--workers must be between 1 and {_MOST_WORKERS}, not {workers}.")
    if workers == 1:
        yield None
        return
    others, in_main = {*active_children()}, threading.current_thread() is threading.main_thread()
    if in_main:
        before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    executor = ProcessPoolExecutor(workers, get_context("spawn"), _follow_parent)
    try:
        yield executor
    except BaseException:
        for worker in {*active_children()} - others:  # or their tasks would be waited for
            worker.terminate()
        raise
    finally:
        executor.shutdown(cancel_futures=True)
        if in_main:
            signal.signal(signal.SIGTERM, before)


def _follow_parent() -> None:
    """In a worker: leave Ctrl-C to the parent, and exit if that is killed."""
    from multiprocessing import parent_process

    def watch(parent: Any) -> None:
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, args=[parent_process()], daemon=True).start()
