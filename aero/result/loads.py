"""Loads along azimuth, height and span."""

# ruff: noqa: RUF009

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aero.airfoil.pressure import Pressure, surface_pressure
from aero.core.arrays import Bools, Floats, Ints, Records, finite, number, within
from aero.core.errors import InputError, did_you_mean
from aero.core.fluid import Fluid
from aero.core.labelled import Labelled, coordinate, quantity
from aero.core.limits import MAX_GRID_POINTS
from aero.result import cavitation, gusts
from aero.result.case import Case, checked, make_case
from aero.result.error_bar import SOLVED, response
from aero.result.keywords import Conditions
from aero.result.performance import Performance, performance_fields
from aero.result.perturbed import FORCES
from aero.rotor.kinds import Rotor
from aero.solver import Distribution, Flag, Model
from aero.solver.conditions import CONDITIONS, takes_conditions

_POINT_INPUTS = tuple(name for name, each in CONDITIONS.items() if each.for_models)
_ANGLES = ("alpha", "alpha_geometric")
_FORCES = ("tangential", "normal", "moment", "torque")
_WHOLE_ROTOR = ("rotor_torque", "rotor_thrust", "rotor_lateral_force", "root_moment")
_TOTALS = (*_WHOLE_ROTOR, "torque_ripple", "cavitation_margin")
_HELIX_NOTE = (
    "Each section's azimuth is its own, so a helical blade's sections at one azimuth are not at "
    "one instant. The whole rotor's loads allow for that."
)
QUARTILES = {"windward": -45.0, "upwind": 45.0, "leeward": 135.0, "downwind": 225.0}  # starts


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Sections(Labelled):
    """The flow at one blade's sections and their loads per metre of blade.

    The last axes run along `azimuth`, along the stations (`height` or `radius`), or along both in
    that order. Any axes before them are those of the operating points. What does not apply to
    the rotor's kind is None.
    """

    azimuth: Floats = coordinate("deg")
    """Of the section itself, also on a helical blade."""
    height: Floats = coordinate("m")
    """Of the stations of a vertical blade."""
    radius: Floats = coordinate("m")
    """Of the stations, from the axis."""
    alpha: Floats = quantity("deg")
    """The angle of attack that the section experiences."""
    alpha_geometric: Floats = quantity("deg")
    """Vertical axis: the angle of attack without induction."""
    induction: Floats = quantity()
    """The share by which the wind is slowed at the blade."""
    tangential_induction: Floats = quantity()
    """Horizontal axis: the swirl at the blade, over the blade's own speed."""
    relative_speed: Floats = quantity("m/s")
    """Of the flow that the section meets."""
    re: Floats = quantity()
    """The Reynolds number on that speed and the chord."""
    cl: Floats = quantity()
    """The lift coefficient."""
    cd: Floats = quantity()
    """The drag coefficient."""
    cm: Floats = quantity()
    """The coefficient of the pitching moment."""
    tangential: Floats = quantity("N/m")
    """The force along the blade's motion, positive where it drives."""
    normal: Floats = quantity("N/m")
    """The force toward a vertical axis, or downwind on a horizontal one."""
    moment: Floats = quantity("N m/m")
    """Pitching."""
    torque: Floats = quantity("N m/m")
    """About the shaft."""
    shed_vorticity: Floats = quantity("m/s")
    """Vertical axis: the circulation shed for each metre of flow that passes the blade."""
    section_margin: Floats = quantity()
    """Given a `depth`: the cavitation number plus the section's lowest pressure coefficient."""
    performance: Performance
    """The whole rotor's means at the same operating points."""
    axes: tuple[str, ...]
    """The names of the last axes."""
    depth: float | None = None
    """In m, if it was given."""

    def error(self, name: str) -> Floats:
        """One standard deviation of a field, in its unit and shape.

        The first call solves the points five times more. docs/theory/error-bars.md has the method.

        Args:
            name: Such as "normal", "alpha", "rotor_torque" or "torque_ripple", or a field of
                `performance`.
        """
        own = [n for n in (*SECTION_QUANTITIES, *_TOTALS) if getattr(self, n, None) is not None]
        if name not in own:
            if isinstance(name, str) and name in self.performance.units:
                return self.performance.error(name)
            hint = did_you_mean(str(name), own) or f" Try one of {', '.join(own)}."
            raise InputError(f"These loads have no error of {name!r:.40}.{hint}")
        moving = (*SOLVED, "force" if name in FORCES else "torque")
        under = partial(self._under, name=name)
        value = getattr(self, name)
        return response(self.performance, under, value, moving, stand_in=False).error

    def _under(self, model: Model, name: str, whole_blade: bool = False) -> Floats:
        """A field, as a perturbed model gives it."""
        case, key = self.performance._case._replace(model=model), getattr(model, "probe", None)
        if key not in self._probes:
            self._probes[key] = _solved(case, self.depth)
        whole = self._probes[key]
        if name == "cavitation_margin":
            return np.asarray(self._under(model, "section_margin", whole_blade=True).min((-2, -1)))
        if name == "torque_ripple":
            return ripple(self._under(model, "rotor_torque"))
        values = _presented(case, whole, name)
        station = "height" if case.rotor.kind == "vawt" else "radius"
        for axis in () if name in _TOTALS or whole_blade else {"azimuth", station} - {*self.axes}:
            along, place = np.degrees(whole.azimuth), getattr(self, axis)
            along = along if axis == "azimuth" else whole.position
            values = _cut(values, axis, along, None if place.ndim else float(place))
        return np.asarray(values)

    @cached_property
    def _probes(self) -> dict[Any, Distribution]:
        return {}

    @property
    def converged(self) -> Bools:
        return self.performance.converged

    @property
    def in_range(self) -> Bools:
        return self.performance.in_range

    @property
    def flags(self) -> Ints:
        return self.performance.flags

    @property
    def reasons(self) -> Any:
        """Each operating point's flags, in words."""
        return self.performance.reasons

    @property
    def tangential_coefficient(self) -> Floats:
        """`tangential` over ½ρU²c, for the undisturbed wind U and the section's chord c."""
        return self.tangential / self._force_scale()

    @property
    def normal_coefficient(self) -> Floats:
        """`normal` over ½ρU²c."""
        return self.normal / self._force_scale()

    def _force_scale(self) -> Floats:
        point, station = self.performance, "radius" if self.height is None else "height"
        blade = point.rotor.blade
        chord = np.interp(getattr(self, station), getattr(blade, station), blade.chord)
        wind = np.asarray(point.wind_speed)[(..., *[None] * len(self.axes))]
        return 0.5 * point.fluid.density * wind**2 * chord

    @property
    def place(self) -> str:
        """Where on the blade, or when in the revolution, in words."""
        if len(self.axes) == 2:
            return "whole blade"
        if self.axes == ("azimuth",):
            station = "radius" if self.height is None else "height"
            return f"at {station} {getattr(self, station):.4g} m"
        return "mean of a revolution" if self.azimuth.ndim else f"at azimuth {self.azimuth:g}°"

    def __repr__(self) -> str:
        along = f"along {' and '.join(self.axes)}, {self.place}"
        return f"{type(self).__name__}({along}) of {self.performance!r}"

    def _arrays(self) -> dict[str, NDArray[Any]]:
        spread = (..., *[None] * len(self.axes))
        arrays = {
            name: np.asarray(getattr(self.performance, name))[spread] for name in _POINT_INPUTS
        }
        arrays = {name: a for name, a in arrays.items() if a.size > 1 and np.ptp(a) > 0}
        grids = np.meshgrid(*[getattr(self, name) for name in self.axes], indexing="ij")
        arrays.update(zip(self.axes, grids, strict=True))
        arrays.update(
            {n: getattr(self, n) for n in SECTION_QUANTITIES if getattr(self, n) is not None}
        )
        arrays.update(self._extra_columns())
        return dict(zip(arrays, np.broadcast_arrays(*arrays.values()), strict=True))

    def _extra_columns(self) -> dict[str, Floats]:
        return {}

    def _coordinates(self) -> list[str]:
        return [*self.axes, *_POINT_INPUTS]

    @property
    def units(self) -> dict[str, str]:
        return {name: self.performance.units[name] for name in _POINT_INPUTS} | super().units


