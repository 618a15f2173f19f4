"""Forces, moments and stresses in a rotor: turning, from a model's loads, and parked in a storm.

Each function gives named signals in N, N m or Pa. docs/how-to/load-cases.md says what they are.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from aero.core.arrays import Floats
from aero.core.fluid import GRAVITY, Fluid
from aero.core.units import RPM
from aero.design.cross_section import CrossSections
from aero.design.span import PIECES, Span
from aero.result.loads import Loads, periodic_at
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.vertical import VerticalRotor
from aero.simulation import Simulation

LOADS = {
    "blade_normal_force": "N",
    "blade_tangential_force": "N",
    "blade_radial_force": "N",
    "blade_bending_moment": "N m",
    "strut_force": "N",
    "root_flap_moment": "N m",
    "root_edge_moment": "N m",
    "shaft_torque": "N m",
    "tower_thrust": "N",
    "tower_lateral_force": "N",
    "tower_moment": "N m",
    "bearing_axial_force": "N",
    "bearing_radial_force": "N",
    "bearing_moment": "N m",
    "blade_stress": "Pa",
    "strut_stress": "Pa",
}

_SHAFT_DRAG = 1.2  # of a cylinder below its critical Reynolds number
_PARKED_STEP = 2.0  # degrees between the directions that are tried
_BESIDE = 1e-7  # of the blade's length: a moment jumps at a clamp, so each side has its own

Signals = dict[str, Floats]
"""By name, with time or direction as the first axis. A second axis runs over places."""


class Forces(NamedTuple):
    """The flow's forces at each instant, or in each parked position."""

    normal: Floats
    """On each piece of one blade, toward its suction side."""
    tangential: Floats
    azimuth: Floats
    """Of that blade in radians, in one column, as are `speed` and `pitch` where they change."""
    speed: Floats | float
    pitch: Floats | float
    torque: Floats
    """Of the whole rotor, as are the next two."""
    thrust: Floats
    lateral: Floats
    all_blades: Callable[[Floats], Floats]
    """Sums a signal of that one blade over all, but for the `others`."""
    others: Sequence["Forces"] = ()
    """Of the blades that do not just repeat it, as in turbulence."""

    def summed(self, of_blade: Callable[["Forces"], Floats]) -> Floats:
        return np.asarray(sum(map(of_blade, self.others), self.all_blades(of_blade(self))))


def centrifugal_force(span: Span, rpm: float) -> float:
    """The resultant on one blade, m Ω² r summed as vectors."""
    return float(abs((span.mass * span.radius) @ np.exp(1j * span.lead)) * (rpm / RPM) ** 2)


def turning(span: Span, loads: Loads) -> Forces:
    """Over one revolution, at the single operating point of `loads`."""
    azimuth, blades = loads.blade.azimuth, span.rotor.blades
    normal, tangential = (
        _at_one_instant(span, azimuth, _on_pieces(loads.length, each))
        for each in (loads.blade.normal, loads.blade.tangential)
    )
    theta, lateral = np.radians(azimuth)[:, None], loads.rotor_lateral_force

    def all_blades(one: Floats) -> Floats:
        leads = np.arange(blades) * 360 / blades
        return np.sum([periodic_at(azimuth, one, azimuth + lead) for lead in leads], axis=0)

    if lateral is None:
        lateral = all_blades(_sideways(span, normal, tangential, theta))
    speed, pitch = float(loads.performance.rpm) / RPM, np.radians(float(loads.performance.pitch))
    whole = (loads.rotor_torque, loads.rotor_thrust, lateral)
    return Forces(normal, tangential, theta, speed, pitch, *whole, all_blades)


def _sideways(span: Span, normal: Floats, tangential: Floats, theta: Floats) -> Floats:
    """The force on a horizontal-axis blade across its shaft, to the left seen from upwind."""
    right = tangential * np.cos(theta) + normal * np.sin(span.lean) * np.sin(theta)
    return np.asarray(-span.rotor.handedness * right.sum(axis=1))


def _on_pieces(lengths: Floats, per_metre: Floats) -> Floats:
    """The force on each piece at each instant. The sum over the blade is the model's own."""
    ends, cuts = np.append(0.0, np.cumsum(lengths)) / lengths.sum(), np.linspace(0, 1, PIECES + 1)
    overlap = np.diff(np.clip(cuts, ends[:-1, None], ends[1:, None]))
    return np.asarray(per_metre @ overlap * lengths.sum())


