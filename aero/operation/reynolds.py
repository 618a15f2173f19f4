"""What a design loses by ignoring the low Reynolds number of a small rotor."""

from dataclasses import dataclass, replace
from typing import Any, Unpack

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import positive_number
from aero.core.errors import InputError
from aero.core.labelled import Labelled, quantity
from aero.operation.energy import AnnualEnergy, EnergyKeywords, annual_energy
from aero.operation.wind import Wind
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor


@dataclass(frozen=True, eq=False, kw_only=True)
class ReynoldsLoss(Labelled):
    """What a design loses by taking its sections at one high Reynolds number."""

    design_tsr: float = quantity()
    """The λ that the high-Reynolds design follows; NaN if it follows none."""
    overestimate: float = quantity()
    """The share of the promised energy that is not delivered."""
    recoverable: float = quantity()
    """The share of the promised energy that a schedule for the true polars wins back."""
    promised: AnnualEnergy
    """With every section at the design Reynolds number."""
    delivered: AnnualEnergy
    """By the true polars, at `design_tsr`."""
    rescheduled: AnnualEnergy
    """By the true polars, on their own schedule."""


def reynolds_loss(
    rotor: Rotor, wind: Wind, *, design_re: float = 3e6, **options: Unpack[EnergyKeywords]
) -> ReynoldsLoss:
    """The annual energy that polars at one high Reynolds number promise, beside the true one.

    Args:
        rotor: Its polars must span several Reynolds numbers.
        wind: At hub height.
        design_re: That the design assumes. The default is that of the polars on which the blade
            of the bundled rotor `cpwprc` was designed (Cunningham, 2020).
        **options: The keywords of `annual_energy`.

    Returns:
        The energy that is promised, delivered, and won back by a schedule for the true polars.
    """
    rescheduled = delivered = annual_energy(rotor, wind, **options)
    design_re = positive_number("design_re", design_re)
    if all(polar.re.size == 1 for polar in rotor.blade.airfoil):
        raise InputError("The blade's polars hold one Reynolds number, so its effect is unknown.")
    promised = annual_energy(_at_reynolds(rotor, design_re), wind, **options)
    plan, design_tsr = promised.schedule, options.get("tsr") or np.nan
    if plan and plan.optimal_tsr is not None and np.isfinite(plan.optimal_tsr).any():
        design_tsr = float(np.nanmedian(plan.optimal_tsr)) * (1 - options.get("margin", 0))
        options.update({"tsr": design_tsr, "margin": 0})
        delivered = annual_energy(rotor, wind, **options)
    notes = [
        f"{polar.name} ends at Re {polar.re[-1]:.3g}, which stands in for {design_re:.3g}."
        for polar in rotor.polars
        if polar.re.size > 1 and polar.re[-1] < design_re
    ]
    promise = promised.energy_kwh or np.nan
    return ReynoldsLoss(
        design_tsr=design_tsr,
        overestimate=1 - delivered.energy_kwh / promise,
        recoverable=(rescheduled.energy_kwh - delivered.energy_kwh) / promise,
        promised=promised,
        delivered=delivered,
        rescheduled=rescheduled,
        notes=tuple(notes),
    )


def _at_reynolds(rotor: Rotor, re: float) -> Rotor:
    """The rotor with polars that are the same at every Reynolds number."""
    held = {polar: _held(polar, re) for polar in rotor.polars}
    blade: Any = replace(rotor.blade, airfoil=tuple(held[polar] for polar in rotor.blade.airfoil))
    if isinstance(rotor, VerticalRotor):
        struts = tuple(replace(strut, airfoil=held[strut.airfoil]) for strut in rotor.struts)
        return replace(rotor, blade=blade, struts=struts)
    return replace(rotor, blade=blade)


def _held(polar: Polar, re: float) -> Polar:
    where = (polar.alpha, re, polar.ti[:, None, None])
    cl, cd = polar.coefficients(*where)
    return replace(
        polar,
        re=np.array([re]),
        cl=cl,
        cd=cd,
        cm=polar.moment(*where),
        cp_min=None if polar.cp_min is None else polar._tabulated_cp_min(*where),
        return_sweep=polar.return_sweep and _held(polar.return_sweep, re),
        re_range=(0.0, np.inf),
        origin={},
    )
