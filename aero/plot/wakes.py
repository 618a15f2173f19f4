"""Pictures of a mean wake and of a transient."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from numpy.typing import ArrayLike

from aero.core.arrays import Floats, numbers
from aero.core.errors import InputError
from aero.plot.comparing import Labels, Several, named
from aero.plot.labels import axis_label
from aero.plot.style import (
    GREY,
    Target,
    colours,
    figure_of,
    given_axes,
    legend,
    literal,
    new_figure,
    panels,
    styled,
)
from aero.plot.vortices import X, Y, Z, draw_sheets, wake_title
from aero.wake.far import RECOVERED
from aero.wake.mean import BLEND, Velocity, Wake
from aero.wake.transient import Transient

_ALONG, _ACROSS = np.linspace(-1, 7, 65), np.linspace(-1.4, 1.4, 41)  # diameters
_LEVELS = np.linspace(0, 1.2, 25)
_U, _V = "$u/U$", "$v/U$"
_TRACES = ("wind_speed", "rpm", "torque", "thrust")


@styled()
def wake(
    result: Several[Wake],
    distances: ArrayLike = (1, 2, 3),
    across: ArrayLike | None = None,
    *,
    height: float = 0.0,
    labels: Labels = None,
    ax: Target = None,
) -> Figure:
    """A wake's mean field, its profiles, its recovery and the vorticity that a blade sheds.

    A wake of the lifting line also gets its vortices in space, a side view and a cross-section.
    Several wakes are compared by their recovery and by their profiles at the first distance.

    Args:
        result: From `aero.wake.mean_wake`, or a list of such.
        distances: Of the profiles behind the rotor, in diameters.
        across: The places along each profile, in diameters.
        height: Of the profiles and the view from above, in diameters over the rotor's centre.
        labels: One for each of several wakes. By default, what tells them apart.
        ax: An axis for one picture alone: the view from above, or the recovery of several wakes.
            A three-dimensional axis gets the vortices of a lifting line.

    Returns:
        The figure.

    Example:
        >>> line = aero.LiftingLine(steps=24, elements=8)
        >>> wake = aero.wake.mean_wake(aero.load_rotor("cpwprc"), 8, 4, ti=0.1, model=line)
        >>> figure = aero.plot.wake(wake, distances=[1, 3])
    """
    wakes, x = named(result, Wake, "aero.wake.mean_wake", labels), numbers("distances", distances)
    first, own = wakes[0][1], given_axes(ax, most=1 if len(wakes) == 1 else 2)
    if any(panel.name == "3d" for panel in own):
        if len(wakes) > 1:
            raise InputError("A three-dimensional axis takes one wake.")
        draw_sheets(own[0], first)
        return figure_of(own[0])
    if len(wakes) > 1:
        _, (left, right) = panels(1, 2, ax=ax, main=1)
        for _, each in wakes:
            flow = each.profiles(x[0], across, height)
            left.plot(flow.y_over_d[0], flow.u_over_wind[0])
        left.set(xlabel=Y, ylabel=f"{_U} at {x[0]:g} $D$")
        _recovery(right, wakes)
        return legend(right, ax, columns=2)
    if own:
        _from_above(own[0], first, height)
        return figure_of(own[0])

    flow = first.profiles(x, across, height)
    figure, axes = _mosaic(first)
    _from_above(axes["above"], first, height)
    _profiles(axes["u"], axes["v"], flow)
    _recovery(axes["centre"], [("", first)])
    axes["centre"].legend(loc="lower right")
    if "space" in axes:
        draw_sheets(axes["space"], first)
        _from_the_side(axes["side"], first)
        _from_upwind(axes["section"], first, x[0])
    if first.shed_vorticity is None:
        _upright_profiles(axes["last"], first, x)
    else:
        axes["last"].plot(first.azimuth, first.shed_vorticity)
        axes["last"].set(xlabel=axis_label("azimuth"), ylabel="Shed vorticity [m/s]")
        axes["last"].set(xlim=(0, 360), xticks=range(0, 361, 90))
    return figure


@styled()
def transient(
    result: Several[Transient],
    *,
    labels: Labels = None,
    ax: Target = None,
) -> Figure:
    """Wind, rotor speed, torque and thrust against time.

    The loads are drawn faintly at each step, and in full as their mean over a revolution.

    Args:
        result: From `aero.wake.simulate`, or a list of such.
        labels: One for each of several runs.
        ax: An axis for the rotor speed alone.

    Returns:
        The figure.
    """
    runs = named(result, Transient, "aero.wake.simulate", labels)
    title = ", ".join(dict.fromkeys(run.rotor.name for _, run in runs))
    figure, axes = panels(2, 2, title=title, ax=ax, main=1, sharex=True)
    for name, panel in zip(_TRACES, axes, strict=True):
        for (label, run), colour in zip(runs, colours(panel, len(runs)), strict=True):
            values = getattr(run, name)
            (line,) = panel.plot(run.time, values, color=colour, lw=0.9, label=literal(label))
            if name in _TRACES[2:] and (means := revolution_means(run, values))[0].size:
                line.set(alpha=0.3, linewidth=0.6)
                panel.plot(*means, color=colour)
        panel.set_ylabel(axis_label(name, runs[0][1].units[name]))
    for panel in given_axes(ax) or axes[2:]:
        panel.set_xlabel("Time [s]")
    return legend(axes[1], ax) if len(runs) > 1 or labels is not None else figure


def revolution_means(result: Transient, values: Floats) -> tuple[Floats, Floats]:
    turned = np.cumsum(abs(np.diff(result.azimuth, prepend=result.azimuth[0])))
    total = np.cumsum(values * np.diff(turned, prepend=0.0))
    whole = (turned >= 180) & (turned <= turned[-1] - 180)
    before, after = (np.interp(turned[whole] + half, turned, total) for half in (-180, 180))
    return result.time[whole], (after - before) / 360


def _mosaic(result: Wake) -> tuple[Figure, dict[str, Axes]]:
    spatial = not result.planar and result.near is not None
    rows: Any = [["space", "section"], ["above", "side"]] if spatial else [["above", "above"]]
    figure = new_figure((10.5, 11) if spatial else (8.4, 8.8), wake_title(result))
    return figure, figure.subplot_mosaic(
        [*rows, ["u", "v"], ["centre", "last"]],
        height_ratios=(1.8, 0.95, 1, 1) if spatial else (1.25, 1, 1),
        per_subplot_kw={"space": {"projection": "3d"}} if spatial else None,
    )


def _fill(panel: Axes, first: Floats, second: Floats, speed: Floats) -> None:
    """`speed` is indexed [first, second]."""
    panel.grid(False)
    panel.set(xlim=first[[0, -1]], ylim=second[[0, -1]], aspect="equal")
    filled = panel.contourf(first, second, speed.T, _LEVELS, cmap="viridis", extend="both")
    scale = panel.inset_axes((1.02, 0, 0.12 / np.ptp(first), 1))
    panel.figure.colorbar(filled, cax=scale, label=f"Mean {_U}", ticks=_LEVELS[::4])


def _heights(result: Wake) -> Floats:
    """In diameters: round the whole rotor, but above the ground."""
    rotor = result.performance.rotor
    top = max(_ACROSS[-1], getattr(rotor, "height", 0.0) / result.diameter)
    ground = 0.98 * (rotor.hub_height or np.inf) / result.diameter
    return np.linspace(-min(top, ground), top, _ACROSS.size)


def _mark_blend(panel: Axes) -> None:
    for distance in BLEND:
        panel.axvline(distance, color="w", linewidth=0.6, linestyle=":")


def _from_above(panel: Axes, result: Wake, height: float) -> None:
    x, y = _ALONG, _ACROSS
    flow = result.profiles(x, y, height)
    panel.set(xlabel=X, ylabel=Y)
    if np.isnan(flow.u).any():
        panel.set_title("The solver did not converge")
        return
    _fill(panel, x, y, flow.u_over_wind)
    if result.performance.rotor.kind == "vawt":
        panel.add_patch(Circle((0, 0), 0.5, fill=False, edgecolor=GREY, linestyle="--", zorder=3))
    else:
        yaw, tips = np.radians(result.performance.yaw), np.array([-0.5, 0.5])
        panel.plot(-np.sin(yaw) * tips, np.cos(yaw) * tips, "--", color=GREY, linewidth=1)
    seeds = np.c_[np.full(13, x[0]), np.linspace(-1.2, 1.2, 13)]
    lines: Any = {"color": "w", "linewidth": 0.5, "arrowsize": 0.6}
    close = x <= BLEND[0]  # the far wake has no lateral flow
    panel.streamplot(
        x[close], y, flow.u[close].T, flow.v[close].T, start_points=seeds, density=3, **lines
    )
    _mark_blend(panel)
    level = f", at $z$ = {height:g} $D$" if height else ""
    panel.set_title(f"From above{level}. The far wake takes over between the dots")


def _from_the_side(panel: Axes, result: Wake) -> None:
    x, z = _ALONG, _heights(result)
    flow = result.velocity(x[:, None] * result.diameter, 0.0, z * result.diameter)
    _fill(panel, x, z, flow.u_over_wind)
    _mark_blend(panel)
    panel.set(xlabel=X, ylabel=Z, title="From the side, at $y = 0$")


def _from_upwind(panel: Axes, result: Wake, distance: float) -> None:
    y, z, scale = _ACROSS, _heights(result), result.diameter
    flow: Any = result.velocity(distance * scale, y[:, None] * scale, z * scale)
    _fill(panel, y, z, flow.u_over_wind)
    some = np.s_[1::2, 1::2]
    arrows = (each[some] for each in (flow.y_over_d, flow.z_over_d))
    flows = (each[some] for each in (flow.v_over_wind, flow.w_over_wind))
    panel.quiver(*arrows, *flows, color="w", angles="xy", scale_units="xy", scale=1, width=0.003)
    panel.invert_xaxis()
    title = f"Looking downwind, at {distance:g} $D$. An arrow of 1 $D$ is $U$"
    panel.set(xlabel=Y, ylabel=Z, title=title)


def _by_distance(count: int) -> Any:
    return colormaps["plasma"](np.linspace(0, 0.85, count))


def _profiles(streamwise: Axes, lateral: Axes, flow: Velocity) -> None:
    count = len(flow.x)
    for row, colour in enumerate(_by_distance(count)):
        label = f"{flow.x_over_d[row, 0]:g} $D$" if row % -(-count // 8) == 0 else None
        style = {"color": colour, "marker": "o" if flow.x.shape[1] < 8 else None}
        streamwise.plot(flow.y_over_d[row], flow.u_over_wind[row], label=label, **style)
        lateral.plot(flow.y_over_d[row], flow.v_over_wind[row], **style)
    streamwise.set(xlabel=Y, ylabel=f"Streamwise {_U}")
    lateral.set(xlabel=Y, ylabel=f"Lateral {_V}")
    streamwise.legend()


def _upright_profiles(panel: Axes, result: Wake, distances: Floats) -> None:
    z = _heights(result)
    flow = result.velocity(distances[:, None] * result.diameter, 0.0, z * result.diameter)
    for speed, colour in zip(flow.u_over_wind, _by_distance(distances.size), strict=True):
        panel.plot(speed, z, color=colour)
    panel.set(xlabel=f"Streamwise {_U} at $y = 0$", ylabel=Z)


def _recovery(panel: Axes, wakes: Sequence[tuple[str, Wake]]) -> None:
    end = np.fmax.reduce([10, *(1.1 * each.length / each.diameter for _, each in wakes)])
    x = np.append(np.linspace(0.6, BLEND[1], 60), np.geomspace(BLEND[1], end, 60)[1:])
    for name, each in wakes:
        length, speed = each.length / each.diameter, each.centreline(x)
        (line,) = panel.plot(x, speed)
        label = f"{name}{name and ': '}{RECOVERED:.0%} at {length:.3g} D"
        panel.plot(length, RECOVERED, "o", color=line.get_color(), label=literal(label))
    panel.set(xlabel=X, ylabel=f"{_U} at the wake's centre", xlim=(0, end))
