"""Corrections of XFOIL-type polars towards measured sections. docs/theory/sections.md has them.

Each raw curve is described by a few bounded *features*, once for each side that can be the
suction side. A linear map, fitted by polars/fit_corrections.py, turns those into *changes* such as
"stall 10 % earlier". Arrays start with an axis over curves; an axis of two is the side, with
negative incidence first. Angles are in degrees.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
import yaml
from numpy.typing import ArrayLike

from aero.airfoil.extension import deep_stall, smoothstep
from aero.airfoil.generators import ALPHA, FREE, critical_amplification
from aero.airfoil.tables import RawTable
from aero.core.arrays import Floats, fraction, positive
from aero.core.files import bundled

SIDES = np.array([-1.0, 1.0])

_THIN_AIRFOIL_SLOPE = 2 * np.pi * np.pi / 180  # per degree
_QUIET = 9.0  # the amplification N in smooth flow
_STALLED_DRAG = 0.2  # the generator's drag that marks deep stall
_LEAST_REACH = 6.0  # from zero lift to deep stall
_SIDE_WIDTH = 3.0  # from zero lift, over which a suction side becomes one
_STALL_WIDTH = 4.0  # over which smooth flow passes into deep stall
_BEYOND_TABLE = 15.0  # past the generator's last angle, all flow has separated
_FITTED_ANGLES = (20.0, 50.0)  # between them, the changes to deep stall fade away
_CAMBER_KEPT = 0.75  # share of the lift due to camber that survives deep stall
_BUBBLE_ARM = 0.18  # chords behind the quarter chord, where the generator puts a bubble's lift
_LAMINAR_RUN = 0.5  # chords: transition that is forced further back leaves the bubble as it is


class Turbulence(NamedTuple):
    """What strong turbulence does, beyond moving transition. No measured section saw over 2 %.

    validation/fit_rotors.py calibrates these on the simulations of Rezaeiha, Montazeri and Blocken
    (2018), doi:10.1016/j.enconman.2018.05.042.
    """

    friction: float = 3.64
    """The relative rise of skin friction, for each unit of intensity."""
    stall_delay: float = 0.22
    """The share by which stall moves up the lift line in the strongest turbulence."""
    half_delay: float = 0.041
    """The intensity that gives half of that."""


TURBULENCE = Turbulence()


class Changes(NamedTuple):
    """What is done to a curve, over [curve, side]. Unless stated, the logarithm of a factor."""

    shift: Floats
    """Degrees by which the curve moves towards this side."""
    bubble: Floats
    """The log-odds of the share of the lift above thin-airfoil theory's that is removed."""
    slope: Floats
    """On lift at every angle."""
    stretch: Floats
    """On both lift and incidence towards stall, which so moves along the lift line."""
    top: Floats
    """On lift alone, towards stall."""
    beyond: Floats
    """On lift between stall and deep stall."""
    burst: Floats
    """On the incidence at which deep stall begins."""
    deep_lift: Floats
    drag: Floats
    """At every angle before deep stall."""
    stall_drag: Floats
    deep_drag: Floats


class Curves(NamedTuple):
    """Raw curves, each at one Reynolds number and turbulence, with all that corrections need."""

    values: Floats
    """Over [curve, (cl, cd, cm), ALPHA]."""
    zero_lift: Floats
    thickness: Floats
    re: Floats
    ti: Floats
    reach: Floats
    """From zero lift to the generator's deep stall, over [curve, side]."""
    features: dict[str, Floats]
    """Each over [curve, side], and between −1 and 3."""


class Scatter(NamedTuple):
    """Root-mean-square errors of generated polars, on airfoils that were left out of the fit."""

    max_lift: Floats
    """As a fraction."""
    stall_angle: Floats
    """In degrees."""
    drag: Floats
    """In attached flow, as a fraction."""
    lift: Floats
    """Of cl, over the whole measured curve."""


@cache
def _fit() -> dict[str, Any]:
    return dict(yaml.safe_load((bundled("polars") / "corrections.yaml").read_text("utf-8")))


def fitted_constants() -> Floats:
    """The linear map from features to changes, over [feature, change]."""
    return np.array([*_fit()["constants"].values()])


def section_scatter(re: ArrayLike, thickness: ArrayLike) -> Scatter:
    """How far measured sections lie from their generated polars: one standard deviation.

    It includes what tunnels and models differ among themselves. Beyond the measurements it is
    held, and so understates the error.

    Args:
        re: Reynolds number on the chord.
        thickness: Over chord.

    Example:
        >>> scatter = section_scatter(re=1e5, thickness=0.18)
        >>> bool(0.05 < scatter.drag < 0.6)
        True
    """
    table = _fit()["scatter"]
    by_re = _weights(np.log(positive("re", re)), np.log(table["re"]))
    by_thickness = _weights(fraction("thickness", thickness), np.array(table["thickness"]))
    return Scatter(
        *(((by_re @ np.array(table[name])) * by_thickness).sum(axis=-1) for name in Scatter._fields)
    )


