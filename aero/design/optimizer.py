"""The best design within bounds and limits."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aero.core.arrays import positive_number
from aero.core.errors import InputError
from aero.core.labelled import Labelled, quantity
from aero.core.progress import progress as progress_bar
from aero.core.units import RPM
from aero.design.geometry import finished, with_blade
from aero.design.glauert import glauert_blade
from aero.design.parameters import (
    CHORDS,
    TWISTS,
    airfoil_name,
    fixed_conditions,
    operating_units,
    units_of,
    vary,
)
from aero.design.problem import Effort, Measured, Objective, Problem
from aero.design.search import SPEEDS, Space, blade_bounds, space_of
from aero.operation.wind import Wind
from aero.result.performance import mount_warnings
from aero.rotor.common import Limits
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.kinds import Rotor
from aero.vawt.validity import unmeasured_features

_OF_OPERATION = ("limits", "drivetrain", "margin", "points")
_FREE_TSR = (0.5, 16.0)  # where rotor speed is neither fixed nor bounded
_USUAL_TSR = 6.0  # for Glauert's blade, if the rotor given has no peak
_WINDY_SHARE = 0.2  # of the time, the wind is above about its energy-weighted mean
_FOR_CP, _FOR_ENERGY = Effort(20, 2), Effort(2, 1)  # an energy costs a thousand CPs


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Design(Labelled):
    """The best design found. It keeps every limit; `aero.save_rotor` writes its `rotor`."""

    rotor: Rotor
    """The rotor with the best parameters."""
    parameters: dict[str, Any]
    """The value of each parameter that was varied."""
    parameter_units: dict[str, str]
    """The unit of each parameter."""
    wind_speed: float = quantity("m/s")
    """Of the design point. At a site, that is the mean wind weighted by energy."""
    tsr: float = quantity()
    cp: float = quantity()
    cp_error: float = quantity(default=math.nan)
    """One standard deviation of `cp`."""
    torque_ripple: float = quantity()
    """Half the range of the torque in a revolution, over its mean."""
    rpm: float = quantity("rpm")
    """At a site, the highest in operation, as is `thrust`."""
    thrust: float = quantity("N")
    energy_kwh: float | None = quantity("kWh")
    """A year's, at a site."""
    gain: float = quantity()
    """In CP or energy, as a fraction, over the rotor given at its own best speed. The limits on
    thrust and ripple do not bind that one."""
    converged: bool = quantity()
    """The search came to rest before it ran out of iterations."""
    in_range: bool = quantity()
    """The design lies within the range of its polars and of the model's validation."""
    on_bounds: tuple[str, ...]
    """The parameters that ended on one of their bounds."""
    warnings: tuple[str, ...]
    """Each reason to doubt the result, in words."""
    evaluations: int
    """How many designs were tried."""

    @property
    def verdict(self) -> str:
        """Whether the optimum lies within the validated range, and every warning."""
        within = ["The optimum lies within the validated range."] if self.in_range else []
        return "\n".join([*within, *self.warnings])

    @property
    def units(self) -> dict[str, str]:
        return self.parameter_units | super().units

    def __repr__(self) -> str:
        lines = [
            f"  {name}={array.item():.4g}"
            for name, array in self._arrays().items()
            if array.dtype.kind in "fi"
        ]
        return "\n".join([f"Design of {self.rotor.name}", *lines, self.verdict])

    def _arrays(self) -> dict[str, NDArray[Any]]:
        values = self.parameters | {
            name: getattr(self, name) for name in super().units if name not in self.parameters
        }
        return {name: np.asarray(value) for name, value in values.items() if value is not None}


