"""From the rows of any file to a checked polar, and polars made from other polars."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from aero.airfoil.extension import Curve, polar_from_curves
from aero.airfoil.polar import Polar, has_generated_levels
from aero.core.arrays import Floats, finite, within
from aero.core.errors import InputError
from aero.core.limits import MAX_POLAR_POINTS
from aero.core.units import find_unit
from aero.io.headings import plain_powers
from aero.io.polar_sweeps import branches

_LEAST_REYNOLDS = 1_000.0  # a smaller number was meant in thousands or millions
_LARGEST_REYNOLDS = 1e10
_LARGEST_COEFFICIENT = 10.0
_STEEPEST_LIFT = 0.5  # per degree, averaged over a curve; a wing gives 0.11
_REPEAT_LIFT, _REPEAT_DRAG = 0.03, 0.1  # how far repeated rows may differ; the latter relative
_NOISE_IN_DRAG = 0.01  # a cd less far below 0 is an error of measurement or of a spline
_REVERSED = 150.0, 0.1  # beyond this angle, Viterna's formula may take cd this far below 0
_WIDE_GAP = 45.0  # degrees
_ATTACHED = (-4.0, 6.0)  # degrees between which a section's lift is nearly straight
_USUAL_SLOPE = (0.04, 0.2)  # per degree, around thin-airfoil theory's 0.11
_USUAL_DRAG = (0.001, 0.1)  # the least cd, from laminar friction to a thick root section
_BLUFF_DRAG = 0.3  # no section has this much in attached flow
_BLUFF_THICKNESS = 0.35
_MOST_LIFT, _MOST_DRAG = 5.0, 3.0  # slats and flaps reach 4.5; a plate across the flow has 2
_LIFT_SPIKE = 0.6, 0.25  # beyond both neighbours: at least, and for each degree to them
_DRAG_SPIKE = 5.0, 0.05  # over both neighbours: a factor, and at least this much
_NOSE_MOMENT = 0.17  # dcm/dcl is near 0 about the quarter chord, and −0.25 about the nose
REYNOLDS_WORD = (
    r"(?<![a-z])(?:reynolds?(?:[ _-]?(?:numbers?|no\.?|nr\.?|zahl))?|rey|re(?:_?\{?(?:c|∞|inf)\}?)?"
    r"(?:[ _](?:number|no\.?))?|rn|r(?= ?=[^a-wyz\n]*(?:10\^|e\+?0?[4-7]|million|\d,\d00,000)))"
    r"(?![a-z])"
)
_REYNOLDS_IN_TEXT = re.compile(
    rf"{REYNOLDS_WORD}(?: ?[\[(](?:re|-|chord)[\])])?"
    # A scale beside the word: "Re (x10^6) =" or "Re [millions]".
    r"(?:[ \[(]*(?:[x×*·/] ?)?(?:10\^-?|1e-?)(?P<scale>[3-6])[\])]?(?= ?[=:,;\t])"
    r"| ?[\[(](?:in )?(?P<unit>million|thousand)s?[\])])?"
    r"(?:[\s=:,;_\"#≈~$-]|of|is|about|approx\.?){0,30}"
    # The digits: in groups of three, plain, or none before a power of ten.
    r"(?:(?P<grouped>[1-9]\d{0,2}(?P<mark>[,. '’_])\d{3}(?P=mark)\d{3}"
    r"|(?:[1-9]\d\d|[2-9]\d)[,. '’_]\d{3}|1\d[, ]\d{3})(?! ?[ex×*·]\W*\d| ?k\b)"
    r"|(?P<digits>\d{0,9}[.,]?\d{1,9}\.?)|(?=10\^))"
    # A power: "e5", "x 10^5", or "x 105" where copying lost the superscript.
    r"(?:(?: ?[ed] ?| ?(?:[x×*·⋅.]|\\times|\\cdot)? ?10\^| ?[x×*·⋅] ?(?:10?e|10(?=[4-7]\b)))"
    r"(?P<power>[-+]?\d{1,3}))?"
    r" ?(?P<suffix>k|thousand|millions?|mio|mil|m(?! ?[=:/]))?"
    # No part of the number may be left over, and it may not start a range or a list.
    r"(?![a-z0-9^]|[.,]\d| ?[x×*·⋅] ?\d)"
    r"(?! ?(?:[-–,]|to|and)? ?[1-9][\d., ]{0,9}(?:e[+\d]|000|k\b|[x×] ?10))",
    re.IGNORECASE,
)
_BLEND_DECIMALS = 7  # keeps a saved blend readable


class PolarData(NamedTuple):
    """What a file holds, before any extension to 360°."""

    curves: list[Curve]
    airfoil: str = ""
    """The section's name, if the format has a place for it."""
    thickness: float | None = None
    notes: tuple[str, ...] = ()
    ti: list[float] | None = None
    """One for each curve, if the file gives turbulence."""
    generated: bool | None = None
    """As in `Polar`, if the file says."""

    @property
    def levels(self) -> list[float]:
        """Each curve's turbulence; 0 where the file gives none."""
        return self.ti or [0.0] * len(self.curves)


