"""The settled free wake, watched for a while: its snapshots and their mean velocity.

All is as the models solve it, for a rotor of handedness +1.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Floats, Ints
from aero.core.jit import in_chunks
from aero.vortex.line import segments as sg
from aero.vortex.plane.wake import induce_at
from aero.vortex.steady import SteadyRun

_WATCHED = 24.0  # radii of the wind's path
_AVERAGED = 360  # snapshots
_FRAMES = 72  # over the last two revolutions
_GOLDEN = (math.sqrt(5) - 1) / 2
_POINTS_A_CHUNK = 256
_LINE_REVOLUTIONS = 2
_LINE_SNAPSHOTS = 24  # the most in the mean
_LINE_FRAMES = 36  # over the last revolution
_LINE_POINTS_A_CHUNK = 32


class PlaneFrame(NamedTuple):
    """One instant, in SI units."""

    time: float
    blades: Floats
    """Indexed [blade, leading or trailing edge, x or y]."""
    vortices: Floats
    """Rows of x, y, circulation and core radius."""


class PlaneField(NamedTuple):
    """The near wake of the plane free vortex, in SI units."""

    wind: float
    vortices: Floats
    """As in `PlaneFrame`: many instants together, each with its share of the circulation."""
    frames: tuple[PlaneFrame, ...]

    def induced(self, points: Floats) -> Floats:
        """The mean of what the vortices add to `wind`: rows of u, v, w for rows of x, y, z."""
        flat, out = np.ascontiguousarray(points[:, :2]), np.empty((len(points), 2))
        xs, ys, strengths, cores = self.vortices

        def work(part: slice) -> None:
            induce_at(xs, ys, strengths, cores, flat[part], out[part])

        in_chunks(work, len(points), _POINTS_A_CHUNK)
        return np.column_stack([out, np.zeros(len(out))])


def _watched(
    run: SteadyRun,
    revolutions: int,
    steps: Iterable[int],
    snapshot: Callable[[], Any],
    report: Callable[[float], None],
) -> dict[int, Any]:
    """A snapshot after each of these steps, counted through so many more revolutions."""
    wanted, count, found = {*steps}, revolutions * run.azimuth.size, {}
    counter = iter(range(count))

    def look() -> None:
        if (step := next(counter)) in wanted:
            found[step] = snapshot()
        report(1 / count)

    for _ in range(revolutions):
        run.revolve(look)
    return found


def watch_plane(run: SteadyRun, wind: float, report: Callable[[float], None]) -> PlaneField:
    """Carry on with a settled run, whose unit of speed is `wind`. `report` gets each share done."""
    flow: Any = run.flow
    body, count, revolutions = flow.body, run.azimuth.size, max(math.ceil(_WATCHED / run.period), 2)
    units = body.radius * np.array([[1], [1], [wind], [1]])
    # Spread evenly over the revolutions, and by the golden ratio over the azimuth.
    order = np.arange(_AVERAGED)
    averaged = order * revolutions // _AVERAGED * count + (order * _GOLDEN % 1 * count).astype(int)
    shown = np.unique(revolutions * count - 1 - np.arange(_FRAMES) * 2 * count // _FRAMES)
    found = _watched(run, revolutions, [*averaged, *shown], lambda: flow.vortices() * units, report)
    poses = body.poses(run.azimuth, run.tsr)[1][:, : body.blades, None]
    halves = body.elements["chord"][0] * np.array([[-0.5], [0.5]])
    edges = body.radius * (poses["place"] + halves * poses["chord"])[..., :2]
    tick = run.period / count * body.radius / wind
    frames = (
        PlaneFrame((step - shown[0]) * tick, edges[step % count], found[step][:, body.blades :])
        for step in shown
    )
    together = np.hstack([found[step] for step in averaged])
    together[2] /= _AVERAGED
    return PlaneField(run.wind * wind, np.ascontiguousarray(together), tuple(frames))


class LineFrame(NamedTuple):
    """One instant, in SI units."""

    time: float
    lines: list[Floats]
    """The nodes [node, axis] of each blade, then of each strut and of the shaft."""
    sheets: list[tuple[Floats, Floats]]
    """Behind each blade, newest row first: nodes [row, node, axis], and the rings' circulation."""


class LineField(NamedTuple):
    """The near wake of the lifting line. `segments` are in units of `radius` and `speed`."""

    wind: float
    radius: float
    speed: float
    segments: sg.Segments
    """Many instants together, each with its share of the circulation."""
    frames: tuple[LineFrame, ...]

    def induced(self, points: Floats) -> Floats:
        """The mean of what the vortices add to `wind`: rows of u, v, w for rows of x, y, z."""
        out, columns = np.empty(points.shape), range(self.segments.shape[1])

        def work(part: slice) -> None:
            out[part] = sg.induced(self.segments, columns, points[part] / self.radius)

        in_chunks(work, len(points), _LINE_POINTS_A_CHUNK)
        return self.speed * out


def watch_line(run: SteadyRun, wind: float, report: Callable[[float], None]) -> LineField:
    """As `watch_plane`."""
    flow: Any = run.flow
    count, radius, blades = run.azimuth.size, flow.body.radius, flow.body.blades
    averaged = _line_snapshots(count, blades)
    shown = np.unique(
        _LINE_REVOLUTIONS * count - 1 - np.arange(_LINE_FRAMES) * count // _LINE_FRAMES
    )

    def snapshot() -> tuple[sg.Segments, list[tuple[Floats, Floats]]]:
        sheets = [(radius * nodes, radius * wind * rings) for nodes, rings in flow.sheets()]
        return flow.wake.segments[:, flow.wake.exact].copy(), sheets

    found = _watched(run, _LINE_REVOLUTIONS, [*averaged, *shown], snapshot, report)
    tick, frames = run.period / count * radius / wind, []
    for step in shown:
        lines = [nodes[0] for nodes, _ in found[step][1]]
        frames.append(LineFrame((step - shown[0]) * tick, lines, found[step][1][:blades]))
    steps, repeats = np.unique(averaged, return_counts=True)
    for step, share in zip(steps, repeats / averaged.size, strict=True):
        found[step][0][sg.STRENGTH] *= share
    together = np.ascontiguousarray(np.hstack([found[step][0] for step in steps]))
    return LineField(run.wind * wind, radius, wind, together, tuple(frames))


def _line_snapshots(count: int, blades: int) -> Ints:
    """The steps to average: each phase of a blade's passage alike, over all the passages."""
    phases = count // math.gcd(count, blades)
    evenly = np.arange(0, phases, math.ceil(phases / _LINE_SNAPSHOTS))
    phase = np.tile(evenly, _LINE_SNAPSHOTS // evenly.size)
    passage = np.arange(phase.size) * _GOLDEN % 1 * (_LINE_REVOLUTIONS * count // phases)
    return np.asarray(phase + phases * passage.astype(int))
