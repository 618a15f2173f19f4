"""The vortices of a plane wake: what they induce, and how they move, grow, merge and leave.

Lengths are in rotor radii and speeds in a reference wind. x points downwind, and anticlockwise
circulation is positive.

Vortices whose cores overlap are merged, which bounds their number at any time step. A merger keeps
circulation and impulse. The criterion is after Spalart (NASA TM 100068, 1988): the second moment of
the pair, which a single vortex cannot hold, must be small.

A wake cut off at a distance L leaves the rotor too fast a wind, by CT·D/(4πL). So the free
vortices fade out, and a tail of two fixed rows that carry the same deficit fades in and runs on.
"""

import math
from typing import Any

import numpy as np

from aero.core.arrays import Floats
from aero.core.jit import entry, inline, kernel, summing
from aero.core.numerics import smoothstep
from aero.vortex.mixing import LAYER_GROWTH, LAYERS_MEET, WAKE_GROWTH, YOUNG_GROWTH, mixing_speeds

CAPACITY = 6000

# One record holds all arrays, so the compiler knows that they do not overlap, and vectorises.
_FREE = "x y strength core u v impulse_x impulse_y"
_SOURCES = "source_x source_y source_strength source_core"
VORTICES = np.dtype(
    [(name, "f8", CAPACITY) for name in f"{_FREE} {_SOURCES}".split()]
    + [("count", "i8"), ("sources", "i8")]
    + [(name, "f8") for name in ("departed", "last_duration", "blade_speed", "thrust")]
)
"""The free vortices, and as sources all that induces a velocity: bound, free and the tail.

`impulse` is what the blade's drag gave to the fluid that a young vortex marks. `departed` is the
circulation that has left the domain. `thrust` is the recent mean, which mixes the wake.
"""
Vortices = Any
"""One `VORTICES` record."""

_REACH = 1.0  # in cores: equal vortices that are closer become one
_LARGE_CORE = (0.2, 0.5)  # radii. Large vortices are few, and lumps of them would shake the rotor
_LARGE_REACH = 0.7
_MOST_VORTICES = 2000  # beyond them, the reach grows until they are fewer

FADE_FROM = 27.0
END = 45.0
_SAMPLED = 24.0  # the length of free wake, up to its end, whose deficit the tail takes
_EDGES = np.append(np.arange(FADE_FROM, END, 3.0), END + 6.0 * (1.5 ** np.arange(14) - 1.0))
_PLACES, _LENGTHS = 0.5 * (_EDGES[1:] + _EDGES[:-1]), np.diff(_EDGES)
_CORE = 0.6  # of the spacing along a row
_LEAST_HALF_WIDTH = 0.5
_mixing_speeds = inline(mixing_speeds)


@inline
def add_vortex(wake: Vortices, x: float, y: float, strength: float, core: float) -> int:
    """Gives its index. It has no velocity yet."""
    i = wake.count
    wake.x[i], wake.y[i], wake.strength[i], wake.core[i] = x, y, strength, core
    wake.u[i], wake.v[i] = math.nan, math.nan
    wake.impulse_x[i], wake.impulse_y[i] = 0.0, 0.0
    wake.count = i + 1
    return int(i)


@inline
def remove_vortex(wake: Vortices, i: int) -> None:
    """The last one takes its place."""
    last = wake.count = wake.count - 1
    wake.x[i], wake.y[i] = wake.x[last], wake.y[last]
    wake.u[i], wake.v[i] = wake.u[last], wake.v[last]
    wake.strength[i], wake.core[i] = wake.strength[last], wake.core[last]
    wake.impulse_x[i], wake.impulse_y[i] = wake.impulse_x[last], wake.impulse_y[last]


@inline
def add_source(wake: Vortices, x: float, y: float, strength: float, core: float) -> None:
    i = wake.sources
    wake.source_x[i], wake.source_y[i] = x, y
    wake.source_strength[i], wake.source_core[i] = strength, core
    wake.sources = i + 1