SECTION_QUANTITIES = tuple(
    name
    for name, column in Sections.__dataclass_fields__.items()
    if column.metadata.get("coordinate") is False
)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Loads(Sections):
    """One line through the blade's loads, the whole of them in `blade`, and the rotor's.

    Vertical axis: `alpha` and its like run along `azimuth`, at the middle of the blade.
    Horizontal axis: they run along `radius`, and are means over a revolution.
    `at` gives any other line.
    """

    blade: Sections
    """Every section, indexed [azimuth, station]."""
    length: Floats
    """Metres of blade that each station of `blade` stands for: loads × length sum to a blade's."""
    rotor_torque: Floats = quantity("N m")
    """Of all blades, less all losses, along the first blade's `azimuth`, as are the next three."""
    rotor_thrust: Floats = quantity("N")
    """Of the whole rotor."""
    rotor_lateral_force: Floats = quantity("N")
    """Of the whole rotor, to the left looking downwind."""
    root_moment: Floats = quantity("N m")
    """Flapwise, of one blade of a horizontal-axis rotor."""
    torque_ripple: Floats
    """Half the range of `rotor_torque` over the size of its mean."""
    quartile_shares: dict[str, Floats]
    """Vertical axis: the share of the blades' work done windward, upwind, leeward and downwind."""
    cavitation_margin: Floats
    """Given a `depth`: the least `section_margin` on the whole blade, for each operating point.
    Below 0 the blade cavitates, and the point is flagged."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self.length.setflags(write=False)

    def at(
        self,
        *,
        azimuth: float | None = None,
        height: float | None = None,
        radius: float | None = None,
    ) -> Sections:
        """The line along the blade at one azimuth, or along the azimuth at one height or radius.

        Args:
            azimuth: In degrees.
            height: In m, on a vertical blade.
            radius: In m, on a horizontal-axis blade.
        """
        wanted = {"azimuth": azimuth, "height": height, "radius": radius}
        given = {name: value for name, value in wanted.items() if value is not None}
        if len(given) != 1 or not given.keys() <= {*self.blade.axes}:
            raise InputError(f"Give one of {' and '.join(self.blade.axes)} for this rotor.")
        ((name, value),) = given.items()
        if finite(name, value).ndim:
            raise InputError(f"{name} must be one number. `blade` holds all sections.")
        return Sections(**line_fields(self.blade, name, value))

    def pressure(self, azimuth: float, station: float | None = None) -> Pressure:
        """The pressure coefficient round one section of the blade, on its relative speed.

        It is the potential flow that has the moving section's lift, as in `Polar.pressure`. So it
        shows neither a laminar bubble nor the passage of a stall vortex.

        Args:
            azimuth: In degrees.
            station: The section's height on a vertical blade, or its radius on a horizontal-axis
                one, in m. By default the blade's middle.

        Returns:
            `x` in chords, and along it the coefficients `upper` and `lower`.
        """
        line, name = self.at(azimuth=azimuth), self.blade.axes[1]
        blade = self.performance.rotor.blade
        places = getattr(blade, name)
        station = places[[0, -1]].mean() if station is None else number("station", station)
        section = line_fields(line, name, station)
        polar = blade.airfoil[abs(places - station).argmin()]
        if polar.shape is None:
            raise InputError(
                f"{polar.name} is a table with no outline, so its pressure is unknown."
            )
        return surface_pressure(polar.shape, section["alpha"], section["cl"], section["cd"])

    def _extra_columns(self) -> dict[str, Floats]:
        if self.axes != ("azimuth",):
            return {}
        names = ("rotor_torque", "rotor_thrust", "rotor_lateral_force")
        return {name: getattr(self, name) for name in names}


def line_fields(blade: Sections, name: str, value: float | None) -> dict[str, Any]:
    """The fields of `blade` where coordinate `name` has `value`; None is the azimuthal mean."""
    if name != "azimuth":
        rotor: Any = blade.performance.rotor
        ends = rotor.blade.height[[0, -1]] if name == "height" else (rotor.hub_radius, rotor.radius)
        within(name, value, *ends)  # type: ignore[arg-type]
    fields = {key: getattr(blade, key) for key in Sections.__dataclass_fields__}
    for key in SECTION_QUANTITIES:
        if fields[key] is not None:
            fields[key] = _cut(fields[key], name, getattr(blade, name), value)
    if value is not None:
        fields[name] = np.float64(value)
    return fields | {"axes": tuple(axis for axis in blade.axes if axis != name)}


def _cut(values: Floats, axis: str, along: Floats, place: float | None) -> Floats:
    """Of values over [..., azimuth, station], at a place `along` one axis."""
    if place is None:
        return values.mean(axis=-2)
    if axis == "azimuth":
        return periodic_at(along, np.swapaxes(values, -1, -2), np.array([place]))[..., 0]
    index = float(np.interp(place, along, np.arange(along.size)))
    below, above, share = int(index), math.ceil(index), index % 1
    return values[..., below] * (1 - share) + values[..., above] * share


@takes_conditions
def loads(
    rotor: Rotor,
    wind_speed: ArrayLike,
    tsr: ArrayLike | None = None,
    *,
    rpm: ArrayLike | None = None,
    fluid: Fluid | None = None,
    gusts: bool = False,
    model: Model | None = None,
    depth: float | None = None,
    **conditions: Unpack[Conditions],
) -> Loads:
    """The flow at a blade and its loads, over a revolution and along the blade.

    Args:
        rotor: From `aero.load_rotor`.
        wind_speed: The mean wind in m/s, at the hub or at the middle of a vertical blade.
        tsr: Tip-speed ratio λ, on the largest radius. Give this or `rpm`.
        rpm: Rotor speed in revolutions a minute.
        fluid: `aero.AIR`, `aero.WATER` or an `aero.Fluid`. By default the rotor's own, or air.
        gusts: Give each quantity as its mean over the gusts, which is not its extreme.
        model: As in `aero.performance`.
        depth: In water, metres from the surface down to the hub or to the middle of a vertical
            blade. With it the result has a `cavitation_margin`.
        **conditions: The other operating conditions, such as `pitch`, `ti`, `shear` and `yaw`.

    Returns:
        Angles in degrees and forces in N for each metre of one blade. `alpha`, `cl`, `tangential`
        and their like run along `azimuth` at mid-height for a vertical-axis rotor, and along
        `radius` for a horizontal-axis one. `blade` holds them over both; `at` gives other lines.

    Example:
        >>> loads = aero.loads(aero.load_rotor("delft-h"), wind_speed=9.3, tsr=4)
        >>> loads.at(azimuth=90).axes
        ('height',)
    """
    speeds: dict[str, Any] = {"wind_speed": wind_speed, "tsr": tsr, "rpm": rpm}
    return distribute(make_case(rotor, model, fluid, gusts, **speeds, **conditions), depth)


def _solved(case: Case, depth: float | None) -> Distribution:
    """With a first axis over the points."""
    if not len(case.points):
        raise InputError("loads needs an operating point, but an input is empty.")
    first = _one_point(case, 0)
    if len(case.points) * first.sections["alpha"].size > MAX_GRID_POINTS:
        raise InputError(
            f"The loads at {len(case.points):,} operating points are more than the limit of "
            f"{MAX_GRID_POINTS:,} sections in one call. Split them up."
        )
    whole = _stacked([first, *(_one_point(case, i) for i in range(1, len(case.points)))])
    if depth is not None:
        whole.sections["section_margin"] = cavitation.section_margins(case, whole, depth)
    return whole


def _presented(case: Case, whole: Distribution, name: str) -> Any:
    """In the user's units and shape; None if this rotor has no such quantity."""
    values = (whole.rotor if name in _WHOLE_ROTOR else whole.sections).get(name)
    if values is None:
        return None
    scale = 180 / np.pi if name in _ANGLES else 1.0
    values = values * (case.fluid.density if name in _FORCES + _WHOLE_ROTOR else scale)
    values[np.isnan(whole.outcome["cq"])] = np.nan
    return values.reshape(case.shape + values.shape[1:])


