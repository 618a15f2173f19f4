"""From a generator's raw table to a polar: fill the gaps, correct, and extend to 360°."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from aero.airfoil import correction
from aero.airfoil.extension import CIRCLE, extend
from aero.airfoil.generators import ALPHA, FREE, LEVELS, critical_amplification
from aero.airfoil.polar import Polar
from aero.airfoil.tables import RawTable
from aero.core.arrays import Bools, Floats
from aero.core.errors import InputError

_USABLE = 0.05  # confidence below which a point is replaced
_TRUSTED = 0.5  # and below which it is reported
_WORKING_RANGE = (ALPHA >= -5) & (ALPHA <= 10)
_LEAST_POINTS = 6  # in the working range, for a curve to count
_REPORTED_RANGE = (ALPHA >= -10) & (ALPHA <= 15)
_REPORTED_SHARES = (0.1, 0.01)  # of doubtful and of replaced points, above which a note is due
_FITTED_THICKNESS = (0.03, 0.305)
_STEEPEST_FALL = 0.25  # of lift, per degree


def polar_from_table(
    table: RawTable,
    *,
    symmetric: bool,
    corrected: bool = True,
    roughness: float = 0.0,
    transition: tuple[float, float] = FREE,
    constants: Floats | None = None,
    origin: Mapping[str, Any] | None = None,
    turbulence: correction.Turbulence = correction.TURBULENCE,
) -> Polar:
    """The polar over the whole circle and every level of turbulence.

    Args:
        table: What the generator gave.
        symmetric: Whether shape and transition are alike on both sides.
        corrected: False keeps the generator's own numbers.
        roughness: From 0 (clean) to 1 (soiled).
        transition: Where it was forced when the table was made.
        constants: Of the corrections, in place of the fitted ones.
        origin: As in `Polar`.
        turbulence: Constants in place of the calibrated ones.
    """
    shape, whole = table.shape, without_gaps(table)
    ti, re = (grid.ravel() for grid in np.meshgrid(LEVELS, whole.re, indexing="ij"))
    if corrected:
        curves = correction.raw_curves(whole, re, ti, roughness, transition)
        constants = correction.fitted_constants() if constants is None else constants
        changes = correction.changes_for(curves, constants)
        circle = correction.corrected(curves, changes, CIRCLE, turbulence)
        circle[0] = _without_cliffs(circle[0])
    else:
        rows = correction.raw_values(whole, re, critical_amplification(ti), roughness)
        circle = np.stack([extend(ALPHA, row, shape.thickness) for row in rows], axis=1)
    if symmetric:
        circle = (circle + circle[..., ::-1] * np.reshape([-1, 1, -1], (3, 1, 1))) / 2
    cl, cd, cm = circle.reshape(3, LEVELS.size, whole.re.size, CIRCLE.size)
    notes = [*shape.notes, *_doubts(table)]
    if corrected and not _FITTED_THICKNESS[0] <= shape.thickness <= _FITTED_THICKNESS[1]:
        notes.append(
            f"{shape.name} is {shape.thickness:.0%} thick. Its stall is corrected from "
            "measurements of sections 3% to 30% thick."
        )
    return Polar(
        shape.name,
        CIRCLE,
        whole.re,
        LEVELS,
        cl,
        cd,
        cm,
        thickness=shape.thickness,
        re_range=(float(whole.re[0]), float(whole.re[-1])),
        notes=tuple(notes),
        origin=origin or {},
        shape=shape,
        generated=True,
    )


def without_gaps(table: RawTable) -> RawTable:
    """Failed points are filled in, and Reynolds numbers with no usable curve are dropped."""
    usable, enough = table.confidence >= _USABLE, _enough(table)
    kept = enough[:-1].any(axis=0)
    if not kept.any():
        raise InputError(
            f"{table.shape.name}: the generator has no usable result for this shape. Check its "
            "outline and the Reynolds numbers, try the other generator, or give a polar file."
        )
    thickness = table.shape.thickness
    values = _filled(table.values[:, :, kept], usable[:, kept], enough[:, kept], thickness)
    return replace(table, re=table.re[kept], values=values, confidence=table.confidence[:, kept])


def _enough(table: RawTable) -> Bools:
    """Which curves count, over [layer, re]."""
    usable = table.confidence[..., _WORKING_RANGE] >= _USABLE
    return np.asarray(usable.sum(axis=-1) >= _LEAST_POINTS)


def _without_cliffs(cl: Floats) -> Floats:
    """Outward from α = 0, lift falls no faster than `_STEEPEST_FALL`: solvers iterate on it."""
    ramp = _STEEPEST_FALL * CIRCLE[CIRCLE >= 0]
    above = np.maximum.accumulate(ramp + cl[..., CIRCLE >= 0], axis=-1) - ramp
    below = ramp - np.maximum.accumulate(ramp - cl[..., CIRCLE <= 0][..., ::-1], axis=-1)
    return np.concatenate([below[..., :0:-1], above], axis=-1)


def _filled(values: Floats, usable: Bools, enough: Bools, thickness: float) -> Floats:
    """Gaps are bridged along α. A curve that is mostly gap takes the nearest layer's place."""
    filled = values.copy()
    for layer, row in np.argwhere(~usable.all(axis=-1)):
        donors = np.flatnonzero(enough[:, row])
        donor = donors[abs(donors - layer).argmin()]
        good = usable[donor, row]
        filled[:, layer, row] = extend(
            ALPHA[good], values[:, donor, row][:, good], thickness, ALPHA
        )
    return filled


def _doubts(table: RawTable) -> Iterator[str]:
    enough = _enough(table)
    name, kept = table.shape.name, enough[:-1].any(axis=0)
    if not table.finished:
        yield (
            f"{name}: the generator ran out of time in some sweeps, so the table was not cached. "
            "Another run may give more points."
        )
    if not kept.all():
        yield f"{name}: the generator has no usable result at Re {_listed(table.re[~kept])}."
    if (partly := kept & ~enough[:-1].all(axis=0)).any():
        yield (
            f"{name}: at Re {_listed(table.re[partly])} the generator failed for some levels of "
            "turbulence, and the nearest level stands in."
        )
    confidence = table.confidence[:-1, kept][..., _REPORTED_RANGE]
    doubtful, replaced = (confidence < _TRUSTED).mean(), (confidence < _USABLE).mean()
    if doubtful > _REPORTED_SHARES[0] or replaced > _REPORTED_SHARES[1]:
        yield (
            f"{name}: from −10° to 15°, {doubtful:.0%} of the generated points are unconverged or "
            f"of low confidence, and {replaced:.0%} were filled in from their neighbours."
        )


def _listed(reynolds: Floats) -> str:
    return ", ".join(f"{re:,.0f}" for re in reynolds)