def optimize(
    rotor: Rotor,
    bounds: Mapping[str, Any] | None = None,
    *,
    site: Wind | None = None,
    max_thrust: float | None = None,
    max_rpm: float | None = None,
    max_ripple: float | None = None,
    seed: int = 0,
    progress: bool = False,
    **conditions: Any,
) -> Design:
    """Maximise CP at `wind_speed`, or the annual energy at `site`.

    Rotor speed is optimised too, unless `tsr` or `rpm` is fixed. A horizontal-axis blade whose
    three chords or three twists are all free starts from Glauert's optimum.

    Args:
        rotor: The rotor to vary.
        bounds: (low, high) by parameter name; for `airfoil`, a list. Without them, the chord and
            twist of a horizontal-axis blade are free.
        site: A wind distribution, such as `aero.operation.Weibull(mean=5)`.
        max_thrust: Newtons; at a site, in any wind in which the turbine produces.
        max_rpm: At a site, the schedule holds the rotor to it.
        max_ripple: Torque amplitude over mean torque; at a site, in its energy-weighted mean wind.
        seed: Decides the scattered trials that look for other hills.
        progress: Show progress on standard error.
        **conditions: Fixed values for the keywords of `aero.performance`; at a site, also the
            `limits`, `drivetrain`, `margin` and `points` of `aero.operation.annual_energy`.

    Example:
        >>> rotor = aero.load_rotor("delft-h")
        >>> optimize(rotor, {"pitch": (-2, 5)}, wind_speed=8, tsr=3.5).gain >= 0
        True
    """
    if not (bounds is None or isinstance(bounds, Mapping)):
        raise InputError("Give bounds by name, as in {'solidity': (0.05, 0.3)}.")
    units_of(rotor, bounds or ())
    if not bounds and rotor.kind == "vawt":
        raise InputError("Say what to vary and its bounds, such as solidity from 0.05 to 0.3.")
    given = {"thrust": max_thrust, "rpm": max_rpm, "ripple": max_ripple}
    limits = {n: positive_number(f"max_{n}", v) for n, v in given.items() if v is not None}
    rotor, objective = _objective(rotor, bounds or {}, site, limits, conditions)
    initial = objective.measure(rotor, {}, point=True)
    aim = _glauert_aim(rotor, objective, initial, limits)
    bounds = bounds or blade_bounds(glauert_blade(rotor, **aim))
    space = space_of(bounds, operating_units(rotor))
    if site is None and not {*SPEEDS} & {*bounds, *objective.conditions}:
        space = replace(space, ranges=space.ranges | {"tsr": _FREE_TSR})

    problems: list[Problem] = []
    with progress_bar("Optimising", len(space.choices), show=progress) as advance:
        for choice in space.choices:
            for start in _starts(vary(rotor, **choice), space, aim):
                problems.append(Problem(start, choice, space, objective, limits))
                problems[-1].solve(_FOR_ENERGY if site else _FOR_CP, seed, advance)
                if problems[-1].rank > (0.0, np.nan_to_num(initial.value)):
                    break
    return _design(problems, units_of(rotor, bounds), initial.value)


def _objective(
    rotor: Rotor,
    bounds: Mapping[str, Any],
    site: Wind | None,
    limits: dict[str, float],
    conditions: dict[str, Any],
) -> tuple[Rotor, Objective]:
    """Also moves the operating limits into the rotor, so that its file keeps them."""
    operation = {n: v for n in _OF_OPERATION if (v := conditions.pop(n, None)) is not None}
    fixed = fixed_conditions(rotor, conditions, bounds)
    if (site is None) != ("wind_speed" in fixed):
        raise InputError("Give either a wind speed, to maximise CP, or a site, for annual energy.")
    if not (site is None or isinstance(site, Wind)):
        raise InputError("site must be a distribution, such as aero.operation.Weibull(mean=5).")
    if site is None:
        if operation:
            raise InputError(f"{', '.join(operation)}: this acts on annual energy. Give a site.")
        return rotor, Objective(fixed, None)
    running = operation.pop("limits", rotor.limits)
    if not isinstance(running, Limits):
        raise InputError("limits must be an aero.operation.Limits.")
    if "rpm" in limits:
        running = replace(running, max_rpm=min(limits.pop("rpm"), running.max_rpm or np.inf))
    return replace(rotor, limits=running), Objective(fixed | operation, site)


