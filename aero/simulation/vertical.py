"""The DMST in time: real blades pass through streamtubes whose induction lags behind their load.

Each blade element writes its circulation and drag into the tubes that it crosses. The steady
model's law turns that loading into the induction that the tubes then move toward.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Floats, Records
from aero.core.jit import entry, inline, kernel
from aero.core.numerics import atan2, clip, sincos, wrap_angle
from aero.result.case import Case
from aero.section.forces import lag_weights
from aero.section.stall import MEMORY, advance, cell_at, place
from aero.section.stall_models import stall_settings
from aero.section.tables import Tables
from aero.simulation.shaft import (
    Drive,
    approach,
    lagged,
    near_wake_share,
    record,
    substeps,
    turn,
    wake_time,
)
from aero.solver.preparation import vertical
from aero.solver.struts import shaft_drag
from aero.solver.wind_field import PackedWind, WindField, level_at, velocity_at
from aero.vawt import blade as equations
from aero.vawt.induction import drag_loading, edge_spread, induce
from aero.vawt.model import prepare
from aero.vawt.parasitic import lay_shaft_wake, strut_drag
from aero.vawt.ring import RING, WIDEST_CHORD, Operation, Ring, Slice, StreamtubeSetup
from aero.vawt.streamtubes import FLOW_AT_SHAFT, operation_of, set_azimuths

_ELEMENT = np.dtype(
    [
        *((name, "f8") for name in ("speed", "across", "circulation", "deficit")),  # in m/s
        *((name, "f8") for name in ("alpha", "cl", "slope")),
        ("surprise", "f8"),  # the last change of cl that the slope did not foresee
        ("position", "f8"),  # among the tubes, counted on through the revolutions
        ("tube", "f8", 4),  # W·cl and W·cd over the slice's wind, and their last changes
    ]
)
_TUBE = np.dtype([(name, "f8") for name in ("circulation", "drag", "slow_u", "u", "slow_v", "v")])
"""W·cl and W·cd of the last blade over the slice's wind, and the induced velocity in m/s."""
_LAYER = np.dtype([(name, "f8") for name in ("z", "lead", "wind", "wind_sum")])
_WAKE = np.dtype(
    [
        *((name, "f8") for name in ("density", "sin_tilt", "cos_tilt")),
        *((name, "f8") for name in ("age", "arc", "x_sum", "y_sum")),  # since the last update
        *((name, "f8") for name in ("x", "y", "direction", "induction")),  # of the lagged wind
        *((name, "f8") for name in ("shaft", "torque", "thrust")),  # of what does not lift
        ("steps", "i8"),
        ("parity", "i8"),
    ]
)

# On cl, in a step of two semichords or more; what is left is corrected along the lift's slope.
_LIFT_TOLERANCE = 0.02
_MOST_TRIALS = 8
_LONGEST_REACH = 4.0  # of a correction over the miss, where the lift collapses
# The induction is renewed whenever the wind has moved so many radii, or the rotor so many radians.
_RENEWAL_PATH, _RENEWAL_ARC = 0.15, 0.75
_CALMEST = 0.02  # of the blade's speed: the least unit of speed
_FORMING_PATH, _FORMING_TURNS, _MOST_FORMING_STEPS = 24.0, (2, 60), 20_000


class _Rotor(NamedTuple):
    tables: Tables
    slices: Records
    struts: Records
    schedule: Floats
    setup: StreamtubeSetup
    points: Records
    """One `POINT` whose unit of speed is 1 m/s."""
    wakes: Records
    layers: Records
    """One for each slice."""
    elements: Records
    """Indexed [slice, blade]."""
    memory: Records
    """Of stall: [before or after, slice, blade]."""
    tubes: Records
    """Indexed [slice, azimuth]."""
    rings: Records
    """To work in: the first with an entry for each blade, the second for each tube."""


