"""A rotor's mid-plane at constant speed in steady wind: its motion, and its settled loads."""

import math
from typing import Any, NamedTuple

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, Records
from aero.core.errors import InputError
from aero.core.jit import entry
from aero.rotor.elements import mid_plane
from aero.rotor.vertical import VerticalRotor
from aero.solver import Distribution
from aero.solver.blade import shed_vorticity
from aero.solver.blockage import open_speed_ratio
from aero.vortex.plane.blade import POSE
from aero.vortex.plane.marching import Flow

_SCHEDULE_AZIMUTH = np.linspace(0, 2 * math.pi, 1441)

# Times are in radii of the wind's path.
LEAD_IN = 80.0
"""By this time the starting vortices have left, and the tail has formed."""
LEAD_IN_STEPS = 36
SLOW_TSR = 1.5
"""Below it, the wind limits the time step and not the blade."""
HIGH_THRUST = 0.96
"""Where momentum theory ends. A plane wake then sheds like a bluff body's, and is never steady."""
_MOST_REVOLUTIONS = 3000
_LEAST_AVERAGE = 48.0
_LONGEST_AVERAGE = 600.0
_PATIENCE = 120.0  # after so long an average, a rotor at high thrust gets a wider tolerance
_WIDER = 4.0
_BLOCKAGE_MEMORY = 8.0
CREEP = 0.1  # a slower rotor is led round at this λ, with the blade speed of its own


class BladeLoads(NamedTuple):
    """Over [step, blade], per unit density and span."""

    tangential: Floats
    normal: Floats
    torque: Floats
    thrust: Floats
    lateral: Floats


class Plane:
    """A rotor's mid-plane, in units of its radius there."""

    def __init__(self, rotor: VerticalRotor, pitch: float) -> None:
        self.elements = mid_plane(rotor)
        cut = self.elements[0]
        self.radius = float(cut["radius"])
        if rotor.blades * cut["chord"] >= 2 * math.pi * self.radius:
            raise InputError(
                f"The blades of {rotor.name} overlap at mid-height, where the free-vortex model "
                "solves the flow. Check blade.chord and blades."
            )
        self.span = rotor.area / (2 * self.radius)
        """The height over which the plane's loads are drawn out."""
        self.chord, self.mount = float(cut["chord"]) / self.radius, float(cut["mount"])
        self.polar: Polar = rotor.polars[cut["polar"]]
        self.leads = 2 * math.pi * np.arange(rotor.blades) / rotor.blades
        self._pitch = pitch + float(cut["pitch"])
        self._schedule = None
        if rotor.pitch_schedule:
            added, rate = rotor.pitch_schedule.at(_SCHEDULE_AZIMUTH)
            self._schedule = added, rate, np.gradient(rate, _SCHEDULE_AZIMUTH)

    def pitch(self, azimuth: Floats) -> tuple[Floats | float, ...]:
        """Pitch and its first two derivatives along the azimuth."""
        if self._schedule is None:
            return self._pitch, 0.0, 0.0
        within = azimuth % (2 * math.pi)
        added, rate, bend = (np.interp(within, _SCHEDULE_AZIMUTH, row) for row in self._schedule)
        return self._pitch + added, rate, bend

    def poses(self, azimuth: Floats, spin: float) -> Records:
        """For each of the first blade's azimuths, a row of all blades."""
        own = azimuth[:, None] + self.leads
        pitch, rate, bend = self.pitch(own)
        poses = np.empty(own.shape, POSE)
        poses["heading"], poses["turning"] = own - pitch, spin * (1 - rate)
        # In the complex plane: from the axis to the mount point, and on to mid-chord.
        arm = 1j * np.exp(1j * own)
        offset = (0.5 - self.mount) * self.chord * np.exp(1j * poses["heading"])
        place, velocity = arm + offset, 1j * spin * (arm + offset * (1 - rate))
        acceleration = -spin * spin * (arm + offset * ((1 - rate) ** 2 + 1j * bend))
        poses["x"], poses["y"] = place.real, place.imag
        poses["u"], poses["v"] = velocity.real, velocity.imag
        poses["du"], poses["dv"] = acceleration.real, acceleration.imag
        return poses

    def loads(self, azimuth: Floats, sections: Records, flow_curvature: bool) -> BladeLoads:
        own = azimuth[:, None] + self.leads
        pitch, rate, _ = self.pitch(own)
        # Tangential + i·normal (inward), and then thrust + i·lateral.
        force = (sections["forward"] + 1j * sections["normal"]) * np.exp(-1j * pitch)
        fixed = -force * np.exp(1j * own)
        # A moment drives the rotor only where the turning that it works against is modelled.
        torque = force.real + flow_curvature * sections["moment"] * (1 - rate)
        return BladeLoads(force.real, force.imag, torque, fixed.real, fixed.imag)


class Revolution(NamedTuple):
    """Over the first blade's azimuth; the loads are those of `Plane.loads`."""

    azimuth: Floats
    sections: Records
    shaft: Floats
    means: Floats
    """CQ, CT and CY."""


@entry
def speed_up(thrust: float, blockage: float) -> float:
    return open_speed_ratio(thrust, blockage)


