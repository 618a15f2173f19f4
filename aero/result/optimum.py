"""The tip-speed ratio of highest CP."""

# ruff: noqa: RUF009

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from aero.core.arrays import Bools, Floats, Ints, increasing, within
from aero.core.errors import InputError
from aero.core.fluid import Fluid
from aero.core.labelled import quantity
from aero.core.units import RPM
from aero.result.case import Case, evaluate, make_case
from aero.result.error_bar import OF_POWER, Response, response
from aero.result.keywords import Conditions
from aero.result.performance import Performance, performance_fields
from aero.rotor.kinds import Rotor
from aero.solver import Flag, Model
from aero.solver.conditions import takes_conditions

_SCAN_STEP = 0.06  # in ln λ: a quarter at λ 4
_RIVALS = 3  # humps refined for each point, if they come within _RIVAL_GAP of the highest
_RIVAL_GAP = 0.05
_REAL_PEAK = 0.1  # a lower hump may be that of a stalled rotor, with the main one still to come
_HALVINGS = 5
_COSTLY_SCAN_STEP, _COSTLY_HALVINGS = 0.24, 2  # finer steps would only find such a model's noise
_NEAR = 0.5  # in ln λ: a peak that moves further is another hump
_ROUND_THE_PEAK = np.linspace(-0.24, 0.24, 17)
_BLOCK = 4096  # points searched together


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Optimum(Performance):
    """The performance at the best tip-speed ratio of each point.

    `error("tsr")` and `error("rpm")` say how well that speed is known. The other errors hold at
    that speed, but those of CP and power allow for another hump that may be the higher.
    """

    no_power: Bools = quantity()
    """CP is nowhere above zero. The point is NaN and not `converged`."""
    at_edge: Bools = quantity()
    """CP still rises at an end of `tsr_range`, or toward failed points. `warnings` say so."""
    tsr_range: tuple[float, float] = (0.5, 20.0)
    """That was searched."""

    def _response(self, name: str) -> Response:
        if name in ("tsr", "rpm"):
            in_tsr = response(self, self._best_tsr, self.tsr, OF_POWER)
            return in_tsr * (1.0 if name == "tsr" else self.rpm / self.tsr)
        held = super()._response(name)
        if name not in ("cp", "cp_mean_cube", "power"):
            return held
        return held + self._other_humps * (getattr(self, name) / self.cp)

    def _peak_response(self, direction: float) -> Response:
        """Of CP at each model's own best λ: a turbine is tuned to its real peak."""

        def peak(model: Model) -> Floats:
            case, which, log_tsr = self._found(model)
            near = np.clip(log_tsr[:, None] + _ROUND_THE_PEAK, *np.log(self.tsr_range))
            return self._placed(which, _cp(case, which, near).max(axis=1))

        return response(self, peak, self.cp, OF_POWER, direction=direction) + self._other_humps

    @cached_property
    def _other_humps(self) -> Response:
        """By how much a far hump overtakes this one, as when laminar stall gives way."""

        def lead(model: Model) -> Floats:
            case, which, log_tsr = self._found(model)
            nodes, leads = _scan_nodes(self.tsr_range, 2 * _SCAN_STEP), np.zeros(which.size)
            for start in range(0, which.size, _BLOCK):
                part = slice(start, start + _BLOCK)
                cp, far = _cp(case, which[part], nodes), abs(nodes - log_tsr[part, None]) > _NEAR
                other, own = (np.where(each, cp, 0.0).max(axis=1) for each in (far, ~far))
                leads[part] = np.maximum(other - np.maximum(own, np.ravel(self.cp)[which[part]]), 0)
            return self._placed(which, leads)

        return response(self, lead, 0 * self.cp, ["reynolds"])

    def _best_tsr(self, model: Model) -> Floats:
        case, which, log_tsr = self._found(model)
        best, ends = log_tsr.copy(), np.array(self.tsr_range)
        if which.size and not np.nansum(self._other_humps.error):
            ends = np.exp([log_tsr.min() - _NEAR, log_tsr.max() + _NEAR]).clip(*ends)
        nodes = _scan_nodes(tuple(ends), _COSTLY_SCAN_STEP if model.costly else _SCAN_STEP)
        for start in range(0, which.size, _BLOCK):
            best[start : start + _BLOCK] = _search(case, which[start : start + _BLOCK], nodes)[0]
        return self._placed(which, np.exp(best))

    def _found(self, model: Model) -> tuple[Case, Ints, Floats]:
        """The case under another model, the points that have a peak, and their ln λ."""
        which = np.flatnonzero(self.converged)
        return self._case._replace(model=model), which, np.log(np.ravel(self.tsr)[which])

    def _placed(self, which: Ints, values: Floats) -> Floats:
        whole = np.full(np.size(self.cp), np.nan)
        whole[which] = np.where(np.isfinite(values), values, np.nan)
        return whole.reshape(np.shape(self.cp))

    def _doubts(self) -> dict[str, Bools]:
        own = {
            "the rotor gives no power at any tip-speed ratio searched": self.no_power,
            "the highest CP lies at the edge of the search, not at a peak": self.at_edge,
        }
        return {reason: where for reason, where in own.items() if where.any()} | super()._doubts()


