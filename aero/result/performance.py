"""Power, torque and thrust at operating points."""

# ruff: noqa: RUF009

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aero.airfoil.polar import Polar
from aero.core.arrays import Bools, Floats, Ints, Records
from aero.core.errors import InputError, did_you_mean
from aero.core.fluid import AIR, Fluid
from aero.core.labelled import quantity, quantity_on_demand
from aero.result.case import Case, evaluate, make_case
from aero.result.error_bar import Coefficients, Response, case_of
from aero.result.gusts import mean_cube
from aero.result.keywords import Conditions
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor
from aero.solver import REASONS, Flag, Model
from aero.solver.conditions import CONDITIONS, OperatingPoint, takes_conditions

_MOST_COPIED = 10_000
_WORKING_SPAN = 0.35, 0.9  # of the radius: clear of a round root and of the tip
_WIDE_BLADE = 0.15  # chord over radius, from which a mount that was left out earns a warning
_REVERSED_TWIST = 3.0  # degrees gained over that span
_FAR_REYNOLDS = 3.0  # this factor in Re changes laminar friction by 70 %, and turbulent by 25 %
_MATTERS = 0.1  # the share of the blade, weighted by W²·c·r, that may be so far off


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Performance(OperatingPoint):
    """Power, torque and thrust at operating points, as `aero.performance` gives them.

    Each field is a read-only array in the broadcast shape of the inputs, or a scalar if all of
    them were. The operating conditions are fields too. A failed point is NaN.
    """

    cp: Floats = quantity()
    """Mean power over ½ρA times the cube of the mean wind."""
    cp_error: Floats = quantity_on_demand(lambda result: result._response("cp").error)
    """One standard deviation of `cp`: about 95 % of measured points lie within two of it."""
    cp_mean_cube: Floats = quantity()
    """Mean power over ½ρA times the mean of the wind's cube: `cp`, unless there are gusts."""
    ct: Floats = quantity()
    """Thrust over ½ρA times the square of the mean wind."""
    cq: Floats = quantity()
    """The torque coefficient, `cp` over `tsr`."""
    cy: Floats = quantity()
    """The coefficient of `lateral_force`."""
    power: Floats = quantity("W")
    """At the shaft, after the losses of struts and shaft."""
    torque: Floats = quantity("N m")
    """On the shaft, positive where the rotor drives it."""
    thrust: Floats = quantity("N")
    """Downwind; for a horizontal axis, along the shaft."""
    lateral_force: Floats = quantity("N")
    """To the left, looking downwind."""
    converged: Bools = quantity()
    """The solver found an answer. Where it did not, the numbers are NaN."""
    in_range: Bools = quantity()
    """Converged, and within the range of the polars and of the model's validation."""
    flags: Ints = quantity()
    """A sum of `aero.solver.Flag` values. `reasons` puts them in words."""
    rotor: Rotor
    """The rotor that was solved."""
    model: Model
    """The model that solved it."""
    fluid: Fluid = AIR
    """The air or water that it turned in."""
    gusts: bool = False
    """Whether each point is a mean over gusts."""

    def error(self, name: str) -> Floats:
        """One standard deviation of a field, in its unit and shape, at the same rotor speed.

        The first call solves the points four times more, with the sections' drag and stall, the
        Reynolds number and the blade angle moved. docs/theory/error-bars.md has the method.

        Args:
            name: Such as "cp", "power", "thrust" or "torque". At λ 0 the last is the starting
                torque. A condition that you gave has no error.

        Example:
            >>> result = aero.performance(aero.load_rotor("delft-h"), 9, tsr=4)
            >>> bool(0 < result.error("thrust") < result.thrust)
            True
        """
        return self.cp_error if name == "cp" else self._response(name).error

    def _response(self, name: str) -> Response:
        """How a field changes with each cause of error."""
        force = 0.5 * self.fluid.density * self.rotor.area * self.wind_speed**2
        made_of: dict[str, tuple[str, Any]] = {
            "cp": ("cq", self.tsr),
            "cp_mean_cube": ("cq", self.tsr),
            **{coefficient: (coefficient, 1.0) for coefficient in ("ct", "cq", "cy")},
            "power": ("cq", self.tsr * force * self.wind_speed),
            "torque": ("cq", force * self.rotor.radius),
            "thrust": ("ct", force),
            "lateral_force": ("cy", force),
        }
        if not isinstance(name, str) or not (name in made_of or name in CONDITIONS):
            hint = did_you_mean(str(name), made_of) or f" Try one of {', '.join(made_of)}."
            raise InputError(f"A {type(self).__name__} has no error of {name!r:.40}.{hint}")
        coefficient, factor = made_of.get(name, ("cq", 0.0))
        if name == "cp_mean_cube" and self._case.gust_ti is not None:
            factor = factor / mean_cube(self._case.gust_ti).reshape(np.shape(factor))
        if name in made_of:
            factor = factor + 0 * self.cq  # a failed point has no error, even at rest
        return self._coefficient_responses[coefficient] * factor

    @cached_property
    def _case(self) -> Case:
        return case_of(self)

    @cached_property
    def _coefficient_responses(self) -> Coefficients:
        return Coefficients(self)

    @property
    def reasons(self) -> Any:
        """For each point, why it failed or deserves less trust; "" where nothing is wrong."""
        text = np.full(np.shape(self.flags), "", dtype=object)
        for reason, where in self._doubts().items():
            text[where] += reason + "; "
        return np.frompyfunc(lambda words: words[:-2], 1, 1)(text)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Each reason once, with the number of points that it concerns."""
        total = np.size(self.flags)
        counted = tuple(
            f"{np.count_nonzero(where)} of {total} points: {reason}." if total > 1 else f"{reason}."
            for reason, where in self._doubts().items()
        )
        viscosity = self.fluid.kinematic_viscosity
        return (*counted, *rotor_warnings(self.rotor, self.wind_speed, self.tsr, viscosity))

    def __repr__(self) -> str:
        shown = [
            f"  {name}={np.array2string(getattr(self, name)[...], precision=4, threshold=20)}"
            for name in ("wind_speed", "tsr", "cp", "cp_error", "ct", "power")
        ]
        head = f"{type(self).__name__} of {self.rotor.name}"
        return "\n".join([head, *shown, *self.warnings, *self.notes])

    def _doubts(self) -> dict[str, Bools]:
        raised = Flag(int(np.bitwise_or.reduce(self.flags, axis=None)))
        return {REASONS[flag]: (self.flags & flag.value) != 0 for flag in raised}

    def _arrays(self) -> dict[str, NDArray[Any]]:
        return {**super()._arrays(), "reasons": np.asarray(self.reasons, dtype=object)}


@takes_conditions
def performance(
    rotor: Rotor,
    wind_speed: ArrayLike,
    tsr: ArrayLike | None = None,
    *,
    rpm: ArrayLike | None = None,
    fluid: Fluid | None = None,
    gusts: bool = False,
    model: Model | None = None,
    progress: bool = False,
    **conditions: Unpack[Conditions],
) -> Performance:
    """Power, torque and thrust of a rotor. All numbers broadcast together, as in NumPy.

    Inputs from xarray broadcast by the names of their dimensions. The result's `to_xarray` and
    `to_dataframe` give their labels, or a pandas index, back.

    Args:
        rotor: From `aero.load_rotor`.
        wind_speed: The mean wind in m/s, at the hub or at the middle of a vertical blade.
        tsr: Tip-speed ratio λ, on the largest radius. Give this or `rpm`.
        rpm: Rotor speed in revolutions a minute.
        fluid: `aero.AIR`, `aero.WATER` or an `aero.Fluid`. By default the rotor's own, or air.
        gusts: Average over a normally distributed wind at constant rotor speed, as a ten-minute
            mean does. Use it with a `ti` that was measured outdoors.
        model: `aero.DMST()` for a vertical axis and `aero.BEM()` for a horizontal one, unless
            given.
        progress: Show progress on standard error, if the work takes long.
        **conditions: The other operating conditions, such as `pitch`, `ti`, `shear` and `yaw`.

    Returns:
        The coefficients, power in W, torque in N m and thrust in N at each point. Read its
        `cp_error` and `warnings` before you rely on them.

    Example:
        >>> rotor = aero.load_rotor("delft-h")
        >>> aero.performance(rotor, wind_speed=[[6], [9]], tsr=[3, 4, 5], ti=0.05).cp.shape
        (2, 3)
    """
    case = make_case(
        rotor, model, fluid, gusts, wind_speed=wind_speed, tsr=tsr, rpm=rpm, **conditions
    )
    outcomes = evaluate(case, case.points, case.gust_ti, show_progress=progress)
    return Performance(**performance_fields(case, outcomes))


def performance_fields(case: Case, outcomes: Records) -> dict[str, Any]:
    """The fields of a `Performance` for the outcomes at `case.points`."""
    rotor, shape = case.rotor, case.shape
    if shape:
        inputs = {name: _spread(value, shape) for name, value in case.given.items()}
        cq, ct, cy, flags = (outcomes[n].reshape(shape).copy() for n in ("cq", "ct", "cy", "flags"))
    else:
        inputs = {name: np.float64(value) for name, value in case.given.items()}  # type: ignore[misc]
        cq, ct, cy, flags = (outcomes[name][0] for name in ("cq", "ct", "cy", "flags"))
    wind = case.given["wind_speed"]
    force = 0.5 * case.fluid.density * rotor.area * wind * wind
    cp = cq * case.given["tsr"]
    on_mean_cube = cp if case.gust_ti is None else cp / mean_cube(case.gust_ti).reshape(shape)
    return {
        **inputs,
        "cp": cp,
        "cp_mean_cube": on_mean_cube,
        "ct": ct,
        "cq": cq,
        "cy": cy,
        "power": cp * (force * wind),
        "torque": cq * (force * rotor.radius),
        "thrust": ct * force,
        "lateral_force": cy * force,
        "converged": (flags & Flag.NOT_CONVERGED.value) == 0,
        "in_range": flags == 0,
        "flags": flags,
        "rotor": rotor,
        "model": case.model,
        "fluid": case.fluid,
        "gusts": case.gust_ti is not None,
        "input_axes": case.axes,
        "notes": rotor_notes(rotor, case.model) + rotor.fluid_notes(case.fluid),
    }


def _spread(value: float | Floats, shape: tuple[int, ...]) -> Floats:
    """An input in the result's shape, in memory of our own. A view saves memory, a copy time."""
    if math.prod(shape) <= _MOST_COPIED:
        return np.full(shape, value)
    return np.broadcast_to(np.array(value), shape)