def _at_one_instant(span: Span, azimuth: Floats, forces: Floats) -> Floats:
    """A helical blade's pieces are each at their own azimuth."""
    if not np.ptp(span.lead):
        return forces
    pairs = zip(forces.T, np.degrees(span.lead), strict=True)
    return np.column_stack([periodic_at(azimuth, own, azimuth + lead) for own, lead in pairs])


def in_time(span: Span, runs: Sequence[Simulation], steps: slice) -> Forces:
    """At these steps of one run, which is given once for each blade that it has to follow."""
    run, others = runs[0], [in_time(span, [each], steps) for each in runs[1:]]
    assert run.blade is not None
    normal, tangential = (
        _on_pieces(run.blade.length, each[steps])
        for each in (run.blade.normal, run.blade.tangential)
    )
    theta, pitch = (np.radians(each[steps, None]) for each in (run.azimuth, run.pitch))
    whole = (run.torque[steps], run.thrust[steps], run.lateral_force[steps])
    speed = run.rpm[steps, None] / RPM
    return Forces(normal, tangential, theta, speed, pitch, *whole, np.asarray, others)


def peak(signal: Floats) -> float:
    """The value of largest size, with its sign."""
    return float(signal.flat[abs(signal).argmax()])


def signals(span: Span, forces: Forces) -> Signals:
    """Every load that the rotor has, in the order of `LOADS`."""
    rotor, side = span.rotor, np.hypot(forces.thrust, forces.lateral)
    found = (_vertical if isinstance(rotor, VerticalRotor) else _horizontal)(span, forces)
    found |= {"shaft_torque": forces.torque, "tower_thrust": forces.thrust}
    found |= {"tower_lateral_force": forces.lateral}
    if rotor.hub_height is not None:
        found["tower_moment"] = side * rotor.hub_height
    if rotor.blade.material is not None:
        found |= {name: stress for name, (stress, _) in stresses(span, forces).items()}
    return {name: found[name] for name in LOADS if name in found}


def _spin(span: Span, forces: Forces) -> Floats:
    return span.mass * span.radius * forces.speed**2


def _weight(span: Span) -> Floats:
    return GRAVITY * (span.mass - span.displaced)


def _vertical(span: Span, forces: Forces) -> Signals:
    assert isinstance(span.rotor, VerticalRotor)
    spin, side = _spin(span, forces), np.hypot(forces.thrust, forces.lateral)
    to_middle = np.exp(1j * (span.lead - span.lead.mean()))  # radial + i·tangential
    fluid = (-forces.normal * np.cos(span.lean) + 1j * forces.tangential) @ to_middle
    height = span.at(span.rotor.blade.height) - span.rotor.blade.height[0]
    found = {
        "blade_normal_force": fluid.real,
        "blade_tangential_force": fluid.imag,
        "blade_radial_force": fluid.real + (spin @ to_middle).real,
        "bearing_axial_force": (GRAVITY * span.rotor_mass - span.buoyancy)
        - forces.summed(lambda blade: blade.normal @ np.sin(span.lean)),
        "bearing_radial_force": side,
        "bearing_moment": side * np.average(height, weights=span.radius * np.cos(span.lean)),
    }
    if span.is_straight:
        outward = spin * np.cos(span.lean) + _weight(span) * np.sin(span.lean) - forces.normal
        cuts = np.append(np.arange(PIECES + 1), span.supports[:1] / span.length + _BESIDE)
        moment, reactions = beam(span, outward, np.append(cuts * span.length, span.supports))
        found |= {"blade_bending_moment": moment, "strut_force": reactions}
    return found


