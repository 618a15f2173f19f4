"""The default dynamic stall model, of the Leishman–Beddoes type.

The boundary layer's state is read from the static polar at a delayed angle, and lagged once more.
Lift that separation takes away beyond the static stall lives on for a while in the stall vortex.
In steady flow the result is the static polar, exactly. docs/theory/dynamic-stall.md has the
equations. `step` marches them in time, and `cycle` solves the same ones for a closed path.
"""

import math
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from aero.core.arrays import Floats, number
from aero.core.errors import InputError
from aero.core.jit import inline, kernel
from aero.core.numerics import clip, sincos, wrap_angle
from aero.section.forces import Coefficients, lag_weights, unsteady_slope
from aero.section.lookup import Gap, Layout, Static, lift_traits, read_branches
from aero.section.stall import (
    Motion,
    Path,
    Response,
    Section,
    StallModel,
    branch_at,
    cell_at,
    changes,
    dynamic_weight,
    held_burst,
    kirchhoff,
    on_branch,
    settle,
)
from aero.section.tables import Tables

_DRAG_BUCKET = math.sin(math.radians(10.0)) ** 2  # within it, drag is mostly friction
_FASTEST_TURN = 0.2  # radians a semichord, three times the fastest measured loop's
_REFERENCE_THICKNESS = 0.18
_THICKEST = 0.30  # of the measured sections
_SEPARATED_EFFICIENCY = 0.25  # Kirchhoff's, for f = 0
_CHANGE_OF_SIDE = 0.05  # radians either side of zero lift, over which the suction changes sides
_RENEWAL = 4.0  # so many lags pass as it does: e⁻⁴ of the other side's separation is left
_QUICKEST_RENEWAL = 1.0  # semichords of lag, since separated fluid must first be carried off
_LARGEST = {"collapse": 1, "vortex_arm": 1, "stall_stretch": 0.25, "wide_drag": 200}


class Layer(NamedTuple):
    """The state of the boundary layer: what remains of a polar once the angle is taken out."""

    efficiency: float
    """Kirchhoff's ((1 + √f)/2)²."""
    extra_lift: float
    """What Kirchhoff's law leaves unexplained."""
    form_drag: float
    """Drag above the least, over sin² of the incidence."""
    cm: float


class Attitude(NamedTuple):
    """The section at its real incidence."""

    sine: float
    cosine: float
    slope: float
    least_drag: float


@inline
def _limited(value: float, most: float) -> float:
    """`value` while it is small, levelling off smoothly at ±`most`."""
    return value * most / math.sqrt(most * most + value * value + 1e-300)


@inline
def limited_turn(turn: float, distance: float) -> float:
    """A step's turn, as the boundary layer remembers it. One made on the spot leaves no trace."""
    return _limited(turn, _FASTEST_TURN * distance)


@inline
def longest_delay(model: Any, thickness: float) -> float:
    """The limit L of (D3), in radians."""
    bulk = min(thickness, _THICKEST) / _REFERENCE_THICKNESS
    return float(math.radians(model.longest_delay) * bulk**model.thickness_power)


@inline
def layer_of(static: Static, sine: float, slope: float, least_drag: float) -> Layer:
    """(D2) The state that goes with static coefficients; `sine` is that of their incidence."""
    efficiency = kirchhoff(static.attachment)
    return Layer(
        efficiency,
        static.cl - unsteady_slope(slope) * sine * efficiency,
        (static.cd - least_drag) / (sine * sine + _DRAG_BUCKET),
        static.cm,
    )


@inline
def suction_side(sine: float) -> float:
    """From −½ where the suction is on the lower side to ½ where it is on the upper."""
    return _limited(sine, _CHANGE_OF_SIDE) * (0.5 / _CHANGE_OF_SIDE)


@inline
def layer_weights(
    model: Any, distance: float, efficiency: float, change_of_side: float
) -> tuple[float, float]:
    """(D6) The lag toward a state of this `efficiency`: slow to attach, and quick into stall.

    The side that takes over the suction starts attached, whatever became of the other.
    """
    attached = (efficiency - _SEPARATED_EFFICIENCY) * (1 / (1 - _SEPARATED_EFFICIENCY))
    lag = model.separation * (model.collapse + (1.0 - model.collapse) * attached * attached)
    renewal = _limited(_RENEWAL * abs(change_of_side), distance * (1 / _QUICKEST_RENEWAL))
    return lag_weights(distance + lag * renewal, lag)


@inline
def beyond_stall(angle: float, stall_above: float, stall_below: float) -> float:
    return angle - clip(angle, stall_below, stall_above)


@inline
def vortex_feed(model: Any, slope: float, beyond: float, efficiency_gain: float) -> float:
    """(D8) The normal force that separation hands to the stall vortex in one step."""
    lost = -efficiency_gain if efficiency_gain < 0.0 else 0.0
    return model.vortex_gain * unsteady_slope(slope) * beyond * lost