def rotor_warnings(rotor: Rotor, wind: ArrayLike, tsr: ArrayLike, viscosity: float) -> list[str]:
    """What is doubtful of the rotor's own polars and dimensions, at these operating points."""
    lone = _lone_curve_warnings(rotor, wind, tsr, viscosity)
    return [*lone, *_twist_warnings(rotor), *mount_warnings(rotor)]


def mount_warnings(rotor: Rotor) -> list[str]:
    """A warning if a wide blade's mount point was left to its default."""
    if not isinstance(rotor, VerticalRotor) or rotor.blade.mount_given:
        return []
    width = rotor.mean_chord / rotor.radius
    if width < _WIDE_BLADE:
        return []
    return [
        f"blade.mount is not given, so the quarter chord is assumed. This chord is {width:.2f} of "
        f"the radius: a mount at half chord would act as {math.degrees(width / 4):.1f}° of pitch, "
        "which can decide half of CP. Give blade.mount."
    ]


def _twist_warnings(rotor: Rotor) -> list[str]:
    """Other programs count twist the other way, or from the axis."""
    if not isinstance(rotor, HorizontalRotor):
        return []
    places = np.multiply(_WORKING_SPAN, rotor.tip_radius)
    inner, outer = np.interp(places, rotor.blade.radius, rotor.blade.twist)
    if outer - inner < _REVERSED_TWIST:
        return []
    return [
        f"The twist rises outward, from {inner:.3g}° to {outer:.3g}°, where a turbine's falls. "
        "It must count from the rotor's plane, positive toward feather."
    ]