def curve_from_rows(
    where: str, reynolds: float | None, rows: ArrayLike, cp_min: ArrayLike | None = None
) -> Curve:
    """From rows of alpha in degrees, cl, cd and perhaps cm, in any order, or out and back.

    Args:
        where: The file, for messages.
        reynolds: None if the file does not say.
        rows: A cd just below 0 passes; `polar_from_data` mends and reports it.
        cp_min: The lowest pressure coefficient of each row, or NaN. It is always negative, so a
            column of zeros is none.
    """
    file, where = where, where + (f" at Re {reynolds:g}" if reynolds else "")
    table = finite(where, rows)
    if table.ndim != 2 or table.shape[1] < 3 or not len(table):
        raise InputError(f"{where} has no rows of alpha, cl and cd.")
    if reynolds is not None and not 0 < reynolds < _LARGEST_REYNOLDS:
        raise InputError(f"{where}: {reynolds:g} cannot be a blade's Reynolds number.")
    within(f"{where}: alpha", table[:, 0], -360, 360)
    is_reversed = abs(abs(table[:, 0]) - 180) < 180 - _REVERSED[0]
    slack = np.where(is_reversed, _REVERSED[1], _NOISE_IN_DRAG)
    is_noise = (table[:, 2] < 0) & (table[:, 2] > -slack)
    drag = table[~is_noise, 2] if 2 * is_noise.sum() < len(table) else table[:, 2]
    within(f"{where}: cd", drag, 0, _LARGEST_COEFFICIENT)
    within(f"{where}: each of cl and cm", table[:, 1:], -_LARGEST_COEFFICIENT, _LARGEST_COEFFICIENT)
    if sweeps := branches(table):
        lowest = np.full(len(table), np.nan) if cp_min is None else np.asarray(cp_min)
        ordered = (each[np.argsort(table[each, 0])] for each in sweeps)
        out, back = (curve_from_rows(file, reynolds, table[i], lowest[i]) for i in ordered)
        return out._replace(return_sweep=back)
    given = table[:, 0]
    if not table[:, 1].any() and np.ptp(table[:, 2]) == 0 and table[0, 2] > 0.1:  # a cylinder
        ends = np.array([-180.0, 180.0])
        return Curve(reynolds, ends, np.zeros(2), np.full(2, table[0, 2]), np.zeros(2))
    if reynolds and reynolds < _LEAST_REYNOLDS:
        raise InputError(f"{where}: is the Reynolds number in millions? Write it in full.")
    table = _without_repeats(where, table)
    if len(table) < 2:
        raise InputError(f"{where} has one angle of attack. A polar needs several at each Re.")
    if is_in_radians(table):
        raise InputError(
            f"{where}: alpha runs from {table[0, 0]:g} to {table[-1, 0]:g} and looks like radians. "
            "Give degrees or, in a table, head the column 'alpha [rad]'."
        )
    if abs(table[:, 0]).max() > 180:
        table = _without_repeats(where, _wrapped(table))
    curve = Curve(reynolds, *table.T)
    if cp_min is None or not (known := np.asarray(cp_min) < 0).any():
        return curve
    angles = np.where(abs(given) > 180, (given + 180) % 360 - 180, given)[known]
    order = np.argsort(angles)
    lowest = np.interp(curve.alpha, angles[order], np.asarray(cp_min)[known][order], np.nan, np.nan)
    return curve._replace(cp_min=lowest)