def raw_values(table: RawTable, re: Floats, n_crit: Floats, roughness: float) -> Floats:
    """The generator's numbers over [curve, coefficient, ALPHA]. Roughness leads to tripped flow."""
    by_layer = (1 - roughness) * _weights(n_crit, table.n_crit)
    by_layer = np.column_stack([by_layer, np.full(re.size, roughness)])
    at_re = np.tensordot(_weights(np.log(re), np.log(table.re)), table.values, (1, 2))
    return np.asarray(np.einsum("nl,ncla->nca", by_layer, at_re))


def raw_curves(
    table: RawTable,
    re: Floats,
    ti: Floats,
    roughness: float = 0.0,
    transition: tuple[float, float] = FREE,
) -> Curves:
    """One curve for each pair of `re` and `ti`."""
    shape, n_crit = table.shape, critical_amplification(ti)
    incidence = ALPHA - shape.zero_lift
    values = raw_values(table, re, n_crit, roughness)
    reach = np.maximum(_deep_stall_angles(values[:, 1]) - SIDES * shape.zero_lift, _LEAST_REACH)
    tripped_drag = raw_values(table, re, n_crit, 1.0)[:, 1]
    free = np.minimum(np.array(transition[::-1]) / _LAMINAR_RUN, 1)
    laminar = n_crit[:, None] / _QUIET * (1 - roughness) * free
    features = _section_features(table, re[:, None], roughness, laminar)
    features |= _curve_features(values, tripped_drag, SIDES[:, None] * incidence / reach[..., None])

    # At low N, XFOIL's boundary layer separates more than a real one. Turbulence costs no lift
    # but that of the bubble.
    quiet = raw_values(table, re, np.full(re.size, _QUIET), roughness)[:, 0]
    quiet = quiet - _excess_lift(quiet, incidence)
    side = np.tanh(incidence / _SIDE_WIDTH)
    values[:, 0] += side * np.maximum(np.sign(side) * (quiet - values[:, 0]), 0)

    features = {name: value * np.ones_like(reach) for name, value in features.items()}
    each = np.ones(re.size)
    return Curves(values, shape.zero_lift * each, shape.thickness * each, re, ti, reach, features)


def _section_features(
    table: RawTable, re: Floats, roughness: float, laminar: Floats
) -> dict[str, Any]:
    """Of the shape and the flow. Each levels off where the measurements end.

    Turbulence is none of them: with one level for each tunnel, it would only name the tunnel.
    """
    shape = table.shape
    camber_angle = -SIDES * shape.zero_lift
    thick, camber = np.tanh((shape.thickness - 0.15) / 0.1), np.tanh(camber_angle / 6)
    lowest_re, low_re, high_re = _below(re, 5e4, 3), _below(re, 1.5e5, 2), 1 - _below(re, 7e5, 2)
    # Between thin sections, which stall at the nose, and thick ones, which stall at the tail.
    middling, bursting = np.exp(-(((shape.thickness - 0.155) / 0.04) ** 2)), _below(re, 5e5, 2)
    # Below this Reynolds number a laminar layer that separates does not attach again.
    bulk = np.minimum(shape.thickness + 0.012 * camber_angle, 0.28)
    closing_re = 4e4 * np.exp(9 * (bulk - 0.18)) * laminar
    return {
        "one": 1.0,
        "lowest re": lowest_re,
        "low re": low_re,
        "high re": high_re,
        "thick": thick,
        "camber": camber,
        "wedge": np.tanh((shape.wedge - 0.025) / 0.025),
        "rough": roughness,
        "laminar": low_re * laminar,
        "open bubble": 3 * closing_re**4 / (closing_re**4 + re**4),
        "thick, lowest re": thick * lowest_re,
        "thick, high re": thick * high_re,
        "thick, laminar": thick * low_re * laminar,
        "camber, high re": camber * high_re,
        "camber, laminar": camber * low_re * laminar,
        "rough, high re": roughness * high_re,
        "middling": middling,
        "middling, bursting": middling * bursting,
        "thick, camber, bursting": thick * camber * bursting,
    }


def _curve_features(values: Floats, tripped_drag: Floats, progress: Floats) -> dict[str, Floats]:
    """Of the generator's own curve. `progress` runs from 0 at zero lift to 1 at deep stall.

    Weighted means, unlike a maximum or a crossing, change smoothly with the curve.
    """
    lift = SIDES[:, None] * values[:, None, 0]
    bubble_drag = np.log(values[:, 1] / tripped_drag)[:, None]

    def mean(of: Floats, log_weight: Floats) -> Floats:
        weight = np.exp(log_weight - log_weight.max(axis=-1, keepdims=True))
        return np.asarray((of * weight).sum(axis=-1) / weight.sum(axis=-1))

    near_peak = np.where(progress > 0, 20 * (lift - 3 * np.maximum(progress - 0.9, 0)), -1e3)
    top = mean(lift, near_peak)
    stalled = mean(lift, -(((progress - 1.05) / 0.1) ** 2))
    return {
        "top lift": np.tanh((top - 1.3) / 0.6),
        "late peak": np.tanh((mean(progress, near_peak) - 0.75) / 0.25),
        "drop": np.tanh((top - stalled - 0.2) / 0.25),
        "bubble drag": np.tanh(mean(bubble_drag, -(((progress - 0.4) / 0.25) ** 2)) / 0.5),
    }