class SteadyRun:
    def __init__(self, plane: Plane, flow: Flow, tsr: float, blockage: float) -> None:
        self.plane, self.flow, self.tsr = plane, flow, tsr
        self.period = 2 * math.pi / max(tsr, CREEP)
        self.wind = 1.0
        """That of the open flow in which the rotor works as it does in its channel."""
        self._blockage, self._thrust, self._last_step = blockage, 0.0, 0.0

    def settle(self, steps: int, least: int, tolerance: float) -> list[Revolution] | None:
        """The revolutions to average over, or None if their means do not settle."""
        least = max(least, self.revolutions_in(_LEAST_AVERAGE), 4)
        most = min(max(self.revolutions_in(_LONGEST_AVERAGE), 4 * least), _MOST_REVOLUTIONS)
        if least > most:
            return None
        for _ in range(self.revolutions_in(LEAD_IN)):
            self.revolve(LEAD_IN_STEPS)
        self.revolve(steps)
        kept: list[Revolution] = []
        for done in range(most):
            kept.append(self.revolve(steps))
            if len(kept) > least and done % 3 == 0:  # what remains of the start leaves the mean
                del kept[0]
            if not self.flow.sound:
                break
            if len(kept) >= least and self._has_settled(kept, tolerance):
                return kept
        return None

    def revolutions_in(self, time: float) -> int:
        return math.ceil(time / self.period)

    def course(self, steps: int) -> tuple[Floats, Floats, Records]:
        """Azimuths, and what `Flow.advance` takes, for the next revolution."""
        count = steps * math.ceil(SLOW_TSR / max(self.tsr, CREEP))
        azimuth = (np.arange(count) + 0.5) * (2 * math.pi / count)
        step = self.period / count
        instants = np.tile([step, self.wind, 0.0], (count, 1))
        instants[0, 0], self._last_step = 0.5 * (step + self._last_step), step
        return azimuth, instants, self.plane.poses(azimuth, self.tsr)

    def revolve(self, steps: int) -> Revolution:
        azimuth, instants, poses = self.course(steps)
        sections, shaft = self.flow.advance(instants, poses)
        loads = self.plane.loads(azimuth, sections, self.flow.setup.flow_curvature)
        totals = loads.torque.sum(), loads.thrust.sum() + shaft.sum(), loads.lateral.sum()
        means = np.array(totals) / azimuth.size
        if self._blockage and self.flow.sound:
            share = min(self.period / _BLOCKAGE_MEMORY, 1.0)
            self._thrust += share * (means[1] / self.wind**2 - self._thrust)
            self.wind = speed_up(self._thrust, self._blockage)
        return Revolution(azimuth, sections, shaft, means)

    def _has_settled(self, revolutions: list[Revolution], tolerance: float) -> bool:
        """CP and CT show neither a drift between halves nor a scatter between quarters."""
        history = np.array([each.means[:2] for each in revolutions]) * (max(self.tsr, 1.0), 1.0)
        mean = history.mean(axis=0)
        if mean[1] > HIGH_THRUST * self.wind**2 and len(history) * self.period > _PATIENCE:
            tolerance *= _WIDER
        quarters = np.array([part.mean(axis=0) for part in np.array_split(history, 4)])
        drift = abs(quarters[2:].mean(axis=0) - quarters[:2].mean(axis=0))
        allowed = tolerance * np.maximum(abs(mean), 1.0) * (1, 2)
        return bool((np.maximum(drift, quarters.std(axis=0, ddof=1)) < allowed).all())


def distribution_of(
    run: SteadyRun, revolutions: list[Revolution], wind: float, outcome: Any
) -> Distribution:
    plane, azimuth = run.plane, revolutions[0].azimuth
    sections = np.array([each.sections for each in revolutions])
    loads = plane.loads(azimuth, sections, run.flow.setup.flow_curvature)

    def round_the_ring(values: Floats) -> Floats:
        """The mean over revolutions and blades, each at its own azimuth, as one station."""
        blades = zip(plane.leads, values.mean(axis=0).T, strict=True)
        shifted = [
            np.interp(azimuth - lead, azimuth, own, period=2 * np.pi) for lead, own in blades
        ]
        return np.asarray(np.mean(shifted, axis=0)[:, None])

    force = wind * wind * plane.radius
    speed = wind * round_the_ring(sections["speed"])
    circulation = wind * plane.radius * round_the_ring(sections["circulation"])
    undisturbed = (run.tsr + np.exp(1j * azimuth)) * np.exp(-1j * plane.pitch(azimuth)[0])
    blade = {
        "induction": 1 - round_the_ring(sections["u"]),
        "alpha": np.angle(round_the_ring(np.exp(1j * sections["alpha"]))),
        "alpha_geometric": np.angle(undisturbed)[:, None],
        "relative_speed": speed,
        **{name: round_the_ring(sections[name]) for name in ("re", "cl", "cd", "cm")},
        "tangential": force * round_the_ring(loads.tangential),
        "normal": force * round_the_ring(loads.normal),
        "moment": force * plane.radius * round_the_ring(sections["moment"]),
        "torque": force * plane.radius * round_the_ring(loads.torque),
        "shed_vorticity": shed_vorticity(circulation, speed, run.tsr * wind / plane.radius),
    }
    shaft = np.array([each.shaft for each in revolutions])
    totals = {
        "rotor_torque": plane.radius * loads.torque.sum(axis=-1),
        "rotor_thrust": loads.thrust.sum(axis=-1) + shaft,
        "rotor_lateral_force": loads.lateral.sum(axis=-1),
    }
    rotor = {name: force * plane.span * total.mean(axis=0) for name, total in totals.items()}
    height, length = plane.elements["place"].copy(), np.array([plane.span])
    return Distribution(outcome, azimuth, height, length, blade, rotor)
