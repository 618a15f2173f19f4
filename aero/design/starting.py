"""Whether a rotor starts by itself, in what wind, and how long it takes."""

import math
from functools import cache, cached_property
from itertools import pairwise
from typing import Any, Unpack

import numpy as np

from aero.core.arrays import Floats, number, positive_number
from aero.core.errors import InputError
from aero.core.fluid import DENSEST_GAS
from aero.core.units import RPM
from aero.design.parameters import fixed_conditions
from aero.design.span import Span, has_mass
from aero.result.error_bar import Response, response
from aero.result.gusts import ATMOSPHERIC_LENGTH_SCALE
from aero.result.keywords import ConditionKeywords
from aero.result.loads import loads
from aero.result.optimum import optimal_tsr
from aero.result.performance import performance
from aero.result.perturbed import ensemble
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.kinds import Rotor
from aero.solver import Model

_FLOWS = {False: (10.0, 25.0), True: (2.0, 5.0)}  # m/s in air and water: a good and a top speed
_WINDS = np.geomspace(0.01, 1, 13)  # shares of the top speed, between which a start is sought
_RESTING_WINDS = np.array([0.3, 0.6, 1.0])  # the same at rest, where torque follows its square
_STEPS = np.linspace(0, 1, 41) ** 1.5  # shares of the working λ: most trouble lies low
_TIMED_WIND = 1.1  # over the starting wind, in which itself the start takes for ever
_TOLERANCE = 1e-5
_MEMBERS = 16
_ONE_DEVIATION = (0.16, 0.84)
_SCOPE = (
    "The start is in steady wind with no load from the generator. Gusts and shifts of the wind can "
    "carry a rotor over a weak spot, and the torque of stalled blades is little validated."
)


def without_gusts(flow: dict[str, Any]) -> dict[str, Any]:
    """Their mean would hide a peak. They still take their part of the turbulence."""
    steady = {name: value for name, value in flow.items() if name != "gusts"}
    if flow.get("gusts"):
        steady.setdefault("length_scale", ATMOSPHERIC_LENGTH_SCALE)
    return steady


def torque_at_rest(rotor: Rotor, wind_speed: float, flow: dict[str, Any]) -> float:
    """At the worst azimuth, in N m."""
    steady = without_gusts(flow)
    if isinstance(rotor, HorizontalRotor) and not (
        rotor.tilt or rotor.tower or flow.get("yaw") or flow.get("shear")
    ):  # every azimuth is alike
        return float(performance(rotor, wind_speed, 0.0, **steady).torque)
    return float(loads(rotor, wind_speed, 0.0, **steady).rotor_torque.min())


class Start:
    """A rotor's torque between rest and its working λ, less the friction."""

    def __init__(
        self, rotor: Rotor, friction: float, flow: dict[str, Any], tsr: float | None = None
    ) -> None:
        tsr = tsr or _working_tsr(rotor, flow)
        self.rotor, self.friction, self.flow, self.tsr = rotor, friction, flow, tsr * _STEPS
        self.top = rotor.limits.cut_out or _flows(rotor, flow)[1]

    def spare(self, wind: float) -> Floats:
        """At each λ, as a mean of the revolution."""
        return performance(self.rotor, wind, self.tsr, **self.flow).torque - self.friction

    def weakest(self, wind: float) -> float:
        return float(np.fmin.reduce(self.spare(wind)))

    @cached_property
    def run_up(self) -> float:
        winds = self.top * _WINDS
        rough = performance(self.rotor, winds[:, None], self.tsr[::4], **self.flow).torque
        for index in np.flatnonzero(np.fmin.reduce(rough, axis=1) > self.friction).tolist():
            if self.weakest(winds[index]) > 0:
                return _root(self.weakest, winds[max(index - 1, 0)], winds[index])
        return math.inf

    def breakaway(self, above: float) -> float:
        """The least wind from `above` up in which the rotor moves off from every azimuth."""

        @cache
        def spare(wind: float) -> float:
            return torque_at_rest(self.rotor, wind, self.flow) - self.friction

        winds = [above, *(wind for wind in self.top * _RESTING_WINDS if wind > above)]
        for low, high in pairwise([above, *winds]):
            if spare(high) > 0:
                return _root(spare, low, high)
        return math.inf

    @cached_property
    def least(self) -> float:
        moving = self.breakaway(self.top * _WINDS[0])
        if moving == math.inf or self.weakest(moving) > 0:
            return moving
        return self.breakaway(max(self.run_up, moving)) if self.run_up < math.inf else math.inf

    @cached_property
    def response(self) -> Response:
        """Of the starting wind: that of the torque which decides it, over its growth with wind."""
        rotor, wind = self.rotor, self.least
        at_rest = wind > self.run_up
        tsr = 0.0 if at_rest else float(self.tsr[np.nanargmin(self.spare(wind))])

        def torque(model: Model, wind: float = wind) -> float:
            flow: dict[str, Any] = self.flow | {"model": model}
            if at_rest:
                return torque_at_rest(rotor, wind, flow)
            return float(performance(rotor, wind, tsr, **flow).torque)

        at = performance(rotor, wind, tsr, **self.flow)
        slope = (torque(at.model, 1.05 * wind) - torque(at.model, 0.95 * wind)) / (0.1 * wind)
        return response(at, torque) * (-1 / slope)


