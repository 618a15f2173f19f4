"""One call's work: its operating points checked and laid out, and a model's outcomes for them."""

import math
import time
from functools import cache
from typing import Any, NamedTuple

import numpy as np

import aero
from aero.core.arrays import Floats, Records
from aero.core.errors import InputError, did_you_mean
from aero.core.fluid import DENSEST_GAS, Fluid
from aero.core.jit import thread_count
from aero.core.labelled import Axes, by_name, fitted_axes
from aero.core.limits import MAX_GRID_POINTS
from aero.core.progress import progress
from aero.core.units import RPM
from aero.result import gusts
from aero.result.gusts import ATMOSPHERIC_LENGTH_SCALE, split_turbulence
from aero.rotor.kinds import Rotor
from aero.solver import OUTCOME, POINT, Flag, Model
from aero.solver.conditions import CONDITIONS, DEFAULTS, SETTINGS

_BLOCK = 131_072  # solves in one call of the model, which bounds the memory of a large batch
_BRIEF_SECONDS = 0.2  # to show progress, blocks start small and grow until they take this long
_FASTEST_INCOMPRESSIBLE = 0.3 * 340.3  # m/s: Mach 0.3 in the standard atmosphere
_TO_MODELS = {
    name: math.pi / 180 if condition.unit == "deg" else 1.0
    for name, condition in CONDITIONS.items()
    if condition.for_models
}


class Case(NamedTuple):
    """Everything that a solve needs. `points` and `gust_ti` are flat; `shape` is the user's."""

    rotor: Rotor
    model: Model
    fluid: Fluid
    given: dict[str, Any]
    """The checked conditions in the user's units: floats, or arrays that broadcast to `shape`."""
    shape: tuple[int, ...]
    points: Records
    gust_ti: Floats | None
    """The turbulence that acts as gusts; None in steady wind."""
    axes: Axes = ()
    """Of pandas or xarray inputs."""


def make_case(
    rotor: Rotor,
    model: Model | None = None,
    fluid: Fluid | None = None,
    gusts: bool = False,
    **conditions: Any,
) -> Case:
    """`conditions` are wind_speed, one of tsr and rpm, and any others of `CONDITIONS`."""
    _check_objects(rotor, model, fluid, gusts)
    fluid = rotor.fluid_for(fluid)
    model = default_model(rotor.kind) if model is None else model
    conditions, axes = by_name(conditions)
    given = _checked_conditions(conditions)
    _check_accepted(rotor, model, given)
    shape = _common_shape(given)
    if "tsr" in given:
        given["rpm"] = given["tsr"] * given["wind_speed"] * (RPM / rotor.radius)
    else:
        given["tsr"] = given["rpm"] / given["wind_speed"] * (rotor.radius / RPM)
    gust_ti = blade_ti = given["ti"]
    if gusts or "length_scale" in given:
        scale = given.get("length_scale", ATMOSPHERIC_LENGTH_SCALE)
        gust_ti, blade_ti = split_turbulence(given["ti"], scale, rotor.mean_chord)

    points = np.zeros(shape, POINT)
    for name, factor in _TO_MODELS.items():
        if name in given:
            points[name] = given[name] * factor
    if rotor.handedness < 0:  # models solve the mirror image, and `checked` mirrors it back
        points["yaw"] *= -1
    points["ti"] = blade_ti
    points["viscosity"] = fluid.kinematic_viscosity
    flat_gust_ti = np.broadcast_to(gust_ti, shape).ravel() if gusts else None
    axes = fitted_axes(axes, shape)
    return Case(rotor, model, fluid, given, shape, points.reshape(-1), flat_gust_ti, axes)


def _checked_conditions(conditions: dict[str, Any]) -> dict[str, Any]:
    """With the defaults filled in, and without those that stay unset."""
    for name in conditions.keys() - CONDITIONS.keys():
        known = [*CONDITIONS, *SETTINGS]
        hint = did_you_mean(name, known) or f" Known: {', '.join(known)}."
        raise InputError(f"{name!r} is no operating condition.{hint}")
    has_tsr, has_rpm = (conditions.get(name) is not None for name in ("tsr", "rpm"))
    if has_tsr == has_rpm:
        either = "either tsr or rpm, not both" if has_tsr else "tsr or rpm"
        raise InputError(f"Give {either}: one of them sets the rotor's speed.")
    return {
        name: CONDITIONS[name].checked(name, value)
        for name, value in (DEFAULTS | conditions).items()
        if value is not None or name == "wind_speed" or DEFAULTS.get(name) is not None
    }