class Streamtubes:
    """The engine of a vertical-axis run."""

    longest_arc = math.radians(20.0)
    notes: tuple[str, ...] = ()

    def __init__(self, case: Case, wind: WindField) -> None:
        model: Any = case.model
        rotor = vertical(case.rotor, case.points, "DMST")
        tables, slices, struts, schedule, setup, *_ = prepare(rotor, model)
        setup = setup._replace(stall=stall_settings(model.dynamic_stall))
        self.arc = min(2 * math.pi / setup.azimuths, self.longest_arc / 1.5)
        self.position, self.length = slices["height"], slices["rise"] / slices["cos_lean"]
        self._wind, self._side = wind.packed, float(rotor.handedness)
        self._passing = rotor.radius / max(float(wind.at_centre(wind.span[0])), 1e-9)
        points, wakes, layers = (
            case.points.copy(),
            np.zeros(1, _WAKE),
            np.zeros(slices.size, _LAYER),
        )
        points["wind_speed"], wakes["density"] = 1.0, case.fluid.density
        wakes["sin_tilt"], wakes["cos_tilt"] = np.sin(points["tilt"]), np.cos(points["tilt"])
        layers["z"] = slices["height"] - rotor.blade.height[[0, -1]].mean()
        layers["lead"] = slices["helix"] - slices["helix"].mean()
        layers["wind"] = max(rotor.radius / self._passing, 1e-3)
        shape = slices.size, rotor.blades
        self._rotor = _Rotor(
            tables, slices, struts, schedule, setup, points, wakes, layers,
            np.zeros(shape, _ELEMENT), np.zeros((2, *shape), MEMORY),
            np.zeros((slices.size, setup.azimuths), _TUBE), np.zeros(2, RING),
        )  # fmt: skip
        self._rotor.rings["cd"][1] = 1.0

    def steps_to_form(self, step: float, spin: float) -> int:
        seconds = _FORMING_PATH * self._passing
        if spin:
            seconds = np.clip(seconds, *(2 * math.pi / spin * np.array(_FORMING_TURNS)))
        return min(math.ceil(seconds / step), _MOST_FORMING_STEPS)

    def march(self, drive: Drive, rows: Records, blade: Any) -> int:
        return _march(self._rotor, self._wind, self._side, drive, rows, blade)


@inline
def _operation(rotor: _Rotor, index: int, spin: float) -> Operation:
    """The steady model's view of a slice, also while it turns backward."""
    point, setup = rotor.points[0], rotor.setup
    point.tsr = abs(spin) * setup.radius
    wind, shaft = rotor.layers[index].wind, rotor.wakes[0].shaft
    own, sign = operation_of(setup, rotor.slices[index], point, wind, shaft), math.copysign(1, spin)
    return Operation(sign * own.tsr, sign * own.spin, *own[2:])


@kernel
def _renew(rotor: _Rotor, spin: float) -> None:
    """(T4) and (T5) Moves the tubes' induction toward that which their loading calls for."""
    setup, wake, point, ring = rotor.setup, rotor.wakes[0], rotor.points[0], rotor.rings[1]
    count, samples = setup.azimuths, wake.steps * setup.blades
    x, y = wake.x_sum / (samples * len(rotor.slices)), wake.y_sum / (samples * len(rotor.slices))
    calmest = max(_CALMEST * abs(spin) * setup.radius, 1e-3)
    speed = max(math.hypot(x, y), calmest)
    times = wake.age / wake_time(setup.radius, speed, wake.induction)
    far, near = approach(times), approach(times / near_wake_share(0.5))
    wake.x, wake.y = wake.x + near * (x - wake.x), wake.y + near * (y - wake.y)
    wake.direction += wrap_angle(atan2(wake.y, wake.x) - wake.direction)
    eddies, at_shaft = point.ti * speed / wake.cos_tilt, FLOW_AT_SHAFT * speed / wake.cos_tilt
    wake.shaft = shaft_drag(
        rotor.tables, setup.shaft_polar, setup.shaft_diameter, at_shaft, eddies, point.viscosity
    )
    through = thrust = 0.0
    for index in range(len(rotor.slices)):
        strip, layer, tubes = rotor.slices[index], rotor.layers[index], rotor.tubes[index]
        layer.wind = wind = max(layer.wind_sum / samples, calmest)
        layer.wind_sum, operation = 0.0, _operation(rotor, index, spin)
        for i in range(count):
            ring.circulation[i], ring.speed[i] = tubes[i].circulation, tubes[i].drag
            ring.u[i] = 1.0 + tubes[i].u / wind
        for i in range(count):
            ring.drag[i] = drag_loading(ring, strip, operation, edge_spread(setup), i)
        lay_shaft_wake(ring, wake.shaft / strip.radius, strip.chord / strip.radius, point.ti, count)
        induce(ring, strip, operation, setup)
        # A tube hears of its own induction only with the next blade, and must not outrun that.
        least = math.pi * strip.chord * ring.own_gain[count - 1] / wind
        quick, passing = min(near, approach(wake.age / least)), 0.0
        for i in range(count):
            tube = tubes[i]
            tube.slow_u, tube.u = lagged(wind * (ring.u[i] - 1.0), tube.slow_u, tube.u, far, quick)
            tube.slow_v, tube.v = lagged(wind * ring.v[i], tube.slow_v, tube.v, far, quick)
            passing += (wind + tube.u) * abs(ring.sin[i]) * (0.5 * math.pi / count)
        through += 2.0 * strip.radius * strip.rise / setup.area * passing
        thrust += strip.rise * wake.shaft * passing * passing
    lost, pushed = strut_drag(
        rotor.tables, rotor.struts, abs(spin), through, eddies, point.viscosity
    )
    wake.torque, wake.thrust = -lost if spin >= 0.0 else lost, thrust + pushed
    wake.induction = 1.0 - through / speed
    wake.age = wake.arc = wake.x_sum = wake.y_sum = 0.0
    wake.steps = 0


