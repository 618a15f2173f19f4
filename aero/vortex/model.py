"""What the two vortex models share as models: their checks, their flags and their points."""

import threading
import time
from abc import abstractmethod
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, ClassVar, NamedTuple

import numpy as np

from aero.core.arrays import Records, number, within
from aero.core.jit import thread_count
from aero.core.progress import progress, watched
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor
from aero.section.calibration import pack_vertical
from aero.section.stall_models import StallChoice, stall_model, stall_settings
from aero.section.tables import rising_only
from aero.solver import OUTCOME, Distribution, Flag, Model
from aero.solver.blade import OWN_TURBULENCE, WAKE_TURBULENCE
from aero.solver.preparation import check_switch
from aero.solver.validity import flags_of_run
from aero.solver.wind_field import WindField
from aero.vortex.averages import distribution_of
from aero.vortex.body import Body
from aero.vortex.flow import Flow, Inflow
from aero.vortex.section import Settings
from aero.vortex.steady import SteadyRun

_HIGH_THRUST = {"vawt": 0.96, "hawt": 0.85}
"""Where momentum theory ends, and where the measured horizontal-axis rotors are overpredicted."""
_QUIET_SECONDS = 4.0


class Solved(NamedTuple):
    """One operating point. Its run can be marched on, to probe the settled flow."""

    run: SteadyRun
    outcome: Any


class VortexModel(Model):
    """A model that follows its wake through time: `aero.FreeVortex` or `aero.LiftingLine`."""

    _switches: ClassVar[tuple[str, ...]]
    dynamic_stall: StallChoice
    flow_curvature: bool
    drag_wake: bool
    wake_encounters: bool
    steps: int
    tolerance: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "dynamic_stall", stall_model(self.dynamic_stall))
        for name in self._switches:
            check_switch(name, getattr(self, name))
        within("tolerance", number("tolerance", self.tolerance), 1e-6, 0.1)

    @property
    def corrections(self) -> tuple[str, ...]:
        """The names of the corrections that are on."""
        return tuple(name for name in ("dynamic_stall", *self._switches) if getattr(self, name))

    @abstractmethod
    def _check(self, rotor: Rotor, points: Records) -> None:
        """Refuses what the method cannot solve."""

    @abstractmethod
    def _body(self, rotor: Rotor, point: Any) -> Body: ...

    @abstractmethod
    def _flow(self, body: Body, settings: Settings, inflow: Inflow, azimuth: float) -> Flow: ...

    @property
    @abstractmethod
    def _fewest_revolutions(self) -> int:
        """To average over."""

    def solve(self, rotor: Rotor, points: Records) -> Records:
        self._check(rotor, points)
        threads = thread_count()
        workers, stopped = max(min(threads, points.size), 1), threading.Event()
        with _progress(points.size) as advance, ThreadPoolExecutor(workers) as pool:

            def report(share: float) -> None:
                if stopped.is_set():
                    raise CancelledError
                advance(share)

            def outcome_at(point: Any) -> Any:
                report(0.0)
                return solve_point(self, rotor, point, threads // workers, report).outcome

            try:
                return np.array(list(pool.map(outcome_at, points)), OUTCOME)
            finally:
                stopped.set()  # after Ctrl-C or an error, the other points soon end too

    def distribute(self, rotor: Rotor, point: Records) -> Distribution:
        self._check(rotor, point.reshape(1))
        given = point.reshape(1)[0]
        with _progress(1) as advance:
            run, outcome = solve_point(self, rotor, given, thread_count(), advance)
        return distribution_of(run, rotor, given["wind_speed"], outcome)


@contextmanager
def _progress(points: int) -> Iterator[Callable[[float], None]]:
    """A bar for whoever watches a terminal or a notebook, once the wait has grown long."""
    due, held, lock = time.monotonic() + _QUIET_SECONDS, 0.0, threading.Lock()
    with progress("Vortex wake", points, show=watched()) as advance:

        def report(share: float) -> None:
            nonlocal held
            with lock:
                held += share
                if time.monotonic() > due:
                    advance(held)
                    held = 0.0

        yield report


def check_points(model: VortexModel, rotor: Rotor, points: Records) -> None:
    """Refuses a rotor or conditions that the model cannot solve."""
    model._check(rotor, points)


def start_flow(
    model: VortexModel,
    rotor: Rotor,
    point: Any,
    azimuth: float = 0.0,
    field: WindField | None = None,
) -> Flow:
    """The undisturbed flow. Its unit of speed is the wind of `point`, a `POINT` record.

    The wind is `field`, or else steady, with the point's shear.
    """
    body, wind = model._body(rotor, point), float(point["wind_speed"])
    encounters = bool(model.wake_encounters)
    settings = Settings(
        viscosity=float(point["viscosity"] / (wind * body.radius)),
        stall=stall_settings(model.dynamic_stall),
        spacing=2 * np.pi / int(model.steps),
        ti=float(point["ti"]),
        flow_curvature=bool(model.flow_curvature),
        drag_wake=bool(model.drag_wake),
        wake_turbulence=WAKE_TURBULENCE * (encounters and rotor.kind == "vawt"),
        blade_turbulence=OWN_TURBULENCE * (encounters and rotor.kind == "hawt"),
    )
    field = field or WindField(wind, shear=float(point["shear"]), hub_height=rotor.hub_height)
    flow = model._flow(body, settings, Inflow(field, body.radius, wind, rotor.handedness), azimuth)
    if isinstance(rotor, VerticalRotor):
        height = np.inf if body.planar else rotor.height
        flow.tables = pack_vertical(body.polars, model.dynamic_stall, rotor.mean_chord / height)
    else:  # the start, before any induction, would stall elements that then never attach again
        flow.tables = rising_only(flow.tables)
    return flow


def solve_point(
    model: VortexModel,
    rotor: Rotor,
    point: Any,
    threads: int = 1,
    report: Callable[[float], None] = lambda share: None,
) -> Solved:
    """Runs one `POINT` record until it settles. `report` is told each share of the way."""
    flow = start_flow(model, rotor, point)
    scale = flow.body.radius / rotor.radius
    run = SteadyRun(flow, float(point["tsr"]) * scale, float(point["blockage"]), int(model.steps))
    with flow.on_threads(threads):
        each_step = report if model.costly else None  # a quick method takes a revolution at once
        settled = run.settle(model._fewest_revolutions, float(model.tolerance), each_step)
    report(float(not model.costly))
    sections = np.array(run.revolutions)
    means = run.coefficients(sections).mean(axis=(0, 1)) * (scale, 1.0, 1.0)
    flags = flags_of(rotor, flow.body, np.array([point]), sections)
    flags |= Flag.HIGH_LOADING.value * (abs(means[1]) / run.wind**2 > _HIGH_THRUST[rotor.kind])
    if not settled:
        means, flags = means * np.nan, flags | Flag.NOT_CONVERGED.value
    return Solved(run, np.array([(*means, flags)], OUTCOME)[0])


def flags_of(rotor: Rotor, body: Body, points: Records, sections: Records) -> int:
    """For `POINT` records, and the sections [..., element] that the body went through there."""
    blades = slice(body.starts[body.blades])
    return flags_of_run(rotor, points, body.elements[blades], sections[..., blades], body.planar)