def rounded_degrees(alpha: Floats) -> Floats:
    """Angles that came from radians, where π is seldom written in full."""
    for end in (-180, 180, 360):
        nearest = abs(alpha - end).min(initial=0.2)
        alpha = np.where(abs(alpha - end) <= nearest, end, alpha)
    return alpha


def rows_at(polar: Polar, index: int) -> Floats:
    """Rows of alpha, cl, cd and cm at one of a polar's Reynolds numbers, in smooth flow."""
    return np.column_stack([polar.alpha, *(t[0, index] for t in (polar.cl, polar.cd, polar.cm))])


def reynolds_from_millions(value: float) -> float | None:
    """None for the 0 that stands for unknown. People also write the whole number."""
    return (value if value >= _LEAST_REYNOLDS else round(value * 1e6, 3)) or None


def reynolds_in(text: str, *, bare_millions: bool = True) -> float | None:
    """The one Reynolds number that a title or a file's name states; None if none or several.

    Args:
        text: Such as "Re = 2.5 x 10^5", "Reynolds number: 250,000" or "re250k".
        bare_millions: Whether a small decimal number is in millions, as in QBlade's "Re0.250".
    """
    found = set()
    for match in _REYNOLDS_IN_TEXT.finditer(plain_powers(text)):
        digits = re.sub(r"\D", "", match["grouped"] or "") or match["digits"] or "1"
        digits = digits.replace(",", ".")
        value = float(f"{digits.rstrip('.')}e{match['power'] or match['scale'] or 0}")
        if unit := find_unit(match["suffix"] or match["unit"] or "", "reynolds"):
            value *= unit.scale
        elif bare_millions and "." in digits.rstrip(".") and value < 100:
            value *= 1e6
        if _LEAST_REYNOLDS <= value < _LARGEST_REYNOLDS:
            found.add(float(round(value)))
    return found.pop() if len(found) == 1 else None


def polar_from_data(name: str, data: PolarData) -> Polar:
    """A polar over 360° from what a file holds, with a note on whatever is unlike a section."""
    notes = [*data.notes, *_gap_notes(name, data.curves), *_drag_notes(name, data.curves)]
    notes += _stray_notes(name, data.curves)
    if data.curves and (data.thickness or 0) < _BLUFF_THICKNESS:
        notes += _physics_notes(name, max(data.curves, key=lambda curve: curve.re or 0))
    by_level: dict[float, list[Curve]] = {}
    for curve, level in zip(data.curves, data.levels, strict=True):
        by_level.setdefault(level, []).append(curve._replace(cd=np.maximum(curve.cd, 0)))
    layers = [
        polar_from_curves(name, curves, thickness=data.thickness, notes=notes)
        for _, curves in sorted(by_level.items())
    ]
    polar = stacked(layers, sorted(by_level)) if data.ti else layers[0]
    generated = has_generated_levels(polar.ti) if data.generated is None else data.generated
    polar = replace(polar, generated=generated)
    if any(curve.return_sweep for curve in data.curves):
        back = data._replace(curves=[curve.return_sweep or curve for curve in data.curves])
        note = f"{name} holds sweeps into stall and out of it: a moving section follows both."
        polar = replace(polar, return_sweep=polar_from_data(name, back), notes=(*polar.notes, note))
    if polar.re.size == 1 and polar.cl.any():
        return replace(polar, stated_re=data.curves[0].re)
    return polar


def _gap_notes(name: str, curves: list[Curve]) -> list[str]:
    for curve in curves:
        steps = np.diff(curve.alpha)
        if steps.max() > _WIDE_GAP and np.ptp(curve.cl) > 0:
            low, high = curve.alpha[steps.argmax() :][:2]
            return [f"{name} has no rows from {low:g}° to {high:g}°; a straight line joins them."]
    return []


def _drag_notes(name: str, curves: list[Curve]) -> list[str]:
    count = sum(np.count_nonzero(curve.cd < 0) for curve in curves)
    if not count:
        return []
    cd, alpha = min((curve.cd.min(), curve.alpha[curve.cd.argmin()]) for curve in curves)
    others = f", as were {count - 1} more" if count > 1 else ""
    return [f"{name}: a negative cd of {cd:g} at {alpha:g}° was taken as 0{others}."]


