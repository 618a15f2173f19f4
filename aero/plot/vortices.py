"""The vortices of a wake: their sheets drawn in space, and their animation."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.animation import PillowWriter
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import MultipleLocator
from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection

from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.core.files import atomic_path, check_writable
from aero.core.progress import progress, watched
from aero.plot.labels import value_label
from aero.plot.style import COLOURS, GREY, figure_of, literal, styled
from aero.wake.mean import Wake
from aero.wake.near import LineField, LineFrame, PlaneFrame

X, Y, Z = "$x/D$", "$y/D$", "$z/D$"
_PLANE_VIEW = ((-0.8, 3.0), (-1.1, 1.1))  # diameters
_SHOWN_LENGTH = 1.5  # diameters of the sheets, which are coarse further on
_SHEET_OPACITY = 0.18  # at the greatest circulation
_FRAMES_A_SECOND = 20
_DOT_AREA = 800  # points², for a circulation of D·U


def wake_title(result: Wake) -> str:
    point = result.performance
    names = ["wind_speed", "tsr", "ti"]
    names += [name for name in ("pitch", "shear", "yaw", "tilt") if getattr(point, name)]
    labels = [value_label(name, getattr(point, name)) for name in names]
    return ", ".join([point.rotor.name, *["mid-plane"] * result.planar, *labels])


def check_film(path: str | Path) -> None:
    """`animate` does this too; call it first where the work is long."""
    if not isinstance(path, str | Path) or Path(path).suffix.lower() != ".gif":
        raise InputError(f"Cannot write {path!s:.200}: an animation's name must end in .gif.")
    check_writable(Path(path))


@styled()
def animate(result: Wake, path: str | Path, *, ax: Axes | None = None) -> None:
    """Write a GIF of the blades and their vortices.

    A plane wake is shown from above for two revolutions, and a lifting line's in space for one.

    Args:
        result: From `aero.wake.mean_wake`.
        path: Of the file, ending in .gif.
        ax: An axis to draw on, whose whole figure is filmed. For a lifting line it is a
            three-dimensional one, and its angle of view is kept.
    """
    if not isinstance(result, Wake):
        raise InputError(f"animate takes one result of aero.wake.mean_wake, not {result!r:.60}.")
    check_film(path)
    if result.near is None:
        raise InputError("The wake did not converge, so there is nothing to animate.")
    projection = "rectilinear" if result.planar else "3d"
    if ax is None:
        figure = Figure(figsize=(7, 4.4 if result.planar else 5))
        figure.subplots_adjust(*((0.09, 0.11, 0.98, 0.88) if result.planar else (0, 0.02, 1, 0.9)))
        figure.suptitle(literal(wake_title(result)))
        ax = figure.add_subplot(projection=projection)
    elif not isinstance(ax, Axes) or ax.name != projection:
        raise InputError(f"For this wake, ax must be one axis with projection={projection!r}.")
    show: Any = _plane_scene(ax, result) if result.planar else _line_scene(ax, result)
    writer, frames = PillowWriter(fps=_FRAMES_A_SECOND), result.near.frames
    with (
        atomic_path(path) as temporary,
        writer.saving(figure_of(ax), temporary, dpi=90),
        progress("Animating", len(frames), show=watched()) as advance,
    ):
        for frame in frames:
            show(frame)
            ax.set_title(f"{frame.time:.3f} s. {ax.get_label()}")
            writer.grab_frame()
            advance(1)


def draw_sheets(panel: Axes, result: Wake) -> None:
    """The last instant of a lifting line's wake, on a three-dimensional axis."""
    if not isinstance(result.near, LineField):
        raise InputError("Only a converged wake of aero.LiftingLine() can be drawn in space.")
    _line_scene(panel, result)(result.near.frames[-1])
    panel.set_title(str(panel.get_label()))


