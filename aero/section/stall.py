"""What a dynamic stall model is, and how solvers run one.

A model's `step` is compiled on its own and reached through its address. So one compiled solver
serves every model, and holds nothing of any. Solvers that march in time call `advance`; those
that want the settled state round a revolution call `settle_cycle`.
"""

import copy
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import cache
from typing import Any, ClassVar, NamedTuple

import numba
import numpy as np
from numba import types

from aero.core.arrays import Floats, finite
from aero.core.errors import InputError
from aero.core.jit import RECORD, CompileError, call_at, callback, inline, kernel, uint64
from aero.core.numerics import clip, sincos, smoothstep, wrap_angle
from aero.section.forces import Coefficients
from aero.section.lookup import (
    Cell,
    Gap,
    Layout,
    Static,
    least_drag,
    lift_traits,
    locate,
    read,
    read_branches,
)
from aero.section.tables import LAYOUT, Tables

MOST_STATES = 64
MOST_CYCLE_ARRAYS = 20
MOST_STEPS = 720
"""Round a closed path."""
RATE_LAG = 2.0
"""Semichords over which `Motion.rate` is smoothed. That of one fine step in a wake chatters."""
# Dynamic effects fade out between these incidences, where the section turns into a bluff body.
_FADE_FROM = math.radians(35.0)
_FADE_TO = math.radians(75.0)
_SETTLED = 1e-9  # the change of the state over a lap
_MOST_LAPS = 200

MEMORY = np.dtype(
    [("started", "?"), ("alpha", "f8"), ("smoothed_alpha", "f8"), ("state", "f8", MOST_STATES)],
    align=True,
)
"""What a section remembers. All zeros is a start from steady flow."""
Memory = Any

_PATH_ARRAYS = {
    "motion": "alpha turn distance rate incidence sine cosine",
    "polar": "re_weight ti_weight cell_log_re cell_ti zero_lift slope least_drag",
    "lag": "decay gain change deficit memory",
    "response": "cl cd cm efficiency",
}
PATH = np.dtype(
    [("cycle_arrays", "f8", (MOST_CYCLE_ARRAYS, MOST_STEPS))]
    + [(name, "f8", MOST_STEPS) for names in _PATH_ARRAYS.values() for name in names.split()]
    + [("row", "u8", MOST_STEPS), ("count", "i8"), ("wide_drag", "f8"), ("padding", "i8", 6)]
    + [(name, "f8", MOST_STATES) for name in ("stall_state", "lap_start")]
)
"""A section's closed path, in `count` steps. A solver's own record may begin with these fields.

One record holds all arrays, so the compiler knows that they do not overlap, and vectorises.
"""
Path = Any
Response = tuple[float, float, float, float]
"""cl, cd, cm, and the lift's efficiency: 1 in attached flow, and 1/4 when fully separated."""


class Motion(NamedTuple):
    """One step of a section along its path. Angles are in radians."""

    alpha: float
    """The angle of attack at the end of the step, after the downwash of the wake. Within ±π."""
    turn: float
    """Its change over the step."""
    distance: float
    """The step's length in semichords: 2·W·Δt/c."""
    rate: float
    """dα/ds, per semichord. Smoother than turn/distance: for a model without memory."""
    first: bool
    """Whether the state is still all zeros, and should be set as in steady flow."""


class Section(NamedTuple):
    """A static polar at one Reynolds number and turbulence; `static_at` reads it. In radians."""

    zero_lift: float
    slope: float
    """Of the attached normal force, cn = slope·sin(α − zero_lift). 0 for a bluff body."""
    stall_above: float
    stall_below: float
    least_drag: float
    thickness: float
    """Over the chord."""
    tables: Tables
    layout: Layout
    cell: Cell
    re: float
    """The Reynolds number on the chord, also where the polar holds no such curve."""
    ti: float
    """The turbulence intensity that the section sees."""


