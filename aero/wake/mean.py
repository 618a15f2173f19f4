"""The mean wake of a rotor in steady wind: free vortices nearby, a Gaussian wake beyond."""

# ruff: noqa: RUF009

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aero.core.arrays import Floats, finite
from aero.core.errors import InputError
from aero.core.fluid import Fluid
from aero.core.jit import thread_count
from aero.core.labelled import Labelled, coordinate, quantity
from aero.core.progress import progress, watched
from aero.result.case import Case, checked
from aero.result.performance import Performance, performance_fields
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor
from aero.vawt.model import DMST
from aero.vortex.averages import distribution_of
from aero.vortex.line.model import LiftingLine
from aero.vortex.model import VortexModel, solve_point
from aero.vortex.plane.model import USE_THE_LINE, FreeVortex, is_straight
from aero.vortex.steady import SteadyRun
from aero.wake.far import RECOVERED, RECOVERIES, FarWake, check_recovery
from aero.wake.inputs import coordinates, one_point, single
from aero.wake.near import LineField, PlaneField, watch_line, watch_plane

BLEND = (3.0, 6.0)
"""Between these distances, in diameters, the far wake takes over."""
MAX_POINTS = 1_000_000
_FARTHEST = 1e6  # diameters
_ACROSS = np.linspace(-1.5, 1.5, 61).round(10)
_SHORT_ROTOR = 2.0  # height over diameter, below which the tips' flow soon reaches the mid-plane
_LOWEST = 0.9  # of the way to the ground, at which a sinking wake is followed
_WATCHING = 0.25  # of the work of a lifting line's wake, for its progress bar


def _optional(column: Any) -> Any:
    return field(default=None, metadata=column.metadata)