def _plane_scene(panel: Axes, result: Wake) -> Callable[[PlaneFrame], None]:
    """Sets the axis up, with its caption as its label. Gives what draws one frame."""
    side, scale = result.performance.rotor.handedness, _DOT_AREA / result.performance.wind_speed
    to_view = np.array([1, side]) / result.diameter
    panel.add_patch(Circle((0, 0), 0.5, fill=False, edgecolor=GREY, linestyle="--", zorder=3))
    panel.set(xlim=_PLANE_VIEW[0], ylim=_PLANE_VIEW[1], xlabel=X, ylabel=Y, aspect="equal")
    panel.set_label("Red turns anticlockwise; area shows circulation.")
    panel.grid(False)
    dots = panel.scatter([], [], linewidths=0, alpha=0.7)
    blades = LineCollection([], colors="k", linewidths=3, capstyle="round")
    panel.add_collection(blades)

    def show(frame: PlaneFrame) -> None:
        x, y, strength, _ = frame.vortices
        colours = colormaps["coolwarm"]((side * strength > 0).astype(float))
        sizes = scale * abs(strength) / result.diameter
        dots.set(offsets=np.c_[x, y] * to_view, sizes=sizes, color=colours)
        blades.set_segments([*(frame.blades * to_view)])

    return show


def _line_scene(panel: Any, result: Wake) -> Callable[[LineFrame], None]:
    """As `_plane_scene`."""
    assert isinstance(result.near, LineField)
    rotor, last = result.performance.rotor, result.near.frames[-1]
    to_view = np.array([1, rotor.handedness, 1]) / result.diameter
    strongest = max(abs(rings).max() for _, rings in last.sheets) or 1.0
    swept = np.vstack([line for frame in result.near.frames for line in frame.lines]) * to_view
    low, high = np.minimum(swept.min(axis=0), (-0.2, -0.5, -0.3)) - 0.1, swept.max(axis=0) + 0.1
    high = np.maximum(high, (_SHOWN_LENGTH, 0.6, 0.4))
    panel.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
    panel.set(xlabel=X, ylabel=Y, zlabel=Z)
    panel.set_label("Tip vortices, and sheets shaded by the blade's circulation")
    panel.set_box_aspect(high - low, zoom=1.05)
    panel.computed_zorder = False  # the blades stay in sight
    for axis in (panel.xaxis, panel.yaxis, panel.zaxis):
        axis.set_major_locator(MultipleLocator(0.5))
    sheets = Poly3DCollection(np.zeros((1, 4, 3)), linewidths=0, zorder=1)
    tips = Line3DCollection(np.zeros((1, 2, 3)), linewidths=0.8, zorder=2)
    widths = [3.0] * rotor.blades + [1.5] * (len(last.lines) - rotor.blades)
    body = Line3DCollection(np.zeros((1, 2, 3)), colors="k", linewidths=widths, zorder=3)
    for artist in (sheets, tips, body):
        panel.add_collection(artist, autolim=False)

    def show(frame: LineFrame) -> None:
        corners, strengths, edges, colours = [], [], [], []
        for blade, (nodes, rings) in enumerate(frame.sheets):
            rows = _shown_rows(nodes * to_view)
            corners += [np.stack([rows[:-1, :-1], rows[:-1, 1:], rows[1:, 1:], rows[1:, :-1]], 2)]
            strengths += [rings[: len(rows) - 1].ravel() / strongest]
            ends = [rows[:, -1], rows[:, 0]] if rotor.kind == "vawt" else [rows[:, -1]]
            edges += ends
            colours += [COLOURS[blade % len(COLOURS)]] * len(ends)
        strength = np.clip(np.concatenate(strengths), -1, 1)
        faces = colormaps["coolwarm"]((strength > 0).astype(float))
        faces[:, 3] = _SHEET_OPACITY * abs(strength)
        sheets.set_verts(np.concatenate(corners).reshape(-1, 4, 3))
        sheets.set_facecolor(faces)
        tips.set_segments(edges)
        tips.set_color(colours)
        body.set_segments([line * to_view for line in frame.lines])

    return show


def _shown_rows(nodes: Floats) -> Floats:
    """From the blade up to the first row that has left the picture."""
    gone = np.append(nodes[2:, :, 0].mean(axis=1) > _SHOWN_LENGTH, True)
    return nodes[: 2 + gone.argmax()]
