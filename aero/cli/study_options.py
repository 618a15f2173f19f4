"""What the design commands share: what to vary, and the processes that do the work."""

import os
import re
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import aero
from aero.cli.energy import Yield
from aero.cli.groups import given, panel, refuse
from aero.cli.options import numbers
from aero.cli.turbine_options import Bounds, Losses
from aero.core.errors import InputError

if TYPE_CHECKING:
    from concurrent.futures import Executor

_MOST_WORKERS = 256
PARAMETERS = (
    "Both kinds: solidity, chord, blades, pitch, airfoil, radius, scale, tsr, rpm, material, "
    "wall, blade.chord[2]. "
    "Vertical axis: aspect_ratio, height, mount, helix, pitch_sin1, pitch_cos1. "
    "Horizontal axis: cone, tilt, chord_root, chord_mid, chord_tip, twist_root and so on."
)
QUANTITIES = (
    "cp, energy, p90, thrust, root_moment, starting_torque, starting_wind, tip_speed, "
    "torque_ripple, cavitation_margin, mass, stress, safety_factor, natural_frequency and more."
)
_limit, _study, _built = map(panel, ("Limits", "Study", "Structure"))


@dataclass(frozen=True)
class Build:
    """What a rotor is made of, in place of what its file says."""

    material: Annotated[
        str | None, _built("--material", "Of the blade, and of struts that have none.", "NAME")
    ] = None
    wall: Annotated[float | None, _built("--wall", "Of a hollow blade, in m.")] = None
    strut_wall: Annotated[float | None, _built("--strut-wall", "Of hollow struts, in m.")] = None

    def applied(self, rotor: Any) -> Any:
        changes = given(self, "material", "wall", "strut_wall")
        return aero.design.vary(rotor, **changes) if changes else rotor


@dataclass(frozen=True)
class Wishes:
    """The limits on a design, and what their quantities need."""

    limit: Annotated[
        list[str] | None,
        _limit("--limit", "As root_moment=:80 or safety_factor=2:. Repeatable.", "NAME=LOW:HIGH"),
    ] = None
    depth: Annotated[
        float | None, _limit("--depth", "Of a water turbine's middle in m, for cavitation.")
    ] = None
    friction: Annotated[float | None, _limit("--friction", "In N m, for the starting wind.")] = None
    survival_wind: Annotated[
        float | None, _limit("--survival-wind", "In m/s: stresses count a storm and overspeed.")
    ] = None

    def keywords(self) -> dict[str, Any]:
        constraints: dict[str, list[float | None]] = {}
        for entry in self.limit or ():
            name, ends = _limit_of(entry)
            known = constraints.get(name, [None, None])
            if any(None not in pair for pair in zip(known, ends, strict=True)):
                raise InputError(f"--limit names {name} twice.")
            constraints[name] = [b if a is None else a for a, b in zip(known, ends, strict=True)]
        needs = {name: getattr(self, name) for name in ("depth", "friction", "survival_wind")}
        return {"constraints": constraints, **needs}


def _limit_of(entry: str) -> tuple[str, list[float | None]]:
    """From NAME=LOW:HIGH, or from NAME<=HIGH or NAME>=LOW in quotes."""
    name, sign, text = [*re.split(r"([<>]=?|=)", entry, maxsplit=1), "", ""][:3]
    ends = {"<": ["", text], ">": [text, ""]}.get(sign[:1]) or text.split(":")
    found = [numbers(f"--limit {name}", end) if end.strip() else [None] for end in ends]
    if [*map(len, found)] != [1, 1]:
        raise InputError(
            "--limit takes NAME=LOW:HIGH, of which one end may be left out, such as "
            f"root_moment=:80. It is {entry!r:.60}."
        )
    return name.strip(), [end for (end,) in found]


@dataclass(frozen=True)
class Running:
    """How a long study is kept and shared out."""

    resume: Annotated[
        Path | None, _study("--resume", "Keep finished designs here, and skip them.", "FILE")
    ] = None
    recompute: Annotated[
        bool,
        _study("--recompute", "If the resume file no longer fits, set it aside and start anew."),
    ] = False
    workers: Annotated[int, _study("--workers", "Processes to share the work.")] = 1

    def check_apart(self, *outputs: Path | None) -> None:
        if self.resume and self.resume.resolve() in [path.resolve() for path in outputs if path]:
            raise InputError("--resume and an output name the same file. Give each its own.")

    @contextmanager
    def keywords(self, rotor: Any, model: Any) -> Iterator[dict[str, Any]]:
        if self.workers > 1:  # so that the solver is compiled once, and not by every worker
            aero.performance(rotor, 1.0, 1.0, model=model)
        with pool(self.workers) as executor:
            yield {"executor": executor, "resume": self.resume, "recompute": self.recompute}


def site_keywords(
    rotor: Any, climate: Any, limits: Bounds, losses: Losses, terms: Yield
) -> dict[str, Any]:
    if not climate:
        refuse("acts on annual energy. Give a site, such as --mean-wind 5.", limits, losses, terms)
        return {}
    running = {"limits": limits.of(rotor), "drivetrain": losses.drivetrain()}
    return {"site": climate, **running, **terms.keywords()}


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
        if "airfoil" in name or name.endswith("material"):
            values[name] = [word.strip() for word in text.split(",")]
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
