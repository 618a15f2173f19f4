"""The lifting-line model: its options, its limits, and the solution of many points."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Integral
from typing import Any, ClassVar, NamedTuple

import numpy as np

from aero.core.arrays import Records, number, within
from aero.core.errors import InputError
from aero.core.jit import thread_count
from aero.core.progress import progress, watched
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor
from aero.section.stall_models import StallChoice, stall_model, stall_settings
from aero.solver import OUTCOME, Distribution, Flag, Model
from aero.solver.blade import OWN_TURBULENCE, WAKE_TURBULENCE
from aero.solver.preparation import check_conditions
from aero.solver.validity import flags_of_run, shape_notes
from aero.vortex.line.flow import Flow, Settings, least_drift
from aero.vortex.line.lattice import COARSEST, most_rows
from aero.vortex.line.rotors import Layout, body_of, node_count
from aero.vortex.line.steady import SteadyRun, distribution_of, steps_at
from aero.vortex.plane.steady import HIGH_THRUST

MOST_MEMORY = 2e9
"""Bytes for one point, beyond which its resolution is refused."""
_BYTES_A_WAKE_NODE = 600  # with its segments, and the copies that a step makes
_BYTES_A_STEP_NODE = 4000  # a revolution's poses, and the sections of those that are averaged
_SWITCHES = ("flow_curvature", "drag_wake", "wake_encounters", *Layout._fields[2:])
_COUNTS = {"steps": (12, 720), "elements": (4, 200)}
_RANGES = {"wake_length": (1.0, 100.0), "core": (0.05, 2.0), "tolerance": (1e-6, 0.1)}
_HIGH_DISC_THRUST = 0.85  # beyond it the measured horizontal-axis rotors are overpredicted
_QUIET_SECONDS = 4.0


class Solved(NamedTuple):
    """One operating point. Its run can be marched on, to probe the settled flow."""

    run: SteadyRun
    outcome: Any


@dataclass(frozen=True, kw_only=True)
class LiftingLine(Model):
    """A three-dimensional lifting line with a free vortex wake, for rotors of both kinds.

    Blades, struts and shaft are marched through time until the mean loads have settled. The wake
    that they shed gives the induction, so that tips, helix, curved blades, yaw and tilt need no
    correction. A point takes a few seconds. docs/theory/lifting-line.md gives the equations.

    Args:
        dynamic_stall: As for `aero.DMST`.
        flow_curvature: With it come the effects of pitch rate, mount point and pitching moment.
        drag_wake: Drag slows the flow, as lift does.
        wake_encounters: The turbulence that the blades add to the wind's: that of `aero.DMST` or
            of `aero.BEM`.
        struts: The struts of a vertical-axis rotor, which may lift as well as drag.
        junctions: The drag where they meet the blades.
        shaft: The shaft of a vertical-axis rotor, and its wake.
        tip_drag: The drag of square tips and of end plates.
        stall_delay: Rotation delays the stall of a horizontal-axis blade, as in `aero.BEM`.
        steps: Time steps in a revolution, a multiple of 4. Below λ 1.5 each is divided further.
        elements: Along a blade, a multiple of 4.
        wake_length: Of the free wake behind the rotor, in diameters. A fixed tail continues it.
        core: The radius of the vortices that a blade has left behind, in chords.
        tolerance: On the drift and the scatter of CP while it is averaged. CT is allowed twice as
            much, and a flow that stays unsteady four times both. A point that fails is NaN and
            flagged.

    Example:
        >>> coarse = aero.LiftingLine(steps=24, elements=8)
        >>> bool(aero.performance(aero.load_rotor("delft-h"), 9.3, 4, model=coarse).converged)
        True
    """

    dynamic_stall: StallChoice = True
    flow_curvature: bool = True
    drag_wake: bool = True
    wake_encounters: bool = True
    struts: bool = True
    junctions: bool = True
    shaft: bool = True
    tip_drag: bool = True
    stall_delay: bool = True
    steps: int = 40
    elements: int = 16
    wake_length: float = 5.0
    core: float = 0.5
    tolerance: float = 0.002

    accepts: ClassVar[dict[str, float]] = {**Model.accepts, "yaw": 180.0, "tilt": 60.0}
    represents: ClassVar[tuple[str, ...]] = ("tip", "prebend", "sweep")
    costly: ClassVar[bool] = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "dynamic_stall", stall_model(self.dynamic_stall))
        for name in _SWITCHES:
            if not isinstance(getattr(self, name), bool | np.bool_):
                raise InputError(f"{name} must be True or False, not {getattr(self, name)!r}.")
        for name, (least, most) in _COUNTS.items():
            count = getattr(self, name)
            whole = isinstance(count, Integral)
            if not whole or count % COARSEST or not least <= count <= most:
                raise InputError(
                    f"{name} must be a multiple of 4 from {least} to {most}, not {count!r}."
                )
        for name, bounds in _RANGES.items():
            within(name, number(name, getattr(self, name)), *bounds)

    @property
    def corrections(self) -> tuple[str, ...]:
        """The names of the corrections that are on."""
        return tuple(name for name in ("dynamic_stall", *_SWITCHES) if getattr(self, name))

    def notes(self, rotor: Rotor) -> tuple[str, ...]:
        """What sets this rotor apart from the measured ones."""
        return shape_notes(rotor)

    def solve(self, rotor: Rotor, points: Records) -> Records:
        check_points(self, rotor, points)
        threads = thread_count()
        workers, stopped = max(min(threads, points.size), 1), threading.Event()
        with _progress(points.size) as advance, ThreadPoolExecutor(workers) as pool:

            def report(share: float) -> None:
                if stopped.is_set():
                    raise CancelledError
                advance(share)

            def outcome_at(point: Any) -> Any:
                return solve_point(self, rotor, point, threads // workers, report).outcome

            try:
                return np.array(list(pool.map(outcome_at, points)), OUTCOME)
            finally:
                stopped.set()  # after Ctrl-C or an error, the other points end within a step

    def distribute(self, rotor: Rotor, point: Records) -> Distribution:
        check_points(self, rotor, point.reshape(1))
        given = point.reshape(1)[0]
        with _progress(1) as advance:
            run, outcome = solve_point(self, rotor, given, thread_count(), advance)
        position = body_of(rotor, _layout(self), given)[1]
        return distribution_of(run, rotor, position, given["wind_speed"], outcome)


@contextmanager
def _progress(points: int) -> Iterator[Callable[[float], None]]:
    """A bar for whoever watches a terminal or a notebook, once the wait has grown long."""
    due, held, lock = time.monotonic() + _QUIET_SECONDS, 0.0, threading.Lock()
    with progress("Lifting line", points, show=watched()) as advance:

        def report(share: float) -> None:
            nonlocal held
            with lock:
                held += share
                if time.monotonic() > due:
                    advance(held)
                    held = 0.0

        yield report


def _layout(model: LiftingLine) -> Layout:
    parts = (bool(getattr(model, name)) for name in Layout._fields[2:])
    return Layout(int(model.elements), float(model.core), *parts)


def check_points(model: LiftingLine, rotor: Rotor, points: Records) -> None:
    """Refuses conditions that do not suit the rotor, and a resolution too fine for the memory."""
    check_conditions(rotor, points)
    depth = 2.0
    if isinstance(rotor, VerticalRotor):
        depth += rotor.height / rotor.radius * math.sin(abs(points["tilt"]).max(initial=0.0))
    rows = most_rows(depth, 2 * model.wake_length, least_drift(2 * math.pi / model.steps))
    steps = steps_at(model.steps, points["tsr"].min(initial=math.inf))
    memory = node_count(rotor, _layout(model)) * (
        rows * _BYTES_A_WAKE_NODE + steps * _BYTES_A_STEP_NODE
    )
    if memory > MOST_MEMORY:
        raise InputError(
            f"The wake of {rotor.name} could take {memory / 1e9:.1f} GB at this resolution, and "
            f"the limit is {MOST_MEMORY / 1e9:g} GB. Lower steps, elements or wake_length."
        )


def start_flow(model: LiftingLine, rotor: Rotor, point: Any, azimuth: float = 0.0) -> Flow:
    """The undisturbed flow, in units of the rotor's radius and of one `POINT` record's wind."""
    body = body_of(rotor, _layout(model), point)[0]
    settings = Settings(
        viscosity=float(point["viscosity"] / (point["wind_speed"] * rotor.radius)),
        ti=float(point["ti"]),
        shear=float(point["shear"]),
        hub_height=(rotor.hub_height or math.inf) / rotor.radius,
        stall=stall_settings(model.dynamic_stall),
        spacing=2 * math.pi / int(model.steps),
        wake_length=2.0 * model.wake_length,
        frontal_area=rotor.area / rotor.radius**2,
        thrust_axis=(1.0, 0.0, 0.0) if rotor.kind == "vawt" else tuple(body.orientation[:, 2]),
        flow_curvature=bool(model.flow_curvature),
        drag_wake=bool(model.drag_wake),
        wake_turbulence=WAKE_TURBULENCE * (model.wake_encounters and rotor.kind == "vawt"),
        blade_turbulence=OWN_TURBULENCE * (model.wake_encounters and rotor.kind == "hawt"),
    )
    return Flow(body, settings, azimuth)


def solve_point(
    model: LiftingLine,
    rotor: Rotor,
    point: Any,
    threads: int = 1,
    report: Callable[[float], None] = lambda share: None,
) -> Solved:
    """Runs one `POINT` record until it settles. `report` is told each share of the way."""
    flow = start_flow(model, rotor, point)
    run = SteadyRun(flow, float(point["tsr"]), float(point["blockage"]), int(model.steps))
    with flow.on_threads(threads):
        settled = run.settle(float(model.tolerance), report)
    sections = np.array(run.revolutions)
    means = run.coefficients(sections).mean(axis=(0, 1))
    flags = flags_of(rotor, flow, np.array([point]), sections, means[1] / run.wind**2)
    if not settled:
        means, flags = means * np.nan, flags | Flag.NOT_CONVERGED.value
    return Solved(run, np.array([(*means, flags)], OUTCOME)[0])


def flags_of(
    rotor: Rotor, flow: Flow, points: Records, sections: Records, open_thrust: float
) -> int:
    """For `POINT` records, and the sections [..., element] that the blades went through there."""
    elements = flow.body.elements[: flow.body.starts[rotor.blades]]
    flags = flags_of_run(rotor, points, elements, sections[..., : len(elements)])
    most = HIGH_THRUST if isinstance(rotor, VerticalRotor) else _HIGH_DISC_THRUST
    return flags | (Flag.HIGH_LOADING.value if abs(open_thrust) > most else 0)