def distribute(case: Case, depth: float | None = None) -> Loads:
    depth = None if depth is None else cavitation.checked_depth(case, depth)
    whole = _solved(case, depth)
    margin: Any = None
    if depth is not None:
        margin = _presented(case, whole, "section_margin").min(axis=(-2, -1))
        whole.outcome["flags"] |= cavitation.flags(case, np.ravel(margin), depth)
    performance = Performance(**performance_fields(case, whole.outcome))
    vertical = case.rotor.kind == "vawt"
    station = "height" if vertical else "radius"
    places: dict[str, Any] = {"height": None, "radius": None, station: whole.position.copy()}
    blade = Sections(
        azimuth=np.degrees(whole.azimuth).round(10),
        **places,
        **{name: _presented(case, whole, name) for name in SECTION_QUANTITIES},
        axes=("azimuth", station),
        performance=performance,
        depth=depth,
        input_axes=case.axes,
        notes=performance.notes
        + (_HELIX_NOTE,) * _is_helical(case, whole)
        + (cavitation.NOTE,) * (depth is not None),
    )
    totals = {name: _presented(case, whole, name) for name in _WHOLE_ROTOR}
    shares: Any = None
    if vertical:
        line = line_fields(blade, "height", case.rotor.blade.height[[0, -1]].mean())  # type: ignore[union-attr]
        shares = quartile_shares(blade.azimuth, blade.torque @ whole.length)
    else:
        line = line_fields(blade, "azimuth", None)
    return Loads(
        **line,
        **totals,
        blade=blade,
        length=whole.length.copy(),
        torque_ripple=ripple(totals["rotor_torque"]),
        quartile_shares=shares,
        cavitation_margin=margin,
    )