def _horizontal(span: Span, forces: Forces) -> Signals:
    assert isinstance(span.rotor, HorizontalRotor)
    normal, tangential, theta = forces[:3]
    weight, tilt = GRAVITY * span.rotor_mass - span.buoyancy, np.radians(span.rotor.tilt)
    arms = span.along + span.rotor.hub_radius

    def tipping(blade: Forces) -> Floats:
        downwind = blade.normal - _weight(span) * np.cos(blade.azimuth) * np.sin(span.lean)
        return np.asarray(downwind @ arms * np.exp(1j * blade.azimuth[:, 0]))

    return {
        "blade_normal_force": normal.sum(axis=1),
        "blade_tangential_force": tangential.sum(axis=1),
        "root_flap_moment": (normal + _spin(span, forces) * np.sin(span.lean)) @ span.along,
        "root_edge_moment": (tangential + _weight(span) * np.sin(theta)) @ span.along,
        "bearing_axial_force": forces.thrust + weight * np.sin(tilt),
        "bearing_radial_force": np.hypot(forces.lateral, weight * np.cos(tilt)),
        "bearing_moment": abs(forces.summed(tipping)),
    }


def stresses(span: Span, forces: Forces) -> dict[str, tuple[Floats, Floats]]:
    """In the blade and in its struts: the stress over [time, fibre], and each fibre's strength."""
    outward, axial, forward = _all_forces(span, forces)
    to_nodes = np.array(
        [np.interp(span.along, span.nodes, one) for one in np.eye(span.nodes.size)]
    ).T
    loads = [np.stack([outward @ to_nodes, axial @ to_nodes], axis=-1)]
    for strut in span.struts:
        spin = strut.lumped(strut.mass) * strut.radius * forces.speed**2
        lift = GRAVITY * strut.lumped(span.liquid_density * strut.sections.enclosed - strut.mass)
        loads.append(np.stack(np.broadcast_arrays(spin, lift, outward[:, :1])[:2], axis=-1))
    rope_speed = 0.0 if span.is_straight else float(np.mean(forces.speed))
    (tension, normal), *in_struts = span.frame.internal_forces(loads, rope_speed)

    places = _at_ends(span.nodes) + np.tile([1, -1], span.nodes.size - 1) * _BESIDE * span.total
    bowing, reactions = beam(span, forward, places)
    tension, normal = (each.reshape(len(forward), -1) for each in (tension, normal))
    angle = np.interp(places, span.along, span.angle) + forces.pitch
    flap = normal * np.cos(angle) - bowing * np.sin(angle)
    edge = -normal * np.sin(angle) - bowing * np.cos(angle)
    parts = [CrossSections(*map(_at_ends, span.sections)).stress(tension, flap, edge)]
    for strut, pair in zip(span.struts, in_struts, strict=True):
        support = abs(span.supports - span.nodes[strut.node]).argmin()
        sharing = sum(other.node == strut.node for other in span.struts)
        arm = _at_ends(np.linspace(strut.lengths.sum(), 0, strut.radius.size))
        tension, flap = (each.reshape(len(forward), -1) for each in pair)
        edge = np.outer(reactions[:, support] / sharing, arm)
        parts.append(CrossSections(*map(_at_ends, strut.sections)).stress(tension, flap, edge))
    parts = [part.reshape(len(forward), -1) for part in parts]
    strengths = [
        np.full(part.shape[1], member.material.strength)
        for part, member in zip(parts, span.frame.members, strict=True)
    ]
    found = {"blade_stress": (parts[0], strengths[0])}
    if span.struts:
        found["strut_stress"] = np.hstack(parts[1:]), np.concatenate(strengths[1:])
    return found


def _at_ends(at_nodes: Floats) -> Floats:
    """At both ends of each element in turn."""
    return np.repeat(at_nodes, 2, axis=0)[1:-1]


def _all_forces(span: Span, forces: Forces) -> tuple[Floats, Floats, Floats]:
    """On each piece, with its spin and weight: outward, along the shaft, and along its motion."""
    normal, spin, weight = forces.normal, _spin(span, forces), _weight(span)
    cosine, sine = np.cos(span.lean), np.sin(span.lean)
    if isinstance(span.rotor, VerticalRotor):
        return spin - normal * cosine, normal * sine - weight, forces.tangential
    outward = spin + normal * sine - weight * np.cos(forces.azimuth)
    return outward, normal * cosine, forces.tangential + weight * np.sin(forces.azimuth)