@inline
def coefficients_of(
    model: Any, layer: Layer, delay: float, vortex: float, at: Attitude
) -> Coefficients:
    """(D7) The inverse of `layer_of` at the real incidence, plus the forces of unsteady flow.

    Viscous losses have yet to reach the `delay`, the part of the angle that the boundary layer
    has not felt. Where the flow is attached that is lift; where it is not, normal force.
    """
    slope = unsteady_slope(at.slope)
    lost_slope = clip(2 * math.pi - slope, 0.0, slope)  # none for a bluff body
    lift = layer.efficiency * (slope * at.sine + lost_slope * delay) + layer.extra_lift
    drag = at.least_drag + layer.form_drag * (at.sine * at.sine + _DRAG_BUCKET)
    normal = vortex + (1.0 - layer.efficiency) * slope * delay
    return Coefficients(
        lift + normal * at.cosine, drag + normal * at.sine, layer.cm - model.vortex_arm * normal
    )


@inline
def _lag_of(deficit: float, change: float, weights: tuple[float, float]) -> float:
    return weights[0] * deficit + weights[1] * change


@kernel
def _lag_layer(path: Path, values: Floats) -> None:
    changes(values, path.change, path.count)
    settle(path)
    for i in range(path.count):
        values[i] -= path.weight[i] * path.deficit[i]


@kernel
def _hold_burst(path: Path, remembered: float) -> None:
    """(D4) round a closed path, from attached flow. The second lap soon meets the first."""
    burst = 0.0
    for i in range(path.count):
        path.burst[i] = burst = held_burst(remembered * burst, path.stage[i])
    for i in range(path.count):
        burst = held_burst(remembered * burst, path.stage[i])
        if burst == path.burst[i]:
            return
        path.burst[i] = burst


