"""The loads of a settled run along the blade and round the revolution."""

import math
from typing import Any

import numpy as np

from aero.core.arrays import Floats
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor
from aero.solver import Distribution
from aero.solver.blade import shed_vorticity
from aero.vortex.body import dot, unit
from aero.vortex.flow import Instant
from aero.vortex.steady import SteadyRun


class _Averages:
    """The revolutions of a run, as means over them and over the blades."""

    def __init__(self, run: SteadyRun) -> None:
        self.run, self.body = run, run.flow.body
        self.sections = np.array(run.revolutions)
        self.poses = self.body.poses(run.azimuth, run.tsr)[1]
        first = run.flow.settling.first_azimuth % 1
        self.azimuth = (np.arange(run.azimuth.size) + first) * (2 * math.pi / run.azimuth.size)
        places = self.poses["place"]
        self.free_wind = run.flow.inflow.velocity(places, Instant(0.0, 0.0, 0.0, 1.0)) + 0 * places
        self.undisturbed = self.free_wind - self.poses["velocity"]
        # A channel's faster wind counts as induced.
        self.induced = self.sections["induced"] + (run.wind - 1) * self.free_wind

    def resampled(self, values: Floats, lead: float = 0.0) -> Floats:
        at = self.run.azimuth + lead
        return np.asarray(np.interp(self.azimuth, at, values, period=2 * math.pi))

    def on_blade(self, values: Floats) -> Floats:
        """From [revolution, step, element] to [each station's own azimuth, station]."""
        mean = np.broadcast_to(values, self.sections.shape).mean(axis=0)
        leads = self.body.stations["lead"][: self.body.starts[self.body.blades]]
        each = [self.resampled(mean[:, i], lead) for i, lead in enumerate(leads)]
        return np.asarray(
            np.reshape(each, (self.body.blades, -1, self.azimuth.size)).mean(axis=0).T
        )

    def of_both_kinds(self, wind: float, radius: float) -> dict[str, Floats]:
        sections, poses, body, on_blade = self.sections, self.poses, self.body, self.on_blade
        pitch = body.stations["pitch"] + body.scheduled_pitch(self.run.azimuth, body.stations)[0]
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
        at_mount = self.free_wind - self.run.tsr * self.poses["lever"]
        along = -on_blade(dot(at_mount, self.poses["ahead"]))
        across = on_blade(dot(at_mount, self.poses["normal"]))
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


def distribution_of(run: SteadyRun, rotor: Rotor, wind: float, outcome: Any) -> Distribution:
    """One blade's mean loads and the rotor's, in SI units."""
    averages, radius, position = _Averages(run), run.flow.body.radius, run.flow.body.places
    blade = averages.of_both_kinds(wind, radius)
    length = radius * run.flow.body.elements["length"][: position.size]
    forces = run.coefficients(averages.sections).mean(axis=0) * (0.5 * wind * wind * rotor.area)
    torque, thrust, lateral = (averages.resampled(each) for each in forces.T)
    totals = {"rotor_torque": radius * torque, "rotor_thrust": thrust}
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
