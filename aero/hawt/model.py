"""The blade element momentum model and its options."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar, Literal, NamedTuple, Self

import numpy as np

from aero.core.arrays import Floats, Ints, Records
from aero.core.errors import InputError
from aero.core.jit import in_chunks
from aero.core.limits import MAX_STATIONS
from aero.hawt.blade import stations_of, with_smooth_stall
from aero.hawt.disc import SETTINGS, solve_points
from aero.hawt.element import ELEMENT_STATE
from aero.hawt.inflow import LANES, WIDTH
from aero.hawt.tower import PLACE, longest_step, places
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.kinds import Rotor
from aero.section.stall import MOST_STEPS, PATH
from aero.section.stall_models import StallChoice, stall_model, stall_settings
from aero.section.tables import Tables, pack
from aero.solver import OUTCOME, Distribution, Model
from aero.solver.blade import OWN_TURBULENCE
from aero.solver.momentum import BUHL, BURTON, NO_HIGH_THRUST
from aero.solver.preparation import check_count, horizontal, per_rotor
from aero.solver.validity import flag_points, shape_notes

_HIGH_THRUST = {"glauert": BUHL, "burton": BURTON, "buhl": BUHL}  # Buhl differs only where F < 1
_CORRECTIONS: dict[str, tuple[str, ...]] = {  # each with its choices beside True and False
    "tip_loss": (),
    "hub_loss": (),
    "wake_rotation": (),
    "drag_induction": (),
    "high_thrust": tuple(_HIGH_THRUST),
    "stall_delay": ("all",),
    "smooth_stall": (),
    "own_turbulence": (),
    "skewed_wake": (),
    "blockage": (),
    "tower_shadow": (),
    "prebend": (),
    "sweep": (),
    "tip_shape": (),
}
_NEEDS = {  # the keywords that take up each of a rotor's details
    "tip": ("tip_shape", "tip_loss"),
    "prebend": ("prebend",),
    "sweep": ("sweep",),
    "tower": ("tower_shadow",),
}
_BEYOND_PLAIN = (
    *("stall_delay", "smooth_stall", "own_turbulence", "skewed_wake", "dynamic_stall"),
    *("tower_shadow", "prebend", "sweep", "tip_shape"),
)
_CURVES = ("prebend", "sweep")
_FAR_OFFSET = 0.05  # of the radius; prebend or sweep of this size can move CP by 0.005 unseen
_ELEMENTS_A_CHUNK = 40_000
_COST_OF_SETTLING = 8  # of an element that follows its own Re, over one that need not


@dataclass(frozen=True, kw_only=True)
class BEM(Model):
    """Blade element momentum for a HAWT. `BEM()` is the best default.

    The disc is cut into rings. In each annulus, the blade elements' forces slow and turn the flow
    as momentum demands. False switches a correction off. docs/theory/horizontal-axis.md has the
    equations.

    The solution is that of Ning (Wind Energy 17, 2014, doi:10.1002/we.1636). High thrust follows
    Buhl (2005, doi:10.2172/15016819) or Burton and others (Wind Energy Handbook), stall delay Snel
    and Lindenburg (ECN-C-03-025, 2003), and the tower AeroDyn's theory manual.

    Args:
        tip_loss: Prandtl's loss at the tip.
        hub_loss: The same at the hub.
        wake_rotation: The swirl that the torque leaves in the wake.
        drag_induction: Drag counts in the induction. It always counts in the loads.
        high_thrust: The empirical law where momentum theory fails: "glauert" (or True),
            "burton" or "buhl".
        stall_delay: Rotation delays stall. True leaves polars from files alone, since they often
            hold it already; "all" corrects those too.
        smooth_stall: Induction fades gradually after an abrupt stall, so that CP has no jumps.
        own_turbulence: A turning blade's boundary layer is never calmer than a section's in a
            good wind tunnel: 0.1 % of turbulence.
        skewed_wake: In yaw or tilt the whole wind carries the wake off, and induction varies
            round the disc.
        blockage: Whether the operating point's `blockage` acts.
        dynamic_stall: Stall comes late where yaw, tilt, shear or the tower change the angle of
            attack round the revolution. The choices are those of `aero.DMST`.
        tower_shadow: The rotor's `tower` slows the wind before it and leaves a wake behind it.
        prebend: The blade's `prebend` gives each station a cone angle of its own. With it, the
            momentum of a leaning station is balanced along the shaft, on a straight blade too.
        sweep: The blade's `sweep` moves its stations and lessens their lift.
        tip_shape: A square tip has drag. An end plate has too, and lessens the tip loss. It acts
            only together with `tip_loss`.
        stations: How many the blade is resampled to. None takes the blade's own.
        azimuths: How many are averaged in yaw, tilt or shear. A narrow tower shadow gets a
            multiple of it.

    Example:
        >>> rotor = aero.load_rotor("cpwprc")
        >>> result = aero.performance(rotor, 10, tsr=4.5, model=aero.BEM(tip_loss=False))
    """

    tip_loss: bool = True
    hub_loss: bool = True
    wake_rotation: bool = True
    drag_induction: bool = True
    high_thrust: Literal["glauert", "burton", "buhl"] | bool = "glauert"
    stall_delay: Literal["all"] | bool = True
    smooth_stall: bool = True
    own_turbulence: bool = True
    skewed_wake: bool = True
    blockage: bool = True
    dynamic_stall: StallChoice = True
    tower_shadow: bool = True
    prebend: bool = True
    sweep: bool = True
    tip_shape: bool = True
    stations: int | None = 48
    azimuths: int = 24

    represents: ClassVar[tuple[str, ...]] = tuple(_NEEDS)

    def __post_init__(self) -> None:
        object.__setattr__(self, "dynamic_stall", stall_model(self.dynamic_stall))
        for name, words in _CORRECTIONS.items():
            value = getattr(self, name)
            if not (value is None or isinstance(value, bool | np.bool_) or str(value) in words):
                choices = ", ".join(map(repr, (*words, True)))
                raise InputError(f"{name} must be {choices} or False, not {value!r:.40}.")
        if self.stations is not None:
            check_count("stations", self.stations, 4, MAX_STATIONS)
        check_count("azimuths", self.azimuths, 4, MOST_STEPS)

    @classmethod
    def plain(cls, **changes: Any) -> Self:
        """CCBlade's model, on the blade's own stations. Keywords change it further."""
        off = dict.fromkeys(_BEYOND_PLAIN, False)
        return cls(**{**off, "high_thrust": "buhl", "stations": None, "azimuths": 8, **changes})

    @property
    def corrections(self) -> tuple[str, ...]:
        """The names of the corrections that are on."""
        return tuple(name for name in (*_CORRECTIONS, "dynamic_stall") if getattr(self, name))

    def left_out(self, rotor: Rotor) -> list[str]:
        """A note for each of the rotor's `details` whose keyword is off."""
        return [
            f"{type(self).__name__} leaves out {words}."
            for name, words in rotor.details.items()
            if name not in self.represents or not all(getattr(self, key) for key in _NEEDS[name])
        ]

    def notes(self, rotor: Rotor) -> tuple[str, ...]:
        """A strongly curved blade induces a flow on itself, which momentum theory lacks."""
        used = [getattr(rotor.blade, name, None) for name in _CURVES if getattr(self, name)]
        if any(each is not None and np.ptp(each) > _FAR_OFFSET * rotor.radius for each in used):
            return (
                "BEM cannot tell in which direction a blade curves, which for this one may move "
                "CP by 0.01 or more. To compare prebend or sweep, use the lifting line.",
                *shape_notes(rotor),
            )
        return shape_notes(rotor)

    def solve(self, rotor: Rotor, points: Records) -> Records:
        prepared = prepare(horizontal(rotor, points, "BEM"), self)
        outcomes = np.empty(points.size, OUTCOME)
        stall = _stall_for(self, prepared, points)

        def work(part: slice) -> None:
            _run(prepared, stall, points[part], outcomes[part])

        in_chunks(work, points.size, prepared.chunk)
        flag_points(rotor, points, outcomes)
        return outcomes

    def distribute(self, rotor: Rotor, point: Records) -> Distribution:
        point = point.reshape(1)
        checked = horizontal(rotor, point, "BEM")
        prepared = prepare(checked, self)
        outcome = np.empty(1, OUTCOME)
        elements = _run(prepared, _stall_for(self, prepared, point), point, outcome)
        elements = elements.reshape(len(prepared.azimuths), -1)
        if not _varies(prepared, point):
            elements[1:] = elements[0]
        flag_points(rotor, point, outcome)
        return distribution_of(checked, prepared.stations, elements, point, outcome)