@dataclass(frozen=True, eq=False, kw_only=True)
class Velocity(Labelled):
    """The mean velocity at some points, from `Wake.velocity` or `Wake.profiles`.

    A plane wake has neither z nor w: those are None.

    Attributes:
        x: Metres downwind of the rotor's centre.
        y: Metres to the left of it.
        z: Metres above it.
        x_over_d: x over the diameter.
        y_over_d: y over the diameter.
        z_over_d: z over the diameter.
        u: The velocity along x, in m/s.
        v: The same along y.
        w: The same along z.
        u_over_wind: u over the wind at the rotor's centre.
        v_over_wind: The same for v.
        w_over_wind: The same for w.
    """

    x_over_d: Floats = coordinate()
    y_over_d: Floats = coordinate()
    z_over_d: Floats | None = _optional(coordinate())
    x: Floats = quantity("m")
    y: Floats = quantity("m")
    z: Floats | None = _optional(quantity("m"))
    u: Floats = quantity("m/s")
    v: Floats = quantity("m/s")
    w: Floats | None = _optional(quantity("m/s"))
    u_over_wind: Floats = quantity()
    v_over_wind: Floats = quantity()
    w_over_wind: Floats | None = _optional(quantity())


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Wake(Labelled):
    """From `mean_wake`. Its own table is the vorticity that one blade sheds along the azimuth."""

    azimuth: Floats = coordinate("deg")
    """Of the blade."""
    shed_vorticity: Floats | None = quantity("m/s")
    """The sheet's strength at mid-height, positive in the rotor's sense of rotation. None for a
    horizontal-axis rotor."""
    performance: Performance
    """Of the rotor, or with `aero.FreeVortex` of its mid-plane."""
    far: FarWake | None
    """None if the solver did not converge; the velocities and the length are then NaN."""
    warnings: tuple[str, ...]
    """One sentence for each reason to doubt the result."""
    near: PlaneField | LineField | None
    """The vortices behind `velocity`, and the frames of the animation."""

    @property
    def diameter(self) -> float:
        """Of the rotor, in m."""
        return 2 * self.performance.rotor.radius

    @property
    def planar(self) -> bool:
        """Whether the wake is known at mid-height alone."""
        return isinstance(self.performance.model, FreeVortex)

    @cached_property
    def length(self) -> float:
        """Metres from the rotor to where the wake's centre is back at 97 % of the wind for good."""
        if self.far is None:
            return np.nan
        if self.far.length >= BLEND[1] * self.diameter:
            return self.far.length
        x = np.linspace(0, BLEND[1], 301)
        return self.diameter * float(x[self.centreline(x) < RECOVERED].max(initial=0.0))

    def centreline(self, distances: ArrayLike) -> Floats:
        """The mean u over the undisturbed wind, along the wake's centre as it drifts.

        Args:
            distances: Diameters downwind of the rotor's centre.
        """
        x = finite("distances", distances) * self.diameter
        y, z = self.far.centre(x) if self.far else (0 * x, 0 * x)
        z = np.maximum(z, -_LOWEST * (self.performance.rotor.hub_height or np.inf))
        return self.velocity(x, y, z).u_over_wind / self._shear(z)

    def velocity(self, x: ArrayLike, y: ArrayLike = 0.0, z: ArrayLike = 0.0) -> Velocity:
        """The mean velocity at any points, whose coordinates broadcast together.

        Args:
            x: Metres downwind of the rotor's centre: the hub, or the axis at mid-height.
            y: Metres to the left of it, looking downwind.
            z: Metres above it. Any but 0 needs a wake of `aero.LiftingLine`.
        """
        places = np.array(coordinates(x=x, y=y, z=z))
        self._check(places)
        wind, names = self.performance.wind_speed, 2 if self.planar else 3
        flow = self._blended(places.reshape(3, -1).T).T.reshape(places.shape)
        columns: Any = {}
        for axis, (place, speed) in enumerate(zip("xyz"[:names], "uvw", strict=False)):
            columns |= {place: places[axis], f"{place}_over_d": places[axis] / self.diameter}
            columns |= {speed: flow[axis], f"{speed}_over_wind": flow[axis] / wind}
        return Velocity(**columns, notes=self.notes)

    def profiles(
        self, distances: ArrayLike, across: ArrayLike | None = None, height: float = 0.0
    ) -> Velocity:
        """The mean velocity along level lines across the wind, indexed [distance, place].

        Args:
            distances: Diameters downwind of the rotor's centre.
            across: Diameters to the left of it. From −1.5 to 1.5 unless given.
            height: Diameters above it. Any but 0 needs a wake of `aero.LiftingLine`.
        """
        x = finite("distances", distances).reshape(-1, 1)
        y = finite("across", _ACROSS if across is None else across).ravel()
        z = single("height", height)
        return self.velocity(x * self.diameter, y * self.diameter, z * self.diameter)

    def __repr__(self) -> str:
        head = f"Wake, {self.length / self.diameter:.3g} diameters long, at CT "
        head += f"{self.performance.ct:.3f} of {self.performance.rotor.name}"
        return "\n".join([head, *self.warnings, *self.notes])

    def _check(self, places: Floats) -> None:
        count, hub = places[0].size, self.performance.rotor.hub_height
        if count > MAX_POINTS:
            raise InputError(f"{count:,} points are more than the limit of {MAX_POINTS:,}.")
        if (abs(places) > _FARTHEST * self.diameter).any():
            raise InputError("A point lies more than a million diameters from the rotor.")
        if self.planar and places[2].any():
            raise InputError(f"A plane wake is known at mid-height alone. {USE_THE_LINE}")
        if hub is not None and (places[2] <= -hub).any():
            raise InputError(
                f"A point lies in the ground, which is {hub:g} m below the rotor's centre. "
                "Heights count from that centre."
            )

    def _shear(self, z: Floats) -> Floats:
        """The undisturbed wind over that at the rotor's centre."""
        hub = self.performance.rotor.hub_height or np.inf
        return np.asarray((1 + z / hub) ** self.performance.shear)

    def _blended(self, points: Floats) -> Floats:
        if self.far is None or self.near is None:
            return np.full(points.shape, np.nan)
        flow, shear = np.zeros(points.shape), self._shear(points[:, 2])
        flow[:, 0] = self.performance.wind_speed * shear * (1 - self.far.deficit(*points.T))
        ramp = np.interp(points[:, 0] / self.diameter, BLEND, (1.0, 0.0))
        close = ramp > 0
        mirror = np.array([1, self.performance.rotor.handedness, 1])
        near = mirror * self.near.induced(mirror * points[close])
        near[:, 0] += self.near.wind * shear[close]
        flow[close] += (ramp * ramp * (3 - 2 * ramp))[close, None] * (near - flow[close])
        return flow