@summing
def induced(
    xs: Floats, ys: Floats, strengths: Floats, cores: Floats, count: int, x: float, y: float
) -> tuple[float, float]:
    """(P4) Biot and Savart's law, with 1/r² softened to (r² + 2δ²)/(r² + δ²)² for a core δ."""
    u, v = 0.0, 0.0
    for i in range(count):
        dx, dy, core = x - xs[i], y - ys[i], cores[i] * cores[i]
        soft = dx * dx + dy * dy + core
        swirl = strengths[i] * (soft + core) / (soft * soft)
        u -= swirl * dy
        v += swirl * dx
    return u / (2.0 * math.pi), v / (2.0 * math.pi)


@inline
def induced_by_sources(wake: Vortices, x: float, y: float) -> tuple[float, float]:
    return induced(
        wake.source_x,
        wake.source_y,
        wake.source_strength,
        wake.source_core,
        wake.sources,
        x,
        y,
    )


@entry
def induce_at(
    xs: Floats, ys: Floats, strengths: Floats, cores: Floats, points: Floats, out: Floats
) -> None:
    """`points` and `out` have a row (x, y) for each point."""
    for i in range(len(points)):
        x, y = points[i, 0], points[i, 1]
        out[i, 0], out[i, 1] = induced(xs, ys, strengths, cores, len(xs), x, y)


@kernel
def move(wake: Vortices, wind: float, duration: float) -> None:
    """One Adams–Bashforth step, or Euler's for a new vortex. `u` and `v` keep the velocity."""
    ahead = 0.5 * duration / wake.last_duration if wake.last_duration > 0.0 else 0.0
    for i in range(wake.count):
        u, v = induced_by_sources(wake, wake.x[i], wake.y[i])
        known = not math.isnan(wake.u[i])
        wake.x[i] += duration * (wind + u + (ahead * (u - wake.u[i]) if known else 0.0))
        wake.y[i] += duration * (v + (ahead * (v - wake.v[i]) if known else 0.0))
        wake.u[i], wake.v[i] = u, v
    wake.last_duration = duration


@kernel
def grow(
    wake: Vortices, mature: float, wind: float, ti: float, viscosity: float, duration: float
) -> None:
    """(P5) `mature` is the core at which a vortex stops being young."""
    young = YOUNG_GROWTH * wake.blade_speed * duration
    ambient, own = _mixing_speeds(wake.thrust, wind, wake.blade_speed, ti)
    for i in range(wake.count):
        core, radius = wake.core[i], math.sqrt(wake.x[i] ** 2 + wake.y[i] ** 2)
        core = min(core + young, mature) if core < mature else core
        met = smoothstep((radius - LAYERS_MEET[0]) / (LAYERS_MEET[1] - LAYERS_MEET[0]))
        growth = LAYER_GROWTH * smoothstep(radius - 1.0) + (WAKE_GROWTH - LAYER_GROWTH) * met
        core += duration * math.sqrt(ambient * ambient + (growth * own) ** 2)
        wake.core[i] = math.sqrt(core * core + 4.0 * viscosity * duration)


@kernel
def release_drag(wake: Vortices, mature: float) -> None:
    """Give the fluid the impulse that mature vortices carry: shift each, or split it in two."""
    for i in range(wake.count):
        px, py, strength = wake.impulse_x[i], wake.impulse_y[i], wake.strength[i]
        impulse, core = math.sqrt(px * px + py * py), wake.core[i]
        if impulse == 0.0 or core < mature:
            continue
        wake.impulse_x[i], wake.impulse_y[i] = 0.0, 0.0
        if impulse < abs(strength) * mature:
            wake.x[i] -= py / strength
            wake.y[i] += px / strength
            continue
        dx, dy, pair = -py * mature / impulse, px * mature / impulse, 0.5 * impulse / mature
        twin = add_vortex(wake, wake.x[i] - dx, wake.y[i] - dy, 0.5 * strength - pair, core)
        wake.u[twin], wake.v[twin] = wake.u[i], wake.v[i]
        wake.x[i] += dx
        wake.y[i] += dy
        wake.strength[i] = 0.5 * strength + pair