class Prepared(NamedTuple):
    tables: Tables
    settings: Records
    stations: Records
    azimuths: Floats
    places: Records
    uneven: bool
    """Whether the flow varies round the revolution even in an even wind."""
    chunk: int
    """Points that take a few milliseconds."""


class _Stall(NamedTuple):
    """A `Stall` as two arrays."""

    constants: Floats
    code: Ints


_STEADY = _Stall(np.zeros(0), np.zeros(3, np.int64))


@per_rotor
def prepare(rotor: HorizontalRotor, model: BEM) -> Prepared:
    """The rotor as the kernels take it."""
    tilt, tower = math.radians(rotor.tilt), rotor.tower if model.tower_shadow else None
    law = _HIGH_THRUST.get(str(model.high_thrust), BUHL) if model.high_thrust else NO_HIGH_THRUST
    polars = rotor.polars
    smoothed = tuple(map(with_smooth_stall, polars)) if model.smooth_stall else ()
    stations = stations_of(rotor, model)
    delayed = stations["two_dimensional"].any()
    values = {
        "blades": rotor.blades,
        "radius": rotor.radius,
        "area": rotor.area,
        "hub_height": rotor.hub_height or math.inf,
        "sin_tilt": math.sin(tilt),
        "cos_tilt": math.cos(tilt),
        **law._asdict(),
        "scaled": bool(model.high_thrust) and model.high_thrust != "buhl",
        "swirl": bool(model.wake_rotation),
        "drag": bool(model.drag_induction),
        "polars": len(smoothed),
        "own_turbulence": OWN_TURBULENCE if model.own_turbulence else 0.0,
        "tower_cd": tower.cd if tower else 0.0,
        "skewed_wake": bool(model.skewed_wake),
        "blockage": bool(model.blockage),
        "sensitive": delayed or any(polar.re.size * polar.ti.size > 1 for polar in polars),
    }
    count, uneven = model.azimuths, bool(tilt or tower)
    if tower:
        needed = 2 * math.pi / longest_step(rotor, tower, stations)
        count *= min(math.ceil(needed / count), MOST_STEPS // count)
    cost = stations.size * (count if uneven else 1)
    cost *= _COST_OF_SETTLING if values["sensitive"] else 1
    azimuth: Any = np.arange(count) * (2 * math.pi / count)
    return Prepared(
        pack(polars + smoothed),
        np.array([tuple(values[name] for name in SETTINGS.names or ())], SETTINGS),
        stations,
        np.column_stack([np.sin(azimuth), np.cos(azimuth)]),
        places(rotor, tower, stations, azimuth[:, None]) if tower else np.zeros(0, PLACE),
        uneven,
        max(_ELEMENTS_A_CHUNK // cost, 1),
    )


def _varies(prepared: Prepared, points: Records) -> bool:
    """Whether the flow varies round the revolution at any point."""
    return prepared.uneven or any(np.count_nonzero(points[name]) for name in ("yaw", "shear"))


def _stall_for(model: BEM, prepared: Prepared, points: Records) -> _Stall:
    """A stall model is compiled only once a point needs it."""
    unsteady = model.dynamic_stall and _varies(prepared, points)
    return _compiled_stall(model.dynamic_stall) if unsteady else _STEADY


@lru_cache(maxsize=32)
def _compiled_stall(choice: StallChoice) -> _Stall:
    constants, *code = stall_settings(choice, periodic=True)
    return _Stall(constants, np.array(code, np.int64))


def _run(prepared: Prepared, stall: _Stall, points: Records, outcomes: Records) -> Records:
    tables, settings, stations, azimuths, beside_tower, _, _ = prepared
    count = len(azimuths) * stations.size
    elements = np.empty(max(count, WIDTH), ELEMENT_STATE)
    points = np.ascontiguousarray(points)
    path = np.empty(0 if stall is _STEADY else 1, PATH)
    lanes = np.zeros(1, LANES)
    rotor = settings, stations, azimuths, beside_tower
    solve_points(*tables, *rotor, *stall, path, points, elements, lanes, outcomes)
    return elements[:count]


def distribution_of(
    rotor: HorizontalRotor, stations: Records, elements: Records, point: Records, outcome: Records
) -> Distribution:
    """`elements` is indexed [azimuth, station]."""
    wind_speed, viscosity = float(point["wind_speed"][0]), float(point["viscosity"][0])
    pressure = 0.5 * wind_speed**2
    chord, radius, length = (stations[name].copy() for name in ("chord", "radius", "length"))
    speed = elements["speed"]
    sections = {
        "induction": _change(elements["axial"] - elements["through"], elements["axial"]),
        "tangential_induction": _change(
            elements["around"] - elements["tangential"], elements["tangential"]
        ),
        **{name: elements[name].copy() for name in ("alpha", "cl", "cm")},
        "cd": elements["cd"] - stations["tip_drag"],
        "relative_speed": wind_speed * speed,
        "re": wind_speed * speed * chord / viscosity,
        "tangential": pressure * elements["driving"],
        "normal": pressure * elements["normal"],
        "moment": pressure * (speed * chord) ** 2 * elements["cm"],
        "torque": pressure * elements["driving"] * stations["arm"],
    }
    if np.isnan(outcome["cq"]).any():
        sections = {name: np.full(elements.shape, np.nan) for name in sections}
    axial_length = length * stations["cos_cone"]
    totals = {
        "rotor_torque": _all_blades(sections["torque"] @ length, rotor.blades),
        "rotor_thrust": _all_blades(sections["normal"] @ axial_length, rotor.blades),
        "root_moment": sections["normal"] @ (length * (radius - rotor.hub_radius)),
    }
    azimuth = np.linspace(0, 2 * math.pi, len(elements), endpoint=False)
    return Distribution(outcome, azimuth, radius, length, sections, totals)


def _change(induced: Floats, undisturbed: Floats) -> Floats:
    """An induction factor. It has no meaning without flow, as round a parked rotor: 0 there."""
    return np.divide(induced, undisturbed, out=np.zeros(induced.shape), where=undisturbed != 0)


def _all_blades(one: Floats, blades: int) -> Floats:
    """Evenly spaced blades cancel every harmonic but the multiples of their number."""
    harmonics = np.fft.rfft(one)
    harmonics[np.arange(harmonics.size) % blades != 0] = 0
    return blades * np.fft.irfft(harmonics, one.size)