@takes_conditions
def optimal_tsr(
    rotor: Rotor,
    wind_speed: ArrayLike,
    *,
    fluid: Fluid | None = None,
    gusts: bool = False,
    model: Model | None = None,
    tsr_range: tuple[float, float] = (0.5, 20.0),
    **conditions: Unpack[Conditions],
) -> Optimum:
    """The tip-speed ratio λ of highest CP, and the performance there.

    The curve is scanned in steps of 6 % in λ, and each hump that might be the highest is refined.
    For `aero.LiftingLine` the steps are 27 %, and end where the rotor has run away.
    The rotor's `limits` do not apply here, but in `aero.operation.schedule`.

    Args:
        rotor: From `aero.load_rotor`.
        wind_speed: The mean wind in m/s, at the hub or at the middle of a vertical blade.
        fluid: `aero.AIR`, `aero.WATER` or an `aero.Fluid`. By default the rotor's own, or air.
        gusts: Average over a normally distributed wind at constant rotor speed.
        model: As in `aero.performance`.
        tsr_range: The lowest and highest λ to search. Narrow it for a slow model.
        **conditions: The other operating conditions, such as `pitch`, `ti`, `shear` and `yaw`.

    Returns:
        A `Performance` with two more fields, `no_power` and `at_edge`.

    Example:
        >>> aero.optimal_tsr(aero.load_rotor("delft-h"), wind_speed=[4, 8, 12]).rpm.shape
        (3,)
    """
    if conditions.keys() & {"tsr", "rpm"}:
        raise InputError("optimal_tsr finds the rotor's speed. Leave out tsr and rpm.")
    case = make_case(rotor, model, fluid, gusts, wind_speed=wind_speed, tsr=1.0, **conditions)
    nodes = _scan_nodes(tsr_range, _COSTLY_SCAN_STEP if case.model.costly else _SCAN_STEP)
    count = len(case.points)
    at_edge = np.zeros(count, dtype=bool)
    for start in range(0, count, _BLOCK):
        which = np.arange(start, min(start + _BLOCK, count))
        log_tsr, at_edge[which] = _search(case, which, nodes)
        case.points["tsr"][which] = np.clip(np.exp(log_tsr), *tsr_range)

    outcomes = evaluate(case, case.points, case.gust_ti)
    no_power = outcomes["cq"] <= 0
    outcomes[no_power] = (np.nan, np.nan, np.nan, 0)
    found = ~np.isnan(outcomes["cq"])
    tsr = np.where(found, case.points["tsr"], np.nan).reshape(case.shape)
    case.given.update(tsr=tsr, rpm=tsr * case.given["wind_speed"] * (RPM / rotor.radius))
    fields = performance_fields(case, outcomes)
    found, no_power, at_edge = (
        a.reshape(case.shape)[()] for a in (found, no_power, at_edge & found)
    )
    fields.update(converged=found, in_range=fields["in_range"] & found)
    return Optimum(
        **fields, no_power=no_power, at_edge=at_edge, tsr_range=(tsr_range[0], tsr_range[1])
    )