def _is_helical(case: Case, solved: Distribution) -> bool:
    return solved.position.size > 1 and bool(np.ptp(getattr(case.rotor.blade, "helix", 0.0)))


def _one_point(case: Case, index: int) -> Distribution:
    point = case.points[index : index + 1]
    if case.gust_ti is None or case.gust_ti[index] == 0:
        return _steady(case, point)
    gust_ti = case.gust_ti[index : index + 1]
    nodes = gusts.at_nodes(point, gust_ti)
    each = _stacked([_steady(case, nodes[i : i + 1]) for i in range(len(nodes))])
    failed = (each.outcome["flags"] & Flag.NOT_CONVERGED.value) != 0
    weights = gusts.node_weights(failed)[~failed]

    def mean(group: dict[str, Floats]) -> dict[str, Floats]:
        return {name: np.tensordot(weights, values[~failed], 1) for name, values in group.items()}

    outcome = gusts.average(each.outcome[None], gust_ti)
    return each._replace(outcome=outcome, sections=mean(each.sections), rotor=mean(each.rotor))


def _steady(case: Case, point: Records) -> Distribution:
    solved = case.model.distribute(case.rotor, point)
    if "rotor_lateral_force" in solved.rotor:
        lateral = case.rotor.handedness * solved.rotor["rotor_lateral_force"]
        solved = solved._replace(rotor=solved.rotor | {"rotor_lateral_force": lateral})
    return solved._replace(outcome=checked(case, point, np.array(solved.outcome).reshape(1)))


