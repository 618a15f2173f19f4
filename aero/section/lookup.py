"""Reading packed polars inside a kernel.

layout = tables.layouts[polar]
cell = locate(tables, layout, log(re), ti)
section = read(tables, layout, cell, alpha)
"""

from typing import Any, NamedTuple

from aero.core.arrays import Index
from aero.core.jit import inline, uint64, weighted_fours
from aero.core.numerics import clip
from aero.section.tables import NODE, TRAIT_NODES, Tables

Layout = Any
"""One record of `Tables.layouts`."""


class Cell(NamedTuple):
    """Where a Reynolds number and a turbulence level lie among a polar's rows."""

    row: int
    re_weight: float
    ti_weight: float
    log_re: float
    ti: float


class Static(NamedTuple):
    cl: float
    cd: float
    cm: float
    attachment: float


class Gap(NamedTuple):
    """From the rising branch to the falling one, as in `aero.airfoil.hysteresis.Branch`."""

    cl: float
    cd: float
    cm: float
    stage: float


class Lift(NamedTuple):
    """As in `aero.airfoil.traits.Traits`."""

    zero_lift: float
    slope: float
    stall_above: float
    stall_below: float


@inline
def _interval(tables: Tables, axis: Any, value: float) -> tuple[int, float]:
    """The interval of an axis that holds `value`, and how far along it `value` lies."""
    held = clip(value, axis.low, axis.high)
    index = uint64(tables.buckets[axis.buckets + uint64(int((held - axis.low) * axis.scale))])
    while held >= tables.knots[axis.knots + uint64(2) * index + uint64(2)]:
        index += uint64(1)
    knot = axis.knots + uint64(2) * index
    return index, (held - tables.knots[knot]) * tables.knots[knot + uint64(1)]


@inline
def locate(tables: Tables, layout: Layout, log_re: float, ti: float) -> Cell:
    re_index, re_weight = _interval(tables, layout.log_re, log_re)
    ti_index, ti_weight = _interval(tables, layout.ti, ti)
    row = layout.start + re_index * layout.re_stride + ti_index * layout.ti_stride
    return Cell(row, re_weight, ti_weight, float(log_re), float(ti))


@inline
def _across_rows(
    tables: Tables, layout: Layout, cell: Cell, node: Index
) -> tuple[float, float, float, float]:
    at = cell.row + uint64(NODE) * node
    beside = at + layout.ti_stride
    u, v = cell.re_weight, cell.ti_weight
    return weighted_fours(
        tables.values,
        (at, at + layout.re_stride, beside, beside + layout.re_stride),
        ((1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v),
    )


@inline
def _between_nodes(
    tables: Tables, layout: Layout, cell: Cell, index: Index, w: float
) -> tuple[float, float, float, float]:
    low = _across_rows(tables, layout, cell, index + uint64(TRAIT_NODES))
    high = _across_rows(tables, layout, cell, index + uint64(TRAIT_NODES + 1))
    return (
        low[0] + w * (high[0] - low[0]),
        low[1] + w * (high[1] - low[1]),
        low[2] + w * (high[2] - low[2]),
        low[3] + w * (high[3] - low[3]),
    )


@inline
def read(tables: Tables, layout: Layout, cell: Cell, alpha: float) -> Static:
    """The static coefficients at `alpha`, in radians within ±π, on the rising branch."""
    index, w = _interval(tables, layout.alpha, alpha)
    cl, cd, cm, attachment = _between_nodes(tables, layout, cell, index, w)
    return Static(cl, cd, cm, attachment)


@inline
def read_branches(tables: Tables, layout: Layout, cell: Cell, alpha: float) -> tuple[Static, Gap]:
    """`read`, and how far the falling branch lies from it."""
    index, w = _interval(tables, layout.alpha, alpha)
    cl, cd, cm, attachment = _between_nodes(tables, layout, cell, index, w)
    static = Static(cl, cd, cm, attachment)
    if not layout.falling:
        return static, Gap(0.0, 0.0, 0.0, 0.0)
    beside = index + layout.falling // uint64(NODE)
    cl, cd, cm, stage = _between_nodes(tables, layout, cell, beside, w)
    return static, Gap(cl, cd, cm, stage)


@inline
def read_only_row(tables: Tables, layout: Layout, alpha: float) -> Static:
    """`read` for a polar with one row (both strides 0), at a fraction of the cost."""
    index, w = _interval(tables, layout.alpha, alpha)
    at = layout.start + uint64(NODE) * (index + uint64(TRAIT_NODES))
    node = weighted_fours(tables.values, (at, at + uint64(NODE)), (1 - w, w))
    return Static(node[0], node[1], node[2], node[3])


@inline
def lift_traits(tables: Tables, layout: Layout, cell: Cell) -> Lift:
    node = _across_rows(tables, layout, cell, uint64(0))
    return Lift(node[0], node[1], node[2], node[3])


@inline
def least_drag(tables: Tables, layout: Layout, cell: Cell) -> float:
    return _across_rows(tables, layout, cell, uint64(1))[0]
