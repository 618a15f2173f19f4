"""A rotor at constant speed in steady wind, run until its mean loads have settled."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from aero.core.arrays import Floats, Records
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor
from aero.solver import Distribution
from aero.solver.blade import shed_vorticity
from aero.vortex.line.body import dot, unit
from aero.vortex.line.flow import Flow, Instant, drift_speed
from aero.vortex.plane.steady import CREEP, SLOW_TSR, speed_up

# Times are in radii of the wake's drift.
_LEAST_AVERAGE = 3.0
_SLOWEST_CHANGE = 5.0  # a drift of the loads is taken to go on for so long
_PATIENCE, _WIDER = 15.0, 4.0  # a flow that is unsteady for so long gets a wider tolerance
_LONGEST_RUN = 80.0
_LEAST_REVOLUTIONS, _MOST_REVOLUTIONS = 2, 12  # to average, and to try for, however slow they are
_CALM_TSR = 20.0  # above it a rotor stirs its own wake, and only its torque settles
_HUGE = 10.0  # times the tolerance: the share of a coefficient far above 1 that may be uncertain
_BLOCKAGE_MEMORY = 1.0


def steps_at(steps: int, tsr: float) -> int:
    """In a revolution. At low λ the wind limits a step, and not the blade."""
    return steps * max(math.ceil(SLOW_TSR / max(tsr, CREEP)), 1)


class SteadyRun:
    """In units of the rotor's radius and of the wind."""

    def __init__(self, flow: Flow, tsr: float, blockage: float, steps: int) -> None:
        self.flow, self.tsr = flow, tsr
        self.period = 2 * math.pi / max(tsr, CREEP)
        count = steps_at(steps, tsr)
        self.azimuth = (np.arange(count) + 1.0) * (2 * math.pi / count)
        self.wind = 1.0
        """That of the open flow in which the rotor works as it does in its channel."""
        self.revolutions: list[Records] = []
        """The sections [step, element] of those that are averaged."""
        self._blockage, self._thrust = blockage, 0.0

    def instants(self) -> list[Instant]:
        """The steps of the next revolution."""
        duration = self.period / self.azimuth.size
        return [Instant(duration, azimuth, self.tsr, self.wind) for azimuth in self.azimuth]

    def revolve(self, each_step: Callable[[], None] = lambda: None) -> Records:
        """The sections [step, element] of one more revolution."""
        sections = self.flow.advance(self.instants(), each_step)
        if self._blockage and self.flow.sound:
            share = min(self.period * drift_speed(1.0, self.tsr) / _BLOCKAGE_MEMORY, 1.0)
            thrust = (
                sections["force"][..., 0].sum(axis=1).mean() * 2 / self.flow.settings.frontal_area
            )
            self._thrust += share * (thrust / self.wind**2 - self._thrust)
            self.wind = speed_up(self._thrust, self._blockage)
        return sections

    def coefficients(self, sections: Records) -> Floats:
        """CQ, CT and CY along a last axis, in place of the elements'."""
        return self.flow.totals(sections) * (2 / self.flow.settings.frontal_area)

    def settle(self, tolerance: float, report: Callable[[float], None]) -> bool:
        """Runs until `revolutions` have settled, or gives up. `report` gets each share done."""
        flow, each = self.flow, self.period * drift_speed(1.0, self.tsr)
        forming = math.ceil(flow.wake.longest / each)
        least = max(math.ceil(_LEAST_AVERAGE / each), _LEAST_REVOLUTIONS)
        most = forming + max(math.ceil(_LONGEST_RUN / each), _MOST_REVOLUTIONS)
        for done in range(most):
            share = (done < forming + least) / ((forming + least) * self.azimuth.size)
            self.revolutions.append(self.revolve(partial(report, share)))
            if not flow.sound:
                break
            if done <= forming:
                del self.revolutions[:-1]
            elif len(self.revolutions) > least and done % 2:  # the start leaves the mean
                del self.revolutions[0]
            if len(self.revolutions) >= least and self._has_settled(tolerance):
                return True
        return False

    def _has_settled(self, tolerance: float) -> bool:
        """CP and CT do not drift between the halves of the average."""
        history = np.array([self.coefficients(each).mean(axis=0)[:2] for each in self.revolutions])
        history *= (max(self.tsr, 1.0), 1.0)
        half = len(history) // 2
        drift = abs(history[-half:].mean(axis=0) - history[:half].mean(axis=0))
        each = self.period * drift_speed(1.0, self.tsr)
        drift *= max(_SLOWEST_CHANGE / ((len(history) - half) * each), 1.0)
        if len(history) * each > _PATIENCE and len(history) > 2 * _LEAST_REVOLUTIONS:
            tolerance *= _WIDER
        error = history.std(axis=0, ddof=1) / math.sqrt(len(history))
        allowed = tolerance * np.maximum(_HUGE * (abs(history.mean(axis=0)) - 1), (1, 2))
        if self.tsr > _CALM_TSR:
            allowed[1] = np.inf
        return bool((np.maximum(drift, error) < allowed).all())


