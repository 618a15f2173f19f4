"""A turbine's controller for runs in time, built from its schedule and limits."""

import math
from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from aero.core.arrays import Floats, Records, fraction, number, positive, positive_number
from aero.core.errors import InputError
from aero.core.fluid import DENSEST_GAS
from aero.core.units import RPM
from aero.operation import control_law as rules
from aero.operation.drivetrain import Drivetrain, PwmGenerator
from aero.operation.scheduling import Schedule, schedule
from aero.rotor.common import Limits
from aero.rotor.kinds import Rotor

_MODES = {
    "torque": rules.BY_TORQUE,
    "anemometer": rules.BY_ANEMOMETER,
    "speed": rules.BY_SPEED,
    "duty": rules.BY_DUTY,
}
_WINDS = {"air": (3.0, 25.0), "water": (0.4, 4.0)}  # m/s, where the limits give none
_SCHEDULED = 24  # winds
_SLOWER = np.arange(0.96, 0.3, -0.02)  # of the best speed, where the edge of stall is sought
_SPEED_OVER_LOOP = 2.0  # NREL's 5 MW controller has 1.27 and 0.6 rad/s
_FASTEST_LOOP = 2.0  # rad/s
_PITCH_RATE = math.radians(8.0) / 0.6  # that controller's, over its loop's frequency
_LEAST_SENSITIVITY = 5.0  # rated torques a radian: its blade's at fine pitch, in a frozen wake
_RESERVE = 1.5  # of generator and brake, over the most torque that they meet in steady wind
_MOTOR_SHARE = 0.5  # of the generator's torque
_STALL_SLOPE = 3.0  # ∂ln Q/∂ln Ω that the speed loop must outweigh
_BELOW_BRAKE = 0.95  # the highest set speed, over that at which a PWM load's brake closes