def _stacked(parts: list[Distribution]) -> Distribution:
    """The same, with a first axis over `parts`, on the finest of their azimuth grids."""
    finest = max(parts, key=lambda part: part.azimuth.size)
    if len(parts) == 1:
        sections, rotor = (
            {n: v[None] for n, v in g.items()} for g in (finest.sections, finest.rotor)
        )
        return finest._replace(sections=sections, rotor=rotor)

    def regridded(part: Distribution, values: Floats) -> Floats:
        if np.array_equal(part.azimuth, finest.azimuth):
            return values
        return periodic_at(np.degrees(part.azimuth), values.T, np.degrees(finest.azimuth)).T

    return finest._replace(
        outcome=np.concatenate([part.outcome for part in parts]),
        sections={
            n: np.stack([regridded(p, p.sections[n]) for p in parts]) for n in finest.sections
        },
        rotor={n: np.stack([regridded(p, p.rotor[n]) for p in parts]) for n in finest.rotor},
    )


def periodic_at(azimuth: Floats, values: Floats, wanted: Floats) -> Floats:
    """Linear interpolation round the circle. Degrees; azimuth is the last axis."""
    place = (wanted - azimuth[0]) % 360 * (azimuth.size / 360)
    below = np.floor(place).astype(np.int64)
    share = place - below
    return (
        values[..., below % azimuth.size] * (1 - share)
        + values[..., (below + 1) % azimuth.size] * share
    )


def quartile_shares(azimuth: Floats, torque: Floats) -> dict[str, Floats]:
    """Each quartile's share of the work. A sample stands for its own arc, split at a border."""
    arc = 360 / azimuth.size
    total = torque.sum(axis=-1)
    total = np.where(total == 0, np.nan, total)
    shares = {}
    for name, start in QUARTILES.items():
        from_middle = abs((azimuth - start - 45 + 180) % 360 - 180)
        inside = np.minimum(from_middle + arc / 2, 45) - np.maximum(from_middle - arc / 2, -45)
        shares[name] = (torque @ (np.maximum(inside, 0) / arc) / total)[()]
    return shares


def ripple(torque: Floats) -> Floats:
    """Half the range over the size of the mean; NaN where the mean is zero."""
    mean = abs(torque.mean(axis=-1))
    return (0.5 * np.ptp(torque, axis=-1) / np.where(mean == 0, np.nan, mean))[()]
