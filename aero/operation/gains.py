"""What a schedule gains over a simpler control."""

# ruff: noqa: RUF009

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from aero.core.arrays import Floats, positive_number, within
from aero.core.errors import InputError
from aero.core.labelled import Labelled, coordinate, quantity
from aero.operation.scheduling import Schedule, schedule
from aero.rotor.common import Limits


@dataclass(frozen=True, eq=False, kw_only=True)
class Gain(Labelled):
    """The power coefficient of a schedule, `cp`, beside that of a simpler control, `cp_fixed`."""

    wind_speed: Floats = coordinate("m/s")
    ti: Floats = coordinate()
    cp: Floats = quantity()
    cp_fixed: Floats = quantity()
    """The power coefficient under the simpler control."""
    gain: Floats = quantity()
    """`cp` over `cp_fixed`, less 1. NaN where either turbine gives no power."""
    versus: str
    """What is fixed, such as "533 rpm"."""
    warnings: tuple[str, ...]
    """About the fixed turbine's points."""

    def mean(self, weights: ArrayLike = 1.0) -> float:
        """The mean gain, as a fraction, over the points at which the turbine runs.

        Args:
            weights: One for each point, such as the time spent there. All count alike by default.
        """
        try:
            share = np.broadcast_to(within("weights", weights, 0, np.inf), np.shape(self.gain))
        except ValueError:
            raise InputError("weights needs a number of at least 0 for each point.") from None
        counted = (self.cp != 0) & (share > 0)
        if not counted.any():
            return np.nan
        return float(np.average(np.asarray(self.gain)[counted], weights=share[counted]))


def gain(plan: Schedule, *, rpm: float | None = None, tsr: float | None = None) -> Gain:
    """What a schedule gains over running the same turbine at one speed or one tip-speed ratio.

    Args:
        plan: From `schedule`.
        rpm: The fixed speed. It obeys no limits, as such a turbine could not regulate.
        tsr: The fixed tip-speed ratio, in place of `rpm`. It obeys the plan's limits.

    Returns:
        Both rotor power coefficients at each of the plan's points, and the gain as a fraction.
    """
    if (rpm is None) == (tsr is None):
        raise InputError("Give either rpm or tsr to compare with.")
    turbine = plan.turbine
    fixed = schedule(
        turbine.rotor,
        plan.wind_speed,
        ti=plan.ti,
        limits=turbine.limits if rpm is None else Limits(),
        drivetrain=turbine.drivetrain if rpm is None else None,
        tsr=tsr,
        rpm=None if rpm is None else positive_number("rpm", rpm),
        pitch=turbine.pitch,
        **turbine.flow,
    )
    producing = (fixed.cp > 0) & (plan.cp > 0)
    versus = f"{rpm:g} rpm" if tsr is None else f"λ {tsr:g}"
    warnings = [f"At {versus}, {text}" for text in fixed.warnings]
    if idle := np.count_nonzero((fixed.cp <= 0) & (plan.cp > 0)):
        warnings.append(f"At {versus}, there is no power, and so no gain, at {idle} of the points.")
    return Gain(
        wind_speed=plan.wind_speed,
        ti=plan.ti,
        cp=plan.cp,
        cp_fixed=fixed.cp,
        gain=plan.cp / np.where(producing, fixed.cp, np.nan) - 1,
        versus=versus,
        warnings=tuple(warnings),
        notes=plan.notes,
        input_axes=plan.input_axes,
    )
