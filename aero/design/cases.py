"""The load cases that size a blade, a strut and a tower."""

# ruff: noqa: RUF009

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aero.core.arrays import Floats, number, numbers, positive_number
from aero.core.errors import InputError, did_you_mean
from aero.core.fluid import Fluid
from aero.core.labelled import Labelled, coordinate, quantity
from aero.core.units import RPM
from aero.design import structure
from aero.design.fatigue import (
    STEADY_BINS,
    TURBULENT_BINS,
    Bin,
    TurbulentRuns,
    revolution_damage,
    site_bins,
)
from aero.design.span import Span, has_mass
from aero.design.structure import LOADS, Forces, Signals
from aero.operation import Controller
from aero.operation.wind import Wind, height_doubts, record_doubts, usable
from aero.result.keywords import ConditionKeywords
from aero.result.loads import Loads, loads
from aero.rotor.kinds import Rotor
from aero.rotor.surface import outline_note
from aero.rotor.vertical import VerticalRotor

OVERSPEED = 1.25
_MOST_SEEDS = 100
_HARMONICS = 3
_RESONANT = 0.1  # a natural frequency this near an exciting one gets a warning
_FEATHERED = 90.0
_SOLID_STEEL = 0.68 * 0.3 * 7850  # kg/m over the chord squared, of a section 30 % thick
_SCOPE = (
    "The loads are those of a rigid rotor: resonance and deflection are left out, and no safety "
    "factor is applied. They are for a first sizing, and are no certification."
)
_BEAM_THEORY = (
    "Stresses and frequencies are by beam theory. It leaves out joints, torsion, shear, the "
    "buckling of walls and the flexing of hub and shaft. The frequency is the flapwise one."
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Excitation(Labelled):
    """The frequencies at which a turning rotor shakes its parts: a row for each harmonic."""

    rpm: Floats = coordinate("rpm")
    harmonic: NDArray[np.int64] = coordinate()
    """Cycles a revolution: 3 is "3P"."""
    frequency: Floats = quantity("Hz")
    acts_on: NDArray[Any] = quantity()


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class LoadCases(Labelled):
    """A table with a row for each load. `cases["strut_force"]` gives one row.

    A peak is the value of largest size, with its sign. A range is the highest less the lowest
    value in a revolution. For a load that has several places, each is that of the worst place.
    """

    load: NDArray[Any] = coordinate()
    """The name of each row."""
    unit: NDArray[Any] = quantity()
    """Of each row: N, N m or Pa."""
    operation_peak: Floats = quantity()
    """At the wind and rotor speed given."""
    operation_range: Floats = quantity()
    """In the same revolution."""
    overspeed_peak: Floats = quantity()
    """At `overspeed_rpm`, in the same wind."""
    overspeed_range: Floats = quantity()
    """In the same revolution."""
    parked_peak: Floats = quantity()
    """In the survival wind, in the position that is worst for this load."""
    turbulent_peak: Floats | None = quantity(default=None)
    """With `seeds`: the mean of the runs' peaks, about the wind and rotor speed given."""
    damage_equivalent: Floats | None = quantity()
    """The range of a load at 1 Hz that does the same fatigue damage as the site's winds; with
    `seeds` and no site, as the turbulent wind given."""
    centrifugal_force: float
    """On one blade in operation, in N."""
    overspeed_centrifugal_force: float
    """The same in overspeed."""
    parked_blade_force: float
    """The largest force on one parked blade, in N."""
    parked_azimuth: float
    """Of that blade in that position, in degrees."""
    parked_yaw: float
    """The nacelle's angle to the wind in that position; 0 for a vertical axis."""
    rpm: float
    """The rotor speed in operation, in revolutions a minute."""
    overspeed_rpm: float
    """The same in overspeed."""
    mass: float = math.nan
    """Of all blades, and of the struts that have a material, in kg."""
    inertia: float = math.nan
    """Of the same about the shaft, in kg m². Hub, shaft and generator add to it."""
    added_inertia: float = 0.0
    """Of the water that they carry along, in kg m²; 0 in air."""
    buoyancy: float = 0.0
    """On them in N; 0 in air."""
    safety_factor: float = math.nan
    """The least ratio of strength to stress, in any part and case. NaN without a material."""
    natural_frequency: float = math.nan
    """The lowest in Hz, at `rpm`. NaN without a material."""
    rotor: Rotor
    """The rotor that was loaded."""
    fluid: Fluid | None = field(default=None, repr=False)
    """What it turned in."""
    warnings: tuple[str, ...]
    """Each reason to doubt the result, in words."""

    def __getitem__(self, load: str) -> dict[str, Any]:
        names = self.load.tolist()
        if load not in names:
            hint = did_you_mean(str(load), names) or f" It has {', '.join(names)}."
            raise InputError(f"This table has no load {load!r}.{hint}")
        return {name: column.tolist()[names.index(load)] for name, column in self.columns().items()}

    def frequencies(self, rpm: ArrayLike | None = None) -> Excitation:
        """The exciting frequencies at these rotor speeds; by default, in operation and overspeed.

        A blade and its struts feel every multiple of the rotor's speed. The tower feels only the
        multiples of the number of blades, and the first from any imbalance.
        """
        speeds = numbers("rpm", [self.rpm, self.overspeed_rpm] if rpm is None else rpm)
        own = np.arange(1, _HARMONICS + 1)
        passing = self.rotor.blades * own
        harmonic = np.union1d(own, passing)
        parts = [
            ["blades"] * (n in own) + ["tower"] * (n in passing) + ["imbalance"] * (n == 1)
            for n in harmonic.tolist()
        ]
        return Excitation(
            rpm=speeds[:, None],
            harmonic=harmonic,
            frequency=speeds[:, None] * harmonic / 60,
            acts_on=np.array([", ".join(names) for names in parts], dtype=object),
        )

    def natural_frequencies(self, rpm: ArrayLike | None = None) -> dict[str, Floats]:
        """The first natural frequency in Hz at these rotor speeds; by default, as `frequencies`.

        "blade" is that of the blade on rigid supports. "blade_on_struts" lets the struts bend too,
        if they have a material. Without a material for the blade there are none.
        """
        speeds = numbers("rpm", [self.rpm, self.overspeed_rpm] if rpm is None else rpm)
        return Span(self.rotor, self.fluid).frequencies(speeds) if self.rotor.blade.material else {}

    def __repr__(self) -> str:
        table = self.to_dataframe().to_string(index=False, float_format="{:.4g}".format)
        whole = [
            f"{name}={getattr(self, name):.4g} {unit}".rstrip()
            for name, unit in self.sizing().items()
        ]
        head = f"Load cases of {self.rotor.name}"
        return "\n".join([head, table, ", ".join(whole), *self.warnings, *self.notes])

    def sizing(self) -> dict[str, str]:
        """The names and units of the figures for the whole rotor that this one has."""
        units = {"mass": "kg", "inertia": "kg m²"}
        units |= {"added_inertia": "kg m²", "buoyancy": "N"} if self.buoyancy else {}
        known = {"safety_factor": "", "natural_frequency": "Hz"}
        return units | (known if self.rotor.blade.material else {})


class LoadKeywords(ConditionKeywords, total=False):
    """Those of `aero.loads`, for type checkers."""

    depth: float | None


def load_cases(
    rotor: Rotor,
    wind_speed: float,
    tsr: float | None = None,
    *,
    rpm: float | None = None,
    survival_wind: float,
    overspeed: float = OVERSPEED,
    parked_pitch: float | None = None,
    site: Wind | None = None,
    blade_slope: float = 10.0,
    steel_slope: float = 4.0,
    seeds: int = 0,
    seconds: float = 600.0,
    controller: Controller | None = None,
    **conditions: Unpack[LoadKeywords],
) -> LoadCases:
    """The loads on blades, struts and tower in operation, in overspeed and parked in a storm.

    With a `material`, also their stresses and first natural frequency, by beam theory. No safety
    factor is applied, and this is no certification.

    Args:
        rotor: From `aero.load_rotor`. Its blade needs a `material`, or a `mass` in kg/m.
        wind_speed: In operation and overspeed, in m/s. Give the gust that you design for.
        tsr: Tip-speed ratio in operation. Give this or `rpm`.
        rpm: Rotor speed in operation.
        survival_wind: The gust in m/s that the parked rotor must withstand, from any direction.
        overspeed: The rotor speed of a runaway over that in operation, in the same wind.
        parked_pitch: Degrees. By default 90 for a pitch-regulated horizontal axis, else `pitch`.
        site: A wind distribution, such as `aero.operation.Weibull(mean=5)`, for fatigue loads.
            The rotor follows its schedule, and `rpm` is the highest speed if it has no limit.
        blade_slope: The exponent m of the blade's fatigue curve; 10 is usual for glass fibre.
        steel_slope: The same for struts, shaft and tower; 4 is usual for steel.
        seeds: Run the rotor through this many turbulent fields of intensity `ti`, for the column
            `turbulent_peak` and for fatigue. IEC 61400-1 asks for six.
        seconds: The length of each run.
        controller: An `aero.operation.Controller` for those runs. Without one, speed and pitch
            stay fixed.
        **conditions: One value each for the other keywords of `aero.loads`, such as `ti`.

    Returns:
        A table of loads in N and N m and of stresses in Pa, with the rotor's `mass`, `inertia`,
        `safety_factor` and `natural_frequency`.

    Example:
        >>> rotor = aero.design.vary(aero.load_rotor("delft-h"), mass=0.5)
        >>> round(load_cases(rotor, 10, rpm=600, survival_wind=50).centrifugal_force)
        987
    """
    _check(rotor, site, {"wind_speed": wind_speed, "tsr": tsr, "rpm": rpm, **conditions})
    storm = positive_number("survival_wind", survival_wind)
    factor = number("overspeed (a factor on the rotor's speed)", overspeed, 1, 10)
    slopes = {
        name: number("blade_slope", blade_slope, 1, 30)
        if name.startswith(("blade", "root"))
        else number("steel_slope", steel_slope, 1, 30)
        for name in LOADS
    }
    fluid = rotor.fluid_for(conditions.get("fluid"))
    span, flow = Span(rotor, fluid), dict[str, Any](conditions)
    if number("seeds", seeds, 0, _MOST_SEEDS) % 1:
        raise InputError(f"seeds must be a whole number, not {seeds}.")
    if controller is not None and not seeds:
        raise InputError("A controller acts in turbulent runs. Give seeds too.")
    runs = TurbulentRuns(span, int(seeds), seconds, slopes, controller, flow) if seeds else None
    site = site and usable(site, either_way=rotor.kind == "vawt")
    usual = _solved(rotor, wind_speed, tsr=tsr, rpm=rpm, **conditions)
    speed = float(usual.performance.rpm)
    fast = _solved(rotor, wind_speed, rpm=factor * speed, **conditions)
    if parked_pitch is None:
        parked_pitch = usual_parked_pitch(rotor, float(usual.performance.pitch))
    pitch = number("parked_pitch", parked_pitch, -180, 180)
    still, yaw = structure.parked(span, storm, fluid, pitch)
    forces = {"operation": structure.turning(span, usual)}
    forces |= {"overspeed": structure.turning(span, fast), "parked": still}

    columns: dict[str, Any] = {"damage_equivalent": None}
    for case, each in forces.items():
        signals = structure.signals(span, each)
        columns[f"{case}_peak"] = np.array([structure.peak(signal) for signal in signals.values()])
        if each is not still:
            ranges = [np.ptp(signal, axis=0).max() for signal in signals.values()]
            columns[f"{case}_range"] = np.array(ranges)
    names = [*signals]
    on_blade = np.hypot(signals["blade_normal_force"], signals["blade_tangential_force"])
    warnings = [f"In operation: {text}" for text in usual.performance.warnings]
    warnings += [f"In overspeed: {text}" for text in fast.performance.warnings]
    notes = [_SCOPE, *_assumptions(span, pitch)]
    gusty, damage = dict[str, float](), dict[str, float]()
    bins = site and [*site_bins(rotor, site, TURBULENT_BINS if seeds else STEADY_BINS, speed, flow)]
    if runs:
        gusty, damage = runs.at(Bin(wind_speed, 1.0, speed, float(usual.performance.pitch)))
        columns["turbulent_peak"] = np.array([gusty[name] for name in names])
        if bins:
            rates = [(each.share, runs.at(each)[1]) for each in bins]
            damage = {name: sum(share * rate[name] for share, rate in rates) for name in names}
        warnings += [text.replace("During the run", "In turbulence") for text in runs.warnings]
        control = "at a fixed rotor speed and pitch"
        if controller:
            control = "under the controller, with the inertia of blades and struts alone"
        notes.append(
            f"The turbulent loads are means over {seeds} × {seconds:g} s {control}. Their fatigue "
            + (
                f"is that of the site, in {len(bins)} bins."
                if bins
                else "is that of this wind alone."
            )
        )
    elif bins:
        damage = _steady_damage(span, bins, slopes, flow)
        warnings.append(
            "The damage-equivalent loads count the cycles of each revolution in steady wind. Gusts "
            "add to them, and on a horizontal axis they may dominate: give seeds and ti."
        )
    if damage:
        columns["damage_equivalent"] = np.array([damage[n] ** (1 / slopes[n]) for n in names])
    sizing, weak = _sizing(span, forces, gusty) if rotor.blade.material else ({}, [])
    warnings += [*weak, *_input_doubts(span, wind_speed, storm)]
    if site is not None:
        warnings += [*height_doubts(site, rotor.hub_height), *site.warnings, *record_doubts(site)]
    worst = int(on_blade.argmax())
    return LoadCases(
        load=np.array(names, dtype=object),
        unit=np.array([LOADS[name] for name in names], dtype=object),
        **columns,
        **sizing,
        mass=span.rotor_mass,
        inertia=span.inertia,
        added_inertia=span.added_inertia,
        buoyancy=span.buoyancy,
        fluid=fluid,
        centrifugal_force=structure.centrifugal_force(span, speed),
        overspeed_centrifugal_force=structure.centrifugal_force(span, factor * speed),
        parked_blade_force=float(on_blade[worst]),
        parked_azimuth=round(math.degrees(still.azimuth[worst, 0]), 9),
        parked_yaw=float(yaw[worst]),
        rpm=speed,
        overspeed_rpm=factor * speed,
        rotor=rotor,
        warnings=tuple(warnings),
        notes=(*notes, *usual.performance.notes),
    )


def usual_parked_pitch(rotor: Rotor, pitch: float) -> float:
    """Feathered, if the blades can be."""
    return _FEATHERED if rotor.kind == "hawt" and rotor.limits.regulation == "pitch" else pitch


def _sizing(
    span: Span, forces: dict[str, Forces], gusty: dict[str, float]
) -> tuple[dict[str, Any], list[str]]:
    """The safety factor and the natural frequency, and the warnings that they call for."""
    used: dict[str, tuple[float, str]] = {}
    for case, each in forces.items():
        for name, (stress, strength) in structure.stresses(span, each).items():
            share = float((abs(stress).max(axis=0) / strength).max())
            used[name] = max(used.get(name, (0.0, "")), (share, case))
            used[name] = max(used[name], (abs(gusty.get(name, 0)) / strength.min(), "turbulence"))
    warnings = [
        f"The {name.removesuffix('_stress')} would fail: its stress is {share:.3g} times its "
        f"strength {'when parked' if case == 'parked' else f'in {case}'}."
        for name, (share, case) in used.items()
        if share > 1
    ]
    rpms = np.array([forces[case].speed for case in ("operation", "overspeed")]) * RPM
    frequencies, rpm = span.frequencies(rpms), rpms[0]
    for name, (hertz, fastest) in frequencies.items():
        part, multiple = name.replace("_", " "), hertz * 60 / rpm if rpm else math.inf
        if not fastest:
            warnings.append(f"The {part} would buckle under its own spin by {rpms[1]:.4g} rpm.")
        warnings += [
            f"The {part} may resonate: at {rpm:.4g} rpm its natural frequency of {hertz:.3g} Hz "
            f"is near {harmonic}P. The loads would then be far above these."
            for harmonic in range(1, _HARMONICS + 1)
            if abs(multiple / harmonic - 1) < _RESONANT
        ]
    most = max(share for share, _ in used.values())
    lowest = min(float(hertz[0]) for hertz in frequencies.values())
    return {"safety_factor": 1 / most, "natural_frequency": lowest}, warnings


def _check(rotor: Rotor, site: object, conditions: dict[str, Any]) -> None:
    if not isinstance(rotor, Rotor):
        raise InputError(f"rotor must come from aero.load_rotor, but is {rotor!r:.60}.")
    if not has_mass(rotor):
        raise InputError(
            f"Load cases need the mass of the blade, and {rotor.name} has none. Add `material` and "
            "`wall`, or `mass` in kg/m, under `blade` in its file. Or give --material or --mass, "
            "or use aero.design.vary."
        )
    if not (site is None or isinstance(site, Wind)):
        raise InputError("site must be a distribution, such as aero.operation.Weibull(mean=5).")
    if conditions.get("gusts"):
        raise InputError("gusts averages the peaks away. Give the gust itself as the wind speed.")
    for name, value in conditions.items():
        if np.ndim(value):
            raise InputError(f"{name} must be one number here. Call once for each value.")


def _input_doubts(span: Span, wind_speed: float, survival_wind: float) -> Iterator[str]:
    if survival_wind < wind_speed:
        yield f"The survival wind of {survival_wind:g} m/s is less than the wind in operation."
    per_metre = span.mass.mean() / span.length
    if span.rotor.blade.mass is not None and per_metre > _SOLID_STEEL * np.mean(span.chord**2):
        yield (
            f"At {per_metre:.4g} kg/m the blade is heavier than solid steel. "
            "Give the mass of one metre, not that of the whole blade."
        )
    struts = getattr(span.rotor, "struts", ())
    if span.rotor.blade.material and any(strut.material is None for strut in struts):
        yield (
            "A strut without a `material` is taken as rigid and without mass. Its strength is not "
            "checked, and the true natural frequency is lower."
        )
    solid = any(strut.material and strut.wall is None for strut in struts)
    if solid and span.rotor.blade.wall is not None:
        share = 1 - span.rotor.blades * span.mass.sum() / span.rotor_mass
        yield (
            f"The blade is hollow, but a strut has no `wall` and is solid: the struts are "
            f"{share:.0%} of the mass. If they are hollow too, give strut_wall (--strut-wall)."
        )


def _solved(rotor: Rotor, wind_speed: float, **conditions: Any) -> Loads:
    solved = loads(rotor, wind_speed, **conditions)
    if not solved.converged:
        point = f"{wind_speed:.3g} m/s and {solved.performance.rpm:.4g} rpm"
        raise InputError(f"There are no loads at {point}: {solved.reasons}.")
    return solved


def _steady_damage(
    span: Span, bins: Iterable[Bin], slopes: dict[str, float], conditions: dict[str, Any]
) -> dict[str, float]:
    """Σ rangeᵐ over the cycles of an average second, at each load's worst place."""
    rates: Signals = {}
    for wind, share, rpm, pitch in bins:
        solved = _solved(span.rotor, wind, **conditions | {"rpm": rpm, "pitch": pitch})
        for name, signal in structure.signals(span, structure.turning(span, solved)).items():
            damage = revolution_damage(signal.reshape(len(signal), -1), slopes[name])
            rates[name] = rates.get(name, 0.0) + share * rpm / 60 * damage
    return {name: float(rate.max()) for name, rate in rates.items()}


def _assumptions(span: Span, parked_pitch: float) -> Iterator[str]:
    rotor, blade = span.rotor, span.rotor.blade
    if blade.material:
        yield _BEAM_THEORY
        if blade.wall is None:
            yield "The blade has no `wall`, so it is solid."
        if blade.mass is not None:
            yield "The blade's mass is the `mass` given, and not that of its material."
    if blade.material or span.liquid_density:
        yield from [*filter(None, map(outline_note, rotor.polars))][:1]
    if span.liquid_density:
        yield "Buoyancy is that of sealed blades and struts."
    yield (
        f"Parked, the blades are at a pitch of {parked_pitch:g}° and meet the free wind with their "
        "two-dimensional coefficients. The drag of struts, nacelle and tower is left out."
    )
    if rotor.blades == 1:
        yield "A counterweight is taken to balance the single blade."
    if not isinstance(rotor, VerticalRotor):
        if rotor.details.keys() & {"prebend", "sweep"}:
            yield "The moments are those of a straight blade: prebend and sweep are left out."
    elif not span.is_straight:
        yield "A curved blade carries its load in tension, so it has no rows for bending or struts."
    else:
        if not span.supports.size:
            yield "The rotor has no struts, so its blades are taken to be held at both ends."
        if np.ptp(span.lead):
            yield "A helical blade is treated as a straight beam, without its torsion."