@dataclass(frozen=True, kw_only=True)
class StallModel:
    """The base of all dynamic stall models. By itself it gives the static polar.

    A model is a frozen dataclass. Its fields are its constants, each a number or an array. `states`
    names what it remembers, and `step` holds its equations. Pass an instance as `dynamic_stall=`
    to any solver. docs/how-to/extend.md shows a whole one.
    """

    states: ClassVar[tuple[str, ...] | Mapping[str, int | tuple[int, ...]]] = ()
    """Names of numbers, or a mapping from each name to its length: () for a number."""
    cycle_arrays: ClassVar[tuple[str, ...]] = ()
    """Work arrays that `cycle` finds in its `path`."""

    def step(self, state: Any, section: Section, motion: Motion) -> Response:
        """Take one step. Numba compiles this method, so it works with numbers and arrays only.

        Args:
            state: Has an attribute for each name in `states`. Update them in place.
            section: The static polar.
            motion: The step.

        Returns:
            cl, cd, cm about the quarter chord, and the efficiency: the share of the attached
            flow's lift that remains, which scales the lift from the section's turning.
        """
        static = static_at(section, motion.alpha)
        return static.cl, static.cd, static.cm, kirchhoff(static.attachment)

    def cycle(self, path: Path, tables: Tables, layout: Layout) -> None:
        """Optional, for speed: fill a `PATH` with the response at which `step` would settle."""
        for i in range(path.count):
            static = read(tables, layout, cell_at(path, i), path.alpha[i])
            path.cl[i], path.cd[i], path.cm[i], _ = static
            path.efficiency[i] = kirchhoff(static.attachment)


class Stall(NamedTuple):
    """A `StallModel`, as a kernel takes it."""

    constants: Floats
    states: int
    step: int
    """An address, like `cycle`. One of the two is 0."""
    cycle: int


@inline
def static_at(section: Section, alpha: float) -> Static:
    """The static cl, cd, cm and attachment (√f: 1 attached, 0 separated) at `alpha` in radians."""
    return read(section.tables, section.layout, section.cell, wrap_angle(alpha))


@inline
def kirchhoff(attachment: float) -> float:
    """The lift's efficiency ((1 + √f)/2)², from the attachment √f."""
    return 0.25 * (1.0 + attachment) * (1.0 + attachment)


@inline
def held_burst(before: float, stage: float) -> float:
    """(D4) How far the flow has left the nose, from 0 to 1. It changes only where it must."""
    return clip(before, max(stage - 1.0, 0.0), min(stage, 1.0))


@inline
def on_branch(static: Static, gap: Gap, burst: float, attached_lift: float) -> Static:
    """(D5) The coefficients between the two branches, where `burst` puts them."""
    least, most = max(gap.stage - 1.0, 0.0), min(gap.stage, 1.0)
    share = (burst - least) / (most - least + 1e-9)
    lost = share * gap.cl * attached_lift / (attached_lift * attached_lift + 1e-9)
    attachment = 2.0 * math.sqrt(clip(kirchhoff(static.attachment) + lost, 0.25, 1.0)) - 1.0
    return Static(
        static.cl + share * gap.cl,
        static.cd + share * gap.cd,
        static.cm + share * gap.cm,
        attachment,
    )


@inline
def branch_at(section: Section, alpha: float, burst: float) -> tuple[Static, float]:
    """`static_at` with static hysteresis, and the new `burst`. Keep that as a state, from 0."""
    static, gap = read_branches(section.tables, section.layout, section.cell, wrap_angle(alpha))
    burst = held_burst(burst, gap.stage)
    attached_lift = section.slope * sincos(wrap_angle(alpha - section.zero_lift))[0]
    return on_branch(static, gap, burst, attached_lift), burst


@inline
def dynamic_weight(incidence: float) -> float:
    """1 for an airfoil, falling to 0 at incidences where it is a bluff body."""
    return 1.0 - smoothstep((abs(incidence) - _FADE_FROM) * (1 / (_FADE_TO - _FADE_FROM)))


@inline
def turn_of(change: float) -> float:
    """A step's change of angle. Where the flow reverses it has no direction, and counts as none."""
    turn = wrap_angle(change)
    return turn * (1.0 - smoothstep(abs(turn) * (2 / math.pi) - 0.5))


_NUMBER, _LAYOUT = types.float64, numba.from_dtype(LAYOUT)
_TABLES = numba.typeof(Tables(np.zeros(1, LAYOUT), np.zeros(1), np.zeros(1), np.zeros(1, "u4")))
_CELL = types.NamedTuple((types.uint64, *[_NUMBER] * 4), Cell)
_SECTION = types.NamedTuple((*[_NUMBER] * 6, _TABLES, _LAYOUT, _CELL, _NUMBER, _NUMBER), Section)
_MOTION = numba.typeof(Motion(0.0, 0.0, 0.0, 0.0, True))
_RESPONSE = types.UniTuple(_NUMBER, 4)
_call_step = call_at(_RESPONSE(RECORD, RECORD, _SECTION, _MOTION))
_call_cycle = call_at(types.void(RECORD, RECORD, _TABLES, _LAYOUT))