@inline
def _between(position: float, count: int) -> tuple[int, int, float]:
    """The tubes on either side of a position, and the share of the second."""
    inside = position - count * math.floor(position / count)
    before = min(int(inside), count - 1)
    return before, before + 1 if before + 1 < count else 0, inside - before


@inline
def _section(
    rotor: _Rotor, index: int, operation: Operation, step: float, ring: Ring, i: int
) -> None:
    """From the flow at a blade to its `alpha`, `cl`, `cd`, `cm` and `plunge`.

    The circulation and the downwash that it sheds are solved together, from a linear forecast.
    """
    strip, element, tables = rotor.slices[index], rotor.elements[index, i], rotor.tables
    wind, parity, layout = (
        rotor.layers[index].wind,
        rotor.wakes[0].parity,
        tables.layouts[strip.polar],
    )
    speed, path = ring.speed[i], ring.alpha_path[i]
    known = 1.0 if element.speed > 0.0 else 0.0
    chord = min(strip.chord, WIDEST_CHORD * strip.radius)
    distance = (wind * speed + element.speed) * step / chord
    rate = known * (wind * ring.across[i] - element.across) / step
    ring.plunge[i] = 0.5 * chord * rate / (wind * speed) ** 2 if rotor.setup.attached_lag else 0.0
    decay, gain = lag_weights(distance, operation.lag)
    rest = (decay * element.deficit - gain * element.circulation) / wind
    unloaded = equations.effective_angle(path, speed, 0.0, rest, operation.downwash)
    loaded = equations.effective_angle(path, speed, 0.01, rest + 0.01 * gain, operation.downwash)
    yielding = 100.0 * speed * wrap_angle(unloaded - loaded)  # −∂α/∂cl
    softness = 1.0 / (1.0 + yielding * element.slope)
    foreseen = element.cl + element.slope * wrap_angle(unloaded - element.alpha)
    cl = known * (foreseen + element.surprise) * softness

    place(ring, tables, layout, ring.log_re[i], ring.ti[i], i)
    cell = cell_at(ring, i)
    before, after = rotor.memory[parity, index, i], rotor.memory[1 - parity, index, i]
    tolerance = _LIFT_TOLERANCE * clip(0.25 * distance * distance, 0.01, 1.0)
    reach, last_cl, last_miss = softness, cl, 0.0
    for trial in range(_MOST_TRIALS):
        alpha = wrap_angle(unloaded - yielding * cl)
        # A stall model without memory gets the steady model's rate, that at a frozen inflow.
        before.smoothed_alpha = alpha - ring.alpha_slope[i] * operation.spin * wind * step / chord
        found, ring.efficiency[i] = advance(
            tables, layout, cell, rotor.setup.stall, before, after, alpha, distance, 0.0
        )
        ring.cl[i], ring.cd[i], ring.cm[i] = found
        ring.sine[i], ring.cosine[i] = sincos(alpha - ring.zero_lift[i])
        equations.add_camber_and_sweep(ring, strip, i)
        miss = ring.cl[i] - cl
        if trial:
            reach = clip((cl - last_cl) / (last_miss - miss), 0.5 * softness, _LONGEST_REACH)
            reach = 1.0 if abs(miss) > abs(last_miss) and miss * last_miss > 0.0 else reach
        last_cl, last_miss, cl = cl, miss, cl + miss * reach
        if abs(miss) < tolerance:
            break
    ring.cl[i], ring.alpha[i] = cl, wrap_angle(unloaded - yielding * cl)
    change = cl - element.cl - element.slope * wrap_angle(ring.alpha[i] - element.alpha)
    element.surprise = known * change if abs(change) < 0.5 else 0.0
    element.slope = ring.slope[i] * ring.efficiency[i] * strip.cos_sweep
    element.speed, element.across = wind * speed, wind * ring.across[i]
    element.deficit = wind * (rest + gain * speed * cl)
    element.circulation, element.alpha, element.cl = wind * speed * cl, ring.alpha[i], cl