def _scan_nodes(tsr_range: tuple[float, float], step: float) -> Floats:
    """Evenly spaced in ln λ, as is all of the search."""
    ends = increasing("tsr_range", within("tsr_range", tsr_range, 0.01, 100))
    if ends.size != 2:
        raise InputError("tsr_range needs two numbers: (lowest, highest).")
    low, high = np.log(ends)
    return np.linspace(low, high, max(math.ceil((high - low) / step), 4) + 1)


def _cp(case: Case, which: Ints, log_tsr: Floats) -> Floats:
    """CP of the points `which` at `log_tsr`, indexed [point, λ]. Failures are −∞."""
    tsr = np.exp(np.broadcast_to(log_tsr, (which.size, log_tsr.shape[-1])))
    repeated = np.repeat(which, tsr.shape[1])
    points = case.points[repeated]
    points["tsr"] = tsr.ravel()
    outcomes = evaluate(case, points, None if case.gust_ti is None else case.gust_ti[repeated])
    failed = (outcomes["flags"] & Flag.NOT_CONVERGED.value) != 0
    return np.where(failed, -np.inf, outcomes["cq"]).reshape(tsr.shape) * tsr


def _scan(case: Case, which: Ints, nodes: Floats) -> Floats:
    """CP at the nodes. A costly model is spared those beyond runaway, which cost it most."""
    if not case.model.costly:
        return _cp(case, which, nodes)
    cp = np.full((which.size, nodes.size), -np.inf)
    going = np.ones(which.size, bool)
    for column in range(nodes.size):
        cp[going, column] = _cp(case, which[going], nodes[column : column + 1])[:, 0]
        braking = np.isfinite(cp[:, column]) & (cp[:, column] < 0)
        going &= ~(braking & (cp.max(axis=1) > _REAL_PEAK))
        if not going.any():
            break
    return cp


def _search(case: Case, which: Ints, nodes: Floats) -> tuple[Floats, Bools]:
    """ln λ of each point's highest CP, and whether that is an edge."""
    cp = np.pad(_scan(case, which, nodes), ((0, 0), (1, 1)), constant_values=-np.inf)
    middle = cp[:, 1:-1]
    humps = np.where((middle >= cp[:, :-2]) & (middle >= cp[:, 2:]), middle, -np.inf)
    ranked = np.argsort(-humps, axis=1, kind="stable")[:, :_RIVALS]
    heights = np.take_along_axis(humps, ranked, axis=1)
    rivals = heights > heights[:, :1] - _RIVAL_GAP
    rivals[:, 0] = True
    row, rank = np.nonzero(rivals)
    column = ranked[row, rank]
    bracket = cp[row[:, None], column[:, None] + np.arange(3)]
    position, height, edge = _refine(case, which[row], nodes, nodes[column], bracket)
    order = np.lexsort((-height, row))
    best = order[np.searchsorted(row[order], np.arange(which.size))]
    return position[best], edge[best]


def _refine(
    case: Case, which: Ints, nodes: Floats, centre: Floats, bracket: Floats
) -> tuple[Floats, Floats, Bools]:
    """Halve brackets of three CPs about their highest, then take the vertex of a parabola."""
    step = nodes[1] - nodes[0]
    rows = np.arange(which.size)[:, None]
    for _ in range(_COSTLY_HALVINGS if case.model.costly else _HALVINGS):
        step /= 2
        trial = centre[:, None] + [-step, step]
        inside = np.clip(trial, nodes[0], nodes[-1])
        left, right = np.where(trial == inside, _cp(case, which, inside), -np.inf).T
        five = np.column_stack([bracket[:, 0], left, bracket[:, 1], right, bracket[:, 2]])
        shift = np.array([0, -1, 1])[np.argmax(five[:, [2, 1, 3]], axis=1)]
        centre = centre + shift * step
        bracket = five[rows, shift[:, None] + [1, 2, 3]]
    edge = ~np.isfinite(bracket.sum(axis=1))
    below, top, above = np.where(edge[:, None], 0.0, bracket).T
    offset = 0.5 * (above - below) / np.maximum(2 * top - below - above, 1e-300)
    return centre + offset * step, bracket[:, 1], edge