def _lone_curve_warnings(
    rotor: Rotor, wind: ArrayLike, tsr: ArrayLike, viscosity: float
) -> list[str]:
    """If much of the blade uses polars of one Reynolds number far from that number."""
    blade = rotor.blade
    if all(polar.stated_re is None for polar in blade.airfoil) or not np.size(tsr):
        return []
    gaps = np.hypot(np.diff(blade.radius), np.diff(getattr(blade, "height", 0 * blade.radius)))
    reach, length = blade.radius / rotor.radius, np.append(gaps, 0) + np.append(0, gaps)
    tsr, wind = np.nan_to_num([np.ravel(tsr), np.ravel(wind)])  # NaN: failed
    total, far_total, far = np.zeros(tsr.size), np.zeros(tsr.size), []
    for polar, chord, place, span in zip(blade.airfoil, blade.chord, reach, length, strict=True):
        speed = wind * np.hypot(1, tsr * place)
        weight = speed**2 * chord * place * span  # the station's part in the torque
        total += weight
        if polar.stated_re is not None:
            reynolds = np.maximum(speed * chord / viscosity, 1)
            distance = abs(np.log(reynolds / polar.stated_re))
            far_total += weight * (distance > math.log(_FAR_REYNOLDS))
            at = distance.argmax()
            if distance[at] > math.log(_FAR_REYNOLDS):
                far.append((chord * place * span, polar, reynolds[at]))
    if not (far_total > _MATTERS * total).any():
        return []
    _, polar, met = max(far, key=lambda station: station[0])
    others = len({own for _, own, _ in far}) - 1
    return [
        f"{polar.name} holds one curve, for Re {polar.stated_re:,.0f}, but the blade meets "
        f"about Re {float(f'{met:.2g}'):,.0f}. Give a polar for that."
        + f" The same goes for {others} more of its polars."
        * bool(others)
    ]


def rotor_notes(rotor: Rotor, model: Model | None = None) -> tuple[str, ...]:
    """The rotor's assumed dimensions, its polars' notes, and what the model leaves out of it."""
    assumed = [f"Assumed: {text}" for text in rotor.assumed]
    left_out = [*model.notes(rotor), *model.left_out(rotor)] if model else []
    return tuple(dict.fromkeys([*assumed, *polar_notes(rotor.polars), *left_out]))


def polar_notes(polars: Iterable[Polar]) -> list[str]:
    return [note if p.name in note else f"{p.name}: {note}" for p in polars for note in p.notes]