def mean_wake(
    rotor: Rotor,
    wind_speed: float,
    tsr: float | None = None,
    *,
    rpm: float | None = None,
    pitch: float = 0.0,
    ti: float = 0.0,
    shear: float = 0.0,
    yaw: float = 0.0,
    tilt: float = 0.0,
    fluid: Fluid | None = None,
    blockage: float = 0.0,
    recovery: str = "rotor",
    model: VortexModel | None = None,
) -> Wake:
    """The mean flow round and behind a rotor, at one operating point.

    Up to three diameters downwind it is that of the model's vortices, and from six on that of
    `FarWake`.

    Args:
        rotor: From `aero.load_rotor`.
        wind_speed: In m/s, at the rotor's centre.
        tsr: The tip-speed ratio.
        rpm: The rotor's speed, in place of `tsr`.
        pitch: Degrees, added to the blade's own.
        ti: The wind's turbulence intensity, as a fraction. The far wake depends on it.
        shear: The exponent of a power-law wind profile. The rotor needs a hub height.
        yaw: Degrees between the wind and a horizontal axis.
        tilt: Degrees by which a vertical axis leans downwind.
        fluid: `aero.AIR`, `aero.WATER` or an `aero.Fluid`. By default the rotor's own, or air.
        blockage: Rotor area over channel area.
        recovery: "rotor", "ambient" or "breakdown", as for `FarWake`.
        model: `aero.FreeVortex()` unless given: the mid-plane of a vertical-axis rotor.
            `aero.LiftingLine()` gives every height for any rotor, and takes shear, yaw and tilt.
            Its `wake_length` counts as at least 6 here.

    Returns:
        The wake, which gives its length and the velocity at any point.

    Example:
        >>> line = aero.LiftingLine(steps=24, elements=8)
        >>> wake = aero.wake.mean_wake(aero.load_rotor("delft-h"), 9.3, 4, ti=0.05, model=line)
        >>> middle, above = wake.velocity(x=2.0, z=[0.0, 1.0]).u
        >>> bool(middle < 9.3 < above)
        True
    """
    check_recovery(recovery)
    if isinstance(model, LiftingLine):
        model = replace(model, wake_length=max(model.wake_length, BLEND[1]))
    speeds = {"wind_speed": wind_speed, "tsr": tsr, "rpm": rpm}
    flow = {"pitch": pitch, "ti": ti, "shear": shear, "yaw": yaw, "tilt": tilt}
    case, model = one_point(rotor, model, fluid, **speeds, **flow, blockage=blockage)
    wind, near, shed = case.given["wind_speed"], None, None
    with progress("Wake", 1 + _WATCHING, show=model.costly and watched()) as advance:
        run, outcome = solve_point(model, rotor, case.points[0], thread_count(), advance)
        if np.isfinite(outcome["ct"]):
            watch = watch_plane if run.flow.body.planar else watch_line
            with run.flow.on_threads(thread_count()):
                near = watch(run, wind, lambda share: advance(_WATCHING * share))
    outcomes = checked(case, case.points, np.array([outcome]))
    performance, far = Performance(**performance_fields(case, outcomes)), None
    if performance.converged and np.isfinite(force := _open_force(run, case)).all():
        diameter, (ct, cy, cz) = 2 * rotor.radius, force
        height = rotor.area / diameter if rotor.kind == "vawt" else None
        far = FarWake(
            ct=ct, ti=case.given["ti"], diameter=diameter, height=height, recovery=recovery,
            cy=rotor.handedness * cy, cz=cz,
        )  # fmt: skip
    azimuth = run.azimuth
    if isinstance(rotor, VerticalRotor):
        loads, middle = (
            distribution_of(run, rotor, wind, outcome),
            rotor.blade.height[[0, -1]].mean(),
        )
        sheet = [np.interp(middle, loads.position, row) for row in loads.sections["shed_vorticity"]]
        azimuth, shed = loads.azimuth, np.array(sheet) * (1 if near else np.nan)
    return Wake(
        azimuth=np.degrees(azimuth).round(10),
        shed_vorticity=shed,
        performance=performance,
        far=far,
        near=near,
        notes=performance.notes + (_length_notes(far) if far else ()),
        warnings=(*performance.warnings, *(far.warnings if far else ()), *_doubts(run, case)),
    )


def _open_force(run: SteadyRun, case: Case) -> Floats:
    """The coefficients along x, y and z, as in open flow. A plane wake is left straight."""
    body, rotor = run.flow.body, case.rotor
    force = np.array(run.revolutions)["force"].sum(axis=2).mean(axis=(0, 1)) * 2 / body.frontal_area
    if body.planar and isinstance(rotor, VerticalRotor):
        thrust = force[0] if is_straight(rotor) else DMST().solve(rotor, case.points)["ct"][0]
        force = np.array([thrust, 0.0, 0.0])
    return np.asarray(force / run.wind**2)


def _doubts(run: SteadyRun, case: Case) -> list[str]:
    rotor: Any = case.rotor
    planar, slenderness = run.flow.body.planar, rotor.area / (2 * rotor.radius) ** 2
    doubts = {
        f"The rotor is short (H/D = {slenderness:.2g}). Flow round its tips refills the near wake "
        "sooner than a plane model shows: trust it for the first diameter or two, or use the "
        "lifting line.": planar and slenderness < _SHORT_ROTOR,
        "The blades are not straight. CP, CT and the near wake are those of the middle section "
        "alone; the far wake takes the whole rotor's thrust from the DMST.": (
            planar and not is_straight(rotor)
        ),
        "The hub and nacelle are left out, so that the near wake has a jet along the shaft's "
        "line which a real one lacks. Do not rely on it inside half the radius.": (
            rotor.kind == "hawt"
        ),
        "Blockage acts as a faster wind on the rotor and its near wake. The walls themselves are "
        "not modelled, and the far wake is that of open flow.": case.given["blockage"] > 0,
    }
    return [text for text, applies in doubts.items() if applies]


def _length_notes(far: FarWake) -> tuple[str, ...]:
    lengths = [replace(far, recovery=name).length / far.diameter for name in RECOVERIES]
    if max(lengths) < max(BLEND[1], min(lengths) + 1):
        return ()
    return (
        "The wake's length is uncertain: {:.0f} diameters with the rotor's own turbulence "
        "(recovery 'rotor'), {:.0f} with the wind's alone ('ambient'), and {:.0f} as fitted to "
        "plane simulations ('breakdown').".format(*lengths),
    )
