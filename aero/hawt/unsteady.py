"""Dynamic stall of a blade whose angle of attack changes round the revolution.

The induction stays that of the static polars. Each station's angles then form a closed path, and
the stall model says by how much the coefficients along it differ from the static ones.
"""

import math
from typing import Any

from aero.core.arrays import Records
from aero.core.jit import inline, kernel
from aero.core.numerics import sincos, wrap_angle
from aero.section.forces import NEAR_WAKE_LAG, NEAR_WAKE_SHARE, Coefficients, lag_weights
from aero.section.lookup import Layout, read
from aero.section.stall import (
    Path,
    Stall,
    cell_at,
    changes,
    dynamic_weight,
    place,
    settle,
    settle_cycle,
    turn_of,
)
from aero.section.tables import Tables
from aero.solver.blade import with_sweep

_LONGEST_STEP = 1e9  # semichords, for a parked rotor: nothing is remembered so long


@inline
def shedding_turn(alpha: float, before: float) -> float:
    """The change of angle that sheds vortices. Lagged by NEAR_WAKE_LAG, it is the deficit."""
    return dynamic_weight(alpha) * turn_of(alpha - before)


@inline
def lagged_angle(alpha: float, deficit: float) -> float:
    """The angle of attack less the downwash of the wake that the section has just shed."""
    return wrap_angle(alpha - NEAR_WAKE_SHARE * deficit * dynamic_weight(alpha))


@kernel
def add_dynamic_stall(
    tables: Tables, stall: Stall, stations: Records, elements: Records, spin: float, path: Path
) -> None:
    """Adds to `cl`, `cd` and `cm` of elements that are ordered by azimuth, then by station.

    `spin` is the rotor's speed over the wind's, in radians a metre.
    """
    path.count = elements.size // stations.size
    travel = 2 * math.pi / (path.count * abs(spin) + 1e-300)  # of the wind in one step
    for index in range(stations.size):
        station = stations[index]
        _follow(path, elements, index, stations.size, travel / (0.5 * station.chord))
        for side in range(2 if station.blend > 0.0 else 1):
            layout = tables.layouts[station.second_polar if side else station.polar]
            _respond(path, tables, layout, stall, elements, index, stations.size)
            weight = station.blend if side else 1.0 - station.blend
            for i in range(path.count):
                element = elements[i * stations.size + index]
                static = read(tables, layout, cell_at(path, i), element.alpha)
                gain = Coefficients(
                    path.cl[i] - static.cl, path.cd[i] - static.cd, path.cm[i] - static.cm
                )
                cl, cd, cm = with_sweep(gain, station.cos_sweep)
                element.cl += weight * cl
                element.cd += weight * cd
                element.cm += weight * cm


@inline
def _follow(path: Path, elements: Records, first: int, stride: int, travel: float) -> None:
    """One station's motion, less the downwash of the wake that it has just shed."""
    count = path.count
    before = elements[(count - 1) * stride + first]
    for i in range(count):
        element = elements[i * stride + first]
        path.distance[i] = min(0.5 * (before.speed + element.speed) * travel, _LONGEST_STEP)
        path.change[i] = shedding_turn(element.alpha, before.alpha)
        path.decay[i], path.gain[i] = lag_weights(path.distance[i], NEAR_WAKE_LAG)
        before = element
    settle(path)
    for i in range(count):
        path.alpha[i] = lagged_angle(elements[i * stride + first].alpha, path.deficit[i])
    changes(path.alpha, path.turn, count)
    for i in range(count):
        path.turn[i] = turn_of(path.turn[i])
    for i in range(count):
        after = i + 1 if i + 1 < count else 0
        path.rate[i] = (path.turn[i] + path.turn[after]) / (path.distance[i] + path.distance[after])


@inline
def _respond(
    path: Path,
    tables: Tables,
    layout: Layout,
    stall: Stall,
    elements: Any,
    first: int,
    stride: int,
) -> None:
    for i in range(path.count):
        element = elements[i * stride + first]
        place(path, tables, layout, element.log_re, element.ti, i)
        path.incidence[i] = wrap_angle(path.alpha[i] - path.zero_lift[i])
        path.sine[i], path.cosine[i] = sincos(path.incidence[i])
    settle_cycle(path, tables, layout, stall)
