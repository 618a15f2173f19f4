"""A section's outline beside its lift, drag, glide ratio and moment."""

import itertools
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from aero.airfoil.polar import Polar
from aero.core.arrays import finite
from aero.core.errors import InputError
from aero.plot.comparing import Labels, Several, check_kind, for_each, named, overlaid
from aero.plot.labels import axis_label
from aero.plot.style import COLOURS, GREY, Target, colours, legend, literal, panels, styled
from aero.rotor.surface import outline, outline_note

_ANGLES = np.arange(-10, 30.1, 0.5)
_USUAL_REYNOLDS = (1e5, 3e5, 1e6)
_OUTLINE_POINTS = 101
_MOST_CURVES = 24
_LABELS = ("Lift $c_l$", "Drag $c_d$", "$c_l/c_d$", "Moment $c_m$")


@styled()
def polar(
    polar: Several[Polar],
    *,
    re: ArrayLike | None = None,
    ti: ArrayLike = 0.0,
    alpha: ArrayLike = _ANGLES,
    raw: Several[Polar] | None = None,
    labels: Labels = None,
    ax: Target = None,
) -> Figure:
    """A section's outline beside its lift, drag, glide ratio and moment.

    Args:
        polar: From `aero.load_polar`; or a list of them, or a mapping from their labels.
        re: Reynolds numbers, each with a curve. By default 1e5, 3e5 and 1e6, or a file's own.
        ti: Turbulence intensities that the section sees, each with a curve.
        alpha: Angles of attack in degrees.
        raw: A polar to draw dashed beside each, usually the uncorrected one.
        labels: One for each polar. By default, their names.
        ax: An axis to draw the lift alone on. A list of axes takes the panels in turn.

    Returns:
        The figure.

    Example:
        >>> figure = aero.plot.polar([aero.load_polar("naca0018"), aero.load_polar("s809")], re=1e6)
    """
    if labels is None and isinstance(polar, Polar):
        return _draw(polar, raw, re, ti, alpha, ax)
    pairs = for_each("raw polar", raw, named(polar, Polar, "aero.load_polar", labels))
    return overlaid(
        lambda pair, axes: _draw(pair[0], pair[1], re, ti, alpha, axes), pairs, ax, (2, 3)
    )


def _draw(polar: Polar, raw: Any, re: Any, ti: ArrayLike, alpha: ArrayLike, ax: Target) -> Figure:
    if raw is not None:
        check_kind("raw", raw, Polar, "aero.load_polar")
    if re is None and polar.re.size > 1:
        re = _USUAL_REYNOLDS if polar.generated else polar.re[:_MOST_CURVES]
    angles = np.sort(finite("alpha", alpha).ravel())
    reynolds = [None] if re is None else [*finite("re", re).ravel()]
    levels = finite("ti", ti).ravel()
    count = len(reynolds) * len(levels)
    if not count or not angles.size:
        raise InputError("re, ti and alpha each need at least one value.")
    if count > _MOST_CURVES:
        raise InputError(f"{count} curves are too many for one plot. Give {_MOST_CURVES} or fewer.")
    _, (lift, drag, shape, glide, moment, bucket) = panels(2, 3, title=polar.name, ax=ax)
    curves = itertools.product(reynolds, levels)
    for colour, (number, level) in zip(colours(lift, count), curves, strict=True):
        words = [f"Re {number:,.0f}"] if number else []
        words += [f"TI {100 * level:g} %"] if levels.any() else []
        for table, label, dashes in ((polar, ", ".join(words), "-"), (raw, "", "--")):
            if table is None:
                continue
            cl, cd = table.coefficients(angles, number, level)
            ratio = np.divide(cl, cd, out=np.full_like(cl, np.nan), where=cd > 0)
            style: Any = {"color": colour, "ls": dashes, "lw": 1.5 if dashes == "-" else 0.8}
            style["marker"] = "o" if angles.size == 1 else None
            values = cl, cd, ratio, table.moment(angles, number, level)
            for panel, y in zip((lift, drag, glide, moment), values, strict=True):
                panel.plot(angles, y, label=label, **style)
            bucket.plot(cd, cl, **style)
    for panel, label in zip((lift, drag, glide, moment), _LABELS, strict=True):
        panel.set(xlabel=axis_label("alpha"), ylabel=label)
    bucket.set(xlabel=_LABELS[1], ylabel=_LABELS[0])
    if polar.cd.min() > 0:
        drag.set_yscale("log")
        bucket.set_xscale("log")
    if raw is not None:
        lift.plot([], [], "--", color=GREY, linewidth=0.8, label="Uncorrected")
    _outline(shape, polar)
    return legend(lift, ax)


def _outline(panel: Axes, polar: Polar) -> None:
    x, upper, lower = outline(polar, _OUTLINE_POINTS)
    note = outline_note(polar)
    loop = np.r_[x[::-1], x, x[-1]], np.r_[upper[::-1], lower, upper[-1]]
    panel.plot(*loop, ":" if note else "-", color=COLOURS[0])
    panel.plot(x, (upper + lower) / 2, "--", color=COLOURS[0], lw=0.6)
    panel.set(xlabel="$x/c$", ylabel="$y/c$", aspect="equal", xlim=(-0.03, 1.03))
    panel.set_ylim(min(lower.min() - 0.02, -0.3), max(upper.max() + 0.02, 0.3))
    if note:
        panel.set_title(textwrap.fill(literal(note), 55), fontsize=7)