def changes_for(curves: Curves, constants: Floats) -> Changes:
    """(S4) `constants` is over [feature, change], like `fitted_constants()`."""
    return Changes(*np.tensordot(constants, np.array([*curves.features.values()]), (0, 0)))


def corrected(
    curves: Curves, changes: Changes, alpha: Floats, turbulence: Turbulence = TURBULENCE
) -> Floats:
    """cl, cd and cm over [coefficient, curve, alpha]."""
    zero_lift, thickness, re, ti = (
        column[:, None] for column in (curves.zero_lift, curves.thickness, curves.re, curves.ti)
    )
    incidence = alpha - zero_lift
    upper = (1 + np.tanh(incidence / _SIDE_WIDTH)) / 2

    def by_side(pair: Floats) -> Floats:
        return np.asarray(pair[:, :1] + upper * np.diff(pair))

    reach = by_side(curves.reach)
    to_stall = smoothstep(abs(incidence) / reach / 0.8)
    past_stall = smoothstep((abs(incidence) / reach - 0.6) / 0.5)
    delay = 1 + turbulence.stall_delay * ti**2 / (ti**2 + turbulence.half_delay**2)  # (S3)

    # (S5)
    stretch = np.exp((by_side(changes.stretch) + np.log(delay)) * to_stall)
    source = zero_lift + (incidence - np.diff(changes.shift) / 2) / stretch
    cl, cd, cm = _read(curves.values, source)
    removed = _excess_lift(cl, source - zero_lift) / (1 + np.exp(-by_side(changes.bubble)))
    gain = by_side(changes.top) * to_stall + by_side(changes.beyond) * past_stall
    cl = (cl - removed) * stretch * np.exp(by_side(changes.slope) + gain)
    cd = cd * np.exp(by_side(changes.drag) + by_side(changes.stall_drag) * past_stall)
    # (S2) Both sides of a turbulent plate (Prandtl), with Hoerner's factor for thickness.
    cd = cd + turbulence.friction * ti * 2 * 0.074 * re**-0.2 * (1 + 2 * thickness)
    attached = np.array([cl, cd, cm + _BUBBLE_ARM * removed])

    separated = deep_stall(alpha, thickness, -_CAMBER_KEPT * _THIN_AIRFOIL_SLOPE * zero_lift)
    fitted = 1 - smoothstep((abs(alpha) - _FITTED_ANGLES[0]) / np.ptp(_FITTED_ANGLES))
    separated[0] *= np.exp(by_side(changes.deep_lift) * fitted)
    separated[1] *= np.exp(by_side(changes.deep_drag) * fitted)
    separated[1] = np.maximum(separated[1], cd * (abs(alpha) < 90))

    burst = reach * np.exp(by_side(changes.burst)) * delay
    holds = smoothstep(0.5 - (abs(incidence) - burst) / (_STALL_WIDTH * delay**2))
    holds *= smoothstep(1 - (np.maximum(abs(source), abs(alpha) - 10) - ALPHA[-1]) / _BEYOND_TABLE)
    return np.asarray(separated + holds * (attached - separated))


def _deep_stall_angles(cd: Floats) -> Floats:
    """|α| beyond which drag stays high, on each side. An integral over α keeps it smooth."""
    inward = np.stack([cd[:, ALPHA < 0], cd[:, ALPHA > 0][:, ::-1]], axis=1)
    unstalled = 1 / (1 + (np.minimum.accumulate(inward, axis=-1) / _STALLED_DRAG) ** 6)
    return np.asarray(0.5 + unstalled.sum(axis=-1))


def _excess_lift(cl: Floats, incidence: Floats) -> Floats:
    """What lies above thin-airfoil theory: at low Reynolds numbers, the lift of a bubble."""
    side = np.tanh(incidence)  # a cambered section's lift does not vanish just there
    return np.asarray(side * np.maximum(np.sign(side) * (cl - _THIN_AIRFOIL_SLOPE * incidence), 0))


def _read(values: Floats, alpha: Floats) -> Floats:
    """`values` over [curve, coefficient, ALPHA] at each curve's own angles; held at the ends."""
    place = np.interp(alpha, ALPHA, np.arange(ALPHA.size))
    below = np.minimum(place.astype(np.int64), ALPHA.size - 2)
    rows, index = values.swapaxes(0, 1).reshape(3, -1), below + ALPHA.size * np.c_[: len(values)]
    low, high = rows.take(index, axis=1), rows.take(index + 1, axis=1)
    return np.asarray(low + (place - below) * (high - low))


def _below(re: Floats, middle: float, steepness: float) -> Floats:
    """1 well below the Reynolds number `middle`, and 0 well above it."""
    return np.asarray(1 / (1 + (re / middle) ** steepness))


def _weights(wanted: Floats, nodes: Floats) -> Floats:
    """The matrix that interpolates linearly."""
    return np.stack([np.interp(wanted, nodes, unit) for unit in np.eye(nodes.size)], axis=-1)