def _root(spare: Any, low: float, high: float) -> float:
    from scipy.optimize import brentq

    if low == high or not spare(low) <= 0:
        return float(low)
    square = brentq(lambda x: spare(math.sqrt(x)), low**2, high**2, rtol=_TOLERANCE)
    return math.sqrt(square * (1 + 2 * _TOLERANCE))  # on the side that starts, where stall jumps


class StartingWind(float):
    """The least wind in m/s in which a rotor starts by itself; infinite if it never does.

    It is a number, with these attributes.

    Attributes:
        tsr: The working tip-speed ratio that the rotor has to reach.
        run_up_wind: The least wind that takes it there once it has been nudged from rest.
        wind_speed: The wind of `time`, `hang_tsr`, `motor_tsr` and `motor_energy_kwh`.
        time: Seconds from rest to `tsr`. NaN without an inertia, and infinite if it hangs.
        hang_tsr: The λ at which the rotor stops gaining speed; NaN if it does not.
        motor_tsr: The λ to which a motor must bring it from there; NaN if none is needed, or
            if even that does not help.
        motor_energy_kwh: The least work of that motor in one start from rest.
        warnings: Why the rotor does not start, and each reason to doubt the result.
        notes: What the result rests on.
    """

    tsr: float
    run_up_wind: float
    wind_speed: float
    time: float
    hang_tsr: float
    motor_tsr: float
    motor_energy_kwh: float
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    _start: Start

    @property
    def needs_motor(self) -> bool:
        """No wind up to the cut-out starts the rotor from every azimuth."""
        return math.isinf(self)

    @property
    def error(self) -> float:
        """The RMS departure in m/s of those plausible models in which the rotor starts at all.

        NaN if it needs a motor. Most of it lies toward stronger winds, so see `interval` too.
        """
        starting = self._members[self._members < math.inf]
        if self.needs_motor or starting.size < 2:
            return math.nan
        return float(np.sqrt(np.mean((starting - float(self)) ** 2)))

    @property
    def interval(self) -> tuple[float, float]:
        """The winds in m/s between which two plausible models in three start; inf for never."""
        low, high = np.quantile(self._members, _ONE_DEVIATION, method="nearest")
        return float(low), float(high)

    @property
    def probability(self) -> float:
        """The share of the plausible models in which the rotor starts below its cut-out."""
        return float(np.mean(self._members < math.inf))

    @cached_property
    def _members(self) -> Floats:
        """The torque near rest may be off by as much as it is, so first order would mislead."""
        start = self._start
        models = ensemble(start.rotor, _MEMBERS, model=start.flow["model"])
        flows = (start.flow | {"model": model} for model in models)
        return np.array([Start(start.rotor, start.friction, f, self.tsr).least for f in flows])

    def __repr__(self) -> str:
        if self.needs_motor:
            return " ".join(self.warnings)
        timed = f", and takes {self.time:.3g} s in {self.wind_speed:.3g} m/s"
        head = f"Starts in {self:.3g} m/s{timed if math.isfinite(self.time) else ''}."
        return " ".join([head, *self.warnings])