def _glauert_aim(
    rotor: Rotor, objective: Objective, initial: Measured, limits: dict[str, float]
) -> dict[str, Any]:
    """The design point of the rotor given, as the keywords of `glauert_blade`."""
    fixed, point = objective.conditions, initial.point
    if point is not None and point.tsr > 0:
        wind, tsr = float(point.wind_speed), float(point.tsr)
    else:
        wind = objective.site.exceeded(_WINDY_SHARE) if objective.site else fixed["wind_speed"]
        tsr = _USUAL_TSR
    fastest = limits.get("rpm", np.inf) / RPM * rotor.radius / wind
    flow = {"ti": fixed.get("ti", 0.0), "fluid": fixed.get("fluid")}
    return {"tsr": min(tsr, fastest), "wind_speed": wind, **flow}


def _starts(rotor: Rotor, space: Space, aim: dict[str, Any]) -> list[Rotor]:
    """Glauert's blade as far as chord and twist are free; failing a gain, the rotor's own."""
    free = [names[0][:5] for names in (CHORDS, TWISTS) if space.ranges.keys() >= {*names}]
    if not (free and isinstance(rotor, HorizontalRotor)):
        return [rotor]
    tsr = np.clip(aim["tsr"], *space.ranges.get("tsr", _FREE_TSR))
    ideal = glauert_blade(rotor, **aim | {"tsr": tsr}).blade
    return [finished(with_blade(rotor, **{field: getattr(ideal, field) for field in free})), rotor]


def _design(problems: list[Problem], units: dict[str, str], initial: float) -> Design:
    winner = max(problems, key=lambda problem: problem.rank)
    _check_feasible(winner)
    rotor, measured = winner.measure(winner.best, point=True)
    point: Any = measured.point
    found = winner.space.values(winner.best) | winner.choice
    values = {n: airfoil_name(found[n]) if n == "airfoil" else found[n] for n in units}
    on_bounds = winner.space.on_bounds(winner.best)
    unmeasured = [] if isinstance(rotor, HorizontalRotor) else unmeasured_features(rotor)
    of_mount = mount_warnings(rotor)
    doubts = [why for why in measured.warnings if why not in of_mount]
    doubts += [f"no measured rotor has {name}." for name in unmeasured]
    warnings = [f"The optimum lies outside the validated range: {why}" for why in doubts]
    warnings += [*of_mount, *measured.site_warnings]
    gain = float(measured.value / initial - 1) if initial > 0 else np.nan
    if gain > 0 and (added := gain / (1 + gain) * point.cp) < point.cp_error:
        warnings.append(
            f"The gain of {gain:.1%} is smaller than the model can tell: it is worth "
            f"{added:.3f} in CP, whose error bar is {point.cp_error:.3f}."
        )
    if on_bounds:
        warnings.append(f"On a bound, so wider bounds may gain more: {', '.join(on_bounds)}.")
    if not winner.search.settled:
        warnings.append("The search ran out of iterations. A better design may lie nearby.")
    if measured.value <= 0:
        warnings.append("Even the best design gives no power.")
    description = " ".join([f"Optimised from {rotor.name} in {', '.join(values)}.", *warnings])
    return Design(
        rotor=replace(rotor, name=f"{rotor.name}, optimised", description=description),
        parameters=values,
        parameter_units=units,
        **{name: float(getattr(point, name)) for name in ("wind_speed", "tsr", "cp", "cp_error")},
        torque_ripple=winner.objective.ripple(rotor, point),
        rpm=float(measured.rpm),
        thrust=float(measured.thrust),
        energy_kwh=measured.value if winner.objective.site else None,
        gain=gain,
        converged=winner.search.settled,
        in_range=not doubts,
        on_bounds=tuple(on_bounds),
        warnings=tuple(warnings),
        evaluations=sum(len(problem.search.trials) for problem in problems),
        notes=point.notes,
    )


def _check_feasible(problem: Problem) -> None:
    trial = problem.search.trial(problem.best)
    if not np.isfinite(trial.rank[1]):
        cause = problem.refusal or "The solver failed, or the rotor gives no power."
        raise InputError(f"No design within the bounds could be solved. {cause}")
    if not trial.feasible:
        broken = [
            f"{name} {limit * (1 + excess):.4g} against {limit:g}"
            for (name, limit), excess in zip(problem.limits.items(), trial.excess, strict=True)
            if excess > 0
        ]
        raise InputError(
            f"No design that was tried keeps the limits. The nearest has {' and '.join(broken)}. "
            "Widen the bounds or the limits."
        )
