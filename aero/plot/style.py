"""One look for every figure, without touching pyplot or the user's own Matplotlib settings."""

import io
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from aero.core.cells import printable
from aero.core.errors import InputError
from aero.core.files import atomic_path, check_writable

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
GREY = "#666666"
FORMATS = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg", ".tif", ".tiff")

Target = Axes | Sequence[Axes] | None
"""The user's axis for a plot's main panel, or axes for its panels in turn."""

_NOTEBOOK_DPI = 100
_PANEL_INCHES = (3.6, 2.8)
_LONE_PANEL_INCHES = (5.2, 3.6)
_STYLE: dict[Any, Any] = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 9,
    "axes.formatter.useoffset": False,
    "figure.titlesize": 10,
    "font.size": 9,
    "grid.color": "#e4e4e4",
    "grid.linewidth": 0.6,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.5,
    "lines.markersize": 4,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "savefig.dpi": 200,
    "text.usetex": False,
}


@contextmanager
def styled() -> Iterator[None]:
    """The style, as a `with` block or as a decorator of a function that draws."""
    with mpl.rc_context(_STYLE):
        yield


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows it, whether or not pyplot was ever imported."""
        png = io.BytesIO()
        with styled():
            self.savefig(png, format="png", dpi=_NOTEBOOK_DPI)
        return png.getvalue()


def new_figure(inches: tuple[float, float], title: str = "") -> Figure:
    """An empty figure that a notebook can show. `title` is taken literally."""
    figure = _Figure(figsize=inches, layout="constrained")
    if title:
        figure.suptitle(literal(title), wrap=True)
    return figure


def given_axes(ax: Any, most: int | None = None) -> list[Axes]:
    """The user's axes as a list, which is empty if there are none."""
    if ax is None:
        return []
    axes = (
        [*ax.flat] if isinstance(ax, np.ndarray) else ax if isinstance(ax, list | tuple) else [ax]
    )
    if not axes or not all(isinstance(each, Axes) for each in axes):
        raise InputError(f"ax must be a Matplotlib axis or a list of them, not {ax!r:.40}.")
    if most is not None and len(axes) > most:
        raise InputError(f"ax holds {len(axes)} axes, but this plot can fill only {most}.")
    return [*axes]


def panels(
    rows: int = 1,
    columns: int = 1,
    *,
    title: str = "",
    ax: Target = None,
    main: int = 0,
    **subplots: Any,
) -> tuple[Figure, list[Axes]]:
    """A figure and its axes, row by row.

    Args:
        rows: Of panels.
        columns: Of panels.
        title: Above a new figure, taken literally.
        ax: The user's axes. They take the first places, and their figure is returned. The other
            places hold axes that nobody sees, so that a plot need not ask which are wanted.
        main: The place that a lone axis of the user's takes.
        **subplots: For Matplotlib's `Figure.subplots`.
    """
    own = given_axes(ax, most=rows * columns)
    width, height = _LONE_PANEL_INCHES if rows * columns == 1 else _PANEL_INCHES
    figure = new_figure((width * columns, height * rows + 0.3), title)
    if not own:
        return figure, [*figure.subplots(rows, columns, squeeze=False, **subplots).flat]
    unseen = [figure.add_subplot() for _ in range(rows * columns - len(own))]
    first = main if len(own) == 1 else 0
    return figure_of(own[0]), [*unseen[:first], *own, *unseen[first:]]


def figure_of(panel: Axes) -> Figure:
    """The whole figure, also of an axis in a subfigure."""
    figure = panel.figure.figure
    assert isinstance(figure, Figure)
    return figure


def legend(panel: Axes, ax: Target, columns: int = 4) -> Figure:
    """Each of a panel's labels once: inside it if the axes are the user's, or else below all."""
    handles, labels = panel.get_legend_handles_labels()
    once = dict(zip(labels, handles, strict=True))
    if own := panel.get_legend():
        own.remove()
    if once and ax is None:
        place: Any = {"loc": "outside lower center", "ncols": min(len(once), columns)}
        figure_of(panel).legend([*once.values()], [*once], **place)
    elif once:
        panel.legend([*once.values()], [*once])
    return figure_of(panel)


def colours(panel: Axes, count: int, most_distinct: int = len(COLOURS)) -> list[Any]:
    """Colours that the panel's lines do not have yet; for many curves, a scale."""
    used = {to_rgb(line.get_color()) for line in panel.lines}
    free = [colour for colour in COLOURS if to_rgb(colour) not in used]
    if count <= min(len(free), most_distinct):
        return free[:count]
    return [*mpl.colormaps["viridis"](np.linspace(0, 0.9, count))]


def literal(text: str) -> str:
    """A user's text as a label: never mathematics, and never hidden from a legend."""
    shown = printable(text).replace("$", r"\$")
    return f" {shown}" if shown.startswith("_") else shown


def check_target(path: str | Path) -> None:
    """`save` does this too; call it first where the work is long."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"A plot is written to a file name, not to {type(path).__name__}.")
    target = Path(path)
    if target.suffix.lower() not in FORMATS:
        raise InputError(f"Cannot write {target}: a plot's name must end in .png, .pdf or .svg.")
    check_writable(target)


def save(figure: Figure, path: str | Path) -> None:
    """Write a figure, whole or not at all.

    Args:
        figure: From any function of `aero.plot`.
        path: A file name that ends in .png, .pdf or .svg, which sets the format.
    """
    if not isinstance(figure, Figure):
        raise InputError(
            f"figure must be what a function of aero.plot gives, not {type(figure).__name__}."
        )
    check_target(path)
    with atomic_path(path) as temporary, styled():
        figure.savefig(temporary)