def _stray_notes(name: str, curves: list[Curve]) -> list[str]:
    """Values that no section has between their neighbours, as from a typing error or a fill."""
    found = []
    for curve in curves:
        cl, cd, steps = curve.cl, curve.cd, np.diff(curve.alpha)
        reach = np.maximum(steps[1:], steps[:-1])
        left, right = cl[1:-1] - cl[:-2], cl[1:-1] - cl[2:]
        least = np.maximum(_LIFT_SPIKE[0], _LIFT_SPIKE[1] * reach)
        lift = (left * right > 0) & (np.minimum(abs(left), abs(right)) > least)
        beside = np.maximum(cd[:-2], cd[2:])
        drag = (cd[1:-1] > _DRAG_SPIKE[0] * beside + _DRAG_SPIKE[1]) & (reach < _WIDE_GAP / 4)
        for label, values, stray in (
            ("cl", cl, np.pad(lift, 1) | (abs(cl) > _MOST_LIFT)),
            ("cd", cd, np.pad(drag, 1) | (cd > _MOST_DRAG)),
        ):
            found += [
                f"{label} {values[i]:g} at {curve.alpha[i]:g}°" for i in np.flatnonzero(stray)
            ]
    if not found:
        return []
    listed = ", ".join(found[:3]) + (f" and {len(found) - 3} more" if len(found) > 3 else "")
    return [f"{name}: check {listed}, which may be mistyped or stand for a missing value."]


def _physics_notes(name: str, curve: Curve) -> list[str]:
    """Where lift slope or drag in attached flow are not a section's, as after a slip of scale."""
    low, high = np.clip(_ATTACHED, curve.alpha[0], curve.alpha[-1])
    near = abs(curve.alpha) <= 15
    if high - low < 3 or near.sum() < 2 or not curve.cl.any():
        return []
    lift = np.interp([low, high], curve.alpha, curve.cl)
    slope, drag = (lift[1] - lift[0]) / (high - low), max(curve.cd[near].min(), 0.0)
    if slope > 2 * _USUAL_SLOPE[0] and drag > _BLUFF_DRAG:
        raise InputError(
            f"{name} has the lift of a wing, but its cd is never below {drag:g}. If cd is scaled, "
            "say so in its heading, as in 'cd x 100'."
        )
    notes = []
    if not _USUAL_SLOPE[0] <= slope <= _USUAL_SLOPE[1]:
        notes.append(
            f"{name}: its lift slope is {slope:.3f} a degree, where a section has about 0.11. "
            "Check the columns and their units."
        )
    if not _USUAL_DRAG[0] <= drag <= _USUAL_DRAG[1]:
        notes.append(
            f"{name}: its least cd is {drag:.2g}, where a section has 0.004 to 0.05. "
            "Check the column and its scale."
        )
    moment = 0.0 if curve.cm is None else np.interp([low, high], curve.alpha, curve.cm)
    if slope > _USUAL_SLOPE[0] and np.ptp(moment) > _NOSE_MOMENT * np.ptp(lift):
        notes.append(
            f"{name}: its cm follows its lift, as if taken about the nose or mid-chord. "
            "It must be about the quarter chord."
        )
    return notes


def _without_repeats(where: str, table: Floats) -> Floats:
    alpha, group, repeats = np.unique(table[:, 0], return_inverse=True, return_counts=True)
    mean = np.column_stack([np.bincount(group, column) / repeats for column in table.T])
    mean[:, 0] = alpha
    miss = 2 * abs(table - mean[group])
    clash = (miss[:, 1] > _REPEAT_LIFT) | (miss[:, 2] > _REPEAT_DRAG * abs(mean[group, 2]) + 1e-4)
    if clash.any():
        raise InputError(
            f"{where}: alpha {table[clash, 0][0]:g} is repeated with different coefficients. "
            "Keep one row for each angle or, if the rows differ in Reynolds number, give re."
        )
    return mean


def is_in_radians(rows: Floats) -> bool:
    """Whether the angles in rows of alpha and cl end at π, or change lift too fast for degrees."""
    alpha, cl = rows[np.argsort(rows[:, 0]), :2].T
    reach = abs(alpha).max()
    ends_at_pi = min(abs(reach - math.pi), abs(reach - 2 * math.pi)) < 0.004
    too_steep = reach < 7 and abs(np.diff(cl)).sum() > _STEEPEST_LIFT * np.ptp(alpha)
    return bool(ends_at_pi or too_steep)