class Controller:
    """Sets a free rotor's generator torque, pitch and brake in `aero.simulate`.

    In steady wind it settles on `aero.operation.schedule`. It keeps to the limits on speed, jumps
    the bands, and holds the rated power by stall or by pitch. It idles below cut-in, brakes above
    cut-out and in overspeed, and starts again by itself. A vertical-axis or constant-speed rotor
    is started by its generator, unless that is a `PwmGenerator`.

    Args:
        rotor: From `aero.load_rotor`.
        mode: How the speed is set below rated power. "torque" loads the rotor by its speed squared,
            and less where the anemometer shows that this would drag it into stall.
            "anemometer" follows a tip-speed ratio λ on the measured wind, "speed" holds `rpm`, and
            "duty" holds `duty`. By default the one that `tsr`, `rpm` or `duty` calls for, or else
            "torque".
        tsr: The λ to follow, in place of the best. A mapping from turbulence intensity to λ
            schedules it on the turbulence of the last ten minutes.
        rpm: The speed to hold.
        duty: The duty cycle to hold, of a `PwmGenerator`.
        margin: Run this fraction below the best λ.
        limits: The rotor's own unless given; `Limits()` lifts them all.
        drivetrain: It gives the electric power. A `PwmGenerator` also bounds the torque.
        pitch: Degrees, below rated power.
        averaging: The time constant of the anemometer's running mean, in s.
        response: The time scale of the speed loop, in s. By default the time in which the rotor
            turns two radians at its highest speed, and at least 0.5 s.
        max_torque: Of the generator, in N m. By default 1.5 times the schedule's highest, or the
            rated torque of a pitch-regulated rotor.
        brake_torque: In N m. By default 1.5 times the most that the rotor gives.
        overspeed: The brake closes at this many times the highest speed. With a `PwmGenerator` it
            closes at that one's `brake_rpm`, or at the highest speed itself.
        ti: The turbulence intensity for which the best λ is found.
        **flow: For that search, the other keywords of `aero.performance`, such as `gusts`,
            `fluid` and `model`.

    Attributes:
        schedule: Where it settles in steady wind.

    Example:
        >>> t1 = aero.load_rotor("t1")
        >>> controller = Controller(t1, tsr=3.8)
        >>> controller.mode
        'anemometer'
    """

    def __init__(
        self,
        rotor: Rotor,
        mode: Literal["torque", "anemometer", "speed", "duty"] | None = None,
        *,
        tsr: float | Mapping[float, float] | None = None,
        rpm: float | None = None,
        duty: float | None = None,
        margin: float = 0.0,
        limits: Limits | None = None,
        drivetrain: Drivetrain | PwmGenerator | None = None,
        pitch: float = 0.0,
        averaging: float = 30.0,
        response: float | None = None,
        max_torque: float | None = None,
        brake_torque: float | None = None,
        overspeed: float = 1.2,
        ti: float = 0.0,
        **flow: Any,
    ) -> None:
        if not isinstance(rotor, Rotor):
            raise InputError(f"rotor must come from aero.load_rotor, but is {rotor!r:.60}.")
        if not isinstance(limits, Limits | None):
            raise InputError("limits must be an aero.operation.Limits.")
        self.rotor, self.mode = rotor, _checked_mode(mode, tsr, rpm, duty)
        self._laws = np.zeros(1, rules.LAW)
        law = self._laws[0]
        law["mode"], law["radius"] = _MODES[self.mode], rotor.radius
        law["averaging"] = number("averaging", averaging, 0)
        overspeed = number("overspeed (a factor on the highest speed)", overspeed, 1.01, 10)
        if isinstance(tsr, Mapping):
            levels = fraction("The turbulence intensities in tsr", sorted(tsr))
            ratios = positive("tsr", [tsr[level] for level in sorted(tsr)])
            _fill(law["tsr_by_ti"], levels, ratios, "tsr")
            tsr = float(np.median(ratios))

        limits = limits or rotor.limits
        common: Any = {"ti": number("ti", fraction("ti", ti)), "pitch": pitch, **flow}
        lowest, highest = _wind_range(rotor, limits, flow)
        aim: Any = {"tsr": tsr, "rpm": rpm, "duty": duty, "margin": margin}
        winds = np.linspace(lowest, highest, _SCHEDULED)
        plan = schedule(rotor, winds, limits=limits, drivetrain=drivetrain, **aim, **common)
        self.schedule: Schedule = plan
        self.drivetrain, self.limits = plan.turbine.drivetrain, plan.turbine.limits
        running = plan.converged & (plan.rpm > 0) & (plan.torque > 0)
        if not running.any():
            raise InputError(
                f"{rotor.name} gives no power under this control in any wind from {lowest:g} to "
                f"{highest:g} m/s. Check its speed, limits and pitch with aero.operation.schedule."
            )
        self._set_aim(plan, running, tsr, margin, common)
        self._set_limits(plan, running, overspeed, rpm)
        self._set_torques(plan, running, duty, max_torque, brake_torque)
        fastest = plan.rpm[running].max() / RPM
        law["frequency"] = min(fastest / _SPEED_OVER_LOOP, _FASTEST_LOOP)
        if response is not None:
            law["frequency"] = 1 / positive_number("response", response)
        law["pitch_rate"] = _PITCH_RATE * law["frequency"]

    def __repr__(self) -> str:
        return f"Controller of {self.rotor.name}, by {self.mode}"

    @property
    def law(self) -> Any:
        """Its settings as kernels take them: a `LAW` record."""
        return self._laws[0]

    @property
    def pitch_range(self) -> tuple[float, float]:
        """The least and the most pitch that it may command, in radians."""
        fine = self.law["pitch_by_wind"]["y"][: self.law["pitch_by_wind"]["count"]]
        return float(fine.min()), rules.FEATHERED if self.law["rated_spin"] else float(fine.max())

    def _set_aim(
        self, plan: Schedule, running: Any, tsr: float | None, margin: float, common: Any
    ) -> None:
        """The λ, the torque's gain and the finest pitch."""
        law, winds = self._laws[0], plan.wind_speed[running]
        if plan.optimal_tsr is not None:
            ratios = plan.optimal_tsr[running] * (1 - margin)
        else:
            ratios = np.full(winds.size, tsr or np.median(plan.tsr[running]))
        _fill(law["tsr_by_wind"], winds, ratios)
        spins, turbine = ratios * winds / self.rotor.radius, plan.turbine
        torque = turbine.solve(winds, np.array(common["ti"]), spins * RPM, turbine.pitch).torque
        rising = (spins >= np.maximum.accumulate(spins)) & (torque > 0)
        if self.mode == "torque" and not rising.any():
            raise InputError(f"{self.rotor.name} gives no torque at that λ. Choose another.")
        _fill(law["gain_by_spin"], spins[rising], (torque / spins**2)[rising])
        if self.mode == "torque":
            middle = np.flatnonzero(rising)[rising.sum() // 2]
            speeds = _SLOWER * spins[middle] * RPM
            met = turbine.solve(winds[middle], np.array(common["ti"]), speeds, turbine.pitch).torque
            falls = np.append(met < torque[middle] * _SLOWER**2, True).argmax()
            law["stall_tsr"] = ratios[middle] * np.append(_SLOWER, 0.0)[max(int(falls) - 3, 0)]
        fine = np.array(plan.pitch[running])
        rated = np.isin(plan.state[running], ("rated", "over_rated"))
        if (fine[rated] > turbine.pitch).any():
            # No finer than the pitch of most torque, beyond which the blade would stall.
            least = fine[~rated][-1] if (~rated).any() else turbine.pitch
            trials = least + np.maximum(fine[rated, None] - least, 0) * np.linspace(0, 1, 9)
            rpm, ti = plan.rpm[running][rated, None], np.array(common["ti"])
            met = turbine.solve(winds[rated, None], ti, rpm, trials).torque
            best = np.nan_to_num(met, nan=-np.inf).argmax(axis=1)
            fine[rated] = np.minimum(trials[np.arange(best.size), best], fine[rated])
        _fill(law["pitch_by_wind"], winds, np.radians(fine))
        _fill(law["settled_pitch"], winds, np.radians(plan.pitch[running]))
        _fill(law["settled_spin"], winds, plan.rpm[running] / RPM)

    def _set_limits(
        self, plan: Schedule, running: Any, overspeed: float, rpm: float | None
    ) -> None:
        law, limits, turbine = self._laws[0], self.limits, plan.turbine
        ranges = turbine.allowed_speeds() / RPM
        law["cut_in"], law["cut_out"] = limits.cut_in or 0.0, limits.cut_out or math.inf
        law["set_spin"] = (rpm or 0.0) / RPM
        rated = running & (plan.state == "rated")
        if limits.regulation == "pitch" and rated.any():
            law["rated_spin"] = top = plan.rpm[rated].max() / RPM
            ranges = np.minimum(ranges[ranges[:, 0] <= top * (1 + 1e-9)], top)
            self._set_sensitivity(plan, rated)
        elif limits.rated_power and self.mode in ("torque", "anemometer"):
            speeds = np.linspace(0.2, 1, 9) * plan.rpm[running].max()
            _fill(law["rated_by_spin"], speeds / RPM, self._rated_rotor_power(speeds))
            ranges[0, 0] = max(ranges[0, 0], 1e-3 * speeds[-1] / RPM)
            ranges[-1, 1] = min(ranges[-1, 1], overspeed * speeds[-1] / RPM)
        law["trip_spin"] = overspeed * (law["set_spin"] or ranges[-1, 1])
        if isinstance(self.drivetrain, PwmGenerator):
            law["trip_spin"] = (self.drivetrain.brake_rpm or limits.max_rpm or math.inf) / RPM
            ranges = np.minimum(ranges, _BELOW_BRAKE * law["trip_spin"])
        _fill(law["ranges"], ranges[:, 0], ranges[:, 1], "avoid_rpm")

    def _rated_rotor_power(self, rpm: Floats) -> Floats:
        """Before the drivetrain's losses."""
        rated = self.limits.rated_power or math.inf
        power = np.full(rpm.shape, float(rated))
        for _ in range(100):
            power += rated - self.drivetrain.electric_power(power, rpm)
        return power

    def _set_sensitivity(self, plan: Schedule, rated: Any) -> None:
        pitch, first = np.unique(plan.pitch[rated], return_index=True)
        wind, ti, rpm, torque = (
            each[rated][first] for each in (plan.wind_speed, plan.ti, plan.rpm, plan.torque)
        )
        slope = (torque - plan.turbine.solve(wind, ti, rpm, pitch + 1).torque) / math.radians(1)
        slope = np.fmax(slope, _LEAST_SENSITIVITY * torque)
        _fill(self._laws[0]["sensitivity_by_pitch"], np.radians(pitch), slope)

    def _set_torques(
        self,
        plan: Schedule,
        running: Any,
        duty: float | None,
        max_torque: float | None,
        brake_torque: float | None,
    ) -> None:
        law, drive = self._laws[0], self.drivetrain
        spins, torques = plan.rpm[running] / RPM, plan.torque[running]
        most = _RESERVE * torques.max()
        if spin := law["rated_spin"]:
            most = self._rated_rotor_power(np.array(spin * RPM)) / spin
        if isinstance(drive, PwmGenerator):
            law["friction"] = drive.friction
            full = float(drive.torque(RPM, 1.0)) - drive.friction
            law["conductance"] = max(full * (1.0 if duty is None else duty), 1e-300)
            most = most if spin else 1e30
        law["most_torque"] = (
            most if max_torque is None else positive_number("max_torque", max_torque)
        )
        if (self.rotor.kind == "vawt" or self.mode == "speed") and not law["conductance"]:
            law["motor_torque"] = _MOTOR_SHARE * law["most_torque"]
        law["least_gain"] = 0.0 if spin else _STALL_SLOPE * (torques / spins).max()
        if brake_torque is None:
            fastest = min(law["trip_spin"], 2 * spins.max()) * RPM
            winds, speeds = plan.wind_speed[-1::-6, None], fastest * np.linspace(0.25, 1, 4)
            pitch = plan.pitch[-1::-6, None] if spin else plan.turbine.pitch
            met = plan.turbine.solve(winds, plan.ti[0], speeds, np.nan_to_num(pitch)).torque
            brake_torque = _RESERVE * np.nanmax([*met.flat, torques.max()])
        law["brake_torque"] = positive_number("brake_torque", brake_torque)

    def start(
        self, inertia: float, wind: float, ti: float, rpm: float | None
    ) -> tuple[Records, Records]:
        """Its `LAW` and `CONTROL` at the start of a run; without `rpm`, on the schedule."""
        laws, controls = self._laws.copy(), np.zeros(1, rules.CONTROL)
        law, control, plan = laws[0], controls[0], self.schedule
        law["inertia"] = inertia
        control["wind"] = control["quick_wind"] = control["slow_wind"] = wind
        control["variance"] = (ti * wind) ** 2
        running = plan.converged & (plan.rpm > 0)
        if plan.wind_speed[0] <= wind <= plan.wind_speed[-1]:
            settled = float(np.interp(wind, plan.wind_speed, np.nan_to_num(plan.rpm))) / RPM
        else:
            nearest = np.flatnonzero(running)[0 if wind < plan.wind_speed[0] else -1]
            settled = plan.tsr[nearest] * wind / self.rotor.radius
        ranges = law["ranges"]
        top = ranges["y"][ranges["count"] - 1]
        settled = law["set_spin"] or float(np.clip(settled, ranges["x"][0], top))
        if not law["cut_in"] <= wind <= law["cut_out"]:
            control["state"], settled = rules.IDLING if wind < law["cut_in"] else rules.BRAKED, 0.0
        control["spin"] = spin = settled if rpm is None else rpm / RPM
        control["range"] = max(
            np.searchsorted(ranges["x"][: ranges["count"]], spin, "right") - 1, 0
        )
        rated = np.interp(wind, plan.wind_speed, plan.state == "rated") > 0
        control["ceiling"] = settled if rated and settled and law["rated_by_spin"]["count"] else top
        pitch = np.radians(np.interp(wind, plan.wind_speed[running], plan.pitch[running]))
        parked = control["state"] == rules.BRAKED and law["rated_spin"]
        control["pitch"] = control["pitch_integral"] = rules.FEATHERED if parked else pitch
        torque = np.interp(wind, np.r_[0, plan.wind_speed[running]], np.r_[0, plan.torque[running]])
        control["load"] = control["torque_integral"] = torque * (spin > 0)
        control["power"] = torque * spin
        return laws, controls


def _checked_mode(mode: Any, tsr: object, rpm: object, duty: object) -> str:
    called_for = "anemometer" if tsr is not None else "torque"
    called_for = "speed" if rpm is not None else "duty" if duty is not None else called_for
    mode = called_for if mode is None else mode
    if not isinstance(mode, str) or mode not in _MODES:
        raise InputError(f"mode must be {', '.join(map(repr, _MODES))}, not {mode!r:.40}.")
    if mode != called_for and {mode, called_for} != {"torque", "anemometer"}:
        needs = {"speed": "rpm", "duty": "duty"}.get(mode, "tsr or none of them")
        raise InputError(f"Of tsr, rpm and duty, the mode {mode!r} takes {needs}.")
    if isinstance(tsr, Mapping) and (mode == "torque" or not tsr):
        raise InputError("A λ for each turbulence needs the mode 'anemometer' and some entries.")
    return mode


def _wind_range(rotor: Rotor, limits: Limits, flow: Mapping[str, Any]) -> tuple[float, float]:
    liquid = rotor.fluid_for(flow.get("fluid")).density > DENSEST_GAS
    lowest, highest = _WINDS["water" if liquid else "air"]
    highest = limits.cut_out or max(highest, 2 * (limits.cut_in or 0.0))
    return limits.cut_in or min(lowest, highest / 2), highest


def _fill(curve: Any, x: ArrayLike, y: ArrayLike, name: str = "") -> None:
    if (count := np.size(x)) > rules.MOST_NODES:
        raise InputError(f"{name} may have at most {rules.MOST_NODES - 1} entries.")
    curve["count"], curve["x"][:count], curve["y"][:count] = count, x, y
