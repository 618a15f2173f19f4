"""Polars laid out in flat arrays for kernels, with the traits that stall models need.

The nodes are the polars' own, without resampling.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aero.airfoil.hysteresis import falling_branch
from aero.airfoil.polar import Polar
from aero.airfoil.traits import Traits as Traits
from aero.airfoil.traits import traits_of as traits_of
from aero.core.arrays import Floats, Records

NODE = 4
"""Numbers a node: cl, cd, cm and attachment. One vector load fetches them."""
TRAIT_NODES = 2
"""Each row over α starts with its traits: (α₀, slope, both stall angles), (least drag, 0, 0, 0)."""

_AXIS = np.dtype(
    [("low", "f8"), ("high", "f8"), ("scale", "f8"), ("buckets", "u8"), ("knots", "u8")]
)
LAYOUT = np.dtype(
    [
        ("alpha", _AXIS),
        ("log_re", _AXIS),
        ("ti", _AXIS),
        ("start", "u8"),
        ("falling", "u8"),  # from a row to that of its `Branch`, or 0 if stall has one branch
        ("re_stride", "u8"),
        ("ti_stride", "u8"),
        ("thickness", "f8"),
        ("wide_drag", "f8"),  # 0 but on a vertical-axis rotor
        ("least_alpha", "f8"),
        ("most_alpha", "f8"),
        ("least_re", "f8"),
        ("most_re", "f8"),
    ]
)
_BUCKETS = {"alpha": 2880, "log_re": 1024, "ti": 1024}
USUAL_THICKNESS = 0.18  # stands in where a file does not say


class Tables(NamedTuple):
    """Several polars. An axis is searched through uniform buckets that point at its knots."""

    layouts: Records
    values: Floats
    knots: Floats
    """Pairs: a node, and 1 over the distance to the next."""
    buckets: NDArray[np.uint32]


@lru_cache(maxsize=32)
def pack(polars: tuple[Polar, ...]) -> Tables:
    """`layouts[i]` describes `polars[i]`."""
    layouts = np.zeros(len(polars), LAYOUT)
    values: list[Floats] = []
    knots: list[Floats] = []
    buckets: list[NDArray[np.uint32]] = []
    for layout, polar in zip(layouts, polars, strict=True):
        axes = {"alpha": np.radians(polar.alpha), "log_re": np.log(polar.re), "ti": polar.ti}
        for name, nodes in axes.items():
            scale = _BUCKETS[name] / (nodes[-1] - nodes[0]) if nodes.size > 1 else 0.0
            layout[name] = (
                nodes[0],
                nodes[-1],
                scale,
                sum(map(len, buckets)),
                sum(map(len, knots)),
            )
            knots.append(_knot_pairs(nodes))
            buckets.append(_bucket_starts(nodes, _BUCKETS[name]))
        rows, *falling = _rows(polar)
        layout["start"] = sum(map(len, values))
        layout["falling"] = rows.size if falling else 0
        layout["re_stride"] = rows[0, 0].size if polar.re.size > 1 else 0
        layout["ti_stride"] = rows[0].size if polar.ti.size > 1 else 0
        layout["thickness"] = polar.thickness or USUAL_THICKNESS
        layout["least_alpha"], layout["most_alpha"] = np.radians(polar.alpha_range)
        layout["least_re"], layout["most_re"] = polar.re_range
        values += [block.ravel() for block in (rows, *falling)]
    return Tables(layouts, np.concatenate(values), np.concatenate(knots), np.concatenate(buckets))


def rising_only(tables: Tables) -> Tables:
    """The same polars without static hysteresis."""
    layouts = tables.layouts.copy()
    layouts["falling"] = 0
    return tables._replace(layouts=layouts)


@lru_cache(maxsize=32)
def _rows(polar: Polar) -> tuple[Floats, ...]:
    """Over [ti, re, node, number]: the rising branch, and perhaps the falling one."""
    traits = traits_of(polar)
    rows = np.zeros((polar.ti.size, polar.re.size, TRAIT_NODES + polar.alpha.size, NODE))
    rows[:, :, 0] = np.stack(traits[:4], axis=-1)
    rows[:, :, 1, 0] = traits.least_drag
    rows[:, :, TRAIT_NODES:] = np.stack([polar.cl, polar.cd, polar.cm, traits.attachment], axis=-1)
    if (branch := falling_branch(polar, traits)) is None:
        return (rows,)
    falling = np.zeros_like(rows)
    falling[:, :, TRAIT_NODES:] = np.stack(branch, axis=-1)
    return rows, falling


def _knot_pairs(nodes: Floats) -> Floats:
    # The last node is replaced by infinity, so that no search passes the last interval.
    starts = np.append(nodes[: max(nodes.size - 1, 1)], np.inf)
    inverse_widths = np.zeros(starts.size)
    inverse_widths[: nodes.size - 1] = 1 / np.diff(nodes)
    return np.column_stack([starts, inverse_widths]).ravel()


def _bucket_starts(nodes: Floats, count: int) -> NDArray[np.uint32]:
    edges = np.linspace(nodes[0], nodes[-1], count + 1) + 1e-13
    interval = np.searchsorted(nodes, edges, side="right") - 1
    return np.clip(interval, 0, max(nodes.size - 2, 0)).astype(np.uint32)