class _Averages:
    """The revolutions of a run, as means over them and over the blades."""

    def __init__(self, run: SteadyRun, blades: int) -> None:
        self.run, self.body, self._blades = run, run.flow.body, blades
        self.sections = np.array(run.revolutions)
        self.poses = self.body.poses(run.azimuth, run.tsr)[1]
        self.azimuth = run.azimuth - run.azimuth[0]
        self.free_wind = np.zeros(self.poses["place"].shape)
        self.free_wind[..., 0] = run.flow.profile(self.poses["place"])
        self.undisturbed = self.free_wind - self.poses["velocity"]
        # A channel's faster wind counts as induced.
        self.induced = self.sections["induced"] + (run.wind - 1) * self.free_wind

    def resampled(self, values: Floats, lead: float = 0.0) -> Floats:
        at = self.run.azimuth + lead
        return np.asarray(np.interp(self.azimuth, at, values, period=2 * math.pi))

    def on_blade(self, values: Floats) -> Floats:
        """From [revolution, step, element] to [each station's own azimuth, station]."""
        mean = np.broadcast_to(values, self.sections.shape).mean(axis=0)
        leads = self.body.stations["lead"][: self.body.starts[self._blades]]
        each = [self.resampled(mean[:, i], lead) for i, lead in enumerate(leads)]
        return np.asarray(np.reshape(each, (self._blades, -1, self.azimuth.size)).mean(axis=0).T)

    def of_both_kinds(self, wind: float, radius: float) -> dict[str, Floats]:
        sections, poses, body, on_blade = self.sections, self.poses, self.body, self.on_blade
        pitch = body.stations["pitch"]
        if body.schedule:
            pitch = pitch + body.schedule(self.run.azimuth[:, None] + body.stations["lead"])
        # Tangential + i·normal, in the axes of the blade before it is pitched.
        load = (sections["forward"] + 1j * sections["normal"]) * np.exp(-1j * pitch)
        torque = sections["forward"] * dot(poses["ahead"], poses["lever"])
        torque += sections["normal"] * dot(poses["normal"], poses["lever"])
        torque += self.run.flow.settings.flow_curvature * sections["moment"] * poses["swing"]
        force, alpha = wind * wind * radius, sections["alpha"]
        return {
            "alpha": np.arctan2(on_blade(np.sin(alpha)), on_blade(np.cos(alpha))),
            "relative_speed": wind * on_blade(sections["speed"]),
            **{name: on_blade(sections[name]) for name in ("re", "cl", "cd", "cm")},
            "tangential": force * on_blade(load.real),
            "normal": force * on_blade(load.imag),
            "moment": force * radius * on_blade(sections["moment"]),
            "torque": force * radius * on_blade(torque),
        }

    def of_a_vertical_axis(self, wind: float) -> dict[str, Floats]:
        on_blade, sections = self.on_blade, self.sections
        along = -on_blade(dot(self.undisturbed, self.poses["ahead"]))
        across = on_blade(dot(self.undisturbed, self.poses["normal"]))
        circulation, speed = on_blade(sections["circulation"]), on_blade(sections["speed"])
        return {
            "induction": -on_blade(self.induced[..., 0] / self.free_wind[..., 0]),
            "alpha_geometric": np.arctan2(across, along),
            "shed_vorticity": wind * shed_vorticity(circulation, speed, self.run.tsr),
        }

    def of_a_horizontal_axis(self) -> dict[str, Floats]:
        on_blade = self.on_blade
        axis, ahead = self.body.orientation[:, 2], unit(self.poses["lever"])
        return {
            "induction": -_ratio(on_blade(self.induced @ axis), on_blade(self.free_wind @ axis)),
            "tangential_induction": _ratio(
                on_blade(dot(self.induced, ahead)), on_blade(dot(self.undisturbed, ahead))
            ),
        }


def distribution_of(
    run: SteadyRun, rotor: Rotor, position: Floats, wind: float, outcome: Any
) -> Distribution:
    """One blade's mean loads and the rotor's, in SI units."""
    averages = _Averages(run, rotor.blades)
    blade = averages.of_both_kinds(wind, rotor.radius)
    length = rotor.radius * run.flow.body.elements["length"][: position.size]
    forces = run.coefficients(averages.sections).mean(axis=0) * (0.5 * wind * wind * rotor.area)
    torque, thrust, lateral = (averages.resampled(each) for each in forces.T)
    totals = {"rotor_torque": rotor.radius * torque, "rotor_thrust": thrust}
    if isinstance(rotor, VerticalRotor):
        blade |= averages.of_a_vertical_axis(wind)
        totals["rotor_lateral_force"] = lateral
    else:
        blade |= averages.of_a_horizontal_axis()
        totals["root_moment"] = blade["normal"] @ (length * (position - rotor.hub_radius))
    return Distribution(outcome, averages.azimuth, position, length, blade, totals)


def _ratio(induced: Floats, undisturbed: Floats) -> Floats:
    """An induction factor. It has no meaning without flow, as round a parked rotor: 0 there."""
    flowing = abs(undisturbed) > 1e-9
    return np.divide(induced, undisturbed, out=np.zeros(induced.shape), where=flowing)