@dataclass(frozen=True, kw_only=True)
class LeishmanBeddoes(StallModel):
    """Dynamic stall with memory: the default model.

    It needs no parameters for each airfoil, since it derives them from the static polar. The form
    is after Leishman and Beddoes (1989), doi:10.4050/JAHS.34.3.3. Lags are in semichords of travel.
    The last two constants are calibrated on measured rotors, and the others on pitching loops.

    Args:
        onset: The lag of the angle that the boundary layer feels.
        separation: The lag of the boundary layer's state, toward attached flow.
        vortex: The life of the stall vortex.
        vortex_gain: The stall vortex's normal force, over the lift that separation takes from the
            part of the angle beyond the static stall.
        longest_delay: The most by which `onset` delays the angle, in degrees, for a section
            18 % thick.
        thickness_power: That limit grows with thickness to this power.
        collapse: The share of `separation` that remains toward fully separated flow.
        vortex_arm: Where the vortex's force acts, in chords behind the quarter chord.
        hysteresis: Whether flow that has left the nose stays on the polar's falling branch.
        stall_stretch: On a vertical-axis rotor at low Re, a generated polar stalls later by this
            share for each 5 % of thickness above 18 %, and earlier below.
        wide_drag: On such a rotor, a loaded blade's drag grows by this times its least drag, its
            chord over the radius and its chord over the rotor's height.

    Example:
        >>> model = aero.DMST(dynamic_stall=aero.LeishmanBeddoes(vortex_gain=0))
    """

    onset: float = 3.98
    separation: float = 5.38
    vortex: float = 3.17
    vortex_gain: float = 5.55
    longest_delay: float = 12.0
    thickness_power: float = 0.0
    collapse: float = 0.332
    vortex_arm: float = 0.248
    hysteresis: bool = True
    stall_stretch: float = 0.073
    wide_drag: float = 35.5

    states = (
        *("onset_deficit", "burst", "side", "vortex_force", "lagged_efficiency"),
        *Layer._fields,
        *(f"{name}_deficit" for name in Layer._fields),
    )
    cycle_arrays = (
        *("weight", "delay", "beyond", "side"),
        *("static_cl", "static_cd", "attachment", "extra_lift", "form_drag"),
        *("gap_cl", "gap_cd", "gap_cm", "stage", "burst"),
    )

    def __post_init__(self) -> None:
        if not isinstance(self.hysteresis, bool):
            raise InputError(f"hysteresis must be True or False, not {self.hysteresis!r:.40}.")
        for constant in (f for f in fields(LeishmanBeddoes) if f.name != "hysteresis"):
            most = _LARGEST.get(constant.name, 50)
            number(constant.name, getattr(self, constant.name), 0, most)

    def step(self, state: Any, section: Section, motion: Motion) -> Response:
        incidence = wrap_angle(motion.alpha - section.zero_lift)
        weight, (sine, cosine) = dynamic_weight(incidence), sincos(incidence)
        known = 0.0 if motion.first else 1.0

        turn = weight * limited_turn(motion.turn, motion.distance)
        lag = lag_weights(motion.distance, self.onset)
        state.onset_deficit = _lag_of(state.onset_deficit, turn, lag)
        delay = weight * _limited(state.onset_deficit, longest_delay(self, section.thickness))
        static, state.burst = branch_at(
            section, motion.alpha - delay, self.hysteresis * state.burst
        )
        delayed_sine = sincos(incidence - delay)[0]
        target = layer_of(static, delayed_sine, section.slope, section.least_drag)

        side = suction_side(delayed_sine)
        decay, gain = layer_weights(self, motion.distance, target.efficiency, side - state.side)
        lag, state.side = (decay, known * gain), side
        state.efficiency_deficit = _lag_of(
            state.efficiency_deficit, target.efficiency - state.efficiency, lag
        )
        state.extra_lift_deficit = _lag_of(
            state.extra_lift_deficit, target.extra_lift - state.extra_lift, lag
        )
        state.form_drag_deficit = _lag_of(
            state.form_drag_deficit, target.form_drag - state.form_drag, lag
        )
        state.cm_deficit = _lag_of(state.cm_deficit, target.cm - state.cm, lag)
        state.efficiency, state.extra_lift, state.form_drag, state.cm = target
        layer = Layer(
            target.efficiency - weight * state.efficiency_deficit,
            target.extra_lift - weight * state.extra_lift_deficit,
            target.form_drag - weight * state.form_drag_deficit,
            target.cm - weight * state.cm_deficit,
        )

        gained = known * (layer.efficiency - state.lagged_efficiency)
        state.lagged_efficiency = layer.efficiency
        midway = motion.alpha - 0.5 * motion.turn
        beyond = beyond_stall(midway, section.stall_above, section.stall_below)
        feed = weight * vortex_feed(self, section.slope, beyond, gained)
        lag = lag_weights(motion.distance, self.vortex)
        state.vortex_force = _lag_of(state.vortex_force, feed, lag)
        at = Attitude(sine, cosine, section.slope, section.least_drag)
        cl, cd, cm = coefficients_of(self, layer, delay, weight * state.vortex_force, at)
        return cl, cd, cm, layer.efficiency

    def cycle(self, path: Path, tables: Tables, layout: Layout) -> None:
        count, longest = path.count, longest_delay(self, layout.thickness)
        for i in range(count):
            path.weight[i] = dynamic_weight(path.incidence[i])
            path.change[i] = path.weight[i] * limited_turn(path.turn[i], path.distance[i])
            path.decay[i], path.gain[i] = lag_weights(path.distance[i], self.onset)
        settle(path)
        for i in range(count):
            path.delay[i] = path.weight[i] * _limited(path.deficit[i], longest)
        for i in range(count):
            cell = cell_at(path, i)
            delayed = wrap_angle(path.alpha[i] - path.delay[i])
            static, gap = read_branches(tables, layout, cell, delayed)
            path.gap_cl[i], path.gap_cd[i], path.gap_cm[i], path.stage[i] = gap
            path.static_cl[i], path.static_cd[i], path.cm[i], path.attachment[i] = static
            lift, midway = lift_traits(tables, layout, cell), path.alpha[i] - 0.5 * path.turn[i]
            path.beyond[i] = beyond_stall(midway, lift.stall_above, lift.stall_below)
        _hold_burst(path, self.hysteresis)

        for i in range(count):
            static = Static(path.static_cl[i], path.static_cd[i], path.cm[i], path.attachment[i])
            sine = sincos(path.incidence[i] - path.delay[i])[0]
            gap = Gap(path.gap_cl[i], path.gap_cd[i], path.gap_cm[i], path.stage[i])
            static = on_branch(static, gap, path.burst[i], path.slope[i] * sine)
            layer = layer_of(static, sine, path.slope[i], path.least_drag[i])
            path.efficiency[i], path.extra_lift[i], path.form_drag[i], path.cm[i] = layer
            path.side[i] = suction_side(sine)
        changes(path.side, path.change, count)
        for i in range(count):
            path.decay[i], path.gain[i] = layer_weights(
                self, path.distance[i], path.efficiency[i], path.change[i]
            )
        _lag_layer(path, path.extra_lift)
        _lag_layer(path, path.form_drag)
        _lag_layer(path, path.cm)
        _lag_layer(path, path.efficiency)

        changes(path.efficiency, path.change, count)
        for i in range(count):
            feed = vortex_feed(self, path.slope[i], path.beyond[i], path.change[i])
            path.change[i] = path.weight[i] * feed
            path.decay[i], path.gain[i] = lag_weights(path.distance[i], self.vortex)
        settle(path)
        for i in range(count):
            layer = Layer(path.efficiency[i], path.extra_lift[i], path.form_drag[i], path.cm[i])
            at = Attitude(path.sine[i], path.cosine[i], path.slope[i], path.least_drag[i])
            path.cl[i], path.cd[i], path.cm[i] = coefficients_of(
                self, layer, path.delay[i], path.weight[i] * path.deficit[i], at
            )
