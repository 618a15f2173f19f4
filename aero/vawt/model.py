"""The double-multiple-streamtube model: its options, and its results as loads in SI units."""

import math
import threading
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from aero.core.arrays import Floats, Records, within
from aero.core.errors import InputError
from aero.core.jit import in_chunks
from aero.core.limits import MAX_STATIONS
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor
from aero.section.calibration import pack_vertical
from aero.section.stall_models import StallChoice, stall_model, stall_settings
from aero.section.tables import Tables
from aero.solver import OUTCOME, Distribution, Flag, Model
from aero.solver.blade import shed_vorticity
from aero.solver.preparation import check_count, check_switch, per_rotor, vertical
from aero.solver.struts import SHAFT_POLAR
from aero.solver.validity import flag_points, shape_notes
from aero.vawt.corrections import CORRECTIONS, Correction, Plan
from aero.vawt.parasitic import DRAG_ELEMENT
from aero.vawt.ring import MAX_AZIMUTHS, RING, StreamtubeSetup
from aero.vawt.slices import is_mirrored, slices_of
from aero.vawt.streamtubes import solve_points

_SLICES_A_CHUNK = 256


@dataclass(frozen=True, kw_only=True)
class DMST(Model):
    """The double-multiple-streamtube model of a VAWT. `DMST()` is the best default.

    The rotor is cut into horizontal slices, and each slice into streamtubes that cross the blades'
    path twice. The blades' forces slow the flow in each tube, as momentum demands.
    docs/theory/vertical-axis.md gives the equations.

    The textbook method is that of Paraschivoiu (Wind Turbine Design with Emphasis on Darrieus
    Concept, 2002). The default balance builds on Madsen (The Actuator Cylinder, 1982), with
    constants fitted to the vortex models. Tips and junctions follow Hoerner (Fluid-Dynamic Drag,
    1965), and blockage Garrett and Cummins (Journal of Fluid Mechanics 588, 2007).

    A correction's keyword takes True, False, or an `aero.vawt.corrections.Correction` to stand in
    its place.

    Args:
        planar: Solve the mid-plane alone, with the shaft but without tips or struts.
        dynamic_stall: True, False, "gormont-berg", or any `aero.StallModel`.
        attached_lag: The lag of lift behind the shed near wake, and added mass.
        flow_curvature: The turning of the blade on its circle. With it come the effects of pitch
            rate, mount point and pitching moment.
        finite_span: The tip vortices, and the wake of a rotor of finite height.
        tip_drag: The drag of the blades' free ends.
        wake_encounters: The turbulence that a blade meets in the wakes of the others.
        struts: The struts' drag.
        junctions: The drag of the struts' joints with the blades.
        shaft: The shaft's drag and wake.
        expansion: The rotor's pressure field, which spreads the tubes and links the two halves.
        shared_wake: One momentum balance for both halves, which stays sound at high loading.
        blockage: Whether the operating point's `blockage` acts.
        extra: Further corrections of your own, applied last.
        azimuths: Blade positions round a revolution; an even number.
        slices: Slices over the height; an even number.
        tolerance: On the induction.

    Example:
        >>> rotor = aero.load_rotor("rm2")
        >>> bare = aero.performance(rotor, 9, tsr=3, model=aero.DMST(struts=False))
    """

    planar: bool = False
    dynamic_stall: StallChoice = True
    attached_lag: Correction | bool = True
    flow_curvature: Correction | bool = True
    finite_span: Correction | bool = True
    tip_drag: Correction | bool = True
    wake_encounters: Correction | bool = True
    struts: Correction | bool = True
    junctions: Correction | bool = True
    shaft: Correction | bool = True
    expansion: Correction | bool = True
    shared_wake: Correction | bool = True
    blockage: Correction | bool = True
    extra: tuple[Correction, ...] = ()
    azimuths: int = 48
    slices: int = 24
    tolerance: float = 1e-5

    accepts: ClassVar[dict[str, float]] = {**Model.accepts, "tilt": 60.0}
    represents: ClassVar[tuple[str, ...]] = ("tip",)

    def __post_init__(self) -> None:
        object.__setattr__(self, "dynamic_stall", stall_model(self.dynamic_stall))
        check_switch("planar", self.planar)
        for name in CORRECTIONS:
            if not isinstance(getattr(self, name), Correction):
                check_switch(name, getattr(self, name))
        listed = isinstance(self.extra, list | tuple)
        if not (listed and all(isinstance(each, Correction) for each in self.extra)):
            raise InputError(f"extra must be a list of Correction instances, not {self.extra!r}.")
        object.__setattr__(self, "extra", tuple(self.extra))
        check_count("azimuths", self.azimuths, 12, MAX_AZIMUTHS, multiple=2)
        check_count("slices", self.slices, 2, MAX_STATIONS, multiple=2)
        within("tolerance", self.tolerance, 1e-9, 1e-2)

    @classmethod
    def plain(cls, **changes: Any) -> Self:
        """The textbook method: static polars, no corrections, 72 azimuths. Keywords change it."""
        off = dict.fromkeys(("dynamic_stall", *CORRECTIONS), False)
        plain: dict[str, Any] = {**off, "azimuths": 72, "tolerance": 1e-6}
        return cls(**plain | changes)

    @property
    def corrections(self) -> tuple[str, ...]:
        """The names of the corrections that are on."""
        return (*(["dynamic_stall"] if self.dynamic_stall else []), *_chosen(self))

    def notes(self, rotor: Rotor) -> tuple[str, ...]:
        """What a result for this rotor rests on, beyond the measured ones."""
        return shape_notes(rotor, self.planar)

    def solve(self, rotor: Rotor, points: Records) -> Records:
        prepared = prepare(vertical(rotor, points, "DMST"), self)
        outcomes = np.empty(points.size, OUTCOME)

        def work(part: slice) -> None:
            if not hasattr(_WORKSPACE, "ring"):
                _WORKSPACE.ring = np.zeros(1, RING)
            _run(prepared, points[part], _WORKSPACE.ring, outcomes[part])

        in_chunks(work, points.size, max(_SLICES_A_CHUNK // prepared.slices.size, 1))
        flag_points(rotor, points, outcomes, self.planar)
        return outcomes

    def distribute(self, rotor: Rotor, point: Records) -> Distribution:
        point = point.reshape(1)
        prepared = prepare(vertical(rotor, point, "DMST"), self)
        outcome, rings = np.empty(1, OUTCOME), np.zeros(1 + prepared.slices.size, RING)
        _run(prepared, point, rings, outcome)
        flag_points(rotor, point, outcome, self.planar)
        return distribution_of(prepared.setup, prepared.slices, rings[1:], point, outcome)


class Prepared(NamedTuple):
    """The first arguments of `solve_points`."""

    tables: Tables
    slices: Records
    elements: Records
    schedule: Floats
    setup: StreamtubeSetup
    textbook: bool | None
    coupled: bool | None


_WORKSPACE = threading.local()


def _chosen(model: DMST) -> dict[str, Correction]:
    """The corrections that are on, by name."""
    given = {name: getattr(model, name) for name in CORRECTIONS}
    chosen = {
        name: value if isinstance(value, Correction) else CORRECTIONS[name]
        for name, value in given.items()
        if value
    }
    chosen |= {f"extra {number}: {each!r}": each for number, each in enumerate(model.extra, 1)}
    return {name: each for name, each in chosen.items() if not (model.planar and each.of_the_span)}


@per_rotor
def prepare(rotor: VerticalRotor, model: DMST) -> Prepared:
    """The rotor as the kernels take it, with the model's corrections applied."""
    polars, corrections = (*rotor.polars, SHAFT_POLAR), _chosen(model).values()
    slices = slices_of(rotor, model.slices, model.planar)
    setup = StreamtubeSetup(
        blades=float(rotor.blades),
        radius=rotor.radius,
        area=rotor.area,
        bottom=float(rotor.blade.height[0]),
        top=float(rotor.blade.height[-1]),
        azimuths=int(model.azimuths),
        tolerance=float(model.tolerance),
        stall=stall_settings(model.dynamic_stall, periodic=True),
        shaft_polar=len(rotor.polars),
    )
    plan = Plan(rotor, polars, setup, slices, np.empty(0, DRAG_ELEMENT))
    for correction in corrections:
        correction.apply(plan)
    plan.change(mirrored=is_mirrored(plan.slices))
    azimuth = (np.arange(model.azimuths) + 0.5) * 2 * math.pi / model.azimuths
    schedule = rotor.pitch_schedule.at(azimuth) if rotor.pitch_schedule else [0 * azimuth] * 2
    coupled = model.dynamic_stall or any(each.couples_tubes for each in corrections)
    solver = (None, True) if coupled else (True, None)
    height = rotor.height if model.finite_span and not model.planar else math.inf
    tables = pack_vertical(plan.polars, model.dynamic_stall, rotor.mean_chord / height)
    return Prepared(tables, plan.slices, plan.elements, np.array(schedule), plan.setup, *solver)


def _run(prepared: Prepared, points: Records, rings: Records, outcomes: Records) -> None:
    solve_points(*prepared, np.ascontiguousarray(points), rings, outcomes)
    if not prepared.setup.blockage and np.count_nonzero(points["blockage"]):
        outcomes["flags"][points["blockage"] > 0] |= Flag.BLOCKAGE_NOT_VALIDATED


def distribution_of(
    setup: StreamtubeSetup, slices: Records, rings: Records, point: Records, outcome: Records
) -> Distribution:
    """`rings[i]` belongs to `slices[i]`."""
    given, count = point[0], setup.azimuths
    order = np.arange(slices.size)
    if setup.mirrored and given["shear"] == given["tilt"] == 0:
        order = np.minimum(order, order[::-1])

    def field(name: str) -> Floats:
        return np.asarray(rings[name][order, :count].T)

    azimuth = (np.arange(count) + 0.5) * 2 * math.pi / count
    cos_tilt = math.cos(given["tilt"])
    profile = (1 + (slices["elevation"] - 1) * cos_tilt) ** given["shear"]
    wind = given["wind_speed"] * cos_tilt * profile
    spin = given["tsr"] * given["wind_speed"] / setup.radius
    force = 0.5 * wind**2 * slices["chord"]
    length = slices["rise"] / slices["cos_lean"]
    speed = wind * field("speed")
    circulation = 0.5 * speed * slices["chord"] * field("cl")
    undisturbed = np.arctan2(
        wind * (field("sin") * slices["cos_lean"] + math.tan(given["tilt"]) * slices["sin_lean"]),
        spin * slices["radius"] + wind * field("cos"),
    )
    sections = {
        "induction": 1 - field("u"),
        "alpha": field("alpha"),
        "alpha_geometric": (undisturbed - field("pitch") + math.pi) % (2 * math.pi) - math.pi,
        "relative_speed": speed,
        "re": np.exp(field("log_re")),
        **{name: field(name) for name in ("cl", "cd", "cm")},
        **{name: force * field(name) for name in ("tangential", "normal", "moment", "torque")},
        "shed_vorticity": shed_vorticity(circulation, speed, spin),
    }
    scale = 0.5 * given["wind_speed"] ** 2 * setup.area
    totals = {
        "rotor_torque": ("torque", outcome["cq"][0] * setup.radius),
        "rotor_thrust": ("thrust", outcome["ct"][0]),
        "rotor_lateral_force": ("lateral", outcome["cy"][0]),
    }
    rotor = {}
    for name, (load, coefficient) in totals.items():
        blades = _all_blades(force * length * field(load), azimuth, slices, int(setup.blades))
        # Struts and shaft enter with their mean.
        rotor[name] = blades - blades.mean() + scale * coefficient
    return Distribution(outcome[0], azimuth, slices["height"], length, sections, rotor)


def _all_blades(load: Floats, azimuth: Floats, slices: Records, blades: int) -> Floats:
    """One blade's load by slice, summed over slices and blades at the first blade's azimuth."""
    leads = slices["helix"] - slices["helix"].mean()
    places = azimuth[:, None] + 2 * math.pi * np.arange(blades) / blades
    return np.asarray(
        sum(
            np.interp(places + lead, azimuth, column, period=2 * math.pi).sum(axis=1)
            for lead, column in zip(leads, load.T, strict=True)
        )
    )