def starting_wind(
    rotor: Rotor,
    friction: float = 0.0,
    *,
    tsr: float | None = None,
    wind_speed: float | None = None,
    inertia: float | None = None,
    **conditions: Unpack[ConditionKeywords],
) -> StartingWind:
    """The least wind that takes a rotor from rest, at its worst azimuth, to its working λ.

    The torque must exceed the friction at rest in every position, and as a mean of the revolution
    at every tip-speed ratio on the way. Winds are searched up to the rotor's cut-out, or else to
    25 m/s in air and 5 m/s in water.

    Args:
        rotor: From `aero.load_rotor`.
        friction: The torque of bearings, seals and cogging, in N m.
        tsr: The working tip-speed ratio. By default the best one at 10 m/s, or 2 m/s in water.
        wind_speed: The wind in which the start is timed. By default a tenth above the starting
            wind; for a rotor that does not start, 10 m/s, or 2 m/s in water.
        inertia: Of all that turns, in kg m². By default that of blades and struts, from their
            `material` or `mass`. The added inertia of water comes on top.
        **conditions: One value each for the other keywords of `aero.performance`, such as `pitch`.

    Returns:
        The wind in m/s, which is infinite if the rotor needs a motor. It also has `error`,
        `interval`, `probability`, `time`, `needs_motor`, `hang_tsr` and `warnings`.

    Example:
        >>> wind = starting_wind(aero.load_rotor("cpwprc"), friction=1.0)
        >>> 3 < wind < 6, wind.needs_motor
        (True, False)
    """
    if "rpm" in conditions:
        raise InputError("A start goes up to a tip-speed ratio. Give tsr in place of rpm.")
    flow = fixed_conditions(rotor, conditions, ())
    span = Span(rotor, flow.get("fluid"))
    working = None if tsr is None else positive_number("tsr", tsr)
    start = Start(rotor, number("friction", friction, 0), flow, working)
    if inertia is None:
        inertia = span.inertia if has_mass(rotor) else math.nan
    else:
        inertia = positive_number("inertia", inertia)

    result = StartingWind(start.least)
    usual = _TIMED_WIND * result if result < math.inf else min(_flows(rotor, flow)[0], start.top)
    wind = usual if wind_speed is None else positive_number("wind_speed", wind_speed)
    result._start, result.tsr, result.run_up_wind = start, float(start.tsr[-1]), start.run_up
    _time_the_start(result, wind, inertia + span.added_inertia)
    curve = performance(rotor, wind, start.tsr, **flow)
    result.warnings = tuple(_hindrances(result, start))
    if not curve.converged.all():
        result.warnings += ("The solver failed at some speeds on the way, which were passed over.",)
    no_inertia = "The time needs an inertia: give it, or a `material` for the blade."
    lightest = "It starts in the lightest wind that was tried. A real friction would decide."
    notes = [no_inertia] * math.isnan(inertia) + [lightest] * bool(result <= start.top * _WINDS[0])
    result.notes = (_SCOPE, *notes, *curve.notes)
    return result


def _flows(rotor: Rotor, flow: dict[str, Any]) -> tuple[float, float]:
    return _FLOWS[rotor.fluid_for(flow.get("fluid")).density > DENSEST_GAS]


def _working_tsr(rotor: Rotor, flow: dict[str, Any]) -> float:
    wind = _flows(rotor, flow)[0]
    best = optimal_tsr(rotor, wind, **flow)
    if not best.converged:
        raise InputError(f"{rotor.name} gives no power at {wind:g} m/s. Give the tsr to reach.")
    return float(best.tsr)


def _time_the_start(result: StartingWind, wind: float, inertia: float) -> None:
    """I dΩ/dt is the spare torque, which is taken as linear between the speeds solved."""
    start, spare = result._start, result._start.spare(wind)
    tsr, spare = start.tsr[np.isfinite(spare)], spare[np.isfinite(spare)]
    speed, weak = tsr * wind / start.rotor.radius, np.flatnonzero(spare <= 0)
    result.wind_speed, result.time = wind, math.inf
    result.hang_tsr = result.motor_tsr = result.motor_energy_kwh = math.nan

    def crossing(before: int) -> float:
        share = spare[before] / (spare[before] - spare[before + 1])
        return float(tsr[before] + share * (tsr[before + 1] - tsr[before]))

    if weak.size:
        result.hang_tsr = crossing(weak[0] - 1) if weak[0] else 0.0
        if weak[-1] + 1 < tsr.size:
            result.motor_tsr = crossing(weak[-1])
            spun = result.motor_tsr * wind / start.rotor.radius
            result.motor_energy_kwh = 0.5 * inertia * spun**2 / 3.6e6
    elif torque_at_rest(start.rotor, wind, start.flow) <= start.friction:
        result.hang_tsr = 0.0
    else:
        ratio = spare[1:] / spare[:-1] * (1 + 1e-9)  # never exactly 1
        result.time = inertia * float(np.diff(speed) @ (np.log(ratio) / (ratio - 1) / spare[:-1]))


def _hindrances(result: StartingWind, start: Start) -> list[str]:
    wind, found = result.wind_speed, []
    if result.needs_motor:
        found.append(f"{start.rotor.name} needs a motor: no wind to {start.top:g} m/s starts it.")
    if result.hang_tsr > 0:
        rpm = result.motor_tsr * wind / start.rotor.radius * RPM
        remedy = f", and must be driven to λ {result.motor_tsr:.2f} ({rpm:.3g} rpm)"
        found.append(
            f"In {wind:.3g} m/s it hangs at λ {result.hang_tsr:.2f}"
            f"{remedy if math.isfinite(rpm) else ''}."
        )
    elif result.hang_tsr == 0:
        found.append(f"In {wind:.3g} m/s it stays at rest at its worst azimuth.")
    if result.run_up_wind < 0.99 * result and start.rotor.kind == "vawt":
        rest = "" if result.needs_motor else f" From rest there it needs {result:.3g} m/s."
        found.append(
            f"Once nudged off its worst azimuth, it starts in {result.run_up_wind:.3g} m/s.{rest}"
        )
    return found