def beam(span: Span, forces: Floats, cuts: Floats) -> tuple[Floats, Floats]:
    """The bending moment at each cut, and each support's load, under the forces on the pieces.

    The beam is uniform and rests on hinges; a single support clamps it. With none, its ends hold
    it. A force F at s bends such a beam by F·|x − s|³/12 over its stiffness, and the supports
    push back so that, but for a rigid motion, the beam does not move there.
    """
    supports = span.supports if span.supports.size else np.array([0, span.total])
    arms = cuts[None, :] - span.along[:, None]
    if supports.size == 1:
        overhang = np.where(cuts <= supports[0], np.maximum(arms, 0), np.maximum(-arms, 0))
        return -forces @ overhang, forces.sum(axis=1, keepdims=True)
    rigid = np.column_stack([np.ones(supports.size), supports])
    matrix = np.block(
        [[abs(supports - supports[:, None]) ** 3, rigid], [rigid.T, np.zeros((2, 2))]]
    )
    causes = np.vstack([abs(supports[:, None] - span.along) ** 3, np.ones(PIECES), span.along])
    reactions = forces @ np.linalg.solve(matrix, causes)[: supports.size].T
    moment = reactions @ np.maximum(cuts - supports[:, None], 0) - forces @ np.maximum(arms, 0)
    return moment, reactions


def parked(span: Span, wind_speed: float, fluid: Fluid, pitch: float) -> tuple[Forces, Floats]:
    """In every position, with the nacelle's yaw in each in degrees.

    Each piece is a section in the free wind: no blade shelters another.
    """
    rotor = span.rotor
    per_blade = round(360 / _PARKED_STEP / rotor.blades) + 1
    vertical = isinstance(rotor, VerticalRotor)
    if not vertical:  # two angles are searched, and the loads change slowly with azimuth
        per_blade = 4 * -(-6 // rotor.blades)
    azimuths = np.linspace(0, 360, per_blade * rotor.blades, endpoint=False)
    yaws = np.zeros(1) if vertical else np.arange(-180, 180, _PARKED_STEP * 2.5)
    azimuth, yaw = (grid.ravel() for grid in np.meshgrid(azimuths, yaws, indexing="ij"))
    own = np.radians(azimuth)[:, None]
    theta = own + span.lead if vertical else own
    if vertical:
        across, ahead = np.sin(theta) * np.cos(span.lean), np.cos(theta)
    else:
        skew = np.radians(yaw)[:, None]
        across, ahead = np.cos(skew) * np.cos(span.lean), np.sin(skew) * np.cos(theta)
    normal, tangential = _section_forces(
        span, wind_speed * across, wind_speed * ahead, fluid, pitch
    )

    def all_blades(one: Floats) -> Floats:
        grouped = one.reshape(rotor.blades, -1)
        return np.tile(grouped.sum(axis=0), rotor.blades)

    if isinstance(rotor, VerticalRotor):
        force = all_blades(
            ((1j * normal * np.cos(span.lean) - tangential) * np.exp(-1j * theta)).sum(1)
        )
        shaft = (
            0.5 * fluid.density * wind_speed**2 * _SHAFT_DRAG * rotor.shaft_diameter * rotor.height
        )
        thrust, lateral = force.real + shaft, force.imag
    else:
        thrust = all_blades(normal @ np.cos(span.lean))
        lateral = all_blades(_sideways(span, normal, tangential, theta))
    whole = (all_blades(tangential @ span.radius), thrust, lateral)
    return Forces(normal, tangential, own, 0.0, np.radians(pitch), *whole, all_blades), yaw


def _section_forces(
    span: Span, across: Floats, ahead: Floats, fluid: Fluid, pitch: float
) -> tuple[Floats, Floats]:
    """On each piece: along the flow `across` its path, and against the flow from `ahead`."""
    speed, inflow = np.hypot(across, ahead), np.arctan2(across, ahead)
    alpha = np.degrees(inflow - span.angle) - pitch
    re = np.maximum(speed * span.chord / fluid.kinematic_viscosity, 1.0)
    cl, cd = np.empty_like(alpha), np.empty_like(alpha)
    for polar in dict.fromkeys(span.airfoil):
        own = np.array([each is polar for each in span.airfoil])
        cl[:, own], cd[:, own] = polar.coefficients(alpha[:, own], re[:, own])
    pressure = 0.5 * fluid.density * speed**2 * span.chord * span.length
    sine, cosine = np.sin(inflow), np.cos(inflow)
    return pressure * (cl * cosine + cd * sine), pressure * (cl * sine - cd * cosine)