def _wrapped(table: Floats) -> Floats:
    """Angles such as 0° to 360° moved to ±180°, closed there if the rows pass through it."""
    alpha = table[:, 0]
    seam = 180.0 if alpha[-1] > 180 else -180.0
    at_seam = [np.interp(seam, alpha, column) for column in table.T[1:]]
    moved = np.column_stack([np.round((alpha + 180) % 360 - 180, 9), table[:, 1:]])
    if np.diff(alpha)[np.clip(np.searchsorted(alpha, seam) - 1, 0, alpha.size - 2)] > 90:
        return moved  # as in 0° to 20° and 340° to 360°
    return np.vstack([moved, [-180, *at_seam], [180, *at_seam]])


def blended(name: str, polars: Sequence[Polar], weights: Sequence[float]) -> Polar:
    """The weighted mean of polars at one turbulence level."""
    frame, tables = _on_one_grid(polars)
    mean = np.average(tables, axis=1, weights=weights)[:, None].round(_BLEND_DECIMALS)
    known = [polar.thickness for polar in polars if polar.thickness]
    thickness = float(np.average(known, weights=weights)) if len(known) == len(polars) else None
    return replace(frame, name=name, thickness=thickness, **_named(mean))


def stacked(polars: Sequence[Polar], levels: Sequence[float]) -> Polar:
    """One polar over turbulence, from one for each level."""
    frame, tables = _on_one_grid(polars)
    return replace(frame, ti=np.array(levels), **_named(tables))


def sliced(polar: Polar, ti: float, reynolds: ArrayLike | None = None) -> Polar:
    """The polar at one turbulence level, and at the given Reynolds numbers or its own."""
    numbers = polar.re if reynolds is None else np.unique(reynolds)
    tables = _sampled(polar, polar.alpha, numbers, ti)[:, None]
    return replace(polar, re=numbers, ti=np.zeros(1), origin={}, **_named(tables))


def _named(tables: Floats) -> dict[str, Any]:
    """The fields of a `Polar`, from tables in the order of `_sampled`."""
    cl, cd, cm, cp_min = tables
    return {"cl": cl, "cd": cd, "cm": cm, "cp_min": None if np.isnan(cp_min).all() else cp_min}


def _sampled(polar: Polar, alpha: Floats, reynolds: Floats, ti: float = 0.0) -> Floats:
    if alpha.size * reynolds.size > MAX_POLAR_POINTS:
        raise InputError(f"{polar.name}: more than {MAX_POLAR_POINTS:,} points in one polar.")
    grid = alpha, reynolds[:, None], ti
    return np.array(
        [*polar.coefficients(*grid), polar.moment(*grid), polar._tabulated_cp_min(*grid)]
    )


def _on_one_grid(polars: Sequence[Polar]) -> tuple[Polar, Floats]:
    """The first polar on the nodes of all, and tables indexed [coefficient, polar, re, alpha]."""
    alpha = np.unique(np.concatenate([polar.alpha for polar in polars]))
    varying = [polar.re for polar in polars if polar.re.size > 1]
    reynolds = np.unique(np.concatenate(varying or [polars[0].re]))
    if alpha.size * reynolds.size * len(polars) > MAX_POLAR_POINTS:
        raise InputError(f"{polars[0].name}: more than {MAX_POLAR_POINTS:,} points in one polar.")
    tables = np.stack([_sampled(polar, alpha, reynolds) for polar in polars], axis=1)
    cl, cd, cm = tables[:3, :1]
    stated = [polar.stated_re for polar in polars if polar.stated_re]
    frame = Polar(
        polars[0].name,
        alpha,
        reynolds,
        np.zeros(1),
        cl,
        cd,
        cm,
        thickness=polars[0].thickness,
        re_range=_shared([polar.re_range for polar in polars]),
        stated_re=stated[0] if stated and not varying else None,
        alpha_range=_shared([polar.alpha_range for polar in polars]),
        notes=tuple(dict.fromkeys(note for polar in polars for note in polar.notes)),
    )
    return frame, tables


def _shared(ranges: list[tuple[float, float]]) -> tuple[float, float]:
    return max(low for low, _ in ranges), min(high for _, high in ranges)