@inline
def _overlap(wake: Vortices, i: int, j: int, reach: float) -> bool:
    """(P6) Whether one vortex can stand for both."""
    dx, dy = wake.x[j] - wake.x[i], wake.y[j] - wake.y[i]
    first, second = wake.strength[i], wake.strength[j]
    core = wake.core[i] if wake.core[i] < wake.core[j] else wake.core[j]
    gap, limit = dx * dx + dy * dy, (reach * core) ** 2
    small_moment = 4.0 * abs(first * second) * gap <= limit * (first + second) ** 2
    return bool((gap < 2.0 * limit) & small_moment)


@summing
def _partner(wake: Vortices, i: int, reach: float) -> int:
    """The last vortex before `i` that overlaps it, or −1."""
    found = -1
    for j in range(i):
        found = max(found, j if _overlap(wake, i, j, reach) else -1)
    return found


@kernel
def _absorb(wake: Vortices, keeper: int, other: int) -> None:
    first, second = wake.strength[keeper], wake.strength[other]
    total = first + second
    share = second / total if total != 0.0 else 0.5
    weight = abs(second) / (abs(first) + abs(second)) if total != 0.0 else 0.5
    dx, dy = wake.x[other] - wake.x[keeper], wake.y[other] - wake.y[keeper]
    spread = max(share * (1.0 - share), 0.0) * (dx * dx + dy * dy)
    own = (1.0 - weight) * wake.core[keeper] ** 2 + weight * wake.core[other] ** 2
    wake.core[keeper], wake.strength[keeper] = math.sqrt(own + spread), total
    wake.x[keeper] += share * dx
    wake.y[keeper] += share * dy
    wake.u[keeper] += share * (wake.u[other] - wake.u[keeper])
    wake.v[keeper] += share * (wake.v[other] - wake.v[keeper])
    wake.impulse_x[keeper] += wake.impulse_x[other]
    wake.impulse_y[keeper] += wake.impulse_y[other]
    remove_vortex(wake, other)


@kernel
def merge(wake: Vortices) -> bool:
    """Whether the vortices are now few enough, as they are unless the flow has turned to NaN."""
    reach = _REACH
    for _ in range(20):
        for i in range(wake.count - 1, 0, -1):
            large = (wake.core[i] - _LARGE_CORE[0]) / (_LARGE_CORE[1] - _LARGE_CORE[0])
            partner = _partner(wake, i, reach * (1.0 - (1.0 - _LARGE_REACH) * smoothstep(large)))
            if partner >= 0:
                _absorb(wake, partner, i)
        if wake.count <= _MOST_VORTICES:
            return True
        reach *= 1.3
    return False


@inline
def _faded(x: float) -> float:
    return smoothstep((x - FADE_FROM) * (1.0 / (END - FADE_FROM)))


@kernel
def drop_departed(wake: Vortices) -> None:
    for i in range(wake.count - 1, -1, -1):
        if abs(wake.x[i]) > END or abs(wake.y[i]) > END:
            wake.departed += wake.strength[i]
            remove_vortex(wake, i)


@kernel
def add_wake_sources(wake: Vortices) -> None:
    """The free vortices, faded toward the end, and the tail."""
    size, middle, square, net, moment = 0.0, 0.0, 0.0, 0.0, 0.0
    for i in range(wake.count):
        x, y, strength = wake.x[i], wake.y[i], wake.strength[i]
        add_source(wake, x, y, strength * (1.0 - _faded(x)), wake.core[i])
        # A bell of unit area: sums weighted by it are per unit length of wake.
        sampled = strength * smoothstep(1.0 - abs(2.0 * (END - x) / _SAMPLED - 1.0)) * 2 / _SAMPLED
        size += abs(sampled)
        middle += abs(sampled) * y
        square += abs(sampled) * y * y
        net += sampled
        moment += sampled * y
    if size == 0.0:
        return
    middle /= size
    half_width = math.sqrt(max(square / size - middle * middle, _LEAST_HALF_WIDTH**2))
    sheet = (moment - net * middle) / (2.0 * half_width)
    for i in range(len(_PLACES)):
        strength, core = sheet * _LENGTHS[i] * _faded(_PLACES[i]), _CORE * _LENGTHS[i]
        add_source(wake, _PLACES[i], middle + half_width, strength, core)
        add_source(wake, _PLACES[i], middle - half_width, -strength, core)