@inline
def _load_tubes(
    tubes: Records, element: Any, position: float, circulation: float, drag: float
) -> None:
    """Gives each tube that the element has crossed its loading there, on a parabola in time."""
    count, moved, last = len(tubes), position - element.position, element.tube
    rise, gain = circulation - last[0], drag - last[1]
    if 0.0 < abs(moved) < count:
        first, final = min(position, element.position), max(position, element.position)
        for tube in range(math.floor(first) + 1, math.floor(final) + 1):
            behind, own = (position - tube) / moved, tubes[tube % count]
            bend = 0.5 * behind * (1.0 - behind)
            own.circulation = circulation - behind * rise - bend * (rise - last[2])
            own.drag = drag - behind * gain - bend * (gain - last[3])
    element.position = position
    last[0], last[1], last[2], last[3] = circulation, drag, rise, gain


@inline
def _induced(tubes: Records, position: float) -> tuple[float, float]:
    """On the cubic through the four nearest tubes. Straight lines would blunt the induction."""
    count = len(tubes)
    b, c, t = _between(position, count)
    a, d = b - 1 if b else count - 1, c + 1 if c + 1 < count else 0
    outer, inner = t * (t - 1.0) / 6.0, 0.5 * (t + 1.0) * (t - 2.0)
    wa, wb, wc, wd = outer * (2.0 - t), inner * (t - 1.0), -inner * t, outer * (t + 1.0)
    return (
        wa * tubes[a].u + wb * tubes[b].u + wc * tubes[c].u + wd * tubes[d].u,
        wa * tubes[a].v + wb * tubes[b].v + wc * tubes[c].v + wd * tubes[d].v,
    )


@inline
def _set_pitch(schedule: Floats, pitch: float, azimuth: float, ring: Ring, i: int) -> None:
    count = schedule.shape[1]
    before, after, share = _between(azimuth * count / (2.0 * math.pi) - 0.5, count)
    pitch += schedule[0, before] + share * (schedule[0, after] - schedule[0, before])
    ring.pitch_rate[i] = schedule[1, before] + share * (schedule[1, after] - schedule[1, before])
    ring.sin_pitch[i], ring.cos_pitch[i] = sincos(pitch)


@inline
def _meet_wind(
    wind: PackedWind,
    side: float,
    time: float,
    level: tuple[float, float],
    wake: Any,
    layer: Any,
    strip: Slice,
    ring: Ring,
    i: int,
) -> tuple[float, float]:
    """The undisturbed wind across the axis in m/s. `side` is −1 for a mirrored rotor."""
    sin, cos, sin_tilt, cos_tilt = ring.sin[i], ring.cos[i], wake.sin_tilt, wake.cos_tilt
    x, y = -strip.radius * sin, side * strip.radius * cos
    x, z = x * cos_tilt + layer.z * sin_tilt, layer.z * cos_tilt - x * sin_tilt
    u, v, w = velocity_at(wind, level, x, y, z, time)
    across = u * cos_tilt - w * sin_tilt
    wake.x_sum += across
    wake.y_sum += side * v
    # What gusts add to the wind along the axis crosses a leaning blade as a radial wind would.
    radial = (u * sin_tilt + w * cos_tilt - layer.wind * sin_tilt / cos_tilt) * strip.sin_lean
    ring.u[i], ring.v[i] = radial * sin / strip.cos_lean, -radial * cos / strip.cos_lean
    return across, side * v