def _check_accepted(rotor: Rotor, model: Model, given: dict[str, Any]) -> None:
    for name, default in DEFAULTS.items():
        value = given.get(name, default)
        if name not in _TO_MODELS or value is None or (isinstance(value, float) and not value):
            continue
        largest, most = np.max(np.abs(value), initial=0.0), model.accepts.get(name, 0.0)
        if largest and hasattr(rotor, name):
            raise InputError(
                f"{name} is part of the geometry of {rotor.name}. Set it in the rotor's file, or "
                f"with aero.design.vary(rotor, {name}=...)."
            )
        if largest > most:
            allowed = f"between {-most:g} and {most:g}" if most else "0"
            raise InputError(
                f"{name} must be {allowed} for the model {type(model).__name__}, not {largest:g}."
            )


@cache
def default_model(kind: str) -> Model:
    """For "vawt" or "hawt"."""
    return aero.DMST() if kind == "vawt" else aero.BEM()


def _check_objects(rotor: object, model: object, fluid: object, gusts: object) -> None:
    if not isinstance(rotor, Rotor):
        raise InputError(f"rotor must come from aero.load_rotor, but is {rotor!r:.60}.")
    if not (model is None or isinstance(model, Model)):
        raise InputError(f"model must be one such as aero.DMST() or aero.BEM(), not {model!r:.60}.")
    if not (fluid is None or isinstance(fluid, Fluid)):
        raise InputError(f"fluid must be aero.AIR, aero.WATER or an aero.Fluid, not {fluid!r:.60}.")
    if not isinstance(gusts, bool | np.bool_):
        raise InputError("gusts must be True or False. Their strength is ti.")


def _common_shape(given: dict[str, Any]) -> tuple[int, ...]:
    shapes = {name: value.shape for name, value in given.items() if not isinstance(value, float)}
    if not shapes:
        return ()
    try:
        shape = np.broadcast(*(given[name] for name in shapes)).shape
    except ValueError:
        listed = " and ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise InputError(
            f"The shapes of {listed} do not broadcast. For every combination, put each on an "
            "axis of its own: wind_speed=[[4], [8]], tsr=[3, 4, 5]."
        ) from None
    if math.prod(shape) > MAX_GRID_POINTS:
        raise InputError(
            f"{math.prod(shape):,} operating points are more than the limit of "
            f"{MAX_GRID_POINTS:,} in one call. Split them up."
        )
    return shape


def evaluate(
    case: Case, points: Records, gust_ti: Floats | None, *, show_progress: bool = False
) -> Records:
    """An `OUTCOME` for each of `points`, which need not be those of `case`."""
    most = _BLOCK if gust_ti is None else _BLOCK // gusts.NODES.size
    size = min(thread_count(), most) if show_progress else most
    if 0 < len(points) <= size:
        return _block(case, points, gust_ti)
    outcomes, start = np.empty(len(points), OUTCOME), 0
    with progress("Solving", len(points), show=show_progress) as advance:
        while start < len(points):
            part, began = slice(start, start + size), time.monotonic()
            outcomes[part] = _block(case, points[part], None if gust_ti is None else gust_ti[part])
            advance(size)
            start += size
            if time.monotonic() - began < _BRIEF_SECONDS:
                size = min(4 * size, most)
    return outcomes


def checked(case: Case, points: Records, outcomes: Records) -> Records:
    """`outcomes`, changed in place so that NaN and NOT_CONVERGED go together, and Mach shows."""
    if case.rotor.handedness < 0:
        outcomes["cy"] *= -1
    flags = outcomes["flags"]
    sound = np.isfinite(outcomes["cq"] + outcomes["ct"] + outcomes["cy"])
    failed = ~sound | (flags & Flag.NOT_CONVERGED.value).astype(bool)
    if np.count_nonzero(failed):
        flags[failed] |= Flag.NOT_CONVERGED.value
        for name in ("cq", "ct", "cy"):
            outcomes[name][failed] = np.nan
    if case.fluid.density < DENSEST_GAS:
        tsr = points["tsr"]
        peak = tsr + 1 if case.rotor.kind == "vawt" else np.sqrt(tsr * tsr + 1)
        fast = peak * points["wind_speed"] > _FASTEST_INCOMPRESSIBLE
        if np.count_nonzero(fast):
            flags[fast] |= Flag.COMPRESSIBLE.value
    return outcomes


def _block(case: Case, points: Records, gust_ti: Floats | None) -> Records:
    if gust_ti is None:
        return checked(case, points, case.model.solve(case.rotor, points))
    outcomes = _block(case, gusts.at_nodes(points, gust_ti), None)
    return gusts.average(outcomes.reshape(len(points), -1), gust_ti)