def compiled(model: StallModel, periodic: bool) -> Stall:
    """`model` for `advance`, or if `periodic` for `settle_cycle`."""
    kind: Any = type(model)
    constants, states = _constants_of(model), _states_of(kind)
    layout = _numbers({name: value.shape for name, value in constants.items()})
    # A `cycle` stands only for the `step` beside it, not for one that a subclass has put there.
    author = next(base for base in kind.__mro__ if "step" in vars(base))
    whole = periodic and "cycle" in vars(author)
    address = _compile(kind, layout, kind.cycle if whole else kind.step, whole)
    step, cycle = (0, address) if whole else (address, 0)
    flat = np.concatenate([np.zeros(0), *(value.ravel() for value in constants.values())])
    return Stall(flat, states.itemsize // 8 if model.states else 0, step, cycle)


def hashable(model: StallModel) -> StallModel:
    """`model` with its arrays as tuples, since solvers remember a model by its value."""
    arrays = {name: value for name, value in _constants_of(model).items() if value.ndim}
    model = copy.copy(model) if arrays else model
    for name, value in arrays.items():
        object.__setattr__(model, name, _tuples(value))
    return model


def _tuples(array: Floats) -> Any:
    return tuple(map(_tuples, array)) if array.ndim else float(array)


def _constants_of(model: StallModel) -> dict[str, Floats]:
    name = type(model).__name__
    return {f.name: finite(f"{name}.{f.name}", getattr(model, f.name)) for f in fields(model)}


def _states_of(kind: Any) -> np.dtype[Any]:
    given = kind.states
    with suppress(TypeError, ValueError):
        states = _numbers(given if isinstance(given, Mapping) else dict.fromkeys(given, ()))
        if not isinstance(given, str) and states.itemsize <= 8 * MOST_STATES:
            return states
    raise InputError(
        f"{kind.__name__}.states must be a tuple of names, or a mapping from names to lengths, "
        f"with at most {MOST_STATES} numbers in all."
    )


def _numbers(shapes: Mapping[str, Any]) -> np.dtype[Any]:
    """A record of arrays of these shapes."""
    whole = {name: (size,) if isinstance(size, int) else size for name, size in shapes.items()}
    return np.dtype([(name, "f8", shape) for name, shape in (whole or {"none": ()}).items()])


@cache
def _compile(kind: Any, layout: np.dtype[Any], method: Any, whole: bool) -> int:
    constants = numba.from_dtype(layout)
    if whole:
        signature = types.void(constants, _path_with(kind.cycle_arrays), _TABLES, _LAYOUT)
    else:
        signature = _RESPONSE(constants, numba.from_dtype(_states_of(kind)), _SECTION, _MOTION)
    # A user's model is compiled afresh in each process, so no edit of it can be missed.
    ours = kind.__module__.startswith("aero.section.")
    try:
        return callback(method, signature, cache=ours)
    except (CompileError, KeyError) as error:  # KeyError: no such field or state
        raise InputError(
            f"{kind.__name__}.{method.__name__} cannot be compiled. It may use `math`, NumPy, "
            "its own fields and states, and functions marked with numba.njit; `step` returns cl, "
            f"cd, cm and the efficiency. Numba stopped at: {error}"
        ) from None


def _path_with(arrays: tuple[str, ...]) -> Any:
    """`PATH`, with a name for each row of `cycle_arrays`."""
    if len(arrays) > MOST_CYCLE_ARRAYS:
        raise InputError(f"A stall model may have at most {MOST_CYCLE_ARRAYS} cycle_arrays.")
    unused = ("unused", "f8", (MOST_CYCLE_ARRAYS - len(arrays)) * MOST_STEPS)
    named = [(name, "f8", MOST_STEPS) for name in arrays]
    return numba.from_dtype(np.dtype([*named, unused, *PATH.descr[1:]]))


@kernel
def _step(
    tables: Tables, layout: Layout, cell: Cell, stall: Stall, state: Floats, motion: Motion
) -> Response:
    zero_lift, slope, above, below = lift_traits(tables, layout, cell)
    at = Cell(uint64(cell.row), cell.re_weight, cell.ti_weight, cell.log_re, cell.ti)
    floor, re = least_drag(tables, layout, cell), math.exp(cell.log_re)
    section = Section(
        zero_lift, slope, above, below, floor, layout.thickness, tables, layout, at, re, cell.ti
    )
    return _call_step(stall.step, (stall.constants, state, section, motion))


@kernel
def advance(
    tables: Tables,
    layout: Layout,
    cell: Cell,
    stall: Stall,
    before: Memory,
    after: Memory,
    alpha: float,
    distance: float,
    rate_lag: float = RATE_LAG,
) -> tuple[Coefficients, float]:
    """Coefficients and lift efficiency at the effective angle `alpha`, `distance` semichords on.

    Writes the new state to `after`, another record than `before`, so that a step can be repeated.
    """
    turn = turn_of(alpha - before.alpha) if before.started else 0.0
    ahead = wrap_angle(alpha - before.smoothed_alpha) if before.started else 0.0
    smoothing = distance + rate_lag + 1e-12
    rate = turn_of(ahead) / smoothing
    motion = Motion(wrap_angle(alpha), turn, float(distance), rate, not before.started)
    after.started, after.alpha = True, alpha
    after.smoothed_alpha = alpha - ahead * rate_lag / smoothing
    for part in range(stall.states):
        after.state[part] = before.state[part]
    cl, cd, cm, efficiency = _step(tables, layout, cell, stall, after.state, motion)
    return Coefficients(cl, cd, cm), efficiency


@inline
def cell_at(path: Path, i: int) -> Cell:
    return Cell(
        path.row[i], path.re_weight[i], path.ti_weight[i], path.cell_log_re[i], path.cell_ti[i]
    )


@inline
def place(path: Path, tables: Tables, layout: Layout, log_re: float, ti: float, i: int) -> None:
    """Fills in the polar at step `i` of a path."""
    cell = locate(tables, layout, log_re, ti)
    lift = lift_traits(tables, layout, cell)
    path.row[i], path.re_weight[i], path.ti_weight[i], path.cell_log_re[i], path.cell_ti[i] = cell
    path.zero_lift[i], path.slope[i] = lift.zero_lift, lift.slope
    path.least_drag[i], path.wide_drag = least_drag(tables, layout, cell), layout.wide_drag


@inline
def changes(values: Floats, out: Floats, count: int) -> None:
    """Each step's change, round a closed path."""
    out[0] = values[0] - values[count - 1]
    for i in range(count - 1):
        out[i + 1] = values[i + 1] - values[i]


@kernel
def settle(path: Path) -> None:
    """The periodic solution of deficit ← decay·deficit + gain·change."""
    count, deficit, memory = path.count, 0.0, 1.0
    for i in range(count):
        path.deficit[i] = deficit = path.decay[i] * deficit + path.gain[i] * path.change[i]
        path.memory[i] = memory = path.decay[i] * memory + 1e-30  # no slow denormals
    start = deficit / (1.0 - memory + 1e-12)
    for i in range(count):
        path.deficit[i] += start * path.memory[i]


@kernel
def settle_cycle(path: Path, tables: Tables, layout: Layout, stall: Stall) -> None:
    """From a path's motion and polar to its periodic `cl`, `cd`, `cm` and `efficiency`."""
    if stall.cycle:
        _call_cycle(stall.cycle, (stall.constants, path, tables, layout))
        return
    for part in range(stall.states):
        path.stall_state[part] = 0.0
    for lap in range(_MOST_LAPS):
        for part in range(stall.states):
            path.lap_start[part] = path.stall_state[part]
        for i in range(path.count):
            motion = Motion(
                path.alpha[i], path.turn[i], path.distance[i], path.rate[i], lap + i == 0
            )
            response = _step(tables, layout, cell_at(path, i), stall, path.stall_state, motion)
            path.cl[i], path.cd[i], path.cm[i], path.efficiency[i] = response
        change = 0.0
        for part in range(stall.states):
            change += abs(path.stall_state[part] - path.lap_start[part])
        if not change > _SETTLED and (lap > 0 or stall.states == 0):
            return
    path.cl[0] = math.nan  # a state that never repeats fails the point