@kernel
def _load(
    rotor: _Rotor, wind: PackedWind, side: float, shaft: Any, step: float, blade: Any
) -> None:
    """One time step of all blades. Unless it is empty, `blade` takes the first one's forces."""
    setup, wake, ring = rotor.setup, rotor.wakes[0], rotor.rings[0]
    time, count, blades = max(shaft.time, shaft.start), setup.azimuths, int(setup.blades)
    level, (sin_wind, cos_wind) = level_at(wind, time), sincos(wake.direction)
    torque, thrust, lateral, pitch = wake.torque, wake.thrust, 0.0, shaft.pitch + shaft.pitch_error
    for index in range(len(rotor.slices)):
        strip, layer, tubes = rotor.slices[index], rotor.layers[index], rotor.tubes[index]
        operation = _operation(rotor, index, shaft.spin)
        turning, force = (
            operation.spin if setup.flow_curvature else 0.0,
            layer.wind**2 * strip.chord,
        )
        for i in range(blades):
            azimuth = shaft.azimuth + layer.lead + i * (2.0 * math.pi / blades)
            ring.sin[i], ring.cos[i] = sincos(azimuth)
            _set_pitch(rotor.schedule, strip.pitch + pitch, azimuth, ring, i)
            x, y = _meet_wind(wind, side, time, level, wake, layer, strip, ring, i)
            layer.wind_sum += x * cos_wind + y * sin_wind
            position = (azimuth - wake.direction) * count / (2.0 * math.pi) - 0.5
            u, v = _induced(tubes, position)
            ring.u[i] = (ring.u[i] + x + u * cos_wind - v * sin_wind) / layer.wind
            ring.v[i] = (ring.v[i] + y + u * sin_wind + v * cos_wind) / layer.wind
            equations.set_turning_flow(ring, strip, operation, turning, i)
            ring.step[i] = position
        for i in range(blades):
            _section(rotor, index, operation, step, ring, i)
        for i in range(blades):
            speed, length = ring.speed[i], strip.rise / strip.cos_lean
            element = rotor.elements[index, i]
            _load_tubes(tubes, element, ring.step[i], speed * ring.cl[i], speed * ring.cd[i])
            equations.set_loads(ring, strip, operation, equations.moment_share(strip, setup), i)
            corners = strip.corner_area * equations.corner_drag(ring, operation.tsr, i)
            torque += force * length * ring.torque[i] - corners * layer.wind**2 * strip.radius
            thrust += force * length * ring.thrust[i]
            lateral += force * length * ring.lateral[i]
        if blade.size:
            blade[0, 0, index] = 0.5 * wake.density * force * ring.normal[0]
            blade[0, 1, index] = 0.5 * wake.density * force * ring.tangential[0]
    scale = 0.5 * wake.density
    shaft.torque, shaft.thrust, shaft.lateral = scale * torque, scale * thrust, scale * lateral
    wake.age, wake.arc = wake.age + step, wake.arc + abs(shaft.spin) * step
    wake.steps, wake.parity = wake.steps + 1, 1 - wake.parity


@entry
def _march(
    rotor: _Rotor, wind: PackedWind, side: float, drive: Drive, rows: Records, blade: Any
) -> int:
    shaft, wake = drive.shafts[0], rotor.wakes[0]
    if rotor.rings[1].count == 0:
        rotor.rings[1].count = rotor.setup.azimuths
        set_azimuths(rotor.rings[1], rotor.setup.azimuths)
    middle = rotor.layers[len(rotor.layers) // 2]
    for index in range(len(rows)):
        row = rows[index]
        for left in range(substeps(drive, row), 0, -1):
            _load(rotor, wind, side, shaft, turn(drive, row, left), blade[index : index + 1])
            if (
                wake.arc > _RENEWAL_ARC
                or wake.age * middle.wind > _RENEWAL_PATH * rotor.setup.radius
            ):
                _renew(rotor, shaft.spin)
        if not record(drive, row):
            return index + 1
    return len(rows)
